/* What a row holds. An observable is described once, by a tek_observable, and listed in table.c.
 * Storing, guarding, analysing, fitting, reporting and planning all go through that description.
 *
 *   dataset    an observable as one run has it: an array of entries in every row;
 *   entry      one series in that array, such as the 2x2 loop in the plane (1,3);
 *   component  what the analysis estimates: a mean of entries, such as that loop over all planes.
 *
 * Nothing here calls MPI. probe.h has the measuring. */
#ifndef TEK_OBSERVABLES_OBSERVABLE_H
#define TEK_OBSERVABLES_OBSERVABLE_H

#include <stddef.h>

#include "base/parameters.h"
#include "model/contour.h"

enum {
    TEK_MAX_DATASETS = 64,
    TEK_MAX_AXES = 3, /* of which an observable may set two, and flowed.h adds one */
    TEK_MAX_TAGS = 4,
    TEK_DATASET_NAME_SIZE = 64,
    TEK_COMPONENT_NAME_SIZE = 168
};

typedef struct tek_observable tek_observable;
typedef struct tek_probe tek_probe;
typedef struct tek_fields tek_fields;

typedef struct {
    const char *name;
    int length;
    /* Where not NULL, the file also gets this int [length][2] under the name `pairs_name`. */
    const int *pairs;
    const char *pairs_name;
} tek_dataset_axis;

/* In a file it is [chain][measurement][axes...][order]. */
typedef struct {
    const tek_observable *observable;
    const tek_parameters *parameters;
    int instance; /* which of the observable's datasets this is; most have only number 0 */

    /* Set by the observable's `describe`, which finds the defaults given here. */
    char name[TEK_DATASET_NAME_SIZE];    /* the observable's; letters, digits and underscores */
    tek_dataset_axis axes[TEK_MAX_AXES]; /* none */
    int64_t every;                       /* 1: it is measured in every row */
    int components;                      /* one per entry */

    /* What follows from those. */
    int axis_count, entries;
    int orders;           /* numbers per entry: order + 1, or 1 for plain numbers */
    size_t offset, width; /* its doubles within a row */

    /* See flowed.h. */
    int flow_times;   /* of a flowed dataset; else 0 */
    double flow_time; /* of a flowed dataset at one of its times; else 0 */
} tek_dataset;

/* A field of JSON or CSV that says which component is meant, such as loop = "2x2". */
typedef struct {
    const char *field; /* NULL for an unused tag */
    char text[TEK_COMPONENT_NAME_SIZE];
    bool is_number; /* the text is that of a number */
} tek_tag;

/* The observable's `component` finds the defaults given here. */
typedef struct {
    char name[TEK_COMPONENT_NAME_SIZE]; /* unique in the dataset, and the same in every run */
    tek_tag tags[TEK_MAX_TAGS];
    int whole; /* itself; or the earlier component that it is a part of, as S1 is of all planes */

    /* Order j of the component is the mean of order j of these entries, times `factor`. */
    int entry_count, entries[TEK_PLANES]; /* the one of its own number */
    double factor;                        /* 1 */
    bool negated;          /* false; true flips the orders from 1 on, as in 1 - sum W_l lambda^l */
    double (*map)(double); /* NULL; or a function that is then applied to each real number */

    int lowest_order; /* 0: the first that is reported */
    /* 1 in NSPT, else 0: the orders below these are the same in every sample, so that the spread of
     * their real or imaginary part is only the ring's leak and round-off. */
    int fixed_orders, fixed_imaginary_orders;
    bool fixed_orders_unknown; /* true: there may be more of them, which the analysis finds */
    bool odd_orders_vanish;    /* false; true if they do on average */
    bool is_real_on_average;   /* false; true if the mean is real at N = infinity */
    int links;                 /* 4: about how many matrices multiply to it, for the round-off */
    tek_loop extent;           /* 0x0 for none: the two longest sides of the box that it fills */
    bool winds_box;            /* false; true for a line that closes only round the box */
    bool breaks_centre; /* false; true for a |Tr|^2 / N^2 that centre symmetry keeps near 1/N^2 */

    bool is_flowed; /* these two are set by flowed.h */
    double flow_time;
} tek_component;

typedef enum {
    TEK_RESULT,     /* estimated, guarded, reported, fitted and exported */
    TEK_DIAGNOSTIC, /* estimated, for the health of the run */
    TEK_CONTROL,    /* noise with a mean of zero, for subtracting from results */
    TEK_LABEL       /* only stored */
} tek_role;

/* When a piece of a chain can be looked at. */
typedef enum {
    TEK_AT_ROW_START,
    TEK_AT_REFRESH,     /* just before the noise is mixed into the momenta */
    TEK_AT_MEASUREMENT, /* `measurements` times in a row; in a non-perturbative run, at its end */
    TEK_AT_ROW_END,     /* after the Metropolis test */
    TEK_AT_FLOW_TIME,   /* after that, on the flowed links at each flow time */
    TEK_MOMENTS
} tek_moment;

/* Weighs each mode of the free theory by its omega^2, as a finite step size does. */
typedef double tek_mode_weight(double omega_squared, const void *context);

/* Any function but `describe` may be NULL. */
struct tek_observable {
    const char *name;  /* of the dataset: "wilson" */
    const char *key;   /* that lists what it measures, if that has another name: "loops" */
    const char *title; /* for people: "Wilson loops" */
    const char
        *list; /* the JSON list of its coefficients: "coefficients"; a diagnostic may have none */
    const char *symbol; /* formulas write a component as W(2x2,S1); without one, by its name */
    tek_role role;
    bool is_complex;
    bool is_plain;    /* its entries are plain numbers, so the dataset has no axis of orders */
    bool may_diverge; /* a stored number that is not finite is no sign of damage */
    /* It needs nothing of the chain but its links, and keeps nothing from one measurement to the
     * next. So it can be flowed, and measured on saved links. */
    bool is_of_links;

    /* Gives the dataset its axes. False if the run does not have it. */
    bool (*describe)(tek_dataset *dataset);
    /* The most datasets that it can have in a run, where that is more than one. */
    int instances;
    void (*component)(const tek_dataset *dataset, int index, tek_component *component);

    /* The closed path whose trace an entry is. The exact one-loop values follow from it. */
    void (*contour)(const tek_dataset *dataset, int entry, tek_contour *contour);
    /* A component's exact order 2, where there is no contour or a quicker way. */
    double (*one_loop)(const tek_dataset *dataset, int index, tek_mode_weight *weight,
                       const void *context);
    /* The same at N = infinity, and at dataset->flow_time. */
    double (*one_loop_at_infinite_n)(const tek_dataset *dataset, int index);

    /* Measuring: probe.h has the contracts. */
    size_t workspace;
    void (*prepare)(tek_probe *probe);
    void (*see_noise)(tek_probe *probe, tek_complex *const *noise);
    void (*measure[TEK_MOMENTS])(tek_probe *probe, const tek_fields *fields);
    void (*finish)(tek_probe *probe, double *values);
};

/* All observables, in the order of a row, and then NULL. */
extern const tek_observable *const tek_observables[];

/* A row is one array of doubles, in which the datasets follow one another. A complex number takes
 * two. A dataset that is not due in a row is NaN there. */
typedef struct {
    int count;
    tek_dataset datasets[TEK_MAX_DATASETS];
    size_t width;
} tek_row_format;

/* The observable's dataset on its own, with an offset of 0. False if the run does not have it. */
bool tek_dataset_describe(tek_dataset *dataset, const tek_parameters *parameters,
                          const tek_observable *observable, int instance);

/* The format keeps the pointer to the parameters. The flowed datasets come last. */
void tek_row_format_of(tek_row_format *format, const tek_parameters *parameters);

/* NULL if the run has none. The second gives the observable's first dataset. */
const tek_dataset *tek_dataset_named(const tek_row_format *format, const char *name);
const tek_dataset *tek_dataset_of(const tek_row_format *format, const tek_observable *observable);

/* Whether its entries are traces of the chain's own links along contours, and not of flowed ones.
 */
static inline bool tek_has_contours(const tek_dataset *dataset)
{
    return dataset->observable->contour && dataset->flow_times == 0;
}

/* Rows count from 0 with the thermalization. A dataset is due in the last of each `every` rows. */
static inline bool tek_dataset_is_due(const tek_dataset *dataset, int64_t row)
{
    return (row + 1) % dataset->every == 0;
}

/* The row in which a dataset has its measurement of this number. */
static inline int64_t tek_row_of_measurement(const tek_dataset *dataset, int64_t measurement)
{
    return (measurement + 1) * dataset->every - 1;
}

/* The measurements in a chain's first `rows` rows. */
static inline int64_t tek_dataset_measurements(const tek_dataset *dataset, int64_t rows)
{
    return rows / dataset->every;
}

/* One number of a measurement, whose `width` doubles begin at `values`. */
static inline tek_complex tek_dataset_number(const tek_dataset *dataset, const double *values,
                                             int entry, int order)
{
    const size_t at = (size_t)entry * (size_t)dataset->orders + (size_t)order;
    return dataset->observable->is_complex ? __builtin_complex(values[2 * at], values[2 * at + 1])
                                           : values[at];
}

/* Component number `index`, from 0 to dataset->components. */
tek_component tek_component_of(const tek_dataset *dataset, int index);

/* The number of the component of this name, or -1. */
int tek_component_find(const tek_dataset *dataset, const char *name);

/* Its value at one order, in a measurement whose doubles begin at `values`. */
tek_complex tek_component_value(const tek_dataset *dataset, const tek_component *component,
                                const double *values, int order);

/* Its exact order 2, with the component's sign and factor, or NaN if that is not known. A NULL
 * weight stands for zero step size. */
double tek_component_one_loop(const tek_dataset *dataset, int index, tek_mode_weight *weight,
                              const void *context);
double tek_component_one_loop_at_infinite_n(const tek_dataset *dataset, int index);

/* For an observable's `component`: adds a tag, and appends its text to the name. */
tek_tag *tek_component_tag(tek_component *component, const char *field, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Likewise: marks a component as flowed for this time, and adds t=TIME to its name. */
void tek_tag_flow_time(tek_component *component, double time);

/* Likewise: sets the signs and the fixed orders of a loop W = 1 - sum W_l lambda^l. One without a
 * current, in the sense of model/contour.h, starts two orders later. */
void tek_component_of_loop(const tek_dataset *dataset, bool has_no_current,
                           tek_component *component);

#endif
