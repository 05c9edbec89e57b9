#include "cli/status_list.h"

#include <string.h>

#include "analysis/analysis.h"
#include "base/printable.h"
#include "cli/commands.h"
#include "format/amount.h"
#include "linalg/backend.h"
#include "report/common.h"
#include "request/files.h"
#include "study/ledger.h"

typedef struct {
    tek_arena arena;
    tek_records records;
    tek_record top;
    bool as_json;
    tek_file_set files;
    tek_twins twins;
    /* Of a study. Its files are judged together, since one of them alone may be short. */
    int ensemble_count;
    tek_file_set ensembles[TEK_MAX_ENSEMBLES];
    tek_analysis *analysis; /* the last one, which may serve the next file too */
    int width;              /* of the longest name */
    int code;
} listing;

int tek_status_of_run(const tek_results *results)
{
    const tek_parameters *parameters = tek_results_parameters(results);
    int code = TEK_OK;
    for (int chain = 0; chain < parameters->chains; chain++) {
        code = tek_results_completed(results, chain) < tek_rows_wanted(parameters)
                   ? TEK_EXIT_ROWS_REMAIN
                   : code;
    }
    return tek_results_guard_failure(results) ? TEK_FAILURE : code;
}

const char *tek_name_of_status(int code)
{
    static const char *const names[] = {[TEK_OK] = "finished",
                                        [TEK_FAILURE] = "failed",
                                        [TEK_BAD_INPUT] = "unreadable",
                                        [TEK_EXIT_ROWS_REMAIN] = "unfinished"};
    return names[code];
}

/* A fault comes before rows that remain. */
static int worse(int a, int b)
{
    return a == TEK_OK || (a == TEK_EXIT_ROWS_REMAIN && b != TEK_OK) ? b : a;
}

static bool is_among(const char *path, const char *const *paths, int count)
{
    while (count > 0 && strcmp(paths[count - 1], path) != 0) {
        count--;
    }
    return count > 0;
}

static bool is_twin(const listing *list, const char *path)
{
    bool is = false;
    for (int i = 0; i < list->twins.count; i++) {
        is |= is_among(path, list->twins.of[i].paths, list->twins.of[i].path_count);
    }
    return is;
}

static tek_status analyse(listing *list, const char *path, tek_error *error)
{
    if (list->analysis && is_among(path, list->analysis->paths, list->analysis->path_count)) {
        return TEK_OK;
    }
    tek_file_set files = {.count = 1, .paths = &path};
    for (int i = 0; i < list->ensemble_count; i++) {
        const tek_file_set *ensemble = &list->ensembles[i];
        files = is_among(path, ensemble->paths, ensemble->count) ? *ensemble : files;
    }
    tek_analysis_destroy(list->analysis);
    list->analysis = NULL;
    const tek_status status = tek_backend_reserve(error);
    return status == TEK_OK ? tek_analysis_create(&list->analysis, files.paths, files.count,
                                                  &(tek_analysis_options){0}, error)
                            : status;
}

/* The names of the checks that raise one. */
static const char *find_alarms(listing *list, tek_record entry, const char *path)
{
    tek_error error;
    if (analyse(list, path, &error) != TEK_OK) {
        tek_warn(error.message);
        list->code = worse(list->code, TEK_BAD_INPUT);
        return "cannot be analysed";
    }
    const tek_health *health = &list->analysis->table.health;
    const char *names = "";
    for (const tek_health_line *line = health->lines; line < health->lines + health->count;
         line++) {
        if (line->verdict == TEK_ALARM && !strstr(names, line->check)) {
            names =
                tek_arena_text(&list->arena, "%s%s %s", names, *names ? "," : "ALARM", line->check);
            tek_put_text(tek_put_list(entry, "alarms"), NULL, line->check);
        }
    }
    return *names ? names : "no alarms";
}

static void list_file(listing *list, const char *path)
{
    const tek_record entry = tek_put_entry(list->top, "files");
    tek_results *results = NULL;
    tek_error error;
    const bool opens = tek_results_open(&results, path, &error) == TEK_OK;
    const int code = opens ? tek_status_of_run(results) : TEK_BAD_INPUT;
    list->code = worse(list->code, code);
    tek_put_text(entry, "file", path);
    tek_put_text(entry, "state", tek_name_of_status(code));
    tek_put_list(entry, "alarms");
    const char *rest = error.message;
    if (opens) {
        const tek_parameters *parameters = tek_results_parameters(results);
        tek_put_keys(entry, parameters, "N k lambda thermalization trajectories");
        for (int chain = 0; chain < parameters->chains; chain++) {
            tek_put_integer(tek_put_list(entry, "completed"), NULL,
                            tek_results_completed(results, chain));
        }
        const int64_t rows = tek_results_production(results);
        const char *health = rows == 0             ? "thermalizing"
                             : is_twin(list, path) ? "a twin"
                                                   : find_alarms(list, entry, path);
        rest = tek_arena_text(&list->arena, "%9.0f of %9.0f rows  %s", (double)rows,
                              (double)parameters->trajectories * parameters->chains, health);
    }
    if (!list->as_json) {
        printf("%-*s  %-10s ", list->width, tek_printable(path).text, tek_name_of_status(code));
        puts(tek_printable(rest).text);
    }
    tek_results_close(results);
}

/* For the functions that take files out of a list. */
static tek_file_set copy_of_files(listing *list)
{
    tek_file_set copy = list->files;
    const size_t size = (size_t)copy.count * sizeof *copy.paths;
    copy.paths = size > 0 ? tek_arena_copy(&list->arena, copy.paths, size) : NULL;
    copy.count = copy.paths ? copy.count : 0;
    return copy;
}

/* A file that does not open gets its own line, so the failures before that are passed over. */
static void list_files(listing *list, bool is_study)
{
    tek_error ignored;
    tek_file_set others = copy_of_files(list);
    tek_find_twins(&list->twins, others.paths, &others.count, &list->arena, &ignored);
    if (is_study && others.count > 0 &&
        tek_split_by_ensemble(list->ensembles, &list->ensemble_count, others, &list->arena,
                              &ignored) != TEK_OK) {
        list->ensemble_count = 0;
    }
    for (int i = 0; i < list->files.count; i++) {
        list->width = (int)fmax(list->width, (double)strlen(list->files.paths[i]));
    }
    tek_put_list(list->top, "files");
    for (int i = 0; i < list->files.count; i++) {
        list_file(list, list->files.paths[i]);
    }
}

/* Its files may all be finished between two rounds. */
static tek_status list_study(listing *list, int argc, char **argv, tek_error *error)
{
    tek_study_keys keys;
    tek_study study = {0};
    tek_status status = tek_study_keys_read(&keys, argc, argv, error);
    status = status == TEK_OK ? tek_study_open(&study, &keys, error) : status;
    if (status == TEK_OK) {
        char *folder = study.folder.text;
        if (tek_path_exists(folder)) { /* which may have no file yet */
            tek_list_files(&list->files, &folder, 1, &list->arena, &(tek_error){""});
        }
        list_files(list, true);
        list->code = worse(list->code == TEK_EXIT_ROWS_REMAIN ? TEK_OK : list->code,
                           study.is_finished ? TEK_OK : TEK_EXIT_ROWS_REMAIN);
        tek_put_number(list->top, "core_hours", study.spent / 3600);
    }
    if (status == TEK_OK && !list->as_json) {
        printf("The study in %s: %s, after %s.\n", tek_printable(study.folder.text).text,
               study.has_begun ? tek_name_of_status(list->code) : "not begun",
               tek_in_core_hours(study.spent / 3600).text);
    }
    tek_study_destroy(&study);
    tek_study_keys_destroy(&keys);
    return status;
}

bool tek_names_a_study(int argc, char **argv)
{
    if (tek_path_is_folder(argv[0])) {
        return tek_path_exists(tek_ledger_path(argv[0]).text) &&
               (argc == 1 || strchr(argv[1], '='));
    }
    tek_study_keys keys;
    tek_study_keys_read(&keys, argc, argv, &(tek_error){""});
    const bool names = keys.is_study;
    tek_study_keys_destroy(&keys);
    return names;
}

int tek_status_of_many(int argc, char **argv, bool as_json)
{
    listing list = {.as_json = as_json};
    list.top = tek_records_begin(&list.records);
    tek_error error;
    tek_status status = TEK_OK;
    if (tek_names_a_study(argc, argv)) {
        status = list_study(&list, argc, argv, &error);
    } else if ((status = tek_list_files(&list.files, argv, argc, &list.arena, &error)) == TEK_OK) {
        list_files(&list, false);
    }
    tek_put_text(list.top, "state", tek_name_of_status(list.code));
    if (status == TEK_OK && as_json) {
        status = tek_write_json(stdout, &list.records, &error);
    }
    tek_analysis_destroy(list.analysis);
    tek_records_clear(&list.records);
    tek_arena_destroy(&list.arena);
    return status == TEK_OK ? list.code : tek_exit_code(TEK_BAD_INPUT, &error);
}
