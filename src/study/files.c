#include "study/files.h"

#include <stdio.h>

#include "base/error.h"
#include "plan/zero_step.h"
#include "store/checkpoint.h"
#include "store/results.h"

tek_path tek_study_file_path(const tek_study *study, const tek_study_ensemble *ensemble, int file)
{
    char name[sizeof ensemble->name + 32];
    snprintf(name, sizeof name, file == 0 ? "/%s.h5" : "/%s_%d.h5", ensemble->name, file + 1);
    return tek_path_with(study->folder.text, name);
}

/* The seeds are far apart, so that studies with successive seeds share no chain. */
tek_parameters tek_study_file_keys(const tek_study *study, const tek_study_ensemble *ensemble,
                                   int file)
{
    tek_parameters keys = ensemble->parameters;
    keys.seed += (uint64_t)file << 32;
    snprintf(keys.output, sizeof keys.output, "%.*s", TEK_MAX_PATH - 1,
             tek_study_file_path(study, ensemble, file).text);
    return keys;
}

/* Once a study has begun, what was left to `auto` stays as its first files have it. */
static void keep_automatic_keys(const tek_study *study, tek_study_ensemble *ensemble,
                                const tek_parameters *stored)
{
    for (int key = 0; key < tek_key_count(); key++) {
        const tek_key_row *row = &tek_key_table[key];
        if (row->automatic && row->on_resume == TEK_FIXED && tek_key_applies(key, stored) &&
            !tek_study_key_named(study->keys, row->name)) {
            tek_key_copy(key, &ensemble->parameters, stored);
        }
    }
    if (ensemble->twin) {
        ensemble->twin->parameters = tek_twin_for(&ensemble->parameters);
    }
}

static tek_status take_file(const tek_study *study, tek_study_ensemble *ensemble, int number,
                            const tek_results *results, tek_error *error)
{
    const tek_parameters *stored = tek_results_parameters(results);
    if (study->has_begun && ensemble->file_count == 0) {
        keep_automatic_keys(study, ensemble, stored);
    }
    tek_parameters keys = tek_study_file_keys(study, ensemble, number);
    tek_study_file *file = &ensemble->files[number];
    *file = (tek_study_file){stored->chains, INT64_MAX, .has_controls = stored->controls};
    keys.controls = stored->controls; /* which a grid turns off */
    const int key = tek_keys_tell_runs_apart(&keys, stored);
    if (key >= 0) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s is not of this study, since they differ in %s; move it away, or choose "
                        "another output",
                        keys.output, tek_key_name(key));
    }
    if (tek_results_guard_failure(results)) {
        return tek_fail(error, TEK_FAILURE, "%s cannot go on, so choose another output: %s",
                        keys.output, tek_results_guard_failure(results));
    }
    for (int chain = 0; chain < stored->chains; chain++) {
        const int64_t rows = tek_results_completed(results, chain);
        file->fewest = rows < file->fewest ? rows : file->fewest;
        file->most = rows > file->most ? rows : file->most;
    }
    file->rows = (double)tek_results_production(results);
    file->is_finished = file->fewest >= tek_rows_wanted(stored);
    file->is_sealed = file->most > 0;
    for (int which = 0; which < TEK_CHECKPOINTS_KEPT; which++) {
        file->is_sealed &=
            !tek_path_exists(tek_checkpoint_path(tek_path_followed(keys.output).text, which).text);
    }
    ensemble->file_count = number + 1;
    ensemble->is_wanted = true;
    return TEK_OK;
}

void tek_count_rows(tek_study_ensemble *ensemble)
{
    ensemble->rows = 0;
    for (int i = 0; i < ensemble->file_count; i++) {
        ensemble->rows += ensemble->files[i].rows;
    }
}

tek_status tek_survey_files(tek_study *study, tek_error *error)
{
    tek_status status = TEK_OK;
    tek_path_refresh(tek_study_file_path(study, study->ensembles, 0).text);
    TEK_EACH_ENSEMBLE (ensemble, study) {
        ensemble->file_count = 0;
        for (int i = 0; status == TEK_OK && i < TEK_MOST_STUDY_FILES; i++) {
            const tek_path path = tek_study_file_path(study, ensemble, i);
            tek_results *results = NULL;
            ensemble->files[i] = (tek_study_file){0};
            if (tek_path_exists(path.text)) {
                status = tek_results_open(&results, path.text, error);
                status = status == TEK_OK ? take_file(study, ensemble, i, results, error) : status;
                tek_results_close(results);
            }
        }
        tek_count_rows(ensemble);
    }
    return status;
}
