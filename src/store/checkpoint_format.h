/* What a checkpoint holds, and reading its description without MPI. docs/files.md describes it. */
#ifndef TEK_STORE_CHECKPOINT_FORMAT_H
#define TEK_STORE_CHECKPOINT_FORMAT_H

#include "store/disk.h"
#include "store/h5_unknown.h"

/* The checkpoints of a run, in the order in which to try them. */
enum { TEK_NEWEST_CHECKPOINT, TEK_PREVIOUS_CHECKPOINT, TEK_CHECKPOINTS_KEPT };
tek_path tek_checkpoint_path(const char *results_path, int which);

/* Where a file goes that has a checkpoint's name but is of no use to the run. No file has
 * that name yet. */
tek_path tek_checkpoint_aside_path(const char *results_path, int which);

/* For a new run: refuses an output whose checkpoints could not be named, or would replace a file
 * that is not a checkpoint. */
tek_status tek_checkpoint_check_names(const char *results_path, tek_error *error);

/* All but the state itself. */
typedef struct {
    int chains;
    int64_t *rows;       /* [chain]: the trajectories behind each state */
    uint64_t *checksums; /* [chain] */
    double step_cost;    /* seconds of the fastest integrator step times a chain's ranks, or 0 */
} tek_checkpoint_label;

/* Makes room for `chains`, with zeros. False when memory runs out. */
bool tek_checkpoint_label_create(tek_checkpoint_label *label, int chains);
void tek_checkpoint_label_destroy(tek_checkpoint_label *label);

/* Complex [chain][matrix][column][row], with the matrices as chain/chain.h numbers them. */
tek_h5_array tek_state_array(const tek_parameters *parameters, int chains);
double tek_checkpoint_bytes(const tek_parameters *parameters);

#define TEK_WRONG_CHECKSUM "%s is damaged: its checksum is wrong"

/* Takes the results file, and what is wrong with each of its checkpoints. */
#define TEK_NO_CHECKPOINT                                                                          \
    "%s has no usable checkpoint (%s; %s). If it was moved, renamed or restored from a copy, "     \
    "bring its checkpoints along under those names"

/* The plan of a new checkpoint, which holds its label and leaves the state to be written. It
 * points into the layout and the label. */
enum { TEK_STATE_ARRAY = 2 };
typedef struct {
    tek_h5_array arrays[TEK_STATE_ARRAY + 1];
    int64_t run_id;
    double step_cost;
} tek_checkpoint_layout;
tek_h5_plan tek_checkpoint_plan(tek_checkpoint_layout *layout, const tek_parameters *parameters,
                                int64_t run_id, const tek_checkpoint_label *label);

/* Opens a checkpoint, checks that it belongs to this run, and fills in a label that has room for
 * the run's chains. The checkpoint may have fewer. */
tek_status tek_checkpoint_open(hid_t *file, const char *path, const tek_parameters *parameters,
                               int64_t run_id, tek_checkpoint_label *label, tek_error *error);

/* Fails if the file is a checkpoint of this run that holds anything unknown, since checkpoints are
 * replaced in turn. */
tek_status tek_checkpoint_refuse_unknown(const char *path, const tek_parameters *parameters,
                                         int64_t run_id, tek_error *error);

#endif
