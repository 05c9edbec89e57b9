#include "input/spelling.h"

#include <string.h>
#include <strings.h>

enum { LONGEST_WORD = 32, SHORTEST_ABBREVIATION = 3 };

static bool same_letter(const char *a, const char *b)
{
    return strncasecmp(a, b, 1) == 0;
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* The letters to insert, delete, replace or swap with a neighbour. An abbreviation counts as 1. */
static int edit_distance(const char *a, const char *b)
{
    int rows = (int)strnlen(a, LONGEST_WORD);
    int columns = (int)strnlen(b, LONGEST_WORD);
    if (rows >= SHORTEST_ABBREVIATION && strncasecmp(a, b, (size_t)rows) == 0) {
        return rows < columns;
    }
    int edits[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                best = smaller(1 + smaller(edits[i - 1][j], edits[i][j - 1]),
                               edits[i - 1][j - 1] + !same_letter(a + i - 1, b + j - 1));
            }
            if (i > 1 && j > 1 && same_letter(a + i - 1, b + j - 2) &&
                same_letter(a + i - 2, b + j - 1)) {
                best = smaller(best, edits[i - 2][j - 2] + 1);
            }
            edits[i][j] = best;
        }
    }
    return edits[rows][columns];
}

void tek_guess_consider(tek_guess *guess, const char *candidate)
{
    int distance = edit_distance(guess->word, candidate);
    if (!guess->nearest || distance < guess->distance) {
        guess->nearest = candidate;
        guess->distance = distance;
    }
}

bool tek_guess_is_close(const tek_guess *guess)
{
    return guess->nearest && 2 * guess->distance <= (int)strnlen(guess->word, LONGEST_WORD);
}
