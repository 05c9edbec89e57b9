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
#include "store/disk.h"
#include "store/results_format.h"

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

tek_h5_array tek_links_array(const tek_parameters *parameters, int entries)
{
    hsize_t n = (hsize_t)parameters->n;
    hsize_t orders = (hsize_t)parameters->order + 1;
    return (tek_h5_array){"links", tek_h5_complex(), 5,
                          .extent = {(hsize_t)entries, TEK_DIM, orders, n, n}};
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
                       const tek_h5_array *links, tek_complex *coefficients)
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
    }
    return done;
}

static tek_status fill(const tek_link_source *source, const char *path, const tek_h5_array *links,
                       tek_error *error)
{
    const tek_parameters *parameters = source->parameters;
    const int most = tek_link_slab_rows(parameters, source->slab_bytes);
    tek_complex *coefficients = malloc((size_t)tek_link_slab_bytes(parameters, source->slab_bytes));
    int file = coefficients ? open(path, O_WRONLY | O_CLOEXEC) : -1;
    bool written = file >= 0;
    for (int link = 0; link < source->entries * TEK_DIM; link++) {
        for (int first = 0; written && first < parameters->n; first += most) {
            tek_link_slab slab = {link / TEK_DIM, link % TEK_DIM, first,
                                  (int)fmin(most, parameters->n - first)};
            written = write_slab(source, &slab, file, links, coefficients);
        }
    }
    written = (file < 0 || close(file) == 0) && written;
    tek_status status =
        written ? TEK_OK
                : tek_fail(error, TEK_FAILURE, "cannot write %s: %s", path, strerror(errno));
    free(coefficients);
    return status;
}

static bool describe(hid_t file, const void *parameters)
{
    return tek_write_keys(file, parameters);
}

tek_status tek_links_write(const tek_link_source *source, const char *path, tek_error *error)
{
    tek_h5_array arrays[] = {
        {"links_row", H5T_NATIVE_INT64, 1, {(hsize_t)source->entries}, .values = source->last_rows},
        tek_links_array(source->parameters, source->entries)};
    const tek_h5_plan plan = {arrays, 2, describe, source->parameters};
    const tek_path draft = tek_path_draft(path);
    tek_status status = tek_h5_create(draft.text, &plan, error);
    if (status == TEK_OK) {
        status = fill(source, draft.text, &arrays[1], error);
    }
    if (status == TEK_OK) {
        status = tek_disk_publish(draft.text, path, error);
    }
    unlink(draft.text);
    return status;
}
