/* The program relies on IEEE arithmetic: it finds a chain that has blown up by its NaNs, and a
 * resumed run must round as it did before. Flags like -ffast-math give up both. */
#ifndef TEK_BASE_ARITHMETIC_H
#define TEK_BASE_ARITHMETIC_H

#include <teknspt/status.h>

/* Turns off flush-to-zero, which linking with such a flag turns on for the whole process, and
 * rounds to nearest. Fails if the library was compiled with such a flag. */
tek_status tek_arithmetic_start(tek_error *error);

#endif
