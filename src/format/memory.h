/* Texts and growing arrays in an arena, so that a document is freed in one go and running out of
 * memory is noticed once, when it is written. */
#ifndef TEK_FORMAT_MEMORY_H
#define TEK_FORMAT_MEMORY_H

#include <stdarg.h>

#include "base/arena.h"

/* Marks a function like printf, whose format is the argument of this number. */
#define TEK_FORMATTED(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

/* These give an empty text when memory runs out. */
const char *tek_arena_text(tek_arena *arena, const char *format, ...) TEK_FORMATTED(2);
const char *tek_arena_vtext(tek_arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* The array, or a copy of it, with room for one item after its `count`. The array starts as NULL
 * and grows only through this function. NULL when memory runs out. */
void *tek_arena_grow(tek_arena *arena, void *array, int count, size_t size);

#endif
