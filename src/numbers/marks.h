/* The lines that say whether to trust a result, and the marks that they leave on its numbers. */
#ifndef TEK_NUMBERS_MARKS_H
#define TEK_NUMBERS_MARKS_H

#include <stdint.h>

#include "base/arena.h"

/* A set of bits: these two, and one for each check that can raise an alarm. A number passes its
 * marks on to all that is computed from it, and every output must show them. */
typedef uint32_t tek_marks;
enum {
    TEK_MARK_INEXACT = 1, /* the spectral ring's leak or round-off is not negligible */
    TEK_MARK_UNRESOLVED =
        2, /* a ratio's denominator or a logarithm's argument is within three errors of zero */
};

/* The bit of a check that is listed in marks.c. */
tek_marks tek_alarm_mark(const char *check);

static inline bool tek_has_alarm(tek_marks marks, const char *check)
{
    return marks & tek_alarm_mark(check);
}

/* Takes one alarm out of *marks and returns the name of its check, or NULL if none is left. */
const char *tek_next_alarm(tek_marks *marks);

typedef enum { TEK_HEALTHY, TEK_NOTE, TEK_ALARM } tek_verdict;

typedef struct {
    const char *check; /* a fixed name for scripts, such as "odd_orders" */
    tek_verdict verdict;
    const char *text; /* one plain line that stands alone */
} tek_health_line;

typedef struct {
    tek_arena *arena;
    int count;
    tek_health_line *lines;
} tek_health;

void tek_say(tek_health *health, const char *check, tek_verdict verdict, const char *format, ...)
    TEK_FORMATTED(4);

/* The text of alarm number `index`, from 0, or NULL past the last. */
const char *tek_alarm_text(const tek_health *health, int index);

#endif
