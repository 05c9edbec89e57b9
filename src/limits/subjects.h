/* Which components an extrapolation fits. Private to prepare.c. */
#ifndef TEK_LIMITS_SUBJECTS_H
#define TEK_LIMITS_SUBJECTS_H

#include "limits/extrapolation.h"

/* Finds the results that all the analysed ensembles have, and for a fit in N chooses their sizes.
 * Call tek_subjects_clear() also after a failure. */
tek_status tek_find_subjects(tek_extrapolation *extrapolation, tek_error *error);
void tek_subjects_clear(tek_extrapolation *extrapolation);

#endif
