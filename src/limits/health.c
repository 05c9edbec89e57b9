#include "limits/health.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "limits/limit.h"
#include "limits/notes.h"
#include "limits/points.h"

static const double false_alarm_rate = 1e-4;

/* With fewer degrees of freedom in its errors, a chi2 sees only a gross misfit. */
enum { FEWEST_TELLING_DOF = 8 };

/* The worst of the one-loop misses. */
typedef struct {
    int judged, beyond; /* numbers that could be judged, and those that are marked */
    tek_miss miss;
    tek_target target;
} miss_census;

typedef struct {
    int fits; /* that have a chi2 */
    double least_probability, fewest_dof;
    char worst_fit[640];
    miss_census step_bias, size_effect;
    const tek_subject *unjudged; /* one whose one-loop value is not known */
} census;

static void count_chi2(census *all, const tek_limit *limit, tek_target target, const char *where)
{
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
static void count_miss(miss_census *worst, tek_miss miss, bool marked, tek_target target)
{
    if (isnan(miss.errors) && !marked) {
        return;
    }
    bool worse = worst->judged == 0 || miss.errors > worst->miss.errors;
    if (marked ? worst->beyond == 0 || (target.order <= worst->target.order && worse)
               : worst->beyond == 0 && worse) {
        worst->miss = miss;
        worst->target = target;
    }
    worst->judged++;
    worst->beyond += marked;
}

static void count_step_bias(census *all, const tek_limit *limit, tek_target target)
{
    count_miss(&all->step_bias, limit->step_bias, tek_alarms_have(&limit->alarms, "step_bias"),
               target);
}

/* A fit in N corrects the groups that have a single step size, so their own bias does not count. */
static void count_group(census *all, const tek_extrapolation *extrapolation, tek_group group,
                        tek_target target)
{
    tek_limit limit = tek_group_limit(extrapolation, group, target);
    count_chi2(all, &limit, target,
               tek_describe_theory(tek_group_parameters(extrapolation, group)).text);
    if (extrapolation->options.variable != TEK_IN_N) {
        count_step_bias(all, &limit, target);
    }
}

static void count_result(census *all, const tek_extrapolation *extrapolation, tek_target target)
{
    tek_variable variable = extrapolation->options.variable;
    tek_limit limit = tek_extrapolation_limit(extrapolation, target);
    count_step_bias(all, &limit, target);
    if (variable == TEK_IN_N && !tek_limit_runs(extrapolation, target)) {
        count_miss(&all->size_effect, limit.size_effect, tek_alarms_have(&limit.alarms, "size_law"),
                   target);
    }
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
    census all = {.fewest_dof = INFINITY};
    for (tek_target target = {0}; tek_next_target(extrapolation, &target);) {
        count_result(&all, extrapolation, target);
        if (isnan(target.subject->one_loop[0])) {
            all.unjudged = target.subject;
        }
    }
    return all;
}

double tek_least_healthy_probability(const tek_extrapolation *extrapolation)
{
    return false_alarm_rate / fmax(take_census(extrapolation).fits, 1);
}

static void check_chi2(tek_extrapolation_health *health, const tek_extrapolation *extrapolation,
                       const census *all)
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
    } else if (all->fewest_dof < FEWEST_TELLING_DOF) {
        tek_add_finding(health, "chi2", TEK_NOTE,
                        "Some errors come from only %.0f bins. The fits' errors allow for that, "
                        "but a chi2 then "
                        "shows only a gross misfit. The worst of %d has %s.",
                        all->fewest_dof + 1, all->fits, all->worst_fit);
    } else {
        tek_add_finding(health, "chi2", TEK_HEALTHY,
                        "The fits describe their points: the worst of %d has %s.", all->fits,
                        all->worst_fit);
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
            "The step size leaves a bias of %.2g at one loop, where it is known exactly. That is "
            "%.1f errors for %s, and comes mostly from the runs at %s. %s",
            worst->miss.size, worst->miss.errors, tek_describe_target(worst->target).text,
            tek_describe_theory(tek_group_parameters(extrapolation, group)).text,
            tek_group_has_step_limit(extrapolation, group)
                ? "Replace the coarsest step by a finer one."
                : "Add a second step size there.");
    } else if (worst->judged > 0) {
        tek_add_finding(
            health, "step_bias", TEK_HEALTHY,
            "Judged by one loop, which is known exactly, the step size leaves a bias of at most "
            "%.2f errors.",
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
    check_chi2(health, extrapolation, &all);
    check_step_bias(health, extrapolation, &all.step_bias);
    check_size_law(health, &all.size_effect);
    if (all.unjudged) {
        tek_add_finding(
            health, "unjudged", TEK_NOTE,
            "Results without an exact one-loop value, such as %s, have only their chi2 to show "
            "whether the steps are fine enough and the sizes large enough.",
            all.unjudged->component->name);
    }
    tek_add_extrapolation_notes(health, extrapolation);
}
