/* What `extrapolate` gives to scripts. */
#ifndef TEK_REPORT_EXTRAPOLATION_RECORDS_H
#define TEK_REPORT_EXTRAPOLATION_RECORDS_H

#include "format/record.h"
#include "limits/findings.h"

void tek_put_extrapolation(tek_record top, const tek_extrapolation *extrapolation,
                           const tek_extrapolation_health *health, bool for_csv);

/* The limits' covariance matrices and jackknife samples. */
void tek_put_extrapolation_covariance(tek_record top, const tek_extrapolation *extrapolation);

/* The list and the columns for tek_write_csv(). */
extern const char tek_extrapolation_lines[];
const char *tek_extrapolation_columns(const tek_extrapolation *extrapolation);

#endif
