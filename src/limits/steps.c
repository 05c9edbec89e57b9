#include "limits/steps.h"

#include <math.h>

#include "chain/scheme.h"

/* Slopes count as different when their agreement is less likely than this. */
static const double least_agreement = 1e-3;

static bool in_group(const tek_point *point, int group)
{
    return !point->left_out && point->group == group;
}

/* How many different step sizes this point's group and integrator have before it, or -1 if its own
 * is among them or is 0. */
static int step_number(const tek_curve *curve, int place)
{
    const tek_point *point = &curve->points[place];
    int number = 0;
    for (int i = 0; i <= place; i++) {
        const tek_point *other = &curve->points[i];
        bool is_new =
            in_group(other, point->group) && other->family == point->family && other->step > 0;
        for (int j = 0; is_new && j < i; j++) {
            const tek_point *before = &curve->points[j];
            is_new = !in_group(before, point->group) || before->family != point->family ||
                     fabs(before->step - other->step) > 1e-9 * other->step;
        }
        if (i == place && !is_new) {
            return -1;
        }
        number += is_new;
    }
    return number - 1;
}

bool tek_step_limit_exists(const tek_curve *curve, int group, int degree)
{
    for (int i = 0; i < curve->point_count; i++) {
        if (in_group(&curve->points[i], group) &&
            (curve->points[i].step == 0 || step_number(curve, i) >= degree)) {
            return true;
        }
    }
    return false;
}

static tek_curve_term step_term(int family, int group, int number)
{
    return (tek_curve_term){.step_power = tek_scheme_of((tek_integrator)family)->order + 2 * number,
                            .family = family,
                            .group = group};
}

void tek_add_step_terms(tek_curve *curve, int group, int degree)
{
    bool exists = tek_step_limit_exists(curve, group, degree);
    for (int i = 0; exists && i < curve->point_count; i++) {
        int number = in_group(&curve->points[i], group) ? step_number(curve, i) : -1;
        if (number >= 0 && number < degree) {
            tek_curve_add_term(curve, step_term(curve->points[i].family, group, number));
        }
    }
}

/* Whether this is the first point of an integrator in a group that measures its slope. */
static bool measures_slope(const tek_curve *curve, int place)
{
    return step_number(curve, place) == 0 &&
           tek_step_limit_exists(curve, curve->points[place].group, 1);
}

bool tek_group_measures_slope(const tek_curve *curve, int group)
{
    bool measures = false;
    for (int i = 0; i < curve->point_count; i++) {
        measures |= in_group(&curve->points[i], group) && measures_slope(curve, i);
    }
    return measures;
}

bool tek_point_is_corrected(const tek_curve *curve, int place)
{
    bool corrected = false;
    for (int a = 0; a < curve->term_count; a++) {
        const tek_curve_term *term = &curve->terms[a];
        corrected |= term->step_power > 0 && tek_curve_term_at(term, &curve->points[place]) != 0;
    }
    return corrected;
}

/* Adds the term x^power dt^p of each integrator whose slope is measured at `sizes` sizes. */
static void add_shared_terms(tek_curve *curve, int power, int sizes)
{
    for (int i = 0; i < curve->point_count; i++) {
        const tek_point *point = &curve->points[i];
        if (!measures_slope(curve, i)) {
            continue;
        }
        int earlier_sizes = 0;
        double last_x = NAN;
        for (int j = 0; j < i; j++) {
            const tek_point *other = &curve->points[j];
            if (other->family == point->family && other->x != last_x && measures_slope(curve, j)) {
                earlier_sizes++;
                last_x = other->x;
            }
        }
        if (earlier_sizes == sizes - 1 && point->x != last_x) {
            tek_curve_term term = step_term(point->family, TEK_EVERY, 0);
            term.power = power;
            tek_curve_add_term(curve, term);
        }
    }
}

/* With a free limit for each group, only the slopes are tested. */
static bool slopes_disagree(const tek_curve *curve)
{
    tek_curve test = *curve;
    test.term_count = 0;
    for (int i = 0, last = TEK_EVERY; i < test.point_count; i++) {
        if (!test.points[i].left_out && test.points[i].group != last) {
            last = test.points[i].group;
            tek_curve_add_term(&test, (tek_curve_term){.family = TEK_EVERY, .group = last});
        }
    }
    add_shared_terms(&test, 0, 1);
    tek_curve_fit(&test);
    return test.probability < least_agreement;
}

void tek_share_step_terms(tek_curve *curve)
{
    add_shared_terms(curve, 0, 1);
    int constant_slopes = curve->term_count;
    add_shared_terms(curve, 2, 2);
    if (curve->term_count > constant_slopes && !slopes_disagree(curve)) {
        curve->term_count = constant_slopes;
    }
}
