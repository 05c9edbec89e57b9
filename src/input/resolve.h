/* From the keys as given to the parameters of a run. */
#ifndef TEK_INPUT_RESOLVE_H
#define TEK_INPUT_RESOLVE_H

#include "input/input.h"

/* Fills in the defaults and checks every key, and that the layout fits `ranks`; 0 stands for as
 * many as one chain takes. `stored` holds the parameters of the run to resume, or is NULL for a new
 * one. Calls no MPI and touches no file. */
tek_status tek_input_resolve(const tek_input *input, const tek_parameters *stored, int ranks,
                             tek_parameters *parameters, tek_error *error);

/* What is allowed but probably not wanted, a line each, for whoever starts or plans the run. */
typedef struct {
    int count;
    tek_error lines[12];
} tek_warnings;
void tek_input_warnings(const tek_input *input, const tek_parameters *stored, int ranks,
                        const tek_parameters *parameters, tek_warnings *warnings);

#endif
