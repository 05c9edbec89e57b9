/* Saving and restoring the chains from all ranks. A checkpoint does not depend on the layout, and
 * each rank moves only its own entries. `chains` are this group's, by slot. */
#ifndef TEK_STORE_CHECKPOINT_H
#define TEK_STORE_CHECKPOINT_H

#include "chain/chain.h"
#include "store/checkpoint_format.h"
#include "store/job_context.h"

/* Writes the newest checkpoint and keeps the one before. The label gives the rows and gets the
 * checksums. A failure leaves the older checkpoints as they were. Collective. */
tek_status tek_checkpoint_save(const tek_job_context *context, const tek_shape *shape,
                               tek_chain *const *chains, tek_checkpoint_label *label,
                               tek_error *error);

/* Fills in the label and the first label->chains chains. A damaged checkpoint is TEK_BAD_INPUT,
 * and leaves the states worthless. Collective. */
tek_status tek_checkpoint_load(const tek_job_context *context, int which, const tek_shape *shape,
                               tek_chain *const *chains, tek_checkpoint_label *label,
                               tek_error *error);

/* Reads the label alone, into one that has room for the run's chains. Fails unless it is of this
 * run, and of rows that the results hold. Not collective. */
tek_status tek_checkpoint_examine(const tek_job_context *context, int which,
                                  tek_checkpoint_label *label, tek_error *error);

#endif
