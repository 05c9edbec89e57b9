/* teknspt measure: rows from saved links. */
#include <signal.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/runs.h"
#include "support/suite.h"

#define CHAINS "N=9 thermalization=2 measurements=1 chains=2 "
#define ALL                                                                                        \
    "loops=1x1,2x1 paths=+1+2+3-1-2-3 winding=yes open_paths=+1+2 flow=0.1,0.2 flow_every=1 "      \
    "flowed=loops,winding,open_paths "
#define SAVED "$TEKNSPT run " TINY " measurements=1 save_links=2 "

static const char *same_rows(const char *run, const char *measured, double tolerance)
{
    return shell_ok("/usr/bin/python3 \"$SOURCE/tests/cli/same_rows.py\" %s %s %g", run, measured,
                    tolerance)
        .out;
}

/* The spectral ring's links carry its leak and round-off. */
static const struct {
    const char *keys;
    double tolerance;
    bool has_blocks;
} rings[] = {{"order=4 series=direct steps=4", 1e-13, true},
             {"order=6 series=spectral steps=4", 1e-8, true},
             {"algorithm=ghmc lambda=2 start=hot", 1e-13, false},
             {"algorithm=overrelax lambda=2", 1e-13, false}};

START_TEST(it_gives_the_rows_that_the_run_would_have_given_on_every_layout)
{
    static const char *const layouts[][2] = {{"", ""},
                                             {"$MPIRUN -np 3", ""},
                                             {"$MPIRUN -np 4", "grid=2x1"},
                                             {"$MPIRUN -np 2", "order_blocks=2"}};
    shell_ok("$TEKNSPT run " CHAINS "%s trajectories=6 loops=1x1 save_links=2", rings[_i].keys);
    shell_ok("$TEKNSPT run " CHAINS "%s trajectories=6 " ALL "output=all.h5", rings[_i].keys);
    for (int layout = 0; layout < 3 + rings[_i].has_blocks; layout++) {
        const command_result done =
            shell_ok("rm -f measured.h5 && %s $TEKNSPT measure teknspt.h5.links " ALL "%s",
                     layouts[layout][0], layouts[layout][1]);
        assert_contains(done.out, "measured.h5 has all its 6 rows");
        ck_assert_ptr_null(strstr(done.err, "idle"));
        const char *found = same_rows("all.h5", "measured.h5", rings[_i].tolerance);
        assert_contains(found, "flow_energy flowed_open_paths flowed_wilson flowed_winding "
                               "open_paths path_loops ");
        assert_contains(found, "wilson winding\n3 5 7\n3 5 7\n");
    }
}

START_TEST(it_measures_what_the_run_did_unless_told_otherwise)
{
    shell_ok("$TEKNSPT run " CHAINS ALL "order=4 series=direct flow_step=0.15 trajectories=2 "
             "save_links=1 && $TEKNSPT measure teknspt.h5.links");
    assert_contains(same_rows("teknspt.h5", "measured.h5", 1e-13), "flowed_winding");
    shell_ok("$TEKNSPT measure teknspt.h5.links winding=no order=2 output=less.h5");
    assert_contains(same_rows("teknspt.h5", "less.h5", 1e-13),
                    "flowed_wilson open_paths path_loops wilson\n");
    shell_ok("$TEKNSPT measure teknspt.h5.links flow=none output=none.h5");
    ck_assert_ptr_null(strstr(same_rows("teknspt.h5", "none.h5", 1e-13), "flow"));
}

START_TEST(its_results_are_analysed_like_any_others)
{
    const char *keys = _i ? "algorithm=hmc lambda=1" : "order=4";
    shell_ok("$TEKNSPT run N=9 loops=1x1 measurements=1 trajectories=200 save_links=1 %s && "
             "$TEKNSPT measure teknspt.h5.links",
             keys);
    const int order = _i ? 0 : 4;
    const double of_run =
        number_in(entry_of(analyze("teknspt.h5"), "coefficients", "1x1", order), "value");
    const json_t *root = analyze("measured.h5");
    ck_assert_double_eq_tol(number_in(entry_of(root, "coefficients", "1x1", order), "value"),
                            of_run, 1e-9);
    ck_assert_str_eq(verdict_of(root, "thermalization"), "none");
    ck_assert_str_eq(verdict_of(root, _i ? "centre_symmetry" : "one_loop"), "ok");
    shell_ok(
        "$TEKNSPT status measured.h5 && $TEKNSPT analyze measured.h5 --details --report report "
        "&& $TEKNSPT export measured.h5 --pyerrors rows.json");
    assert_refusal(shell("$TEKNSPT analyze measured.h5 teknspt.h5"), "copies of the same chain");
    shell_ok("$TEKNSPT run N=9 loops=1x1 trajectories=50 seed=2 output=other.h5 %s", keys);
    ck_assert_double_eq(number_in(analyze("other.h5 measured.h5"), "rows"), 250);
}

START_TEST(it_takes_up_links_that_were_saved_since_and_needs_the_old_ones_no_more)
{
    shell_ok(SAVED "trajectories=4 && $TEKNSPT measure teknspt.h5.links");
    shell_ok("cp measured.h5 before.h5 && $TEKNSPT measure teknspt.h5.links && cmp measured.h5 "
             "before.h5");
    shell_ok(
        "rm teknspt.h5.links/* && $TEKNSPT measure teknspt.h5.links && cmp measured.h5 before.h5");
    shell_ok(
        "cp measured.h5 teknspt.h5.links && $TEKNSPT run trajectories=9 chains=2 save_links=3");
    ck_assert_ptr_null(strstr(shell_ok("$TEKNSPT measure teknspt.h5.links").err, "warning"));
    assert_contains(same_rows("teknspt.h5", "measured.h5", 1e-9), "\n5 7 9 12\n6 9 12\n");
}

START_TEST(it_takes_exported_links_and_each_set_only_once)
{
    shell_ok(SAVED "trajectories=4 chains=2 && $TEKNSPT export teknspt.h5 --links a.h5 && " SAVED
                   "trajectories=5 && $TEKNSPT export teknspt.h5 --links b.h5");
    shell_ok("$TEKNSPT measure b.h5 teknspt.h5.links/ a.h5 b.h5");
    assert_contains(same_rows("teknspt.h5", "measured.h5", 1e-9), "\n5 7 8\n5 7 8\n");
}

START_TEST(it_takes_the_links_of_every_format)
{
    shell_ok("for ring in direct spectral real; do "
             "$TEKNSPT measure \"$SOURCE\"/tests/data/format-%d/$ring.links.h5 output=$ring.h5 || "
             "exit; done",
             _i);
    shell_ok("cp \"$SOURCE\"/tests/data/format-%d/real.h5 run.h5", _i);
    shell_ok("/usr/bin/python3 -c 'import h5py\n"
             "a, b = h5py.File(\"run.h5\"), h5py.File(\"real.h5\")\n"
             "assert abs(a[\"wilson\"][0, 3] - b[\"wilson\"][0, 0]).max() < 1e-12\n"
             "assert abs(a[\"flow_energy\"][0, 1] - b[\"flow_energy\"][0, 0]).max() < 1e-12'");
}

START_TEST(links_of_format_2_have_their_chain_in_their_name)
{
    shell_ok("cp \"$SOURCE\"/tests/data/format-2/real.links.h5 chain2-row00000003.h5 && "
             "$TEKNSPT measure chain2-row00000003.h5");
    ck_assert_int_eq(completed_rows("measured.h5", 0), 0);
    ck_assert_int_eq(completed_rows("measured.h5", 2), 1);
}

START_TEST(files_of_format_3_with_lines_still_resume_and_take_more_links)
{
    shell_ok("cp \"$SOURCE\"/tests/data/format-3/lines.* . && chmod u+w * && "
             "$TEKNSPT run output=lines.h5 trajectories=4 save_links=1");
    assert_same_rows("lines.h5", "lines.whole.h5", 1e-9);
    shell_ok("$TEKNSPT measure lines.h5.links output=lines.measured.h5");
    assert_contains(same_rows("lines.whole.h5", "lines.measured.h5", 1e-9), "winding\n3 4 5\n");
}

START_TEST(it_follows_a_run_that_is_still_saving)
{
    const pid_t job =
        start_job("$TEKNSPT run " TINY " measurements=1 save_links=1 chains=2 trajectories=600");
    wait_for_rows(job, "teknspt.h5", 5);
    for (bool has_ended = false; !has_ended;) {
        has_ended = job_has_ended(job);
        ck_assert_ptr_null(strstr(shell_ok("$TEKNSPT measure teknspt.h5.links").err, "gap"));
    }
    ck_assert_int_eq(completed_rows("measured.h5", 1), 600);
    same_rows("teknspt.h5", "measured.h5", 1e-9);
}

#define SLOW "teknspt.h5.links flow=30 flow_step=0.1 "

/* The file grows at 75, 150, 300 and 600 rows, so however fast they come, three jobs leave some. */
START_TEST(it_survives_kills_and_stops)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=1200 save_links=1");
    shell_ok("$TEKNSPT measure " SLOW "output=whole.h5");
    const command_result timed = shell_ok("$TEKNSPT measure " SLOW "walltime=0.001s");
    assert_contains(timed.out, "Stopped for the walltime");
    shell_ok("touch measured.h5.stop");
    assert_contains(shell_ok("$TEKNSPT measure " SLOW "walltime=none").out, "by the stop file");
    shell_ok("rm measured.h5.stop");
    for (int round = 0; round < 3; round++) {
        const pid_t job = start_job("$TEKNSPT measure " SLOW);
        wait_for_rows(job, "measured.h5", completed_rows("measured.h5", 0) + 1);
        kill(job, round == 1 ? SIGTERM : SIGKILL);
        ck_assert_int_eq(wait_for_job(job), round == 1 ? 0 : 128 + SIGKILL);
        assert_rows_within("measured.h5", "whole.h5", 0);
    }
    ck_assert_int_lt(completed_rows("measured.h5", 0), 1200);
    shell_ok("$MPIRUN -np 2 $TEKNSPT measure " SLOW);
    assert_same_rows("measured.h5", "whole.h5", 0);
}

/* A refusal that comes after the log's header. */
static void assert_failure(command_result result, const char *reason)
{
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, reason);
}

START_TEST(a_gap_is_reported_and_cannot_be_filled_afterwards)
{
    shell_ok(SAVED "trajectories=8 chains=3 && mv teknspt.h5.links/chain0-row00000007.h5 . && "
                   "rm teknspt.h5.links/chain1-*");
    const char *log = shell_ok("$TEKNSPT measure teknspt.h5.links").err;
    assert_contains(log, "chain 0 has a gap before teknspt.h5.links/chain0-row00000009.h5");
    assert_contains(log, "there are no links of chain 1");
    assert_contains(same_rows("teknspt.h5", "measured.h5", 1e-9), "\n5 9 11\n\n5 7 9 11\n");
    assert_refusal(shell("$TEKNSPT measure teknspt.h5.links chain0-row00000007.h5"),
                   "has no row for chain0-row00000007.h5");
    log = shell_ok("$TEKNSPT measure chain0-row00000007.h5 flow=1 flow_every=2 output=one.h5").err;
    assert_contains(log, "there are no links of chain 1 (and 1 more like it)");
    assert_contains(log, "/flow_energy is measured every 2 rows, and a chain has only 1");
}

START_TEST(damaged_links_are_named_and_the_rows_before_them_are_kept)
{
    shell_ok(SAVED "trajectories=8 && cp teknspt.h5.links/chain0-row00000009.h5 good");
    shell_ok(
        "/usr/bin/python3 -c 'import h5py\n"
        "h5py.File(\"teknspt.h5.links/chain0-row00000009.h5\", \"r+\")[\"links\"][0, 1, 2, 0, 0] "
        "*= 1 + 1e-9'");
    assert_failure(shell("$MPIRUN -np 3 $TEKNSPT measure teknspt.h5.links"),
                   "chain0-row00000009.h5 is damaged");
    ck_assert_int_eq(completed_rows("measured.h5", 0), 2);
    shell_ok("mv good teknspt.h5.links/chain0-row00000009.h5 && $TEKNSPT measure teknspt.h5.links");
    assert_contains(same_rows("teknspt.h5", "measured.h5", 1e-9), "\n5 7 9 11\n");
}

START_TEST(what_does_not_fit_the_links_is_refused_by_name)
{
    static const char *const cases[][2] = {
        {"steps=4", "steps = 4: measuring on these links has steps = 3"},
        {"N=9", "has N = 4"},
        {"seed=2", "has seed = 1"},
        {"algorithm=hmc", "has algorithm = nspt"},
        {"b=0.4", "b = 0.4: NSPT expands in lambda"},
        {"thermalization=1", "has thermalization = 0"},
        {"order=4", "the links are only of order 2"},
        {"flowed=loops", "means nothing without a flow"},
        {"flow=1 flowed=winding", "the run does not measure winding"},
        {"flow=1 flowed=loops/2", "loops/2 is not the name of an observable"},
        {"output=teknspt.h5", "holds the results of a run"},
        {"teknspt.h5", "teknspt.h5 is not a file of links"},
        {"missing", "missing"},
        {"loops=2x2 3x3", "quote a value that has spaces"},
        {"other.h5.links", "other.h5.links/chain0-row00000005.h5 hold links of different runs"}};
    shell_ok(SAVED "trajectories=2 && " SAVED "trajectories=2 output=other.h5 && mkdir empty && "
                   "cp teknspt.h5 before");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_refusal(shell("$TEKNSPT measure teknspt.h5.links %s", cases[i][0]), cases[i][1]);
    }
    assert_refusal(shell("$TEKNSPT measure winding=yes"), "needs a folder or files of links");
    assert_refusal(shell("$TEKNSPT measure empty"), "empty holds no links");
    shell_ok("cmp teknspt.h5 before && ! ls measured.h5*");

    shell_ok("$TEKNSPT measure teknspt.h5.links N=4 steps=3 && cp measured.h5 before");
    assert_refusal(shell("$TEKNSPT measure other.h5.links"), "links of another run");
    assert_refusal(shell("$TEKNSPT measure teknspt.h5.links winding=yes"), "cannot change");
    assert_refusal(shell("$TEKNSPT export measured.h5 --links a.h5"), "is from teknspt measure");
    assert_refusal(shell("$TEKNSPT run output=measured.h5"), "is for teknspt measure");
    assert_refusal(shell("$TEKNSPT run N=4 trajectories=1 remeasured=yes output=new.h5"),
                   "is for teknspt measure");
    shell_ok("cmp measured.h5 before");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, it_gives_the_rows_that_the_run_would_have_given_on_every_layout, 0,
                        4);
    tcase_add_test(tests, it_measures_what_the_run_did_unless_told_otherwise);
    tcase_add_loop_test(tests, its_results_are_analysed_like_any_others, 0, 2);
    tcase_add_test(tests, it_takes_up_links_that_were_saved_since_and_needs_the_old_ones_no_more);
    tcase_add_test(tests, it_takes_exported_links_and_each_set_only_once);
    tcase_add_loop_test(tests, it_takes_the_links_of_every_format, 2, 4);
    tcase_add_test(tests, links_of_format_2_have_their_chain_in_their_name);
    tcase_add_test(tests, files_of_format_3_with_lines_still_resume_and_take_more_links);
    tcase_add_test(tests, it_follows_a_run_that_is_still_saving);
    tcase_add_test(tests, it_survives_kills_and_stops);
    tcase_add_test(tests, a_gap_is_reported_and_cannot_be_filled_afterwards);
    tcase_add_test(tests, damaged_links_are_named_and_the_rows_before_them_are_kept);
    tcase_add_test(tests, what_does_not_fit_the_links_is_refused_by_name);
}
