/* A study: the ensembles that one question needs, and how far they have come. It lives in a folder,
 * and goes on in rounds. Each round fits what there is (answer.h), finds the rows that each
 * ensemble should have next (shares.h), deals those out to the ranks (schedule.h) and runs them
 * (lanes.h). Only lanes.c and job.c call MPI. */
#ifndef TEK_STUDY_STUDY_H
#define TEK_STUDY_STUDY_H

#include "input/resolve.h"
#include "run/trial.h"
#include "store/disk.h"
#include "study/keys.h"

enum { TEK_MOST_LISTED = 32, TEK_MOST_STUDY_FILES = 256 };

/* A results file as the disk has it. It has no chains until it exists. */
typedef struct {
    int chains;
    int64_t fewest, most; /* the rows of a chain, thermalization included */
    double rows;          /* of production, in all chains */
    bool is_finished, has_controls;
    bool is_sealed; /* it has lost its checkpoints, so it can take no more rows */
} tek_study_file;

/* The runs of one size and coupling, or their twins. An ensemble has a file for each lane that has
 * worked on it at once, and these differ only in seed. File i of a twin follows its partner's. */
typedef struct tek_study_ensemble {
    char name[64];             /* of its first file, without .h5 */
    tek_parameters parameters; /* of that file, but for the rows and the layout */
    int coupling;              /* its place in the list */
    struct tek_study_ensemble *twin, *partner;
    bool is_wanted; /* false for a twin that the study has not needed so far */

    int file_count; /* up to the last that exists */
    tek_study_file files[TEK_MOST_STUDY_FILES];
    double rows; /* of production, in all files */

    /* What a row costs: a timing, and then the seconds that rows have taken and were forecast to.
     */
    tek_timing timing;
    double seconds_taken, seconds_forecast;

    /* The squared error times the rows: of the goal at this size, or of what a twin adds to its
     * limit. 0 if the fit does not use it. */
    double row_variance;
    bool is_too_short; /* for its error to be known */

    /* The rows that it must have after this round, that it should have, and that it may have. */
    double least, aim, most;
} tek_study_ensemble;

/* The goal at one coupling. NSPT has a single one. */
typedef struct {
    tek_extrapolation *fit; /* NULL until every size has its first rows */
    tek_target target;
    tek_estimate goal;
    bool winds_box; /* as the self-energy does, which nears its limit like 1/L */
    double rest;    /* the part of its squared error that no rows lower */
} tek_study_limit;

typedef struct {
    tek_arena arena;
    const tek_study_keys *keys;
    tek_path folder;
    tek_request request; /* the fit, whose last formula is the goal */
    const char *goal;
    double error; /* 0 for none */
    bool is_relative;
    double budget; /* core-seconds, or INFINITY */
    double rows;   /* `trajectories`, in all chains; or 0 */
    bool chooses_twins, chooses_chains, chooses_layout;
    tek_warnings warnings;

    int size_count, coupling_count;
    int ensemble_count;
    tek_study_ensemble *ensembles; /* by coupling and rising N, each before its twin */
    tek_study_limit limits[TEK_MOST_LISTED];

    double to_come; /* core-seconds of rows until it ends, as the last fit has it; or 0 */
    double busy;    /* core-seconds that this job's ranks have spent on rows */

    /* From its ledger. */
    bool has_begun, is_finished;
    double spent; /* core-seconds */
} tek_study;

#define TEK_EACH_ENSEMBLE(ensemble, study)                                                         \
    for (tek_study_ensemble * (ensemble) = (study)->ensembles;                                     \
         (ensemble) < (study)->ensembles + (study)->ensemble_count; (ensemble)++)

/* The folder that the keys name, without a slash at its end. */
tek_path tek_study_folder(const tek_study_keys *keys);

/* Checks the keys, and chooses what they leave open. Touches no file. The keys must outlive the
 * study, which must not be moved, and is to be destroyed also after a failure. */
tek_status tek_study_resolve(tek_study *study, const tek_study_keys *keys, tek_error *error);
void tek_study_destroy(tek_study *study);

static inline bool tek_study_is_adaptive(const tek_study *study)
{
    return study->error > 0 || isfinite(study->budget);
}

/* In the units of the goal; 0 for none. */
static inline double tek_wanted_error(const tek_study *study, const tek_study_limit *limit)
{
    return study->error * (study->is_relative ? fabs(limit->goal.value) : 1);
}

/* How much slower than forecast the rows have run. */
static inline double tek_slowness(const tek_study_ensemble *ensemble)
{
    const double trust = 0.05; /* seconds of rows that the timing is worth */
    return (ensemble->seconds_taken + trust) / (ensemble->seconds_forecast + trust);
}

/* In core-seconds. */
static inline double tek_row_cost(const tek_study_ensemble *ensemble)
{
    return ensemble->timing.seconds * tek_slowness(ensemble);
}

#endif
