/* A user's observable whose values are known. */
#ifndef TESTS_SUPPORT_USER_LOOPS_H
#define TESTS_SUPPORT_USER_LOOPS_H

#include "base/parameters.h"

/* The plaquette in the plane (1,3); Tr U_4 / N; and one entry of U_2, which a transposition moves.
 */
enum { USER_PLAQUETTE, USER_LINE, USER_ENTRY, USER_LOOPS };
void user_loops(const tek_links *links, tek_complex *values, void *context);

/* Gives the run that function, under the name "loops". */
void add_user_loops(tek_parameters *parameters);

#endif
