#include "limits/health.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "limits/flow_sizes.h"
#include "limits/limit.h"
#include "limits/notes.h"
#include "limits/points.h"

static const double false_alarm_rate = 1e-4;

/* With fewer degrees of freedom in its errors, a chi2 sees only a gross misfit. */
enum { FEWEST_TELLING_DOF = 8 };

/* The worst miss of one kind. */
typedef struct {
    int judged, beyond; /* numbers that could be judged, and those that are marked */
    tek_miss miss;
    tek_target target;
} miss_census;

typedef struct {
    int fits; /* that have a chi2 */
    double least_probability, fewest_dof;
    char worst_fit[640];
} chi2_census;

typedef struct {
    chi2_census real, imaginary;
    miss_census step_bias, size_effect, flux_effect, truncation, logarithms;
    const tek_subject *unjudged; /* one whose one-loop value is not known */
} census;

static void count_chi2(census *both, const tek_limit *limit, tek_target target, const char *where)
{
    chi2_census *all = target.imaginary ? &both->imaginary : &both->real;
    if (isnan(limit->probability)) {
        return;
    }
    if (all->fits++ == 0 || limit->probability < all->least_probability) {
        bool whole_curve = limit->curve.dof > limit->dof;
        all->least_probability = limit->probability;
        snprintf(all->worst_fit, sizeof all->worst_fit, "chi2/dof = %.1f/%d, of %s%s%s",
                 whole_curve ? limit->curve.chi2 : limit->chi2,
                 whole_curve ? limit->curve.dof : limit->dof, tek_describe_target(target).text,
                 *where ? " in the step size at " : "", where);
    }
    for (int i = 0; i < limit->curve.point_count; i++) {
        const tek_point *point = &limit->curve.points[i];
        if (!point->left_out && point->y.error > 0) {
            all->fewest_dof = fmin(all->fewest_dof, point->dof);
        }
    }
}

/* The example is of the lowest marked order, where the miss is known best. */
static void count_miss(miss_census *worst, const tek_limit *limit, tek_miss miss, const char *check,
                       tek_target target)
{
    const bool marked = !target.imaginary && tek_alarms_have(&limit->alarms, check);
    if (isnan(miss.errors) && !marked) {
        return;
    }
    bool worse = worst->judged == 0 || miss.errors > 1.001 * worst->miss.errors;
    if (marked ? worst->beyond == 0 || (target.order <= worst->target.order && worse)
               : worst->beyond == 0 && worse) {
        worst->miss = miss;
        worst->target = target;
    }
    worst->judged++;
    worst->beyond += marked;
}

/* A fit in N corrects the groups that have a single step size, so their own bias does not count. */
static void count_group(census *all, const tek_extrapolation *extrapolation, tek_group group,
                        tek_target target)
{
    tek_limit limit = tek_group_limit(extrapolation, group, target);
    count_chi2(all, &limit, target,
               tek_describe_theory(tek_group_parameters(extrapolation, group)).text);
    if (extrapolation->options.variable != TEK_IN_N) {
        count_miss(&all->step_bias, &limit, limit.step_bias, "step_bias", target);
    }
}

static void count_result(census *all, const tek_extrapolation *extrapolation, tek_target target)
{
    tek_variable variable = extrapolation->options.variable;
    tek_limit limit = tek_extrapolation_limit(extrapolation, target);
    count_miss(&all->step_bias, &limit, limit.step_bias, "step_bias", target);
    count_miss(&all->size_effect, &limit, limit.size_effect, "size_law", target);
    count_miss(&all->flux_effect, &limit, limit.flux_effect, "flux", target);
    count_miss(&all->truncation, &limit, limit.truncation, "truncation", target);
    count_miss(&all->logarithms, &limit, (tek_miss){.errors = NAN}, "logarithms", target);
    if (variable == TEK_IN_LAMBDA && target.order > 2) {
        return; /* all its coefficients come from one fit */
    }
    target = tek_fitted_target(extrapolation, target);
    count_chi2(all, &limit, target, "");
    for (int g = 0; variable != TEK_IN_STEPS && g < extrapolation->group_count; g++) {
        if (!limit.curve.points[extrapolation->groups[g].first].left_out) {
            count_group(all, extrapolation, extrapolation->groups[g], target);
        }
    }
    for (target.order = 2;
         extrapolation->series.count > 0 && target.order <= extrapolation->series_order;
         target.order += 2) {
        count_group(all, extrapolation, extrapolation->series, target);
    }
}

static census take_census(const tek_extrapolation *extrapolation)
{
    census all = {.real.fewest_dof = INFINITY};
    for (tek_target target = {0}; tek_next_target(extrapolation, &target);) {
        count_result(&all, extrapolation, target);
        count_result(&all, extrapolation, (tek_target){target.subject, target.order, true});
        if (isnan(target.subject->one_loop[0])) {
            all.unjudged = target.subject;
        }
    }
    return all;
}

double tek_least_healthy_probability(const tek_extrapolation *extrapolation)
{
    const census all = take_census(extrapolation);
    return false_alarm_rate / fmax(all.real.fits + all.imaginary.fits, 1);
}

static void check_chi2(tek_extrapolation_health *health, const tek_extrapolation *extrapolation,
                       const chi2_census *all, const chi2_census *imaginary)
{
    if (all->fits == 0) {
        if (extrapolation->options.variable != TEK_IN_FLUX) {
            tek_add_finding(
                health, "chi2", TEK_NOTE,
                "There are only as many points as parameters, so no chi2 tests the fits.");
        }
    } else if (all->least_probability < extrapolation->least_probability) {
        tek_add_finding(
            health, "chi2", TEK_ALARM,
            "A fit does not describe its points, so its error is too small: %s. Leave out the "
            "points farthest from the limit%s.",
            all->worst_fit,
            extrapolation->options.model == TEK_RUNNING_MODEL ? "" : ", or raise --degree");
    } else if (imaginary->fits > 0 &&
               imaginary->least_probability < extrapolation->least_probability) {
        tek_add_finding(health, "chi2", TEK_ALARM,
                        "The fit of an imaginary part does not describe its points, so its error "
                        "is too small: %s. The real parts pass.%s",
                        imaginary->worst_fit,
                        extrapolation->options.variable == TEK_IN_N
                            ? " Imaginary parts depend on the flux, and vanish in the limit."
                            : "");
    } else if (all->fewest_dof < FEWEST_TELLING_DOF) {
        tek_add_finding(health, "chi2", TEK_NOTE,
                        "Some errors come from only %.0f bins. The fits' errors allow for that, "
                        "but a chi2 then "
                        "shows only a gross misfit. The worst of %d has %s.",
                        all->fewest_dof + 1, all->fits, all->worst_fit);
    } else {
        tek_add_finding(health, "chi2", TEK_HEALTHY,
                        "The fits of the limits describe their points: the worst of %d has %s.",
                        all->fits, all->worst_fit);
    }
}

static tek_group group_of(const tek_extrapolation *extrapolation, int ensemble)
{
    for (int g = 0; g < extrapolation->group_count; g++) {
        if (ensemble < extrapolation->groups[g].first + extrapolation->groups[g].count) {
            return extrapolation->groups[g];
        }
    }
    return extrapolation->series;
}

static void check_step_bias(tek_extrapolation_health *health,
                            const tek_extrapolation *extrapolation, const miss_census *worst)
{
    if (worst->beyond > 0) {
        tek_group group = group_of(extrapolation, worst->miss.ensemble);
        tek_add_finding(
            health, "step_bias", TEK_ALARM,
            "The step size leaves a bias in the marked numbers: about %.1f errors for %s, mostly "
            "from the runs at %s. %s",
            worst->miss.errors, tek_describe_target(worst->target).text,
            tek_describe_theory(tek_group_parameters(extrapolation, group)).text,
            tek_group_has_step_limit(extrapolation, group)
                ? "Replace the coarsest step by a finer one."
                : "Add a second step size there.");
    } else if (worst->judged > 0) {
        tek_add_finding(
            health, "step_bias", TEK_HEALTHY,
            "Judged by the exact bias at one loop and the typical one beyond, the step size leaves "
            "at most %.2f errors.",
            worst->miss.errors);
    }
}

static void check_size_law(tek_extrapolation_health *health, const miss_census *worst)
{
    const char *advice = "Add a larger N, or leave that loop out with --loops.";
    if (worst->beyond > 0 && worst->miss.errors > 1) {
        tek_add_finding(
            health, "size_law", TEK_ALARM,
            "These N are too small for the marked limits. Given the exact one-loop values, the fit "
            "misses their limit by %.2g, which is %.1f errors for %s. %s",
            worst->miss.size, worst->miss.errors, tek_describe_target(worst->target).text, advice);
    } else if (worst->beyond > 0) {
        tek_add_finding(
            health, "size_law", TEK_ALARM,
            "These N are too small for the marked limits: %s reaches round the smallest box. %s",
            worst->target.subject->component->name, advice);
    } else if (worst->judged > 0) {
        tek_add_finding(
            health, "size_law", TEK_HEALTHY,
            "Given the exact one-loop values, this fit finds their limit within %.2f errors.",
            worst->miss.errors);
    }
}

static void check_flux(tek_extrapolation_health *health, const tek_extrapolation *extrapolation,
                       const miss_census *worst)
{
    if (worst->beyond > 0) {
        tek_add_finding(
            health, "flux", TEK_ALARM,
            "The flux changes the term in 1/N^2 from size to size. Judged by the two-loop "
            "plaquette, that moves the marked limits: by %.1f errors for %s, mostly from %s. Leave "
            "those runs out, or add a larger N.",
            worst->miss.errors, tek_describe_target(worst->target).text,
            tek_describe_theory(&extrapolation->ensembles[worst->miss.ensemble]->parameters).text);
    } else if (worst->judged > 0) {
        tek_add_finding(
            health, "flux", TEK_HEALTHY,
            "Judged by the two-loop plaquette, the fluxes move a limit by at most %.2f errors.",
            worst->miss.errors);
    }
}

static void check_logarithms(tek_extrapolation_health *health, const miss_census *worst)
{
    if (worst->beyond > 0) {
        tek_add_finding(
            health, "logarithms", TEK_ALARM,
            "The logarithms of the running coupling, which this fit lacks, may move the marked "
            "limits by more than their errors, first for %s. The systematic error of --model "
            "running covers both fits.",
            tek_describe_target(worst->target).text);
    }
}

static void check_truncation(tek_extrapolation_health *health,
                             const tek_extrapolation *extrapolation, const miss_census *worst)
{
    if (worst->beyond > 0) {
        tek_add_finding(
            health, "truncation", TEK_ALARM,
            "The powers of lambda beyond %d leak into the marked coefficients%s. Judged by the "
            "plaquette's series, that is %.1f errors for %s. Add smaller couplings, and raise "
            "--degree. The remainders do not depend on this fit.",
            extrapolation->options.degree,
            worst->miss.errors > 1 ? "" : ", and no coupling is spare to measure that",
            worst->miss.errors, tek_describe_target(worst->target).text);
    } else if (extrapolation->options.variable == TEK_IN_LAMBDA) {
        tek_add_finding(
            health, "truncation", TEK_NOTE,
            "The powers of lambda beyond %d leak into the fitted coefficients, the highest most of "
            "all. The systematic error shows by how much.",
            extrapolation->options.degree);
    }
}

static void check_flow_slopes(tek_extrapolation_health *health,
                              const tek_extrapolation *extrapolation)
{
    for (tek_flow_comparison row = {0}; tek_next_flow_comparison(extrapolation, &row);) {
        if (tek_alarms_have(&row.slope.alarms, "flow_slope")) {
            tek_add_finding(health, "flow_slope", TEK_ALARM,
                            "The flow at fixed 8t/N is no straight line in ln N: chi2/dof = "
                            "%.1f/%d at 8t/N = %.3g. Use the slope with a term in 1/N.",
                            row.chi2, row.dof, row.share);
            return;
        }
    }
}

static bool has_line(const tek_analysis *ensemble, const tek_health_line *line)
{
    for (int i = 0; i < ensemble->health_count; i++) {
        if (strcmp(ensemble->health[i].text, line->text) == 0) {
            return true;
        }
    }
    return false;
}

/* A line that several ensembles have word for word is given once, with all their files. */
static void repeat_line(tek_extrapolation_health *health, const tek_extrapolation *extrapolation,
                        int first, const tek_health_line *line)
{
    char files[200] = "";
    int unnamed = 0;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const char *path = extrapolation->ensembles[i]->paths[0];
        size_t used = strlen(files);
        if (!has_line(extrapolation->ensembles[i], line)) {
            continue;
        }
        if (i < first) {
            return;
        }
        if (used > 0 && used + strlen(path) > 100) {
            unnamed++;
        } else {
            snprintf(files + used, sizeof files - used, "%s%.160s", used > 0 ? ", " : "", path);
        }
    }
    if (unnamed > 0) {
        snprintf(files + strlen(files), sizeof files - strlen(files), " and %d more", unnamed);
    }
    tek_add_finding(health, "ensembles", line->verdict, "%s: %s", files, line->text);
}

static void repeat_lines(tek_extrapolation_health *health, const tek_extrapolation *extrapolation,
                         tek_verdict verdict)
{
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const tek_analysis *ensemble = extrapolation->ensembles[i];
        for (int line = 0; line < ensemble->health_count; line++) {
            if (ensemble->health[line].verdict == verdict) {
                repeat_line(health, extrapolation, i, &ensemble->health[line]);
            }
        }
    }
}

void tek_check_extrapolation_health(tek_extrapolation_health *health,
                                    const tek_extrapolation *extrapolation)
{
    health->count = 0;
    repeat_lines(health, extrapolation, TEK_ALARM);
    repeat_lines(health, extrapolation, TEK_NOTE);
    if (health->count == 0) {
        tek_add_finding(health, "ensembles", TEK_HEALTHY,
                        "No ensemble has an alarm or a note of its own.");
    }
    census all = take_census(extrapolation);
    check_chi2(health, extrapolation, &all.real, &all.imaginary);
    check_step_bias(health, extrapolation, &all.step_bias);
    check_size_law(health, &all.size_effect);
    check_flux(health, extrapolation, &all.flux_effect);
    check_logarithms(health, &all.logarithms);
    check_truncation(health, extrapolation, &all.truncation);
    check_flow_slopes(health, extrapolation);
    if (all.unjudged) {
        tek_add_finding(
            health, "unjudged", TEK_NOTE,
            "Results without an exact one-loop value, such as %s, are taken to have the "
            "plaquette's relative step-size bias. Only their chi2 shows whether the sizes and "
            "fluxes suit them.",
            all.unjudged->component->name);
    }
    tek_add_extrapolation_notes(health, extrapolation);
}
