/* The results files that operands name, where a folder stands for its files *.h5. Files that are
 * named one by one must belong together, but a folder may hold several ensembles or couplings. */
#ifndef TEK_REQUEST_FILES_H
#define TEK_REQUEST_FILES_H

#include "request/request.h"

typedef struct {
    int count;
    bool is_from_folder;
    const char **paths;
    const char *name; /* of an ensemble: a plain word, from the name of its first file */
} tek_file_set;

/* A folder's files come in the order of their names, with N9 before N16. Opens none. */
tek_status tek_list_files(tek_file_set *files, char *const *operands, int count, tek_arena *arena,
                          tek_error *error);

/* Each gives up to TEK_MAX_ENSEMBLES sets, and leaves out a folder's files that have no production
 * row yet. The first also leaves out twins. The second splits only runs at finite coupling, and
 * only for a fit that takes one coupling. */
tek_status tek_split_by_ensemble(tek_file_set *sets, int *count, tek_file_set files,
                                 tek_arena *arena, tek_error *error);
tek_status tek_split_by_coupling(tek_file_set *sets, int *count, tek_file_set files,
                                 tek_request *request, tek_error *error);

#endif
