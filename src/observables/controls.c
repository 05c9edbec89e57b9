/* A refresh is P <- c P + sigma s e, where e = eta / sqrt(N) is independent of all that came
 * before. So s Tr(X e) has mean zero for any field X of the chain, and so has a square of e less
 * its known mean. A row holds the sums over its refreshes, and two changes over the row, which
 * cancel along the chain. Below, U Gamma^+ = 1 + C + iA with Hermitian A and C, and traces sum over
 * mu. */
#include "observables/controls.h"

#include <math.h>

#include "observables/filter.h"
#include "observables/probe.h"
#include "observables/wilson.h"

/* The measured trace is multiplied by s^power, and is zero below lambda^first. */
typedef struct {
    int power, first;
} control_orders;

static control_orders orders_of(const tek_dataset *dataset, int control)
{
    if (control == tek_fill_control(dataset)) {
        return (control_orders){0, 1};
    }
    switch (control) {
    case TEK_CONTROL_COMMUTATOR:
        return (control_orders){2, 2};
    case TEK_CONTROL_CHANGE_OF_TRACE:
    case TEK_CONTROL_CHANGE_OF_VIRIAL:
        return (control_orders){0, 1};
    default:
        return (control_orders){1, 1};
    }
}

static bool is_plaquette(const tek_dataset *dataset, const tek_component *component)
{
    return dataset->observable == &tek_wilson_loops && component->links == 4;
}

/* Walks over the components whose own controls follow the shared ones. */
typedef struct {
    const tek_dataset *dataset;
    int index, control;
    tek_component component;
} owner;

static owner before_first_owner(const tek_row_format *format)
{
    return (owner){format->datasets, -1, TEK_SHARED_CONTROLS - 1, {.whole = -1}};
}

static bool next_owner(const tek_row_format *format, owner *at)
{
    for (; at->dataset < format->datasets + format->count; at->dataset++, at->index = -1) {
        while (tek_has_contours(at->dataset) && ++at->index < at->dataset->components) {
            at->component = tek_component_of(at->dataset, at->index);
            if (at->component.whole == at->index && !is_plaquette(at->dataset, &at->component)) {
                at->control++;
                return true;
            }
        }
    }
    return false;
}

int tek_own_control(const tek_row_format *format, const tek_dataset *dataset, int component)
{
    if (dataset->flow_times > 0) {
        dataset = tek_dataset_of(format, dataset->observable);
        component %= dataset->components;
    }
    const tek_component wanted = tek_component_of(dataset, component);
    if (is_plaquette(dataset, &wanted)) {
        return TEK_CONTROL_PLAQUETTE;
    }
    for (owner at = before_first_owner(format); next_owner(format, &at);) {
        if (at.dataset == dataset && at.index == wanted.whole) {
            return at.control;
        }
    }
    return -1;
}

/* The datasets of the same run, but for this one. */
typedef struct {
    tek_parameters parameters;
    tek_row_format format;
} other_datasets;

static void list_others(other_datasets *others, const tek_dataset *controls)
{
    others->parameters = *controls->parameters;
    others->parameters.controls = false;
    tek_row_format_of(&others->format, &others->parameters);
}

static bool describe(tek_dataset *dataset)
{
    if (!dataset->parameters->controls || dataset->parameters->order < 2) {
        return false;
    }
    other_datasets others;
    list_others(&others, dataset);
    int count = TEK_SHARED_CONTROLS + tek_has_fill_control(dataset->parameters);
    for (owner at = before_first_owner(&others.format); next_owner(&others.format, &at);) {
        count++;
    }
    dataset->axes[0] = (tek_dataset_axis){.name = "control", .length = count};
    dataset->axes[1] = (tek_dataset_axis){.name = "ell", .length = dataset->parameters->order / 2};
    return true;
}

/* The filters of the plaquette and of the slow modes come first, and then those of other loops. */
enum { SHARED_FILTERS = TEK_CONTROL_SLOW_MODES + 1 };

static int control_of_filter(int filter)
{
    return filter < SHARED_FILTERS ? filter : filter - SHARED_FILTERS + TEK_SHARED_CONTROLS;
}

typedef struct {
    bool is_on;
    double keep, fresh; /* c and sigma */
    double reach;       /* how far a unit of momentum carries a field before friction has used it */
    tek_modes modes;
    int filter_count;
    tek_filter *filters;

    /* Of the present refresh. */
    int refreshes; /* so far in this row */
    tek_complex *const *noise;
    tek_complex *amplitudes, *filtered;
    tek_complex *commutator[TEK_DIM]; /* i [eta_T, eta] */

    tek_complex *identity, *product;
} workspace;

static void set_filters(const tek_probe *probe, workspace *work)
{
    const tek_modes *modes = &work->modes;
    tek_filter_set_transverse(&work->filters[TEK_CONTROL_PLAQUETTE], modes, 0);
    tek_filter_set_transverse(&work->filters[TEK_CONTROL_SLOW_MODES], modes, -1);
    other_datasets others;
    list_others(&others, probe->dataset);
    tek_filter *filter = work->filters + SHARED_FILTERS;
    for (owner at = before_first_owner(&others.format); next_owner(&others.format, &at); filter++) {
        tek_contour contours[TEK_PLANES];
        for (int i = 0; i < at.component.entry_count; i++) {
            at.dataset->observable->contour(at.dataset, at.component.entries[i], &contours[i]);
        }
        tek_filter_set_loop(filter, modes, contours, at.component.entry_count);
    }
}

static void prepare(tek_probe *probe)
{
    const tek_parameters *parameters = probe->dataset->parameters;
    const tek_space *space = &probe->ring->space;
    tek_arena *arena = probe->arena;
    workspace *work = probe->workspace;
    work->is_on = tek_controls_are_on(parameters);
    if (!work->is_on) {
        return;
    }
    const double interval = tek_refresh_interval(parameters);
    work->keep = exp(-parameters->gamma * interval);
    work->fresh = sqrt(-expm1(-2 * parameters->gamma * interval));
    work->reach = interval / -expm1(-parameters->gamma * interval);
    tek_modes_create(&work->modes, TEK_HERMITIAN_FIELD, probe->model, space, arena);
    work->filter_count = probe->dataset->axes[0].length - tek_has_fill_control(parameters) -
                         TEK_SHARED_CONTROLS + SHARED_FILTERS;
    work->filters = tek_filters_take(&work->modes, work->filter_count, arena);
    work->amplitudes = tek_modes_take(&work->modes, arena);
    work->filtered = tek_modes_take(&work->modes, arena);
    for (int mu = 0; mu < TEK_DIM; mu++) {
        work->commutator[mu] = tek_matrix_take(space, 1, arena);
    }
    work->identity = tek_matrix_take(space, 1, arena);
    work->product = tek_matrix_take(space, 1, arena);
    if (!arena->count_only && !arena->failed) {
        tek_matrix_add_identity(space, work->identity, 1);
        set_filters(probe, work);
    }
}

/* What depends on the noise alone is found once for all pieces. */
static void see_noise(tek_probe *probe, tek_complex *const *noise)
{
    const tek_space *space = &probe->ring->space;
    workspace *work = probe->workspace;
    if (!work->is_on) {
        return;
    }
    work->noise = noise;
    work->refreshes++;
    tek_to_modes(&work->modes, work->amplitudes, noise);
    for (int i = 0; i < work->filter_count; i++) {
        tek_filter_apply(&work->filters[i], &work->modes, work->amplitudes, work->filtered);
    }
    tek_complex *const *transverse = work->filters[TEK_CONTROL_PLAQUETTE].output;
    for (int mu = 0; mu < TEK_DIM; mu++) {
        tek_matrix_multiply(space, work->product, false, I, transverse[mu], noise[mu]);
        tek_matrix_dagger(space, work->commutator[mu], work->product);
        const tek_matrix_term terms[] = {{1, work->commutator[mu]}, {1, work->product}};
        tek_matrix_combine(space, work->commutator[mu], 2, terms);
    }
}

/* U Gamma^+ and its A. Both lie in the model's scratch space. */
typedef struct {
    tek_series untwisted, a;
} coordinates;

static coordinates coordinates_of(const tek_model *model, tek_series link, int mu)
{
    const coordinates x = {model->general[0], model->hermitian[0]};
    tek_series_mul_monomial(x.untwisted, link, &model->eater_dagger[mu]);
    tek_series_sum(x.a, {-0.5 * I, x.untwisted}, {0.5 * I, tek_adjoint(x.untwisted)});
    return x;
}

/* Tr C and Tr A P hold what the noise has done that the loops have yet to show. */
static void add_changes(tek_probe *probe, const tek_fields *fields, int mu, coordinates x,
                        double sign)
{
    const workspace *work = probe->workspace;
    const tek_series c = probe->model->hermitian[1];
    tek_series_sum(c, {0.5, x.untwisted}, {0.5, tek_adjoint(x.untwisted)});
    tek_series_add_identity(c, -1);
    tek_series_add_trace(tek_probe_sum(probe, TEK_CONTROL_CHANGE_OF_TRACE), fields->piece, sign, c,
                         work->identity);
    tek_series_add_inner(tek_probe_sum(probe, TEK_CONTROL_CHANGE_OF_VIRIAL), fields->piece, sign,
                         x.a, fields->momentum[mu]);
}

static void pair_with_noise(tek_probe *probe, const tek_fields *fields, int mu, coordinates x)
{
    const workspace *work = probe->workspace;
    const double scale = 1 / sqrt(probe->model->n); /* from eta to e */
    const tek_complex *transverse = work->filters[TEK_CONTROL_PLAQUETTE].output[mu];
    const tek_complex *slow = work->filters[TEK_CONTROL_SLOW_MODES].output[mu];
    const struct {
        int control;
        double factor;
        tek_series field;
        const tek_complex *noise;
    } pairs[] = {{TEK_CONTROL_COMMUTATOR, scale * scale, x.a, work->commutator[mu]},
                 {TEK_CONTROL_FORCE, scale, fields->force[mu], work->noise[mu]},
                 {TEK_CONTROL_SLOW_FORCE, scale, fields->force[mu], slow},
                 {TEK_CONTROL_MOMENTUM, scale * work->keep, fields->momentum[mu], transverse}};
    for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++) {
        tek_series_add_trace(tek_probe_sum(probe, pairs[i].control), fields->piece, pairs[i].factor,
                             pairs[i].field, pairs[i].noise);
    }

    /* Where friction alone would bring the field to rest. */
    const tek_series destination = probe->model->hermitian[1];
    tek_series_sum(destination, {1, x.a}, {work->keep * work->reach, fields->momentum[mu]});
    for (int i = 0; i < work->filter_count; i++) {
        tek_series_add_trace(tek_probe_sum(probe, control_of_filter(i)), fields->piece, scale,
                             destination, work->filters[i].output[mu]);
    }
}

/* With the sign of W_l. */
static void add_plaquette(tek_probe *probe, const tek_fields *fields, double weight)
{
    const workspace *work = probe->workspace;
    const int fill = tek_fill_control(probe->dataset), samples = probe->ring->samples;
    for (int i = 0; work->is_on && fill >= 0 && fields->plaquettes && i < TEK_PLANES * samples;
         i++) {
        tek_probe_sum(probe, fill)[i % samples] -=
            weight / (TEK_PLANES * probe->model->n) * fields->plaquettes[i];
    }
}

static void measure_with_loops(tek_probe *probe, const tek_fields *fields)
{
    add_plaquette(probe, fields, -fields->weight);
}

/* A step ends where the next refresh is, or the row's end. */
static void measure_at_refresh(tek_probe *probe, const tek_fields *fields)
{
    const workspace *work = probe->workspace;
    for (int mu = 0; work->is_on && mu < TEK_DIM; mu++) {
        const coordinates x = coordinates_of(probe->model, fields->link[mu], mu);
        if (work->refreshes == 1) {
            add_changes(probe, fields, mu, x, -1);
        }
        pair_with_noise(probe, fields, mu, x);
    }
    if (work->refreshes > 1) {
        add_plaquette(probe, fields, 1.0 / probe->dataset->parameters->steps);
    }
}

static void measure_at_row_end(tek_probe *probe, const tek_fields *fields)
{
    const workspace *work = probe->workspace;
    for (int mu = 0; work->is_on && mu < TEK_DIM; mu++) {
        add_changes(probe, fields, mu, coordinates_of(probe->model, fields->link[mu], mu), 1);
    }
    add_plaquette(probe, fields, 1.0 / probe->dataset->parameters->steps);
}

/* The squares of the noise complete the change that a refresh makes in a quadratic form. They are
 * of order s^2 and the same on every rank, so they do not go through the sums. */
static void finish(tek_probe *probe, double *values)
{
    workspace *work = probe->workspace;
    const int loops = probe->dataset->axes[1].length;
    for (int control = 0; control < probe->dataset->axes[0].length; control++) {
        const control_orders orders = orders_of(probe->dataset, control);
        tek_complex trace[TEK_MAX_ORDER + 1];
        tek_probe_coefficients(probe, control, trace);
        for (int ell = 1; ell <= loops; ell++) {
            values[control * loops + ell - 1] =
                ell < orders.first ? 0 : creal(trace[2 * ell - orders.power]);
        }
    }
    for (int i = 0; i < work->filter_count; i++) {
        const double square = work->fresh / 2 * work->filters[i].excess / probe->model->n;
        values[control_of_filter(i) * loops] += work->reach * square;
        if (i == TEK_CONTROL_PLAQUETTE) {
            values[TEK_CONTROL_MOMENTUM * loops] += square;
        }
        work->filters[i].excess = 0;
    }
    work->refreshes = 0;
}

const tek_observable tek_controls = {.name = "controls",
                                     .title = "Controls",
                                     .role = TEK_CONTROL,
                                     .is_plain = true,
                                     .describe = describe,
                                     .workspace = sizeof(workspace),
                                     .prepare = prepare,
                                     .see_noise = see_noise,
                                     .measure[TEK_AT_REFRESH] = measure_at_refresh,
                                     .measure[TEK_AT_MEASUREMENT] = measure_with_loops,
                                     .measure[TEK_AT_ROW_END] = measure_at_row_end,
                                     .finish = finish};
