/* When `analyze` trusts the rows for an error, on made-up rows. */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "observables/controls.h"
#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"
#include "support/synthetic.h"

START_TEST(few_rows_mark_the_orders_above_twenty_loops)
{
    write_ensemble_file("a.h5", _i ? "N=9 order=44 series=direct loops=1x1 trajectories=1001"
                                   : "N=9 order=44 series=direct loops=1x1 trajectories=1000");
    const json_t *root = analyze("a.h5");
    ck_assert_int_eq(is_marked(entry_of(root, "coefficients", "1x1", 42), "length"), !_i);
    ck_assert(!is_marked(entry_of(root, "coefficients", "1x1", 40), "length"));
    ck_assert_int_eq(strstr(shell_ok("$TEKNSPT analyze a.h5").out, "Enough rows") != NULL, _i);
}

static void reject(const fixture_row *row, void *context)
{
    (void)context;
    shift_row(row, 0, 0, -0.3);
    *row->accepted = 0;
}

START_TEST(a_chain_that_never_accepted_has_too_few_rows)
{
    const tek_parameters parameters =
        fixture_parameters("N=9 algorithm=hmc lambda=2 loops=1x1 trajectories=500");
    write_results("a.h5", &parameters, NULL, reject, NULL);
    const json_t *root = analyze("a.h5");
    ck_assert_str_eq(verdict_of(root, "length"), "alarm");
    ck_assert_str_ne(verdict_of(root, "drift"), "ok");
}

static const double slow_decay = 0.995, slow_spread = 1e-4;

typedef struct {
    gsl_rng *generator;
    double slow;
} two_speeds;

/* W_1 is a control, which is independent from row to row, plus a far smaller and slower rest. */
static void fill_two_speeds(const fixture_row *row, void *context)
{
    two_speeds *state = context;
    const tek_dataset *controls = tek_dataset_of(row->format, &tek_controls);
    double *stored = row->values + controls->offset;
    for (int i = 0; i < controls->entries; i++) {
        stored[i] = gsl_ran_gaussian(state->generator, 1);
    }
    state->slow = slow_decay * state->slow +
                  gsl_ran_gaussian(state->generator, sqrt(1 - slow_decay * slow_decay));
    shift_row(row, 0, 2, -0.125 - slow_spread * (100 * stored[0] + state->slow));
}

/* From 40 bins the error scatters by 11%. The plain rows' bins would halve it. */
START_TEST(what_the_controls_leave_has_bins_that_are_long_enough_for_it)
{
    enum { ROWS = 200000 };
    const tek_parameters parameters = fixture_parameters(
        "N=16 order=2 series=direct loops=1x1 thermalization=1000 trajectories=%d", ROWS);
    two_speeds state = {.generator = seeded_generator(1)};
    write_results("a.h5", &parameters, NULL, fill_two_speeds, &state);
    gsl_rng_free(state.generator);
    const double expected = slow_spread * sqrt(2 * autoregressive_tau(slow_decay) / ROWS);
    const json_t *entry = entry_of(analyze("a.h5"), "coefficients", "1x1", 2);
    ck_assert_double_eq_tol(log(number_in(entry, "controlled_error") / expected), 0, 0.5);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, few_rows_mark_the_orders_above_twenty_loops, 0, 2);
    tcase_add_test(tests, a_chain_that_never_accepted_has_too_few_rows);
    tcase_add_test(tests, what_the_controls_leave_has_bins_that_are_long_enough_for_it);
}
