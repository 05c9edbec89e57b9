#include <stdlib.h>
#include <string.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

/* Each named plot has its data, script and picture, and the page holds every picture itself. */
static void assert_report(const char *command, const char *plots)
{
    ck_assert_ptr_null(strstr(shell_ok("$TEKNSPT %s --report out", command).err, "gnuplot"));
    shell_ok("cd out && for name in %s; do ls $name.{dat,gp,svg} || exit; done", plots);
    shell_ok("cd out && test $(grep -c '<svg' index.html) = $(ls *.gp | wc -l)");
    shell_ok(
        "cd out && ! grep -E '<(script|link|img)|src=' index.html && grep -q tabular table.tex");
    ck_assert_str_eq(shell_ok("cd out && gnuplot *.gp").err, "");
}

START_TEST(the_report_of_a_series_has_every_kind_of_plot_and_the_analysis_numbers)
{
    write_ensemble_file("a.h5", "N=16 order=6 loops=1x1,1x2,2x1,2x2 chains=2");
    assert_report("analyze a.h5",
                  "{history,autocorrelation,histogram}-1x1-order{2,4,6} tau-int variance-order "
                  "variance-size coefficients ratios-1x1 creutz");
    shell_ok("value=$($TEKNSPT analyze a.h5 | grep -om1 '0\\.1245[0-9]*([0-9]*)' | head -1) && "
             "test -n \"$value\" && grep -F \">$value<\" out/index.html && "
             "grep -F \"\\$$value\\$\" out/table.tex");
    shell_ok("cd out && ! grep -F '?' table.tex && test $(ls *.pdf | wc -l) = $(ls *.gp | wc -l)");
    assert_contains(shell_ok("cat out/index.html").out, "mean of 3 measurements");
}

START_TEST(the_cumulants_of_an_inexact_coefficient_are_starred_as_in_the_text)
{
    write_ensemble_file("a.h5", "N=16 order=4 loops=1x1 series=spectral radius=0.0001");
    shell_ok("variance=$($TEKNSPT analyze a.h5 --details --report out | "
             "awk '/^Cumulants/ {found = 1} found && $2 == 2 && !done++ {print $3}') && "
             "[[ $variance == *'*' ]] && grep -F \">$variance<\" out/index.html");
}

START_TEST(a_histogram_is_a_density)
{
    write_ensemble_file("a.h5", "N=16 order=2 loops=1x1");
    shell_ok("$TEKNSPT analyze a.h5 --report out");
    const char *area = shell_ok("awk '/index 1/ {exit} /^[-0-9]/ {if (n++ && (!w || $1 - x < w)) "
                                "w = $1 - x; x = $1; sum += $2} END {print sum * w}' "
                                "out/histogram-1x1-order2.dat")
                           .out;
    ck_assert_double_eq_tol(strtod(area, NULL), 1, 1e-5);
}

START_TEST(a_non_perturbative_run_has_a_report)
{
    write_ensemble_file("a.h5", "N=16 algorithm=hmc lambda=1 loops=1x1,2x2");
    assert_report("analyze a.h5", "{history,autocorrelation,histogram}-{1x1,2x2}-order0");
    assert_contains(shell_ok("cat out/index.html").out, "acceptance");
}

START_TEST(order_70_with_20_loops_gives_a_page_of_bounded_size)
{
    write_ensemble_file("a.h5",
                        "N=25 order=70 loops=1x1,1x2,1x3,1x4,2x1,2x2,2x3,2x4,3x1,3x2,3x3,3x4,"
                        "4x1,4x2,4x3,4x4,5x1,5x2,5x3,5x4");
    assert_report("analyze a.h5", "histogram-{1x1,5x4}-order{2,70}");
    shell_ok("test $(ls out/*.gp | wc -l) -le 60 && test $(wc -c < out/index.html) -le 4000000");
}

START_TEST(each_extrapolation_has_its_plots)
{
    write_ensemble_file("a.h5", "N=16 order=4 loops=1x1 steps=6");
    write_ensemble_file("b.h5", "N=16 order=4 loops=1x1 steps=8");
    write_ensemble_file("large.h5", "N=25 order=4 loops=1x1");
    write_ensemble_file("flux.h5", "N=16 k=3 order=4 loops=1x1");
    write_ensemble_file("weak.h5", "N=16 algorithm=hmc lambda=0.5 loops=1x1");
    write_ensemble_file("strong.h5", "N=16 algorithm=hmc lambda=1 loops=1x1");
    assert_report("extrapolate --in steps a.h5 b.h5", "steps-1x1-order{2-re,4-re,4-im}");
    assert_report("extrapolate --in N a.h5 b.h5 large.h5",
                  "N-1x1-order4-{re,im} steps-N16-k1-1x1-order4-re variance-1x1");
    assert_report("extrapolate --in k a.h5 flux.h5", "k-1x1-order4-re");
    assert_report("extrapolate --in lambda a.h5 weak.h5 strong.h5",
                  "lambda-1x1{,-reduced} remainder-1x1-{order,lambda}");
}

/* Writes ./out without drawing, which is fast. */
static void write_page(const char *command)
{
    shell_ok("PATH= $TEKNSPT %s --report out", command);
}

START_TEST(derived_series_have_figures_that_name_them_and_their_coupling)
{
    write_ensemble_file("a.h5", "N=16 order=6 loops=1x1");
    write_ensemble_file("b.h5", "N=25 order=6 loops=1x1");
    write_ensemble_file("c.h5", "N=16 algorithm=hmc lambda=0.5 loops=1x1");
    write_ensemble_file("d.h5", "N=25 algorithm=hmc lambda=0.5 loops=1x1");
    assert_report("extrapolate --in N ?.h5 --derive 'F_1 = -log(W(1x1))' --coupling boosted "
                  "--sum b=4 --orders 3",
                  "derived sum-F_1 N-F_1-order6-re remainder-F_1-{order,lambda}");
    shell_ok("cd out && ! grep -L 'in λ/W(1x1)' derived.gp *F_1*.gp | grep .");
    shell_ok("cd out && ! grep 'Ŵ' *F_1*.gp && ! grep 'in λ/W' N-1x1*.gp");
    shell_ok("cd out && grep -F 'F\\_1 at ℓ = 3 against' N-F_1-order6-re.gp");
    shell_ok("cd out && grep 'λ = 0.25, b = 4' sum-F_1.gp && grep -F '0.5 (b = 2)' derived.gp");
}

START_TEST(a_path_takes_no_figure_of_a_remainder_from_the_loops)
{
#define MANY "N=25 loops=1x1,2x1,2x2,3x2,3x3,4x4 paths=+1+2+3-1-2-3 thermalization=2 trajectories=9"
    shell_ok("$TEKNSPT run " MANY " order=4 steps=2 measurements=1 output=a.h5");
    shell_ok("$TEKNSPT run " MANY " algorithm=hmc lambda=1 output=b.h5");
    write_page("extrapolate --in lambda --degree 2 a.h5 b.h5");
    shell_ok("ls out/remainder-{1x1,2x2,3x2,4x4,+1+2+3-1-2-3}-{order,lambda}.gp");
}

START_TEST(orders_gives_the_four_loop_figure_of_an_eight_loop_run)
{
    write_renormalon_file("a.h5", "N=16 order=16 loops=1x1");
    write_renormalon_file("b.h5", "N=25 order=16 loops=1x1");
    const char *command = _i ? "extrapolate --in N a.h5 b.h5" : "analyze a.h5";
    const char *figure = _i ? "N-1x1-order8-re.gp" : "history-1x1-order8.gp";
    write_page(command);
    shell_ok("test ! -e out/%s", figure);
    shell_ok("rm -r out && PATH= $TEKNSPT %s --orders 4 --details --report out >text && ls out/%s",
             command, figure);
    shell_ok("! ls out | grep -E 'order[0-9]+' | grep -v order8");
    ck_assert_str_eq(shell_ok("awk '$1 == \"1x1\" {print $2}' text | sort -u").out, "4\n");
    shell_ok("for form in --covariance --csv; do "
             "cmp <($TEKNSPT %s $form) <($TEKNSPT %s $form --orders 4) || exit; done",
             command, command);
}

START_TEST(a_fit_of_ten_loops_is_short_and_keeps_the_rest_for_the_details)
{
#define TEN "order=8 loops=1x1,1x2,1x3,1x4,2x2,2x3,2x4,3x3,3x4,4x4"
    write_ensemble_file("a.h5", "N=25 " TEN);
    write_ensemble_file("b.h5", "N=49 " TEN);
    write_ensemble_file("c.h5", "N=81 " TEN);
    shell_ok("$TEKNSPT extrapolate --in N ?.h5 >brief && test $(wc -l <brief) -le 70");
    shell_ok("$TEKNSPT extrapolate --in N ?.h5 --details >all && ! diff brief all | grep '^<'");
    shell_ok("for title in Slopes Imaginary Creutz Variance 'each order over'; do "
             "grep -q \"$title\" all && ! grep \"$title\" brief || exit; done");
}

START_TEST(names_of_files_and_folders_stay_text)
{
    const char *name = "<b>&'\"`echo x`$x%s,\xff.h5";
    write_ensemble_file(name, "N=16 order=2 loops=1x1");
    write_ensemble_file("plain.h5", "N=16 order=2 loops=1x1 steps=8");
    setenv("NAME", name, 1);
    shell_ok("$TEKNSPT %s \"$NAME\" --report \"$NAME.d\"",
             _i ? "extrapolate --json --in steps plain.h5" : "analyze");
    const char *page = shell_ok("cat \"$NAME.d/index.html\"").out;
    assert_contains(page, "&lt;b&gt;&amp;&#39;&quot;`echo x`$x%s,?.h5");
    assert_contains(page, "<svg");
    shell_ok("cd \"$NAME.d\" && ! grep -F 'echo x' *.gp *.dat *.tex");
}

START_TEST(without_gnuplot_the_tables_are_written_and_a_message_says_so)
{
    write_ensemble_file("a.h5", "N=16 order=2 loops=1x1");
    write_ensemble_file("b.h5", "N=16 order=2 loops=1x1 steps=8");
    assert_contains(shell_ok("PATH=/nonexistent $TEKNSPT %s a.h5 --report out",
                             _i ? "extrapolate --in steps b.h5" : "analyze")
                        .err,
                    "gnuplot was not found");
    shell_ok("grep '<td>0.1245' out/index.html && grep 0.1245 out/table.tex && ls out/*.dat");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_report_of_a_series_has_every_kind_of_plot_and_the_analysis_numbers);
    tcase_add_test(tests, the_cumulants_of_an_inexact_coefficient_are_starred_as_in_the_text);
    tcase_add_test(tests, a_histogram_is_a_density);
    tcase_add_test(tests, a_non_perturbative_run_has_a_report);
    tcase_add_test(tests, order_70_with_20_loops_gives_a_page_of_bounded_size);
    tcase_add_test(tests, each_extrapolation_has_its_plots);
    tcase_add_test(tests, derived_series_have_figures_that_name_them_and_their_coupling);
    tcase_add_test(tests, a_path_takes_no_figure_of_a_remainder_from_the_loops);
    tcase_add_loop_test(tests, orders_gives_the_four_loop_figure_of_an_eight_loop_run, 0, 2);
    tcase_add_test(tests, a_fit_of_ten_loops_is_short_and_keeps_the_rest_for_the_details);
    tcase_add_loop_test(tests, names_of_files_and_folders_stay_text, 0, 2);
    tcase_add_loop_test(tests, without_gnuplot_the_tables_are_written_and_a_message_says_so, 0, 2);
}
