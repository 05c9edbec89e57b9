/* Takes the Creutz ratio of the 2x2 loop to infinite N, in the boosted coupling. The arguments are
 * results files of NSPT with two or more values of N. */
#include <math.h>
#include <stdio.h>
#include <teknspt/numbers.h>

int main(int argc, char **argv)
{
    const char *options[] = {"--in=N", "--derive=chi = creutz(2x2)", "--coupling=boosted", NULL};
    tek_numbers *limits = NULL;
    tek_error error;
    const tek_status status =
        tek_numbers_extrapolate(&limits, (const char *const *)argv + 1, argc - 1, options, &error);
    if (status != TEK_OK) {
        fprintf(stderr, "%s\n", error.message);
        return (int)status;
    }
    tek_numbers_entry chi, before = {0};
    for (int order = 2; tek_numbers_get(limits, "chi", order, &chi, &error) == TEK_OK; order += 2) {
        printf("chi_%d = %.8f +- %.8f%s", order / 2, chi.value, chi.error, chi.alarms ? " !" : "");
        double covariance = NAN;
        if (before.error > 0) {
            tek_numbers_covariance(limits, "chi", order, "chi", order - 2, &covariance, &error);
            printf(", correlated with chi_%d by %.2f", order / 2 - 1,
                   covariance / (chi.error * before.error));
        }
        printf("\n");
        before = chi;
    }
    for (int i = 0; tek_numbers_alarm(limits, i); i++) {
        fprintf(stderr, "alarm: %s\n", tek_numbers_alarm(limits, i));
    }
    tek_numbers_destroy(limits);
    return 0;
}
