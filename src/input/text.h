/* A text file as any editor may have saved it. */
#ifndef TEK_INPUT_TEXT_H
#define TEK_INPUT_TEXT_H

#include <stdbool.h>
#include <teknspt/status.h>

/* Reads up to 1 MiB of UTF-8, UTF-16 or UTF-32 into a string that the caller frees. It is UTF-8,
 * with '\n' between lines and plain spaces and quotes; bytes of a legacy code page stay as they
 * are. A pipe or terminal that stays silent is refused, not waited for. */
tek_status tek_text_read(const char *path, char **text, tek_error *error);

bool tek_text_is_utf8(const char *text);

/* As a shell would, replaces ~ or ~USER at the start of a name with that home folder. Returns a
 * string that the caller frees, or NULL without memory. */
char *tek_text_expand_home(const char *name);

/* Cuts the blanks off the end, and returns the first character that is none. */
char *tek_text_trim(char *text);

#endif
