/* From the keys of a study to its question and its ensembles. */
#include "study/study.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/values.h"
#include "chain/guard.h"
#include "input/text.h"
#include "limits/fit.h"
#include "parallel/topology.h"
#include "plan/zero_step.h"

/* The values of a key that may be a list. Without the key there is one, which is NULL. */
typedef struct {
    const tek_study_key *key;
    int count;
    const char *items[TEK_MOST_LISTED];
} value_list;

enum { SIZES, FLUXES, COUPLINGS, LISTS };

static const tek_study_key *given(const tek_study *study, const char *name)
{
    const tek_study_key *key = tek_study_key_named(study->keys, name);
    return key && strcasecmp(key->value, "auto") != 0 ? key : NULL;
}

static bool is_none(const tek_study_key *key)
{
    return key && (strcasecmp(key->value, "none") == 0 || strcasecmp(key->value, "no") == 0);
}

static char *copy_of(tek_study *study, const char *text)
{
    static char empty[1];
    char *copy = tek_arena_copy(&study->arena, text, strlen(text) + 1);
    return copy ? copy : empty;
}

static tek_status read_list(tek_study *study, const char *name, value_list *list, tek_error *error)
{
    *list = (value_list){given(study, name), .count = 1};
    if (!list->key) {
        return TEK_OK;
    }
    char *text = copy_of(study, list->key->value);
    const char *fault = tek_tidy_list(text);
    for (list->count = 0; text && list->count < TEK_MOST_LISTED; list->count++) {
        list->items[list->count] = strsep(&text, " ");
    }
    return fault  ? tek_refuse_key(study->keys, list->key, error, "%s", fault)
           : text ? tek_refuse_key(study->keys, list->key, error, "a list has at most %d values",
                                   TEK_MOST_LISTED)
                  : TEK_OK;
}

static void warn_once(tek_warnings *warnings, const char *text)
{
    bool is_new = text && warnings->count < (int)(sizeof warnings->lines / sizeof *warnings->lines);
    for (int i = 0; is_new && i < warnings->count; i++) {
        is_new = strcmp(warnings->lines[i].message, text) != 0;
    }
    if (is_new) {
        tek_error_format(&warnings->lines[warnings->count++], "%s", text);
    }
}

static void choose(tek_input *input, const char *name, const char *format, ...) TEK_FORMATTED(3);
static void choose(tek_input *input, const char *name, const char *format, ...)
{
    char value[32];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    if (!tek_input_has(input, name)) {
        tek_input_assign(input, TEK_FROM_FILE, 0, name, value, &(tek_error){""});
    }
}

/* Over-relaxation at finite coupling; in NSPT the coarse steps that twins make the cheapest. */
static void choose_update(const tek_study *study, tek_input *input)
{
    choose(input, "trajectories", "1e9");
    if (given(study, "lambda")) {
        choose(input, "algorithm", "overrelax");
    } else if (!is_none(given(study, "twins")) && !given(study, "steps") &&
               !given(study, "integrator") && !given(study, "length") && !given(study, "refresh")) {
        choose(input, "steps", "%d", TEK_CHEAPEST_STEPS);
        choose(input, "gamma", "%d", TEK_CHEAPEST_GAMMA);
    }
}

/* `items` has this ensemble's value from each list. */
static tek_status resolve_ensemble(tek_study *study, const value_list *lists,
                                   const char *const *items, tek_parameters *parameters,
                                   tek_error *error)
{
    const tek_study_keys *keys = study->keys;
    tek_input *input = tek_input_create();
    if (!input) {
        return tek_fail(error, TEK_FAILURE, "out of memory");
    }
    memcpy(input->path, keys->input->path, sizeof input->path);
    tek_status status = TEK_OK;
    for (const tek_study_key *key = keys->of; status == TEK_OK && key < keys->of + keys->count;
         key++) {
        const char *value = key->value;
        for (int i = 0; i < LISTS; i++) {
            value = key == lists[i].key ? items[i] : value;
        }
        if (tek_input_key(key->name) >= 0 && tek_input_key(key->name) != TEK_KEY(output) &&
            given(study, key->name)) {
            status = tek_input_assign(input, key->setting.source, key->setting.line, key->name,
                                      copy_of(study, value), error);
        }
    }
    if (status == TEK_OK) {
        choose_update(study, input);
        status = tek_input_resolve(input, NULL, 0, parameters, error);
    }
    if (status == TEK_OK) {
        tek_warnings warnings = {0};
        tek_input_warnings(input, NULL, tek_layout_ranks(&parameters->layout), parameters,
                           &warnings);
        for (int i = 0; i < warnings.count; i++) {
            warn_once(&study->warnings, warnings.lines[i].message);
        }
        warn_once(&study->warnings, tek_guard_caveat(parameters));
    }
    tek_input_destroy(input);
    return status;
}

static int compare_ensembles(const void *first, const void *second)
{
    const tek_parameters *a = first, *b = second;
    return a->lambda != b->lambda ? (a->lambda > b->lambda) - (a->lambda < b->lambda) : a->n - b->n;
}

static tek_study_ensemble *add_ensemble(tek_study *study, const tek_parameters *parameters,
                                        int coupling, const char *suffix)
{
    tek_study_ensemble *ensemble = &study->ensembles[study->ensemble_count++];
    ensemble->parameters = *parameters;
    ensemble->coupling = coupling;
    if (tek_is_perturbative(parameters)) {
        snprintf(ensemble->name, sizeof ensemble->name, "N%d%s", parameters->n, suffix);
    } else {
        snprintf(ensemble->name, sizeof ensemble->name, "N%d_b%.8g", parameters->n,
                 1 / parameters->lambda);
    }
    return ensemble;
}

static void add_ensembles(tek_study *study, tek_parameters *all)
{
    const int count = study->size_count * study->coupling_count;
    qsort(all, (size_t)count, sizeof *all, compare_ensembles);
    for (int i = 0; i < count; i++) {
        tek_study_ensemble *ensemble = add_ensemble(study, &all[i], i / study->size_count, "");
        ensemble->is_wanted = true;
        if (tek_is_perturbative(&all[i])) {
            const tek_parameters twin = tek_twin_for(&all[i]);
            ensemble->twin = add_ensemble(study, &twin, 0, "_twin");
            ensemble->twin->partner = ensemble;
        }
    }
}

static tek_status read_ensembles(tek_study *study, tek_error *error)
{
    static const char *const names[] = {[SIZES] = "N", [FLUXES] = "k", [COUPLINGS] = "lambda"};
    value_list lists[LISTS];
    for (int i = 0; i < LISTS; i++) {
        if (read_list(study, names[i], &lists[i], error) != TEK_OK) {
            return TEK_BAD_INPUT;
        }
    }
    const int sizes = study->size_count = lists[SIZES].count;
    const int count = sizes * (study->coupling_count = lists[COUPLINGS].count);
    if (lists[FLUXES].count > 1 && lists[FLUXES].count != sizes) {
        return tek_refuse_key(study->keys, lists[FLUXES].key, error,
                              "give one flux for all sizes, or one for each of the %d", sizes);
    }
    tek_parameters *all = tek_arena_take(&study->arena, (size_t)count, sizeof *all);
    study->ensembles = tek_arena_take(&study->arena, 2 * (size_t)count, sizeof *study->ensembles);
    tek_status status =
        all && study->ensembles ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
    for (int i = 0; status == TEK_OK && i < count; i++) {
        const char *const items[] = {lists[SIZES].items[i % sizes],
                                     lists[FLUXES].items[i % lists[FLUXES].count],
                                     lists[COUPLINGS].items[i / sizes]};
        status = resolve_ensemble(study, lists, items, &all[i], error);
        for (int j = 0; status == TEK_OK && j < i; j++) {
            if (all[j].n == all[i].n &&
                fabs(all[j].lambda - all[i].lambda) <= 1e-7 * all[i].lambda) {
                status = tek_refuse_key(study->keys, lists[i < sizes ? SIZES : COUPLINGS].key,
                                        error, "a value is given twice");
            }
        }
    }
    if (status == TEK_OK) {
        add_ensembles(study, all);
    }
    return status;
}

static tek_status read_twins(tek_study *study, tek_error *error)
{
    value_list sizes;
    const tek_status status = read_list(study, "twins", &sizes, error);
    study->chooses_twins = !sizes.key || strcasecmp(sizes.key->value, "yes") == 0;
    for (int i = 0;
         status == TEK_OK && !study->chooses_twins && !is_none(sizes.key) && i < sizes.count; i++) {
        uint64_t n = 0;
        bool is_found = false;
        TEK_EACH_ENSEMBLE (ensemble, study) {
            if (ensemble->twin && !tek_parse_whole(sizes.items[i], &n) &&
                n == (uint64_t)ensemble->parameters.n) {
                is_found = ensemble->twin->is_wanted = true;
            }
        }
        if (!is_found) {
            return tek_refuse_key(study->keys, sizes.key, error,
                                  "give auto, none, or some of the sizes of an NSPT study");
        }
    }
    return status;
}

static tek_status read_end(tek_study *study, tek_error *error)
{
    const tek_study_key *wanted = given(study, "error"), *budget = given(study, "budget");
    if (wanted && !is_none(wanted)) {
        char *text = copy_of(study, wanted->value);
        char *percent = strrchr(text, '%');
        study->is_relative = percent && !percent[1];
        if (study->is_relative) {
            *percent = '\0';
        }
        if (tek_parse_number(tek_text_trim(text), &study->error) || !(study->error > 0)) {
            return tek_refuse_key(study->keys, wanted, error,
                                  "give an error above 0, as in 0.05%% or 1e-7");
        }
        study->error /= study->is_relative ? 100 : 1;
    }
    study->budget = INFINITY;
    if (budget && !is_none(budget)) {
        if (tek_parse_duration(budget->value, &study->budget) || !(study->budget > 0)) {
            return tek_refuse_key(study->keys, budget, error,
                                  "give a core time above 0, as in 90s, 10min or 2h");
        }
        if (!tek_parse_number(budget->value, &(double){0})) {
            warn_once(&study->warnings,
                      "a budget without a unit is in core-seconds; 2h is two core-hours");
        }
    }
    const tek_parameters *first = &study->ensembles->parameters;
    study->rows = given(study, "trajectories") ? (double)first->trajectories * first->chains : 0;
    return tek_study_is_adaptive(study) || study->rows > 0
               ? TEK_OK
               : tek_refuse_key(study->keys, NULL, error,
                                "a study needs an error, a budget or trajectories, to know when "
                                "to end; for example, give error=0.1%%");
}

static tek_status set_option(tek_study *study, const tek_study_key *key, const char *name,
                             const char *value, tek_error *error)
{
    const tek_request_option *option = tek_option_of_key(name);
    tek_parameters answer = {.winding = true}; /* a flag is written as this switch is */
    tek_error cause;
    if ((!option->argument && tek_key_parse(TEK_KEY(winding), value, &answer, &cause) != TEK_OK) ||
        (answer.winding && tek_request_set(&study->request, option, value, &cause) != TEK_OK)) {
        return tek_refuse_key(study->keys, key, error, "%s", cause.message);
    }
    return TEK_OK;
}

static tek_status read_fit(tek_study *study, tek_error *error)
{
    const tek_study_keys *keys = study->keys;
    for (const tek_study_key *key = keys->of; key < keys->of + keys->count; key++) {
        if (tek_option_of_key(key->name) && given(study, key->name) &&
            set_option(study, key, key->name, key->value, error) != TEK_OK) {
            return TEK_BAD_INPUT;
        }
    }
    const tek_study_key *goal = given(study, "goal");
    const tek_loop loop = study->ensembles->parameters.loops[0];
    study->goal = goal ? goal->value : tek_arena_text(&study->arena, "W(%dx%d)", loop.r, loop.t);
    if (set_option(study, goal, "derive", tek_arena_text(&study->arena, "goal = %s", study->goal),
                   error) != TEK_OK) {
        return TEK_BAD_INPUT;
    }
    tek_extrapolation_options *options = &study->request.fit;
    options->variable = study->size_count > 1 ? "N" : "steps";
    options->may_have_one_step = true;
    const tek_fit *fit;
    tek_error cause;
    if (tek_find_fit(&fit, options, &cause) != TEK_OK) {
        return tek_refuse_key(keys, NULL, error, "a study of %s fits --in %s, but %s",
                              study->size_count > 1 ? "several sizes" : "one size",
                              options->variable, cause.message);
    }
    return study->size_count > options->degree
               ? TEK_OK
               : tek_refuse_key(keys, given(study, "degree"), error, "this fit needs %d sizes",
                                options->degree + 1);
}

tek_path tek_study_folder(const tek_study_keys *keys)
{
    const tek_study_key *output = tek_study_key_named(keys, "output");
    char *name = output ? tek_text_expand_home(output->value) : NULL;
    tek_path folder = tek_path_with(name ? name : output ? output->value : "study", "");
    free(name);
    for (size_t end = strlen(folder.text); end > 1 && folder.text[end - 1] == '/'; end--) {
        folder.text[end - 1] = '\0';
    }
    return folder;
}

tek_status tek_study_resolve(tek_study *study, const tek_study_keys *keys, tek_error *error)
{
    static tek_status (*const stages[])(tek_study *, tek_error *) = {read_ensembles, read_twins,
                                                                     read_end, read_fit};
    *study = (tek_study){.keys = keys, .folder = tek_study_folder(keys)};
    study->chooses_chains = !given(study, "chains");
    study->chooses_layout = !given(study, "order_blocks") && !given(study, "grid");
    tek_status status = TEK_OK;
    for (size_t i = 0; status == TEK_OK && i < sizeof stages / sizeof *stages; i++) {
        status = stages[i](study, error);
    }
    return study->arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : status;
}

void tek_study_destroy(tek_study *study)
{
    for (int i = 0; i < TEK_MOST_LISTED; i++) {
        tek_extrapolation_destroy(study->limits[i].fit);
    }
    tek_arena_destroy(&study->request.arena);
    tek_arena_destroy(&study->arena);
    *study = (tek_study){0};
}
