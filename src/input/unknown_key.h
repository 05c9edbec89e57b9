/* What to tell someone who gives a key that does not exist. */
#ifndef TEK_INPUT_UNKNOWN_KEY_H
#define TEK_INPUT_UNKNOWN_KEY_H

#include <teknspt/status.h>

/* Names the key that was probably meant, and converts the value if that key holds another quantity.
 * `n` is the matrix size, or 0 if none has been given yet. */
void tek_describe_unknown_key(const char *name, const char *value, int n, tek_error *cause);

#endif
