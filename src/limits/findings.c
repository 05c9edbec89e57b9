#include "limits/findings.h"

#include <stdarg.h>
#include <stdio.h>

void tek_add_finding(tek_extrapolation_health *health, const char *check, tek_verdict verdict,
                     const char *format, ...)
{
    tek_health_line *line = &health->lines[health->count++];
    *line = (tek_health_line){.check = check, .verdict = verdict};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line->text, sizeof line->text, format, arguments);
    va_end(arguments);
}

tek_phrase tek_describe_theory(const tek_parameters *parameters)
{
    tek_phrase phrase;
    int length = snprintf(phrase.text, sizeof phrase.text, "N = %d, k = %d", parameters->n,
                          parameters->flux);
    if (!tek_is_perturbative(parameters)) {
        snprintf(phrase.text + length, sizeof phrase.text - (size_t)length, ", lambda = %g",
                 parameters->lambda);
    }
    return phrase;
}

tek_phrase tek_describe_target(tek_target target)
{
    tek_phrase phrase;
    snprintf(phrase.text, sizeof phrase.text, target.order > 0 ? "%s at ℓ = %g" : "%s",
             target.subject->component->name, target.order / 2.0);
    return phrase;
}
