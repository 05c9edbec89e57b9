#include "input/unknown_key.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "base/values.h"
#include "input/keys.h"
#include "input/spelling.h"

/* The words of papers and other programs, which spelling alone would not match. Where the quantity
 * differs, key = factor * value^value_power * N^n_power. */
typedef struct {
    const char *words, *key;
    const char *relation;
    double factor;
    int value_power, n_power;
} synonym;

static const synonym synonyms[] = {
    {" L Lhat box ", "N", "N = L^2", 1, 2, 0},
    {" beta ", "b", "b = 1/lambda = beta/(2 N^2), for Wilson's beta = 2N/g^2", 0.5, 1, -2},
    {" g ", "lambda", "lambda = g^2 N", 1, 2, 1},
    {" g2 g^2 gsq ", "lambda", "lambda = g^2 N", 1, 1, 1},
    {" nloops n_loops loop_order ", "order", "order is twice the number of loops", 2, 1, 0},
    {" dt eps epsilon dtau stepsize step_size ", "steps", .relation = "steps = length/(step size)"},
    {" Nc ", .key = "N"},
    {" flux twist ", .key = "k"},
    {" NMD N_MD nsteps ", .key = "steps"},
    {" tau ", .key = "length"},
    {" ntraj rows ", .key = "trajectories"},
    {" ntherm therm warmup ", .key = "thermalization"},
    {" time time_limit ", .key = "walltime"},
};

static bool is_among(const char *name, const char *words)
{
    char word[32];
    snprintf(word, sizeof word, " %s ", name);
    return !strchr(name, ' ') && strcasestr(words, word);
}

static const synonym *find_synonym(const char *name)
{
    for (size_t i = 0; i < sizeof synonyms / sizeof *synonyms; i++) {
        if (is_among(name, synonyms[i].words)) {
            return &synonyms[i];
        }
    }
    return NULL;
}

static void describe_conversion(const synonym *known, const char *text, int n, tek_error *cause)
{
    double value = 0;
    bool is_number = !tek_parse_number(text, &value) && value > 0;
    if (!is_number || known->factor == 0 || (known->n_power != 0 && n == 0)) {
        tek_error_format(cause, "unknown key; give %s instead: %s", known->key, known->relation);
        return;
    }
    char converted[32];
    tek_format_number(converted, sizeof converted,
                      known->factor * pow(value, known->value_power) * pow(n, known->n_power));
    tek_error_format(cause, "unknown key; write %s = %s instead, since %s", known->key, converted,
                     known->relation);
}

void tek_describe_unknown_key(const char *name, const char *value, int n, tek_error *cause)
{
    const synonym *known = find_synonym(name);
    tek_guess guess = {.word = name};
    for (int key = 0; key < tek_key_count(); key++) {
        tek_guess_consider(&guess, tek_key_name(key));
    }
    if (is_among(name, " goal error budget twins derive coupling sum model ")) {
        tek_error_format(cause, "unknown key for a single run; it is one of teknspt study");
    } else if (known && known->relation) {
        describe_conversion(known, value, n, cause);
    } else if (known || tek_guess_is_close(&guess)) {
        tek_error_format(cause, "unknown key; did you mean %s?",
                         known ? known->key : guess.nearest);
    } else {
        tek_error_format(cause, "unknown key; teknspt run --help lists the keys");
    }
}
