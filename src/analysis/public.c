/* The part of the analysis that include/teknspt/analysis.h offers. */
#include <gsl/gsl_errno.h>
#include <string.h>

#include "analysis/analysis.h"
#include "base/error.h"
#include "linalg/backend.h"
#include "observables/user.h"

tek_status tek_analyze(tek_analysis **analysis, const char *const *paths, int path_count,
                       int64_t bin, int64_t skip, tek_error *error)
{
    tek_analysis_options options = {.bin = bin, .skip = skip};
    *analysis = NULL;
    if (tek_backend_reserve(error) != TEK_OK) {
        return TEK_FAILURE;
    }
    /* GSL's own handler aborts, even at an underflow. */
    gsl_error_handler_t *callers = gsl_set_error_handler_off();
    const tek_status status = tek_analysis_create(analysis, paths, path_count, &options, error);
    gsl_set_error_handler(callers);
    return status;
}

int64_t tek_analysis_rows(const tek_analysis *analysis)
{
    return analysis->rows;
}

static tek_status get(const tek_component_estimate *estimate, int order, tek_quantity quantity,
                      double *result, tek_error *error)
{
    const int lowest = estimate->component.lowest_order,
              highest = estimate->parent->dataset->orders - 1;
    if (order < lowest || order > highest) {
        return tek_fail(error, TEK_BAD_INPUT, "order %d is not among the measured %d to %d", order,
                        lowest, highest);
    }
    const tek_coefficient *c = &estimate->coefficients[order];
    const double quantities[] = {
        [TEK_VALUE] = c->real.value,
        [TEK_VALUE_ERROR] = c->real.error,
        [TEK_IMAG] = c->imag.value,
        [TEK_IMAG_ERROR] = c->imag.error,
        [TEK_GAMMA_ERROR] = c->gamma_error,
        [TEK_TAU_INT] = c->tau_int.value,
        [TEK_VARIANCE] = c->cumulants[1].value,
        [TEK_INEXACT] = (c->best->marks & TEK_MARK_INEXACT) != 0,
        [TEK_CONTROLLED] = tek_reported_best(c).value,
        [TEK_CONTROLLED_ERROR] = tek_reported_best(c).error,
        [TEK_ALARMS] = __builtin_popcount(c->best->marks & ~(tek_marks)TEK_MARK_INEXACT),
    };
    if ((size_t)quantity >= sizeof quantities / sizeof *quantities) {
        return tek_fail(error, TEK_BAD_INPUT, "there is no such quantity");
    }
    *result = quantities[quantity];
    return TEK_OK;
}

tek_status tek_analysis_get(const tek_analysis *analysis, int r, int t, tek_plane_set planes,
                            int order, tek_quantity quantity, double *result, tek_error *error)
{
    const int loop = tek_find_loop(analysis, (tek_loop){r, t});
    if (loop < 0) {
        return tek_fail(error, TEK_BAD_INPUT, "the loop %dx%d was not measured", r, t);
    }
    if ((unsigned)planes > TEK_S2) {
        return tek_fail(error, TEK_BAD_INPUT, "there is no such set of planes");
    }
    return get(tek_loop_at(analysis, loop, planes), order, quantity, result, error);
}

tek_status tek_analysis_get_named(const tek_analysis *analysis, const char *name, int order,
                                  tek_quantity quantity, double *result, tek_error *error)
{
    for (int d = 0; name && d < analysis->dataset_count; d++) {
        for (const tek_result *found = analysis->datasets[d].list->first; found;
             found = found->next) {
            if (strcmp(found->component->name, name) == 0 ||
                (found->dataset->observable == &tek_user_observable &&
                 strcmp(tek_user_name_by_index(found->component).name, name) == 0)) {
                return get(found->rows, order, quantity, result, error);
            }
        }
    }
    return tek_fail(error, TEK_BAD_INPUT, "nothing named \"%s\" was measured in all the files",
                    name ? name : "");
}

const char *tek_analysis_alarm(const tek_analysis *analysis, int index)
{
    return tek_alarm_text(&analysis->table.health, index);
}
