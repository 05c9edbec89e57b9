#include "request/request.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/error.h"
#include "base/values.h"
#include "input/keys.h"

/* The place of the text among the names, or -1. */
static int find_name(const char *text, const char *const *names, int count)
{
    for (int i = 0; text && i < count; i++) {
        if (strcasecmp(text, names[i]) == 0) {
            return i;
        }
    }
    return -1;
}

/* LOOP:ELL=VALUE or LOOP:PLANES:ELL=VALUE, where a path may stand for the loop. Cuts the text into
 * its parts. */
static bool read_one_fixed(char *text, tek_fixed_coefficient *fixed)
{
    static const char *const plane_sets[] = {"all", "S1", "S2"};
    char *left = strsep(&text, "=");
    const char *name = strsep(&left, ":");
    int planes = left && strchr(left, ':') ? find_name(strsep(&left, ":"), plane_sets, 3) : 0;
    uint64_t ell = 0;
    if (!text || !left || planes < 0 || tek_parse_whole(left, &ell) || ell > TEK_MAX_ORDER ||
        tek_parse_number(text, &fixed->value)) {
        return false;
    }
    fixed->ell = (int)ell;
    tek_loop loop;
    int loops = 0;
    if (*name == '+' || *name == '-') {
        snprintf(fixed->name, sizeof fixed->name, "%s", name);
        return planes == 0;
    }
    if (tek_parse_pairs(name, &loop, 1, &loops) || loops != 1) {
        return false;
    }
    snprintf(fixed->name, sizeof fixed->name, planes == 0 ? "%dx%d" : "%dx%d %s", loop.r, loop.t,
             plane_sets[planes]);
    return true;
}

static tek_status read_fixed(tek_request *request, char *text, tek_error *error)
{
    tek_fixed_coefficient *list = tek_arena_take(&request->arena, strlen(text) + 1, sizeof *list);
    const char *typed = tek_arena_text(&request->arena, "%s", text);
    request->fit.fixed = list;
    for (char *item; list && (item = strsep(&text, ", "));) {
        if (*item && !read_one_fixed(item, &list[request->fit.fixed_count++])) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "--fix \"%s\": write LOOP:ELL=VALUE, as in 1x1:2=0.00505146, with "
                            "commas between several",
                            typed);
        }
    }
    return TEK_OK;
}

/* One end of a range, which may be left open. */
static bool read_end(const char *text, int *end)
{
    uint64_t value = 0;
    const bool valid = !*text || (!tek_parse_whole(text, &value) && value <= INT32_MAX);
    *end = *text ? (int)value : *end;
    return valid;
}

/* FROM-TO, FROM- or -TO. An open end stays as it is. */
static bool read_range(const char *text, int *from, int *to)
{
    char first[32];
    const size_t length = strcspn(text, "-:");
    snprintf(first, sizeof first, "%.*s", (int)length, text);
    return text[length] && length < sizeof first && strlen(text) > 1 && read_end(first, from) &&
           read_end(text + length + 1, to);
}

static tek_status read_sizes(tek_request *request, char *text, tek_error *error)
{
    request->fit.smallest_n = 1;
    request->fit.largest_n = INT32_MAX;
    return read_range(text, &request->fit.smallest_n, &request->fit.largest_n) &&
                   request->fit.smallest_n > 0 && request->fit.largest_n > 0
               ? TEK_OK
               : tek_fail(error, TEK_BAD_INPUT,
                          "--sizes \"%s\": write a range of N, as in 25-121, 49- or -81", text);
}

static tek_status read_orders(tek_request *request, char *text, tek_error *error)
{
    tek_analysis_options *options = &request->fit.analysis;
    options->has_chosen_orders = true;
    tek_tidy_list(text);
    for (const char *item; (item = strsep(&text, " "));) {
        int from = 0, to = TEK_MAX_ORDER / 2;
        const bool is_range = strpbrk(item, "-:");
        if (!(is_range ? read_range(item, &from, &to)
                       : *item && read_end(item, &from) && read_end(item, &to)) ||
            from > to || to > TEK_MAX_ORDER / 2) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "--orders %.60s: write values of ℓ up to %d, as in 4 or 1-3,8", item,
                            TEK_MAX_ORDER / 2);
        }
        for (int order = 2 * from; order <= 2 * to; order++) {
            options->chosen_orders[order] = true;
        }
    }
    return TEK_OK;
}

static tek_status read_positive_list(const char *name, char *text, double *values, int *count,
                                     int most, tek_error *error)
{
    tek_status status = TEK_OK;
    tek_tidy_list(text);
    for (const char *item; status == TEK_OK && (item = strsep(&text, " "));) {
        status = *count < most
                     ? tek_option_positive(name, item, &values[(*count)++], error)
                     : tek_fail(error, TEK_BAD_INPUT, "%s takes at most %d values", name, most);
    }
    return status;
}

static tek_status read_references(tek_request *request, char *text, tek_error *error)
{
    tek_derived_options *options = &request->fit.analysis.derived;
    return read_positive_list("--flow-reference", text, options->flow_references,
                              &options->flow_reference_count, TEK_MOST_FLOW_REFERENCES, error);
}

static tek_status read_sums(tek_request *request, char *text, tek_error *error)
{
    tek_derived_options *options = &request->fit.analysis.derived;
    char *list = text + strspn(text, " ");
    const char *key = strsep(&list, "=");
    const size_t length = strcspn(key, " ");
    const bool is_b = length == 1 && strncasecmp(key, "b", 1) == 0;
    if (!list || key[length + strspn(key + length, " ")] ||
        (!is_b && (length != 6 || strncasecmp(key, "lambda", 6) != 0))) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "--sum takes couplings, as in b=0.36,0.4 or lambda=2.5");
    }
    const int first = options->sum_count;
    const tek_status status =
        read_positive_list("--sum", list, options->sums, &options->sum_count, TEK_MOST_SUMS, error);
    for (int i = first; is_b && i < options->sum_count; i++) {
        options->sums[i] = 1 / options->sums[i];
    }
    return status;
}

static tek_status read_formula(tek_request *request, char *text, tek_error *error)
{
    tek_derived_options *options = &request->fit.analysis.derived;
    if (options->formula_count == TEK_MOST_FORMULAS) {
        return tek_fail(error, TEK_BAD_INPUT, "--derive may be given at most %d times",
                        TEK_MOST_FORMULAS);
    }
    options->formulas[options->formula_count] = text;
    return tek_check_definition(options, options->formula_count++, error);
}

static tek_status read_coupling(tek_request *request, char *text, tek_error *error)
{
    request->fit.analysis.derived.coupling = text;
    return tek_check_coupling(text, error);
}

static tek_status read_loops(tek_request *request, char *text, tek_error *error)
{
    tek_parameters parsed = {0};
    tek_error cause;
    const tek_status status = tek_key_parse(TEK_KEY(loops), text, &parsed, &cause);
    request->fit.analysis.loop_count = parsed.loop_count;
    memcpy(request->fit.analysis.loops, parsed.loops, sizeof parsed.loops);
    return status == TEK_OK ? TEK_OK
                            : tek_fail(error, status, "--loops \"%s\": %s", text, cause.message);
}

static tek_status read_degree(tek_request *request, char *text, tek_error *error)
{
    int64_t degree = 0;
    const tek_status status =
        tek_option_integer("--degree", text, 1, TEK_MAX_LAMBDA_DEGREE, &degree, error);
    request->fit.degree = (int)degree;
    return status;
}

static tek_status read_bin(tek_request *request, char *text, tek_error *error)
{
    return tek_option_integer("--bin", text, 1, INT64_MAX / 4, &request->fit.analysis.bin, error);
}

static tek_status read_skip(tek_request *request, char *text, tek_error *error)
{
    return tek_option_integer("--skip", text, 0, INT64_MAX / 4, &request->fit.analysis.skip, error);
}

#define FIELD(name) .field = offsetof(tek_extrapolation_options, name)

enum {
    FITS = TEK_FOR_EXTRAPOLATE | TEK_FOR_LIBRARY,
    COMMANDS = TEK_FOR_ANALYZE | TEK_FOR_EXTRAPOLATE,
    ALL = COMMANDS | TEK_FOR_LIBRARY
};

const tek_request_option tek_request_options[] = {
    {"--in", "VARIABLE", "steps, N, k or lambda", FITS, FIELD(variable)},
    {"--degree", "D", "terms beyond the limit (1), or the highest power of lambda", FITS,
     .read = read_degree},
    {"--fix", "LIST", "known coefficients of the fit in lambda: 1x1:2=0.00505146,...", FITS,
     .read = read_fixed},
    {"--model", "NAME",
     "of the fit in N: power (the default), or running for plaquette and self-energy", FITS,
     FIELD(model)},
    {"--sizes", "RANGE", "use only the files with these N: 25-121, 49- or -81", FITS,
     .read = read_sizes},
    {"--all-sizes", NULL, "keep a size that is too small for a loop", FITS, FIELD(all_sizes)},
    {"--separate-steps", NULL, "give each N its own slope in the step size", FITS,
     FIELD(separate_steps)},
    {"--derive", "FORMULA", "a further result: 'V = log(W(2x2)/W(2x3))'; may be repeated", ALL,
     .read = read_formula, .is_repeated = true},
    {"--coupling", "X", "expand those in boosted, energy, msbar or a formula", ALL,
     .read = read_coupling},
    {"--sum", "LIST", "sum them at these couplings: b=0.36,0.4 or lambda=2.5", COMMANDS,
     .read = read_sums, .is_repeated = true},
    {"--loops", "LIST", "show only these Wilson loops: 1x1,2x2", COMMANDS, .read = read_loops},
    {"--orders", "LIST", "show only these powers of lambda in tables and figures: 4 or 1-3,8",
     COMMANDS, .read = read_orders},
    {"--plain", NULL, "use plain means, without the controls and the exact values", ALL,
     FIELD(analysis.plain)},
    {"--bin", "ROWS", "rows per jackknife bin (default: from the autocorrelation)", ALL,
     .read = read_bin},
    {"--skip", "ROWS", "rows of each chain to leave out beyond the thermalization", ALL,
     .read = read_skip},
    {"--flow-reference", "LIST", "values of t^2 E/N that define t0 and w0 (0.1125)", ALL,
     .read = read_references},
    {0}};

_Static_assert(sizeof tek_request_options <= TEK_MOST_REQUEST_OPTIONS * sizeof *tek_request_options,
               "raise TEK_MOST_REQUEST_OPTIONS");

tek_status tek_request_set(tek_request *request, const tek_request_option *option, const char *text,
                           tek_error *error)
{
    char *copy = tek_arena_copy(&request->arena, text, strlen(text) + 1);
    char *field = (char *)&request->fit + option->field;
    tek_status status = TEK_OK;
    if (copy && option->read) {
        status = option->read(request, copy, error);
    } else if (option->argument) {
        memcpy(field, &copy, sizeof copy);
    } else {
        memcpy(field, &(bool){true}, sizeof(bool));
    }
    return request->arena.failed ? tek_fail(error, TEK_FAILURE, "out of memory") : status;
}
