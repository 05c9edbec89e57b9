/* The grammar, the orders that a formula keeps, and the marks that they get. */
#include <string.h>

#include "model/exact.h"
#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"

static void write_run(const char *keys)
{
    const tek_parameters parameters =
        fixture_parameters("N=16 loops=1x1,2x1,2x2,4x4 thermalization=0 %s", keys);
    write_synthetic("a.h5", &parameters, (synthetic_run){0});
}

static tek_analysis *derive(const char *formula)
{
    return analysis_of("a.h5", (tek_analysis_options){.derived = {.formula_count = 1, {formula}}});
}

/* The run has four loops. The 4x4 loop winds the box, so that its series lacks the first. */
START_TEST(exact_series_come_out_exactly_and_as_far_as_they_are_known)
{
    static const struct {
        const char *formula;
        int terms;
        double c[5];
    } cases[] = {{"x = -2^2 + 2^3^2 - 8/4/2 - 1 - -1", 5, {507}},
                 {"x = 2^-1 * (-2)^17 + .5e1", 5, {-65531}},
                 {"x = N/L + 0^0", 5, {5}},
                 {"x = sqrt(0) + 0^14 + 0^17.5", 5, {0}},
                 {"x = 1/(1/lambda - 2)", 5, {0, 1, 2, 4, 8}},
                 {"x = sqrt(lambda^2*(1 + lambda)^4)", 5, {0, 1, 2, 1}},
                 {"x = lambda^-900*lambda^901 + lambda^999", 5, {0, 1}},
                 {"x = W(2x1) - W( 1 × 2, all )", 5, {0}},
                 {"x = (W(1x1) - W(1x1))/lambda", 4, {0}},
                 {"x = sqrt(W(1x1) - W(1x1))", 3, {0}},
                 {"x = exp(3*log(W(2x2)))/W(2x2)^3", 5, {1}},
                 {"x = (1 - W(1x1))/(1 - W(1x1))", 4, {1}},
                 {"x = (1 - W(4x4))/(1 - W(4x4))", 3, {1}},
                 {"x = (1 - W(4x4))/(1 - W(4x4))*lambda^2", 5, {0, 0, 1}},
                 {"x = creutz(2x2) + log(W(2x2)*W(1x1)/W(2x1)^2)", 5, {0}}};
    write_run("order=8 trajectories=40");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        tek_analysis *analysis = derive(cases[i].formula);
        const tek_result *x = result_in(&analysis->table, "derived", "x");
        ck_assert_msg(x->orders.highest == 2 * (cases[i].terms - 1), "%s", cases[i].formula);
        for (int ell = 0; ell < cases[i].terms; ell++) {
            ck_assert_msg(fabs(x->at[2 * ell].value - cases[i].c[ell]) < 1e-14 &&
                              x->at[2 * ell].error < 1e-14,
                          "%s at %d", cases[i].formula, ell);
        }
        tek_analysis_destroy(analysis);
    }
}
END_TEST

/* An odd last order adds nothing, and a single row gives a value without an error. */
START_TEST(short_runs_give_what_they_can)
{
    static const char *const keys[] = {"order=1 trajectories=40", "order=3 trajectories=40 steps=3",
                                       "order=4 trajectories=1"};
    write_run(keys[_i]);
    tek_analysis *analysis = derive("x = log(W(2x2))");
    const tek_result *x = result_in(&analysis->table, "derived", "x");
    ck_assert_int_eq(x->orders.highest, 2 * _i);
    if (_i > 0) {
        ck_assert_double_eq_tol(x->at[2].value, -tek_one_loop(16, (tek_loop){2, 2}), 1e-15);
        ck_assert(tek_is_exact(&x->at[2]));
    }
    ck_assert(_i < 2 || (isfinite(x->at[4].value) && isnan(x->at[4].error)));
    for (int i = 0; i < analysis->table.health.count; i++) {
        ck_assert_str_ne(analysis->table.health.lines[i].check, "derived");
    }
    tek_analysis_destroy(analysis);
}
END_TEST

/* The plaquette is marked at two loops, and the 2x2 loop at three. A letter for each order tells
 * which marks it gets: none, p, l or both. */
START_TEST(a_mark_reaches_exactly_the_orders_that_depend_on_it)
{
    static const struct {
        const char *formula, *coupling, *list, *marks;
    } cases[] = {{"x = W(1x1) + W(2x2)", NULL, "derived", "..pl."},
                 {"x = W(1x1)*W(2x2)", NULL, "derived", "..pbb"},
                 {"x = W(2x2)*lambda + W(2x1)", NULL, "derived", "....l"},
                 {"x = (1 - W(2x2))/lambda", NULL, "derived", "..l."},
                 {"x = W(1x1)*(1 + lambda^2)", NULL, "derived", "..p.p"},
                 {"x = W(2x1)", "boosted", "derived", "...pp"},
                 {"x = W(2x1)", "energy", "derived", "..ppp"},
                 {"x = W(2x2)", NULL, "sums", "...ll"},
                 {"x = W(2x2)", "boosted", "sums", ".ppbb"},
                 {"x = W(2x2)", NULL, "pades", "...ll"}};
    const tek_marks p = tek_alarm_mark("drift"), l = TEK_MARK_INEXACT;
    const tek_derived_options options = {
        .formula_count = 1, {cases[_i].formula}, cases[_i].coupling, .sum_count = 1, {0.1}};
    write_run("order=8 trajectories=40");
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){0});
    tek_result_table *table = &analysis->table;
    for (tek_result *loop = table->lists->first; loop; loop = loop->next) {
        for (int order = 0; order <= 8; order++) {
            loop->at[order].marks = order == 2 ? p | l : 0;
        }
    }
    result_in(table, "coefficients", "1x1")->at[4].marks = p;
    result_in(table, "coefficients", "2x2")->at[6].marks = l;
    tek_error error;
    assert_ok(tek_derive_formulas(table, &options, false, &error));
    assert_ok(tek_change_coupling(table, &options, &error));
    assert_ok(tek_add_sums(table, table, &options, &error));
    const tek_result *x = result_in(table, cases[_i].list, "x");
    char found[6] = "";
    for (int order = 0; order <= x->orders.highest; order += 2) {
        found[order / 2] = ".plb"[!!(x->at[order].marks & p) + 2 * !!(x->at[order].marks & l)];
    }
    ck_assert_str_eq(found, cases[_i].marks);
    tek_analysis_destroy(analysis);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, exact_series_come_out_exactly_and_as_far_as_they_are_known);
    tcase_add_loop_test(tests, short_runs_give_what_they_can, 0, 3);
    tcase_add_loop_test(tests, a_mark_reaches_exactly_the_orders_that_depend_on_it, 0, 10);
}
