/* A plaquette has determinant 1, so its eigenvalues can gather around any N-th root of unity. A
 * chain that settles on a wrong root in some plane stays there, with a phase 2 pi / N or more, and
 * every other check passes. This one looks at each chain's smallest loop, plane by plane, for a
 * phase, and for real parts that differ where the symmetries of the twist make them equal. */
#include "analysis/check.h"

#include <math.h>
#include <string.h>

#include "model/twist.h"
#include "observables/wilson.h"

/* A chain is summed into at most this many blocks of rows. */
enum { MOST_BLOCKS = 512, FEWEST_ROWS = 20 };

/* Slow modes make small differences look significant, and a false vacuum moves a loop by far more
 * than this share of a row's spread. */
static const double least_difference = 0.5;

typedef struct {
    double probability, size, deviation;
    int chain, plane;
} finding;

typedef struct {
    const tek_pool *pool;
    int dataset, component;
    double largest_phase, largest_imag; /* that are no sign of a wrong root */
    double real[TEK_PLANES][MOST_BLOCKS], imag[TEK_PLANES][MOST_BLOCKS];
    finding phase, difference; /* the least likely among those that are large enough to matter */
} plane_watch;

static void consider(finding *worst, const tek_gamma_result *gamma, finding found)
{
    found.deviation = fabs(gamma->mean) / gamma->error;
    found.probability = fmin(tek_tail_probability(found.deviation, gamma->dof), 1);
    if (worst->size == 0 || found.probability < worst->probability) {
        *worst = found;
    }
}

static void judge_plane(plane_watch *watch, int chain, int plane, int64_t blocks, int64_t block)
{
    const tek_gamma_result real = tek_gamma_method(watch->real[plane], &blocks, 1);
    const tek_gamma_result imag = tek_gamma_method(watch->imag[plane], &blocks, 1);
    const double phase = atan2(imag.mean, real.mean);
    if (fabs(phase) > watch->largest_phase &&
        fabs(imag.mean) > watch->largest_imag + 2 * imag.error) {
        consider(&watch->phase, &imag, (finding){.size = phase, .chain = chain, .plane = plane});
    }

    /* The planes (1,3) and (2,4) are alike, and so are the other four. */
    static const int next_alike[TEK_PLANES] = {2, 4, 3, 5, 1, 0};
    double differences[MOST_BLOCKS];
    for (int64_t i = 0; i < blocks; i++) {
        differences[i] = watch->real[plane][i] - watch->real[next_alike[plane]][i];
    }
    const tek_gamma_result gap = tek_gamma_method(differences, &blocks, 1);
    if (fabs(gap.mean) >
        fmax(least_difference * sqrt(gap.variance * (double)block), 4 * gap.error) + 1e-12) {
        consider(&watch->difference, &gap,
                 (finding){.size = gap.mean, .chain = chain, .plane = plane});
    }
}

static void watch_planes(const tek_chunk *chunks, void *context)
{
    plane_watch *watch = context;
    const tek_chunk *chunk = &chunks[watch->dataset];
    const int64_t block = 1 + (chunk->length - 1) / MOST_BLOCKS, blocks = chunk->length / block;
    const tek_pooled_dataset *loops = &watch->pool->datasets[watch->dataset];
    const int loop = loops->numbers[watch->component * watch->pool->file_count +
                                    loops->replicas[chunk->chain].file] /
                     TEK_WILSON_COMPONENTS_PER_LOOP;
    if (chunk->offset == 0) {
        memset(watch->real, 0, sizeof watch->real);
        memset(watch->imag, 0, sizeof watch->imag);
    }
    for (int64_t row = 0; row < chunk->count; row++) {
        const double *values = chunk->stored + (size_t)row * chunk->dataset->width;
        for (int plane = 0; plane < TEK_PLANES; plane++) {
            const tek_complex w =
                tek_dataset_number(chunk->dataset, values, loop * TEK_PLANES + plane, 0);
            watch->real[plane][(chunk->offset + row) / block] += creal(w) / (double)block;
            watch->imag[plane][(chunk->offset + row) / block] += cimag(w) / (double)block;
        }
    }
    for (int plane = 0; chunk->offset + chunk->count == chunk->length && plane < TEK_PLANES;
         plane++) {
        judge_plane(watch, chunk->chain, plane, blocks, block);
    }
}

static int smallest_loop(const tek_pooled_dataset *loops)
{
    int smallest = 0;
    for (int i = 1; i < loops->component_count; i++) {
        const tek_loop a = loops->components[i].extent, b = loops->components[smallest].extent;
        smallest = a.r * a.t < b.r * b.t ? i : smallest;
    }
    return smallest;
}

static bool is_alarming(const finding *found, const tek_pool *pool)
{
    return found->size != 0 &&
           found->probability * 2 * TEK_PLANES * pool->chains < TEK_FALSE_ALARM_RATE;
}

static bool has_short_chain(const tek_pool *pool)
{
    bool found = false;
    for (int c = 0; c < pool->chains; c++) {
        found = found || pool->replicas[c].length < FEWEST_ROWS;
    }
    return found;
}

void tek_check_planes(tek_checker *checker)
{
    const tek_pool *pool = checker->histories->pool;
    const tek_parameters *parameters = &checker->analysis->parameters;
    plane_watch watch = {pool, .dataset = tek_pool_find(pool, &tek_wilson_loops)};
    watch.component = smallest_loop(&pool->datasets[watch.dataset]);
    const tek_loop loop = pool->datasets[watch.dataset].components[watch.component].extent;
    /* A quarter of the way to the next root, so that a chain stuck for part of its rows shows. */
    watch.largest_phase = M_PI / 2 * fmin((double)loop.r * loop.t / parameters->n, 0.5);
    /* Non-planar terms have the phase of the twist, and at strong coupling little else is left. */
    watch.largest_imag = 2 / pow(parameters->n, 2);
    checker->status = tek_pool_read(pool, (tek_reading){.stored = (uint64_t)1 << watch.dataset},
                                    watch_planes, &watch, checker->error);

    const bool has_phase = is_alarming(&watch.phase, pool);
    const finding *found = has_phase ? &watch.phase : &watch.difference;
    const tek_replica *replica = &pool->replicas[found->chain];
    if (is_alarming(found, pool)) {
        tek_alarm(
            checker, "planes", 0,
            "Chain %d of %.160s is stuck in a false vacuum, so the loops are wrong: in the plane "
            "(%d,%d), %dx%d %s %.2g, which is %.0f errors. Run again with start = cold.",
            replica->index, pool->paths[replica->file], tek_plane[found->plane][0] + 1,
            tek_plane[found->plane][1] + 1, loop.r, loop.t,
            has_phase ? "has a phase of" : "differs from an equivalent plane by", found->size,
            found->deviation);
    } else if (watch.phase.size != 0 || watch.difference.size != 0 || has_short_chain(pool)) {
        tek_say(checker->health, "planes", TEK_NOTE,
                "The rows are too few to judge whether a plane is stuck in a false vacuum.");
    } else {
        tek_say(checker->health, "planes", TEK_HEALTHY,
                "The planes of %dx%d agree in every chain, and none is stuck with a phase.", loop.r,
                loop.t);
    }
}
