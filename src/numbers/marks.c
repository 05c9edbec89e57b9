#include "numbers/marks.h"

#include <assert.h>
#include <string.h>

enum { FIRST_ALARM = 4 };

static const char *const checks[] = {
    "size_law", "logarithms", "step_bias",  "chi2",      "odd_orders",      "one_loop",
    "energy",   "spectral",   "acceptance", "boltzmann", "centre_symmetry", "planes",
    "drift",    "chains",     "length",     "bins",      "flow_times",      "flow_box",
    "flux",     "truncation", "flow_slope", "pole",      "no_limit",        "beta_size"};

enum { CHECKS = sizeof checks / sizeof *checks };
static_assert(CHECKS <= 30, "each check needs a bit of tek_marks");

tek_marks tek_alarm_mark(const char *check)
{
    int i = 0;
    while (i < CHECKS && strcmp(checks[i], check) != 0) {
        i++;
    }
    assert(i < CHECKS);
    return (tek_marks)FIRST_ALARM << i;
}

const char *tek_next_alarm(tek_marks *marks)
{
    for (int i = 0; i < CHECKS; i++) {
        if (*marks & (tek_marks)FIRST_ALARM << i) {
            *marks ^= (tek_marks)FIRST_ALARM << i;
            return checks[i];
        }
    }
    return NULL;
}

void tek_say(tek_health *health, const char *check, tek_verdict verdict, const char *format, ...)
{
    tek_health_line *lines =
        tek_arena_grow(health->arena, health->lines, health->count, sizeof *lines);
    if (lines) {
        va_list arguments;
        va_start(arguments, format);
        health->lines = lines;
        lines[health->count++] =
            (tek_health_line){check, verdict, tek_arena_vtext(health->arena, format, arguments)};
        va_end(arguments);
    }
}

const char *tek_alarm_text(const tek_health *health, int index)
{
    for (int i = 0; i < health->count; i++) {
        if (health->lines[i].verdict == TEK_ALARM && index-- == 0) {
            return health->lines[i].text;
        }
    }
    return NULL;
}
