#include <stdio.h>

#include "store/h5.h"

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

/* Strings of fixed length are read too, since other tools write those. */
static bool read_text(hid_t attribute, tek_value *value)
{
    hid_t stored = H5Aget_type(attribute);
    bool read = H5Tget_class(stored) == H5T_STRING;
    if (read && H5Tis_variable_str(stored) > 0) {
        char *text = NULL;
        read = H5Aread(attribute, stored, &text) >= 0 && text &&
               snprintf(value->text, sizeof value->text, "%s", text) < (int)sizeof value->text;
        H5free_memory(text);
    } else if (read) {
        size_t length = H5Tget_size(stored);
        read = length < sizeof value->text && H5Aread(attribute, stored, value->text) >= 0;
        value->text[read ? length : 0] = '\0';
    }
    H5Tclose(stored);
    return read;
}

bool tek_h5_get(hid_t file, const char *name, tek_value *value)
{
    hid_t attribute = H5Aopen(file, name, H5P_DEFAULT);
    if (attribute < 0) {
        return false;
    }
    hid_t space = H5Aget_space(attribute);
    bool read = H5Sget_simple_extent_npoints(space) == 1;
    if (read && value->type == TEK_TEXT) {
        read = read_text(attribute, value);
    } else if (read) {
        char *number = (char *)value + number_offset(value->type);
        read = H5Aread(attribute, number_type(value->type), number) >= 0;
    }
    H5Sclose(space);
    H5Aclose(attribute);
    return read;
}

static bool write_attribute(hid_t file, const char *name, hid_t type, const void *value)
{
    hid_t space = H5Screate(H5S_SCALAR);
    hid_t attribute = H5Acreate2(file, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    H5Sclose(space);
    bool written = H5Awrite(attribute, type, value) >= 0;
    return H5Aclose(attribute) >= 0 && written;
}

/* Of variable length, which h5py gives as str and not as bytes. */
bool tek_h5_set_text(hid_t file, const char *name, const char *text)
{
    hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, H5T_VARIABLE);
    H5Tset_cset(type, H5T_CSET_UTF8);
    bool written = write_attribute(file, name, type, &text);
    H5Tclose(type);
    return written;
}

bool tek_h5_set(hid_t file, const char *name, const tek_value *value)
{
    if (value->type == TEK_TEXT) {
        return tek_h5_set_text(file, name, value->text);
    }
    return write_attribute(file, name, number_type(value->type),
                           (const char *)value + number_offset(value->type));
}

bool tek_h5_get_integer(hid_t file, const char *name, int64_t *integer)
{
    tek_value value = {.type = TEK_INTEGER};
    bool read = tek_h5_get(file, name, &value);
    *integer = value.integer;
    return read;
}

bool tek_h5_set_integer(hid_t file, const char *name, int64_t integer)
{
    return write_attribute(file, name, H5T_NATIVE_INT64, &integer);
}
