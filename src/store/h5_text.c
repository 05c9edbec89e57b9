#include "store/h5_text.h"

#include <string.h>
#include <unistd.h>

#include "store/h5_failure.h"

#define TAG "teknspt's heap reference"

/* A reference is the text's length (4 bytes), its heap's address (8) and its number there (4). A
 * heap begins with "GCOL", 4 more bytes and its size (8). Each object in it has its number (2), 6
 * more bytes and its size (8), and then its data, padded to 8 bytes. */
enum { REFERENCE_BYTES = 16, HEADER_BYTES = 16 };

static uint64_t little_endian(const unsigned char *bytes, int count)
{
    uint64_t number = 0;
    while (count-- > 0) {
        number = number << 8 | bytes[count];
    }
    return number;
}

/* A conversion that leaves the bytes as the file has them. */
static herr_t keep_reference(hid_t from, hid_t to, H5T_cdata_t *step, size_t count, size_t stride,
                             size_t background_stride, void *values, void *background, hid_t list)
{
    (void)count, (void)stride, (void)background_stride, (void)values, (void)background, (void)list;
    if (step->command != H5T_CONV_INIT) {
        return 0;
    }
    char *tag = H5Tget_tag(to);
    const bool applies = tag && strcmp(tag, TAG) == 0 && H5Tget_size(from) == REFERENCE_BYTES;
    H5free_memory(tag);
    return applies ? 0 : -1;
}

static bool read_reference(hid_t attribute, hid_t stored, unsigned char *reference)
{
    hid_t raw = H5Tcreate(H5T_OPAQUE, REFERENCE_BYTES);
    const bool read = H5Tset_tag(raw, TAG) >= 0 &&
                      H5Tregister(H5T_PERS_SOFT, TAG, stored, raw, keep_reference) >= 0 &&
                      H5Aread(attribute, raw, reference) >= 0;
    H5Tunregister(H5T_PERS_SOFT, NULL, H5I_INVALID_HID, H5I_INVALID_HID, keep_reference);
    H5Tclose(raw);
    return read;
}

static bool read_bytes(int descriptor, uint64_t offset, void *bytes, size_t count)
{
    const ssize_t length = offset >> 62 ? 0 : pread(descriptor, bytes, count, (off_t)offset);
    if (length < 0) {
        tek_h5_note_errno();
    }
    return length == (ssize_t)count;
}

static bool read_object(int descriptor, uint64_t heap, uint64_t number, char *text, size_t length)
{
    unsigned char header[HEADER_BYTES];
    if (!read_bytes(descriptor, heap, header, sizeof header) || memcmp(header, "GCOL", 4) != 0) {
        return false;
    }
    const uint64_t end = little_endian(header + 8, 8);
    for (uint64_t at = HEADER_BYTES;
         at < end && read_bytes(descriptor, heap + at, header, sizeof header);) {
        const uint64_t size = little_endian(header + 8, 8);
        if (little_endian(header, 2) == number) {
            return size == length && read_bytes(descriptor, heap + at + HEADER_BYTES, text, length);
        }
        /* Number 0 is the free space at the end. */
        if (little_endian(header, 2) == 0 || size >> 32) {
            break;
        }
        at += HEADER_BYTES + (size + 7) / 8 * 8;
    }
    return false;
}

static bool read_from_heap(hid_t file, const unsigned char *reference, char *text, size_t size)
{
    const size_t length = little_endian(reference, 4);
    hid_t creation = H5Fget_create_plist(file);
    hsize_t base = 0;
    void *descriptor = NULL;
    const bool is_located = H5Pget_userblock(creation, &base) >= 0 &&
                            H5Fget_vfd_handle(file, H5P_DEFAULT, &descriptor) >= 0;
    H5Pclose(creation);
    if (!is_located || length >= size) {
        return false;
    }
    text[length] = '\0';
    return length == 0 || (read_object(*(int *)descriptor, base + little_endian(reference + 4, 8),
                                       little_endian(reference + 12, 4), text, length) &&
                           strlen(text) == length);
}

/* Texts of fixed length are read too, since other tools write those. */
bool tek_h5_read_text(hid_t file, hid_t attribute, char *text, size_t size)
{
    hid_t stored = H5Aget_type(attribute);
    bool read = H5Tget_class(stored) == H5T_STRING;
    if (read && H5Tis_variable_str(stored) > 0) {
        unsigned char reference[REFERENCE_BYTES];
        read = read_reference(attribute, stored, reference) &&
               read_from_heap(file, reference, text, size);
    } else if (read) {
        const size_t length = H5Tget_size(stored);
        read = length < size && H5Aread(attribute, stored, text) >= 0;
        text[read ? length : 0] = '\0';
    }
    H5Tclose(stored);
    return read;
}
