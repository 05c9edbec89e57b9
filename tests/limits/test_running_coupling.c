/* The running coupling and the self-energy's constants, against values from elsewhere. */
#include <math.h>

#include "limits/running_coupling.h"
#include "model/infinite_volume.h"
#include "support/suite.h"

static const double x = 16 * M_PI * M_PI;

/* The ratio of the Lambda parameters is that of Hasenfratz and Hasenfratz. Two couplings that each
 * stop at three loops must imply nearly the same fourth coefficient for the bare one. */
START_TEST(other_couplings_keep_the_known_beta_function_and_agree_on_the_next_term)
{
    ck_assert_double_eq_tol(1 / tek_bare_coupling(8).scale, 38.853, 0.001);
    const tek_coupling couplings[] = {tek_boosted_coupling(8), tek_energy_coupling(8)};
    for (int i = 0; i < 2; i++) {
        const tek_lambda_series rate = tek_rate_of(&couplings[i]);
        ck_assert_double_eq_tol(rate.at[2] / 2 * x, 11.0 / 3, 1e-10);
        ck_assert_double_eq_tol(rate.at[3] / 2 * pow(x, 2), 34.0 / 3, 1e-9);
        ck_assert_double_eq_tol(rate.at[4] / 2 * pow(x, 3), -366.2, 1e-7);
        ck_assert_double_eq_tol(rate.at[5] / 2 * pow(x, 4), -23550, 250);
    }
}

/* A finite box has no modes soft enough for the renormalon, so c(X) - c(X_L)/L must lose it. That
 * fixes the growth: without its term in 1/l, what is left falls only like 1/l^2. */
START_TEST(the_renormalon_of_the_self_energy_cancels_at_a_finite_size)
{
    enum { LOOPS = 60 };
    tek_coupling coupling = tek_boosted_coupling(LOOPS);
    coupling.x = tek_lambda_itself(LOOPS);
    tek_lambda_series c = {.loops = LOOPS};
    for (int ell = 1; ell <= LOOPS; ell++) {
        c.at[ell] = tek_self_energy_growth(&coupling, ell);
    }
    const tek_lambda_series rate = tek_rate_of(&coupling), run = tek_run_series(&c, &rate, log(7));
    ck_assert_double_eq_tol(run.at[30] / 7 / c.at[30], 1, 1e-4);
    ck_assert_double_eq_tol(run.at[60] / 7 / c.at[60], 1, 1e-5);
}

static double summed_one_loop(int box, double flow_time)
{
    double sum = 0;
    for (int i = 1; i < box * box * box; i++) {
        double hat = 0;
        for (int n = i, mu = 0; mu < 3; mu++, n /= box) {
            hat += 4 * pow(sin(M_PI * (n % box) / box), 2);
        }
        sum += exp(-2 * flow_time * hat) / hat;
    }
    return sum / 4 / pow(box, 3);
}

/* Without flow it is a quarter of Watson's integral. The sum misses by (0.02 - t/2)/L^3. */
START_TEST(one_loop_nears_its_limit_like_one_over_the_size)
{
    ck_assert_double_eq_tol(tek_self_energy_at_infinite_n(0), 0.252731009858663 / 4, 1e-12);
    static const double times[] = {0, 0.1, 1};
    for (int i = 0; i < 3; i++) {
        ck_assert_double_eq_tol(summed_one_loop(100, times[i]) + TEK_SELF_ENERGY_F1 / 100,
                                tek_self_energy_at_infinite_n(times[i]), (0.02 + times[i]) * 1e-6);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, other_couplings_keep_the_known_beta_function_and_agree_on_the_next_term);
    tcase_add_test(tests, the_renormalon_of_the_self_energy_cancels_at_a_finite_size);
    tcase_add_test(tests, one_loop_nears_its_limit_like_one_over_the_size);
}
