/* Whether the series of an NSPT run have what is known of them, and how exact they are. */
#ifndef TEK_ANALYSIS_CHECK_SERIES_H
#define TEK_ANALYSIS_CHECK_SERIES_H

#include "analysis/examination.h"

tek_check tek_check_odd_orders;
tek_check tek_check_one_loop;
tek_check tek_check_step_size;
tek_check tek_check_spectral_ring;
tek_check tek_check_tails;

#endif
