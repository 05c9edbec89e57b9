/* Allocations that live and die together. */
#ifndef TEK_BASE_ARENA_H
#define TEK_BASE_ARENA_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/* Starts zeroed. With count_only set it hands out NULL and only adds up the bytes, so the code
 * that allocates a run also forecasts its memory. */
typedef struct {
    bool count_only;
    bool failed; /* some allocation gave NULL: check once, after the last */
    double bytes;
    struct tek_arena_block *newest;
} tek_arena;

/* Zeroed, and aligned to a cache line. */
void *tek_arena_take(tek_arena *arena, size_t count, size_t size);
void tek_arena_destroy(tek_arena *arena);

/* NULL when memory runs out. */
void *tek_arena_copy(tek_arena *arena, const void *bytes, size_t size);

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
