#include "study/ledger.h"

#include <jansson.h>
#include <string.h>

#include "base/error.h"
#include "format/record.h"
#include "study/changes.h"

enum { FORMAT = 3 }; /* that of the results files which it came with */

tek_path tek_ledger_path(const char *folder)
{
    return tek_path_with(folder, "/study.json");
}

static tek_status take_keys(tek_study_keys *keys, const json_t *list, tek_error *error)
{
    tek_status status = TEK_OK;
    for (size_t i = 0; status == TEK_OK && i < json_array_size(list); i++) {
        const char *name, *value;
        if (json_unpack(json_array_get(list, i), "{s:s, s:s}", "key", &name, "value", &value) !=
            0) {
            return tek_fail(error, TEK_BAD_INPUT, "its key number %zu is not whole", i + 1);
        }
        char *copy = tek_arena_copy(&keys->arena, value, strlen(value) + 1);
        status = copy ? tek_input_assign(keys->input, TEK_FROM_FILE, 0, name, copy, error)
                      : tek_fail(error, TEK_FAILURE, "out of memory");
    }
    return status;
}

static tek_status read_ledger(tek_study *study, tek_study_keys *keys, const char *path,
                              tek_error *error)
{
    json_error_t fault;
    json_t *root = json_load_file(path, 0, &fault), *list = NULL;
    int format = 0, is_finished = 0;
    double spent = 0;
    tek_error cause;
    tek_status status = tek_study_keys_create(keys, &cause);
    if (!root || json_unpack_ex(root, &fault, 0, "{s:i, s:F, s:b, s:o}", "format", &format,
                                "core_seconds", &spent, "finished", &is_finished, "keys", &list)) {
        status = tek_fail(&cause, TEK_BAD_INPUT, "%s", fault.text);
    } else if (format != FORMAT) {
        status = tek_fail(&cause, TEK_BAD_INPUT, "its format %d needs a newer teknspt", format);
    }
    status = status == TEK_OK ? take_keys(keys, list, &cause) : status;
    status = status == TEK_OK ? tek_study_resolve(study, keys, &cause) : status;
    json_decref(root);
    study->spent = spent;
    study->is_finished = is_finished;
    return status == TEK_OK
               ? TEK_OK
               : tek_fail(error, status,
                          "cannot read %s: %.300s; if it is damaged, remove it, and the study "
                          "takes up its results files again",
                          path, cause.message);
}

tek_status tek_study_open(tek_study *study, tek_study_keys *keys, tek_error *error)
{
    const tek_path folder = tek_study_folder(keys), path = tek_ledger_path(folder.text);
    if (tek_path_exists(folder.text) && !tek_path_is_folder(folder.text)) {
        return tek_refuse_key(keys, tek_study_key_named(keys, "output"), error,
                              "a study's output is a folder, and %s is none", folder.text);
    }
    if (!tek_path_exists(path.text)) {
        return keys->count > 1 || !tek_path_exists(folder.text) || *keys->input->path
                   ? tek_study_resolve(study, keys, error)
                   : tek_fail(error, TEK_BAD_INPUT, "the folder %s holds no study", folder.text);
    }
    tek_study before = {0};
    tek_study_keys stored;
    tek_status status = read_ledger(&before, &stored, path.text, error);
    if (status == TEK_OK) {
        tek_study_keys_fill_in(keys, &stored);
        status = tek_study_resolve(study, keys, error);
    }
    bool is_extended = false;
    if (status == TEK_OK) {
        status = tek_check_changes(study, &before, &is_extended, error);
    }
    study->has_begun = true;
    study->is_finished = before.is_finished && !is_extended;
    study->spent = before.spent;
    tek_study_destroy(&before);
    tek_study_keys_destroy(&stored);
    return status;
}

tek_status tek_write_ledger(const tek_study *study, tek_error *error)
{
    tek_records records;
    const tek_record top = tek_records_begin(&records);
    tek_put_integer(top, "format", FORMAT);
    tek_put_flag(top, "finished", study->is_finished);
    tek_put_number(top, "core_seconds", study->spent);
    const tek_study_keys *keys = study->keys;
    for (const tek_study_key *key = keys->of; key < keys->of + keys->count; key++) {
        if (!tek_is_key_of_job(key->name)) {
            const tek_record entry = tek_put_entry(top, "keys");
            tek_put_text(entry, "key", key->name);
            tek_put_text(entry, "value", key->value);
        }
    }
    const tek_status status =
        tek_publish_json(tek_ledger_path(study->folder.text).text, &records, error);
    tek_records_clear(&records);
    return status;
}
