#include "base/printable.h"

#include <stdio.h>

/* Unicode's line separators, and the marks that reorder what follows them. */
static bool moves_text(unsigned code)
{
    return (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

size_t tek_printable_length(const char *text)
{
    static const unsigned smallest[] = {0, 0, 0xa0, 0x800, 0x10000};
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0xc0 || byte[0] > 0xf4) {
        return byte[0] >= ' ' && byte[0] < 0x7f;
    }
    size_t length = byte[0] >= 0xf0 ? 4 : byte[0] >= 0xe0 ? 3 : 2;
    unsigned code = byte[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((byte[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (byte[i] & 0x3fU);
    }
    bool surrogate = code >= 0xd800 && code < 0xe000;
    bool valid = code >= smallest[length] && code <= 0x10ffff && !surrogate;
    return valid && !moves_text(code) ? length : 0;
}

void tek_make_printable(char *text)
{
    while (*text) {
        size_t length = tek_printable_length(text);
        if (length == 0) {
            *text = '?';
            length = 1;
        }
        text += length;
    }
}

tek_printable_text tek_printable(const char *text)
{
    tek_printable_text copy;
    snprintf(copy.text, sizeof copy.text, "%s", text);
    tek_make_printable(copy.text);
    return copy;
}
