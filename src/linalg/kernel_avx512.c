/* The vector operations of AVX-512, on which the tuned code is built. */
#include "linalg/kernel.h"

#ifdef TEK_X86_KERNELS
#include <immintrin.h>

#define TARGET __attribute__((target("avx512f")))
#define TUNED TARGET __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 12")

typedef __m512d vector;
enum { WIDTH = 8, TILE_COLUMNS = 8, WIDEST_TILE = 9, WINOGRAD_STRIPS = 1, WINOGRAD_COLUMNS = 8 };

TUNED vector load(const double *from)
{
    return _mm512_load_pd(from);
}

TUNED void store(double *to, vector value)
{
    _mm512_store_pd(to, value);
}

TUNED vector broadcast(double value)
{
    return _mm512_set1_pd(value);
}

TUNED vector alternate(double even, double odd)
{
    return _mm512_setr4_pd(even, odd, even, odd);
}

TUNED vector multiply_add(vector a, vector b, vector c)
{
    return _mm512_fmadd_pd(a, b, c);
}

/* c - a b */
TUNED vector multiply_subtract(vector a, vector b, vector c)
{
    return _mm512_fnmadd_pd(a, b, c);
}

/* a_0 b_0 a_2 b_2 ..., and a_1 b_1 a_3 b_3 ... */
TUNED vector even_lanes(vector a, vector b)
{
    return _mm512_unpacklo_pd(a, b);
}

TUNED vector odd_lanes(vector a, vector b)
{
    return _mm512_unpackhi_pd(a, b);
}

TUNED vector swap_parts(vector entries)
{
    return _mm512_permute_pd(entries, 0x55);
}

/* The real and the imaginary parts of WIDTH complex numbers. */
TUNED void load_parts(vector *re, vector *im, const tek_complex *from)
{
    vector low = load((const double *)from);
    vector high = load((const double *)from + WIDTH);
    *re = _mm512_permutex2var_pd(low, _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), high);
    *im = _mm512_permutex2var_pd(low, _mm512_setr_epi64(1, 3, 5, 7, 9, 11, 13, 15), high);
}

TUNED void store_parts(tek_complex *entries, vector re, vector im, bool add)
{
    double *to = (double *)entries;
    vector low = _mm512_permutex2var_pd(re, _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11), im);
    vector high = _mm512_permutex2var_pd(re, _mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15), im);
    if (add) {
        low += load(to);
        high += load(to + WIDTH);
    }
    store(to, low);
    store(to + WIDTH, high);
}

TUNED vector load_strided(const tek_complex *from, int stride)
{
    __m256d low = _mm256_loadu2_m128d((const double *)(from + stride), (const double *)from);
    __m256d high = _mm256_loadu2_m128d((const double *)(from + 3 * stride),
                                       (const double *)(from + 2 * stride));
    return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

/* The sum of the complex numbers in a vector. */
TUNED tek_complex add_entries(vector entries)
{
    __m256d half = _mm512_castpd512_pd256(entries) + _mm512_extractf64x4_pd(entries, 1);
    __m128d sum = _mm256_castpd256_pd128(half) + _mm256_extractf128_pd(half, 1);
    return __builtin_complex(sum[0], sum[1]);
}

#include "linalg/tuned_3m.h"
#include "linalg/tuned_passes.h"
#include "linalg/tuned_winograd.h"

static bool runs_here(void)
{
    return __builtin_cpu_supports("avx512f");
}

const tek_kernel tek_kernel_avx512_winograd = {.name = "avx512-winograd",
                                               .runs_here = runs_here,
                                               .wants_adders = true,
                                               .workspace = workspace_winograd,
                                               .multiply = multiply_winograd,
                                               .multiply_alike = multiply_alike,
                                               .combine = combine,
                                               .trace_product = trace_product,
                                               .inner = inner,
                                               .peak = peak};

const tek_kernel tek_kernel_avx512_3m = {.name = "avx512-3m",
                                         .runs_here = runs_here,
                                         .workspace = workspace_3m,
                                         .multiply = multiply_3m,
                                         .combine = combine,
                                         .trace_product = trace_product,
                                         .inner = inner,
                                         .peak = peak};
#endif
