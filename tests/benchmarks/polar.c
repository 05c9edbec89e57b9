/* `make benchmark-polar`: the polar factor of a link's staples at b = 0.36, by our iteration and by
 * LAPACK's decompositions. The three take turns, and each time is the least of its rounds. */
#include <math.h>
#include <stdio.h>

#include "base/clock.h"
#include "chain/overrelax.h"
#include "input/resolve.h"
#include "linalg/backend.h"
#include "linalg/polar.h"

void zgesdd_(const char *job, const int *m, const int *n, tek_complex *a, const int *lda, double *s,
             tek_complex *u, const int *ldu, tek_complex *vt, const int *ldvt, tek_complex *work,
             const int *lwork, double *rwork, int *iwork, int *info, size_t job_length);
void zheevd_(const char *job, const char *half, const int *n, tek_complex *a, const int *lda,
             double *w, tek_complex *work, const int *lwork, double *rwork, const int *lrwork,
             int *iwork, const int *liwork, int *info, size_t job_length, size_t half_length);

typedef struct {
    const tek_space *space;
    tek_complex *h, *scratch[2], *work;
    double *values, *real_work;
    int *integer_work;
    int room; /* of each kind of work */
} problem;

static void by_iteration(const problem *at)
{
    tek_matrix_polar(at->space, at->h, at->scratch);
}

static void by_singular_values(const problem *at)
{
    const int *n = &at->space->shape.n, *stride = &at->space->shape.stride;
    int info = 0;
    zgesdd_("A", n, n, at->h, stride, at->values, at->scratch[0], stride, at->scratch[1], stride,
            at->work, &at->room, at->real_work, at->integer_work, &info, 1);
    tek_matrix_multiply(at->space, at->h, false, 1, at->scratch[0], at->scratch[1]);
}

/* h (h^+ h)^(-1/2) */
static void by_eigenvalues(const problem *at)
{
    const int n = at->space->shape.n, stride = at->space->shape.stride;
    tek_complex *vectors = at->scratch[0], *other = at->scratch[1];
    int info = 0;
    tek_matrix_dagger(at->space, other, at->h);
    tek_matrix_multiply(at->space, vectors, false, 1, other, at->h);
    zheevd_("V", "L", &n, vectors, &stride, at->values, at->work, &at->room, at->real_work,
            &at->room, at->integer_work, &at->room, &info, 1, 1);
    tek_matrix_multiply(at->space, other, false, 1, at->h, vectors);
    for (int i = 0; i < n * stride; i++) {
        other[i] /= sqrt(at->values[i / stride]);
    }
    tek_matrix_dagger(at->space, at->work, vectors);
    tek_matrix_multiply(at->space, at->h, false, 1, other, at->work);
}

/* Of the first link, after some sweeps. */
static void find_staples(tek_series staples, const tek_model *model, const tek_parameters *keys,
                         tek_arena *arena)
{
    tek_series link[TEK_DIM];
    for (int mu = 0; mu < TEK_DIM; mu++) {
        link[mu] = tek_series_take(staples.ring, TEK_GENERAL, arena);
        tek_series_set_constant(link[mu], &model->eater[mu]);
    }
    const tek_stream stream = tek_stream_of(keys, 0, 0), later = tek_stream_of(keys, 0, 1);
    tek_overrelax(model, link, keys, &stream);
    for (int nu = 1; nu < TEK_DIM; nu++) {
        const tek_series q = model->general[0];
        tek_complex_noise(&staples.ring->space, q.data, &later, 0, nu);
        tek_series_sum(q, {sqrt(keys->lambda / keys->n), q});
        tek_series_add_mul(q, model->twist, link[0], link[nu]);
        tek_series_add_mul(q, 1, link[nu], link[0]);
        tek_series_add_mul(staples, conj(model->twist), q, tek_adjoint(link[nu]));
        tek_series_add_mul(staples, 1, tek_adjoint(link[nu]), q);
    }
}

static void compare(const tek_parameters *keys)
{
    enum { WAYS = 3 };
    void (*const ways[WAYS])(const problem *) = {by_iteration, by_singular_values, by_eigenvalues};
    const tek_topology topology = tek_topology_serial();
    tek_arena arena = {0};
    tek_ring ring;
    tek_model model;
    tek_ring_create(&ring, keys, &topology, &arena);
    tek_model_create(&model, &ring, keys->flux, &arena);
    const tek_series staples = tek_series_take(&ring, TEK_GENERAL, &arena);
    find_staples(staples, &model, keys, &arena);
    const size_t room = 8 * ring.space.shape.size;
    problem at = {&ring.space,
                  .scratch = {model.general[0].data, model.general[1].data},
                  .work = tek_arena_take(&arena, room, sizeof(tek_complex)),
                  .values = tek_arena_take(&arena, room, sizeof(double)),
                  .real_work = tek_arena_take(&arena, room, sizeof(double)),
                  .integer_work = tek_arena_take(&arena, room, sizeof(int)),
                  .room = (int)room};
    double seconds[WAYS] = {INFINITY, INFINITY, INFINITY}, difference = 0;
    for (int turn = 0; turn < 10 * WAYS; turn++) {
        at.h = model.hermitian[turn % WAYS].data;
        tek_matrix_copy(&ring.space, at.h, staples.data);
        const double began = tek_processor_seconds();
        ways[turn % WAYS](&at);
        seconds[turn % WAYS] = fmin(seconds[turn % WAYS], tek_processor_seconds() - began);
        for (size_t i = 0; i < ring.space.shape.size; i++) {
            difference = fmax(difference, cabs(at.h[i] - model.hermitian[0].data[i]));
        }
    }
    printf("%6d %12.3g %8.1f %8.1f %12.1g\n", keys->n, seconds[0], seconds[1] / seconds[0],
           seconds[2] / seconds[0], difference);
    tek_ring_destroy(&ring);
    tek_arena_destroy(&arena);
}

int main(void)
{
    static char *sizes[] = {"N=49", "N=121", "N=289"};
    static tek_parameters keys;
    tek_error error;
    tek_status status = tek_backend_start(&error);
    printf("Seconds of the iteration, LAPACK's time over that, and the largest difference\n"
           "%6s %12s %8s %8s %12s\n",
           "N", "iteration", "zgesdd", "zheevd", "difference");
    for (int i = 0; status == TEK_OK && i < 3; i++) {
        char *words[] = {sizes[i], "algorithm=overrelax", "b=0.36", "sweeps=40", "trajectories=1"};
        tek_input *input = tek_input_create();
        status = tek_input_arguments(input, 5, words, &error);
        status = status == TEK_OK ? tek_input_resolve(input, NULL, 0, &keys, &error) : status;
        tek_input_destroy(input);
        if (status == TEK_OK) {
            compare(&keys);
        }
    }
    if (status != TEK_OK) {
        fprintf(stderr, "polar: %s\n", error.message);
    }
    return (int)status;
}
