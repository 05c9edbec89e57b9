/* Paths, the flow and a user's observable, in every output of analyze and export. */
#include <string.h>

#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"
#include "support/user_loops.h"

#define KEYS "N=16 order=4 loops=1x1 series=direct controls=no thermalization=20 "
#define OTHERS "paths=+1+2-1-2,+1+2+3-1-2-3 flow=0.5,2 flow_every=4 "

/* Order 4 of entry e has the mean e + 1, and lies 0.25 above and below that in turn. */
static void fill_others(const fixture_row *row)
{
    for (int i = 1; i < row->format->count; i++) {
        const tek_dataset *dataset = &row->format->datasets[i];
        size_t parts = dataset->observable->is_complex ? 2 : 1;
        for (size_t entry = 0; tek_is_result(dataset) && entry < (size_t)dataset->entries;
             entry++) {
            row->values[dataset->offset + parts * (5 * entry + 4)] =
                (double)entry + (row->index / dataset->every % 2 ? 1.25 : 0.75);
        }
    }
}

static void write_run(const char *path, const char *keys)
{
    tek_parameters parameters = fixture_parameters("%s", keys);
    add_user_loops(&parameters);
    write_synthetic(path, &parameters, (synthetic_run){.spoil = fill_others});
}

/* Of a Python expression in j, the JSON that a command prints. */
static const char *evaluate(const char *command, const char *expression)
{
    return shell_ok("%s | /usr/bin/python3 -c \"import json, sys; j = json.load(sys.stdin);"
                    " print(*%s, end='')\"",
                    command, expression)
        .out;
}

START_TEST(each_has_its_list_its_lines_of_csv_and_its_covariances)
{
    write_run("a.h5", KEYS OTHERS "trajectories=200");
    shell_ok("$TEKNSPT analyze a.h5 --covariance >a.json");
    const char *lists[][2] = {
        {"[j['paths'][-1][k] for k in 'path order exact rows'.split()] + "
         "[round(j['paths'][-1]['value'], 12)]",
         "+1+2+3-1-2-3 4 None 200 -2.0"},
        {"[j['paths'][1][k] for k in 'path order exact'.split()]", "+1+2-1-2 2 0.1245117187"},
        {"[j['flow'][-1][k] for k in 'time definition order value rows'.split()]",
         "2 clover 4 16.0 50"},
        {"[j['observables'][-1][k] for k in 'observable index order value'.split()]",
         "loops 2 4 3.0"},
        {"{e['dataset']: 0 for e in j['covariance']['entries']}", "wilson path_loops user_loops"},
        {"{e['dataset']: 0 for e in j['flow_energy_covariance']['entries']}", "flow_energy"}};
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++) {
        assert_contains(evaluate("cat a.json", lists[i][0]), lists[i][1]);
    }
    const char *lines = shell_ok("$TEKNSPT analyze a.h5 --csv | awk -F, -v OFS=, "
                                 "'{ print $1, $2, $3, $4 + 0, $27, $32, $33 }'")
                            .out;
    assert_contains(lines, "\n,,4,-2,200,path_loops,+1+2+3-1-2-3\n");
    assert_contains(lines, "\n,,4,16,50,flow_energy,t=2 clover\n");
    assert_contains(lines, "\n,,4,3,200,user_loops,loops[2]\n");
}

START_TEST(each_has_its_tables_and_figures)
{
    write_run("a.h5", KEYS OTHERS "trajectories=200");
    const char *text = shell_ok("PATH= $TEKNSPT analyze a.h5 --bin 1 --report out | tr -s ' '").out;
    assert_contains(text, "\n +1+2+3-1-2-3 2 -2.000(18)");
    assert_contains(text, "\n t=2 clover 2 16.00(14)");
    assert_contains(text, "\n loops[2] 2 3.000(18)");
    shell_ok("cd out && for value in '-2.000(18)' '16.00(14)' '3.000(18)'; do"
             " grep -F \">$value\" index.html && grep -F \"\\$$value\" table.tex || exit; done;"
             "! grep -F '?' table.tex &&"
             "gnuplot history-{path_loops-1,flow_energy-3,user_loops-2}-order4.gp");
}

START_TEST(each_has_its_array_for_pyerrors)
{
    write_run("a.h5", KEYS OTHERS "trajectories=200");
    shell_ok("$TEKNSPT export a.h5 --pyerrors a.json");
    ck_assert_str_eq(evaluate("cat a.json", "sorted(a['layout'] + ';' for a in j['obsdata'])"),
                     "1, 3, 5, 2; 2, 5, 2; 3, 5, 2; 4, 5;");
    ck_assert_str_eq(evaluate("cat a.json",
                              "[(row[0], row[-1] + a['value'][-1]) for a in j['obsdata']"
                              " if a['layout'] == '4, 5'"
                              " for row in a['data'][0]['replica'][0]['deltas'][:6]]"),
                     "(21, 17.0) (22, 17.0) (23, 17.0) (24, 17.0) (25, 15.0) (26, 15.0)");
    /* pyerrors merges replicas only if their spacings are multiples of the least. */
    ck_assert_str_eq(evaluate("cat a.json",
                              "{[row[0] for row in a['data'][0]['replica'][0]['deltas']] == "
                              "list(range(21, 221)) for a in j['obsdata']}"),
                     "True");
}

START_TEST(a_run_with_hardly_any_measurement_of_the_flow_is_still_reported)
{
    write_run("a.h5", _i ? KEYS "flow=1 flow_every=25 trajectories=8"
                         : KEYS "flow=1 flow_every=50 trajectories=8");
    const char *text = shell_ok("PATH= $TEKNSPT analyze a.h5 --details --report out").out;
    ck_assert_ptr_null(strstr(text, "nan"));
    ck_assert_str_eq(evaluate("$TEKNSPT analyze a.h5 --covariance", "[j['rows']]"), "8");
    const char *warnings = shell_ok("$TEKNSPT export a.h5 --pyerrors a.json").err;
    ck_assert(!_i || strstr(warnings, "left out flow_energy"));
    ck_assert_str_eq(evaluate("cat a.json", "[len(j['obsdata'])]"), "2");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, each_has_its_list_its_lines_of_csv_and_its_covariances);
    tcase_add_test(tests, each_has_its_tables_and_figures);
    tcase_add_test(tests, each_has_its_array_for_pyerrors);
    tcase_add_loop_test(tests, a_run_with_hardly_any_measurement_of_the_flow_is_still_reported, 0,
                        2);
}
