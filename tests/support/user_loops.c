#include "support/user_loops.h"

#include <stddef.h>

void user_loops(const tek_links *links, tek_complex *values, void *context)
{
    (void)context;
    tek_complex *const *scratch = links->scratch;
    tek_links_multiply(links, scratch[0], links->link[0], links->link[2]);
    tek_links_multiply(links, scratch[1], scratch[0], links->inverse[0]);
    tek_links_multiply(links, scratch[0], scratch[1], links->inverse[2]);
    tek_links_trace(links, &values[USER_PLAQUETTE], scratch[0]);
    values[USER_PLAQUETTE] *= links->twist;
    tek_links_trace(links, &values[USER_LINE], links->link[3]);
    values[USER_ENTRY] = links->link[1][2 + 1 * links->n];
}

void add_user_loops(tek_parameters *parameters)
{
    parameters->user_observables =
        (tek_user_observables){1, .of = {{"loops", USER_LOOPS, .function = user_loops}}};
}
