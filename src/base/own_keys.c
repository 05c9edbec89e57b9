/* parameters->own_keys holds a name, its text, the next name and so on, each with its final zero,
 * up to an empty name. */
#include "base/own_keys.h"

#include <string.h>

#include "base/error.h"

static size_t pair_size(const char *pair)
{
    const size_t name = strlen(pair) + 1;
    return name + strlen(pair + name) + 1;
}

/* Where the name stands, or else the end. */
static size_t place_of(const char *pairs, const char *name)
{
    size_t at = 0;
    while (pairs[at] && strcmp(pairs + at, name) != 0) {
        at += pair_size(pairs + at);
    }
    return at;
}

const char *tek_own_key(const tek_parameters *parameters, const char *name)
{
    const char *pair = parameters->own_keys + place_of(parameters->own_keys, name);
    return *pair ? pair + strlen(name) + 1 : "";
}

tek_status tek_set_own_key(tek_parameters *parameters, const char *name, const char *text,
                           tek_error *cause)
{
    char *pairs = parameters->own_keys;
    const size_t at = place_of(pairs, name);
    const size_t old = pairs[at] ? pair_size(pairs + at) : 0;
    const size_t end = place_of(pairs, "") - old;
    const size_t name_size = strlen(name) + 1;
    const size_t text_size = strlen(text) + 1;
    if (text_size > TEK_MAX_PATH || end + name_size + text_size >= sizeof parameters->own_keys) {
        return tek_fail(cause, TEK_BAD_INPUT, "the list is too long; it may have %d characters",
                        TEK_MAX_PATH - 1);
    }
    memmove(pairs + at, pairs + at + old, end - at);
    memcpy(pairs + end, name, name_size);
    memcpy(pairs + end + name_size, text, text_size);
    pairs[end + name_size + text_size] = '\0';
    return TEK_OK;
}
