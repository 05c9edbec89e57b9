/* What may change when a study is resumed. */
#ifndef TEK_STUDY_CHANGES_H
#define TEK_STUDY_CHANGES_H

#include "study/study.h"

/* Refuses, by its key, the first change that asks for less or for something else than before.
 * *is_extended says whether one asks for more. */
tek_status tek_check_changes(const tek_study *now, const tek_study *before, bool *is_extended,
                             tek_error *error);

#endif
