/* What a fit is, and the tools to write one. fits.c lists the fits, and limit.c runs them. Point i
 * of every curve is ensemble i, and its group is the number of the group's first ensemble. */
#ifndef TEK_LIMITS_FIT_H
#define TEK_LIMITS_FIT_H

#include "limits/extrapolation.h"

/* What is varied. Of N, k and lambda, the ensembles must share all that it does not name. */
typedef struct {
    const char *name;  /* for --in */
    const char *title; /* of the report */
    bool varies_n, varies_flux, varies_lambda;
    double (*abscissa)(const tek_parameters *parameters); /* the x of a point */
} tek_variable;

extern const tek_variable tek_in_steps, tek_in_n, tek_in_flux, tek_in_lambda;

/* What a fit's form leaves out, and biases.c can estimate. The step size is always judged. */
enum { TEK_SIZE_BIAS = 1, TEK_FLUX_BIAS = 2, TEK_LOGARITHM_BIAS = 4, TEK_TRUNCATION_BIAS = 8 };

/* A fit at work on one number. */
typedef struct {
    tek_extrapolation *extrapolation;
    tek_target target;
    tek_limit *limit;
    tek_curve curve;
    double weights[TEK_MAX_ENSEMBLES]; /* how the limit moves with each ensemble's number */
    unsigned biases;                   /* that are to be judged */
} tek_fitting;

enum { TEK_MAIN_FIT = -1 }; /* in place of a variation */

/* Any function but `pose` may be NULL. */
typedef struct tek_fit {
    const tek_variable *variable;
    const char *model;       /* for --model; the variable's first fit is its default */
    const char *description; /* a sentence for the report, unless `finish` gives it */
    const char *slope;       /* the heading of the second term's coefficient, or NULL */
    int most_degree;         /* 0 if it takes no --degree */
    int variations;          /* whose shifts are the systematic error */
    unsigned biases;
    bool only_compares; /* a large chi2 is then a finding, and no fault */

    /* In N: the fit of the self-energy, whose line winds every box, or NULL if there is none. It
     * shares the variable and the count of variations, and finishes before the formulas. */
    const struct tek_fit *of_self_energy;

    /* Adds the terms to a curve that has its points, and may leave points out. Returns the number
     * of the term that is the limit, or -1 if the points are too few for this variation. */
    int (*pose)(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                int variation);

    /* Before any row is read. A fit in N or k also needs degree + 1 values of x. */
    tek_status (*check)(tek_extrapolation *extrapolation, tek_error *error);
    bool (*suits)(const tek_result *measured);
    /* Once for each result, before its fits. */
    tek_status (*prepare)(tek_extrapolation *extrapolation, tek_result *result, tek_error *error);
    /* For a fit of all orders at once: fills in a limit and its weights in place of `pose`, and
     * gives its curve at x. They return false for a number that they leave to `pose`. */
    bool (*solve)(tek_fitting *fitting);
    bool (*curve_at)(const tek_extrapolation *extrapolation, tek_target target, double x,
                     tek_estimate *y);
    /* At the end: may add health lines and further results. Returns the description, or NULL. */
    const char *(*finish)(tek_extrapolation *extrapolation);
} tek_fit;

/* Refuses options that do not go together. */
tek_status tek_find_fit(const tek_fit **fit, const tek_extrapolation_options *options,
                        tek_error *error);

/* all_fits.c: fills the table, once the ensembles are analysed. */
tek_status tek_fit_all(tek_extrapolation *extrapolation, tek_error *error);

/* limit.c */

/* Makes all fits of a result, whose fits->in are set. */
tek_status tek_fit_result(tek_extrapolation *extrapolation, tek_result *result, tek_error *error);

/* Makes the main fit of one number, into fitting->curve and fitting->weights. */
int tek_fit_curve(tek_fitting *fitting);

/* For figures, since curves are too large to keep: a limit's curve once more, or with a group of 0
 * or more that of its own step limit. The second is the fit at zero step size. */
void tek_curve_of(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                  int group);
tek_estimate tek_limit_at(const tek_extrapolation *extrapolation, tek_target target,
                          const tek_curve *curve, double x);

/* How far chance alone moves a limit in the fit's first variation. NaN if that is not known. */
double tek_noise_of_shift(const tek_extrapolation *extrapolation, tek_target target);

/* points.c */

static inline const tek_number *tek_point_number(tek_target target, int ensemble)
{
    const tek_result *measured = target.result->fits->in[ensemble];
    return &(target.imaginary ? measured->imag : measured->at)[target.order];
}

/* Starts a curve with every ensemble's number for this limit, or with no result without values. */
void tek_gather_points(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target);

/* Adds each group's own terms in the step size. */
void tek_add_groups_step_terms(tek_curve *curve, const tek_extrapolation *extrapolation);

/* Whether the group has a point with a step-size bias, and what it takes to fit that. */
bool tek_group_fits_steps(const tek_extrapolation *extrapolation, int group);

/* False for a point that is left out, or that only helps to measure the step-size bias. */
bool tek_point_is_fitted(const tek_curve *curve, int ensemble);

/* The term in the step size that a twin has measured. False unless it has served this limit. */
bool tek_twin_term(tek_curve_term *term, const tek_extrapolation *extrapolation,
                   const tek_twin *twin, tek_target target);

int tek_count_abscissas(const tek_extrapolation *extrapolation);

/* fit_sizes.c */

/* For the fits in N, after their terms in 1/N: leaves out the sizes that do not suit the result,
 * and in a variation the smallest too, and adds the terms in the step size. False if a variation
 * has fewer sizes left than there were terms. */
bool tek_pose_sizes(tek_curve *curve, const tek_extrapolation *extrapolation, tek_target target,
                    int variation);

/* Whether the loop closes only by winding round this ensemble's box, as 4x4 and the open path
 * +1+1+1+1 do at N = 16. It then says nothing about large N. */
bool tek_result_winds(const tek_result *result, int ensemble);

extern const tek_fit tek_self_energy_fit;

static inline bool tek_is_self_energy_limit(const tek_result *result)
{
    return result->fits && result->fits->fit == &tek_self_energy_fit;
}

/* Whether a fit in N has no size left for this result of its first ensemble, as for the line P. */
bool tek_winds_at_every_size(const tek_extrapolation *extrapolation, const tek_result *first);
#define TEK_WINDING_HAS_NO_LIMIT                                                                   \
    "a line that winds the box grows with it, and its self-energy nears its limit like powers of " \
    "ln L over L, which only --model running can follow"

/* Whether it reaches round the box of this N. */
bool tek_result_outgrows(const tek_result *result, int n);

/* What follows every fit in N */

void tek_note_sizes(tek_extrapolation *extrapolation);
void tek_fit_variance_laws(tek_extrapolation *extrapolation);
void tek_compare_flows(tek_extrapolation *extrapolation);

/* remainders.c: adds the list `remainders`, of what was measured at finite coupling less its
 * series. One of the two is in the extrapolation, and the other in its companions. */
tek_status tek_add_remainders(tek_extrapolation *extrapolation, tek_extrapolation *series,
                              tek_error *error);

/* chi2.c: marks the fits whose chi2 is unlikely, and gives the health line. */
void tek_mark_poor_fits(tek_extrapolation *extrapolation);
void tek_check_chi2(tek_extrapolation *extrapolation);

/* twin_notes.c: the health lines of the twins. */
void tek_note_twins(tek_extrapolation *extrapolation);

/* health.c: all health lines, once the fits are made. */
void tek_check_fits(tek_extrapolation *extrapolation);

#endif
