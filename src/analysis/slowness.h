/* How slowly the coefficients of a result decorrelate. The longest of hundreds of noisy tau_int is
 * too long by chance, and their average hides a slow one. So each is taken to be as slow as its
 * neighbours, unless it is clearly slower. */
#ifndef TEK_ANALYSIS_SLOWNESS_H
#define TEK_ANALYSIS_SLOWNESS_H

#include "analysis/survey.h"

/* With fewer rows than this many tau_int, errors are uncertain by over a quarter. */
enum { TEK_FEWEST_TAUS = 50 };

/* Whether a table shows this coefficient: it is of a whole component, and is not known to be 0. */
bool tek_has_signal(const tek_dataset_survey *survey, int component, int order);

/* The median tau_int at this order, or also at those next to it where the components are few. A
 * tau_int that the rows are too few to find counts as too long for them. */
double tek_typical_tau(const tek_dataset_survey *survey, int order);

/* The coefficient's own tau_int where chance does not explain it, else the typical one. */
double tek_credible_tau(const tek_dataset_survey *survey, const tek_column *column, double typical);

/* The longest decay time: of an order, averaged over the whole components, or of a coefficient
 * that is clearly slower. */
double tek_slowest_decay(const tek_dataset_survey *survey);

#endif
