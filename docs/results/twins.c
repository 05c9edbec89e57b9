/* Usage: twins settle|steps [key=value ...]
 *
 * Runs two chains with the same noise, so that their difference shows a small effect with hardly
 * any statistical error. Each line that it prints holds the row, the twin (0 is the one studied,
 * 1 its reference), the number of the loop, and that loop's coefficients W_1, W_2, ...
 *
 *   settle  A chain from a cold start beside a settled one, for `trajectories` rows. It then is the
 *           settled one for the next cold start, and so on for `chains` of them.
 *   steps   A chain beside one that integrates from each refresh to the next in two half steps.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "chain/engine.h"
#include "input/resolve.h"
#include "linalg/backend.h"
#include "observables/wilson.h"
#include "run/trial.h"

static tek_error error;

static void require(tek_status status)
{
    if (status != TEK_OK) {
        fprintf(stderr, "twins: %s\n", error.message);
        exit(status);
    }
}

/* Runs row `index`, and prints it as row `label` unless that is negative. */
static void advance(const tek_trial *run, int twin, int64_t index, int64_t label)
{
    const tek_dataset *loops = tek_dataset_of(&run->format, &tek_wilson_loops);
    tek_row row;
    require(tek_chain_advance(run->chain, index, &row, &error));
    for (int loop = 0; label >= 0 && loop < loops->parameters->loop_count; loop++) {
        const tek_component all = tek_component_of(loops, loop * TEK_WILSON_COMPONENTS_PER_LOOP);
        printf("%lld %d %d", (long long)label, twin, loop);
        for (int order = 2; order < loops->orders; order += 2) {
            printf(" %.12e",
                   creal(tek_component_value(loops, &all, row.values + loops->offset, order)));
        }
        printf("\n");
    }
}

static void compare_starts(const tek_parameters *parameters)
{
    tek_trial runs[2];
    int64_t index = 0;
    require(tek_trial_begin(&runs[0], parameters, &error));
    for (; index < parameters->thermalization; index++) {
        advance(&runs[0], 1, index, -1);
    }
    for (int pair = 0; pair < parameters->chains; pair++) {
        tek_trial *settled = &runs[pair % 2], *cold = &runs[1 - pair % 2];
        require(tek_trial_begin(cold, parameters, &error));
        for (int64_t row = 0; row < parameters->trajectories; row++, index++) {
            advance(cold, 0, index, row);
            advance(settled, 1, index, row);
        }
        tek_trial_end(settled);
    }
    tek_trial_end(&runs[parameters->chains % 2]);
}

static tek_scheme in_two_halves(const tek_scheme *scheme)
{
    tek_scheme halves = {.order = scheme->order, .drifts = 2 * scheme->drifts};
    for (int first = 0; first < halves.drifts; first += scheme->drifts) {
        for (int i = 0; i < scheme->drifts; i++) {
            halves.kick[first + i] += scheme->kick[i] / 2;
            halves.drift[first + i] = scheme->drift[i] / 2;
        }
        halves.kick[first + scheme->drifts] = scheme->kick[scheme->drifts] / 2;
    }
    return halves;
}

static void compare_steps(const tek_parameters *parameters)
{
    const tek_scheme halves = in_two_halves(tek_scheme_of(parameters->integrator));
    tek_trial coarse, fine;
    require(tek_trial_begin(&coarse, parameters, &error));
    require(tek_trial_begin(&fine, parameters, &error));
    fine.engine->dynamics.scheme = &halves;
    for (int64_t row = -parameters->thermalization; row < parameters->trajectories; row++) {
        advance(&coarse, 0, row + parameters->thermalization, row);
        advance(&fine, 1, row + parameters->thermalization, row);
    }
    tek_trial_end(&coarse);
    tek_trial_end(&fine);
}

int main(int argc, char **argv)
{
    if (argc < 2 || (strcmp(argv[1], "settle") != 0 && strcmp(argv[1], "steps") != 0)) {
        fprintf(stderr, "Usage: twins settle|steps [key=value ...]\n");
        return TEK_BAD_INPUT;
    }
    tek_parameters parameters;
    tek_input *input = tek_input_create();
    require(tek_input_arguments(input, argc - 2, argv + 2, &error));
    require(tek_input_resolve(input, NULL, 0, &parameters, &error));
    require(tek_backend_start(&error));
    tek_input_destroy(input);
    if (strcmp(argv[1], "settle") == 0) {
        compare_starts(&parameters);
    } else {
        compare_steps(&parameters);
    }
    return TEK_OK;
}
