#include "study/schedule.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "chain/tuning.h"
#include "parallel/topology.h"
#include "plan/forecast.h"
#include "study/files.h"
#include "study/shares.h"

/* The forecast of a chain on several ranks is hopeful, so wider lanes must gain this much. */
static const double gain_of_wider_lanes = 1.25;

/* A file whose chains waste more of a lane than this is left as it is, and a new one begins. */
static const double tolerable_waste = 1.3;

/* How a file runs on a lane. `seconds` are those of one more row in all its chains. */
typedef struct {
    int chains;
    tek_layout layout;
    double seconds, bytes, lost_gain;
} file_shape;

typedef struct {
    file_shape fresh, of[TEK_MOST_STUDY_FILES];
} ensemble_shapes;

typedef struct {
    const tek_study *study;
    tek_machine machine;
    tek_round round;
    ensemble_shapes *shapes; /* [ensemble] */
    int *order;              /* of the ensembles */
    double busy[TEK_MOST_LANES];
} packer;

/* With 0 chains, their number is chosen too. */
static file_shape shape_of(const packer *at, const tek_study_ensemble *ensemble, int chains)
{
    tek_parameters run = ensemble->parameters;
    tek_outlook outlook = {at->round.width, ensemble->timing, at->machine.rank_bytes,
                           .chains_are_set = chains > 0,
                           .rows_needed = fmax(1, tek_rows_at(ensemble, 1))};
    run.chains = chains > 0 ? chains : at->round.width / tek_layout_ranks(&run.layout);
    const tek_forecast forecast = at->study->chooses_layout ? tek_best_layout(&run, &outlook)
                                                            : tek_forecast_of(&run, &outlook);
    const int groups = at->round.width / tek_layout_ranks(&forecast.layout);
    return (file_shape){forecast.chains, forecast.layout,
                        forecast.trajectory_seconds * tek_slowness(ensemble) *
                            ceil((double)forecast.chains / groups),
                        forecast.bytes, forecast.lost_gain};
}

/* Returns what the lanes' width costs beside its time: lost controls, or a lack of memory. */
static double find_shapes(packer *at)
{
    double penalty = 1;
    TEK_EACH_ENSEMBLE (ensemble, at->study) {
        if (!ensemble->is_wanted) {
            continue;
        }
        ensemble_shapes *shapes = &at->shapes[ensemble - at->study->ensembles];
        shapes->fresh =
            shape_of(at, ensemble, at->study->chooses_chains ? 0 : ensemble->parameters.chains);
        const double excess = shapes->fresh.bytes / at->machine.rank_bytes;
        penalty = fmax(penalty, excess > 1 ? 1e6 * excess : shapes->fresh.lost_gain);
        file_shape last = shapes->fresh;
        for (int i = 0; i < TEK_MOST_STUDY_FILES; i++) {
            const int chains = (ensemble->partner ? ensemble->partner : ensemble)->files[i].chains;
            last = chains == 0 || chains == last.chains ? last : shape_of(at, ensemble, chains);
            shapes->of[i] = chains == 0 ? shapes->fresh : last;
        }
    }
    return penalty;
}

/* The fullest lane that has room for these seconds, or else the emptiest. */
static int lane_for(const packer *at, double seconds, double length)
{
    int fullest = -1, emptiest = 0;
    for (int lane = 0; lane < at->round.lanes; lane++) {
        if (at->busy[lane] + seconds <= length &&
            (fullest < 0 || at->busy[lane] > at->busy[fullest])) {
            fullest = lane;
        }
        emptiest = at->busy[lane] < at->busy[emptiest] ? lane : emptiest;
    }
    return fullest >= 0 ? fullest : emptiest;
}

/* The production rows of the file's longest chain, below which its `trajectories` cannot be. */
static double longest_chain(const tek_study_ensemble *ensemble, int file)
{
    return fmax(0, (double)(ensemble->files[file].most - ensemble->parameters.thermalization));
}

/* The rows that its slowest chain has to do before its first production row; less than 0 after. */
static double rows_to_settle(const tek_study_ensemble *ensemble, int file)
{
    return (double)(ensemble->parameters.thermalization - ensemble->files[file].fewest);
}

static void add_turn(packer *at, int lane, int e, int file, double trajectories)
{
    const file_shape *shape = &at->shapes[e].of[file];
    const double seconds =
        (trajectories + rows_to_settle(&at->study->ensembles[e], file)) * shape->seconds;
    at->round.turns[at->round.count++] = (tek_turn){
        lane, e, file, shape->chains, (int64_t)trajectories, shape->layout, shape->bytes, seconds};
    at->busy[lane] += seconds;
    at->round.seconds = fmax(at->round.seconds, at->busy[lane]);
}

/* Gives the file as many of the missing rows as a lane has room for, and returns those. A new file
 * must be worth its thermalization. */
static double pack_file(packer *at, int e, int file, double missing, double length)
{
    const tek_study_ensemble *ensemble = &at->study->ensembles[e];
    const file_shape *shape = &at->shapes[e].of[file], *fresh = &at->shapes[e].fresh;
    const double rows = ensemble->files[file].rows, settling = rows_to_settle(ensemble, file);
    double wanted = fmax(ceil((rows + missing) / shape->chains), longest_chain(ensemble, file));
    if (ensemble->partner) {
        wanted = fmin(wanted, -rows_to_settle(ensemble->partner, file));
    } else if (shape->seconds / shape->chains > tolerable_waste * fresh->seconds / fresh->chains ||
               shape->bytes > fmax(at->machine.rank_bytes, fresh->bytes)) {
        return 0;
    }
    const int lane = lane_for(at, (wanted + settling) * shape->seconds, length);
    const double trajectories =
        fmin(wanted, floor((length - at->busy[lane]) / shape->seconds - settling + 1e-6));
    const double worthwhile = file == 0 || rows > 0 ? 1 : fmax(10, settling / 4);
    if (trajectories < fmax(worthwhile, longest_chain(ensemble, file)) &&
        !(ensemble->partner && trajectories == wanted)) {
        return 0;
    }
    const double gained = trajectories * shape->chains - rows;
    if (gained > 0) {
        add_turn(at, lane, e, file, trajectories);
    }
    return fmax(gained, 0);
}

static void begin_packing(packer *at)
{
    memset(at->busy, 0, sizeof at->busy);
    at->round.count = 0;
    at->round.seconds = 0;
}

/* Whether the rows at this scale fit into a round of this length. */
static bool pack(packer *at, double scale, double length)
{
    begin_packing(at);
    for (int i = 0; i < at->study->ensemble_count; i++) {
        const tek_study_ensemble *ensemble = &at->study->ensembles[at->order[i]];
        double missing = ensemble->is_wanted ? tek_rows_at(ensemble, scale) - ensemble->rows : 0;
        for (int file = 0; missing > 0 && file < TEK_MOST_STUDY_FILES; file++) {
            missing -= pack_file(at, at->order[i], file, missing, length);
        }
        if (missing > 0 && length < INFINITY) {
            return false;
        }
    }
    return true;
}

static double shortest_length(packer *at, double scale)
{
    pack(at, scale, INFINITY);
    double high = at->round.seconds, low = high / at->round.lanes / 2;
    while (high > 1.002 * low) {
        const double middle = sqrt(low * high);
        *(pack(at, scale, middle) ? &high : &low) = middle;
    }
    return high;
}

/* The largest scale from `low` on that fits the length. */
static void fill(packer *at, double low, double length)
{
    double high = 1e18;
    for (double middle; high > 1.002 * (middle = sqrt(fmax(low, 1e-9) * high));) {
        *(pack(at, middle, length) ? &low : &high) = middle;
    }
    if (!pack(at, low, length)) {
        pack(at, low, INFINITY);
    }
}

/* The longest turns go first, since the short ones fill the gaps. */
static void sort_by_work(packer *at)
{
    double work[2 * TEK_MOST_LISTED * TEK_MOST_LISTED];
    for (int e = 0; e < at->study->ensemble_count; e++) {
        const tek_study_ensemble *ensemble = &at->study->ensembles[e];
        const double rows = tek_rows_at(ensemble, 1) - ensemble->rows;
        work[e] = (rows + fmax(0, rows_to_settle(ensemble, 0))) * tek_row_cost(ensemble);
        int place = e;
        for (; place > 0 && work[at->order[place - 1]] < work[e]; place--) {
            at->order[place] = at->order[place - 1];
        }
        at->order[place] = e;
    }
}

static double set_lanes(packer *at, int lanes)
{
    const int unit = tek_layout_ranks(&at->study->ensembles->parameters.layout);
    at->round.lanes = lanes;
    at->round.width = at->machine.ranks / unit / lanes * unit;
    return find_shapes(at);
}

static void choose_lanes(packer *at)
{
    const int units =
        at->machine.ranks / tek_layout_ranks(&at->study->ensembles->parameters.layout);
    const int most = units < TEK_MOST_LANES ? units : TEK_MOST_LANES;
    int best = most;
    double least = INFINITY;
    for (int lanes = most; lanes >= 1; lanes--) {
        if (lanes == most || units / lanes > units / (lanes + 1)) {
            const double penalty = set_lanes(at, lanes);
            const double cost = penalty * fmax(shortest_length(at, 1), 1e-9);
            const bool splits_chains = units / lanes > units / best + (units > most);
            if (cost * (splits_chains ? gain_of_wider_lanes : 1) < least) {
                best = lanes;
                least = cost;
            }
        }
    }
    set_lanes(at, best);
}

static tek_status begin(packer *at, const tek_study *study, tek_machine machine, tek_error *error)
{
    const size_t count = (size_t)study->ensemble_count;
    const int unit = tek_layout_ranks(&study->ensembles->parameters.layout);
    *at = (packer){study, machine, .shapes = calloc(count, sizeof *at->shapes),
                   .order = calloc(count, sizeof *at->order),
                   .round.turns = calloc(count * TEK_MOST_STUDY_FILES, sizeof(tek_turn))};
    if (!at->shapes || !at->order || !at->round.turns) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    if (machine.ranks < unit) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "with these order_blocks and grid a chain takes %d ranks, but the job has "
                        "%d; leave both keys to the study, or start it on more ranks",
                        unit, machine.ranks);
    }
    sort_by_work(at);
    choose_lanes(at);
    return TEK_OK;
}

static tek_status end(tek_round *round, packer *at, tek_status status)
{
    tek_round_clear(round);
    *round = at->round;
    free(at->shapes);
    free(at->order);
    return status;
}

tek_status tek_schedule(tek_round *round, const tek_study *study, tek_machine machine,
                        double longest, tek_error *error)
{
    packer at;
    const tek_status status = begin(&at, study, machine, error);
    if (status == TEK_OK) {
        const double length = shortest_length(&at, 1);
        if (length <= longest) {
            fill(&at, 1, length);
        } else {
            fill(&at, 0, fmax(longest, shortest_length(&at, 0)));
        }
    }
    return end(round, &at, status);
}

tek_status tek_schedule_closing(tek_round *round, const tek_study *study, tek_machine machine,
                                tek_error *error)
{
    packer at;
    const tek_status status = begin(&at, study, machine, error);
    begin_packing(&at);
    for (int e = 0; status == TEK_OK && e < study->ensemble_count; e++) {
        const tek_study_ensemble *ensemble = &study->ensembles[e];
        for (int file = 0; file < ensemble->file_count; file++) {
            if (ensemble->files[file].chains > 0 && !ensemble->files[file].is_finished) {
                add_turn(&at, lane_for(&at, 1, 0), e, file, fmax(1, longest_chain(ensemble, file)));
            }
        }
    }
    return end(round, &at, status);
}

void tek_round_clear(tek_round *round)
{
    free(round->turns);
    *round = (tek_round){0};
}

tek_parameters tek_turn_keys(const tek_study *study, const tek_turn *turn)
{
    const tek_study_ensemble *ensemble = &study->ensembles[turn->ensemble];
    const tek_study_file *file = &ensemble->files[turn->file];
    tek_parameters keys = tek_study_file_keys(study, ensemble, turn->file);
    keys.chains = turn->chains;
    keys.trajectories = turn->trajectories;
    keys.layout = turn->layout;
    if (file->chains > 0) {
        keys.controls = file->has_controls;
    } else if (keys.layout.grid_rows * keys.layout.grid_columns > 1) {
        keys.controls = false;
    }
    return keys;
}
