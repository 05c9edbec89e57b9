/* The health checks of one ensemble, and what they share: the numbers to judge, the search for the
 * least likely of them, and the ways to give a verdict. health.c lists the checks. */
#ifndef TEK_ANALYSIS_CHECK_H
#define TEK_ANALYSIS_CHECK_H

#include "analysis/estimates.h"
#include "analysis/histories.h"

/* The chance that one check raises a false alarm on normally distributed rows. */
#define TEK_FALSE_ALARM_RATE 1e-4

/* A coefficient of a whole result that is not trivial. */
typedef struct {
    const tek_component_estimate *component;
    const tek_coefficient *coefficient;
    const tek_dataset_histories *histories;
    const tek_column *column; /* of its real part */
    double tau;               /* tek_credible_tau(), or longer if few trajectories were accepted */
    int order;
    bool has_signal; /* it is not known to vanish on average */
    bool is_short;   /* its rows are too few for that tau, so its error is not known */
} tek_checked;

typedef struct {
    tek_analysis *analysis;
    tek_health *health;
    const tek_histories *histories;
    int count;
    tek_checked *numbers;
    /* For a check that reads the rows again, and may fail to. */
    tek_status status;
    tek_error *error;
} tek_checker;

typedef void tek_check(tek_checker *checker);

/* check_series.c: whether the series of an NSPT run have what is known of them. */
tek_check tek_check_odd_orders, tek_check_one_loop, tek_check_step_size, tek_check_spectral_ring,
    tek_check_tails;

/* check_chains.c: whether the chains have settled, agree, and are long enough for their errors. */
tek_check tek_check_drift, tek_check_thermalization, tek_check_chains, tek_check_length,
    tek_check_chosen_bin, tek_check_what_is_common;

/* check_diagnostics.c: what the observables of observables/diagnostics.h say. */
tek_check tek_check_energy_by_order, tek_check_acceptance, tek_check_boltzmann_factor,
    tek_check_centre_symmetry;

/* check_planes.c: whether a chain is caught in a false vacuum, as it can be after a hot start. */
tek_check tek_check_planes;

/* Runs them all. They add the lines of the analysis's table, and mark its numbers. */
tek_status tek_check_health(tek_analysis *analysis, const tek_histories *histories,
                            tek_error *error);

/* False when memory runs out. The caller frees checker->numbers. */
bool tek_list_numbers(tek_checker *checker);

/* An alarm that concerns all results from this order on. No order depends on those above it, so the
 * lower ones may be sound. An alarm with TEK_NO_ORDER leaves the marking to tek_mark_checked(). */
void tek_alarm(const tek_checker *checker, const char *check, int lowest_order, const char *format,
               ...) __attribute__((format(printf, 4, 5)));
enum { TEK_NO_ORDER = TEK_MAX_ORDER + 1 };

/* Marks a number, and the same order of its component's parts. */
void tek_mark_checked(const tek_checked *number, const char *check);

/* The outcome of testing one number. */
typedef struct {
    int tests;          /* how many this is the least likely of; 0 if the test does not apply */
    double probability; /* of so large a deviation; NaN when there is no telling */
    double deviation;   /* in errors, or 0 */
} tek_test_result;

typedef tek_test_result tek_test(const tek_checked *number);

/* The outcome of testing all numbers. */
typedef struct {
    int tests;
    int judged, unjudged; /* the numbers that did and did not have the rows for a verdict */
    const tek_checked *number;
    double probability, deviation; /* of that number, which is the least likely */
    bool is_alarming;              /* once the number of tests is allowed for */
    int lowest_order;              /* of the numbers that are */
} tek_worst;

tek_worst tek_find_worst(const tek_checker *checker, tek_test *test, double false_alarm_rate);

/* For a test that raised no alarm. Says the text as an ok if all numbers were judged, and else in
 * a note that it cannot tell "whether `claim`". Says nothing if the test applied to none. */
void tek_say_passed(const tek_checker *checker, const char *check, const tek_worst *worst,
                    const char *claim, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

static inline tek_phrase tek_name_checked(const tek_checked *number)
{
    return tek_name_number(number->component->result, number->order);
}

#endif
