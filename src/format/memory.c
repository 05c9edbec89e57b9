#include "format/memory.h"

#include <stdio.h>
#include <string.h>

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
