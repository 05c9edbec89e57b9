/* The resolved keys of a run: no `auto` is left. input/key_table.c has their names and meanings. */
#ifndef TEK_BASE_PARAMETERS_H
#define TEK_BASE_PARAMETERS_H

#include <complex.h>
#include <stdbool.h>
#include <stdint.h>
#include <teknspt/observable.h>

enum {
    TEK_DIM = 4,
    TEK_PLANES = 6,
    TEK_MAX_ORDER = 128,
    TEK_MAX_POINTS = 512,
    TEK_MAX_LOOPS = 256,
    TEK_MAX_LOOP_SIDE = 256,
    TEK_MAX_STEPS = 100000,
    TEK_MAX_SUBSTEPS = 1000,
    TEK_MAX_USER_OBSERVABLES = 16,
    TEK_MAX_USER_VALUES = 1024,
    TEK_MAX_PATH = 4096
};

/* An algorithm is a row of base/updates.c, and an integrator one of chain/scheme.c. A row needs a
 * name here only if code refers to it. The values of the first three enumerations are mixed into
 * the noise: never renumber them. */
typedef enum { TEK_NSPT, TEK_HMD, TEK_GHMD, TEK_HMC, TEK_GHMC, TEK_OVERRELAX } tek_algorithm;
typedef enum { TEK_OMF4, TEK_OMF2, TEK_LEAPFROG } tek_integrator;
typedef enum { TEK_REFRESH_STEP, TEK_REFRESH_TRAJECTORY } tek_refresh;
typedef enum { TEK_COLD, TEK_HOT, TEK_FROM_LINKS } tek_start;
typedef enum { TEK_DIRECT, TEK_SPECTRAL, TEK_REAL } tek_ring_kind;

/* An R x T rectangle. In the plane (mu, nu), R runs along mu. */
typedef struct {
    int r, t;
} tek_loop;

/* What a user's program registered. The function is NULL until tek_input_bind() sets it. */
typedef struct {
    char name[33];
    int count;
    tek_link_function *function;
    void *context;
    int64_t every;   /* rows between two measurements; 0 is as good as 1 */
    int value_names; /* where they begin in the list's, or 0 if its values have none */
} tek_user_function;

typedef struct {
    int count;
    tek_user_function of[TEK_MAX_USER_OBSERVABLES];
    char value_names[3000]; /* after a first zero, a text such as x/y/z for each that has names */
} tek_user_observables;

/* How one chain is spread over ranks. */
typedef struct {
    int order_blocks;
    int grid_rows, grid_columns;
    int block_size;
} tek_layout;

/* A non-perturbative run has order 0, series TEK_REAL, refresh TEK_REFRESH_TRAJECTORY and one
 * measurement. Numbers that do not apply to a run are zero. */
typedef struct tek_parameters {
    int n; /* N = L^2 */
    int flux;
    int order;
    tek_algorithm algorithm;
    double lambda;
    tek_start start;
    char start_file[TEK_MAX_PATH]; /* for TEK_FROM_LINKS */
    bool remeasured;               /* the rows are measured on a run's saved links */

    tek_integrator integrator;
    int steps, substeps;
    double length;
    double gamma; /* INFINITY for a full refresh */
    tek_refresh refresh;
    double alpha;
    bool fourier;
    int sweeps; /* in a row of over-relaxation, which has none of the keys from integrator on */

    tek_ring_kind series;
    double radius;
    int points;

    int loop_count;
    tek_loop loops[TEK_MAX_LOOPS];
    bool winding;
    int measurements;
    bool controls;
    bool fill_control;
    double flow_step;
    int64_t flow_every;
    tek_user_observables user_observables;
    char own_keys[3 * TEK_MAX_PATH]; /* see base/own_keys.h */

    int64_t trajectories;
    int64_t thermalization;
    int chains;
    uint64_t seed;

    char output[TEK_MAX_PATH];
    int64_t save_links; /* rows between saved links; 0 for none */
    double checkpoint;  /* seconds */
    double walltime;    /* seconds; INFINITY for none */
    tek_layout layout;
} tek_parameters;

/* What sets an update algorithm apart. */
typedef struct {
    const char *name;
    double
        gamma; /* the default friction: INFINITY if it can only refresh fully, 0 without momenta */
    bool is_perturbative;
    bool has_metropolis_test;
} tek_update;

/* NULL past the last one. */
const tek_update *tek_update_of(tek_algorithm algorithm);

static inline bool tek_is_perturbative(const tek_parameters *parameters)
{
    return tek_update_of(parameters->algorithm)->is_perturbative;
}

static inline bool tek_has_metropolis_test(const tek_parameters *parameters)
{
    return tek_update_of(parameters->algorithm)->has_metropolis_test;
}

static inline bool tek_has_momenta(const tek_parameters *parameters)
{
    return tek_update_of(parameters->algorithm)->gamma > 0;
}

static inline bool tek_has_step_bias(const tek_parameters *parameters)
{
    return tek_has_momenta(parameters) && !tek_has_metropolis_test(parameters);
}

/* The steps or the sweeps of a row, on average. Its time is in proportion. */
static inline int tek_mean_steps(const tek_parameters *parameters)
{
    return tek_has_momenta(parameters) ? parameters->steps : parameters->sweeps;
}

/* The time of one of `steps`. The noise, the gauge damping and the measurements go by it. */
static inline double tek_step_time(const tek_parameters *parameters)
{
    return parameters->length / parameters->steps;
}

/* The integrator's step, which is what leaves a bias; 0 without an integrator. */
static inline double tek_step_size(const tek_parameters *parameters)
{
    return tek_has_momenta(parameters) ? tek_step_time(parameters) / parameters->substeps : 0;
}

/* The mean time between two refreshes of the momenta. */
static inline double tek_refresh_interval(const tek_parameters *parameters)
{
    return parameters->refresh == TEK_REFRESH_STEP ? tek_step_time(parameters) : parameters->length;
}

#endif
