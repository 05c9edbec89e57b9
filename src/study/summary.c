#include "study/summary.h"

#include <string.h>

#include "base/error.h"
#include "base/printable.h"
#include "limits/fit.h"
#include "model/flux.h"
#include "model/twist.h"
#include "stats/notation.h"

const char *tek_describe_state(tek_study_state state)
{
    static const char *const texts[] = {[TEK_GOES_ON] = "it goes on",
                                        [TEK_ERROR_IS_MET] = "the error is met",
                                        [TEK_ERROR_IS_OUT_OF_REACH] =
                                            "more rows would no longer lower the error much",
                                        [TEK_BUDGET_IS_SPENT] = "the budget is spent",
                                        [TEK_ROWS_ARE_DONE] = "each ensemble has its rows"};
    return texts[state];
}

tek_error tek_describe_goal(const tek_study *study, int coupling)
{
    const tek_study_limit *limit = &study->limits[coupling];
    const tek_parameters *common = &limit->fit->common;
    const char *expanded_in = limit->target.result->list->coupling;
    tek_error at, text;
    if (tek_is_perturbative(common)) {
        tek_error_format(&at, "ℓ = %d%s%.100s", limit->target.order / 2, expanded_in ? " in " : "",
                         expanded_in ? expanded_in : "");
    } else {
        tek_error_format(&at, "b = %.8g", 1 / common->lambda);
    }
    const tek_marks marks = limit->target.result->at[limit->target.order].marks;
    tek_error_format(&text, "%.200s at %.120s is %s%s", study->goal, at.message,
                     tek_notate(limit->goal).text, marks ? "!" : "");
    return text;
}

/* Half as large again as the largest, and with a good flux. */
static int next_size(const tek_study *study)
{
    const int largest = study->ensembles[study->ensemble_count - 1].parameters.n;
    int box = (int)ceil(sqrt(1.5 * largest));
    while (!tek_flux_is_good(box, tek_best_flux(box)) && box < 64) {
        box++;
    }
    return box * box;
}

static void write_errors(FILE *out, const tek_study *study, const tek_study_limit *limit)
{
    const double systematic =
        tek_systematic(&limit->fit->table.sampling, &limit->target.result->at[limit->target.order]);
    const double error = limit->goal.error, percent = fabs(limit->goal.value) / 100;
    if (error == 0) {
        fputs("  It is known exactly.\n", out);
        return;
    }
    const bool is_missed = study->error > 0 && !(error <= tek_wanted_error(study, limit));
    fprintf(out, "  statistical error  %.2g (%.2g%%)%s\n", error, error / percent,
            is_missed ? ", which is more than was asked for" : "");
    if (isnan(systematic)) {
        fprintf(out,
                "  systematic error   unknown, since the fit has no size to spare; add one, such "
                "as N = %d\n",
                next_size(study));
        return;
    }
    fprintf(out, "  systematic error   %.2g (%.2g%%)\n", systematic, systematic / percent);
    if (systematic > error) {
        fprintf(out,
                "  The systematic error is now the larger. Another size would lower it, such as N "
                "= %d.\n",
                next_size(study));
        const double noise = tek_noise_of_shift(limit->fit, limit->target);
        if (systematic < 2 * noise) {
            fprintf(out, "  So might more rows, since chance alone gives it about %.2g.\n", noise);
        }
    }
}

/* The note of the twins says how to lower a part of the error that rows do not. */
static void write_alarms(FILE *out, const tek_health *health, bool with_twins)
{
    for (const tek_health_line *line = health->lines; line < health->lines + health->count;
         line++) {
        if (line->verdict == TEK_ALARM) {
            fprintf(out, "  ALARM  %s\n", tek_printable(line->text).text);
        } else if (with_twins && line->verdict == TEK_NOTE && strcmp(line->check, "twins") == 0) {
            fprintf(out, "  note   %s\n", tek_printable(line->text).text);
        }
    }
    fputs(tek_alarm_text(health, 0) ? "" : "  No alarms.\n", out);
}

void tek_write_answer(FILE *out, const tek_study *study, tek_study_state state)
{
    for (int coupling = 0; coupling < study->coupling_count; coupling++) {
        const tek_study_limit *limit = &study->limits[coupling];
        if (study->size_count > 1) {
            fputs("\nAt N = ∞, ", out);
        } else {
            fprintf(out, "\nAt N = %d, ", limit->fit->common.n);
        }
        fprintf(out, "%s\n", tek_printable(tek_describe_goal(study, coupling).message).text);
        write_errors(out, study, limit);
        write_alarms(out, &limit->fit->table.health, state == TEK_ERROR_IS_OUT_OF_REACH);
    }
    fprintf(out, "\nAll results are in %s/report/index.html",
            tek_printable(study->folder.text).text);
    fprintf(out, " and %s/result.json.\n", tek_printable(study->folder.text).text);
}
