#include "base/arena.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CACHE_LINE = 64 };

struct tek_arena_block {
    struct tek_arena_block *older;
    _Alignas(CACHE_LINE) char data[];
};

void *tek_arena_take(tek_arena *arena, size_t count, size_t size)
{
    size_t lines = (count * size + CACHE_LINE - 1) / CACHE_LINE;
    size_t bytes = sizeof(struct tek_arena_block) + lines * CACHE_LINE;
    arena->bytes += (double)bytes;
    if (arena->count_only || arena->failed) {
        return NULL;
    }
    struct tek_arena_block *block = aligned_alloc(CACHE_LINE, bytes);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    memset(block, 0, bytes);
    block->older = arena->newest;
    arena->newest = block;
    return block->data;
}

void tek_arena_destroy(tek_arena *arena)
{
    while (arena->newest) {
        struct tek_arena_block *block = arena->newest;
        arena->newest = block->older;
        free(block);
    }
}

void *tek_arena_copy(tek_arena *arena, const void *bytes, size_t size)
{
    void *copy = tek_arena_take(arena, 1, size);
    return copy ? memcpy(copy, bytes, size) : NULL;
}

const char *tek_arena_vtext(tek_arena *arena, const char *format, va_list arguments)
{
    va_list copy;
    va_copy(copy, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, copy) + 1;
    va_end(copy);
    char *text = tek_arena_take(arena, size, 1);
    if (!text) {
        return "";
    }
    vsnprintf(text, size, format, arguments);
    return text;
}

const char *tek_arena_text(tek_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *text = tek_arena_vtext(arena, format, arguments);
    va_end(arguments);
    return text;
}

void *tek_arena_grow(tek_arena *arena, void *array, int count, size_t size)
{
    bool full = (count & (count - 1)) == 0; /* the room doubles at each power of two */
    if (!full) {
        return array;
    }
    void *larger = tek_arena_take(arena, count > 0 ? 2 * (size_t)count : 1, size);
    return larger && count > 0 ? memcpy(larger, array, (size_t)count * size) : larger;
}
