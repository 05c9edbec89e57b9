#include "analysis/verdict.h"

#include <string.h>

bool tek_alarms_have(const tek_alarms *alarms, const char *check)
{
    for (int i = 0; i < alarms->count; i++) {
        if (strcmp(alarms->checks[i], check) == 0) {
            return true;
        }
    }
    return false;
}

void tek_alarms_add(tek_alarms *alarms, const char *check)
{
    if (alarms->count < TEK_MAX_ALARMS && !tek_alarms_have(alarms, check)) {
        alarms->checks[alarms->count++] = check;
    }
}

void tek_alarms_inherit(tek_alarms *alarms, const tek_alarms *source)
{
    for (int i = 0; i < source->count; i++) {
        tek_alarms_add(alarms, source->checks[i]);
    }
}
