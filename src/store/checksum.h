/* The checksums of rows, states and texts. They are part of the formats: never change them. */
#ifndef TEK_STORE_CHECKSUM_H
#define TEK_STORE_CHECKSUM_H

#include <stddef.h>

#include "base/parameters.h"

/* Of one measurement of a dataset. It depends on the place too, so that it also tells of numbers
 * that are whole but in the wrong place. */
uint64_t tek_measurement_checksum(int chain, int64_t measurement, const double *values,
                                  size_t count);

/* A state's checksum is its seed plus a term for each entry, modulo 2^64, so that ranks can add up
 * their shares in any order. */
uint64_t tek_checksum_seed(int chain, int64_t rows);
uint64_t tek_checksum_term(int n, int matrix, int column, int row, tek_complex entry);

uint64_t tek_text_checksum(const char *text);

#endif
