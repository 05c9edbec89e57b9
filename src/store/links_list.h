/* The saved links of one run, as found in folders and files. Calls no MPI. */
#ifndef TEK_STORE_LINKS_LIST_H
#define TEK_STORE_LINKS_LIST_H

#include "base/arena.h"
#include "store/description.h"

/* One set of four links. */
typedef struct {
    const char *path;
    int entry; /* in that file */
    int chain;
    int64_t row;      /* of its run */
    int64_t interval; /* the run's save_links when it wrote the file */
} tek_saved_links;

typedef struct {
    tek_arena arena;
    tek_parameters run; /* as the first file has them */
    int64_t run_id;     /* 0 if no file names it, as before format 3 */
    const char *first_path;
    int count;
    tek_saved_links *links; /* by chain and then by row, each once */
} tek_links_list;

/* Of a folder it takes the files that end in .h5, but for results of `teknspt measure`. It reads
 * their labels and not their links. Files of different runs, and any other file, are TEK_BAD_INPUT.
 * Destroy the arena after a failure too. */
tek_status tek_list_links(tek_links_list *list, char *const *paths, int path_count,
                          tek_error *error);

#endif
