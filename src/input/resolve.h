/* From the keys as given to the parameters of a run. */
#ifndef TEK_INPUT_RESOLVE_H
#define TEK_INPUT_RESOLVE_H

#include "input/input.h"

/* Fills in the defaults and checks every key, and that the layout fits `ranks`; 0 stands for as
 * many as one chain takes. `stored` holds the parameters of the run to resume, or is NULL for a new
 * one. Calls no MPI and touches no file. */
tek_status tek_input_resolve(const tek_input *input, const tek_parameters *stored, int ranks,
                             tek_parameters *parameters, tek_error *error);

/* The same for `teknspt measure`. `of_links` holds the keys of the run that saved the links, but
 * with the rows and chains of the results to come. */
tek_status tek_input_resolve_measuring(const tek_input *input, const tek_parameters *stored,
                                       const tek_parameters *of_links, int ranks,
                                       tek_parameters *parameters, tek_error *error);

/* What is allowed but probably not wanted, a line each, for whoever starts or plans the run. */
typedef struct {
    int count;
    tek_error lines[16];
} tek_warnings;

/* Adds to the warnings. */
void tek_input_warnings(const tek_input *input, const tek_parameters *stored, int ranks,
                        const tek_parameters *parameters, tek_warnings *warnings);

#endif
