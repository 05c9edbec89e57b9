/* The rows in the JSON format of pyerrors (https://github.com/fjosw/pyerrors). */
#ifndef TEK_REPORT_PYERRORS_H
#define TEK_REPORT_PYERRORS_H

#include "analysis/analysis.h"

/* Writes the production rows of the results file `path` to `output`, with an array for each result
 * and a replica for each chain. An existing `output` is refused. Of the options, `skip` and `plain`
 * count. On success `warn` is told what the user should know, such as that chains were too short.
 * Needs no MPI. */
tek_status tek_export_pyerrors(const char *path, const char *output,
                               const tek_analysis_options *options, void (*warn)(const char *text),
                               tek_error *error);

#endif
