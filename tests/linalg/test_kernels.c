#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "linalg/backend.h"
#include "linalg/matrix.h"
#include "support/algebra.h"
#include "support/suite.h"

/* Every small size, and then both sides of the edges of tiles and cache blocks. */
static const int large[] = {49, 64, 65, 100, 121, 127, 128, 129, 137, 191, 193, 201, 258, 289};
enum { SMALL = 41, SIZES = SMALL + sizeof large / sizeof *large };

static int size_at(int i)
{
    return i < SMALL ? i + 1 : large[i - SMALL];
}

static tek_complex *random_matrix(int n, int seed, tek_arena *arena)
{
    unsigned short state[3] = {1, (unsigned short)n, (unsigned short)seed};
    tek_complex *a = tek_arena_take(arena, (size_t)tek_padded(n) * n, sizeof *a);
    for (int i = 0; i < n * n; i++) {
        double re = erand48(state) - 0.5;
        a[i % n + i / n * tek_padded(n)] = re + I * (erand48(state) - 0.5);
    }
    return a;
}

/* The comparison takes in the padding, which must stay zero. The workspace starts as NaN. */
START_TEST(each_kernel_multiplies_like_the_blas)
{
    const int n = size_at(_i);
    tek_arena arena = {0};
    const tek_complex *a = random_matrix(n, 1, &arena);
    const tek_complex *b = random_matrix(n, 2, &arena);
    for (const tek_kernel *const *kernel = tek_kernels; *kernel != &tek_kernel_blas; kernel++) {
        for (int way = 0; way < ((*kernel)->multiply_alike ? 3 : 2) && (*kernel)->runs_here();
             way++) {
            tek_product *multiply = way == 2 ? (*kernel)->multiply_alike : (*kernel)->multiply;
            const bool add = way > 0;
            tek_complex factor = add ? 0.3 - 0.8 * I : 1;
            tek_complex *expected = random_matrix(n, 3, &arena);
            tek_complex *found = random_matrix(n, 3, &arena);
            double *workspace = tek_arena_take(&arena, (*kernel)->workspace(n), sizeof(double));
            memset(workspace, 0xff, (*kernel)->workspace(n) * sizeof(double));
            tek_kernel_blas.multiply(n, expected, add, factor, a, b, NULL);
            multiply(n, found, add, factor, a, b, workspace);
            ck_assert_double_lt(scalar_distance(found, expected, tek_padded(n) * n),
                                4 * n * DBL_EPSILON);
        }
    }
    tek_arena_destroy(&arena);
}

/* Winograd's product adds entries of a to entries of b, which would lose the smaller ones. */
START_TEST(a_product_keeps_its_digits_whatever_the_sizes_of_its_factors)
{
    enum { N = 25, SIZE = 32 * N };
    static const double sizes[][3] = {{1e-9, 1, 1},       {1e9, 1e-3, 1}, {1, 1, 1e-12},
                                      {1e-170, 1e170, 1}, {0, 1, 1},      {1, 0, 1},
                                      {1e-60, 1e70, 1e5}, {1, 1, 0},      {1e-158, 1, 1e150}};
    const double *size = sizes[_i];
    tek_arena arena = {0};
    tek_complex *a = random_matrix(N, 1, &arena);
    tek_complex *b = random_matrix(N, 2, &arena);
    tek_complex *expected = random_matrix(N, 3, &arena);
    tek_complex *found = random_matrix(N, 3, &arena);
    tek_kernel_blas.combine(SIZE, a, 1, &(tek_matrix_term){size[0], a});
    tek_kernel_blas.combine(SIZE, b, 1, &(tek_matrix_term){size[1], b});
    tek_kernel_blas.multiply(N, expected, false, size[2], a, b, NULL);
    for (const tek_kernel *const *kernel = tek_kernels; *kernel; kernel++) {
        if ((*kernel)->runs_here()) {
            double *workspace = tek_arena_take(&arena, (*kernel)->workspace(N), sizeof(double));
            (*kernel)->multiply(N, found, false, size[2], a, b, workspace);
            ck_assert_double_le(scalar_distance(found, expected, SIZE),
                                N * DBL_EPSILON * (size[0] * size[1] * size[2]));
        }
    }
    tek_arena_destroy(&arena);
}

START_TEST(each_kernel_finds_the_trace_of_a_product)
{
    const int n = size_at(_i);
    tek_arena arena = {0};
    const tek_complex *a = random_matrix(n, 1, &arena);
    const tek_complex *b = random_matrix(n, 2, &arena);
    tek_complex *product = random_matrix(n, 3, &arena);
    tek_kernel_blas.multiply(n, product, false, 1, a, b, NULL);
    tek_complex trace = 0;
    for (int i = 0; i < n; i++) {
        trace += product[i + i * tek_padded(n)];
    }
    tek_complex *dagger = random_matrix(n, 4, &arena);
    for (int i = 0; i < n * n; i++) {
        dagger[i % n + i / n * tek_padded(n)] = conj(b[i / n + i % n * tek_padded(n)]);
    }
    for (const tek_kernel *const *kernel = tek_kernels; *kernel; kernel++) {
        if ((*kernel)->runs_here()) {
            ck_assert_double_lt(cabs((*kernel)->trace_product(n, a, b) - trace),
                                n * n * DBL_EPSILON);
            ck_assert_double_lt(
                cabs((*kernel)->inner((size_t)tek_padded(n) * n, a, dagger) - trace),
                n * n * DBL_EPSILON);
        }
    }
    tek_arena_destroy(&arena);
}

START_TEST(each_kernel_sums_in_place_with_real_and_complex_factors)
{
    enum { N = 13, SIZE = 16 * N };
    const int count = 1 + _i / 2;
    tek_arena arena = {0};
    for (const tek_kernel *const *kernel = tek_kernels; *kernel; kernel++) {
        tek_complex *sum = random_matrix(N, 0, &arena);
        tek_complex expected[SIZE] = {0};
        tek_matrix_term terms[TEK_MAX_TERMS];
        for (int t = 0; t < count; t++) {
            terms[t] = (tek_matrix_term){0.5 - t + I * (_i % 2) * (t == count - 1),
                                         t == 0 ? sum : random_matrix(N, t, &arena)};
            for (int i = 0; i < SIZE; i++) {
                expected[i] += terms[t].factor * terms[t].matrix[i];
            }
        }
        if ((*kernel)->runs_here()) {
            (*kernel)->combine(SIZE, sum, count, terms);
            ck_assert_double_lt(scalar_distance(sum, expected, SIZE), 1e-14);
        }
    }
    tek_arena_destroy(&arena);
}

START_TEST(the_kernel_can_be_chosen_and_an_unknown_one_is_refused)
{
    tek_error error;
    setenv("TEKNSPT_KERNEL", "BLAS", 1);
    assert_ok(tek_backend_start(&error));
    ck_assert_ptr_eq(tek_kernel_in_use(), &tek_kernel_blas);
    setenv("TEKNSPT_KERNEL", "sse9", 1);
    ck_assert_int_eq(tek_backend_start(&error), TEK_BAD_INPUT);
    unsetenv("TEKNSPT_KERNEL");
}

START_TEST(a_kernel_is_found_by_its_name_or_by_its_instruction_set)
{
    for (const tek_kernel *const *kernel = tek_kernels; *kernel; kernel++) {
        if ((*kernel)->runs_here()) {
            char set[16] = "";
            memcpy(set, (*kernel)->name, strcspn((*kernel)->name, "-"));
            ck_assert_ptr_eq(tek_kernel_named((*kernel)->name), *kernel);
            ck_assert_ptr_eq(tek_kernel_named(set)->combine, (*kernel)->combine);
        }
    }
    ck_assert_ptr_null(tek_kernel_named("avx"));
    ck_assert_ptr_null(tek_kernel_named("avx2-"));
    ck_assert_ptr_eq(tek_kernel_named(""), tek_kernel_named(NULL));
}

/* A shift of an even size is an odd permutation. */
START_TEST(the_determinant_of_a_monomial_has_the_sign_of_its_permutation)
{
    enum { N = 4 };
    tek_arena arena = {0};
    tek_space space;
    const tek_topology topology = tek_topology_serial();
    tek_space_create(&space, N, &topology, &arena);
    tek_complex *a = tek_matrix_take(&space, 1, &arena);
    const tek_monomial shift = {(int[]){1, 2, 3, 0}, (tek_complex[]){2, I, 3, 1 + I}, NULL};
    tek_matrix_set_monomial(&space, a, &shift);
    ck_assert_double_lt(cabs(cexp(tek_matrix_log_determinant(&space, a)) - (6 - 6 * I)), 1e-13);
    tek_arena_destroy(&arena);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_kernel_multiplies_like_the_blas, 0, SIZES);
    tcase_add_loop_test(tests, a_product_keeps_its_digits_whatever_the_sizes_of_its_factors, 0, 9);
    tcase_add_loop_test(tests, each_kernel_finds_the_trace_of_a_product, 0, SMALL + 4);
    tcase_add_loop_test(tests, each_kernel_sums_in_place_with_real_and_complex_factors, 0,
                        2 * TEK_MAX_TERMS);
    tcase_add_test(tests, the_kernel_can_be_chosen_and_an_unknown_one_is_refused);
    tcase_add_test(tests, a_kernel_is_found_by_its_name_or_by_its_instruction_set);
    tcase_add_test(tests, the_determinant_of_a_monomial_has_the_sign_of_its_permutation);
}
