/* A file of links holds them as coefficients of lambda^(j/2), whatever the ring. docs/files.md
 * describes it. Links pass through memory in slabs of whole matrix rows. Nothing here calls MPI. */
#ifndef TEK_STORE_LINKS_FORMAT_H
#define TEK_STORE_LINKS_FORMAT_H

#include "store/description.h"

/* The memory that the program gives to the matrix rows in hand. */
#define TEK_LINKS_SLAB_BYTES 64e6

/* Some whole rows of one link. An entry of the file is a set of four links. */
typedef struct {
    int entry, mu, first, count;
} tek_link_slab;

/* The most rows in a slab, and the memory that they then take in all orders. */
int tek_link_slab_rows(const tek_parameters *parameters, double slab_bytes);
double tek_link_slab_bytes(const tek_parameters *parameters, double slab_bytes);

double tek_links_entry_bytes(const tek_parameters *parameters);

/* The plan of a file, which leaves its arrays to be written and points into the layout. The links
 * are complex [entry][mu][order][row][column]. */
enum { TEK_LINKS_ROW, TEK_LINKS_CHAIN, TEK_LINKS_CHECKSUMS, TEK_LINKS, TEK_LINKS_ARRAYS };
typedef struct {
    tek_h5_array arrays[TEK_LINKS_ARRAYS];
    const tek_parameters *parameters;
    int64_t run_id;
} tek_links_layout;
tek_h5_plan tek_links_plan(tek_links_layout *layout, const tek_parameters *parameters,
                           int64_t run_id, int entries);

/* The checksum of one order of one link is tek_checksum_seed() of its chain and row, plus this of
 * each of its slabs. */
uint64_t tek_link_slab_checksum(int n, const tek_link_slab *slab, int order,
                                const tek_complex *rows);

/* Adds sign Gamma_mu to a slab's [row][column]. */
void tek_add_twist_eater(const tek_parameters *parameters, const tek_link_slab *slab, double sign,
                         tek_complex *rows);

/* States of chains, whose matrices are numbered as in chain/chain.h. */
typedef struct {
    const tek_parameters *parameters;
    int64_t run_id;
    int first_chain, entries; /* the entries are of successive chains */
    const int64_t *last_rows; /* [entry]: the row that ended on these links */
    double slab_bytes;

    /* Gives a slab's rows of the matrix, or of its dagger, as [row][column]. */
    bool (*read)(void *context, const tek_link_slab *slab, int matrix, bool dagger,
                 tek_complex *rows);
    void *context;
} tek_link_source;

/* Writes their links to a file, which gets its name only when it is whole. */
tek_status tek_links_write(const tek_link_source *source, const char *path, tek_error *error);

#endif
