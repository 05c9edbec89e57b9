#include "store/h5_unknown.h"

#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/printable.h"

typedef struct {
    const tek_h5_plan *plan;
    tek_h5_attributes attributes;
    const char *object; /* whose attributes are being looked at; "" for the root */
    tek_unknown *unknown;
    int unnamed;
} search;

static void add(search *found, const char *kind, const char *name, const char *object)
{
    enum { ROOM_FOR_THE_REST = 24 };
    char item[192];
    snprintf(item, sizeof item, "%s%.80s%s%.80s", kind, name, *object ? " of /" : "", object);
    tek_make_printable(item);
    char *names = found->unknown->names;
    const size_t used = strlen(names);
    if (used + strlen(item) + ROOM_FOR_THE_REST < sizeof found->unknown->names) {
        snprintf(names + used, sizeof found->unknown->names - used, "%s%s", used ? ", " : "", item);
    } else {
        found->unnamed++;
    }
    found->unknown->count++;
}

/* Whether the first `length` characters of the name are those of an array, or of a group that
 * leads to one. */
static bool is_planned(const tek_h5_plan *plan, const char *name, size_t length)
{
    for (int i = 0; i < plan->count; i++) {
        const char *planned = plan->arrays[i].name;
        if (strncmp(planned, name, length) == 0 && (!planned[length] || planned[length] == '/')) {
            return true;
        }
    }
    return false;
}

static herr_t see_attribute(hid_t object, const char *name, const H5A_info_t *facts, void *context)
{
    (void)object, (void)facts;
    search *found = context;
    const bool may_have_any = !*found->object || strcmp(found->object, TEK_CHECKSUMS) == 0;
    for (int i = 0; may_have_any && i < found->attributes.count; i++) {
        if (strcmp(found->attributes.names[i], name) == 0) {
            return 0;
        }
    }
    add(found, "the attribute ", name, found->object);
    return 0;
}

static herr_t see_object(hid_t file, const char *name, search *found)
{
    found->object = name;
    name = *name ? name : ".";
    if (H5Oget_comment_by_name(file, name, NULL, 0, H5P_DEFAULT) > 0) {
        add(found, "the comment", "", found->object);
    }
    return H5Aiterate_by_name(file, name, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, see_attribute, found,
                              H5P_DEFAULT);
}

/* An unknown group stands for all that is in it. */
static herr_t see_link(hid_t file, const char *name, const H5L_info_t *facts, void *context)
{
    (void)facts;
    search *found = context;
    if (is_planned(found->plan, name, strlen(name))) {
        return see_object(file, name, found);
    }
    const char *slash = strrchr(name, '/');
    if (!slash || is_planned(found->plan, name, (size_t)(slash - name))) {
        add(found, "/", name, "");
    }
    return 0;
}

tek_status tek_h5_find_unknown(hid_t file, const char *path, const tek_h5_plan *plan,
                               tek_unknown *unknown, tek_error *error)
{
    TEK_H5_QUIETLY;
    *unknown = (tek_unknown){0};
    search found = {.plan = plan, .attributes.file = H5I_INVALID_HID, .unknown = unknown};
    plan->describe(&found.attributes, plan->context);
    if (H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, see_link, &found) < 0 ||
        see_object(file, "", &found) < 0) {
        return tek_h5_blame(path, error, "damaged: its contents cannot be listed");
    }
    if (found.unnamed > 0) {
        const size_t used = strlen(unknown->names);
        snprintf(unknown->names + used, sizeof unknown->names - used, " and %d more",
                 found.unnamed);
    }
    return TEK_OK;
}

tek_status tek_refuse_unknown(const char *path, const tek_unknown *unknown, tek_error *error)
{
    if (unknown->count == 0) {
        return TEK_OK;
    }
    return tek_fail(error, TEK_BAD_INPUT,
                    "%s holds %s, which this teknspt does not know and would lose by going on; use "
                    "the teknspt that wrote the file, or move your own additions to another file",
                    path, unknown->names);
}
