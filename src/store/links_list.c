#include "store/links_list.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/error.h"
#include "input/keys.h"
#include "store/disk.h"
#include "store/links_format.h"
#include "store/links_save.h"

enum { MOST_CHAINS = 1000000 };

static tek_status refuse_other_run(const tek_links_list *list, const char *path, int key,
                                   tek_error *error)
{
    return tek_fail(error, TEK_BAD_INPUT,
                    "%s and %s hold links of different runs, which differ in %s; measure each run "
                    "into an output of its own",
                    list->first_path, path, key < 0 ? "run_id" : tek_key_name(key));
}

/* Links of format 2 do not name their run, but the keys that cannot change fix its chains. */
static tek_status check_run(tek_links_list *list, hid_t file, const char *path, tek_error *error)
{
    tek_file_label label;
    tek_status status = tek_read_label(file, path, &label, error);
    if (status != TEK_OK || (label.run_id != 0 && label.run_id == list->run_id)) {
        return status;
    }
    if (label.format == 0) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "%s lacks the keys of its run, so it can serve only as a start", path);
    }
    /* Whoever has changed links on purpose has deleted the checksums. */
    const tek_file_label unchecked = {0};
    tek_parameters its;
    status = tek_read_keys(file, path, tek_h5_lacks(file, TEK_CHECKSUMS) ? &unchecked : &label,
                           list->first_path ? &its : &list->run, error);
    if (status == TEK_OK && list->first_path) {
        const int key = tek_keys_tell_runs_apart(&list->run, &its);
        if (key >= 0 || (label.run_id != 0 && list->run_id != 0)) {
            return refuse_other_run(list, path, key, error);
        }
    }
    list->first_path = list->first_path ? list->first_path : path;
    list->run_id = label.run_id != 0 ? label.run_id : list->run_id;
    return status;
}

/* Before format 3, a saved file has its chain only in its name. */
static bool read_place(hid_t file, const tek_links_layout *layout, tek_saved_links *links)
{
    const tek_h5_array *chains = &layout->arrays[TEK_LINKS_CHAIN];
    const tek_h5_box box = {{(hsize_t)links->entry}, {1}};
    if (!tek_h5_read(file, &layout->arrays[TEK_LINKS_ROW], &box, &links->row)) {
        return false;
    }
    if (!tek_h5_lacks(file, chains->name)) {
        return tek_h5_read(file, chains, &box, &links->chain);
    }
    const char *slash = strrchr(links->path, '/');
    int64_t row = 0;
    if (!tek_read_links_name(slash ? slash + 1 : links->path, &links->chain, &row)) {
        links->chain = links->entry;
    }
    return true;
}

static tek_status add_entries(tek_links_list *list, hid_t file, const char *path, tek_error *error)
{
    tek_links_layout layout;
    tek_links_plan(&layout, &list->run, 0, 0);
    tek_h5_array *rows = &layout.arrays[TEK_LINKS_ROW];
    rows->extent[0] = H5S_UNLIMITED;
    if (!tek_h5_has(file, rows) || rows->extent[0] > MOST_CHAINS) {
        return tek_h5_blame(path, error, TEK_MISSHAPEN, rows->name);
    }
    layout.arrays[TEK_LINKS_CHAIN].extent[0] = rows->extent[0];
    tek_saved_links links = {.path = path};
    if (!tek_h5_lacks_attribute(file, "save_links")) {
        tek_h5_get_integer(file, "save_links", &links.interval);
    }
    for (; links.entry < (int)rows->extent[0]; links.entry++) {
        if (!read_place(file, &layout, &links) || links.chain < 0 || links.chain >= MOST_CHAINS) {
            return tek_h5_blame(path, error, "truncated or damaged");
        }
        list->links = tek_arena_grow(&list->arena, list->links, list->count, sizeof links);
        if (!list->links) {
            return tek_fail(error, TEK_FAILURE, "out of memory");
        }
        list->links[list->count] = links;
        list->count += links.row >= 0; /* a chain that has not begun has none */
    }
    return TEK_OK;
}

static tek_status add_file(tek_links_list *list, const char *path, bool is_in_folder,
                           tek_error *error)
{
    path = tek_arena_text(&list->arena, "%s", path);
    hid_t file = H5I_INVALID_HID;
    tek_status status = tek_h5_open(&file, path, "file of links", error);
    if (status == TEK_OK && tek_h5_lacks(file, "links")) {
        if (is_in_folder && !tek_h5_lacks(file, "links_row")) {
            tek_h5_close(file);
            return TEK_OK;
        }
        status = tek_fail(error, TEK_BAD_INPUT,
                          "%s is not a file of links; a run with save_links keeps them in a folder "
                          "named like its results plus .links",
                          path);
    }
    if (status == TEK_OK) {
        status = check_run(list, file, path, error);
    }
    if (status == TEK_OK) {
        status = add_entries(list, file, path, error);
    }
    tek_h5_close(file);
    return status;
}

static int is_hdf5_name(const struct dirent *entry)
{
    const char *suffix = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && suffix && strcmp(suffix, ".h5") == 0;
}

static int compare_names(const struct dirent **a, const struct dirent **b)
{
    return strcmp((*a)->d_name, (*b)->d_name);
}

/* By name, so that a chain's files follow one another. */
typedef struct {
    int count;
    struct dirent **entries;
} listing;

static listing list_folder(const char *folder)
{
    listing files = {0};
    files.count = scandir(folder, &files.entries, is_hdf5_name, compare_names);
    return files;
}

static void free_listing(listing files)
{
    for (int i = 0; i < files.count; i++) {
        free(files.entries[i]);
    }
    free((void *)files.entries);
}

/* Whether the listing has this file, or a later one of its chain. Moves *at on to the name. */
static bool reaches(listing files, int *at, const char *name)
{
    while (*at < files.count && strcmp(files.entries[*at]->d_name, name) < 0) {
        ++*at;
    }
    const size_t chain = strcspn(name, "-") + 1;
    return *at < files.count && strncmp(files.entries[*at]->d_name, name, chain) == 0;
}

/* While a run is saving, a listing may miss a file and yet have a later one. A second listing has
 * all files up to the first one's last, and the rest is left for the next job. */
static tek_status add_folder(tek_links_list *list, const char *folder, tek_error *error)
{
    const listing first = list_folder(folder), second = list_folder(folder);
    tek_status status = TEK_OK;
    if (first.count < 0 || second.count < 0) {
        status = tek_fail(error, TEK_BAD_INPUT, "cannot read %s: %s", folder, strerror(errno));
    }
    const tek_path prefix = tek_path_with(folder, folder[strlen(folder) - 1] == '/' ? "" : "/");
    for (int i = 0, at = 0; status == TEK_OK && i < second.count; i++) {
        const char *name = second.entries[i]->d_name;
        const tek_path path = tek_path_with(prefix.text, name);
        if (reaches(first, &at, name)) {
            status = add_file(list, path.text, true, error);
        }
    }
    free_listing(first);
    free_listing(second);
    return status;
}

static int compare_places(const void *first, const void *second)
{
    const tek_saved_links *a = first, *b = second;
    return a->chain != b->chain ? a->chain - b->chain : (a->row > b->row) - (a->row < b->row);
}

/* An exported file may repeat a saved one, and a file may be named twice. */
static void sort(tek_links_list *list)
{
    qsort(list->links, (size_t)list->count, sizeof *list->links, compare_places);
    int kept = 1;
    for (int i = 1; i < list->count; i++) {
        if (compare_places(&list->links[kept - 1], &list->links[i]) != 0) {
            list->links[kept++] = list->links[i];
        }
    }
    list->count = kept;
}

tek_status tek_list_links(tek_links_list *list, char *const *paths, int path_count,
                          tek_error *error)
{
    *list = (tek_links_list){0};
    tek_status status = TEK_OK;
    for (int i = 0; status == TEK_OK && i < path_count; i++) {
        struct stat facts;
        status = stat(paths[i], &facts) == 0 && S_ISDIR(facts.st_mode)
                     ? add_folder(list, paths[i], error)
                     : add_file(list, paths[i], false, error);
    }
    if (status == TEK_OK && list->count > 0) {
        sort(list);
    }
    return status;
}
