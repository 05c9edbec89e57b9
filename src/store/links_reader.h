/* Reading a file of links that a run is to start from or to measure on, and checking them. Calls no
 * MPI. */
#ifndef TEK_STORE_LINKS_READER_H
#define TEK_STORE_LINKS_READER_H

#include "store/links_format.h"

typedef struct {
    const tek_parameters *parameters; /* of the run that takes them */
    const char *path;
    hid_t file;
    tek_file_label label;
    tek_links_layout layout; /* with the file's own extents */
    bool has_checksums;      /* not before format 3, nor in links that a user has made */
    int entries, slab_rows;
    double radius; /* of the spectral ring that made the links, or 0 */
    int64_t points;
    tek_complex *coefficients; /* [order][row][column]: the slab that was read last */
} tek_links_reader;

/* Keeps its pointers. A file that is not a file of links, or has another N, k or kind or
 * too low an order, is TEK_BAD_INPUT. Close it after a failure too. */
tek_status tek_links_open(tek_links_reader *reader, const char *path,
                          const tek_parameters *parameters, tek_error *error);
void tek_links_close(tek_links_reader *reader);

/* Reads a link's next slab, up to the run's order. Start from a slab of no rows. Returns false at
 * the link's end, and at a failure, which goes to *status. */
bool tek_links_next(tek_links_reader *reader, tek_link_slab *slab, tek_status *status,
                    tek_error *error);

/* Fails unless the entry's links are in SU(N) and, as series, start with the twist eaters, and
 * unless they match their checksums. */
tek_status tek_links_verify(tek_links_reader *reader, int entry, tek_error *error);

/* Whether the run that made the links drew the same noise as the one that starts from them. */
bool tek_links_share_noise(const tek_links_reader *reader);

#endif
