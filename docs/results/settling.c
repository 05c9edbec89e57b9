/* Usage: settling [key=value ...]
 *
 * Runs a chain from a cold start beside a settled one with the same noise, for `trajectories` rows.
 * It then is the settled one for the next cold start, and so on for `chains` of them. Each line
 * that it prints holds the row, the chain (0 is the cold one), the number of the loop, and that
 * loop's coefficients W_1, W_2, ... */
#include <stdio.h>
#include <stdlib.h>

#include "input/resolve.h"
#include "linalg/backend.h"
#include "observables/wilson.h"
#include "run/trial.h"

static tek_error error;

static void require(tek_status status)
{
    if (status != TEK_OK) {
        fprintf(stderr, "settling: %s\n", error.message);
        exit(status);
    }
}

/* Runs row `index`, and prints it as row `label` unless that is negative. */
static void advance(const tek_trial *run, int chain, int64_t index, int64_t label)
{
    const tek_dataset *loops = tek_dataset_of(&run->format, &tek_wilson_loops);
    tek_row row;
    require(tek_chain_advance(run->chain, index, &row, &error));
    for (int loop = 0; label >= 0 && loop < loops->parameters->loop_count; loop++) {
        const tek_component all = tek_component_of(loops, loop * TEK_WILSON_COMPONENTS_PER_LOOP);
        printf("%lld %d %d", (long long)label, chain, loop);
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

int main(int argc, char **argv)
{
    tek_parameters parameters;
    tek_input *input = tek_input_create();
    require(tek_input_arguments(input, argc - 1, argv + 1, &error));
    require(tek_input_resolve(input, NULL, 0, &parameters, &error));
    require(tek_backend_start(&error));
    tek_input_destroy(input);
    compare_starts(&parameters);
    return TEK_OK;
}
