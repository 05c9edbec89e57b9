/* A study's answer, on a few lines. */
#ifndef TEK_STUDY_SUMMARY_H
#define TEK_STUDY_SUMMARY_H

#include <stdio.h>

#include "study/shares.h"

/* Such as "the error is met". */
const char *tek_describe_state(tek_study_state state);

/* Such as "W(1x1) at ℓ = 3 is -0.0007944(7)". Needs the fit. */
tek_error tek_describe_goal(const tek_study *study, int coupling);

/* The goal with its errors, what would lower them, the alarms, and where the rest is. */
void tek_write_answer(FILE *out, const tek_study *study, tek_study_state state);

#endif
