/* A refusal is exit code 2, one line with the place and the reason, and no output. */
#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

/* The place counts from the x of "x=". */
START_TEST(a_bad_formula_is_refused)
{
    static const char *const cases[][2] = {
        {"", "at the end, expected a number"},
        {"log(W(1x1)", "character 6, this bracket is not closed"},
        {"W(1x1/W(2x2)", "character 4, this bracket is not closed"},
        {"W(1x1))", "character 9, this bracket was not opened"},
        {"2W(1x1)", "character 4, expected one of + - * / ^"},
        {"W(1x1)**2", "character 10, expected a number"},
        {"log W(1x1)", "character 3, this function needs brackets"},
        {"1e999", "character 3, this is not a finite number"},
        {"W(1×1)−1", "character 9, expected one of + - * / ^, and this character is not ASCII"},
        {"ln(W(1x1))", "character 3, the name ln is unknown; did you mean log?"},
        {"2*lamda", "character 5, the name lamda is unknown; did you mean lambda?"},
        {"lambda (1-W(1x1))", "character 3, lambda is not a function; a product needs *"},
        {"x", "character 3, the name x is unknown"},
        {"1+W(5x5)", "character 5, the loop 5x5 was not measured"},
        {"W(2x2,S3)", "W(2x2,S3) was not measured; there is W(2x2,S1)"},
        {"1/lambda", "begins with a negative power"},
        {"lambda/(1-W(4x4))", "begins with a negative power"},
        {"(W(1x1)-W(1x1))/lambda^4", "do not determine any of its terms"},
        {"log(1-W(1x1))", "character 3, the logarithm of a series that starts at zero"},
        {"log(-W(1x1))", "character 3, this is the logarithm of a negative number"},
        {"exp(1/lambda)", "character 3, the exponential of a series that starts with 1/lambda"},
        {"lambda^0.5", "character 9, the result would begin with a fractional power"},
        {"sqrt(-W(1x1))", "character 3, this is a fractional power of a negative number"},
        {"1/(W(1x1)-W(1x1))", "character 4, this divides by zero"},
        {"0^-2", "character 4, this divides by zero"},
        {"lambda^1e300", "character 9, the series would begin beyond"},
        {"2^2^2^2^2", "character 4, the result is too large"}};
    write_ensemble_file("a.h5", "N=16 order=6 loops=1x1,2x2,4x4 trajectories=20");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_refusal(shell("$TEKNSPT analyze a.h5 --derive 'x=%s'", cases[i][0]), cases[i][1]);
    }
}
END_TEST

START_TEST(a_bad_name_coupling_or_sum_is_refused)
{
    static const char *const cases[][2] = {
        {"analyze a.h5 --derive 'log(W(1x1))'", "write NAME = FORMULA"},
        {"analyze a.h5 --derive N=2", "fixed meaning"},
        {"analyze a.h5 --derive a=1 --derive 'a = 2'", "given twice"},
        {"analyze a.h5 --derive a=b --derive b=1", "the name b is unknown"},
        {"analyze a.h5 --derive 'a=1\n+c'", "character 6, the name c is unknown"},
        {"analyze a.h5 --coupling boost", "it takes boosted, energy, msbar"},
        {"analyze a.h5 --coupling '2*lambda'", "does not begin with lambda"},
        {"analyze a.h5 --coupling 'W(1x1)'", "does not begin with lambda"},
        {"analyze first.h5 --coupling energy", "do not determine its first term"},
        {"analyze a.h5 --sum 0.36", "as in b=0.36"},
        {"analyze a.h5 --sum b=0.4,0", "must be above 0"},
        {"analyze a.h5 --sum b=0.1 --coupling boosted", "not positive at lambda = 10"},
        {"analyze hmc.h5 --sum b=0.4", "needs a series"},
        {"analyze hmc.h5 --coupling boosted", "needs a series"},
        {"extrapolate --in N a.h5 b.h5 --derive 'x=W(2x2)'", "b.h5: --derive \"x=W(2x2)\": at"},
        {"extrapolate --in lambda --degree 2 hmc.h5 --derive 'x=W(1x1)/lambda'", "negative power"},
        {"extrapolate --in N a.h5 b.h5 --derive x=lambda+lambda^2/N --coupling x --sum b=1",
         "no value in the"},
        {"extrapolate --in N a.h5 b.h5 --coupling lambda+lambda^2/N --sum b=1", "no value in the"}};
    write_ensemble_file("a.h5", "N=16 order=6 loops=1x1,2x2 trajectories=40");
    write_ensemble_file("b.h5", "N=25 order=6 loops=1x1 trajectories=40");
    write_ensemble_file("first.h5", "N=16 order=1 loops=1x1 trajectories=20");
    write_ensemble_file("hmc.h5", "N=16 algorithm=hmc lambda=1 loops=1x1 trajectories=20");
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_refusal(shell("$TEKNSPT %s", cases[i][0]), cases[i][1]);
    }
}
END_TEST

/* Each command has as much as is allowed if $n is the limit. */
START_TEST(the_limits_are_those_that_are_stated)
{
    static const struct {
        int limit;
        const char *options, *reason;
    } cases[] = {
        {1000, "--derive \"x=$(printf %$((n - 2))d 1)\"", "longer than 1000 characters"},
        {32, "--derive \"x=$(printf '(%.0s' $(seq $n))1$(printf ')%.0s' $(seq $n))\"", "32 deep"},
        {64, "$(printf -- '--derive x%d=1 ' $(seq $n))", "64 times"},
        {40, "--derive x$(printf %0$((n - 1))d 1)=1", "at most 40 characters"},
        {32, "--sum b=$(seq -s, -f %g.5 $n)", "at most 32 values"}};
    write_ensemble_file("a.h5", "N=16 order=4 loops=1x1 trajectories=20");
    shell_ok("n=%d; $TEKNSPT analyze a.h5 %s", cases[_i].limit, cases[_i].options);
    assert_refusal(shell("n=%d; $TEKNSPT analyze a.h5 %s", cases[_i].limit + 1, cases[_i].options),
                   cases[_i].reason);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_bad_formula_is_refused);
    tcase_add_test(tests, a_bad_name_coupling_or_sum_is_refused);
    tcase_add_loop_test(tests, the_limits_are_those_that_are_stated, 0, 5);
}
