#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <teknspt/version.h>

#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"

#define KEYS "N=16 order=4 loops=1x1,4x4 thermalization=20 trajectories=200 "

static void write_run(const char *path, const char *keys, synthetic_run run)
{
    tek_parameters parameters = fixture_parameters("%s", keys);
    write_synthetic(path, &parameters, run);
}

static json_t *analyze_as_json(const char *arguments)
{
    json_t *root = json_loads(shell_ok("$TEKNSPT analyze --json %s", arguments).out, 0, NULL);
    ck_assert_ptr_nonnull(root);
    return root;
}

static json_t *find_coefficient(json_t *root, const char *loop, const char *planes, int order)
{
    size_t i;
    json_t *entry;
    json_array_foreach(json_object_get(root, "coefficients"), i, entry)
    {
        if (strcmp(json_string_value(json_object_get(entry, "loop")), loop) == 0 &&
            strcmp(json_string_value(json_object_get(entry, "planes")), planes) == 0 &&
            json_integer_value(json_object_get(entry, "order")) == order) {
            return entry;
        }
    }
    ck_abort_msg("no coefficient %s %s %d", loop, planes, order);
}

static double number(json_t *object, const char *name)
{
    ck_assert_msg(json_is_number(json_object_get(object, name)), "no number %s", name);
    return json_number_value(json_object_get(object, name));
}

/* The cell of a CSV file in the line that begins so. */
static const char *csv_cell(const char *file, const char *line, const char *column)
{
    return shell_ok("awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }"
                    " /^%s/ { printf \"%%s\", $at[\"%s\"] }' %s",
                    line, column, file)
        .out;
}

START_TEST(a_real_run_shows_the_exact_one_loop_value_and_raises_no_alarm)
{
    shell_ok("$TEKNSPT run N=4 order=4 loops=1x1,2x2 chains=2 trajectories=300");
    command_result result = shell_ok("$TEKNSPT analyze teknspt.h5 --details");
    assert_contains(result.out, "0.11718750");
    assert_contains(result.out, "600 rows of 2 chains; a row is the mean of 3 measurements");
    assert_contains(result.out, "Odd orders vanish");
    assert_contains(result.out, "Creutz");
    ck_assert_ptr_null(strstr(result.out, "ALARM"));
    ck_assert_str_eq(result.err, "");
    json_t *plaquette = find_coefficient(analyze_as_json("teknspt.h5"), "1x1", "all", 2);
    ck_assert_double_eq_tol(number(plaquette, "value"), 15 / 128.0, 4 * number(plaquette, "error"));
}
END_TEST

START_TEST(json_and_csv_hold_the_numbers_of_the_analysis)
{
    write_run("a.h5", KEYS "chains=2", (synthetic_run){.a = 0.3});
    const tek_coefficient *c = tek_coefficient_at(
        analysis_of("a.h5", (tek_analysis_options){.bin = 10, .skip = 50}), 0, TEK_S2, 4);
    json_t *root = analyze_as_json("a.h5 --bin 10 --skip 50");
    ck_assert(number(root, "N") == 16 && number(root, "k") == 1 && number(root, "rows") == 300);
    json_t *entry = find_coefficient(root, "1x1", "S2", 4);
    const struct {
        const char *name;
        double value;
    } fields[] = {{"value", c->real.value},
                  {"error", c->real.error},
                  {"imag", c->imag.value},
                  {"imag_error", c->imag.error},
                  {"gamma_error", c->gamma_error},
                  {"tau_int", c->tau_int.value},
                  {"tau_int_error", c->tau_int.error},
                  {"q_value", c->q_value},
                  {"variance", c->cumulants[1].value},
                  {"bin", 10}};
    shell_ok("$TEKNSPT analyze a.h5 --bin 10 --skip 50 --csv >a.csv");
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        ck_assert_double_eq(number(entry, fields[i].name), fields[i].value);
        ck_assert_double_eq(strtod(csv_cell("a.csv", "1x1,S2,4,", fields[i].name), NULL),
                            fields[i].value);
    }
    ck_assert_double_eq(json_number_value(json_array_get(json_object_get(entry, "cumulants"), 4)),
                        c->cumulants[4].value);
    ck_assert_str_eq(shell_ok("awk -F, '{ print NF }' a.csv | uniq | wc -l").out, "1\n");
}
END_TEST

static void leak(const fixture_row *row)
{
    shift_row(row, 0, 1, 1e-3);
}

START_TEST(every_output_marks_inexact_coefficients)
{
    write_run("a.h5", KEYS "series=spectral", (synthetic_run){.spoil = leak});
    assert_contains(shell_ok("$TEKNSPT analyze a.h5").out, ")*");
    command_result csv = shell_ok("$TEKNSPT analyze a.h5 --csv");
    assert_contains(csv.out, ",0,0,1,16,1,200,");
    assert_contains(csv.err, "inexact");
    json_t *entry = find_coefficient(analyze_as_json("a.h5"), "1x1", "S1", 4);
    ck_assert(json_is_true(json_object_get(entry, "inexact")));
    assert_contains(shell_ok("$TEKNSPT export a.h5 --pyerrors a.json").err, "inexact");
    assert_contains(shell_ok("head -n 2 a.json").out, "1x1 at orders 2 3 4.");
}
END_TEST

static void miss_one_loop(const fixture_row *row)
{
    shift_row(row, 0, 2, 20 * synthetic_spread(2));
}

START_TEST(every_output_marks_what_an_alarm_concerns_and_a_healthy_run_has_no_mark)
{
    write_run("a.h5", KEYS, (synthetic_run){.spoil = _i ? miss_one_loop : NULL});
    shell_ok("$TEKNSPT analyze a.h5 --report out >a.txt; $TEKNSPT analyze a.h5 --csv >a.csv;"
             "$TEKNSPT export a.h5 --pyerrors a.json");
    const char *marks[] = {"grep -E '^ +1x1 +1 +[-.0-9]+\\([0-9]+\\)!' a.txt",
                           "grep -F '! An alarm' a.txt",
                           "grep -E '<td>1x1</td><td>1</td><td>[^<]*!</td>' out/index.html",
                           "grep -F ')$!' out/table.tex && grep -F '!~An alarm' out/table.tex",
                           "grep -F '(alarm)' out/history-1x1-order2.gp",
                           "grep 'Under an alarm: 1x1 at orders 2' a.json"};
    for (size_t i = 0; i < sizeof marks / sizeof *marks; i++) {
        ck_assert_msg((shell("%s", marks[i]).status == 0) == _i, "%s", marks[i]);
    }
    ck_assert_str_eq(csv_cell("a.csv", "1x1,all,2,", "alarms"), _i ? "one_loop" : "");
    json_t *root = analyze_as_json("a.h5");
    json_t *ratio = json_array_get(json_object_get(root, "ratios"), 0);
    ck_assert_int_eq(json_array_size(json_object_get(ratio, "alarms")), _i);
    json_t *alarms = json_object_get(find_coefficient(root, "1x1", "all", 2), "alarms");
    ck_assert_pstr_eq(json_string_value(json_array_get(alarms, 0)), _i ? "one_loop" : NULL);
}
END_TEST

START_TEST(every_output_names_its_ensemble)
{
    write_run("a.h5", "N=16 algorithm=ghmc lambda=1.5 gamma=0.7 seed=7 trajectories=50",
              (synthetic_run){0});
    write_run("b.h5",
              "N=16 algorithm=ghmc lambda=1.5 gamma=0.7 seed=18446744073709551615 trajectories=50",
              (synthetic_run){0});
    json_t *root = analyze_as_json("a.h5 b.h5");
    ck_assert(number(root, "lambda") == 1.5 && number(root, "gamma") == 0.7);
    ck_assert(number(root, "seed") == 7);
    ck_assert_str_eq(json_string_value(json_object_get(root, "version")), tek_version());
    shell_ok("$TEKNSPT analyze a.h5 b.h5 --loops 1x1 --csv --report out >a.csv");
    const char *cells[][2] = {{"lambda", "1.5"},
                              {"gamma", "0.7"},
                              {"algorithm", "ghmc"},
                              {"seed", "7 18446744073709551615"},
                              {"version", tek_version()}};
    for (size_t i = 0; i < sizeof cells / sizeof *cells; i++) {
        ck_assert_str_eq(csv_cell("a.csv", "1x1,S1,", cells[i][0]), cells[i][1]);
    }
    ck_assert_str_eq(
        shell("grep -L 'N = 16, k = 1, λ = 1.5 (b = 0.666667); ghmc' out/*.{gp,dat}").out, "");
    shell_ok("grep -F 'N = 16, k = 1, $\\lambda$ = 1.5 (b = 0.666667); ghmc' out/table.tex");
}
END_TEST

START_TEST(picking_loops_changes_no_number)
{
    write_run("a.h5", KEYS, (synthetic_run){.a = 0.3});
    shell_ok("$TEKNSPT analyze a.h5 --csv | grep -v ^1x1 >all.csv;"
             "$TEKNSPT analyze a.h5 --csv --loops '[4x4]' | cmp - all.csv");
}
END_TEST

START_TEST(names_of_files_are_shown_without_control_characters)
{
    const char *name = "a\033[2J\n\x7f\xc2\x9b.h5";
    write_run(name, KEYS, (synthetic_run){0});
    setenv("NAME", name, 1);
    const char *commands[] = {"analyze \"$NAME\" --details",
                              "analyze \"$NAME\" --json",
                              "analyze \"$NAME\" \"$NAME\"",
                              "analyze \"x$NAME\"",
                              "export \"$NAME\" --pyerrors \"y$NAME\"",
                              "export \"$NAME\" --links \"z$NAME\""};
    for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
        const char *output = shell("$TEKNSPT %s 2>&1", commands[i]).out;
        assert_contains(output, "[2J");
        ck_assert_msg(!strpbrk(output, "\033\x7f\x9b") && !strstr(output, "2J\n"), "%s",
                      commands[i]);
    }
}
END_TEST

START_TEST(the_covariance_is_that_of_the_bins_of_the_rows)
{
    write_run("a.h5", KEYS "chains=2", (synthetic_run){.completed = (int64_t[]){220, 177}});
    shell_ok("$TEKNSPT analyze a.h5 --covariance --plain --bin 10 >a.json &&"
             "/usr/bin/python3 \"$SOURCE/tests/cli/check_covariance.py\" a.h5 a.json");
}
END_TEST

START_TEST(a_nonperturbative_run_shows_acceptance_and_symmetry)
{
    write_run("a.h5", "N=16 algorithm=ghmc lambda=1 trajectories=500", (synthetic_run){0});
    const char *table = shell_ok("$TEKNSPT analyze a.h5 --details").out;
    assert_contains(table, "The acceptance is 0.");
    assert_contains(table, "<exp(-dH)> is ");
    assert_contains(table, "Centre symmetry holds");
    json_t *root = analyze_as_json("a.h5"), *loop = find_coefficient(root, "1x1", "all", 0);
    ck_assert_double_eq_tol(number(loop, "value"), 0.6, 4 * number(loop, "error"));
    ck_assert_double_eq_tol(number(root, "acceptance"), 0.8, 4 * number(root, "acceptance_error"));
}
END_TEST

START_TEST(the_first_rows_of_a_run_analyse_with_a_warning)
{
    write_run("a.h5", KEYS "chains=2", (synthetic_run){.completed = (int64_t[]){3, 21 + _i}});
    const char *table = shell_ok("$TEKNSPT analyze a.h5 --details").out;
    assert_contains(table, "not finished");
    assert_contains(table, "Too few rows");
    ck_assert_ptr_null(strstr(table, "nan"));
    json_t *entry = find_coefficient(analyze_as_json("a.h5"), "1x1", "all", 2);
    ck_assert_int_eq(json_is_null(json_object_get(entry, "error")), _i == 0);
}
END_TEST

static void lose_a_number(const fixture_row *row)
{
    row->wilson[7] += row->index == 99 ? NAN : 0;
}

START_TEST(bad_files_and_options_get_one_line_and_exit_2)
{
    write_run("a.h5", KEYS, (synthetic_run){0});
    write_run("steps.h5", KEYS "seed=2 steps=8", (synthetic_run){0});
    write_run("young.h5", KEYS, (synthetic_run){.completed = (int64_t[]){20}});
    write_run("hole.h5", KEYS, (synthetic_run){.spoil = lose_a_number});
    shell_ok("cp a.h5 copy.h5; head -c 50000 a.h5 >cut.h5; echo N = 16 >text.h5; cp a.h5 new.h5;"
             "/usr/bin/python3 -c \"import h5py; h5py.File('foreign.h5', 'w')['x'] = 1;"
             " h5py.File('new.h5', 'r+').attrs.modify('format_version', 4)\"");
    const char *refusals[][2] = {
        {"missing.h5", "missing.h5"},
        {"cut.h5", "cut.h5"},
        {"text.h5", "text.h5"},
        {"foreign.h5", "foreign.h5"},
        {"new.h5", "format"},
        {"young.h5", "no rows yet"},
        {"hole.h5", "row 99 of chain 0"},
        {"a.h5 steps.h5", "differ in steps (6 and 8)"},
        {"a.h5 copy.h5", "same chain"},
        {"a.h5 a.h5", "same chain"},
        {"a.h5 --skip 200", "leaves none"},
        {"a.h5 --bin 101", "two bins"},
        {"a.h5 --bin 0", "--bin"},
        {"a.h5 --skip -1", "--skip"},
        {"a.h5 --json --csv", "one of"},
        {"a.h5 --covariance --csv", "one of"},
        {"a.h5 --loops 2x2", "2x2"},
        {"a.h5 --loops 2", "--loops"},
        {"a.h5 --loops ''", "--loops"},
        {"", "needs a results file"},
    };
    for (size_t i = 0; i < sizeof refusals / sizeof *refusals; i++) {
        command_result result = shell("$TEKNSPT analyze %s", refusals[i][0]);
        ck_assert_msg(result.status == 2, "%s: exit %d", refusals[i][0], result.status);
        assert_contains(result.err, refusals[i][1]);
        ck_assert_str_eq(strchr(result.err, '\n'), "\n");
        ck_assert_str_eq(result.out, "");
    }
    shell_ok("cmp a.h5 copy.h5");
}
END_TEST

static void vary_by_plane(const fixture_row *row)
{
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        row->wilson[plane * 5 + 4] += 0.01 * (plane * plane + row->chain);
    }
}

START_TEST(the_export_for_pyerrors_gives_back_the_rows)
{
    write_run("a.h5", KEYS "chains=4",
              (synthetic_run){.spoil = vary_by_plane, .completed = (int64_t[]){220, 24, 25, 90}});
    assert_contains(shell_ok("$TEKNSPT export a.h5 --pyerrors a.json.gz").err, "left out 1 of");
    shell_ok("/usr/bin/python3 \"$SOURCE/tests/cli/check_pyerrors.py\" a.h5 a.json.gz");
    ck_assert_int_eq(shell("$TEKNSPT export a.h5 --pyerrors a.h5").status, 2);
    ck_assert_int_eq(shell("$TEKNSPT export a.h5 --pyerrors nowhere/a.json.gz").status, 2);
    command_result full = shell("trap '' XFSZ; ulimit -f 8; $TEKNSPT export a.h5 --pyerrors b.gz");
    ck_assert_int_eq(full.status, 1);
    ck_assert_str_eq(shell_ok("ls").out, "a.h5\na.json.gz\n");
}
END_TEST

START_TEST(the_export_skips_rows_and_says_how_to_open_it)
{
    write_run("a.h5", KEYS, (synthetic_run){0});
    ck_assert_str_eq(shell_ok("$TEKNSPT export a.h5 --pyerrors a.json.gz --skip 30").err, "");
    shell_ok("/usr/bin/python3 \"$SOURCE/tests/cli/check_pyerrors.py\" a.h5 a.json.gz --skip 30");
    ck_assert_str_eq(shell_ok("$TEKNSPT export a.h5 --pyerrors b.gz").err, "");
    assert_contains(shell_ok("$TEKNSPT export a.h5 --pyerrors c.json").err, "gz=False");
    assert_contains(shell_ok("$TEKNSPT export a.h5 --pyerrors rows").err, "add .json.gz");
    shell_ok("gzip -t <rows");
    ck_assert_int_eq(shell("$TEKNSPT export a.h5 --pyerrors d.gz --skip 196").status, 2);
    assert_contains(shell("$TEKNSPT export a.h5 --links e.h5 --skip 1").err,
                    "only with --pyerrors");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_real_run_shows_the_exact_one_loop_value_and_raises_no_alarm);
    tcase_add_test(tests, json_and_csv_hold_the_numbers_of_the_analysis);
    tcase_add_test(tests, every_output_marks_inexact_coefficients);
    tcase_add_loop_test(
        tests, every_output_marks_what_an_alarm_concerns_and_a_healthy_run_has_no_mark, 0, 2);
    tcase_add_test(tests, every_output_names_its_ensemble);
    tcase_add_test(tests, picking_loops_changes_no_number);
    tcase_add_test(tests, names_of_files_are_shown_without_control_characters);
    tcase_add_test(tests, the_covariance_is_that_of_the_bins_of_the_rows);
    tcase_add_test(tests, a_nonperturbative_run_shows_acceptance_and_symmetry);
    tcase_add_loop_test(tests, the_first_rows_of_a_run_analyse_with_a_warning, 0, 3);
    tcase_add_test(tests, bad_files_and_options_get_one_line_and_exit_2);
    tcase_add_test(tests, the_export_for_pyerrors_gives_back_the_rows);
    tcase_add_test(tests, the_export_skips_rows_and_says_how_to_open_it);
}
