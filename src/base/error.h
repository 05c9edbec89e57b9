#ifndef TEK_BASE_ERROR_H
#define TEK_BASE_ERROR_H

#include <teknspt/status.h>

/* Control characters, as in a file's name, come out as '?'. */
void tek_error_format(tek_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* return tek_fail(error, TEK_BAD_INPUT, "N = %d is not a square", n);
 * A macro, so that the compiler and the static analyser see which status comes back. */
#define tek_fail(error, status, ...) (tek_error_format((error), __VA_ARGS__), (tek_status)(status))

#endif
