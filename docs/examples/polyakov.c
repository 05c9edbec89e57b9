/* An observable of one's own: the Polyakov loops Tr U_mu / N, and the mean of their squared moduli.
 * The program takes the arguments of `teknspt run`, with or without mpirun. */
#include <stdio.h>
#include <teknspt/teknspt.h>

/* The modulus is not analytic, so |Tr U|^2 is written as Tr U times Tr U^-1. */
static void polyakov(const tek_links *links, tek_complex *values, void *context)
{
    (void)context;
    for (int mu = 0; mu < 4; mu++) {
        tek_complex back;
        tek_links_trace(links, &values[mu], links->link[mu]);
        tek_links_trace(links, &back, links->inverse[mu]);
        values[4] += values[mu] * back / 4;
    }
}

int main(int argc, char **argv)
{
    tek_error error = {"out of memory"};
    tek_input *input = tek_input_create();
    tek_status status =
        input ? tek_input_arguments(input, argc - 1, argv + 1, &error) : TEK_FAILURE;
    if (status == TEK_OK) {
        status = tek_input_observe(input, "polyakov", 5, polyakov, NULL, &error);
    }
    if (status == TEK_OK) {
        status = tek_launch(input, NULL, NULL, &error);
    }
    if (status != TEK_OK && tek_is_first_rank()) {
        fprintf(stderr, "%s\n", error.message);
    }
    tek_input_destroy(input);
    return (int)status;
}
