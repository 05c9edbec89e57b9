/* A run that is one of many in a job. */
#ifndef TEK_RUN_RUN_H
#define TEK_RUN_RUN_H

#include <teknspt/run.h>

/* tek_run(), but without the header and its warnings about the keys. */
tek_status tek_run_without_header(const tek_input *input, MPI_Comm ranks,
                                  const tek_run_options *options, tek_run_ending *ending,
                                  tek_error *error);

#endif
