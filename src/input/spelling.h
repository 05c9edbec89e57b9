/* "Did you mean ...?" */
#ifndef TEK_INPUT_SPELLING_H
#define TEK_INPUT_SPELLING_H

#include <stdbool.h>

/* Start with {.word = ...} and offer every candidate. */
typedef struct {
    const char *word;
    const char *nearest;
    int distance;
} tek_guess;

void tek_guess_consider(tek_guess *guess, const char *candidate);

/* Whether the nearest is likely to be what was meant. */
bool tek_guess_is_close(const tek_guess *guess);

#endif
