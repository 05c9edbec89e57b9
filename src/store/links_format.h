/* A file of links holds them as coefficients of lambda^(j/2), whatever the ring. docs/files.md
 * describes it. Links pass through memory in slabs of whole matrix rows. Nothing here calls MPI. */
#ifndef TEK_STORE_LINKS_FORMAT_H
#define TEK_STORE_LINKS_FORMAT_H

#include "store/h5.h"

/* The memory that the program gives to the matrix rows in hand. */
#define TEK_LINKS_SLAB_BYTES 64e6

/* Some whole rows of one link. An entry of the file is a set of four links. */
typedef struct {
    int entry, mu, first, count;
} tek_link_slab;

/* The most rows in a slab, and the memory that they then take in all orders. */
int tek_link_slab_rows(const tek_parameters *parameters, double slab_bytes);
double tek_link_slab_bytes(const tek_parameters *parameters, double slab_bytes);

/* Complex [entry][mu][order][row][column]. */
tek_h5_array tek_links_array(const tek_parameters *parameters, int entries);
double tek_links_entry_bytes(const tek_parameters *parameters);

/* Adds sign Gamma_mu to a slab's [row][column]. */
void tek_add_twist_eater(const tek_parameters *parameters, const tek_link_slab *slab, double sign,
                         tek_complex *rows);

/* States of chains, whose matrices are numbered as in chain/chain.h. */
typedef struct {
    const tek_parameters *parameters;
    int entries;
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
