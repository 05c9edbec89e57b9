/* The lines that say whether to trust a result, and the marks that alarms leave on its numbers. */
#ifndef TEK_ANALYSIS_VERDICT_H
#define TEK_ANALYSIS_VERDICT_H

#include <stdbool.h>

enum { TEK_MAX_HEALTH_LINES = 24, TEK_MAX_ALARMS = 15 };

typedef enum { TEK_HEALTHY, TEK_NOTE, TEK_ALARM } tek_verdict;

typedef struct {
    const char *check; /* a fixed name for scripts, such as "odd_orders" */
    tek_verdict verdict;
    char text[512]; /* one plain line that stands alone */
} tek_health_line;

/* The checks whose alarms concern one number, each named once. Starts as {0}. Every output must
 * mark a number that has any. */
typedef struct {
    int count;
    const char *checks[TEK_MAX_ALARMS];
} tek_alarms;

bool tek_alarms_have(const tek_alarms *alarms, const char *check);

/* The name is kept, not copied. */
void tek_alarms_add(tek_alarms *alarms, const char *check);

/* For a number that is computed from another. */
void tek_alarms_inherit(tek_alarms *alarms, const tek_alarms *source);

#endif
