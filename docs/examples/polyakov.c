/* An observable of one's own: the Polyakov loops Tr U_mu / N, and the mean of their squared moduli.
 * The program takes the arguments of `teknspt run`, or the word measure and then those of
 * `teknspt measure`, with or without mpirun. */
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

/* The library prints nothing by itself. It calls these on the first rank. */
static void show_key(const char *name, const char *value, void *context)
{
    (void)context;
    fprintf(stderr, "  %-14s = %s\n", name, value);
}

static void show_warning(const char *message, void *context)
{
    (void)context;
    fprintf(stderr, "warning: %s\n", message);
}

/* A line for each tenth of the rows. */
static void show_progress(const tek_progress *progress, void *context)
{
    int *tenths_shown = context;
    const int tenths = (int)(10 * progress->rows_done / progress->rows_wanted);
    if (tenths > *tenths_shown) {
        *tenths_shown = tenths;
        fprintf(stderr, "%.0f of %.0f rows\n", progress->rows_done, progress->rows_wanted);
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
        int tenths_shown = 0;
        const tek_run_options options = {.header = show_key,
                                         .progress = show_progress,
                                         .warning = show_warning,
                                         .context = &tenths_shown};
        status = tek_launch(input, &options, NULL, &error);
    }
    if (status != TEK_OK && tek_is_first_rank()) {
        fprintf(stderr, "%s\n", error.message);
    }
    tek_input_destroy(input);
    return (int)status;
}
