#include "store/plausible.h"

#include <math.h>
#include <string.h>

/* Round-off can make one fluctuating number exactly zero, but not this many in a row. */
enum { MOST_ZEROS = 16 };

/* A series of loops starts with 1. At finite coupling a loop is at most 1, and not exactly 0. */
static bool loops_are_possible(const tek_dataset *dataset, const double *values)
{
    bool all_vanish = true;
    for (int entry = 0; entry < dataset->entries; entry++) {
        tek_complex w = tek_dataset_number(dataset, values, entry, 0);
        if (dataset->orders > 1 ? fabs(creal(w) - 1) > 1e-6 : fabs(creal(w)) > 10) {
            return false;
        }
        all_vanish = all_vanish && w == 0;
    }
    return !all_vanish;
}

static bool acceptance_is_possible(const tek_dataset *dataset, const double *values)
{
    (void)dataset;
    return values[0] == 0 || values[0] == 1;
}

static bool polyakov_loops_are_possible(const tek_dataset *dataset, const double *values)
{
    for (int entry = 0; entry < dataset->entries; entry++) {
        if (fabs(values[entry]) > 10) {
            return false;
        }
    }
    return true;
}

/* The datasets of format 1. Those that came later always have checksums. */
static const struct {
    const char *name;
    bool (*is_possible)(const tek_dataset *dataset, const double *values);
    bool may_stay_zero;
} rules[] = {{"wilson", loops_are_possible, false},
             {"energy_violation", NULL, false},
             {"accepted", acceptance_is_possible, true},
             {"polyakov", polyakov_loops_are_possible, false}};

static void find_zeros(size_t width, const double *ends, const double *values, int64_t count,
                       bool *damaged)
{
    int64_t zeros = 0;
    int64_t unmarked = 0; /* the first measurement of the run of zeros that is not yet marked */
    for (int64_t index = 0; index < count; index++, values += width) {
        /* A run that is too long covers one of every MOST_ZEROS numbers. */
        bool is_suspect = zeros > 0 || width < 2 * MOST_ZEROS || values[width - 1] == 0;
        for (size_t i = 0; !is_suspect && i < width; i += MOST_ZEROS) {
            is_suspect = values[i] == 0 && (ends[i] != 0 || ends[width + i] != 0);
        }
        for (size_t i = 0; is_suspect && i < width; i++) {
            if (values[i] != 0) {
                zeros = 0;
            } else if (ends[i] != 0 || ends[width + i] != 0) {
                unmarked = zeros++ == 0 ? index : unmarked;
            }
            for (; zeros > MOST_ZEROS && unmarked <= index; unmarked++) {
                damaged[unmarked] = true;
            }
        }
    }
}

void tek_find_implausible(const tek_dataset *dataset, const double *ends, const double *values,
                          int64_t count, bool *damaged)
{
    for (size_t rule = 0; rule < sizeof rules / sizeof *rules; rule++) {
        if (strcmp(rules[rule].name, dataset->name) != 0) {
            continue;
        }
        for (int64_t index = 0; rules[rule].is_possible && index < count; index++) {
            damaged[index] =
                !rules[rule].is_possible(dataset, values + (size_t)index * dataset->width);
        }
        if (!rules[rule].may_stay_zero) {
            find_zeros(dataset->width, ends, values, count, damaged);
        }
    }
}
