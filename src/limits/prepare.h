/* From results files to an extrapolation: checked against each other, analysed and sorted. */
#ifndef TEK_LIMITS_PREPARE_H
#define TEK_LIMITS_PREPARE_H

#include "limits/extrapolation.h"

/* Pools the files of each ensemble. Files that have different limits, that share their noise or
 * that are too few for the fit are TEK_BAD_INPUT, before any row is read. */
tek_status tek_extrapolation_create(tek_extrapolation **extrapolation, const char *const *paths,
                                    int path_count, const tek_extrapolation_options *options,
                                    tek_error *error);
void tek_extrapolation_destroy(tek_extrapolation *extrapolation);

#endif
