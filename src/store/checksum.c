#include "store/checksum.h"

#include <string.h>

/* The output function of SplitMix64 (Steele, Lea and Flood). It is one to one, so a change in a
 * single word always changes the sum. */
static uint64_t scramble(uint64_t word, uint64_t position)
{
    word += (position + 1) * UINT64_C(0x9e3779b97f4a7c15);
    word = (word ^ (word >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    word = (word ^ (word >> 27)) * UINT64_C(0x94d049bb133111eb);
    return word ^ (word >> 31);
}

uint64_t tek_checksum_seed(int chain, int64_t rows)
{
    return scramble((uint64_t)rows, (uint64_t)chain);
}

uint64_t tek_checksum_term(int n, int matrix, int column, int row, tek_complex entry)
{
    uint64_t words[2];
    memcpy(words, &entry, sizeof words);
    uint64_t position = (uint64_t)(((int64_t)matrix * n + column) * n + row);
    return scramble(words[0], 2 * position) + scramble(words[1], 2 * position + 1);
}

uint64_t tek_text_checksum(const char *text)
{
    uint64_t sum = 0;
    for (size_t i = 0; text[i]; i++) {
        sum += scramble((unsigned char)text[i], i);
    }
    return sum;
}

/* The analysis checks every row, so this must keep up with memory. Folding a word and multiplying
 * it by an odd weight are both one to one. The fold keeps two flipped signs from cancelling. */
uint64_t tek_measurement_checksum(int chain, int64_t measurement, const double *values,
                                  size_t count)
{
    uint64_t sum = tek_checksum_seed(chain, measurement);
    typedef uint64_t pair __attribute__((vector_size(16)));
    pair totals[2] = {{0}}, moments[2] = {{0}};
    /* Summed from the end, the running totals count each group of four as often as its number. */
    for (size_t group = count / 4; group-- > 0;) {
#pragma GCC unroll 2
        for (size_t half = 0; half < 2; half++) {
            pair words;
            memcpy(&words, values + 4 * group + 2 * half, sizeof words);
            moments[half] += totals[half];
            totals[half] += words ^ (words >> 32);
        }
    }
    for (size_t i = 0; i < 4; i++) {
        sum += 8 * moments[i / 2][i % 2] + (2 * i + 1) * totals[i / 2][i % 2];
    }
    for (size_t i = count - count % 4; i < count; i++) {
        uint64_t word = 0;
        memcpy(&word, &values[i], sizeof word);
        sum += (word ^ (word >> 32)) * (2 * i + 1);
    }
    return sum;
}
