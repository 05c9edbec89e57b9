/* The links that a run saves as it goes, for the key `save_links`. Each set of four links is a file
 * of its own, in a folder beside the results, so that no chain waits for another. */
#ifndef TEK_STORE_LINKS_SAVE_H
#define TEK_STORE_LINKS_SAVE_H

#include "chain/chain.h"
#include "store/job_context.h"

/* Whether the links are saved at the end of this row: after each `save_links` production rows. */
bool tek_links_are_due(const tek_parameters *parameters, int64_t row);

/* Whether a file has a name such as chain0-row00000146.h5, and what that says. */
bool tek_read_links_name(const char *name, int *chain, int64_t *row);

/* The disk that they take when the run is finished, and the memory while they are written. */
double tek_saved_links_bytes(const tek_parameters *parameters);
double tek_saving_links_bytes(const tek_parameters *parameters);

/* Refuses a run that would save its links among those of another, or over a file that it could not
 * write again. Not collective. */
tek_status tek_saved_links_check_folder(const tek_job_context *context, tek_error *error);

/* Saves the links on which a chain has just ended this row. Collective over the chain's group. */
tek_status tek_save_links(const tek_job_context *context, const tek_shape *shape, tek_chain *chain,
                          int index, int64_t row, tek_error *error);

#endif
