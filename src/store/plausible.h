/* What can be told about rows that have no checksums, as those of format 1 have none. A crash of
 * the file system or a broken copy leaves whole blocks of zeros or of other files' bytes, and those
 * mostly show. A few changed bits do not. */
#ifndef TEK_STORE_PLAUSIBLE_H
#define TEK_STORE_PLAUSIBLE_H

#include "observables/observable.h"

/* Sets damaged[i] for each of `count` measurements that no run can have written. `ends` holds the
 * chain's first and last measurement, which show what numbers of the dataset are not always zero.
 */
void tek_find_implausible(const tek_dataset *dataset, const double *ends, const double *values,
                          int64_t count, bool *damaged);

#endif
