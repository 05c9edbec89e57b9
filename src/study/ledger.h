/* The file study.json in a study's folder: its keys, the core time that it has spent, and whether
 * it is finished. All else is known from the results files. */
#ifndef TEK_STUDY_LEDGER_H
#define TEK_STUDY_LEDGER_H

#include "study/study.h"

tek_path tek_ledger_path(const char *folder);

/* tek_study_resolve() for a study that may have begun. A key that is left out then keeps its stored
 * value, and a change that does not extend the study is refused. Writes nothing. */
tek_status tek_study_open(tek_study *study, tek_study_keys *keys, tek_error *error);

/* A kill leaves either the old ledger or the new one. */
tek_status tek_write_ledger(const tek_study *study, tek_error *error);

#endif
