#include "observables/flow_times.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/own_keys.h"
#include "base/values.h"
#include "model/flow.h"
#include "model/flow_exact.h"

enum { LATEST_TIME = 1000, NUMBER_SIZE = 32 };

/* Takes the time that *text begins with, and moves on to the next. Returns what is wrong, or NULL.
 */
static const char *read_time(const char **text, double *time)
{
    char item[64];
    const size_t length = strcspn(*text, " ");
    snprintf(item, sizeof item, "%.*s", (int)length, *text);
    *text += length + strspn(*text + length, " ");
    const char *fault = length < sizeof item ? tek_parse_number(item, time) : "too many digits";
    if (fault) {
        return fault;
    }
    *time += 0.0; /* turns -0 into 0 */
    return *time < 0                   ? "it is negative, and the flow runs only forwards"
           : *time > LATEST_TIME       ? "it is past the limit of 1000"
           : *time > 0 && *time < 1e-6 ? "it must be 0 or at least 1e-6"
                                       : NULL;
}

static tek_status parse(const tek_key_row *row, const char *text, tek_parameters *parameters,
                        tek_error *cause)
{
    (void)row;
    char list[TEK_MAX_FLOW_TIMES * NUMBER_SIZE] = "";
    double times[TEK_MAX_FLOW_TIMES + 1];
    for (int count = 0; *text && (count > 0 || strcasecmp(text, "none") != 0); count++) {
        const char *typed = text;
        const char *fault = read_time(&text, &times[count]);
        for (int i = 0; !fault && i < count; i++) {
            fault = times[i] == times[count] ? "it is listed twice" : NULL;
        }
        if (fault || count == TEK_MAX_FLOW_TIMES) {
            const int length = (int)strcspn(typed, " ");
            return tek_fail(cause, TEK_BAD_INPUT, "the flow time %.*s: %s",
                            length < 60 ? length : 60, typed,
                            fault ? fault : "a run takes at most 128 flow times");
        }
        char *end = list + strlen(list);
        if (count > 0) {
            *end++ = ' ';
        }
        tek_format_number(end, NUMBER_SIZE - 1, times[count]);
    }
    return tek_set_own_key(parameters, "flow", list, cause);
}

const tek_syntax tek_flow_syntax = {.parse = parse, .is_list = true};

bool tek_has_flow(const tek_parameters *parameters)
{
    return *tek_own_key(parameters, "flow") != '\0';
}

int tek_flow_times(const tek_parameters *parameters, double times[TEK_MAX_FLOW_TIMES])
{
    int count = 0;
    for (const char *text = tek_own_key(parameters, "flow"); *text; count++) {
        read_time(&text, &times[count]);
    }
    return count;
}

int tek_next_flow_time(const double *times, int count, double now)
{
    int next = -1;
    for (int i = 0; i < count; i++) {
        next = times[i] > now && (next < 0 || times[i] < times[next]) ? i : next;
    }
    return next;
}

double tek_last_flow_time(const tek_parameters *parameters)
{
    double times[TEK_MAX_FLOW_TIMES];
    double last = 0;
    for (int i = tek_flow_times(parameters, times) - 1; i >= 0; i--) {
        last = fmax(last, times[i]);
    }
    return last;
}

int tek_steps_of_flow(const tek_parameters *parameters)
{
    double times[TEK_MAX_FLOW_TIMES];
    const int count = tek_flow_times(parameters, times);
    int steps = 0;
    double now = 0;
    for (int next = 0; (next = tek_next_flow_time(times, count, now)) >= 0; now = times[next]) {
        steps += tek_flow_steps(now, times[next], parameters->flow_step);
    }
    return steps;
}

tek_status tek_check_flow_step(const tek_parameters *parameters, tek_error *cause)
{
    if (parameters->flow_step > TEK_LARGEST_FLOW_STEP) {
        return tek_fail(cause, TEK_BAD_INPUT,
                        "the flow's integrator is unstable for steps above %g; lower it, or leave "
                        "it out",
                        TEK_LARGEST_FLOW_STEP);
    }
    return TEK_OK;
}

static double eighth_power_of_q(double omega_squared, const void *context)
{
    (void)context;
    return pow(omega_squared / 2, 4);
}

/* A step dt misses a free mode's decay by (dt qhat^2)^4 / 24, and E by twice that. The free theory
 * is held to a fifth of the promised error, which leaves the rest for the higher orders. */
double tek_default_flow_step(const tek_parameters *parameters)
{
    enum { SLICES = 100 };
    double times[TEK_MAX_FLOW_TIMES];
    double step = 0.1;
    for (int i = tek_flow_times(parameters, times) - 1; i >= 0; i--) {
        double cubes = 0;
        for (int slice = 0; slice < SLICES; slice++) {
            cubes += pow(tek_flow_step_share(times[i] * (slice + 0.5) / SLICES), 3) / SLICES;
        }
        const double error_per_cube =
            times[i] * cubes / 12 *
            tek_flow_one_loop(parameters->n, times[i], TEK_BY_PLAQUETTE, eighth_power_of_q, NULL) /
            tek_flow_one_loop(parameters->n, times[i], TEK_BY_PLAQUETTE, NULL, NULL);
        step = error_per_cube > 0 ? fmin(step, cbrt(2e-5 / error_per_cube)) : step;
    }
    return fmax(1, floor(step * 1000 + 1e-6)) / 1000;
}
