/* The reference kernel: the BLAS for products, and plain loops for the rest. */
#include "linalg/fortran.h"
#include "linalg/kernel.h"

static bool runs_here(void)
{
    return true;
}

static size_t workspace_size(int n)
{
    (void)n;
    return 0;
}

static void multiply(int n, tek_complex *c, bool add, tek_complex factor, const tek_complex *a,
                     const tek_complex *b, double *workspace)
{
    (void)workspace;
    int stride = tek_padded(n);
    tek_complex keep = add ? 1 : 0;
    zgemm_("N", "N", &n, &n, &n, &factor, a, &stride, b, &stride, &keep, c, &stride, 1, 1);
}

static void combine(size_t size, tek_complex *sum, int count, const tek_matrix_term *terms)
{
    for (size_t i = 0; i < size; i++) {
        tek_complex entry = 0;
        for (int term = 0; term < count; term++) {
            entry += tek_times(terms[term].factor, terms[term].matrix[i]);
        }
        sum[i] = entry;
    }
}

static tek_complex trace_product(int n, const tek_complex *a, const tek_complex *b)
{
    int stride = tek_padded(n);
    tek_complex trace = 0;
    for (int j = 0; j < n; j++) {
        tek_complex entry = 0;
        for (int i = 0; i < n; i++) {
            entry += tek_times(a[i + j * stride], b[j + i * stride]);
        }
        trace += entry;
    }
    return trace;
}

/* In stretches, which keeps the round-off of the sum small. */
static tek_complex inner(size_t size, const tek_complex *a, const tek_complex *b)
{
    enum { STRETCH = 128 };
    tek_complex sum = 0;
    for (size_t first = 0; first < size; first += STRETCH) {
        tek_complex part = 0;
        for (size_t i = first; i < first + STRETCH && i < size; i++) {
            part += tek_times(a[i], conj(b[i]));
        }
        sum += part;
    }
    return sum;
}

static double peak(void)
{
    return 0;
}

const tek_kernel tek_kernel_blas = {.name = "blas",
                                    .runs_here = runs_here,
                                    .workspace = workspace_size,
                                    .multiply = multiply,
                                    .combine = combine,
                                    .trace_product = trace_product,
                                    .inner = inner,
                                    .peak = peak};
