#include "limits/running_fits.h"

#include <stdlib.h>
#include <string.h>

tek_running_fit *tek_fit_all_orders(tek_extrapolation *extrapolation, const tek_result *result,
                                    const tek_fit *posed_by, int variation,
                                    const tek_running_model *model)
{
    const int loops = model->rate.loops;
    const tek_number *series[TEK_MAX_ENSEMBLES];
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        series[i] = result->fits->in[i]->at;
    }
    tek_curve *curves = calloc((size_t)loops + 1, sizeof *curves);
    bool is_posed = curves && model->shapes;
    for (int ell = model->lowest; is_posed && ell <= loops; ell++) {
        const tek_target target = {result, 2 * ell, false};
        tek_gather_points(&curves[ell], extrapolation, target);
        is_posed = posed_by->pose(&curves[ell], extrapolation, target, variation) == 0;
    }
    tek_running_fit *fit =
        is_posed ? tek_running_fit_create(&extrapolation->table.sampling, model, curves, series)
                 : NULL;
    free(curves);
    return fit;
}

bool tek_take_running_order(tek_fitting *fitting, int first, int count)
{
    const tek_target target = fitting->target;
    const tek_sampling *sampling = &fitting->extrapolation->table.sampling;
    double *changes = tek_new_changes(sampling, 1);
    if (!changes) {
        return false;
    }
    const tek_running_fit *fit = target.result->fits->running;
    const tek_running_order order = tek_running_fit_order(fit, target.order / 2, changes);
    tek_limit *limit = fitting->limit;
    *limit->number = order.limit;
    limit->slope = order.slope;
    fitting->curve.chi2 = order.chi2;
    fitting->curve.dof = order.dof;
    fitting->curve.probability = order.probability;
    memcpy(fitting->weights, order.weights, sizeof fitting->weights);
    for (int a = 2; a < fitting->curve.term_count; a++) {
        fitting->curve.terms[a].coefficient = tek_running_fit_term(fit, target.order / 2, a);
    }
    for (int v = 0; v < count; v++) {
        const double shift = target.result->fields[v].at[target.order].value;
        changes[sampling->samples + first + v] = isnan(shift) ? 0 : shift;
    }
    limit->systematic = tek_systematic(sampling, limit->number);
    return true;
}
