/* A user's program whose observable is not analytic, names its values, and skips rows. */
#include <complex.h>
#include <stdio.h>
#include <teknspt/teknspt.h>

static void moduli(const tek_links *links, tek_complex *values, void *context)
{
    (void)context;
    for (int mu = 0; mu < 2; mu++) {
        tek_links_trace(links, &values[mu], links->link[mu]);
        values[mu] = cabs(values[mu]);
    }
}

/* Usage: named_values LINKS|none [key=value ...] */
int main(int argc, char **argv)
{
    tek_error error;
    tek_input *input = tek_input_create();
    const bool has_links = argv[1][0] != 'n';
    const bool failed = tek_input_arguments(input, argc - 2, argv + 2, &error) ||
                        (has_links && tek_input_links(input, argv[1], &error)) ||
                        tek_input_observe(input, "P", 2, moduli, NULL, &error) ||
                        tek_input_name_values(input, "P", (const char *[]){"x", "y"}, &error) ||
                        (!has_links && tek_input_observe_every(input, "P", 3, &error)) ||
                        tek_launch(input, NULL, NULL, &error);
    if (failed) {
        fprintf(stderr, "%s\n", error.message);
    }
    tek_input_destroy(input);
    return failed;
}
