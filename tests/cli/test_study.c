/* teknspt study, from its keys to its answer. test_study_jobs.c stops, kills and resumes it. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/published.h"
#include "support/runs.h"
#include "support/suite.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))
#define SMALL "N=4,9 order=4 loops=1x1"

static const json_t *json_of(const char *command)
{
    static json_t *root;
    json_decref(root);
    root = json_loads(shell("%s", command).out, 0, NULL);
    ck_assert_msg(root, "%s printed no JSON", command);
    return root;
}

static double rows_at(const json_t *root, int size)
{
    return number_in(json_array_get(json_object_get(root, "ensembles"), (size_t)size), "rows");
}

/* Threshold: 4 standard errors. The exact values at these sizes extrapolate to within 0.01%. */
START_TEST(one_command_finds_two_loops_at_infinite_n_to_the_error_asked)
{
    shell_ok("printf '%%s\\n' 'N = 9 16 25' 'order = 4' 'loops = 1x1' 'goal = -W(1x1) # comment' "
             "'error = 0.2%%' 'budget = 1h' 'output = two/' >two.ini");
    ck_assert_int_eq(shell("$TEKNSPT status two.ini").status, 3);
    const command_result study = shell_ok("$TEKNSPT study two.ini");
    assert_contains(study.out, "the error is met");
    assert_contains(study.out, "At N = ∞, -W(1x1) at ℓ = 2 is 0.005");
    assert_contains(study.out, "systematic error");
    ck_assert_int_le(count_occurrences(study.out, "\n"), 12);

    const json_t *root = json_of("cat two/result.json");
    const json_t *goal = entry_named(root, "derived", "goal", 4);
    assert_field(goal, "value", "error", published(0, (tek_loop){1, 1}, 2, "analytic").value);
    ck_assert_double_le(number_in(goal, "error"), 0.002 * number_in(goal, "value"));
    ck_assert_double_gt(number_in(goal, "twin_error"), 0);
    shell_ok("$TEKNSPT extrapolate two --json | cmp - two/result.json");
    shell_ok(
        "$TEKNSPT extrapolate --in N two --derive 'goal = -W(1x1)' --json | cmp - two/result.json");
    shell_ok(
        "test -s two/report/index.html && $TEKNSPT status two.ini && $TEKNSPT status two/*.h5");
    ck_assert_int_eq(shell("$TEKNSPT status two.ini error=0.1%%").status, 3);
}

START_TEST(its_files_are_those_of_plain_runs_with_the_keys_that_it_chose)
{
    shell_ok("$TEKNSPT study " SMALL " trajectories=450 seed=8");
    shell_ok("$TEKNSPT run N=9 order=4 loops=1x1 steps=3 gamma=7 seed=8 trajectories=450");
    assert_same_rows("study/N9.h5", "teknspt.h5", 0);
    shell_ok("$TEKNSPT run N=4 order=4 loops=1x1 steps=3 gamma=7 seed=8 substeps=4 trajectories=30 "
             "output=twin.h5");
    assert_same_rows("study/N4_twin.h5", "twin.h5", 0);
    ck_assert_double_eq(rows_at(json_of("cat study/result.json"), 0), 450);
}

START_TEST(the_input_may_choose_fluxes_steps_and_twins)
{
    shell_ok("$TEKNSPT study N=25,9 k=1,2 order=2 loops=1x1 steps=4 twins=none trajectories=60");
    const json_t *root = json_of("cat study/result.json");
    const json_t *ensembles = json_object_get(root, "ensembles");
    ck_assert_double_eq(number_in(json_array_get(ensembles, 0), "k"), 2);
    ck_assert_double_eq(number_in(json_array_get(ensembles, 1), "k"), 1);
    ck_assert_double_eq(number_in(json_array_get(ensembles, 1), "steps"), 4);
    ck_assert_ptr_null(json_object_get(root, "twins"));
    shell_ok("$TEKNSPT study " SMALL " twins=9 trajectories=60 output=nine");
    ck_assert_str_eq(shell_ok("ls nine/*twin.h5").out, "nine/N9_twin.h5\n");
}

START_TEST(a_loop_too_large_for_the_first_twin_gets_another)
{
    shell_ok("$TEKNSPT study N=4,9,16 order=4 loops=1x1,2x2 trajectories=100");
    ck_assert_str_eq(shell_ok("ls study/*twin.h5").out, "study/N4_twin.h5\nstudy/N9_twin.h5\n");
}

START_TEST(the_options_of_the_fit_are_keys)
{
    shell_ok(
        "printf '%%s\\n' 'N = [4, 9, 16]' 'order = 6' 'loops = 1x1' 'derive = a = log(W(1x1))' "
        "'derive = c = 2*a' 'goal = c' 'coupling = boosted' 'sum = b=0.5,1' 'model = running' "
        "'all_sizes = yes' 'trajectories = 100' >fit.ini && $TEKNSPT study fit.ini");
    shell_ok("$TEKNSPT extrapolate --in N study --derive 'a = log(W(1x1))' --derive 'c = 2*a' "
             "--derive 'goal = c' --coupling boosted --sum b=0.5,1 --model running --all-sizes "
             "--json | cmp - study/result.json");
}

/* Threshold: 4 standard errors, which at these couplings are far more than the orders beyond two.
 */
START_TEST(at_finite_coupling_each_b_has_its_own_limit)
{
    const char *said = shell_ok("$TEKNSPT study N=9,16 b=4,8.0 loops=1x1 error=3e-4").out;
    assert_contains(said, "at b = 4 is 0.96");
    assert_contains(said, "at b = 8 is 0.98");
    const json_t *derived = json_object_get(json_of("cat study/result.json"), "derived");
    ck_assert_int_eq(json_array_size(derived), 2);
    for (size_t i = 0; i < 2; i++) {
        const json_t *goal = json_array_get(derived, i);
        const double lambda = 1 / number_in(goal, "b");
        assert_field(goal, "value", "error", 1 - lambda / 8 - 0.0051 * lambda * lambda);
        ck_assert_double_le(number_in(goal, "error"), 3e-4);
    }
    shell_ok("$TEKNSPT extrapolate study --json | cmp - study/result.json");
    shell_ok("grep b8/index.html study/report/index.html && test -s study/report/b8/index.html");
    ck_assert_str_eq(
        shell_ok("$TEKNSPT extrapolate --in N study --csv | grep ^1x1,all | cut -d, -f7").out,
        "0.125\n0.25\n");
}

START_TEST(it_says_when_the_systematic_error_is_the_larger)
{
    const char *said = shell_ok("$TEKNSPT study N=4,9,16 b=2 loops=1x1 all_sizes=yes "
                                "'goal=W(1x1)+1/N' trajectories=200")
                           .out;
    assert_contains(said, "The systematic error is now the larger");
    assert_contains(said, "such as N = 25");
    assert_contains(shell_ok("$TEKNSPT study " SMALL " trajectories=60 output=two").out,
                    "no size to spare");
}

START_TEST(it_ends_with_the_alarms)
{
    const char *said =
        shell_ok("$TEKNSPT study N=4,9 order=4 loops=1x1 integrator=leapfrog steps=8 "
                 "twins=none trajectories=2000")
            .out;
    assert_contains(said, "  ALARM  ");
    ck_assert_ptr_null(strstr(said, "No alarms"));
}

static const struct {
    const char *keys, *reason;
} refused[] = {
    {SMALL, "needs an error, a budget or trajectories"},
    {SMALL " error=-1%", "error = -1%: give an error above 0"},
    {SMALL " error=0,1%", "give an error above 0"},
    {SMALL " budget=soon", "budget = soon: give a core time"},
    {SMALL " budget=0.0001s", "budget = 0.0001s: the first rows alone"},
    {SMALL " eror=1%", "did you mean error?"},
    {SMALL " error=1% error=2%", "repeated key"},
    {SMALL " error=1% 'goal=W(2x2)'", "the loop 2x2 was not measured"},
    {SMALL " error=1% 'goal=W(1x1'", "goal = W(1x1: "},
    {SMALL " error=1% coupling=none", "the name none is unknown"},
    {SMALL " error=1% model=linear", "power or running"},
    {SMALL " error=1% degree=2", "needs 3 sizes"},
    {SMALL " error=1% plain=perhaps", "plain = perhaps"},
    {SMALL " error=1% twins=16", "twins = 16: "},
    {SMALL " error=1% k=1,1,1", "one for each of the 2"},
    {SMALL " error=1% order_blocks=2", "a chain takes 2 ranks"},
    {SMALL " error=1% output=no/such", "cannot make the folder"},
    {SMALL " error=1% output=/dev/null", "is a folder"},
    {"N=9,10 error=1%", "N = 10: not a square"},
    {"N=9,16,9 error=1%", "given twice"},
    {"N=9,16 b=0.5,0.50 error=1%", "b = 0.5,0.50: a value is given twice"},
    {"N=9,16 b=0,36 error=1%", "decimals with a point"},
    {"N=9,16 b=0.4 model=running error=1%", "needs NSPT"},
    {"error=1%", "the key N is required"},
};

START_TEST(bad_input_is_refused_and_leaves_no_folder)
{
    assert_refusal(shell("$TEKNSPT study %s", refused[_i].keys), refused[_i].reason);
    ck_assert_str_eq(shell_ok("ls").out, "");
}

static const char *const lists[] = {"4 9", "4, 9", "[4, 9]", "\\\"4 9\\\"", "(9,4)", "4 9 # 16"};

START_TEST(a_list_reads_as_people_type_it)
{
    shell_ok("printf \"N = %s\\r\\norder = 2\\r\\ntrajectories = 50\\r\\n\" >in.ini", lists[_i]);
    const json_t *ensembles = json_object_get(json_of("$TEKNSPT plan in.ini --json"), "ensembles");
    ck_assert_int_eq(json_array_size(ensembles), 3);
    ck_assert_double_eq(number_in(json_array_get(ensembles, 2), "N"), 9);
}

START_TEST(a_semicolon_does_not_hide_the_rest_of_a_list)
{
    shell_ok("printf 'N = 4;9\\nerror = 1%%%%\\n' >in.ini");
    assert_refusal(shell("$TEKNSPT study in.ini"), "in.ini:1: N = 4;9");
}

/* The forecast's variance is uncertain by a fifth, and the study's own by as much. */
START_TEST(plan_forecasts_the_rows_and_the_disk_and_writes_nothing)
{
    const json_t *plan = json_of("$TEKNSPT plan N=9,16 order=4 loops=1x1 error=0.15% --json");
    ck_assert_str_eq(shell_ok("ls").out, "");
    const double rows = rows_at(plan, 2),
                 disk = number_in(json_object_get(plan, "disk"), "results");
    ck_assert_double_gt(number_in(plan, "core_hours"), 0);
    shell_ok("$TEKNSPT study N=9,16 order=4 loops=1x1 error=0.15%%");
    ck_assert_double_eq_tol(log(rows_at(json_of("cat study/result.json"), 1) / rows), 0, log(3));
    const double used =
        json_number_value(json_array_get(json_of("echo [$(cat study/*.h5 | wc -c)]"), 0));
    ck_assert_double_eq_tol(log(used / disk), 0, log(3));
    ck_assert_double_eq(number_in(json_of("$TEKNSPT plan study --json"), "core_hours"), 0);
    ck_assert_double_gt(number_in(json_of("$TEKNSPT plan study error=0.05% --json"), "core_hours"),
                        0);
    assert_contains(shell_ok("$TEKNSPT plan study error=0.05%% --ranks 4").out,
                    "from the rows so far");
}

START_TEST(status_gives_a_line_for_each_file_with_its_alarms)
{
    shell_ok("mkdir runs && $TEKNSPT run " TINY " trajectories=300 output=runs/a.h5");
    shell_ok("$TEKNSPT run N=4 order=44 loops=1x1 trajectories=60 output=runs/short.h5");
    const char *said = shell_ok("$TEKNSPT status runs").out;
    ck_assert_int_eq(count_occurrences(said, "\n"), 2);
    assert_contains(said, "300 of       300 rows");
    assert_contains(strstr(said, "short.h5"), "length");
    shell_ok("$TEKNSPT run " TINY " trajectories=1e9 walltime=1s output=runs/long.h5");
    ck_assert_int_eq(shell("$TEKNSPT status runs/*.h5").status, 3);
    shell_ok("echo text >runs/broken.h5");
    ck_assert_int_eq(shell("$TEKNSPT status runs").status, 2);
    const json_t *files = json_object_get(json_of("$TEKNSPT status runs --json"), "files");
    ck_assert_int_eq(json_array_size(files), 4);
    ck_assert_str_eq(json_string_value(json_object_get(json_array_get(files, 1), "state")),
                     "unreadable");
}

START_TEST(analyze_takes_each_ensemble_of_a_folder_in_turn)
{
    shell_ok("$TEKNSPT study " SMALL " trajectories=80");
    ck_assert_int_eq(
        count_occurrences(shell_ok("$TEKNSPT analyze study --report all").out, "==== N"), 2);
    shell_ok("test -s all/N9/index.html");
    shell_ok("{ $TEKNSPT analyze study/N4.h5 --csv; $TEKNSPT analyze study/N9.h5 --csv | tail -n "
             "+2; } >each.csv "
             "&& $TEKNSPT analyze study --csv | cmp - each.csv");
    ck_assert_int_eq(json_array_size(json_object_get(analyze("study"), "parts")), 2);
    shell_ok("mkdir one && cp study/N9.h5 one && $TEKNSPT analyze one/N9.h5 --json >one.json && "
             "$TEKNSPT analyze one --json | cmp - one.json");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, one_command_finds_two_loops_at_infinite_n_to_the_error_asked);
    tcase_add_test(tests, its_files_are_those_of_plain_runs_with_the_keys_that_it_chose);
    tcase_add_test(tests, the_input_may_choose_fluxes_steps_and_twins);
    tcase_add_test(tests, a_loop_too_large_for_the_first_twin_gets_another);
    tcase_add_test(tests, the_options_of_the_fit_are_keys);
    tcase_add_test(tests, at_finite_coupling_each_b_has_its_own_limit);
    tcase_add_test(tests, it_says_when_the_systematic_error_is_the_larger);
    tcase_add_test(tests, it_ends_with_the_alarms);
    tcase_add_loop_test(tests, bad_input_is_refused_and_leaves_no_folder, 0, COUNT(refused));
    tcase_add_loop_test(tests, a_list_reads_as_people_type_it, 0, COUNT(lists));
    tcase_add_test(tests, a_semicolon_does_not_hide_the_rest_of_a_list);
    tcase_add_test(tests, plan_forecasts_the_rows_and_the_disk_and_writes_nothing);
    tcase_add_test(tests, status_gives_a_line_for_each_file_with_its_alarms);
    tcase_add_test(tests, analyze_takes_each_ensemble_of_a_folder_in_turn);
}
