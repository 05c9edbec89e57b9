#include "chain/guard.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "chain/tuning.h"
#include "series/fourier.h"

enum {
    FEWEST_ROWS = 10,
    VANISHING = 10 /* a coefficient up to this many times its estimated error may be just that */
};

/* Sums over the measurements of one number, less its first value. */
typedef struct {
    tek_complex first, sum;
    double squares;
} moments;

/* What has been seen of one dataset. */
typedef struct {
    double count, settled; /* measurements: all, and those after the chain had time to settle */
    moments *of;           /* [entry][order] */
} record;

struct tek_guard {
    tek_parameters parameters;
    tek_row_format format;
    int64_t settling_rows;
    record records[TEK_MAX_DATASETS];
    moments all[];
};

/* What has been seen of one component, over all its entries. */
typedef struct {
    tek_component component;
    double spread[TEK_MAX_ORDER + 1], size[TEK_MAX_ORDER + 1];
    double scale; /* of the numbers that are rounded to get it: 1 for a loop */
    double noise; /* its error at one point of the ring */
} summary;

static double squared(tek_complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static bool is_watched(const tek_dataset *dataset)
{
    return dataset->parameters->series == TEK_SPECTRAL && dataset->observable->role == TEK_RESULT &&
           dataset->orders > 1;
}

static int number_of(const tek_guard *guard, const tek_dataset *dataset)
{
    int number = 0;
    while (guard->format.datasets[number].offset != dataset->offset) {
        number++;
    }
    return number;
}

tek_guard *tek_guard_create(const tek_parameters *parameters)
{
    tek_row_format format;
    tek_row_format_of(&format, parameters);
    tek_guard *guard = calloc(1, sizeof *guard + format.width * sizeof(moments));
    if (guard) {
        guard->parameters = *parameters;
        guard->settling_rows = tek_settling_rows(parameters);
        tek_row_format_of(&guard->format, &guard->parameters);
        for (int i = 0; i < format.count; i++) {
            guard->records[i].of = guard->all + format.datasets[i].offset;
        }
    }
    return guard;
}

void tek_guard_destroy(tek_guard *guard)
{
    free(guard);
}

void tek_guard_add_measurement(tek_guard *guard, const tek_dataset *dataset, int64_t index,
                               const double *values)
{
    if (!is_watched(dataset)) {
        return;
    }
    record *seen = &guard->records[number_of(guard, dataset)];
    moments *of = seen->of;
    for (int entry = 0; entry < dataset->entries; entry++) {
        for (int order = 0; order < dataset->orders; order++, of++) {
            const tek_complex value = tek_dataset_number(dataset, values, entry, order);
            if (seen->count == 0) {
                of->first = value;
            }
            of->sum += value - of->first;
            of->squares += squared(value - of->first);
        }
    }
    seen->count++;
    seen->settled += index >= guard->settling_rows;
}

void tek_guard_add_row(tek_guard *guard, int64_t index, const double *row)
{
    for (int i = 0; i < guard->format.count; i++) {
        const tek_dataset *dataset = &guard->format.datasets[i];
        if (tek_dataset_is_due(dataset, index)) {
            tek_guard_add_measurement(guard, dataset, index, row + dataset->offset);
        }
    }
}

/* A single number shows no spread, and is held to its size. */
static void summarize_order(const record *seen, int orders, int order, summary *sums)
{
    const tek_component *component = &sums->component;
    const tek_complex origin = seen->of[component->entries[0] * orders + order].first;
    const double count = seen->count * component->entry_count;
    tek_complex sum = 0;
    double squares = 0;
    for (int i = 0; i < component->entry_count; i++) {
        const moments *of = &seen->of[component->entries[i] * orders + order];
        const tek_complex shift = of->first - origin;
        sum += of->sum + seen->count * shift;
        squares += of->squares + 2 * creal(conj(shift) * of->sum) + seen->count * squared(shift);
    }
    const double factor = fabs(component->factor);
    const double spread = factor * sqrt(fmax(0, squares / count - squared(sum / count)));
    sums->size[order] = hypot(spread, factor * cabs(origin + sum / count));
    sums->spread[order] = count > 1 ? spread : sums->size[order];
}

/* The error at a point is round-off, which grows with the value there and with the number of links,
 * and what exp leaves out. The two factors are a few times what the direct ring shows. */
static summary summarize(const tek_guard *guard, const tek_dataset *dataset, int component)
{
    const tek_parameters *parameters = &guard->parameters;
    summary sums = {.component = tek_component_of(dataset, component)};
    double change = 0;
    for (int order = 0; order < dataset->orders; order++) {
        summarize_order(&guard->records[number_of(guard, dataset)], dataset->orders, order, &sums);
        change += order > 0 ? sums.size[order] * pow(parameters->radius, order) : 0;
    }
    /* Anything but a loop may be a small difference, as 1 - W is, whose order 2 is 1/8. */
    sums.scale = dataset->observable->contour ? fabs(sums.component.factor)
                                              : sums.size[0] + 8 * fmax(sums.size[1], sums.size[2]);
    sums.noise =
        2 * DBL_EPSILON * (sums.scale + change) *
            sqrt(sums.component.links * parameters->length / tek_step_size(parameters) / 12) +
        1e-3 * tek_spectral_exp_tolerance(parameters) * parameters->length * sums.scale;
    return sums;
}

/* Order j + M leaks into order j with the weight r^M. Where order 1 vanishes, it shows that leak,
 * and with it the size of order M + 1. From there on the sizes are taken to go as they did from the
 * middle order, but to fall no faster than the radius of convergence has them. */
static double leak_into(const tek_parameters *parameters, const summary *sums, int order)
{
    const double r = parameters->radius;
    const double seen = fmax(0, sums->size[1] - sums->noise / r);
    const int middle = (parameters->order / 2 > 4 ? parameters->order / 2 : 4) | 1;
    double growth = 1 / tek_convergence_radius(parameters);
    if (middle <= parameters->order && sums->size[middle] > 0) {
        double ratio = seen * pow(r, -parameters->points) / sums->size[middle];
        growth = fmax(growth, pow(ratio, 1.0 / (parameters->points + 1 - middle)));
    }
    /* Even orders have a mean, which at large N dwarfs their spread and the odd orders. */
    double even = order % 2 == 0 ? fmax(1, parameters->n / 8.0) : 1;
    return 2 * even * seen * pow(fmin(growth, 1 / r), order - 1);
}

/* The witness is the component that shows the leak for those whose order 1 need not vanish. It is
 * the shortest of the first dataset, the Wilson loops, and so usually the plaquette. */
static int find_witness(const tek_dataset *loops)
{
    int witness = 0;
    for (int i = 1; i < loops->components; i++) {
        if (tek_component_of(loops, i).links < tek_component_of(loops, witness).links) {
            witness = i;
        }
    }
    return witness;
}

/* The orders that leak are the next ones above the top, so the top two say how a component's leak
 * compares with the witness's. */
static double size_beside(const summary *sums, const summary *witness, int top)
{
    double ratio = sums->scale / witness->scale;
    for (int order = top; order >= top - 1 && order >= witness->component.fixed_orders; order--) {
        if (witness->size[order] > 0) {
            ratio = fmax(ratio, sums->size[order] / witness->size[order]);
        }
    }
    return ratio;
}

/* A user's function may converge less far than the links do, as 1/W does. Its orders above the top
 * are taken to grow as its last ones did, unless those have only just begun. */
static void allow_for_own_growth(const tek_parameters *parameters, const summary *sums,
                                 tek_inexactness *found)
{
    const int top = parameters->order;
    double last = 0;
    double before = 0;
    for (int order = top > 3 ? top - 3 : 1; order <= top; order++) {
        double *size = order > top - 2 ? &last : &before;
        if (sums->size[order] > VANISHING * (found[order].leak + found[order].round_off)) {
            *size = fmax(*size, sums->size[order]);
        }
    }
    for (int order = 1; before > 0 && order <= top; order++) {
        const double r = parameters->radius;
        const double fall = fmin(1, r * sqrt(last / before));
        const double leak =
            2 * last * pow(r, top - order) * pow(fall, parameters->points + order - top);
        found[order].leak = fmax(found[order].leak, leak);
    }
}

static void estimate(const tek_guard *guard, const tek_dataset *dataset, const summary *sums,
                     tek_inexactness *found)
{
    const tek_parameters *parameters = &guard->parameters;
    const tek_dataset *loops = &guard->format.datasets[0];
    const bool shows_leak = sums->component.fixed_orders > 1;
    const summary witness = shows_leak ? *sums : summarize(guard, loops, find_witness(loops));
    const double ratio = shows_leak ? 1 : size_beside(sums, &witness, parameters->order);
    for (int order = 1; order <= parameters->order; order++) {
        found[order] = (tek_inexactness){
            .leak = ratio * leak_into(parameters, &witness, order),
            .round_off = sums->noise * pow(parameters->radius, -order),
            .spread = order < sums->component.fixed_orders ? 0 : sums->spread[order]};
    }
    /* A path or a user's observable may vanish in more of its lowest orders than it knows of. */
    for (int order = sums->component.fixed_orders;
         dataset->offset != loops->offset && order <= parameters->order; order++) {
        if (sums->size[order] > VANISHING * (found[order].leak + found[order].round_off)) {
            break;
        }
        found[order].spread = 0;
    }
    if (!shows_leak && sums->component.fixed_orders_unknown) {
        allow_for_own_growth(parameters, sums, found);
    }
}

void tek_guard_errors(const tek_guard *guard, const tek_dataset *dataset, int component,
                      tek_inexactness *found)
{
    memset(found, 0, (size_t)dataset->orders * sizeof *found);
    if (guard->records[number_of(guard, dataset)].count > 0) {
        const summary sums = summarize(guard, dataset, tek_component_of(dataset, component).whole);
        estimate(guard, dataset, &sums, found);
    }
}

static tek_status report(const tek_parameters *parameters, const char *name, int order,
                         tek_inexactness found, double share, tek_error *error)
{
    const bool leaks = found.leak > found.round_off;
    return tek_fail(error, TEK_FAILURE,
                    "the spectral ring is inexact: at order %d of %s, %s is about %.2g of the "
                    "spread, and %g is the limit; start a new run with a radius %s than %.3g, more "
                    "points than %d, or series = direct",
                    order, name, leaks ? "the leak" : "round-off", share, TEK_GUARD_LIMIT,
                    leaks ? "smaller" : "larger", parameters->radius, parameters->points);
}

static tek_status check_component(const tek_guard *guard, const tek_dataset *dataset, int component,
                                  bool early, tek_error *error)
{
    const tek_parameters *parameters = &guard->parameters;
    const summary sums = summarize(guard, dataset, component);
    tek_inexactness found[TEK_MAX_ORDER + 1];
    estimate(guard, dataset, &sums, found);
    for (int order = 1; order <= parameters->order; order++) {
        const double likely = early ? sums.scale * tek_likely_spread(parameters, order) : 0;
        const double share =
            (found[order].leak + found[order].round_off) / fmax(found[order].spread, likely);
        if (found[order].spread != 0 && !(share <= TEK_GUARD_LIMIT)) {
            return report(parameters, sums.component.name, order, found[order], share, error);
        }
    }
    return TEK_OK;
}

/* From a cold start the high orders have yet to grow, and a few rows show little of any order's
 * spread. Such rows do not tell what the ring will do to a whole run. */
static bool is_early(const tek_parameters *parameters, const record *seen)
{
    return seen->settled * fmin(1, parameters->length) < FEWEST_ROWS;
}

tek_status tek_guard_check(const tek_guard *guard, tek_error *error)
{
    const tek_parameters *parameters = &guard->parameters;
    tek_status status = TEK_OK;
    for (int number = 0; number < guard->format.count; number++) {
        const tek_dataset *dataset = &guard->format.datasets[number];
        const bool early = is_early(parameters, &guard->records[number]);
        if (guard->records[number].count == 0 || (early && tek_is_default_ring(parameters))) {
            continue;
        }
        for (int i = 0; status == TEK_OK && i < dataset->components; i++) {
            const tek_component component = tek_component_of(dataset, i);
            if (component.whole == i && !component.fixed_orders_unknown) {
                status = check_component(guard, dataset, i, early, error);
            }
        }
    }
    return status;
}

/* The range of the table in docs/rings.md. */
const char *tek_guard_caveat(const tek_parameters *parameters)
{
    const int verified_order = parameters->n <= 121 ? 70 : 8;
    if (parameters->series == TEK_SPECTRAL && parameters->order > verified_order) {
        return "the guard's estimates have been verified up to order 70 for N up to 121, and not "
               "for this run; compare a few rows with a run that has more points and another "
               "radius";
    }
    if (parameters->n > 121 && parameters->order > 8) {
        return "above order 8, thermalization = auto has been verified only for N up to 121; "
               "look at the drift line of analyze";
    }
    return NULL;
}
