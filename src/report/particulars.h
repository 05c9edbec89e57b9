/* What the report of an analysis has for one observable only. Most observables need none. */
#ifndef TEK_REPORT_PARTICULARS_H
#define TEK_REPORT_PARTICULARS_H

#include "analysis/analysis.h"
#include "format/document.h"
#include "format/record.h"

typedef struct {
    const tek_observable *observable;
    const char *meaning; /* NULL; or what a diagnostic is, for the title of its table */
    /* Scripts were promised the plain mean as `value`, and its ratios in the list `ratios`. */
    bool lists_plain_means;
    bool replaces_list; /* it has no list of coefficients, but only its own fields */

    /* Either may be NULL. They add fields to the top record, and sections to the document. */
    void (*put)(tek_record top, const tek_analysis *analysis, const tek_dataset_estimate *dataset);
    void (*show)(tek_document *document, const tek_analysis *analysis,
                 const tek_dataset_estimate *dataset);
} tek_particulars;

/* All zero for an observable that has none. */
const tek_particulars *tek_particulars_of(const tek_dataset *dataset);

extern const tek_particulars tek_wilson_particulars, tek_flow_particulars;

/* The acceptance, exp(-dH) and the Polyakov loops of a non-perturbative run. */
void tek_put_monte_carlo(tek_record top, const tek_analysis *analysis);

#endif
