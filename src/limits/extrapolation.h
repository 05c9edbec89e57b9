/* A fit across ensembles: from their tables to the table of the limits. */
#ifndef TEK_LIMITS_EXTRAPOLATION_H
#define TEK_LIMITS_EXTRAPOLATION_H

#include "limits/twins.h"
#include "model/flow_exact.h"
#include "stats/curve.h"

enum { TEK_MAX_LAMBDA_DEGREE = 12 };

/* A coefficient of the fit in lambda that the user knows. */
typedef struct {
    char name[TEK_COMPONENT_NAME_SIZE]; /* of its component */
    int ell;
    double value;
} tek_fixed_coefficient;

/* Zero is the default of everything but the variable. */
typedef struct {
    const char *variable, *model; /* as on the command line */
    int degree;                   /* terms beyond the limit, or the highest power of lambda */
    int fixed_count;
    const tek_fixed_coefficient *fixed; /* not copied */

    /* For the fit in N. */
    int smallest_n, largest_n; /* files of other sizes are ignored */
    bool all_sizes;            /* keep a size that is too small for a loop */
    bool separate_steps;       /* give each size its own terms in the step size */

    bool may_have_one_step; /* the fit in steps then takes a single ensemble as it is */

    tek_analysis_options analysis;
} tek_extrapolation_options;

/* The successive ensembles of one N, k and lambda, which share their limit of zero step size. The
 * finest step comes last. */
typedef struct {
    int first, count;
} tek_group;

/* How one number was fitted. What the data cannot give is NaN. */
typedef struct {
    tek_number *number;
    tek_estimate slope; /* the coefficient of the fit's second term */
    double systematic, chi2, probability;
    double gain; /* by how much the controls have lowered the squared error */
    int dof;
    bool is_fixed; /* not fitted: given, or the same in every sample */
    bool is_used;  /* of a group's own limit: the whole fit has used this group */
    int step_term_count;
    const tek_curve_term *step_terms;
} tek_limit;

/* One number of the limits. */
typedef struct {
    const tek_result *result;
    int order; /* the power of g */
    bool imaginary;
} tek_target;

/* A fit with a chi2: that of a limit, or with a group of 0 or more that group's own. */
typedef struct {
    tek_target target;
    int group;
    const tek_limit *limit;
} tek_fit_place;

/* How the variance of a row falls with N, from the finest step of each group. */
typedef struct {
    tek_number c, power; /* of the fits c/N^2 and 1/N^p */
    double chi2;
    int dof;
} tek_variance_law;

/* The fits of one result. */
typedef struct tek_fits {
    const struct tek_fit *fit; /* the extrapolation's, or its fit of the self-energy */
    const tek_result **in;     /* [ensemble] */
    tek_limit *limits;         /* see tek_limit_of() */
    tek_limit *groups;         /* see tek_group_limit_of(); NULL in a fit of a single group */

    /* Of a measured result: the exact coefficient of lambda in each ensemble, and what that
     * ensemble's step adds to it. They are NaN where not known. A result's step-size bias is judged
     * if it has the third. */
    double *one_loop, *one_loop_bias;
    double (*likely_bias)[TEK_MAX_ORDER + 1]; /* of a whole: [ensemble][order], by chain/bias.h */

    int highest_order; /* that was fitted; another coupling may withhold some afterwards */
    int smallest_n;    /* that the fit in N uses; 0 if it leaves none out */
    struct tek_running_fit *running; /* of the plaquette or self-energy in N, or NULL */
    tek_variance_law *variances;     /* [order], in N only */
} tek_fits;

/* The flow coupling of several sizes at the same 8t/N. The box is then the only scale, and the
 * coupling runs with it: r_1 grows like b0 ln N, and r_2 - r_1^2 like b1 ln N. */
typedef struct {
    tek_energy_definition definition;
    double share; /* 8t/N */
    int loops; /* 1 for r_1, 2 for r_2 - r_1^2, and 0 for the coupling in non-perturbative runs */
    tek_number *sizes; /* [group], from its finest step; NaN where its times do not reach */

    /* Of a + b ln N; and the same with a term c/N for the lattice spacing. */
    tek_number slope, slope_with_spacing;
    double chi2, expected; /* the second is b0 or b1 */
    int dof;
} tek_flow_comparison;

typedef struct tek_extrapolation tek_extrapolation;
struct tek_extrapolation {
    tek_result_table table;
    const struct tek_fit *fit;
    tek_extrapolation_options options; /* with the degree in use */
    tek_parameters common;             /* the first ensemble's, with the order that all share */
    const char *description;           /* of the fit, for people */

    int ensemble_count;
    tek_ensemble *ensembles;
    tek_twins *twins; /* of the main fit and its companions */
    int group_count;  /* in rising order of the variable; one for the step size */
    tek_group groups[TEK_MAX_ENSEMBLES];

    /* Where NSPT meets finite coupling, the files of the other kind have a fit of their own. Those
     * of all companions follow this fit's ensembles, up to number all_ensemble_count. */
    int companion_count, all_ensemble_count;
    tek_extrapolation *companions[TEK_MAX_ENSEMBLES];
    bool (*suits)(const tek_result *result); /* the main fit's */

    int flow_comparison_count;
    tek_flow_comparison *flow_comparisons;

    struct tek_bias_record *biases; /* see limits/biases.h */
    int test_count;
    tek_fit_place *tests;
    double least_probability; /* a fit whose chi2 is less likely raises the alarm */
};

/* Pools the files of each ensemble, and makes all fits. Files that have different limits, that
 * share their noise or that are too few for the fit are TEK_BAD_INPUT, before any row is read. */
tek_status tek_extrapolation_create(tek_extrapolation **extrapolation, const char *const *paths,
                                    int path_count, const tek_extrapolation_options *options,
                                    tek_error *error);
void tek_extrapolation_destroy(tek_extrapolation *extrapolation);

/* Refuses a fit in N or steps that cannot take runs with these keys, before there are any. */
tek_status tek_check_fit_of(const tek_extrapolation_options *options,
                            const tek_parameters *parameters, tek_error *error);

static inline tek_limit *tek_limit_of(tek_target target)
{
    return &target.result->fits->limits[2 * target.order + target.imaginary];
}

/* The step limit of one group on its own, or its mean, at an order that the ensembles have. */
static inline tek_limit *tek_group_limit_of(const tek_extrapolation *extrapolation, int group,
                                            tek_target target)
{
    const int number = 2 * target.order + target.imaginary;
    return &target.result->fits->groups[number * extrapolation->group_count + group];
}

/* What a limit is fitted to: its own order, or at finite coupling the one number that there is. */
static inline tek_target tek_fitted_target(const tek_extrapolation *extrapolation,
                                           tek_target target)
{
    target.order = tek_is_perturbative(&extrapolation->common) ? target.order : 0;
    return target;
}

static inline int tek_finest_of(tek_group group)
{
    return group.first + group.count - 1;
}

static inline const tek_parameters *tek_group_parameters(const tek_extrapolation *extrapolation,
                                                         int group)
{
    return &extrapolation->ensembles[tek_finest_of(extrapolation->groups[group])].parameters;
}

#endif
