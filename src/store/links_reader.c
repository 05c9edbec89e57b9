#include "store/links_reader.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/arena.h"
#include "base/error.h"
#include "chain/noise.h"
#include "linalg/fortran.h"
#include "store/checksum.h"

/* How far from SU(N) links may be, relative to their size. Single precision passes. */
#define TOLERANCE 1e-6

#define IF_EDITED "; if you have changed the links on purpose, delete /" TEK_CHECKSUMS

static tek_status check_kind(const tek_links_reader *reader, int64_t flux, tek_error *error)
{
    const tek_parameters *parameters = reader->parameters;
    const char *path = reader->path;
    const unsigned long long orders = reader->layout.arrays[TEK_LINKS].extent[2];
    const unsigned long long n = reader->layout.arrays[TEK_LINKS].extent[3];
    if (n != (hsize_t)parameters->n) {
        return tek_fail(error, TEK_BAD_INPUT, "%s holds links of N = %llu, and this run has N = %d",
                        path, n, parameters->n);
    }
    if (flux != parameters->flux) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s holds links of the flux k = %lld, and this run has k = %d", path,
                        (long long)flux, parameters->flux);
    }
    if ((orders > 1) != tek_is_perturbative(parameters)) {
        return tek_fail(error, TEK_BAD_INPUT, "%s holds links of another kind: %s", path,
                        orders > 1 ? "perturbative series, and this run is non-perturbative"
                                   : "non-perturbative ones, and NSPT needs series");
    }
    if (orders <= (hsize_t)parameters->order) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s holds links of order %llu, which is below this run's order = %d", path,
                        orders - 1, parameters->order);
    }
    return TEK_OK;
}

static tek_status find_checksums(tek_links_reader *reader, tek_error *error)
{
    tek_h5_array *arrays = reader->layout.arrays;
    reader->has_checksums = !tek_h5_lacks(reader->file, TEK_CHECKSUMS);
    for (int i = 0; reader->has_checksums && i < TEK_LINKS; i++) {
        memcpy(arrays[i].extent, arrays[TEK_LINKS].extent, sizeof arrays[i].extent);
        if (!tek_h5_has(reader->file, &arrays[i])) {
            return tek_h5_blame(reader->path, error, TEK_MISSHAPEN IF_EDITED, arrays[i].name);
        }
    }
    return TEK_OK;
}

static tek_status read_description(tek_links_reader *reader, tek_error *error)
{
    const char *path = reader->path;
    tek_status status = tek_read_label(reader->file, path, &reader->label, error);
    if (status != TEK_OK) {
        return status;
    }
    tek_links_plan(&reader->layout, reader->parameters, 0, 0);
    tek_h5_array *links = &reader->layout.arrays[TEK_LINKS];
    hsize_t *extent = links->extent;
    extent[0] = extent[2] = extent[3] = extent[4] = H5S_UNLIMITED;
    int64_t flux = 0;
    if (tek_h5_lacks(reader->file, links->name) || !tek_h5_has(reader->file, links) ||
        extent[0] < 1 || extent[0] > INT_MAX || extent[2] < 1 || extent[3] != extent[4] ||
        !tek_h5_get_integer(reader->file, "k", &flux)) {
        return tek_h5_blame(path, error,
                            "not a file of links, with /links and the attribute k; teknspt export "
                            "--links makes one from a run");
    }
    reader->entries = (int)extent[0];
    tek_value radius = {.type = TEK_NUMBER};
    if (tek_h5_get(reader->file, "radius", &radius) &&
        tek_h5_get_integer(reader->file, "points", &reader->points)) {
        reader->radius = radius.number;
    }
    status = check_kind(reader, flux, error);
    return status == TEK_OK ? find_checksums(reader, error) : status;
}

bool tek_links_share_noise(const tek_links_reader *reader)
{
    const tek_stream own = tek_stream_of(reader->parameters, 0, 0);
    tek_value seed = {.type = TEK_UNSIGNED};
    if (!tek_h5_get(reader->file, "seed", &seed) || seed.unsigned_integer != own.seed) {
        return false;
    }
    /* Where the other keys cannot be read, the seed must do. */
    tek_parameters its;
    tek_error ignored;
    const tek_file_label unchecked = {0};
    return tek_read_keys(reader->file, "", reader->has_checksums ? &reader->label : &unchecked,
                         &its, &ignored) != TEK_OK ||
           tek_stream_of(&its, 0, 0).ensemble == own.ensemble;
}

tek_status tek_links_open(tek_links_reader *reader, const char *path,
                          const tek_parameters *parameters, tek_error *error)
{
    *reader = (tek_links_reader){.parameters = parameters,
                                 .path = path,
                                 .file = H5I_INVALID_HID,
                                 .slab_rows = tek_link_slab_rows(parameters, TEK_LINKS_SLAB_BYTES)};
    tek_status status = tek_h5_open(&reader->file, path, "file of links", error);
    if (status == TEK_OK) {
        status = read_description(reader, error);
    }
    if (status == TEK_OK) {
        reader->coefficients =
            malloc((size_t)tek_link_slab_bytes(parameters, TEK_LINKS_SLAB_BYTES));
        status = reader->coefficients ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    }
    return status;
}

void tek_links_close(tek_links_reader *reader)
{
    tek_h5_close(reader->file);
    free(reader->coefficients);
}

bool tek_links_next(tek_links_reader *reader, tek_link_slab *slab, tek_status *status,
                    tek_error *error)
{
    const tek_parameters *parameters = reader->parameters;
    slab->first += slab->count;
    slab->count = (int)fmin(reader->slab_rows, parameters->n - slab->first);
    if (*status != TEK_OK || slab->count == 0) {
        return false;
    }
    const tek_h5_box box = {
        {(hsize_t)slab->entry, (hsize_t)slab->mu, 0, (hsize_t)slab->first},
        {1, 1, (hsize_t)parameters->order + 1, (hsize_t)slab->count, (hsize_t)parameters->n}};
    if (!tek_h5_read(reader->file, &reader->layout.arrays[TEK_LINKS], &box, reader->coefficients)) {
        *status = tek_h5_blame(reader->path, error, "truncated or damaged");
    }
    return *status == TEK_OK;
}

/* The test of one link U = sum of C_j s^j. Rather than multiply matrices, it applies U U^dagger to
 * one vector v with no pattern. The determinant of a series stays 1 if Tr U^dagger dU/ds = 0. */
typedef struct {
    tek_links_reader *reader;
    int n, orders;
    tek_complex *vector; /* v */
    tek_complex *images; /* [j][n]: C_j^dagger v */
    tek_complex *matrix; /* the whole of a non-perturbative link */
    int *pivots;
    double norms[TEK_MAX_ORDER + 1];       /* Tr C_j^dagger C_j */
    double defects[TEK_MAX_ORDER + 1];     /* the squared length of order j of U U^dagger v - v */
    tek_complex traces[TEK_MAX_ORDER + 1]; /* order j of s Tr U^dagger dU/ds */
    double from_eater;                     /* the squared distance of C_0 from Gamma_mu */
    uint64_t checksums[TEK_MAX_ORDER + 1]; /* without their seed */
} link_test;

/* The sum of conj(a) b. */
static tek_complex inner(const tek_complex *a, const tek_complex *b, size_t count)
{
    tek_complex sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += conj(a[i]) * b[i];
    }
    return sum;
}

static void apply_dagger(link_test *test, const tek_link_slab *slab)
{
    const size_t n = (size_t)test->n;
    const size_t size = (size_t)slab->count * n;
    tek_complex *c = test->reader->coefficients;
    for (size_t j = 0; j < (size_t)test->orders; j++) {
        for (size_t i = 0; i < size; i++) {
            test->images[j * n + i % n] +=
                conj(c[j * size + i]) * test->vector[(size_t)slab->first + i / n];
        }
        test->checksums[j] += tek_link_slab_checksum(test->n, slab, (int)j, c + j * size);
        test->norms[j] += creal(inner(c + j * size, c + j * size, size));
        for (size_t k = 1; k <= j; k++) {
            test->traces[j] += (double)k * inner(c + (j - k) * size, c + k * size, size);
        }
    }
    if (test->matrix) {
        memcpy(test->matrix + (size_t)slab->first * n, c, size * sizeof *c);
    } else {
        tek_add_twist_eater(test->reader->parameters, slab, -1, c);
        test->from_eater += creal(inner(c, c, size));
    }
}

static void apply_link(link_test *test, const tek_link_slab *slab)
{
    const size_t n = (size_t)test->n;
    for (int row = 0; row < slab->count; row++) {
        for (int j = 0; j < test->orders; j++) {
            tek_complex defect = j == 0 ? -test->vector[slab->first + row] : 0;
            for (int k = 0; k <= j; k++) {
                const tek_complex *c =
                    test->reader->coefficients + (size_t)(k * slab->count + row) * n;
                for (size_t i = 0; i < n; i++) {
                    defect += c[i] * test->images[(size_t)(j - k) * n + i];
                }
            }
            test->defects[j] += creal(defect * conj(defect));
        }
    }
}

/* Overwrites the matrix. */
static tek_complex determinant(const link_test *test)
{
    const size_t n = (size_t)test->n;
    tek_complex *matrix = test->matrix;
    int singular = 0;
    zgetrf_(&test->n, &test->n, matrix, &test->n, test->pivots, &singular);
    tek_complex product = 1;
    for (size_t i = 0; i < n; i++) {
        product *= (test->pivots[i] == (int)i + 1 ? 1 : -1) * matrix[i * n + i];
    }
    return product;
}

/* What order j of the product of two links may be off by, times sqrt(N). A spectral ring leaves in
 * its coefficients the leak from `points` orders higher, which grow by less than 1 / 1.5 per
 * order, and round-off times radius^-j. */
static double allowance(const link_test *test, int j)
{
    const tek_links_reader *reader = test->reader;
    double terms = 0;
    for (int k = 0; k <= j; k++) {
        terms += sqrt(test->norms[k] * test->norms[j - k]);
    }
    double relative = TOLERANCE;
    double round_off = 1e-13;
    if (reader->radius > 0 && j > 0) {
        relative += fmin(pow(reader->radius / 1.5, (double)reader->points), 0.1);
        round_off *= pow(reader->radius, -j);
    }
    return (relative * terms + round_off * test->n) / sqrt(test->n);
}

/* What is wrong, or NULL. The comparisons fail for NaN too. */
static const char *verdict(const link_test *test, int *order)
{
    for (*order = 0; *order < test->orders; ++*order) {
        const int j = *order;
        if (!isfinite(test->norms[j])) {
            return "holds a number that is not finite";
        }
        if (!(sqrt(test->defects[j]) <= allowance(test, j))) {
            return "is not in SU(N), since it is not unitary";
        }
        if (j == 0 && !(test->from_eater <= TOLERANCE * TOLERANCE * test->n)) {
            return "is not the twist eater of this flux";
        }
        if (test->matrix ? !(cabs(determinant(test) - 1) <= TOLERANCE * test->n)
                         : !(cabs(test->traces[j]) <= j * sqrt(test->n) * allowance(test, j))) {
            return "is not in SU(N), since its determinant is not 1";
        }
    }
    return NULL;
}

static tek_status compare_checksums(const link_test *test, int entry, int mu, tek_error *error)
{
    const tek_links_reader *reader = test->reader;
    const tek_h5_array *arrays = reader->layout.arrays;
    const char *path = reader->path;
    const tek_h5_box box = {{(hsize_t)entry, (hsize_t)mu}, {1, 1, (hsize_t)test->orders}};
    int64_t row = 0;
    int chain = 0;
    uint64_t stored[TEK_MAX_ORDER + 1];
    if (!tek_h5_read(reader->file, &arrays[TEK_LINKS_ROW], &box, &row) ||
        !tek_h5_read(reader->file, &arrays[TEK_LINKS_CHAIN], &box, &chain) ||
        !tek_h5_read(reader->file, &arrays[TEK_LINKS_CHECKSUMS], &box, stored)) {
        return tek_h5_blame(path, error, "truncated or damaged");
    }
    for (int order = 0; order < test->orders; order++) {
        if (stored[order] != test->checksums[order] + tek_checksum_seed(chain, row)) {
            return tek_fail(
                error, TEK_BAD_INPUT,
                "%s is damaged: /links[%d, %d, %d] does not match its checksum" IF_EDITED, path,
                entry, mu, order);
        }
    }
    return TEK_OK;
}

static tek_status verify_link(tek_links_reader *reader, int entry, int mu, tek_error *error)
{
    const size_t n = (size_t)reader->parameters->n;
    tek_arena arena = {0};
    link_test test = {.reader = reader, .n = (int)n, .orders = reader->parameters->order + 1};
    test.vector = tek_arena_take(&arena, n, sizeof(tek_complex));
    test.images = tek_arena_take(&arena, (size_t)test.orders * n, sizeof(tek_complex));
    test.matrix = test.orders == 1 ? tek_arena_take(&arena, n * n, sizeof(tek_complex)) : NULL;
    test.pivots = tek_arena_take(&arena, n, sizeof(int));
    tek_status status = arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : TEK_OK;
    for (size_t i = 0; status == TEK_OK && i < n; i++) {
        test.vector[i] = cexp(I * (double)(i * i));
    }
    for (tek_link_slab slab = {entry, mu, 0, 0}; tek_links_next(reader, &slab, &status, error);) {
        apply_dagger(&test, &slab);
    }
    for (tek_link_slab slab = {entry, mu, 0, 0}; tek_links_next(reader, &slab, &status, error);) {
        apply_link(&test, &slab);
    }
    int order = 0;
    const char *fault = status == TEK_OK ? verdict(&test, &order) : NULL;
    if (fault) {
        status = tek_fail(error, TEK_BAD_INPUT, "in %s, /links[%d, %d, %d] %s", reader->path, entry,
                          mu, order, fault);
    }
    if (status == TEK_OK && reader->has_checksums) {
        status = compare_checksums(&test, entry, mu, error);
    }
    tek_arena_destroy(&arena);
    return status;
}

tek_status tek_links_verify(tek_links_reader *reader, int entry, tek_error *error)
{
    tek_status status = TEK_OK;
    for (int mu = 0; status == TEK_OK && mu < TEK_DIM; mu++) {
        status = verify_link(reader, entry, mu, error);
    }
    return status;
}
