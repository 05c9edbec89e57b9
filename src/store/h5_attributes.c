#include "store/h5_attributes.h"

#include <stdio.h>

#include "store/checksum.h"
#include "store/h5_text.h"

static hid_t number_type(tek_value_type type)
{
    if (type == TEK_NUMBER) {
        return H5T_NATIVE_DOUBLE;
    }
    return type == TEK_INTEGER ? H5T_NATIVE_INT64 : H5T_NATIVE_UINT64;
}

static size_t number_offset(tek_value_type type)
{
    if (type == TEK_NUMBER) {
        return offsetof(tek_value, number);
    }
    return type == TEK_INTEGER ? offsetof(tek_value, integer)
                               : offsetof(tek_value, unsigned_integer);
}

bool tek_h5_lacks_attribute(hid_t file, const char *name)
{
    TEK_H5_QUIETLY;
    return H5Aexists(file, name) == 0;
}

static bool get(hid_t file, const char *object, const char *name, tek_value *value)
{
    TEK_H5_QUIETLY;
    if (H5Aexists_by_name(file, object, name, H5P_DEFAULT) <= 0) {
        return false;
    }
    hid_t attribute = H5Aopen_by_name(file, object, name, H5P_DEFAULT, H5P_DEFAULT);
    hid_t space = H5Aget_space(attribute);
    bool read = H5Sget_simple_extent_npoints(space) == 1;
    if (read && value->type == TEK_TEXT) {
        read = tek_h5_read_text(file, attribute, value->text, sizeof value->text);
    } else if (read) {
        char *number = (char *)value + number_offset(value->type);
        read = H5Aread(attribute, number_type(value->type), number) >= 0;
    }
    H5Sclose(space);
    H5Aclose(attribute);
    return read;
}

bool tek_h5_get(hid_t file, const char *name, tek_value *value)
{
    return get(file, ".", name, value);
}

bool tek_h5_get_integer(hid_t file, const char *name, int64_t *integer)
{
    tek_value value = {.type = TEK_INTEGER};
    bool read = tek_h5_get(file, name, &value);
    *integer = value.integer;
    return read;
}

bool tek_h5_text_is_intact(hid_t file, const char *name, const char *text)
{
    tek_value checksum = {.type = TEK_UNSIGNED};
    return get(file, TEK_CHECKSUMS, name, &checksum) &&
           checksum.unsigned_integer == tek_text_checksum(text);
}

static bool write_attribute(hid_t object, const char *name, hid_t type, const void *value)
{
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(object, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    H5Sclose(space);
    bool written = H5Awrite(attribute, type, value) >= 0;
    return H5Aclose(attribute) >= 0 && written;
}

static hid_t group_of_checksums(hid_t file)
{
    if (H5Lexists(file, TEK_CHECKSUMS, H5P_DEFAULT) > 0) {
        return H5Gopen2(file, TEK_CHECKSUMS, H5P_DEFAULT);
    }
    hid_t timeless = H5Pcreate(H5P_GROUP_CREATE);
    H5Pset_obj_track_times(timeless, false);
    hid_t group = H5Gcreate2(file, TEK_CHECKSUMS, H5P_DEFAULT, timeless, H5P_DEFAULT);
    H5Pclose(timeless);
    return group;
}

/* Of variable length, which h5py gives as str and not as bytes. */
static bool write_text(hid_t file, const char *name, const char *text)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    hid_t group = group_of_checksums(file);
    const uint64_t checksum = tek_text_checksum(text);
    const bool written = write_attribute(file, name, type, &text) &&
                         write_attribute(group, name, H5T_NATIVE_UINT64, &checksum);
    H5Gclose(group);
    H5Tclose(type);
    return written;
}

void tek_h5_put(tek_h5_attributes *attributes, const char *name, const tek_value *value)
{
    if (attributes->has_failed || attributes->count == TEK_H5_MOST_ATTRIBUTES) {
        attributes->has_failed = true;
        return;
    }
    attributes->names[attributes->count++] = name;
    if (attributes->file >= 0) {
        attributes->has_failed =
            value->type == TEK_TEXT
                ? !write_text(attributes->file, name, value->text)
                : !write_attribute(attributes->file, name, number_type(value->type),
                                   (const char *)value + number_offset(value->type));
    }
}

void tek_h5_put_integer(tek_h5_attributes *attributes, const char *name, int64_t integer)
{
    tek_h5_put(attributes, name, &(tek_value){.type = TEK_INTEGER, .integer = integer});
}

void tek_h5_put_text(tek_h5_attributes *attributes, const char *name, const char *text)
{
    tek_value value = {.type = TEK_TEXT};
    snprintf(value.text, sizeof value.text, "%s", text);
    tek_h5_put(attributes, name, &value);
}
