/* Reading a text attribute without the risk of a hang. Texts of variable length lie in HDF5's
 * global heap, which has no checksum, and HDF5 loops for ever or crashes on a damaged one. So HDF5
 * is asked only where the text is, and the heap is read here, as the file format specifies it. */
#ifndef TEK_STORE_H5_TEXT_H
#define TEK_STORE_H5_TEXT_H

#include <hdf5.h>
#include <stdbool.h>

/* False unless the attribute is one text that fits. For use within TEK_H5_QUIETLY. */
bool tek_h5_read_text(hid_t file, hid_t attribute, char *text, size_t size);

#endif
