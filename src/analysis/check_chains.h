/* Whether the chains have settled, agree, and are long enough for their errors. */
#ifndef TEK_ANALYSIS_CHECK_CHAINS_H
#define TEK_ANALYSIS_CHECK_CHAINS_H

#include "analysis/examination.h"

tek_check tek_check_drift;
tek_check tek_check_thermalization;
tek_check tek_check_chains;
tek_check tek_check_length;
tek_check tek_check_chosen_bin;
tek_check tek_check_what_is_common;

#endif
