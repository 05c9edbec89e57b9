/* An extrapolation for scripts. */
#include <teknspt/version.h>

#include "chain/scheme.h"
#include "format/escape.h"
#include "report/extrapolation.h"

/* JSON has a list for each kind of entry. For CSV they all go into one, in the order of its lines.
 */
typedef struct {
    const tek_extrapolation *extrapolation;
    tek_record top;
    bool for_csv;
} builder;

static tek_record begin_entry(const builder *build, const char *kind, tek_target target)
{
    const tek_result_list *list = target.result->list;
    tek_record entry = tek_put_entry(build->top, build->for_csv ? "lines" : list->name);
    if (build->for_csv) {
        tek_put_text(entry, "kind", kind);
    }
    return tek_put_result(entry, target.result, target.order);
}

static void put_theory(tek_record record, const tek_parameters *parameters)
{
    tek_put_keys(record, parameters, tek_is_perturbative(parameters) ? "N k" : "N k lambda");
}

/* The imaginary part has no number unless the result is measured. */
static void put_fits(tek_record entry, const tek_limit *real, const tek_limit *imag)
{
    tek_put_estimate(entry, "value", "error", real->number->estimate);
    tek_put_number(entry, "chi2", real->chi2);
    tek_put_integer(entry, "dof", real->dof);
    tek_put_number(entry, "probability", real->probability);
    tek_put_flag(entry, "fixed", real->is_fixed);
    tek_put_marks(entry, real->number->marks);
    if (imag->number) {
        tek_put_estimate(entry, "imag", "imag_error", imag->number->estimate);
        tek_put_number(entry, "imag_chi2", imag->chi2);
        tek_put_integer(entry, "imag_dof", imag->dof);
        tek_put_alarms(entry, "imag_alarms", imag->number->marks);
    }
}

static tek_target imaginary_part(tek_target target)
{
    target.imaginary = true;
    return target;
}

static void put_points(const builder *build, tek_record entry, tek_target target)
{
    const tek_extrapolation *extrapolation = build->extrapolation;
    const bool has_groups = target.result->fits->groups;
    for (int i = 0; !has_groups && i < extrapolation->ensemble_count; i++) {
        tek_record point = tek_put_entry(entry, "points");
        const tek_ensemble *ensemble = &extrapolation->ensembles[i];
        tek_put_number(point, "step_size",
                       ensemble->is_at_zero_step ? 0 : tek_step_size(&ensemble->parameters));
        tek_put_estimate(point, "value", "error", tek_point_number(target, i)->estimate);
        if (target.result->imag) {
            tek_put_estimate(point, "imag", "imag_error",
                             tek_point_number(imaginary_part(target), i)->estimate);
        }
    }
    for (int g = 0; has_groups && g < extrapolation->group_count; g++) {
        const tek_limit *real = tek_group_limit_of(extrapolation, g, target);
        tek_record point =
            build->for_csv ? begin_entry(build, "point", target) : tek_put_entry(entry, "points");
        put_theory(point, tek_group_parameters(extrapolation, g));
        put_fits(point, real, tek_group_limit_of(extrapolation, g, imaginary_part(target)));
        tek_put_flag(point, "used", real->is_used);
        if (build->for_csv) {
            tek_put_number(point, "systematic", NAN);
        }
    }
}

static void put_step_term(tek_record list, const tek_curve_term *term, const tek_parameters *theory)
{
    tek_record item = tek_put_record(list, NULL);
    if (theory) {
        put_theory(item, theory);
    }
    tek_put_text(item, "integrator", tek_scheme_of((tek_integrator)term->family)->name);
    tek_put_integer(item, "step_power", term->step_power);
    tek_put_integer(item, "size_power", term->power);
    tek_put_estimate(item, "value", "error", term->coefficient);
}

static void put_step_terms(tek_record entry, const tek_extrapolation *extrapolation,
                           tek_target target)
{
    const tek_limit *limit = tek_limit_of(target);
    const tek_twins *twins = extrapolation->twins;
    tek_record list = tek_put_list(entry, "step_terms");
    for (const tek_twin *twin = twins->of; twin < twins->of + twins->count; twin++) {
        tek_curve_term term;
        if (tek_twin_term(&term, extrapolation, twin, target)) {
            put_step_term(list, &term, &twin->parameters);
        }
    }
    for (int a = 0; a < limit->step_term_count; a++) {
        const int group = limit->step_terms[a].group;
        put_step_term(list, &limit->step_terms[a],
                      group == TEK_EVERY ? NULL : &extrapolation->ensembles[group].parameters);
    }
    double variance = 0;
    for (tek_twin_doubt doubt = 0; doubt < TEK_TWIN_DOUBTS; doubt++) {
        variance += tek_twin_variance(twins, &extrapolation->table.sampling, limit->number, doubt);
    }
    if (twins->count > 0) {
        tek_put_number(entry, "twin_error", sqrt(variance));
    }
}

static void put_variance_law(tek_record entry, const tek_variance_law *law)
{
    tek_record record = tek_put_record(entry, "variance_law");
    tek_put_estimate(record, "c", "c_error", law->c.estimate);
    tek_put_number(record, "chi2", law->chi2);
    tek_put_integer(record, "dof", law->dof);
    tek_put_estimate(record, "power", "power_error", law->power.estimate);
}

/* In CSV a ratio is in further columns of its coefficient's line. */
static void put_namesakes(tek_record entry, tek_target target)
{
    for (const tek_result_list *list = target.result->list; list; list = list->next) {
        for (const tek_result *other = list->is_fitted || list->kind ? NULL : list->first; other;
             other = other->next) {
            if (other->component == target.result->component &&
                tek_is_main_order(other, target.order)) {
                tek_put_result(tek_put_record(entry, list->name), other, target.order);
            }
        }
    }
}

static void put_limit(const builder *build, tek_target target)
{
    const tek_extrapolation *extrapolation = build->extrapolation;
    const tek_result *result = target.result;
    const tek_limit *real = tek_limit_of(target), *imag = tek_limit_of(imaginary_part(target));
    tek_record entry =
        begin_entry(build, result->list->is_measured ? "fit" : result->list->kind, target);
    put_fits(entry, real, imag);
    tek_put_estimate(entry, "slope", "slope_error", real->slope);
    put_step_terms(entry, extrapolation, target);
    if (result->list->is_measured) {
        tek_put_number(entry, "systematic", real->systematic);
        tek_put_number(entry, "imag_systematic", imag->systematic);
        tek_put_number(entry, "exact", target.order == 2 ? result->one_loop : (double)NAN);
        tek_put_number(entry, "gain", real->gain);
    }
    if (result->fits->variances) {
        put_variance_law(entry, &result->fits->variances[target.order]);
    }
    if (build->for_csv) {
        put_namesakes(entry, target);
    }
    if (!build->for_csv || extrapolation->fit->only_compares) {
        put_points(build, entry, tek_fitted_target(extrapolation, target));
    }
}

static void put_twins(tek_record top, const tek_twins *twins)
{
    for (const tek_twin *twin = twins->of; twin < twins->of + twins->count; twin++) {
        tek_record entry = tek_put_entry(top, "twins");
        put_theory(entry, &twin->parameters);
        tek_put_source(entry, twin->differences.analysis);
        for (int i = 0; i < twin->path_count; i++) {
            tek_put_text(tek_put_list(entry, "partners"), NULL, twin->partner_paths[i]);
        }
        tek_put_number(entry, "distance", twin->differences.distance);
        tek_put_flag(entry, "used", twin->is_used);
    }
}

/* Of N, k and lambda, only what all ensembles share. */
static void put_fit(tek_record top, const tek_extrapolation *extrapolation)
{
    const tek_variable *variable = extrapolation->fit->variable;
    tek_put_text(top, "in", variable->name);
    tek_put_keys(top, &extrapolation->common,
                 variable->varies_n      ? ""
                 : variable->varies_flux ? "N"
                                         : "N k");
    tek_put_keys(top, &extrapolation->common, variable->varies_lambda ? "" : "lambda");
    tek_put_integer(top, "degree", extrapolation->options.degree);
    if (extrapolation->fit->model) {
        tek_put_text(top, "model", extrapolation->fit->model);
    }
    tek_put_text(top, "version", tek_version());
    int64_t rows = 0;
    for (int i = 0; i < extrapolation->all_ensemble_count; i++) {
        const tek_analysis *ensemble = extrapolation->ensembles[i].analysis;
        tek_record entry = tek_put_entry(top, "ensembles");
        put_theory(entry, &ensemble->parameters);
        tek_put_source(entry, ensemble);
        tek_put_number(entry, "step_size", tek_step_size(&ensemble->parameters));
        tek_put_provenance(entry, ensemble);
        rows += ensemble->rows;
    }
    tek_put_integer(top, "rows", rows);
    put_twins(top, extrapolation->twins);
}

static void put_files(tek_record top, const tek_analysis *analysis)
{
    for (int file = 0; file < analysis->path_count; file++) {
        const char *path = analysis->paths[file];
        char name[TEK_MAX_PATH + 2];
        snprintf(name, sizeof name, "%s%s", tek_begins_like_formula(path) ? "./" : "", path);
        tek_put_text(tek_put_list(top, "files"), NULL, name);
    }
}

void tek_put_extrapolation(tek_record top, const tek_extrapolation *extrapolation, bool for_csv)
{
    const tek_result_table *table = &extrapolation->table;
    put_fit(top, extrapolation);
    for (int i = 0; for_csv && i < extrapolation->all_ensemble_count; i++) {
        put_files(top, extrapolation->ensembles[i].analysis);
    }
    for (int i = 0; for_csv && i < extrapolation->twins->count; i++) {
        put_files(top, extrapolation->twins->of[i].differences.analysis);
    }
    tek_put_health(top, &table->health);
    for (const tek_result *result = NULL; (result = tek_next_result(table, result));) {
        const tek_orders orders = result->orders;
        const bool is_listed = result->fits && !result->is_hidden &&
                               (!for_csv || result->list->is_measured || result->list->kind);
        for (int order = orders.lowest; is_listed && order <= orders.highest;
             order += orders.stride) {
            put_limit(&(builder){extrapolation, top, for_csv}, (tek_target){result, order, false});
        }
    }
    tek_put_derived(top, table, for_csv ? "lines" : NULL);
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
    "creutz_alarms=creutz.alarms,dataset,component,model,files,version,alarms,imag_alarms,b,"      \
    "expanded_in"

const char *tek_extrapolation_columns(const tek_extrapolation *extrapolation)
{
    return extrapolation->table.is_at_infinite_n ? FIRST_COLUMNS VARIANCE_COLUMNS LAST_COLUMNS
                                                 : FIRST_COLUMNS LAST_COLUMNS;
}
