/* The commands of docs/string_tension.md at a small size, and what they rest on. */
#include <stdlib.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

static double value(const json_t *root, const char *list, const char *name)
{
    return number_in(entry_named(root, list, name, 0), "value");
}

/* From the means of the rows, whose axes are the page's times and loops. */
#define BY_HAND                                                                                    \
    "import h5py, numpy as np\n"                                                                   \
    "f = h5py.File(\"loops.h5\")\n"                                                                \
    "w = np.log(f[\"flowed_wilson\"][0].real.mean(axis=(0, 3, 4)))\n"                              \
    "assert f[\"loops\"][:5].tolist() == [[2, 2], [2, 3], [3, 3], [3, 4], [4, 4]]\n"               \
    "chi3, chi4 = ([2, -1] @ (2 * w[:, i + 1] - w[:, i] - w[:, i + 2]) for i in (0, 2))\n"         \
    "print((3.5**2 * chi4 - 2.5**2 * chi3) / (3.5**2 - 2.5**2))"

/* At a weaker coupling than the page's, the 4x4 loop is far from zero even in a few rows. */
START_TEST(the_page_runs_and_gives_the_string_tension_of_its_rows)
{
    shell_ok("awk '/^```/ { inside = $0 == \"```sh\"; next } inside' "
             "\"$SOURCE/docs/string_tension.md\" | sed 's/N=169/N=49/; s/b=0.36/b=0.5/; "
             "s/trajectories=2000/trajectories=200/; s/^mpirun/$MPIRUN/; s/teknspt /$TEKNSPT /; "
             "s/ analyze / analyze --json /' >page.sh && bash -eu page.sh >out && "
             "sed -n '/^{/,$p' out >sigma.json");
    json_t *root = json_load_file("sigma.json", 0, NULL);
    ck_assert_ptr_nonnull(root);
    ck_assert_double_eq(number_in(root, "rows"), 20);
    const double by_hand = strtod(shell_ok("/usr/bin/python3 -c '" BY_HAND "'").out, NULL);
    ck_assert_double_eq_tol(value(root, "derived", "sigma"), by_hand, 1e-10);
    ck_assert_double_gt(number_in(entry_named(root, "derived", "sigma", 0), "error"), 0);
    ck_assert_double_eq_tol(value(root, "derived", "chi3"),
                            2 * value(root, "flowed_creutz_ratios", "3x3 t=0.25") -
                                value(root, "flowed_creutz_ratios", "3x3 t=0.5"),
                            1e-12);
    json_decref(root);
}

START_TEST(flowed_loops_are_spelled_hidden_fitted_and_reported_like_the_others)
{
    shell_ok(
        "for n in 9 16; do $TEKNSPT run N=$n order=4 loops=1x1,1x2,2x2 flow=0,0.2 flow_every=2 "
        "flowed=loops trajectories=200 output=$n.h5 || exit; done");
    const json_t *root =
        analyze("16.h5 --derive 'a = W(2x1, t=.2)' --derive 'b = W(1x2, S2, t=0.2)'");
    for (int part = 0; part < 2; part++) {
        const json_t *loop =
            entry_named(root, "flowed_coefficients", part ? "1x2 S2 t=0.2" : "1x2 t=0.2", 4);
        ck_assert_double_eq(number_in(loop, "time"), 0.2);
        ck_assert_double_eq_tol(
            number_in(entry_named(root, "derived", part ? "b" : "a", 4), "value"),
            -number_in(loop, "value"), 1e-15);
    }
    assert_refusal(shell("$TEKNSPT analyze 16.h5 --derive 'a = W(2x2, t=0.3)'"),
                   "was not measured");
    const char *shown = shell_ok("$TEKNSPT analyze 16.h5 --loops 1x2 --report one").out;
    assert_contains(shown, "1x2 t=0.2");
    ck_assert_ptr_null(strstr(shown, "2x2 t=0.2  1"));

    /* At infinite N the flowed plaquette is a twelfth of the flowed energy. */
    root = extrapolate("--in N 9.h5 16.h5 --covariance");
    ck_assert_double_eq_tol(
        number_in(entry_named(root, "flowed_coefficients", "1x1 t=0.2", 2), "exact"),
        number_in(entry_named(root, "flow", "t=0.2 plaquette", 2), "exact") / 0.04 / 12, 1e-10);
    shell_ok("$TEKNSPT extrapolate --in N 9.h5 16.h5 --report limit && "
             "$TEKNSPT export 16.h5 --pyerrors rows.json && $TEKNSPT plan output=16.h5");
}

/* Late in the flow, a small box has only round-off left. */
START_TEST(a_loop_that_has_flowed_away_does_not_end_the_run)
{
    shell_ok("$TEKNSPT run N=4 loops=1x1 winding=yes flow=3,20 flow_every=1 flowed=loops,winding "
             "trajectories=60");
    const json_t *root = analyze("teknspt.h5");
    const json_t *late = entry_named(root, "flowed_coefficients", "1x1 t=20", 8);
    ck_assert(json_is_true(json_object_get(late, "trivial")) ||
              json_is_true(json_object_get(late, "inexact")));
    ck_assert_str_ne(verdict_of(root, "one_loop"), "alarm");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_page_runs_and_gives_the_string_tension_of_its_rows);
    tcase_add_test(tests, flowed_loops_are_spelled_hidden_fitted_and_reported_like_the_others);
    tcase_add_test(tests, a_loop_that_has_flowed_away_does_not_end_the_run);
}
