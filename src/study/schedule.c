#include "study/schedule.h"

#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "chain/tuning.h"
#include "parallel/topology.h"
#include "plan/forecast.h"
#include "study/files.h"
#include "study/shares.h"

/* The forecast of a chain on several ranks is hopeful, so it must gain this factor. */
static const double handicap_of_a_split_chain = 1.2;

/* A file whose chains waste more of a lane than this is left as it is, and a new one begins. */
static const double tolerable_waste = 1.3;

enum { FEWEST_ROWS_OF_A_HELPER = 10 }; /* for which a further file is begun */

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
    tek_outlook outlook = {
        at->round.width,         ensemble->timing,
        at->machine.rank_bytes,  .chains_are_set = chains > 0,
        .values_controls = true, .rows_needed = fmax(1, tek_rows_at(ensemble, 1))};
    run.chains = chains > 0 ? chains : at->round.width / tek_layout_ranks(&run.layout);
    const tek_forecast forecast = at->study->chooses_layout ? tek_best_layout(&run, &outlook)
                                                            : tek_forecast_of(&run, &outlook);
    const int groups = at->round.width / tek_layout_ranks(&forecast.layout);
    return (file_shape){forecast.chains, forecast.layout,
                        forecast.trajectory_seconds * tek_slowness(ensemble) *
                            ceil((double)forecast.chains / groups),
                        forecast.bytes, forecast.lost_gain};
}

/* Returns what the lanes' width costs beside its time: split chains, lost controls, or a lack of
 * memory. */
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
        const bool is_split = tek_layout_ranks(&shapes->fresh.layout) > 1;
        penalty = fmax(penalty, excess > 1 ? 1e6 * excess
                                : is_split ? handicap_of_a_split_chain * shapes->fresh.lost_gain
                                           : 1);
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

/* Gives the file as many of the missing rows as a lane has room for, and returns those. `helps`
 * says that an earlier file of the ensemble has taken some. */
static double pack_file(packer *at, int e, int file, double missing, bool helps, double length)
{
    const tek_study_ensemble *ensemble = &at->study->ensembles[e];
    const file_shape *shape = &at->shapes[e].of[file], *fresh = &at->shapes[e].fresh;
    const double rows = ensemble->files[file].rows, settling = rows_to_settle(ensemble, file);
    double fewest = fmax(1, longest_chain(ensemble, file));
    double wanted = fmax(ceil((rows + missing) / shape->chains), fewest);
    if (ensemble->partner) {
        wanted = fmin(wanted, -rows_to_settle(ensemble->partner, file));
    } else if (shape->seconds / shape->chains > tolerable_waste * fresh->seconds / fresh->chains ||
               shape->bytes > fmax(at->machine.rank_bytes, fresh->bytes)) {
        return 0;
    } else if (helps && rows == 0) {
        fewest = FEWEST_ROWS_OF_A_HELPER;
    }
    const int lane = lane_for(at, (wanted + settling) * shape->seconds, length);
    const double trajectories =
        fmin(wanted, floor((length - at->busy[lane]) / shape->seconds - settling + 1e-6));
    const double gained = trajectories * shape->chains - rows;
    if (trajectories < fewest || gained <= 0 || ensemble->files[file].is_sealed) {
        return 0;
    }
    add_turn(at, lane, e, file, trajectories);
    return gained;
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
    bool fits = true;
    for (int i = 0; (fits || isinf(length)) && i < at->study->ensemble_count; i++) {
        const tek_study_ensemble *ensemble = &at->study->ensembles[at->order[i]];
        const double wanted =
            ensemble->is_wanted ? tek_rows_at(ensemble, scale) - ensemble->rows : 0;
        double missing = wanted;
        for (int file = 0; missing > 0 && file < TEK_MOST_STUDY_FILES; file++) {
            missing -= pack_file(at, at->order[i], file, missing, missing < wanted, length);
        }
        fits &= missing <= 0;
    }
    return fits;
}

/* INFINITY if the files cannot take the rows at all. */
static double shortest_length(packer *at, double scale)
{
    if (!pack(at, scale, INFINITY)) {
        return INFINITY;
    }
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
    for (double middle;
         isfinite(length) && high > 1.002 * (middle = sqrt(fmax(low, 1e-9) * high));) {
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

static double set_width(packer *at, int width)
{
    at->round.width = width;
    const int lanes = at->machine.ranks / width;
    at->round.lanes = lanes < TEK_MOST_LANES ? lanes : TEK_MOST_LANES;
    return find_shapes(at);
}

/* Tries each number of lanes, with all the ranks, and with a whole number of chains that are spread
 * over all their order blocks. */
static void choose_width(packer *at)
{
    const tek_parameters *keys = &at->study->ensembles->parameters;
    const int unit = tek_layout_ranks(&keys->layout);
    const int units[] = {at->study->chooses_layout ? tek_most_order_blocks(keys) : unit, unit};
    int best = unit, last = 0;
    double least = INFINITY;
    for (int i = 0; i < 2 * TEK_MOST_LANES; i++) {
        const int width =
            at->machine.ranks / (TEK_MOST_LANES - i / 2) / units[i % 2] * units[i % 2];
        if (width > last) {
            const double penalty = set_width(at, last = width);
            const double cost = penalty * fmax(shortest_length(at, 1), 1e-9);
            best = cost < 0.97 * least ? width : best; /* narrow lanes win a close race */
            least = best == width ? cost : least;
        }
    }
    set_width(at, best);
}

static tek_status begin(packer *at, const tek_study *study, tek_machine machine, tek_error *error)
{
    const size_t count = (size_t)study->ensemble_count;
    const int unit = tek_layout_ranks(&study->ensembles->parameters.layout);
    *at = (packer){study,
                   machine,
                   .round.longest = INFINITY,
                   .shapes = calloc(count, sizeof *at->shapes),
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
    choose_width(at);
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
        at.round.longest = 1.05 * fmax(longest, at.round.seconds);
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
            if (tek_is_left_open(&ensemble->files[file])) {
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
