/* What follows from the measured results of a table, whether of one ensemble or of a fit. */
#ifndef TEK_DERIVED_DERIVED_H
#define TEK_DERIVED_DERIVED_H

#include "numbers/table.h"

enum { TEK_MOST_FLOW_REFERENCES = 8 };

typedef struct {
    /* The values of t^2 E / N that define the flow scales; none for the usual one. */
    int flow_reference_count;
    double flow_references[TEK_MOST_FLOW_REFERENCES];
} tek_derived_options;

/* Adds the lists of the quantities in quantities.c, as far as the table has what they need. */
void tek_derive(tek_result_table *table, const tek_derived_options *options);

/* A quantity's function. It adds a list like the one given, or several, or none. */
typedef void tek_deriver(tek_result_table *table, tek_result_list list,
                         const tek_derived_options *options);

#endif
