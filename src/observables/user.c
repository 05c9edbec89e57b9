#include "observables/user.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "linalg/fortran.h"
#include "model/twist.h"
#include "observables/probe.h"
#include "observables/user_list.h"
#include "series/evaluate.h"

void tek_links_multiply(const tek_links *links, tek_complex *product, const tek_complex *a,
                        const tek_complex *b)
{
    const int *n = &links->n;
    const tek_complex one = 1;
    const tek_complex zero = 0;
    zgemm_("N", "N", n, n, n, &one, a, n, b, n, &zero, product, n, 1, 1);
}

void tek_links_trace(const tek_links *links, tek_complex *trace, const tek_complex *a)
{
    tek_complex sum = 0;
    for (int i = 0; i < links->n; i++) {
        sum += a[i + i * links->n];
    }
    *trace = sum / links->n;
}

/* A user's function, with the matrices that it is called on. */
typedef struct {
    const tek_user_function *user;
    tek_matrix_function function;
    tek_links links;
    tek_complex *values; /* near the twist eaters */
} caller;

static void call_function(tek_complex *values, const void *context)
{
    const caller *call = context;
    memset(values, 0, (size_t)call->user->count * sizeof *values);
    call->user->function(&call->links, values, call->user->context);
}

static void create_caller(caller *call, const tek_user_function *user,
                          const tek_parameters *parameters, tek_arena *arena)
{
    const int n = parameters->n;
    call->user = user;
    call->links = (tek_links){.n = n, .twist = tek_twist(tek_box_size(n), parameters->flux, 1)};
    call->values = tek_arena_take(arena, (size_t)user->count, sizeof(tek_complex));
    call->function = (tek_matrix_function){.call = call_function, .context = call};
    tek_matrix_function_take(&call->function, user->count, parameters, arena);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        call->links.link[mu] = call->function.value[mu];
        call->links.inverse[mu] = call->function.inverse[mu];
        call->links.scratch[mu] = tek_arena_take(arena, (size_t)n * (size_t)n, sizeof(tek_complex));
    }
}

/* A unit vector without any symmetry, in its phases or in its moduli. */
static void set_generic(tek_complex *vector, int n, int mu)
{
    double squares = 0;
    for (int i = 0; i < n; i++) {
        const double angle = (i + 1.0) * (i + mu + 2.0);
        const double modulus = 1.5 + sin(angle * M_E);
        vector[i] = modulus * cexp(I * angle * M_SQRT2);
        squares += modulus * modulus;
    }
    for (int i = 0; i < n; i++) {
        vector[i] /= sqrt(squares);
    }
}

/* U_mu = (1 + a P_mu) Gamma_mu, where P_mu projects on one vector: the twist eater for a = 0. */
static void call_near_vacuum(const caller *call, int flux, tek_complex a)
{
    const int n = call->links.n;
    tek_complex *vector = call->links.scratch[0];
    for (int mu = 0; mu < TEK_DIM; mu++) {
        set_generic(vector, n, mu);
        for (int k = 0; k < n; k++) {
            int j = 0;
            const tek_complex eater = tek_twist_eater_entry(tek_box_size(n), flux, mu, k, &j);
            const tek_complex right = conj(vector[k]);
            for (int i = 0; i < n; i++) {
                const tek_complex projector = a == 0 ? 0 : vector[i] * right;
                call->function.value[mu][i + j * n] = ((i == k) + a * projector) * eater;
                call->function.inverse[mu][j + i * n] =
                    conj(eater) * ((i == k) - a / (1 + a) * conj(projector));
            }
        }
    }
    call_function(call->values, call);
}

/* The first value that is not finite on the twist eaters, or -1. */
static int first_singular_value(const caller *call, int flux)
{
    call_near_vacuum(call, flux, 0);
    for (int i = 0; i < call->user->count; i++) {
        if (!isfinite(cabs(call->values[i]))) {
            return i;
        }
    }
    return -1;
}

/* On a small circle around some a, an analytic function has a term in da but none in conj(da).
 * Returns the first value that has, or -1. */
static int first_nonanalytic_value(const caller *call, int flux)
{
    enum { POINTS = 8 };
    struct {
        tek_complex with_da, with_conjugate;
        double size;
    } terms[TEK_MAX_USER_VALUES] = {{0}};
    for (int point = 0; point < POINTS; point++) {
        const tek_complex turn = cexp(2 * M_PI * I * point / POINTS);
        call_near_vacuum(call, flux, 0.3 + 0.2 * I + 0.01 * turn);
        for (int i = 0; i < call->user->count; i++) {
            terms[i].with_da += call->values[i] * conj(turn);
            terms[i].with_conjugate += call->values[i] * turn;
            terms[i].size += cabs(call->values[i]);
        }
    }
    for (int i = 0; i < call->user->count; i++) {
        const double round_off = 1e-12 * fmax(1, terms[i].size);
        if (cabs(terms[i].with_conjugate) > 1e-5 * cabs(terms[i].with_da) + round_off) {
            return i;
        }
    }
    return -1;
}

tek_status tek_check_user_function(const tek_parameters *parameters, const tek_user_function *user,
                                   tek_error *error)
{
    if (!tek_is_perturbative(parameters)) {
        return TEK_OK;
    }
    tek_arena arena = {0};
    caller call;
    create_caller(&call, user, parameters, &arena);
    const bool has_memory = !arena.failed;
    const int singular = has_memory ? first_singular_value(&call, parameters->flux) : -1;
    const int nonanalytic = has_memory ? first_nonanalytic_value(&call, parameters->flux) : -1;
    tek_arena_destroy(&arena);
    if (singular >= 0) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "value %d of the observable %s is not finite on the twist eaters, so it "
                        "has no series around them",
                        singular, user->name);
    }
    if (nonanalytic >= 0) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "value %d of the observable %s is not analytic in the links, so NSPT "
                        "cannot expand it; use the inverse links in place of any conjugate, real "
                        "part or modulus",
                        nonanalytic, user->name);
    }
    return has_memory ? TEK_OK : tek_fail(error, TEK_FAILURE, "out of memory");
}

static const tek_user_function *user_of(const tek_dataset *dataset)
{
    return &dataset->parameters->user_observables.of[dataset->instance];
}

static bool describe(tek_dataset *dataset)
{
    snprintf(dataset->name, sizeof dataset->name, "user_%s", user_of(dataset)->name);
    dataset->axes[0] = (tek_dataset_axis){.name = "index", .length = user_of(dataset)->count};
    dataset->every = user_of(dataset)->every > 1 ? user_of(dataset)->every : 1;
    return dataset->instance < dataset->parameters->user_observables.count;
}

static void component(const tek_dataset *dataset, int index, tek_component *component)
{
    const tek_user_function *user = user_of(dataset);
    tek_component_tag(component, "observable", "%s", user->name);
    tek_component_tag(component, "index", "%d", index);
    component->tags[1].is_number = true;
    const char *name = NULL;
    const int length =
        tek_user_value_name(&dataset->parameters->user_observables, user, index, &name);
    if (length > 0) {
        tek_component_tag(component, "value_name", "%.*s", length, name);
        snprintf(component->name, sizeof component->name, "%s[%.*s]", user->name, length, name);
    } else {
        snprintf(component->name, sizeof component->name, user->count > 1 ? "%s[%d]" : "%s",
                 user->name, index);
    }
}

tek_component tek_user_name_by_index(const tek_component *component)
{
    tek_component renamed = *component;
    const char *rest = strchr(component->name, ']');
    if (rest) {
        snprintf(renamed.name, sizeof renamed.name, "%.32s[%.8s%.64s", component->tags[0].text,
                 component->tags[1].text, rest);
    }
    return renamed;
}

/* On so small a circle, nothing but round-off alternates from point to point. */
static void find_noise(const caller *call, int flux)
{
    enum { POINTS = 4, CIRCLES = 3 };
    for (int circle = 1; circle <= CIRCLES; circle++) {
        tek_complex alternating[TEK_MAX_USER_VALUES] = {0};
        for (int point = 0; point < POINTS; point++) {
            call_near_vacuum(call, flux, circle * (0.02 + 0.01 * I) + 1e-11 * cpow(I, point));
            for (int i = 0; i < call->user->count; i++) {
                alternating[i] += point % 2 ? -call->values[i] : call->values[i];
            }
        }
        for (int i = 0; i < call->user->count; i++) {
            const double noise = cabs(alternating[i]) + DBL_EPSILON * cabs(call->values[i]);
            call->function.expansion.noise[i] += isfinite(noise) ? noise / CIRCLES : 0;
        }
    }
}

/* Order 0 needs a call of its own, since at the points the top order aliases it. */
static void prepare(tek_probe *probe)
{
    const tek_parameters *parameters = probe->dataset->parameters;
    caller *call = probe->workspace;
    create_caller(call, user_of(probe->dataset), parameters, probe->arena);
    if (call->user->function && tek_is_perturbative(parameters) && !probe->arena->count_only &&
        !probe->arena->failed) {
        const size_t size = (size_t)call->user->count * sizeof *call->values;
        call_near_vacuum(call, parameters->flux, 0);
        memcpy(probe->vacuum, call->values, size);
        memcpy(call->function.expansion.at_zero, call->values, size);
        find_noise(call, parameters->flux);
    }
}

/* Only a timing of the run goes without the function. */
static void measure(tek_probe *probe, const tek_fields *fields)
{
    const caller *call = probe->workspace;
    if (call->user->function) {
        tek_add_matrix_function(probe->sums, fields->piece, fields->weight, &call->function,
                                fields->link);
    }
}

const tek_observable tek_user_observable = {.name = "user",
                                            .title = "Your observables",
                                            .list = "observables",
                                            .role = TEK_RESULT,
                                            .is_complex = true,
                                            .is_of_links = true,
                                            .describe = describe,
                                            .instances = TEK_MAX_USER_OBSERVABLES,
                                            .component = component,
                                            .workspace = sizeof(caller),
                                            .prepare = prepare,
                                            .measure[TEK_AT_MEASUREMENT] = measure};
