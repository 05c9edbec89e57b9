#include "report/extrapolation_records.h"

#include <math.h>
#include <stdlib.h>
#include <teknspt/version.h>

#include "chain/scheme.h"
#include "format/escape.h"
#include "limits/derived.h"
#include "limits/plaquette.h"
#include "limits/points.h"
#include "limits/remainder.h"
#include "limits/running.h"
#include "limits/samples.h"
#include "limits/variance_law.h"
#include "report/common.h"
#include "report/flow_sizes.h"
#include "report/samples.h"

const char tek_extrapolation_lines[] = "lines";

/* JSON has a list for each kind of entry. For CSV they all go into one, in the order of its lines.
 */
typedef struct {
    const tek_extrapolation *extrapolation;
    tek_record top;
    bool for_csv;
} builder;

static tek_record begin_entry(const builder *build, const char *list, const char *kind,
                              tek_target target)
{
    tek_record entry = tek_put_entry(build->top, build->for_csv ? tek_extrapolation_lines : list);
    tek_put_names(entry, target.subject->component, target.order);
    tek_put_origin(entry, target.subject->in[0]);
    if (build->for_csv) {
        tek_put_text(entry, "kind", kind);
    }
    return entry;
}

static void put_theory(tek_record record, const tek_parameters *parameters)
{
    tek_put_keys(record, parameters, tek_is_perturbative(parameters) ? "N k" : "N k lambda");
}

static void put_marks(tek_record entry, bool inexact, const tek_alarms *alarms)
{
    tek_put_flag(entry, "inexact", inexact);
    tek_put_alarms(entry, alarms);
}

static void put_fits(tek_record entry, const tek_limit *real, const tek_limit *imag)
{
    tek_put_estimate(entry, "value", "error", real->estimate);
    tek_put_estimate(entry, "imag", "imag_error", imag->estimate);
    tek_put_number(entry, "chi2", real->chi2);
    tek_put_integer(entry, "dof", real->dof);
    tek_put_number(entry, "probability", real->probability);
    tek_put_number(entry, "imag_chi2", imag->chi2);
    tek_put_integer(entry, "imag_dof", imag->dof);
    tek_put_flag(entry, "fixed", real->fixed);
    put_marks(entry, real->inexact, &real->alarms);
    tek_record list = tek_put_list(entry, "imag_alarms");
    for (int i = 0; i < imag->alarms.count; i++) {
        tek_put_text(list, NULL, imag->alarms.checks[i]);
    }
}

static tek_target imaginary_part(tek_target target)
{
    target.imaginary = true;
    return target;
}

static void put_group_points(const builder *build, tek_record entry, tek_target target,
                             const tek_curve *curve)
{
    const tek_extrapolation *extrapolation = build->extrapolation;
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_group group = extrapolation->groups[g];
        tek_limit real = tek_group_limit(extrapolation, group, target);
        tek_limit imag = tek_group_limit(extrapolation, group, imaginary_part(target));
        tek_record point = build->for_csv ? begin_entry(build, NULL, "point", target)
                                          : tek_put_entry(entry, "points");
        put_theory(point, tek_group_parameters(extrapolation, group));
        put_fits(point, &real, &imag);
        tek_put_flag(point, "used", tek_point_is_fitted(curve, group.first));
    }
}

static void put_step_points(tek_record entry, const tek_extrapolation *extrapolation,
                            const tek_curve *real, const tek_curve *imag)
{
    for (int i = 0; i < real->point_count; i++) {
        tek_record point = tek_put_entry(entry, "points");
        tek_put_number(point, "step_size", tek_step_size(&extrapolation->ensembles[i]->parameters));
        tek_put_estimate(point, "value", "error", real->points[i].y);
        tek_put_estimate(point, "imag", "imag_error", imag->points[i].y);
    }
}

static void put_step_terms(tek_record entry, const tek_extrapolation *extrapolation,
                           const tek_curve *curve)
{
    tek_record list = tek_put_list(entry, "step_terms");
    for (int a = 0; a < curve->term_count; a++) {
        const tek_curve_term *term = &curve->terms[a];
        if (term->step_power == 0) {
            continue;
        }
        tek_record item = tek_put_record(list, NULL);
        if (term->group != TEK_EVERY) {
            put_theory(item, &extrapolation->ensembles[term->group]->parameters);
        }
        tek_put_text(item, "integrator", tek_scheme_of((tek_integrator)term->family)->name);
        tek_put_integer(item, "step_power", term->step_power);
        tek_put_integer(item, "size_power", term->power);
        tek_put_estimate(item, "value", "error", term->coefficient);
    }
}

static void put_variance_law(tek_record entry, const tek_extrapolation *extrapolation,
                             tek_target target)
{
    tek_variance_law law = tek_fit_variance_law(extrapolation, target);
    tek_record record = tek_put_record(entry, "variance_law");
    tek_put_estimate(record, "c", "c_error", law.curve.terms[0].coefficient);
    tek_put_number(record, "chi2", law.curve.chi2);
    tek_put_integer(record, "dof", law.curve.dof);
    tek_put_estimate(record, "power", "power_error", law.power);
}

static tek_record put_coefficient(const builder *build, tek_target target)
{
    const tek_extrapolation *extrapolation = build->extrapolation;
    tek_variable variable = extrapolation->options.variable;
    tek_limit real = tek_extrapolation_limit(extrapolation, target);
    tek_limit imag = tek_extrapolation_limit(extrapolation, imaginary_part(target));
    tek_record entry = begin_entry(build, target.subject->dataset->observable->list, "fit", target);
    put_fits(entry, &real, &imag);
    tek_put_number(entry, "systematic", real.systematic);
    tek_put_number(entry, "imag_systematic", imag.systematic);
    tek_put_number(entry, "exact", tek_extrapolation_exact(extrapolation, target));
    tek_put_estimate(entry, "slope", "slope_error", real.slope);
    tek_put_number(entry, "gain", real.gain);
    put_step_terms(entry, extrapolation, &real.curve);
    if (tek_limit_runs(extrapolation, target)) {
        tek_put_number(entry, "shift_without_smallest",
                       target.subject->plaquette->without_smallest ? real.shifts[TEK_OTHER_RANGE]
                                                                   : (double)NAN);
        tek_put_number(entry, "shift_without_running", real.shifts[TEK_WITHOUT_RUNNING]);
        tek_put_number(entry, "shift_without_b2", real.shifts[TEK_WITHOUT_B2]);
        tek_put_number(entry, "renormalon_growth", tek_renormalon_growth(target.order / 2));
    }
    if (variable == TEK_IN_N) {
        put_variance_law(entry, extrapolation, target);
    }
    if (variable == TEK_IN_STEPS) {
        put_step_points(entry, extrapolation, &real.curve, &imag.curve);
    } else if (!build->for_csv || variable == TEK_IN_FLUX) {
        put_group_points(build, entry, tek_fitted_target(extrapolation, target), &real.curve);
    }
    return entry;
}

/* In CSV a derived number is in further columns of its coefficient's line. */
static void put_derived(const builder *build, tek_record coefficient, const char *list,
                        const tek_derived_series *series, tek_target target)
{
    if (!tek_orders_have(series->orders, target.order)) {
        return;
    }
    const tek_derived_limit *derived = &series->at[target.order / 2];
    tek_record entry =
        build->for_csv ? tek_put_record(coefficient, list) : begin_entry(build, list, NULL, target);
    tek_put_estimate(entry, "value", "error", derived->estimate);
    tek_put_number(entry, "systematic", derived->systematic);
    tek_put_flag(entry, "resolved", derived->resolved);
    put_marks(entry, derived->inexact, &derived->alarms);
}

static void put_subject(const builder *build, const tek_subject *subject)
{
    tek_derived_series ratios, creutz;
    if (!tek_ratios_of_limits(&ratios, build->extrapolation, subject) ||
        !tek_creutz_ratio_of_limits(&creutz, build->extrapolation, subject)) {
        build->top.owner->failed = true;
        return;
    }
    tek_orders orders = tek_subject_orders(build->extrapolation, subject);
    for (int order = orders.lowest; order <= orders.highest; order += orders.stride) {
        tek_target target = {subject, order, false};
        tek_record entry = put_coefficient(build, target);
        put_derived(build, entry, "ratios", &ratios, target);
        put_derived(build, entry, "creutz", &creutz, target);
    }
}

static void put_remainders(const builder *build, const tek_subject *subject)
{
    const tek_extrapolation *extrapolation = build->extrapolation;
    for (int g = 0; g < extrapolation->group_count; g++) {
        tek_group group = extrapolation->groups[g];
        for (int ell = 1; ell <= extrapolation->series_order / 2; ell++) {
            tek_remainder row = tek_remainder_of(extrapolation, group, subject, ell);
            tek_record entry = begin_entry(build, "remainders", "remainder",
                                           (tek_target){subject, 2 * ell, false});
            tek_put_keys(entry, tek_group_parameters(extrapolation, group), "lambda");
            tek_put_estimate(entry, "measured", "measured_error", row.measured);
            tek_put_estimate(entry, "series", "series_error", row.series);
            tek_put_estimate(entry, "value", "error", row.difference);
            tek_put_flag(entry, "fixed", false);
            put_marks(entry, row.inexact, &row.alarms);
        }
    }
}

/* Of N, k and lambda, only what all ensembles share. */
static void put_fit(tek_record top, const tek_extrapolation *extrapolation)
{
    static const char *const shared[TEK_VARIABLES] = {"N k", "", "N", "N k"};
    const tek_extrapolation_options *options = &extrapolation->options;
    tek_put_text(top, "in", tek_variable_names[options->variable]);
    tek_put_keys(top, &extrapolation->common, shared[options->variable]);
    if (!tek_is_perturbative(&extrapolation->common) && options->variable != TEK_IN_LAMBDA) {
        tek_put_keys(top, &extrapolation->common, "lambda");
    }
    tek_put_integer(top, "degree", options->degree);
    if (options->variable == TEK_IN_N) {
        tek_put_text(top, "model", tek_size_model_names[options->model]);
    }
    tek_put_text(top, "version", tek_version());
    int64_t rows = 0;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const tek_analysis *ensemble = extrapolation->ensembles[i];
        tek_record entry = tek_put_entry(top, "ensembles");
        put_theory(entry, &ensemble->parameters);
        tek_put_source(entry, ensemble);
        tek_put_number(entry, "step_size", tek_step_size(&ensemble->parameters));
        tek_put_provenance(entry, ensemble);
        rows += ensemble->rows;
    }
    tek_put_integer(top, "rows", rows);
}

static void put_results(const builder *build)
{
    const tek_extrapolation *extrapolation = build->extrapolation;
    for (int s = 0; s < extrapolation->subject_count; s++) {
        put_subject(build, &extrapolation->subjects[s]);
    }
    for (int s = 0; extrapolation->series.count > 0 && s < extrapolation->subject_count; s++) {
        tek_put_list(build->top, "remainders");
        if (tek_subject_is_whole(&extrapolation->subjects[s])) {
            put_remainders(build, &extrapolation->subjects[s]);
        }
    }
}

static void put_covariance(tek_record record, const tek_extrapolation *extrapolation,
                           const tek_subject *leader)
{
    tek_limit_samples found;
    if (tek_sample_limits(&found, extrapolation, leader)) {
        tek_put_list(record, "entries");
        for (int i = 0; i < found.entries; i++) {
            tek_target target = found.targets[i];
            tek_limit limit = tek_extrapolation_limit(extrapolation, target);
            tek_put_origin(tek_put_result(record, "entries", target.subject->component,
                                          target.order, limit.estimate, limit.inexact,
                                          &limit.alarms),
                           target.subject->in[0]);
        }
        tek_put_samples(record, &(tek_samples){found.entries, found.samples, found.values,
                                               found.changes, found.weights});
    } else {
        record.owner->failed = true;
    }
    tek_limit_samples_clear(&found);
}

void tek_put_extrapolation_covariance(tek_record top, const tek_extrapolation *extrapolation)
{
    for (int s = 0; s < extrapolation->subject_count; s++) {
        const tek_subject *subject = &extrapolation->subjects[s];
        char name[TEK_DATASET_NAME_SIZE + 16];
        snprintf(name, sizeof name, "%s_covariance", subject->dataset->name);
        if (tek_sampling_leader(extrapolation, subject) == subject) {
            put_covariance(tek_put_record(top, s == 0 ? "covariance" : name), extrapolation,
                           subject);
        }
    }
}

void tek_put_extrapolation(tek_record top, const tek_extrapolation *extrapolation,
                           const tek_extrapolation_health *health, bool for_csv)
{
    put_fit(top, extrapolation);
    for (int i = 0; for_csv && i < extrapolation->ensemble_count; i++) {
        for (int file = 0; file < extrapolation->ensembles[i]->path_count; file++) {
            const char *path = extrapolation->ensembles[i]->paths[file];
            char name[TEK_MAX_PATH + 2];
            snprintf(name, sizeof name, "%s%s", tek_begins_like_formula(path) ? "./" : "", path);
            tek_put_text(tek_put_list(top, "files"), NULL, name);
        }
    }
    tek_put_health(top, health->lines, health->count);
    put_results(&(builder){extrapolation, top, for_csv});
    tek_put_flow_sizes(top, extrapolation);
}

#define FIRST_COLUMNS                                                                              \
    "loop,planes,order,kind,N,k,lambda,value,error,systematic,chi2,dof,imag,imag_error,"           \
    "imag_systematic,imag_chi2,imag_dof,fixed,inexact,"
#define VARIANCE_COLUMNS                                                                           \
    "variance_c=variance_law.c,variance_c_error=variance_law.c_error,"                             \
    "variance_chi2=variance_law.chi2,variance_dof=variance_law.dof,"                               \
    "variance_power=variance_law.power,variance_power_error=variance_law.power_error,"
#define LAST_COLUMNS                                                                               \
    "slope,slope_error,probability,gain,ratio=ratios.value,ratio_error=ratios.error,"              \
    "ratio_alarms=ratios.alarms,creutz=creutz.value,creutz_error=creutz.error,"                    \
    "creutz_alarms=creutz.alarms,dataset,component,model,files,version,alarms,imag_alarms"

const char *tek_extrapolation_columns(const tek_extrapolation *extrapolation)
{
    return extrapolation->options.variable == TEK_IN_N ? FIRST_COLUMNS VARIANCE_COLUMNS LAST_COLUMNS
                                                       : FIRST_COLUMNS LAST_COLUMNS;
}
