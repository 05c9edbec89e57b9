/* Values as people type them. Each parser takes a whole text without blanks around it, and returns
 * NULL or else what is wrong. None depends on the locale. */
#ifndef TEK_BASE_VALUES_H
#define TEK_BASE_VALUES_H

#include <stddef.h>
#include <teknspt/status.h>

#include "base/parameters.h"

/* 12, 1e6, 2.5d3; exact up to 2^64 - 1. */
const char *tek_parse_whole(const char *text, uint64_t *value);

/* 0.5, .5, 5e-1, 0.5d0; always finite. */
const char *tek_parse_number(const char *text, double *value);

/* 90, 90s, 10min, 2h, 1.5d, 1h30m, HH:MM:SS, and Slurm's D-HH, D-HH:MM and D-HH:MM:SS. */
const char *tek_parse_duration(const char *text, double *seconds);

/* Rewrites a list with single spaces between its items. It may have been typed with commas, and
 * as in Python or JSON: [1x1, 2x2] or ("a", "b"). */
const char *tek_tidy_list(char *text);

/* Whether a list of numbers has a word such as 0,5, which may have been meant as one number. A word
 * with a decimal point, such as 0.5,1,2, was not. */
bool tek_may_have_decimal_comma(const char *list);

/* Pairs like 2x3, with x, X or a multiplication sign, between spaces or commas. *count gets how
 * many there are, even when that is more than `capacity`. */
const char *tek_parse_pairs(const char *text, tek_loop *pairs, int capacity, int *count);

/* An option's argument, written as in an input file. These two name the option in a refusal.
 * A NULL text leaves *value as it is. */
tek_status tek_option_integer(const char *name, const char *text, int64_t least, int64_t most,
                              int64_t *value, tek_error *error);
tek_status tek_option_positive(const char *name, const char *text, double *value, tek_error *error);

/* The shortest texts that read back as the same value. */
void tek_format_number(char *text, size_t size, double value);
void tek_format_duration(char *text, size_t size, double seconds);

#endif
