/* What `teknspt plan` finds out. It writes nothing and starts no MPI. */
#ifndef TEK_PLAN_PLAN_H
#define TEK_PLAN_PLAN_H

#include "input/resolve.h"
#include "observables/observable.h"
#include "plan/pilot.h"
#include "plan/zero_step.h"

/* 0 stands for "not asked". */
typedef struct {
    int ranks;         /* else those of one chain */
    double error;      /* wanted of the plaquette's highest coefficient */
    double rank_bytes; /* else this node's memory, shared among the ranks that it can hold */
    tek_pilot_progress *progress;
} tek_plan_request;

typedef struct {
    tek_plan_request request;
    tek_parameters parameters;
    tek_warnings warnings;
    bool resumes;
    double rows_done; /* over all chains */

    int ranks;
    double rank_bytes;
    tek_timing timing;
    tek_forecast forecast; /* of the keys as they are */

    /* With request.error. */
    tek_noise_level noise;
    tek_forecast for_error;
    double bias;               /* likely in the highest coefficient, with these steps; or NaN */
    int steps_needed;          /* for that to be tolerable; never fewer than the run's */
    int steps_for_every_order; /* the same for all the plaquette's orders from 4 on */

    /* In NSPT: the cheapest keys with their twin, or a twin for the run that it resumes. They reach
     * request.error if there is one, and else have the rows of the keys. */
    tek_zero_step_plan zero_step;

    tek_forecast best; /* with request.ranks; it reaches request.error if there is one */
} tek_plan;

/* A result whose one-loop coefficient is known. */
typedef struct {
    tek_component component;
    double exact, with_bias;
    int dataset, next; /* where the search goes on */
} tek_one_loop_line;

/* Steps through them, from a line that is {0}. False after the last. */
bool tek_next_one_loop(const tek_row_format *format, tek_one_loop_line *line);

/* The memory that each of these ranks may take. */
double tek_rank_bytes_for(const tek_plan_request *request, int ranks);

/* With request.error the input needs no `trajectories`, and gains `steps` if it needs more than the
 * default. */
tek_status tek_make_plan(tek_plan *plan, tek_input *input, const tek_plan_request *request,
                         tek_error *error);

#endif
