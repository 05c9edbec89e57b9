/* Which files are twins, and whether they follow their partners. */
#include "limits/twins.h"

#include "analysis/analysis.h"
#include "base/error.h"
#include "chain/noise.h"
#include "input/keys.h"
#include "store/results.h"

/* Of tek_differences. Twins at the coarsest stable steps have a tenth of this. */
static const double farthest_distance = 0.7;

typedef struct {
    const char *path;
    tek_parameters parameters;
    int64_t rows; /* of production */
} file_keys;

static tek_status read_keys(file_keys *file, const char *path, tek_error *error)
{
    tek_results *results;
    const tek_status status = tek_results_open(&results, path, error);
    if (status == TEK_OK) {
        *file =
            (file_keys){path, *tek_results_parameters(results), tek_results_production(results)};
        tek_results_close(results);
    }
    return status;
}

/* The longest run with this one's noise, and of equally long ones the coarsest. NULL if that has
 * the same substeps. */
static const file_keys *partner_of(const file_keys *file, const file_keys *files, int count)
{
    const file_keys *longest = file;
    for (const file_keys *other = files; other < files + count; other++) {
        if (tek_same_noise(&other->parameters, &file->parameters) &&
            (other->rows > longest->rows ||
             (other->rows == longest->rows &&
              other->parameters.substeps < longest->parameters.substeps))) {
            longest = other;
        }
    }
    return tek_is_perturbative(&file->parameters) &&
                   longest->parameters.substeps != file->parameters.substeps
               ? longest
               : NULL;
}

/* The gauge damping turns the fields against the noise, so it must be the same too. */
static tek_status check_keys(const file_keys *twin, const file_keys *partner, tek_error *error)
{
    const int keys[] = {TEK_KEY(alpha), TEK_KEY(fourier), TEK_KEY(remeasured),
                        TEK_KEY(measurements)};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        if (tek_key_differs(keys[i], &twin->parameters, &partner->parameters)) {
            tek_value wanted;
            tek_key_format(keys[i], &partner->parameters, &wanted);
            return tek_fail(error, TEK_BAD_INPUT,
                            "%s has the noise of %s, but cannot follow it as a twin, since they "
                            "differ in %s; run it again with %s=%.40s, or leave it out",
                            twin->path, partner->path, tek_key_name(keys[i]), tek_key_name(keys[i]),
                            wanted.text);
        }
    }
    return TEK_OK;
}

static void add_twin(tek_twins *twins, const file_keys *file, const file_keys *partner,
                     tek_arena *arena)
{
    int i = 0;
    while (i < twins->count &&
           (tek_keys_forbid_pooling(&twins->of[i].parameters, &file->parameters) >= 0 ||
            tek_keys_forbid_pooling(&twins->of[i].partner, &partner->parameters) >= 0)) {
        i++;
    }
    tek_twin *all = i < twins->count ? twins->of : tek_arena_grow(arena, twins->of, i, sizeof *all);
    if (!all) {
        return;
    }
    tek_twin *twin = &all[i];
    twins->of = all;
    if (i == twins->count) {
        *twin = (tek_twin){.parameters = file->parameters, .partner = partner->parameters};
        twins->count++;
    }
    twin->paths = tek_arena_grow(arena, twin->paths, twin->path_count, sizeof *twin->paths);
    twin->partner_paths =
        tek_arena_grow(arena, twin->partner_paths, twin->path_count, sizeof *twin->paths);
    if (!arena->failed) {
        twin->paths[twin->path_count] = file->path;
        twin->partner_paths[twin->path_count++] = partner->path;
    }
}

tek_status tek_find_twins(tek_twins *twins, const char **paths, int *path_count, tek_arena *arena,
                          tek_error *error)
{
    const int count = *path_count;
    tek_arena scratch = {0};
    file_keys *files = tek_arena_take(&scratch, (size_t)count + 1, sizeof *files);
    tek_status status = TEK_OK;
    for (int i = 0; files && status == TEK_OK && i < count; i++) {
        status = read_keys(&files[i], paths[i], error);
    }
    *path_count = 0;
    for (int i = 0; files && status == TEK_OK && i < count; i++) {
        const file_keys *partner = partner_of(&files[i], files, count);
        if (partner) {
            status = check_keys(&files[i], partner, error);
            add_twin(twins, &files[i], partner, arena);
        } else {
            paths[(*path_count)++] = files[i].path;
        }
    }
    tek_arena_destroy(&scratch);
    return files && !arena->failed ? status : tek_fail(error, TEK_FAILURE, "out of memory");
}

tek_status tek_read_twins(tek_twins *twins, int64_t skip, tek_error *error)
{
    for (tek_twin *twin = twins->of; twin < twins->of + twins->count; twin++) {
        const tek_status status = tek_find_differences(
            &twin->differences, twin->paths, twin->partner_paths, twin->path_count, skip, error);
        if (status != TEK_OK) {
            return status;
        }
        if (twin->differences.distance > farthest_distance || twin->differences.distance == 0) {
            return tek_fail(
                error, TEK_BAD_INPUT,
                twin->differences.distance > 0
                    ? "%s does not follow %s as a twin must: their difference is %.0f%% "
                      "as noisy as their rows. If they began apart, --skip more rows; "
                      "else give both more steps or friction, or leave it out"
                    : "%s is no twin of %s: their rows differ by %.0f%%, although their "
                      "substeps do. Leave it out",
                *twin->paths, *twin->partner_paths, 100 * twin->differences.distance);
        }
        twin->first_sample = twins->samples;
        twins->samples += twin->differences.analysis->table.sampling.samples + TEK_TWIN_DOUBTS - 1;
    }
    return TEK_OK;
}

void tek_twins_clear(tek_twins *twins)
{
    for (int i = 0; i < twins->count; i++) {
        tek_analysis_destroy(twins->of[i].differences.analysis);
        tek_analysis_destroy(twins->of[i].differences.partners);
    }
}

bool tek_twin_serves(const tek_twin *twin, const tek_parameters *parameters, bool own_size_only)
{
    const tek_parameters *own = &twin->parameters;
    return tek_is_perturbative(parameters) && parameters->integrator == own->integrator &&
           parameters->gamma == own->gamma && parameters->refresh == own->refresh &&
           (own->refresh == TEK_REFRESH_STEP || parameters->length == own->length) &&
           (!own_size_only || parameters->n == own->n);
}
