/* The ensembles of one extrapolation, and what they have in common. limits/prepare.h makes one. */
#ifndef TEK_LIMITS_EXTRAPOLATION_H
#define TEK_LIMITS_EXTRAPOLATION_H

#include "analysis/estimates.h"
#include "stats/curve.h"

typedef enum { TEK_IN_STEPS, TEK_IN_N, TEK_IN_FLUX, TEK_IN_LAMBDA } tek_variable;
typedef enum { TEK_POWER_MODEL, TEK_RUNNING_MODEL } tek_size_model;

enum {
    TEK_VARIABLES = 4,
    TEK_SIZE_MODELS = 2,
    TEK_MAX_LIMIT_DEGREE = 3,
    TEK_MAX_LAMBDA_DEGREE = 12
};

/* As on the command line. */
extern const char *const tek_variable_names[TEK_VARIABLES];
extern const char *const tek_size_model_names[TEK_SIZE_MODELS];

/* A coefficient of the fit in lambda that the user knows. */
typedef struct {
    char name[TEK_COMPONENT_NAME_SIZE]; /* of its component */
    int ell;
    double value;
} tek_fixed_coefficient;

/* Zero is the default of everything but the variable. */
typedef struct {
    tek_variable variable;
    int degree; /* terms beyond the limit, or the highest power of lambda */
    int fixed_count;
    const tek_fixed_coefficient *fixed; /* not copied */

    /* For the fit in N. */
    tek_size_model model;
    int smallest_n, largest_n; /* files of other sizes are ignored */
    bool all_sizes;            /* keep a size that is too small for a loop */
    bool separate_steps;       /* give each size its own terms in the step size */

    tek_analysis_options analysis;
} tek_extrapolation_options;

/* The successive ensembles of one N, k and lambda, which share their limit of zero step size. The
 * finest step comes last. */
typedef struct {
    int first, count;
} tek_group;

/* A component that all ensembles have measured, such as the 2x2 loop over the planes S1. */
typedef struct tek_subject tek_subject;
struct tek_subject {
    const tek_dataset *dataset;     /* as the first ensemble has it */
    const tek_component *component; /* likewise */
    const tek_subject *whole;       /* itself, or what it is a part of, as S1 is of all planes */
    const tek_component_estimate *in[TEK_MAX_ENSEMBLES];

    /* Each shared bin of each ensemble is a jackknife sample. These are their numbers. */
    int first_sample[TEK_MAX_ENSEMBLES + 1];

    /* The exact coefficient of lambda, or NaN: in each ensemble at zero step size, what that
     * ensemble's step adds to it, and for a fit in N at infinite N. */
    double one_loop[TEK_MAX_ENSEMBLES], one_loop_bias[TEK_MAX_ENSEMBLES], one_loop_limit;

    /* Of a whole subject, [ensemble][order]: the size of the step-size bias, by chain/bias.h. */
    double (*likely_bias)[TEK_MAX_ORDER + 1];

    int smallest_n;                      /* that the fit in N uses; 0 if it leaves none out */
    struct tek_plaquette_fit *plaquette; /* see limits/plaquette.h; NULL for most subjects */
};

typedef struct {
    tek_extrapolation_options options; /* with the degree in use */
    tek_parameters common; /* the first group's, with the loops and orders that all share */

    int ensemble_count;
    tek_analysis *ensembles[TEK_MAX_ENSEMBLES];

    int group_count; /* in rising order of the variable; one for the step size */
    tek_group groups[TEK_MAX_ENSEMBLES];

    /* A fit in lambda may have NSPT ensembles to compare with, which are in no other group. */
    tek_group series;
    int series_order; /* the lowest order of any NSPT ensemble */

    int subject_count;
    tek_subject *subjects;

    double least_probability; /* a fit whose chi2 is less likely raises the alarm */
} tek_extrapolation;

/* One number to be fitted. */
typedef struct {
    const tek_subject *subject;
    int order; /* the power of g */
    bool imaginary;
} tek_target;

/* The orders lowest, lowest + stride, ..., highest. */
typedef struct {
    int lowest, highest, stride;
} tek_orders;

/* Those of a subject's results. */
tek_orders tek_subject_orders(const tek_extrapolation *extrapolation, const tek_subject *subject);

/* Those that tables and figures show: not the odd ones, where they vanish. */
tek_orders tek_shown_orders(const tek_extrapolation *extrapolation, const tek_subject *subject);

static inline bool tek_orders_have(tek_orders orders, int order)
{
    return order >= orders.lowest && order <= orders.highest &&
           (order - orders.lowest) % orders.stride == 0;
}

static inline bool tek_subject_is_whole(const tek_subject *subject)
{
    return subject->whole == subject;
}

/* Steps through the real parts of all results, by subject and order, from a target of {0}. False
 * past the last. */
bool tek_next_target(const tek_extrapolation *extrapolation, tek_target *target);

/* What a result is fitted to: itself, or in a fit in lambda the loop. */
static inline tek_target tek_fitted_target(const tek_extrapolation *extrapolation,
                                           tek_target target)
{
    target.order = extrapolation->options.variable == TEK_IN_LAMBDA ? 0 : target.order;
    return target;
}

static inline int tek_finest_of(tek_group group)
{
    return group.first + group.count - 1;
}

static inline const tek_parameters *tek_group_parameters(const tek_extrapolation *extrapolation,
                                                         tek_group group)
{
    return &extrapolation->ensembles[tek_finest_of(group)]->parameters;
}

static inline int tek_sample_count(const tek_extrapolation *extrapolation,
                                   const tek_subject *subject)
{
    return subject->first_sample[extrapolation->ensemble_count];
}

/* The user's value for this coefficient, or NULL. */
const tek_fixed_coefficient *tek_find_fixed(const tek_extrapolation_options *options,
                                            const char *name, int ell);

#endif
