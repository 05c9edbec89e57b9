/* What the health checks share: the numbers to judge, the search for the least likely of them, and
 * the ways to give a verdict. */
#ifndef TEK_ANALYSIS_EXAMINATION_H
#define TEK_ANALYSIS_EXAMINATION_H

#include "analysis/estimates.h"
#include "analysis/survey.h"

/* The chance that one check raises a false alarm on normally distributed rows. */
#define TEK_FALSE_ALARM_RATE 1e-4

/* A coefficient of a whole result that is not trivial. */
typedef struct {
    const tek_component_estimate *component;
    const tek_coefficient *coefficient;
    const tek_dataset_survey *survey;
    const tek_column *column; /* of its real part */
    double tau;               /* tek_credible_tau(), or longer if few trajectories were accepted */
    int order;
    bool has_signal; /* it is not known to vanish on average */
    bool is_short;   /* its rows are too few for that tau, so its error is not known */
} tek_subject;

typedef struct {
    tek_analysis *analysis;
    const tek_survey *survey;
    int count;
    tek_subject *subjects;
    /* For a check that reads the rows again, and may fail to. */
    tek_status status;
    tek_error *error;
} tek_examination;

typedef void tek_check(tek_examination *exam);

/* False when memory runs out. The caller frees exam->subjects. */
bool tek_list_subjects(tek_examination *exam);

/* An ok or a note. */
void tek_say(const tek_examination *exam, const char *check, tek_verdict verdict,
             const char *format, ...) __attribute__((format(printf, 4, 5)));

/* An alarm that concerns all results from this order on. No order depends on those above it, so the
 * lower ones may be sound. An alarm with TEK_NO_ORDER leaves the marking to tek_mark_subject(). */
void tek_alarm(const tek_examination *exam, const char *check, int lowest_order, const char *format,
               ...) __attribute__((format(printf, 4, 5)));
enum { TEK_NO_ORDER = TEK_MAX_ORDER + 1 };

/* Marks a subject, and the same order of its component's parts. */
void tek_mark_subject(const tek_subject *subject, const char *check);

/* The outcome of testing one subject. */
typedef struct {
    int tests;          /* how many this is the least likely of; 0 if the test does not apply */
    double probability; /* of so large a deviation; NaN when there is no telling */
    double deviation;   /* in errors, or 0 */
} tek_finding;

typedef tek_finding tek_test(const tek_subject *subject);

/* The outcome of testing all subjects. */
typedef struct {
    int tests;
    int judged, unjudged; /* the subjects that did and did not have the rows for a verdict */
    const tek_subject *subject;
    double probability, deviation; /* of that subject, which is the least likely */
    bool is_alarming;              /* once the number of tests is allowed for */
    int lowest_order;              /* of the subjects that are */
} tek_worst;

tek_worst tek_find_worst(const tek_examination *exam, tek_test *test, double false_alarm_rate);

/* For a test that raised no alarm. Says the text as an ok if all subjects were judged, and else in
 * a note that it cannot tell "whether `claim`". Says nothing if the test applied to none. */
void tek_say_passed(const tek_examination *exam, const char *check, const tek_worst *worst,
                    const char *claim, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

typedef struct {
    char text[TEK_COMPONENT_NAME_SIZE + TEK_DATASET_NAME_SIZE + 32];
} tek_phrase;

/* "ℓ = 2" for order 4, as in the tables, and "ℓ = 2.5" for order 5. */
tek_phrase tek_name_order(int order);

/* "2x2 at ℓ = 2", or "2x2" in a non-perturbative run. */
tek_phrase tek_name_subject(const tek_subject *subject);

#endif
