#include "study/lanes.h"

#include <stdlib.h>

#include "base/clock.h"
#include "base/error.h"
#include "run/launch.h"
#include "run/run.h"
#include "store/job_context.h"

typedef struct {
    int lane;
    tek_parameters keys;
} order;

typedef struct {
    const tek_lane_options *options;
    int lanes, width, count;
    int rank;
    double deadline; /* by tek_seconds() */
    order *orders;   /* [count] */
    double *seconds; /* [count]: from a run's first trajectory to its last */

    tek_run_ending ending; /* as far as this rank knows a reason of its own */
    double first_look, last_look, next_look_at_disk;
    int has_called_halt;
    MPI_Request calls[TEK_MOST_LANES];
} worker;

enum { HALT = 21 }; /* the tag of an empty message between the lanes' first ranks */

tek_run_ending tek_reason_to_stop(const tek_lane_options *options)
{
    return tek_path_exists(options->stop_file.text) ? TEK_RUN_STOP_FILE
           : tek_stop_is_signalled()                ? TEK_RUN_STOP_REQUESTED
                                                    : TEK_RUN_FINISHED;
}

static bool leads_a_lane(const worker *self)
{
    return self->rank % self->width == 0 && self->rank / self->width < self->lanes;
}

static void call_halt(worker *self)
{
    if (leads_a_lane(self) && !self->has_called_halt) {
        for (int lane = 0; lane < self->lanes; lane++) {
            MPI_Isend(NULL, 0, MPI_BYTE, lane * self->width, HALT, MPI_COMM_WORLD,
                      &self->calls[lane]);
        }
        self->has_called_halt = 1;
    }
}

static bool must_stop(void *context)
{
    worker *self = context;
    self->last_look = tek_seconds();
    self->first_look = self->first_look > 0 ? self->first_look : self->last_look;
    if (self->rank == 0) {
        self->options->tick(self->options->context);
    }
    if (self->ending == TEK_RUN_FINISHED &&
        (tek_stop_is_signalled() ||
         (leads_a_lane(self) && self->last_look >= self->next_look_at_disk))) {
        self->ending = tek_reason_to_stop(self->options);
        self->next_look_at_disk = self->last_look + fmax(0.1, 0.01 * self->lanes);
    }
    if (self->ending != TEK_RUN_FINISHED) {
        call_halt(self);
        return true;
    }
    int is_halted = self->last_look > self->deadline;
    if (!is_halted && leads_a_lane(self)) {
        MPI_Iprobe(MPI_ANY_SOURCE, HALT, MPI_COMM_WORLD, &is_halted, MPI_STATUS_IGNORE);
    }
    return is_halted;
}

static void pass_on_warning(const char *message, void *context)
{
    const tek_lane_options *options = ((const worker *)context)->options;
    options->warning(message, options->context);
}

static tek_status run_turn(worker *self, int turn, MPI_Comm lane, tek_run_ending *ending,
                           tek_error *error)
{
    tek_input *input = tek_input_create();
    tek_status status = tek_agree_on_memory(lane, input != NULL, error);
    if (status == TEK_OK) {
        tek_input_give_all(input, &self->orders[turn].keys);
        const tek_run_options options = {.warning = pass_on_warning,
                                         .stop_requested = must_stop,
                                         .context = self,
                                         .seconds_spent = tek_seconds() - self->options->began};
        self->first_look = 0;
        status = tek_run_without_header(input, lane, &options, ending, error);
        self->seconds[turn] = self->first_look > 0 ? self->last_look - self->first_look : 0;
    }
    tek_input_destroy(input);
    return status;
}

static tek_status run_lane(worker *self, MPI_Comm lane, tek_error *error)
{
    tek_status status = TEK_OK;
    tek_run_ending ending = TEK_RUN_FINISHED;
    for (int turn = 0; status == TEK_OK && ending == TEK_RUN_FINISHED && turn < self->count;
         turn++) {
        if (self->orders[turn].lane == self->rank / self->width) {
            int stops = must_stop(self);
            MPI_Allreduce(MPI_IN_PLACE, &stops, 1, MPI_INT, MPI_LOR, lane);
            ending = stops ? TEK_RUN_STOP_REQUESTED : ending;
            status = stops ? TEK_OK : run_turn(self, turn, lane, &ending, error);
        }
    }
    /* A request may be another lane's, which knows the reason. */
    self->ending = ending > TEK_RUN_STOP_REQUESTED ? ending : self->ending;
    if (status != TEK_OK || ending != TEK_RUN_FINISHED) {
        call_halt(self);
    }
    return status;
}

/* A rank that waits still listens for signals. */
static void wait_for_all(worker *self)
{
    MPI_Request barrier;
    MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
    for (int is_passed = 0; !is_passed; MPI_Test(&barrier, &is_passed, MPI_STATUS_IGNORE)) {
        must_stop(self);
        nanosleep(&(struct timespec){.tv_nsec = 500000}, NULL);
    }
    int halts = 0;
    MPI_Allreduce(&self->has_called_halt, &halts, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    for (int i = 0; leads_a_lane(self) && i < halts; i++) {
        MPI_Recv(NULL, 0, MPI_BYTE, MPI_ANY_SOURCE, HALT, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    for (int lane = 0; self->has_called_halt && lane < self->lanes; lane++) {
        MPI_Wait(&self->calls[lane], MPI_STATUS_IGNORE);
    }
}

static tek_status share_orders(worker *self, const tek_study *study, const tek_round *round,
                               tek_error *error)
{
    int sizes[] = {round->lanes, round->width, round->count};
    MPI_Bcast(sizes, 3, MPI_INT, 0, MPI_COMM_WORLD);
    double longest = round->longest;
    MPI_Bcast(&longest, 1, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    self->deadline = tek_seconds() + longest;
    self->lanes = sizes[0];
    self->width = sizes[1];
    self->count = sizes[2];
    self->orders = calloc((size_t)self->count, sizeof *self->orders);
    self->seconds = calloc((size_t)self->count, sizeof *self->seconds);
    const tek_status status =
        tek_agree_on_memory(MPI_COMM_WORLD, self->orders && self->seconds, error);
    for (int i = 0; status == TEK_OK && i < self->count; i++) {
        if (self->rank == 0) {
            self->orders[i] = (order){round->turns[i].lane, tek_turn_keys(study, &round->turns[i])};
        }
        MPI_Bcast(&self->orders[i], sizeof(order), MPI_BYTE, 0, MPI_COMM_WORLD);
    }
    return status;
}

/* A file that a killed job has left repeats rows that no forecast knows of. */
static void learn_costs(tek_study *study, const tek_round *round, const double *seconds)
{
    for (int i = 0; i < round->count; i++) {
        study->busy += seconds[i] * round->width;
    }
    TEK_EACH_ENSEMBLE (ensemble, study) {
        const double slowness = tek_slowness(ensemble);
        for (int i = 0; i < round->count; i++) {
            const tek_turn *turn = &round->turns[i];
            const tek_study_file *file = &ensemble->files[turn->file];
            if (turn->ensemble == ensemble - study->ensembles &&
                (file->chains == 0 || file->is_finished)) {
                ensemble->seconds_taken += seconds[i];
                ensemble->seconds_forecast += turn->seconds / slowness;
            }
        }
    }
}

tek_status tek_run_round(tek_study *study, const tek_round *round, const tek_lane_options *options,
                         tek_run_ending *ending, tek_error *error)
{
    worker self = {.options = options};
    MPI_Comm_rank(MPI_COMM_WORLD, &self.rank);
    tek_status status = share_orders(&self, study, round, error);
    if (status == TEK_OK) {
        MPI_Comm lane;
        MPI_Comm_split(MPI_COMM_WORLD, self.rank / self.width, self.rank, &lane);
        status = run_lane(&self, lane, error);
        MPI_Comm_free(&lane);
        wait_for_all(&self);
        status = tek_agree(MPI_COMM_WORLD, status, error);
        MPI_Allreduce(MPI_IN_PLACE, self.seconds, self.count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    }
    int strongest = (int)self.ending;
    MPI_Allreduce(MPI_IN_PLACE, &strongest, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    *ending = (tek_run_ending)strongest;
    if (status == TEK_OK && self.rank == 0) {
        learn_costs(study, round, self.seconds);
    }
    free(self.orders);
    free(self.seconds);
    return status;
}
