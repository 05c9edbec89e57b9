#include "limits/extrapolation.h"

#include <string.h>

const char *const tek_variable_names[TEK_VARIABLES] = {"steps", "N", "k", "lambda"};
const char *const tek_size_model_names[TEK_SIZE_MODELS] = {"power", "running"};

tek_orders tek_subject_orders(const tek_extrapolation *extrapolation, const tek_subject *subject)
{
    if (extrapolation->options.variable == TEK_IN_LAMBDA) {
        return (tek_orders){2, 2 * extrapolation->options.degree, 2};
    }
    return (tek_orders){subject->component->lowest_order,
                        subject->dataset->orders > 1 ? extrapolation->common.order : 0, 1};
}

tek_orders tek_shown_orders(const tek_extrapolation *extrapolation, const tek_subject *subject)
{
    tek_orders orders = tek_subject_orders(extrapolation, subject);
    return subject->component->odd_orders_vanish
               ? (tek_orders){orders.lowest + orders.lowest % 2, orders.highest, 2}
               : orders;
}

bool tek_next_target(const tek_extrapolation *extrapolation, tek_target *target)
{
    const tek_subject *subject = target->subject;
    if (subject) {
        tek_orders orders = tek_subject_orders(extrapolation, subject);
        target->order += orders.stride;
        if (target->order <= orders.highest) {
            return true;
        }
    }
    subject = subject ? subject + 1 : extrapolation->subjects;
    if (subject == extrapolation->subjects + extrapolation->subject_count) {
        return false;
    }
    *target = (tek_target){subject, tek_subject_orders(extrapolation, subject).lowest, false};
    return true;
}

const tek_fixed_coefficient *tek_find_fixed(const tek_extrapolation_options *options,
                                            const char *name, int ell)
{
    for (int i = 0; i < options->fixed_count; i++) {
        if (strcmp(options->fixed[i].name, name) == 0 && options->fixed[i].ell == ell) {
            return &options->fixed[i];
        }
    }
    return NULL;
}
