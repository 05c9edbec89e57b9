/* What a results file holds, for its reader and its writer. docs/files.md describes it. */
#ifndef TEK_STORE_RESULTS_FORMAT_H
#define TEK_STORE_RESULTS_FORMAT_H

#include "observables/observable.h"
#include "store/description.h"
#include "store/progress.h"

/* What one row of one chain takes in the file, on average. */
double tek_row_bytes(const tek_parameters *parameters);

/* A dataset's measurements in a file with room for `capacity` rows, and a checksum of each. */
tek_h5_array tek_dataset_array(const tek_dataset *dataset, int64_t capacity);
tek_h5_array tek_checksums_array(const tek_dataset *dataset, int64_t capacity);

/* The arrays of a new file. The pointers lead into `arrays`, so it must not be moved. */
typedef struct {
    const tek_parameters *parameters;
    int64_t run_id, capacity;
    tek_h5_array *completed, *guard_failure, *bounds[2];
    tek_h5_array *values[TEK_MAX_DATASETS], *checksums[TEK_MAX_DATASETS];
    int count;
    tek_h5_array arrays[4 + TEK_MAX_DATASETS * (2 + TEK_MAX_AXES)];
} tek_results_layout;

/* The plan of a file with room for `capacity` rows per chain. It leaves /completed, its bounds,
 * the rows and their checksums to be written. */
tek_h5_plan tek_results_plan(tek_results_layout *layout, const tek_row_format *format,
                             int64_t run_id, int64_t capacity);

#endif
