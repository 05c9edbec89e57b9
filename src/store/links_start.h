/* Giving chains the links of a file, for `start = FILE` and for `teknspt measure`. */
#ifndef TEK_STORE_LINKS_START_H
#define TEK_STORE_LINKS_START_H

#include "chain/chain.h"
#include "store/job_context.h"

/* Refuses a file that is not one of links, or has another N, k or kind, or too low an order. It
 * does not read the links. Calls no MPI. */
tek_status tek_start_links_check(const tek_parameters *parameters, tek_error *error);

/* Gives their links to this group's new chains, those numbered from `first_chain` on. Links outside
 * SU(N) are TEK_BAD_INPUT. On rank 0, `repeats` is set if the run that made them had the same
 * noise. Collective. */
tek_status tek_start_links_load(const tek_job_context *context, const tek_shape *shape,
                                tek_chain *const *chains, int first_chain, bool *repeats,
                                tek_error *error);

/* Gives a chain the links of one entry of a file, which must still be of this run if it names
 * one. It refuses what a start would. Collective over the chain's group. */
tek_status tek_load_links(const tek_job_context *context, const tek_shape *shape, tek_chain *chain,
                          const char *path, int entry, int64_t run_id, tek_error *error);

#endif
