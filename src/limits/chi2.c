/* Whether the fits describe their points. */
#include "limits/fit.h"

/* A healthy extrapolation raises the alarm this often, however many fits it has. */
static const double false_alarm_rate = 1e-4;

/* With fewer bins, a chi2 sees only a gross misfit. */
enum { FEWEST_TELLING_BINS = 9 };

/* A poor fit marks the imaginary part too, and a group's marks the limit that it went into. */
static void mark(const tek_extrapolation *extrapolation, const tek_fit_place *poor)
{
    const tek_marks chi2 = tek_alarm_mark("chi2");
    for (int part = poor->target.imaginary; part <= (poor->target.result->imag != NULL); part++) {
        const tek_target target = {poor->target.result, poor->target.order, part};
        tek_limit_of(target)->number->marks |= tek_limit_of(target)->is_fixed ? 0 : chi2;
        if (poor->group >= 0) {
            tek_group_limit_of(extrapolation, poor->group, tek_fitted_target(extrapolation, target))
                ->number->marks |= chi2;
        }
    }
}

/* Derived results are fitted later, and are held to the threshold of the measured ones. */
void tek_mark_poor_fits(tek_extrapolation *extrapolation)
{
    if (extrapolation->least_probability == 0) {
        extrapolation->least_probability = false_alarm_rate / fmax(extrapolation->test_count, 1);
    }
    for (int i = 0; i < extrapolation->test_count; i++) {
        if (extrapolation->tests[i].limit->probability < extrapolation->least_probability) {
            mark(extrapolation, &extrapolation->tests[i]);
        }
    }
}

static const char *describe_chi2(tek_extrapolation *extrapolation, const tek_fit_place *at)
{
    const tek_target target = tek_fitted_target(extrapolation, at->target);
    return tek_arena_text(
        &extrapolation->table.arena, "chi2/dof = %.1f/%d, of %s%s%s", at->limit->chi2,
        at->limit->dof, tek_name_number(target.result->fits->in[0], target.order).text,
        at->group < 0 ? "" : " in the step size at ",
        at->group < 0 ? ""
                      : tek_describe_theory(tek_group_parameters(extrapolation, at->group)).text);
}

void tek_check_chi2(tek_extrapolation *extrapolation)
{
    tek_health *health = &extrapolation->table.health;
    const double least = extrapolation->least_probability;
    const bool shows_chi2 = tek_has_alarm(tek_shown_marks(&extrapolation->table), "chi2");
    const tek_fit_place *worst[2] = {NULL}, *hidden = NULL;
    int fits = 0;
    for (const tek_fit_place *at = extrapolation->tests;
         at < extrapolation->tests + extrapolation->test_count; at++) {
        const tek_fit_place **own = &worst[at->target.imaginary];
        if (at->limit->dof > 0 && !at->target.result->is_hidden) {
            fits += !at->target.imaginary;
            *own = !*own || at->limit->probability < 0.999 * (*own)->limit->probability ? at : *own;
        } else if (shows_chi2 && at->limit->probability < least && !at->target.imaginary) {
            hidden = hidden ? hidden : at;
        }
    }
    /* A hidden loop is spoken of only if nothing else explains the marks that are shown. */
    if (hidden && !(worst[0] && worst[0]->limit->probability < least)) {
        worst[0] = hidden;
    }
    int bins = FEWEST_TELLING_BINS;
    for (int i = 0; i < extrapolation->ensemble_count; i++) {
        const int own =
            tek_first_shared_sample(&extrapolation->ensembles[i].analysis->table.sampling);
        bins = own < bins ? own : bins;
    }
    if (!worst[0]) {
        if (!extrapolation->fit->only_compares && extrapolation->ensemble_count > 1) {
            tek_say(health, "chi2", TEK_NOTE,
                    "There are only as many points as parameters, so no chi2 tests the fits.");
        }
    } else if (worst[0]->limit->probability < least) {
        tek_say(health, "chi2", TEK_ALARM,
                "A fit does not describe its points, so its error is too small: %s. Leave out the "
                "points farthest from the limit%s.",
                describe_chi2(extrapolation, worst[0]),
                extrapolation->fit->most_degree > 1 ? ", or raise --degree" : "");
    } else if (worst[1] && worst[1]->limit->probability < least) {
        tek_say(health, "chi2", TEK_ALARM,
                "The fit of an imaginary part does not describe its points, so its error is too "
                "small: %s. The real parts pass.%s",
                describe_chi2(extrapolation, worst[1]),
                extrapolation->fit->variable->varies_n
                    ? " Imaginary parts depend on the flux, and vanish in the limit."
                    : "");
    } else if (bins < FEWEST_TELLING_BINS) {
        tek_say(health, "chi2", TEK_NOTE,
                "Some errors come from only %d bins. The fits' errors allow for that, but a chi2 "
                "then shows only a gross misfit. The worst of %d has %s.",
                bins, fits, describe_chi2(extrapolation, worst[0]));
    } else {
        tek_say(health, "chi2", TEK_HEALTHY,
                "The fits of the limits describe their points: the worst of %d has %s.", fits,
                describe_chi2(extrapolation, worst[0]));
    }
}
