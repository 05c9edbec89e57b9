/* From results files to coefficients, and what is derived from them. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/means.h"
#include "limits/ensemble.h"
#include "support/command.h"
#include "support/suite.h"
#include "support/synthetic.h"

static const tek_analysis_options defaults;

static void fill_by_plane(const fixture_row *row, void *context)
{
    (void)context;
    bool thermalizing = row->index < row->parameters->thermalization;
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        row->wilson[(TEK_PLANES + plane) * 5 + 4] =
            thermalizing ? 1e6 : (1 << plane) + I * (double)row->index;
    }
}

START_TEST(planes_signs_and_rows_follow_the_conventions)
{
    tek_parameters parameters =
        fixture_parameters("N=16 order=4 loops=1x1,2x1 trajectories=10 thermalization=3");
    write_results("a.h5", &parameters, NULL, fill_by_plane, NULL);
    tek_analysis *analysis;
    tek_error error;
    assert_ok(tek_analyze(&analysis, (const char *[]){"a.h5"}, 1, 0, 2, &error));
    ck_assert_int_eq(tek_analysis_rows(analysis), 8);
    const double expected[] = {-63 / 6.0, -(1 + 4 + 8 + 32) / 4.0, -(2 + 16) / 2.0};
    double result;
    for (tek_plane_set planes = TEK_ALL_PLANES; planes <= TEK_S2; planes++) {
        assert_ok(tek_analysis_get(analysis, 2, 1, planes, 4, TEK_VALUE, &result, &error));
        ck_assert_double_eq_tol(result, expected[planes], 1e-13);
        assert_ok(tek_analysis_get(analysis, 2, 1, planes, 4, TEK_IMAG, &result, &error));
        ck_assert_double_eq_tol(result, -(5 + 12) / 2.0, 1e-13);
    }
    ck_assert_int_eq(tek_analysis_get(analysis, 1, 2, TEK_S1, 4, TEK_VALUE, &result, &error),
                     TEK_BAD_INPUT);
    ck_assert_int_eq(tek_analysis_get(analysis, 2, 1, TEK_S1, 5, TEK_VALUE, &result, &error),
                     TEK_BAD_INPUT);
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(the_library_gives_each_quantity_by_loop_and_by_name)
{
    tek_parameters parameters = fixture_parameters("N=16 order=4 loops=1x1,2x1 trajectories=300");
    write_synthetic("a.h5", &parameters, (synthetic_run){.a = 0.5});
    tek_analysis *analysis = analysis_of("a.h5", defaults);
    const tek_coefficient *c = tek_coefficient_at(analysis, 1, TEK_S2, 4);
    const double expected[] = {c->real.value,
                               c->real.error,
                               c->imag.value,
                               c->imag.error,
                               c->gamma_error,
                               c->tau_int.value,
                               c->cumulants[1].value,
                               0,
                               c->best->value,
                               c->best->error,
                               0};
    tek_error error;
    double by_loop, by_name;
    for (tek_quantity quantity = TEK_VALUE; quantity <= TEK_ALARMS; quantity++) {
        assert_ok(tek_analysis_get(analysis, 2, 1, TEK_S2, 4, quantity, &by_loop, &error));
        assert_ok(tek_analysis_get_named(analysis, "2x1 S2", 4, quantity, &by_name, &error));
        ck_assert(by_loop == expected[quantity] && by_name == expected[quantity]);
    }
    ck_assert_int_eq(tek_analysis_get_named(analysis, "2x1", 4, TEK_ALARMS + 1, &by_name, &error),
                     TEK_BAD_INPUT);
    ck_assert_int_eq(tek_analysis_get_named(analysis, "3x3", 4, TEK_VALUE, &by_name, &error),
                     TEK_BAD_INPUT);
    assert_contains(error.message, "3x3");
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(choosing_loops_changes_no_number)
{
    tek_parameters parameters =
        fixture_parameters("N=25 order=4 loops=1x1,2x1,2x2,3x3 trajectories=300");
    write_synthetic("a.h5", &parameters, (synthetic_run){.a = 0.5});
    tek_analysis_options options = {.plots = true, .loop_count = 2, .loops = {{3, 3}, {2, 2}}};
    tek_analysis *all = analysis_of("a.h5", defaults), *two = analysis_of("a.h5", options);
    ck_assert(result_in(&two->table, "coefficients", "2x1 S1")->is_hidden);
    ck_assert(!result_in(&two->table, "coefficients", "3x3 S1")->is_hidden);
    ck_assert_double_eq(tek_coefficient_at(two, 3, TEK_S1, 4)->real.error,
                        tek_coefficient_at(all, 3, TEK_S1, 4)->real.error);
    ck_assert(result_in(&two->table, "creutz_ratios", "2x1")->is_hidden);
    ck_assert_double_eq(result_in(&two->table, "creutz_ratios", "2x2")->at[4].error,
                        result_in(&all->table, "creutz_ratios", "2x2")->at[4].error);
    tek_analysis_destroy(all);
    tek_analysis_destroy(two);

    options.loops[1] = (tek_loop){1, 2};
    tek_error error;
    ck_assert_int_eq(tek_analysis_create(&two, (const char *[]){"a.h5"}, 1, &options, &error),
                     TEK_BAD_INPUT);
    assert_contains(error.message, "1x2 was not measured");
}
END_TEST

/* The sines of the squares are uncorrelated. */
static void make_first_loop_fast(const fixture_row *row)
{
    const double noise = sin(pow((double)row->index, 2));
    shift_row(row, 0, 4, (1 + I) * noise * synthetic_spread(4) - row->wilson[4]);
}

/* tau_int is 4.5. The errors of 100 or so bins are good to 7%. */
START_TEST(default_bins_allow_for_the_autocorrelation)
{
    const double rows = 16000, tau = autoregressive_tau(0.8);
    tek_parameters parameters =
        fixture_parameters("N=16 order=4 loops=1x1,2x1,2x2 trajectories=16000");
    write_synthetic("a.h5", &parameters, (synthetic_run){.a = 0.8, .spoil = make_first_loop_fast});
    tek_analysis *analysis = analysis_of("a.h5", defaults);
    const double relative = hypot(synthetic_spread(4) / synthetic_mean(&parameters, 1, 4),
                                  synthetic_spread(2) / synthetic_mean(&parameters, 1, 2));
    const tek_estimate ratio = result_in(&analysis->table, "ratios", "2x1")->at[4].estimate;
    ck_assert_double_eq_tol(ratio.error / (ratio.value * relative * sqrt(2 * tau / rows)), 1,
                            4 * 0.07);

    /* The fast loop shares the bins, which suit the average decay time of about 3.2. */
    const tek_coefficient *fast = tek_coefficient_at(analysis, 0, TEK_ALL_PLANES, 4);
    ck_assert_double_lt(fast->tau_int.value, 1);
    ck_assert_int_ge(fast->bin, tek_default_bin(2.5, 16000));
    ck_assert_double_eq(fast->dof, (double)fast->bins - 1);
    tek_analysis_destroy(analysis);
}
END_TEST

static const char *const differences[] = {"length=0.5", "steps=9", "gamma=0.7", "integrator=omf2",
                                          "k=3",        "order=4", "loops=2x2"};

START_TEST(files_of_different_distributions_are_not_pooled)
{
    const char *keys = "N=16 trajectories=5 series=direct alpha=0.1";
    tek_parameters first = fixture_parameters("%s order=2 steps=8 loops=1x1", keys);
    tek_parameters second =
        fixture_parameters("%s seed=2 %s %s %s %s", keys, differences[_i], _i == 1 ? "" : "steps=8",
                           _i == 5 ? "" : "order=2", _i == 6 ? "" : "loops=1x1");
    write_results("a.h5", &first, NULL, NULL, NULL);
    write_results("b.h5", &second, NULL, NULL, NULL);
    tek_analysis *analysis;
    tek_error error;
    ck_assert_int_eq(tek_analyze(&analysis, (const char *[]){"a.h5", "b.h5"}, 2, 0, 0, &error),
                     TEK_BAD_INPUT);
    char expected[64];
    snprintf(expected, sizeof expected, "differ in %.*s ", (int)strcspn(differences[_i], "="),
             differences[_i]);
    assert_contains(error.message, expected);
}
END_TEST

/* 69 independent series, so their mean squared pull is 1 to within sqrt(2/69). */
START_TEST(slow_coefficients_near_1e_minus_20_get_right_errors)
{
    const double a = 0.96, rows = 12000, tau = autoregressive_tau(a);
    tek_parameters parameters =
        fixture_parameters("N=9 order=70 series=direct loops=1x1 chains=2 trajectories=6000");
    write_synthetic("a.h5", &parameters, (synthetic_run){.a = a});
    tek_analysis *analysis = analysis_of("a.h5", defaults);
    double pulls = 0, errors = 0, taus = 0;
    for (int order = 2; order <= 70; order++) {
        const tek_coefficient *c = tek_coefficient_at(analysis, 0, TEK_ALL_PLANES, order);
        double exact_error = synthetic_spread(order) * sqrt(2 * tau / rows);
        pulls += pow((c->real.value - synthetic_mean(&parameters, 0, order)) / exact_error, 2) / 69;
        errors += c->real.error / exact_error / 69;
        taus += c->tau_int.value / tau / 69;
    }
    ck_assert_double_eq_tol(pulls, 1, 4 * sqrt(2.0 / 69));
    /* About 24 bins of 20 tau_int: each error scatters by 15%, and is low by 2.5%. */
    ck_assert_double_eq_tol(errors, 0.975, 4 * 0.15 / sqrt(69));
    ck_assert_double_eq_tol(taus, 1, 4 * 0.2 / sqrt(69));
    tek_analysis_destroy(analysis);
}
END_TEST

START_TEST(pooled_files_weigh_by_their_rows_and_chains_without_rows_are_left_out)
{
    const char *keys = "N=16 order=2 loops=1x1 trajectories=500";
    tek_parameters first = fixture_parameters("%s chains=3 thermalization=20", keys);
    tek_parameters second = fixture_parameters("%s seed=2 thermalization=30 series=direct", keys);
    tek_parameters empty = fixture_parameters("%s seed=3", keys);
    write_synthetic("a.h5", &first, (synthetic_run){.completed = (int64_t[]){320, 7, 21}});
    write_synthetic("b.h5", &second, (synthetic_run){0});
    write_synthetic("c.h5", &empty, (synthetic_run){.completed = (int64_t[]){0}});
    tek_analysis *a = analysis_of("a.h5", defaults), *b = analysis_of("b.h5", defaults), *pooled;
    tek_error error;
    assert_ok(tek_analyze(&pooled, (const char *[]){"c.h5", "a.h5", "b.h5"}, 3, 0, 0, &error));
    ck_assert_int_eq(pooled->rows, 801);
    ck_assert(pooled->chains == 3 && pooled->unused_chains == 2);
    ck_assert(b->finished && !pooled->finished);
    ck_assert_double_eq_tol(801 * tek_coefficient_at(pooled, 0, TEK_S1, 2)->real.value,
                            301 * tek_coefficient_at(a, 0, TEK_S1, 2)->real.value +
                                500 * tek_coefficient_at(b, 0, TEK_S1, 2)->real.value,
                            1e-11);
    tek_analysis_destroy(a);
    tek_analysis_destroy(b);
    tek_analysis_destroy(pooled);
}
END_TEST

START_TEST(files_are_grouped_by_what_forbids_pooling)
{
    const char *paths[] = {"a.h5", "b.h5", "c.h5"}, *keys[] = {"seed=1", "steps=8", "seed=2"};
    for (int i = 0; i < 3; i++) {
        tek_parameters parameters = fixture_parameters("N=4 order=2 trajectories=1 %s", keys[i]);
        write_results(paths[i], &parameters, NULL, NULL, NULL);
    }
    tek_ensemble *ensembles;
    int count;
    tek_error error;
    tek_arena arena = {0};
    assert_ok(tek_sort_files(&ensembles, &count, paths, 3, &arena, &error));
    ck_assert(count == 2 && ensembles[0].path_count == 2 && ensembles[1].parameters.steps == 8);
    ck_assert_str_eq(ensembles[0].paths[1], "c.h5");
    tek_arena_destroy(&arena);
}
END_TEST

START_TEST(a_history_too_long_for_memory_gives_the_same_answers_from_blocks)
{
    tek_parameters parameters = fixture_parameters(
        "N=16 order=2 loops=1x1 chains=3 trajectories=9000 thermalization=0 series=direct");
    write_synthetic("a.h5", &parameters,
                    (synthetic_run){.a = 0.8, .completed = (int64_t[]){9000, 3, 6001}});
    tek_pool pool;
    tek_histories rows, blocks;
    tek_error error;
    assert_ok(tek_pool_open(&pool, (const char *[]){"a.h5"}, 1, 0, 1, &error));
    assert_ok(tek_histories_read(&rows, &pool, TEK_HISTORY_BYTES, &error));
    assert_ok(tek_histories_read(&blocks, &pool, 0, &error));
    ck_assert(rows.datasets[0].block == 1 && blocks.datasets[0].block == 16);
    tek_gamma_result fine = tek_column_of(&rows.datasets[0], TEK_S2, 2)->gamma;
    tek_gamma_result coarse = tek_column_of(&blocks.datasets[0], TEK_S2, 2)->gamma;
    ck_assert_double_eq(coarse.mean, fine.mean);
    ck_assert_double_eq_tol(coarse.tau_int.value, autoregressive_tau(0.8),
                            3 * coarse.tau_int.error);
    ck_assert_double_eq_tol(coarse.error / fine.error, 1, 3 / sqrt(2 * coarse.dof));
    ck_assert_double_eq_tol(coarse.decay, coarse.tau_int.value, 3 * coarse.tau_int.error);

    tek_analysis *plotted = calloc(1, sizeof *plotted);
    *plotted = (tek_analysis){.parameters = parameters, .options.plots = true};
    tek_row_format_of(&plotted->format, &plotted->parameters);
    tek_result_table_start(&plotted->table, &plotted->parameters);
    assert_ok(tek_estimate_means(plotted, &blocks, &error));
    const tek_dataset_estimate *wilson = &plotted->datasets[0];
    double sum = 0;
    for (int i = 0; i < wilson->history_count; i++) {
        sum += tek_loop_at(plotted, 0, TEK_ALL_PLANES)->plots[2].history[i] *
               (double)wilson->history[i].rows;
    }
    ck_assert_double_eq_tol(sum / 15004, fine.mean, 1e-14);
    ck_assert_int_eq(tek_loop_at(plotted, 0, TEK_ALL_PLANES)->plots[2].lag_step, 16);
    tek_analysis_destroy(plotted);
    tek_histories_clear(&rows);
    tek_histories_clear(&blocks);
    tek_pool_close(&pool);
}
END_TEST

START_TEST(plot_data_account_for_every_row)
{
    tek_parameters parameters =
        fixture_parameters("N=16 order=4 loops=1x1 chains=2 trajectories=5003 thermalization=9");
    write_synthetic("a.h5", &parameters, (synthetic_run){.a = 0.7});
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){.plots = true});
    const tek_plot_data *plot = &tek_loop_at(analysis, 0, TEK_ALL_PLANES)->plots[4];
    double mean = tek_coefficient_at(analysis, 0, TEK_ALL_PLANES, 4)->real.value;
    double history = 0, histogram = 0, counted = 0;
    for (int i = 0; i < analysis->datasets[0].history_count; i++) {
        history += plot->history[i] * (double)analysis->datasets[0].history[i].rows / 10006;
    }
    for (int i = 0; i < TEK_HISTOGRAM_CELLS; i++) {
        counted += (double)plot->histogram[i];
        histogram += (plot->low + (i + 0.5) * plot->width) * (double)plot->histogram[i] / 10006;
    }
    ck_assert_int_eq(analysis->datasets[0].history[0].first, 9);
    ck_assert_double_eq_tol(history, mean, 1e-14);
    ck_assert_double_eq(counted, 10006);
    ck_assert_double_eq_tol(histogram, mean, 0.02 * plot->width);
    ck_assert(plot->lag_count > 10 && plot->lag_step == 1);
    for (int lag = 1; lag < plot->lag_count; lag++) {
        ck_assert_double_eq_tol(plot->rho[lag].value, pow(0.7, lag), 4 * plot->rho[lag].error);
    }
    ck_assert_double_eq_tol(plot->rho[1].error / sqrt((1 - 0.49) / 10006), 1, 0.1);
    tek_analysis_destroy(analysis);
}
END_TEST

static void tie_order_6_to_order_4(const fixture_row *row)
{
    shift_row(row, 0, 6, 0.3 * row->wilson[4] - row->wilson[6]);
}

START_TEST(the_error_of_a_ratio_knows_the_correlation_of_its_terms)
{
    tek_parameters parameters =
        fixture_parameters("N=16 order=6 loops=1x1,2x2,4x4 trajectories=4000");
    write_synthetic("a.h5", &parameters, (synthetic_run){.spoil = tie_order_6_to_order_4});
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){.bin = 10});
    const tek_number *tied = &result_in(&analysis->table, "ratios", "1x1")->at[6],
                     *loose = &result_in(&analysis->table, "ratios", "2x2")->at[6];
    ck_assert_double_eq_tol(tied->value, 0.3, 1e-13);
    ck_assert_double_lt(tied->error, 1e-13);
    ck_assert(!(loose->marks & TEK_MARK_UNRESOLVED));
    ck_assert_double_eq_tol(loose->value, 0.25, 4 * loose->error);
    double exact_error = 0.25 * 0.005 * sqrt(2.0 / 4000);
    ck_assert_double_eq_tol(loose->error / exact_error, 1, 4 / sqrt(2 * 400));
    ck_assert_double_nan(
        result_in(&analysis->table, "ratios", "4x4")->at[4].value); /* 4x4 has no one loop */
    tek_analysis_destroy(analysis);
}
END_TEST

static void tie_order_4_to_order_2(const fixture_row *row)
{
    double miss = -creal(row->wilson[2]) - synthetic_mean(row->parameters, 0, 2);
    shift_row(row, 0, 4, -10 * miss);
}

/* What is left is the coefficient's own noise. Four standard errors, of the value and the error. */
START_TEST(a_controlled_estimate_drops_the_noise_shared_with_one_loop)
{
    tek_parameters parameters =
        fixture_parameters("N=16 order=4 steps=2 loops=1x1,4x4 trajectories=4000");
    write_synthetic("a.h5", &parameters, (synthetic_run){.spoil = tie_order_4_to_order_2});
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){.bin = 10});
    const tek_number found = *tek_coefficient_at(analysis, 0, TEK_ALL_PLANES, 4)->best;
    ck_assert_double_eq_tol(found.value, synthetic_mean(&parameters, 0, 4), 4 * found.error);
    ck_assert_double_eq_tol(found.error * sqrt(4000) / synthetic_spread(4), 1, 4 / sqrt(2 * 400));
    ck_assert_double_gt(tek_coefficient_at(analysis, 0, TEK_ALL_PLANES, 4)->real.error,
                        10 * found.error);
    /* 4x4 has no one-loop term. */
    ck_assert_double_eq(tek_coefficient_at(analysis, 1, TEK_ALL_PLANES, 4)->gain, 1);
    tek_analysis_destroy(analysis);
}
END_TEST

/* W = exp(-lambda (R T / 4 + (R + T) / 8) - lambda^2 R T / 16), whose perimeter term must cancel.
 */
static void fill_area_law(const fixture_row *row, void *context)
{
    (void)context;
    for (int loop = 0; loop < row->parameters->loop_count; loop++) {
        tek_loop sides = row->parameters->loops[loop];
        double a = sides.r * sides.t / 4.0 + (sides.r + sides.t) / 8.0,
               b = sides.r * sides.t / 16.0;
        shift_row(row, loop, 2, -a);
        shift_row(row, loop, 4, a * a / 2 - b);
        shift_row(row, loop, 6, a * b - a * a * a / 6);
    }
}

START_TEST(creutz_ratios_find_the_area_law_where_their_loops_were_measured)
{
    tek_parameters parameters =
        fixture_parameters("N=49 order=7 loops=2x2,3x3,1x1,1x2,3x2 trajectories=20");
    write_results("a.h5", &parameters, NULL, fill_area_law, NULL);
    tek_analysis *analysis = analysis_of("a.h5", defaults);
    const char *const names[] = {"2x2", "3x3", "1x1", "1x2"}; /* 3x2 lacks 3x1 */
    const tek_result *creutz = tek_list_named(&analysis->table, "creutz_ratios")->first;
    for (int i = 0; i < 4; i++, creutz = creutz->next) {
        ck_assert_str_eq(creutz->component->name, names[i]);
        for (int ell = 1; i < 2 && ell <= 3; ell++) {
            ck_assert_double_eq_tol(creutz->at[2 * ell].value, ell < 3 ? pow(0.25, ell) : 0, 1e-12);
        }
    }
    ck_assert_ptr_null(creutz);
    tek_analysis_destroy(analysis);
}
END_TEST

static void fill_published_variance(const fixture_row *row, void *context)
{
    (void)context;
    for (int loop = 0; loop < row->parameters->loop_count; loop++) {
        double area = pow(row->parameters->loops[loop].r, 2);
        for (int order = 2; order <= 8; order++) {
            double spread = sqrt(0.0013 * pow(2 - 1 / 7.0, order) * 0.99) * area / 49;
            bool outside_the_fit = order < 5 || area > 9;
            shift_row(row, loop, order, (row->index % 2 ? 1 : -1) * (outside_the_fit ? 1 : spread));
        }
    }
}

START_TEST(the_variance_ansatz_recovers_the_constants_it_was_given)
{
    tek_parameters parameters = fixture_parameters("N=49 trajectories=100");
    write_results("a.h5", &parameters, NULL, fill_published_variance, NULL);
    tek_analysis *analysis = analysis_of("a.h5", defaults);
    ck_assert(analysis->ansatz.fitted);
    ck_assert_double_eq_tol(analysis->ansatz.c.value, 0.0013, 1e-12);
    ck_assert_double_eq_tol(analysis->ansatz.growth.value, 2 - 1 / 7.0, 1e-10);
    ck_assert_double_eq_tol(tek_ansatz_variance(analysis, (tek_loop){2, 2}, 6),
                            tek_coefficient_at(analysis, 1, TEK_S1, 6)->cumulants[1].value, 1e-12);
    tek_analysis_destroy(analysis);
}
END_TEST

static tek_estimate mean_of(const tek_analysis *analysis, const char *dataset, int component)
{
    return tek_estimates_named(analysis, dataset)->components[component].coefficients[0].real;
}

START_TEST(a_nonperturbative_run_gives_the_loops_themselves)
{
    tek_parameters parameters =
        fixture_parameters("N=16 algorithm=hmc lambda=1 loops=1x1,2x1,2x2 trajectories=4000");
    write_synthetic("a.h5", &parameters, (synthetic_run){.a = 0.5});
    tek_analysis *analysis = analysis_of("a.h5", defaults);
    const tek_estimate measured[] = {
        tek_coefficient_at(analysis, 1, TEK_S2, 0)->real,
        result_in(&analysis->table, "creutz_ratios", "2x2")->at->estimate,
        mean_of(analysis, "accepted", 0), mean_of(analysis, "energy_violation", 1),
        mean_of(analysis, "polyakov", 3)};
    const double exact[] = {0.36, -log(0.6), 0.8, 1, sqrt(M_PI) / 32};
    for (int i = 0; i < 5; i++) {
        ck_assert_double_eq_tol(measured[i].value, exact[i], 4 * measured[i].error);
        ck_assert_double_lt(measured[i].error, 0.02 * exact[i]);
    }
    tek_analysis_destroy(analysis);
}
END_TEST

static void make_order_4_vanish(const fixture_row *row)
{
    for (int plane = 0; plane < TEK_PLANES; plane++) {
        row->wilson[plane * 7 + 4] = row->index % 2 ? 1 : -0.999;
    }
}

START_TEST(a_run_is_finished_only_with_all_its_rows_and_a_ratio_resolved_only_with_a_denominator)
{
    tek_parameters parameters = fixture_parameters(
        "N=16 order=6 series=direct loops=1x1 thermalization=0 trajectories=100");
    write_synthetic("a.h5", &parameters,
                    (synthetic_run){.spoil = make_order_4_vanish, .completed = (int64_t[]){99}});
    tek_analysis *analysis = analysis_of("a.h5", (tek_analysis_options){.bin = 1});
    ck_assert(!analysis->finished);
    const tek_number *ratios = result_in(&analysis->table, "ratios", "1x1")->at;
    ck_assert(!(ratios[4].marks & TEK_MARK_UNRESOLVED) && ratios[6].marks & TEK_MARK_UNRESOLVED);
    tek_analysis_destroy(analysis);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, planes_signs_and_rows_follow_the_conventions);
    tcase_add_test(tests, the_library_gives_each_quantity_by_loop_and_by_name);
    tcase_add_test(tests, choosing_loops_changes_no_number);
    tcase_add_test(tests, default_bins_allow_for_the_autocorrelation);
    tcase_add_loop_test(tests, files_of_different_distributions_are_not_pooled, 0,
                        sizeof differences / sizeof *differences);
    tcase_add_test(tests, slow_coefficients_near_1e_minus_20_get_right_errors);
    tcase_add_test(tests, pooled_files_weigh_by_their_rows_and_chains_without_rows_are_left_out);
    tcase_add_test(tests, files_are_grouped_by_what_forbids_pooling);
    tcase_add_test(tests, a_history_too_long_for_memory_gives_the_same_answers_from_blocks);
    tcase_add_test(tests, plot_data_account_for_every_row);
    tcase_add_test(tests, a_controlled_estimate_drops_the_noise_shared_with_one_loop);
    tcase_add_test(tests, the_error_of_a_ratio_knows_the_correlation_of_its_terms);
    tcase_add_test(tests, creutz_ratios_find_the_area_law_where_their_loops_were_measured);
    tcase_add_test(tests, the_variance_ansatz_recovers_the_constants_it_was_given);
    tcase_add_test(tests, a_nonperturbative_run_gives_the_loops_themselves);
    tcase_add_test(
        tests,
        a_run_is_finished_only_with_all_its_rows_and_a_ratio_resolved_only_with_a_denominator);
}
