#include "store/links_format.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/error.h"
#include "model/twist.h"
#include "series/fourier.h"
#include "store/checksum.h"
#include "store/disk.h"

/* A row of every order, of a pair of spectral points, and one for the source. */
static double bytes_per_row(const tek_parameters *parameters)
{
    return (parameters->order + 4.0) * parameters->n * sizeof(tek_complex);
}

int tek_link_slab_rows(const tek_parameters *parameters, double slab_bytes)
{
    return (int)fmin(parameters->n, fmax(1, slab_bytes / bytes_per_row(parameters)));
}

double tek_link_slab_bytes(const tek_parameters *parameters, double slab_bytes)
{
    return tek_link_slab_rows(parameters, slab_bytes) * bytes_per_row(parameters);
}

static void describe(tek_h5_attributes *attributes, const void *context)
{
    const tek_links_layout *layout = context;
    tek_describe_run(attributes, layout->parameters, layout->run_id);
}

tek_h5_plan tek_links_plan(tek_links_layout *layout, const tek_parameters *parameters,
                           int64_t run_id, int entries)
{
    const hsize_t count = (hsize_t)entries;
    const hsize_t orders = (hsize_t)parameters->order + 1;
    const hsize_t n = (hsize_t)parameters->n;
    *layout = (tek_links_layout){
        {[TEK_LINKS_ROW] = {"links_row", H5T_NATIVE_INT64, 1, .extent = {count}},
         [TEK_LINKS_CHAIN] = {"links_chain", H5T_NATIVE_INT, 1, .extent = {count}},
         [TEK_LINKS_CHECKSUMS] = {TEK_CHECKSUMS "/links", H5T_NATIVE_UINT64, 3,
                                  .extent = {count, TEK_DIM, orders}},
         [TEK_LINKS] = {"links", tek_h5_complex(), 5, .extent = {count, TEK_DIM, orders, n, n}}},
        parameters,
        run_id};
    return (tek_h5_plan){layout->arrays, TEK_LINKS_ARRAYS, describe, layout};
}

uint64_t tek_link_slab_checksum(int n, const tek_link_slab *slab, int order,
                                const tek_complex *rows)
{
    uint64_t sum = 0;
    for (int row = 0; row < slab->count; row++) {
        for (int column = 0; column < n; column++) {
            sum += tek_checksum_term(n, order * TEK_DIM + slab->mu, column, slab->first + row,
                                     rows[row * n + column]);
        }
    }
    return sum;
}

double tek_links_entry_bytes(const tek_parameters *parameters)
{
    return TEK_DIM * (parameters->order + 1.0) * parameters->n * parameters->n *
           sizeof(tek_complex);
}

void tek_add_twist_eater(const tek_parameters *parameters, const tek_link_slab *slab, double sign,
                         tek_complex *rows)
{
    int box = tek_box_size(parameters->n);
    for (int row = 0; row < slab->count; row++) {
        int column = 0;
        tek_complex entry =
            tek_twist_eater_entry(box, parameters->flux, slab->mu, slab->first + row, &column);
        rows[row * parameters->n + column] += sign * entry;
    }
}

/* Order 0 is the twist eater, and the others are the Fourier transform of what remains. Two more
 * slabs follow the coefficients, as scratch space. */
static bool transform(const tek_link_source *source, const tek_link_slab *slab,
                      tek_complex *coefficients)
{
    const tek_parameters *parameters = source->parameters;
    const size_t size = (size_t)slab->count * (size_t)parameters->n;
    const size_t orders = (size_t)parameters->order + 1;
    tek_complex *at_point = coefficients + orders * size;
    tek_complex *at_conjugate = at_point + size;
    memset(coefficients, 0, orders * size * sizeof(tek_complex));
    tek_add_twist_eater(parameters, slab, 1, coefficients);
    for (int pair = 0; pair < parameters->points / 2; pair++) {
        int matrix = slab->mu * parameters->points + 2 * pair;
        if (!source->read(source->context, slab, matrix, false, at_point) ||
            !source->read(source->context, slab, matrix + 1, true, at_conjugate)) {
            return false;
        }
        tek_add_twist_eater(parameters, slab, -1, at_point);
        tek_add_twist_eater(parameters, slab, -1, at_conjugate);
        for (int order = 1; order <= parameters->order; order++) {
            tek_complex weight =
                tek_spectral_weight(parameters->radius, parameters->points, pair, order);
            tek_complex *sum = coefficients + (size_t)order * size;
            for (size_t i = 0; i < size; i++) {
                sum[i] += weight * at_point[i] + conj(weight) * at_conjugate[i];
            }
        }
    }
    return true;
}

static bool write_slab(const tek_link_source *source, const tek_link_slab *slab, int file,
                       const tek_h5_array *links, tek_complex *coefficients, uint64_t *checksums)
{
    const int n = source->parameters->n;
    const int orders = source->parameters->order + 1;
    const bool is_spectral = source->parameters->series == TEK_SPECTRAL;
    const size_t size = (size_t)slab->count * (size_t)n;
    errno = EIO;
    bool done = !is_spectral || transform(source, slab, coefficients);
    for (int order = 0; done && order < orders; order++) {
        tek_complex *rows = coefficients + (size_t)order * size;
        int64_t offset = tek_h5_offset(links, slab->entry, slab->mu) +
                         ((int64_t)order * n + slab->first) * n * (int64_t)sizeof(tek_complex);
        done = (is_spectral ||
                source->read(source->context, slab, slab->mu * orders + order, false, rows)) &&
               tek_disk_write(file, offset, rows, size * sizeof(tek_complex));
        checksums[order] += done ? tek_link_slab_checksum(n, slab, order, rows) : 0;
    }
    return done;
}

static bool write_link(const tek_link_source *source, int entry, int mu, int file,
                       const tek_h5_array *arrays, tek_complex *coefficients)
{
    const tek_parameters *parameters = source->parameters;
    const int most = tek_link_slab_rows(parameters, source->slab_bytes);
    uint64_t checksums[TEK_MAX_ORDER + 1] = {0};
    for (int order = 0; order <= parameters->order; order++) {
        checksums[order] = tek_checksum_seed(source->first_chain + entry, source->last_rows[entry]);
    }
    bool written = true;
    for (int first = 0; written && first < parameters->n; first += most) {
        tek_link_slab slab = {entry, mu, first, (int)fmin(most, parameters->n - first)};
        written = write_slab(source, &slab, file, &arrays[TEK_LINKS], coefficients, checksums);
    }
    return written &&
           tek_disk_write(file, tek_h5_offset(&arrays[TEK_LINKS_CHECKSUMS], entry, mu), checksums,
                          ((size_t)parameters->order + 1) * sizeof *checksums);
}

static tek_status fill(const tek_link_source *source, const char *path, const tek_h5_array *arrays,
                       tek_error *error)
{
    tek_complex *coefficients =
        malloc((size_t)tek_link_slab_bytes(source->parameters, source->slab_bytes));
    int file = coefficients ? open(path, O_WRONLY | O_CLOEXEC) : -1;
    bool written = file >= 0;
    for (int entry = 0; written && entry < source->entries; entry++) {
        const int chain = source->first_chain + entry;
        written = tek_disk_write(file, tek_h5_offset(&arrays[TEK_LINKS_CHAIN], entry, 0), &chain,
                                 sizeof chain);
        for (int mu = 0; written && mu < TEK_DIM; mu++) {
            written = write_link(source, entry, mu, file, arrays, coefficients);
        }
    }
    written = (file < 0 || close(file) == 0) && written;
    tek_status status =
        written ? TEK_OK
                : tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    free(coefficients);
    return status;
}

tek_status tek_links_write(const tek_link_source *source, const char *path, tek_error *error)
{
    tek_links_layout layout;
    const tek_h5_plan plan =
        tek_links_plan(&layout, source->parameters, source->run_id, source->entries);
    layout.arrays[TEK_LINKS_ROW].values = source->last_rows;
    const tek_path draft = tek_path_draft(path);
    tek_status status = tek_h5_create(draft.text, &plan, error);
    if (status == TEK_OK) {
        status = fill(source, draft.text, layout.arrays, error);
    }
    if (status == TEK_OK) {
        status = tek_disk_publish(draft.text, path, error);
    }
    unlink(draft.text);
    return status;
}
