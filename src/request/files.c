#include "request/files.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "limits/fit.h"
#include "store/disk.h"
#include "store/results.h"

static void add(tek_file_set *files, const char *path, tek_arena *arena)
{
    const char **paths = tek_arena_grow(arena, files->paths, files->count, sizeof *paths);
    if (paths) {
        files->paths = paths;
        paths[files->count++] = path;
    }
}

static int is_results_name(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && dot && strcmp(dot, ".h5") == 0;
}

static tek_status add_folder(tek_file_set *files, const char *folder, tek_arena *arena,
                             tek_error *error)
{
    struct dirent **entries;
    const int count = scandir(folder, &entries, is_results_name, versionsort);
    if (count < 0) {
        return tek_fail(error, TEK_BAD_INPUT, "cannot read %s: %s", folder, strerror(errno));
    }
    const char *slash = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (int i = 0; i < count; i++) {
        add(files, tek_arena_text(arena, "%s%s%s", folder, slash, entries[i]->d_name), arena);
        free(entries[i]);
    }
    free((void *)entries);
    files->is_from_folder = true;
    return count > 0 ? TEK_OK
                     : tek_fail(error, TEK_BAD_INPUT, "%s is a folder without results files (*.h5)",
                                folder);
}

tek_status tek_list_files(tek_file_set *files, char *const *operands, int count, tek_arena *arena,
                          tek_error *error)
{
    *files = (tek_file_set){0};
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < count; i++) {
        if (tek_path_is_folder(operands[i])) {
            status = add_folder(files, operands[i], arena, error);
        } else {
            add(files, operands[i], arena);
        }
    }
    return arena->failed ? tek_fail(error, TEK_FAILURE, "out of memory") : status;
}

/* If none has rows, the first stays, for the refusal that the analysis has for it. */
static tek_status keep_those_with_rows(tek_file_set *files, tek_error *error)
{
    int kept = 0;
    for (int i = 0; i < files->count; i++) {
        tek_results *results;
        const tek_status status = tek_results_open(&results, files->paths[i], error);
        if (status != TEK_OK) {
            return status;
        }
        if (tek_results_production(results) > 0) {
            files->paths[kept++] = files->paths[i];
        }
        tek_results_close(results);
    }
    files->count = kept > 0 ? kept : 1;
    return TEK_OK;
}

static tek_status find_ensembles(tek_ensemble **ensembles, int *count, tek_file_set files,
                                 tek_arena *arena, tek_error *error)
{
    const tek_status status =
        tek_sort_files(ensembles, count, files.paths, files.count, arena, error);
    return status == TEK_OK && *count > TEK_MAX_ENSEMBLES
               ? tek_fail(error, TEK_BAD_INPUT, "these are %d ensembles, and %d is the most",
                          *count, TEK_MAX_ENSEMBLES)
               : status;
}

static const char *name_of(const tek_file_set *sets, int set, tek_arena *arena)
{
    const char *slash = strrchr(*sets[set].paths, '/');
    const char *file = slash ? slash + 1 : *sets[set].paths, *dot = strrchr(file, '.');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)(dot && dot > file ? dot - file : 40), file);
    for (char *c = name; *c; c++) {
        *c = isalnum((unsigned char)*c) || (c > name && strchr(".+-", *c)) ? *c : '_';
    }
    bool is_taken = false;
    for (int i = 0; i < set; i++) {
        is_taken |= strcmp(sets[i].name, name) == 0;
    }
    return is_taken ? tek_arena_text(arena, "%s~%d", name, set + 1)
                    : tek_arena_text(arena, "%s", name);
}

tek_status tek_split_by_ensemble(tek_file_set *sets, int *count, tek_file_set files,
                                 tek_arena *arena, tek_error *error)
{
    *sets = files;
    *count = 1;
    if (!files.is_from_folder) {
        return TEK_OK;
    }
    tek_ensemble *ensembles;
    tek_status status = keep_those_with_rows(&files, error);
    if (status == TEK_OK) {
        status = tek_find_twins(&(tek_twins){0}, files.paths, &files.count, arena, error);
    }
    status = status == TEK_OK ? find_ensembles(&ensembles, count, files, arena, error) : status;
    for (int i = 0; status == TEK_OK && i < *count; i++) {
        sets[i] = (tek_file_set){.count = ensembles[i].path_count, .paths = ensembles[i].paths};
        sets[i].name = name_of(sets, i, arena);
    }
    return status;
}

tek_status tek_split_by_coupling(tek_file_set *sets, int *count, tek_file_set files,
                                 tek_request *request, tek_error *error)
{
    *sets = files;
    *count = 1;
    if (!files.is_from_folder) {
        return TEK_OK;
    }
    const tek_fit *fit;
    tek_ensemble *ensembles;
    int ensemble_count = 0;
    tek_status status = tek_find_fit(&fit, &request->fit, error);
    status = status == TEK_OK ? keep_those_with_rows(sets, error) : status;
    if (status == TEK_OK) {
        status = find_ensembles(&ensembles, &ensemble_count, *sets, &request->arena, error);
    }
    if (status != TEK_OK || fit->variable->varies_lambda ||
        tek_is_perturbative(&ensembles->parameters)) {
        return status;
    }
    *count = 0;
    for (int i = 0; i < ensemble_count; i++) {
        if (i == 0 || ensembles[i].parameters.lambda != ensembles[i - 1].parameters.lambda) {
            sets[(*count)++] = (tek_file_set){0};
        }
        for (int file = 0; file < ensembles[i].path_count; file++) {
            add(&sets[*count - 1], ensembles[i].paths[file], &request->arena);
        }
    }
    return request->arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : TEK_OK;
}
