/* A file's name may hold any bytes, and a terminal obeys some of them. Whatever shows such a text
 * replaces control characters, and bytes that are not UTF-8, with '?'. Every tek_error already has
 * that done. */
#ifndef TEK_BASE_PRINTABLE_H
#define TEK_BASE_PRINTABLE_H

#include <stddef.h>

#include "base/parameters.h"

/* The bytes of the printable UTF-8 character at the start of text, or 0 if there is none. */
size_t tek_printable_length(const char *text);

void tek_make_printable(char *text);

/* printf("%s\n", tek_printable(path).text); */
typedef struct {
    char text[2 * TEK_MAX_PATH];
} tek_printable_text;
tek_printable_text tek_printable(const char *text);

#endif
