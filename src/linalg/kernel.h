/* The inner loops, on one rank's memory. Each tuned kernel does what tek_kernel_blas does.
 * Matrices are column-major and aligned to 64 bytes, with zeros from row n to tek_padded(n). */
#ifndef TEK_LINALG_KERNEL_H
#define TEK_LINALG_KERNEL_H

#include <stddef.h>

#include "base/parameters.h"

#if defined(__x86_64__) && defined(__GNUC__) && !defined(TEK_NO_KERNELS)
#define TEK_X86_KERNELS
#endif

enum { TEK_PADDING = 8, TEK_MAX_TERMS = 8 };

static inline int tek_padded(int rows)
{
    return (rows + TEK_PADDING - 1) / TEK_PADDING * TEK_PADDING;
}

/* The plain formula: C's own product calls a library to sort out infinities. */
static inline tek_complex tek_times(tek_complex a, tek_complex b)
{
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

typedef struct {
    tek_complex factor;
    const tek_complex *matrix;
} tek_matrix_term;

/* c = factor a b, or c += factor a b. c is neither a nor b. */
typedef void tek_product(int n, tek_complex *c, bool add, tek_complex factor, const tek_complex *a,
                         const tek_complex *b, double *workspace);

typedef struct {
    const char *name; /* the instruction set, and after a dash the way to multiply */
    bool (*runs_here)(void);
    bool wants_adders; /* slow unless the processor can add while it multiplies at full speed */

    /* The doubles of workspace that a product needs. */
    size_t (*workspace)(int n);

    tek_product *multiply;

    /* NULL, or a quicker product for an a and b whose norms are within a factor of two or so. */
    tek_product *multiply_alike;

    /* The sum of 1 to TEK_MAX_TERMS terms of `size` entries each. `sum` may be one of them. */
    void (*combine)(size_t size, tek_complex *sum, int count, const tek_matrix_term *terms);

    /* Tr(a b) */
    tek_complex (*trace_product)(int n, const tek_complex *a, const tek_complex *b);

    /* The sum of a_i conj(b_i) over `size` entries, a multiple of TEK_PADDING. */
    tek_complex (*inner)(size_t size, const tek_complex *a, const tek_complex *b);

    /* Floating-point operations per second that this core does from its registers, or 0. */
    double (*peak)(void);
} tek_kernel;

extern const tek_kernel tek_kernel_blas;
#ifdef TEK_X86_KERNELS
extern const tek_kernel tek_kernel_avx2_3m, tek_kernel_avx2_winograd;
extern const tek_kernel tek_kernel_avx512_3m, tek_kernel_avx512_winograd;
#endif

/* All that were built, the fastest first and tek_kernel_blas last, then NULL. */
extern const tek_kernel *const tek_kernels[];

/* The kernel of that name. For the name of an instruction set, the fastest here that uses it, and
 * for NULL or "" the fastest of all. NULL when there is none that runs here. */
const tek_kernel *tek_kernel_named(const char *name);

/* The one that TEKNSPT_KERNEL names, or else the fastest that runs here. */
const tek_kernel *tek_kernel_in_use(void);

#endif
