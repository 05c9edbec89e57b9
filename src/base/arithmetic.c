#include "base/arithmetic.h"

#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>

#include "base/error.h"

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "teknspt needs IEEE arithmetic: put -fno-fast-math after the other flags"
#endif

/* In these tests, volatile hides the numbers from the compiler. Not every flag announces itself
 * by a macro, but each lets the compiler get one of the answers wrong. */
static bool sees_nan_and_infinity(void)
{
    volatile double zero = 0;
    volatile double not_a_number = zero / zero;
    volatile double infinity = 1 / zero;
    return isnan(not_a_number) && !isfinite(not_a_number) && isinf(infinity) && !isfinite(infinity);
}

static bool rounds_as_written(void)
{
    volatile double hidden[] = {0x1p80, 1, 49};
    double large = hidden[0];
    return (large + hidden[1]) - large == 0 && hidden[2] / 49 >= 1 && sizeof 0.1 == sizeof(double);
}

static bool keeps_tiny_numbers(void)
{
    volatile double tiny = DBL_MIN;
    tiny = tiny / 2;
    return tiny > 0;
}

tek_status tek_arithmetic_start(tek_error *error)
{
    /* A caller may have asked for a signal at a NaN, which the tests would then raise. */
    fenv_t callers;
    feholdexcept(&callers);
    bool is_default = keeps_tiny_numbers() && fegetround() == FE_TONEAREST;
    fesetenv(FE_DFL_ENV);
    bool is_ieee = sees_nan_and_infinity() && rounds_as_written() && keeps_tiny_numbers();
    fesetenv(is_default ? &callers : FE_DFL_ENV);
    if (!is_ieee) {
        return tek_fail(error, TEK_FAILURE,
                        "this teknspt was compiled without IEEE arithmetic, and would not notice a "
                        "chain that blows up; build it again with -fno-fast-math as the last flag");
    }
    return TEK_OK;
}
