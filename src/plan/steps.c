#include "plan/steps.h"

#include <math.h>
#include <stddef.h>

#include "chain/bias.h"
#include "observables/wilson.h"

double tek_plaquette_bias(const tek_parameters *parameters, int order)
{
    tek_parameters plaquette = *parameters;
    plaquette.loop_count = 1;
    plaquette.loops[0] = (tek_loop){1, 1};
    tek_row_format format;
    tek_row_format_of(&format, &plaquette);
    double bias[TEK_MAX_ORDER + 1];
    tek_likely_step_bias(tek_dataset_of(&format, &tek_wilson_loops), 0, NULL, bias);
    return bias[order];
}

/* By bisection, since the bias falls as the steps grow. */
int tek_steps_for_error(const tek_parameters *parameters, int order, double error)
{
    tek_parameters finer = *parameters;
    int too_few = parameters->steps - 1;
    int enough = TEK_MAX_STEPS + 1;
    while (enough - too_few > 1) {
        const int middle = (too_few + enough) / 2;
        finer.steps = middle < 2 * too_few + 1 ? middle : 2 * too_few + 1;
        if (tek_plaquette_bias(&finer, order) > TEK_TOLERATED_BIAS * error) {
            too_few = finer.steps;
        } else {
            enough = finer.steps;
        }
    }
    return enough;
}
