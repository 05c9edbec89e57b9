/* The vector operations of AVX2 with FMA. kernel_avx512.c says what each does. */
#include "linalg/kernel.h"

#ifdef TEK_X86_KERNELS
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,fma")))
#define TUNED TARGET __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 12")

typedef __m256d vector;
enum { WIDTH = 4, TILE_COLUMNS = 4, WIDEST_TILE = 4, WINOGRAD_STRIPS = 4, WINOGRAD_COLUMNS = 1 };

TUNED vector load(const double *from)
{
    return _mm256_load_pd(from);
}

TUNED void store(double *to, vector value)
{
    _mm256_store_pd(to, value);
}

TUNED vector broadcast(double value)
{
    return _mm256_set1_pd(value);
}

TUNED vector alternate(double even, double odd)
{
    return _mm256_setr_pd(even, odd, even, odd);
}

TUNED vector multiply_add(vector a, vector b, vector c)
{
    return _mm256_fmadd_pd(a, b, c);
}

TUNED vector multiply_subtract(vector a, vector b, vector c)
{
    return _mm256_fnmadd_pd(a, b, c);
}

TUNED vector even_lanes(vector a, vector b)
{
    return _mm256_unpacklo_pd(a, b);
}

TUNED vector odd_lanes(vector a, vector b)
{
    return _mm256_unpackhi_pd(a, b);
}

TUNED vector swap_parts(vector entries)
{
    return _mm256_permute_pd(entries, 0x5);
}

TUNED vector load_strided(const tek_complex *from, int stride)
{
    return _mm256_loadu2_m128d((const double *)(from + stride), (const double *)from);
}

TUNED void load_parts(vector *re, vector *im, const tek_complex *from)
{
    vector even = load_strided(from, 2);
    vector odd = load_strided(from + 1, 2);
    *re = _mm256_unpacklo_pd(even, odd);
    *im = _mm256_unpackhi_pd(even, odd);
}

TUNED void store_parts(tek_complex *entries, vector re, vector im, bool add)
{
    double *to = (double *)entries;
    vector even = _mm256_unpacklo_pd(re, im);
    vector odd = _mm256_unpackhi_pd(re, im);
    vector low = _mm256_permute2f128_pd(even, odd, 0x20);
    vector high = _mm256_permute2f128_pd(even, odd, 0x31);
    if (add) {
        low += load(to);
        high += load(to + WIDTH);
    }
    store(to, low);
    store(to + WIDTH, high);
}

TUNED tek_complex add_entries(vector entries)
{
    __m128d sum = _mm256_castpd256_pd128(entries) + _mm256_extractf128_pd(entries, 1);
    return __builtin_complex(sum[0], sum[1]);
}

#include "linalg/tuned_3m.h"
#include "linalg/tuned_passes.h"
#include "linalg/tuned_winograd.h"

static bool runs_here(void)
{
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

const tek_kernel tek_kernel_avx2_winograd = {.name = "avx2-winograd",
                                             .runs_here = runs_here,
                                             .wants_adders = true,
                                             .workspace = workspace_winograd,
                                             .multiply = multiply_winograd,
                                             .multiply_alike = multiply_alike,
                                             .combine = combine,
                                             .trace_product = trace_product,
                                             .inner = inner,
                                             .peak = peak};

const tek_kernel tek_kernel_avx2_3m = {.name = "avx2-3m",
                                       .runs_here = runs_here,
                                       .workspace = workspace_3m,
                                       .multiply = multiply_3m,
                                       .combine = combine,
                                       .trace_product = trace_product,
                                       .inner = inner,
                                       .peak = peak};
#endif
