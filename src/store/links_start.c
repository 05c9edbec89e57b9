#include "store/links_start.h"

#include "series/fourier.h"
#include "store/checksum.h"
#include "store/links_reader.h"

static tek_status open_start(tek_links_reader *reader, const tek_parameters *parameters,
                             tek_error *error)
{
    const char *path = parameters->start_file;
    const tek_status status = tek_links_open(reader, path, parameters, error);
    return status == TEK_OK || tek_path_exists(path)
               ? status
               : tek_fail(error, TEK_BAD_INPUT,
                          "start must be cold, hot or a file of links, and there is no file %s",
                          path);
}

tek_status tek_start_links_check(const tek_parameters *parameters, tek_error *error)
{
    tek_links_reader reader;
    tek_status status = open_start(&reader, parameters, error);
    tek_links_close(&reader);
    return status;
}

/* Sets this rank's entries to keep times themselves, plus factor times the slab or its dagger. */
static void mix_in(tek_complex *matrix, const tek_shape *shape, double keep, tek_complex factor,
                   const tek_link_slab *slab, const tek_complex *rows, bool dagger)
{
    const tek_axis *along = dagger ? &shape->rows : &shape->columns;
    const tek_axis *across = dagger ? &shape->columns : &shape->rows;
    for (int row = 0; matrix && row < slab->count; row++) {
        const int i = tek_local_index(across, slab->first + row);
        for (int j = 0; i >= 0 && j < along->count; j++) {
            const tek_complex value = rows[row * shape->n + tek_global_index(along, j)];
            tek_complex *entry = matrix + (dagger ? j + i * shape->stride : i + j * shape->stride);
            *entry = keep * *entry + factor * (dagger ? conj(value) : value);
        }
    }
}

/* The links begin as the twist eaters, which are order 0 of a series already. A spectral pair
 * holds U(s) and U(conj s)^dagger, which is the sum of C_j^dagger s^j. */
static void fill_slab(tek_chain *chain, const tek_shape *shape, const tek_links_reader *reader,
                      const tek_link_slab *slab)
{
    const tek_parameters *parameters = reader->parameters;
    const int orders = parameters->order + 1;
    const size_t size = (size_t)slab->count * (size_t)shape->n;
    if (parameters->series != TEK_SPECTRAL) {
        for (int order = orders > 1; order < orders; order++) {
            mix_in(tek_chain_matrix(chain, slab->mu * orders + order), shape, 0, 1, slab,
                   reader->coefficients + (size_t)order * size, false);
        }
        return;
    }
    for (int point = 0; point < parameters->points; point++) {
        tek_complex *matrix = tek_chain_matrix(chain, slab->mu * parameters->points + point);
        const tek_complex s = tek_spectral_point(parameters->radius, parameters->points, point / 2);
        tek_complex power = s;
        for (int order = 1; order < orders; order++) {
            mix_in(matrix, shape, 1, power, slab, reader->coefficients + (size_t)order * size,
                   point % 2 == 1);
            power *= s;
        }
    }
}

static tek_status fill_chain(const tek_job_context *context, const tek_shape *shape,
                             tek_chain *chain, tek_links_reader *reader, int entry,
                             tek_error *error)
{
    tek_status status =
        context->topology.group_rank == 0 ? tek_links_verify(reader, entry, error) : TEK_OK;
    tek_chain_reset_links(chain);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        for (tek_link_slab slab = {entry, mu, 0, 0};
             tek_links_next(reader, &slab, &status, error);) {
            fill_slab(chain, shape, reader, &slab);
        }
    }
    tek_chain_state_changed(chain);
    return status;
}

tek_status tek_load_links(const tek_job_context *context, const tek_shape *shape, tek_chain *chain,
                          const char *path, int entry, int64_t run_id, tek_error *error)
{
    tek_path_refresh(path);
    tek_links_reader reader;
    tek_status status = tek_links_open(&reader, path, &context->parameters, error);
    if (status == TEK_OK &&
        (entry >= reader.entries || (reader.label.run_id != 0 && reader.label.run_id != run_id))) {
        status = tek_fail(error, TEK_FAILURE, "%s has been replaced since this job began", path);
    }
    if (status == TEK_OK) {
        status = fill_chain(context, shape, chain, &reader, entry, error);
    }
    tek_links_close(&reader);
    return tek_agree(context->topology.group_ranks, status, error);
}

/* Two files differ in their run, or in the last row of their last matrix. Collective. */
static tek_status check_same_file(const tek_job_context *context, tek_links_reader *reader,
                                  tek_error *error)
{
    const tek_parameters *parameters = &context->parameters;
    tek_link_slab slab = {reader->entries - 1, TEK_DIM - 1, parameters->n - 1, 0};
    tek_status status = TEK_OK;
    uint64_t own = tek_checksum_seed(reader->entries, reader->label.run_id);
    if (tek_links_next(reader, &slab, &status, error)) {
        own += tek_link_slab_checksum(parameters->n, &slab, 0,
                                      reader->coefficients + parameters->order * parameters->n);
    }
    uint64_t first = own;
    MPI_Bcast(&first, 1, MPI_UINT64_T, 0, context->ranks);
    if (status == TEK_OK && own != first) {
        status = tek_fail(error, TEK_FAILURE, TEK_RANKS_DIFFER, parameters->start_file);
    }
    return status;
}

tek_status tek_start_links_load(const tek_job_context *context, const tek_shape *shape,
                                tek_chain *const *chains, int first_chain, bool *repeats,
                                tek_error *error)
{
    tek_path_refresh(context->parameters.start_file);
    tek_links_reader reader;
    tek_status status =
        tek_agree(context->ranks, open_start(&reader, &context->parameters, error), error);
    if (status == TEK_OK) {
        status = check_same_file(context, &reader, error);
    }
    *repeats = status == TEK_OK && context->rank == 0 && tek_links_share_noise(&reader);
    for (int slot = 0; status == TEK_OK && slot < tek_slot_count(context); slot++) {
        const int chain = tek_chain_in_slot(context, slot);
        if (chain >= first_chain) {
            status =
                fill_chain(context, shape, chains[slot], &reader, chain % reader.entries, error);
        }
    }
    tek_links_close(&reader);
    return tek_agree(context->ranks, status, error);
}
