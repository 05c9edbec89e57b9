/* What `teknspt plan` says of a study. */
#ifndef TEK_CLI_PLAN_STUDY_H
#define TEK_CLI_PLAN_STUDY_H

#include "plan/plan.h"
#include "study/keys.h"

tek_status tek_plan_study(tek_study_keys *keys, const tek_plan_request *request, bool as_json,
                          tek_error *error);

#endif
