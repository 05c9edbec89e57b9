#include <math.h>
#include <stdio.h>
#include <string.h>

#include "input/keys.h"
#include "input/resolve.h"
#include "support/command.h"
#include "support/suite.h"

static tek_error error;
static tek_warnings warnings;
static tek_parameters now;

/* Resolves assignments that stand between spaces, into `now` and `warnings`. */
static tek_status resolve(const char *assignments, const tek_parameters *stored, int ranks)
{
    char words[512];
    snprintf(words, sizeof words, "%s", assignments);
    tek_input *input = tek_input_create();
    for (char *word = strtok(words, " "); word; word = strtok(NULL, " ")) {
        assert_ok(tek_input_set(input, word, &error));
    }
    tek_status status = tek_input_resolve(input, stored, ranks, &now, &error);
    if (status == TEK_OK) {
        warnings.count = 0;
        tek_input_warnings(input, stored, ranks, &now, &warnings);
    }
    tek_input_destroy(input);
    return status;
}

static tek_parameters new_run(const char *assignments, int ranks)
{
    assert_ok(resolve(assignments, NULL, ranks));
    return now;
}

static void assert_refused(const char *assignments, const tek_parameters *stored, int ranks,
                           const char *cause)
{
    ck_assert_msg(resolve(assignments, stored, ranks) == TEK_BAD_INPUT, "%s passed", assignments);
    assert_contains(error.message, cause);
}

static void assert_same_keys(const tek_parameters *a, const tek_parameters *b)
{
    for (int key = 0; key < tek_key_count(); key++) {
        ck_assert_msg(!tek_key_differs(key, a, b), "%s differs", tek_key_name(key));
    }
}

START_TEST(only_the_size_and_the_trajectories_are_required)
{
    new_run("N=49 trajectories=5", 3);
    ck_assert(now.flux == 2 && now.order == 8 && now.steps == 6 && now.measurements == 3);
    ck_assert(now.gamma == 5 && now.alpha == 2 && now.length == 1 && now.lambda == 0);
    ck_assert(now.refresh == TEK_REFRESH_STEP && now.integrator == TEK_OMF4);
    ck_assert(now.chains == 3 && now.seed == 1 && now.loop_count == 4);
    ck_assert(now.checkpoint == 600 && isinf(now.walltime));
    ck_assert_str_eq(now.output, "teknspt.h5");
    ck_assert_int_eq(warnings.count, 0);
    assert_refused("N=49", NULL, 1, "trajectories is required");
    assert_refused("trajectories=5", NULL, 1, "N is required");
    assert_refused("N=49 trajectories=5 algorithm=hmc", NULL, 1, "lambda (or b) is required");
}
END_TEST

START_TEST(a_nonperturbative_run_refuses_the_keys_of_nspt_by_name)
{
    new_run("N=16 trajectories=5 algorithm=hmc b=0.5 alpha=auto", 1);
    ck_assert(now.lambda == 2 && now.order == 0 && now.series == TEK_REAL && isinf(now.gamma));
    ck_assert(now.refresh == TEK_REFRESH_TRAJECTORY && now.measurements == 1 && now.alpha == 0);
    const char *const keys[][2] = {
        {"order", "4"},        {"alpha", "1"},     {"series", "direct"}, {"radius", "1"},
        {"points", "8"},       {"gamma", "1"},     {"refresh", "step"},  {"measurements", "2"},
        {"order_blocks", "2"}, {"controls", "yes"}};
    for (size_t i = 0; i < sizeof keys / sizeof *keys; i++) {
        char words[128];
        char named[64];
        snprintf(words, sizeof words, "N=16 trajectories=5 algorithm=hmc b=1 %s=%s", keys[i][0],
                 keys[i][1]);
        snprintf(named, sizeof named, "command line: %s = ", keys[i][0]);
        assert_refused(words, NULL, 2, named);
    }
    ck_assert(new_run("N=16 trajectories=5 algorithm=ghmc b=1 gamma=0.25", 1).gamma == 0.25);
}
END_TEST

START_TEST(a_small_flux_and_idle_ranks_draw_a_warning)
{
    new_run("N=121 k=10 trajectories=5 algorithm=hmc b=1", 1);
    ck_assert_int_eq(warnings.count, 1);
    assert_contains(warnings.lines[0].message, "the best flux is k = 3");
    new_run("N=81 k=1 trajectories=5 algorithm=hmc b=1", 1);
    assert_contains(warnings.lines[0].message, "k = 1 is a poor flux");
    new_run("N=81 k=2 trajectories=5 algorithm=hmc b=1", 1);
    ck_assert_int_eq(warnings.count, 0);
    new_run("N=16 trajectories=5 chains=1 grid=1x2", 6);
    assert_contains(warnings.lines[0].message, "leaves 4 of the 6 ranks idle");
}
END_TEST

START_TEST(a_layout_that_does_not_fit_is_refused_with_the_nearest_that_do)
{
    assert_refused("N=16 trajectories=5 grid=2x2", NULL, 6, "fit: order_blocks=1 grid=1x3, ");
    assert_refused("N=16 trajectories=5 order_blocks=3", NULL, 8, "fit: order_blocks=4 grid=1x1, ");
    assert_refused("N=16 trajectories=5 points=8 order_blocks=5", NULL, 5, "= 4 at most");
    assert_refused("N=16 trajectories=5 grid=1024x1024 order_blocks=512", NULL, 1,
                   "fit: order_blocks=1 grid=1x1");
    ck_assert_int_eq(new_run("N=16 trajectories=5 order_blocks=2 grid=3x1", 12).chains, 2);
}
END_TEST

START_TEST(a_resume_takes_omitted_and_auto_keys_from_the_stored_run)
{
    tek_parameters stored = new_run("N=25 k=1 order=5 steps=7 gamma=0.1 alpha=0.3 radius=0.123 "
                                    "points=10 loops=1x2 trajectories=9 thermalization=2 seed=7 "
                                    "chains=3 checkpoint=0.7 order_blocks=2 block_size=3",
                                    2);
    assert_ok(resolve("alpha=auto k=auto steps=7 gamma=1d-1", &stored, 4));
    assert_same_keys(&now, &stored);
    ck_assert(now.radius == 0.123 && now.checkpoint == 0.7);
    ck_assert_int_eq(warnings.count, 0);
}
END_TEST

START_TEST(a_resume_may_extend_a_run_but_not_change_it)
{
    tek_parameters stored = new_run("N=16 trajectories=9 chains=2 series=spectral", 1);
    assert_ok(resolve("trajectories=10 chains=3 checkpoint=1 walltime=1h grid=1x2 block_size=5 "
                      "order_blocks=2 output=moved.h5",
                      &stored, 4));
    assert_ok(resolve("trajectories=8 save_links=2", &stored, 1));
    assert_refused("chains=1", &stored, 1, "chains = 2, which may rise");
    const char *const changes[] = {
        "N=25",       "k=3",         "order=6",        "algorithm=hmc",
        "steps=7",    "length=.5",   "gamma=4",        "refresh=trajectory",
        "alpha=1",    "points=20",   "series=direct",  "integrator=omf2",
        "radius=0.1", "loops=1x1",   "measurements=1", "thermalization=1",
        "seed=2",     "controls=no", "start=links.h5"};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        char named[64];
        snprintf(named, sizeof named, "a run with %.*s = ", (int)strcspn(changes[i], "="),
                 changes[i]);
        assert_refused(changes[i], &stored, 1, named);
    }
}
END_TEST

START_TEST(a_stored_layout_gives_way_where_it_does_not_fit)
{
    tek_parameters stored = new_run("N=16 trajectories=9 order_blocks=2 grid=1x2 chains=6", 4);
    assert_ok(resolve("", &stored, 6));
    ck_assert(now.layout.order_blocks == 2 && now.layout.grid_columns == 1);
    assert_ok(resolve("", &stored, 3));
    ck_assert(now.layout.order_blocks == 1 && now.layout.grid_columns == 1 && now.chains == 6);
    assert_contains(warnings.lines[0].message, "going on with order_blocks = 1 and grid = 1x1");
    assert_ok(resolve("grid=3x1", &stored, 3));
    ck_assert(now.layout.order_blocks == 1 && now.layout.grid_rows == 3);
    ck_assert(stored.layout.block_size == 8 && now.layout.block_size == 6);
    assert_refused("grid=1x2", &stored, 3, "nearest layouts");
}
END_TEST

START_TEST(a_stored_walltime_holds_with_a_warning_until_it_is_lifted)
{
    tek_parameters stored = new_run("N=16 trajectories=9 walltime=2h", 1);
    assert_ok(resolve("", &stored, 1));
    ck_assert_double_eq(now.walltime, 7200);
    assert_contains(warnings.lines[0].message, "walltime=none");
    assert_ok(resolve("walltime=none", &stored, 1));
    ck_assert(isinf(now.walltime) && warnings.count == 0);
}
END_TEST

START_TEST(a_comma_that_may_be_decimal_draws_a_warning)
{
    static const struct {
        const char *list, *times;
    } cases[] = {{"0,5", "0 5"},    {"1,5\t2,25", "1 5 2 25"}, {"0.25\t0,5", "0.25 0 5"},
                 {"[0,5]", "0 5"},  {"0,5,\t1", "0 5 1"},      {",5", "5"},
                 {"0.5,1,2", NULL}, {"0,\t5", NULL},           {"0\t5", NULL}};
    char text[128];
    snprintf(text, sizeof text, "N=49 trajectories=5 loops=1x1,2x2 flow=%s", cases[_i].list);
    new_run(text, 1);
    ck_assert_int_eq(warnings.count, cases[_i].times != NULL);
    if (cases[_i].times) {
        snprintf(text, sizeof text, "as the times %s, since a comma", cases[_i].times);
        assert_contains(warnings.lines[0].message, text);
    }
}
END_TEST

START_TEST(a_walltime_without_a_unit_is_seconds_with_a_warning)
{
    ck_assert_double_eq(new_run("N=16 trajectories=9 walltime=90", 1).walltime, 90);
    ck_assert_int_eq(warnings.count, 1);
    assert_contains(warnings.lines[0].message, "Slurm would mean minutes; write 90s or 90min");
    new_run("N=16 trajectories=9 walltime=90s checkpoint=90", 1);
    ck_assert_int_eq(warnings.count, 0);
}
END_TEST

static const char *absent_keys = "";

static bool load_from(const char *name, tek_value *value, void *parameters)
{
    if (strlen(name) > 1 && strstr(absent_keys, name)) {
        return false;
    }
    tek_key_format(tek_key_find(name), parameters, value);
    return true;
}

START_TEST(stored_keys_come_back_exactly_and_impossible_ones_do_not)
{
    const char *const runs[] = {"N=9 trajectories=1e12 algorithm=ghmc b=0.36 start=hot",
                                "N=9 trajectories=1 series=direct walltime=0.1h",
                                "N=9 trajectories=1 order=31 seed=18446744073709551615"};
    tek_parameters stored = new_run(runs[_i], 1);
    assert_ok(tek_keys_load(&now, load_from, &stored, &error));
    assert_same_keys(&now, &stored);
    ck_assert(now.lambda == stored.lambda && now.radius == stored.radius);
    stored.flux = 3;
    ck_assert_int_eq(tek_keys_load(&now, load_from, &stored, &error), TEK_BAD_INPUT);
    assert_contains(error.message, "k = 3");
}
END_TEST

START_TEST(a_file_that_is_older_than_a_key_gets_the_value_that_held_then)
{
    tek_parameters stored = new_run("N=9 trajectories=1 save_links=4 start=Links.h5", 1);
    ck_assert(stored.controls && stored.save_links == 4 && stored.start == TEK_FROM_LINKS);
    absent_keys = "controls save_links";
    assert_ok(tek_keys_load(&now, load_from, &stored, &error));
    ck_assert(!now.controls && now.save_links == 0);
    ck_assert_str_eq(now.start_file, "Links.h5");
    stored = now;
    assert_ok(resolve("controls=auto", &stored, 1));
    ck_assert(!now.controls);

    absent_keys = "gamma";
    ck_assert_int_eq(tek_keys_load(&now, load_from, &stored, &error), TEK_BAD_INPUT);
    assert_contains(error.message, "gamma is missing");
    absent_keys = "";
}
END_TEST

START_TEST(pooling_needs_the_same_distribution_of_rows)
{
    tek_parameters first = new_run("N=16 trajectories=9 series=spectral", 1);
    new_run("N=16 trajectories=5 series=direct alpha=1 seed=2 thermalization=1 grid=1x2", 4);
    ck_assert_int_eq(tek_keys_forbid_pooling(&first, &now), -1);
    new_run("N=16 trajectories=9 measurements=1 controls=no save_links=3 start=links.h5 loops=1x1",
            1);
    ck_assert_int_eq(tek_keys_forbid_pooling(&first, &now), -1);

    const char *const changes[] = {"N=25",    "k=3",     "order=6",        "length=0.5",
                                   "steps=7", "gamma=4", "integrator=omf2"};
    for (size_t i = 0; i < sizeof changes / sizeof *changes; i++) {
        char words[64];
        snprintf(words, sizeof words, "trajectories=9 %s %s", i ? "N=16" : "", changes[i]);
        new_run(words, 1);
        int key = tek_keys_forbid_pooling(&first, &now);
        ck_assert_msg(key >= 0, "%s was pooled", changes[i]);
        assert_contains(changes[i], tek_key_name(key));
    }
    first = new_run("N=16 trajectories=9 measurements=1 refresh=trajectory", 1);
    new_run("N=16 trajectories=9 measurements=1", 1);
    ck_assert_int_eq(tek_keys_forbid_pooling(&first, &now), TEK_KEY(refresh));
    first = new_run("N=16 trajectories=9 algorithm=hmc b=1", 1);
    new_run("N=16 trajectories=9 algorithm=hmc b=2", 1);
    ck_assert_int_eq(tek_keys_forbid_pooling(&first, &now), TEK_KEY(lambda));
    new_run("N=16 trajectories=9 algorithm=hmd b=1", 1);
    ck_assert_int_eq(tek_keys_forbid_pooling(&first, &now), TEK_KEY(algorithm));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, only_the_size_and_the_trajectories_are_required);
    tcase_add_test(tests, a_nonperturbative_run_refuses_the_keys_of_nspt_by_name);
    tcase_add_test(tests, a_small_flux_and_idle_ranks_draw_a_warning);
    tcase_add_test(tests, a_layout_that_does_not_fit_is_refused_with_the_nearest_that_do);
    tcase_add_test(tests, a_resume_takes_omitted_and_auto_keys_from_the_stored_run);
    tcase_add_test(tests, a_resume_may_extend_a_run_but_not_change_it);
    tcase_add_test(tests, a_stored_layout_gives_way_where_it_does_not_fit);
    tcase_add_test(tests, a_stored_walltime_holds_with_a_warning_until_it_is_lifted);
    tcase_add_loop_test(tests, stored_keys_come_back_exactly_and_impossible_ones_do_not, 0, 3);
    tcase_add_test(tests, a_file_that_is_older_than_a_key_gets_the_value_that_held_then);
    tcase_add_loop_test(tests, a_comma_that_may_be_decimal_draws_a_warning, 0, 9);
    tcase_add_test(tests, a_walltime_without_a_unit_is_seconds_with_a_warning);
    tcase_add_test(tests, pooling_needs_the_same_distribution_of_rows);
}
