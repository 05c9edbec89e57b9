#include "format/amount.h"

#include <stdio.h>

typedef struct {
    double size;
    const char *name;
} unit;

/* To about three digits, in the largest unit that leaves at least 1. A NULL name ends them. */
static tek_amount amount_in(const unit *units, double value)
{
    while (units[1].name && value >= units[1].size) {
        units++;
    }
    tek_amount result;
    value /= units->size;
    snprintf(result.text, sizeof result.text, value < 100 || value >= 1e6 ? "%.3g %s" : "%.0f %s",
             value, units->name);
    return result;
}

tek_amount tek_in_bytes(double value)
{
    return amount_in((unit[]){{1e3, "kB"}, {1e6, "MB"}, {1e9, "GB"}, {1e12, "TB"}, {0, NULL}},
                     value);
}

tek_amount tek_in_time(double value)
{
    return amount_in(
        (unit[]){{1e-3, "ms"}, {1, "s"}, {60, "min"}, {3600, "h"}, {86400, "days"}, {0, NULL}},
        value);
}

tek_amount tek_in_core_hours(double value)
{
    return amount_in((unit[]){{1, "core-hours"}, {1e6, "million core-hours"}, {0, NULL}}, value);
}
