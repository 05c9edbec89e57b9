/* What the build promises under other flags and libraries. */
#include <string.h>

#include "support/command.h"
#include "support/suite.h"

#define MAKE "make -s -C \"$SOURCE\" "
#define TINY_RUN "run N=4 order=2 thermalization=0 trajectories=1"

/* A program that exits as tek_arithmetic_start() says, or with 3 if tiny numbers then vanish. */
static void write_arithmetic_probe(void)
{
    shell_ok("cat >probe.c <<'END'\n"
             "#include <float.h>\n"
             "#include \"base/arithmetic.h\"\n"
             "int main(void) {\n"
             "    tek_error error;\n"
             "    tek_status status = tek_arithmetic_start(&error);\n"
             "    volatile double tiny = DBL_MIN;\n"
             "    tiny /= 4;\n"
             "    tiny *= 0x1p100;\n"
             "    return status != TEK_OK ? (int)status : tiny > 0 ? 0 : 3;\n"
             "}\n"
             "END");
}

#define COMPILE "${CC:-cc} -O2 -I\"$SOURCE/src\" -I\"$SOURCE/include\" "
#define PROBE_SOURCES "probe.c \"$SOURCE\"/src/base/{error,printable}.c -lm"

static const char *const loose_flags[] = {
    "-ffast-math", "-Ofast", "-ffinite-math-only", "-funsafe-math-optimizations",
    "-ffast-math -U__FAST_MATH__ -U__FINITE_MATH_ONLY__" /* as flags that set no macro do */};

START_TEST(make_keeps_ieee_arithmetic_under_any_flags)
{
    write_arithmetic_probe();
    shell_ok(MAKE "BUILD=\"$PWD\" DEPENDENCIES= CFLAGS='-O2 %s' \"$PWD/src/base/arithmetic.o\"",
             loose_flags[_i]);
    /* Linking with the flag, as a user's own program may, turns on flush-to-zero. */
    shell_ok(COMPILE "-c probe.c \"$SOURCE\"/src/base/{error,printable}.c && "
                     "${CC:-cc} %s *.o src/base/arithmetic.o -lm && ./a.out",
             loose_flags[_i]);
}
END_TEST

START_TEST(another_build_system_cannot_give_up_ieee_arithmetic_in_silence)
{
    write_arithmetic_probe();
    command_result built =
        shell(COMPILE "%s \"$SOURCE/src/base/arithmetic.c\" " PROBE_SOURCES, loose_flags[_i]);
    if (built.status == 0) {
        ck_assert_int_eq(shell("./a.out").status, 1);
    } else {
        assert_contains(built.err, "needs IEEE arithmetic");
    }
}
END_TEST

START_TEST(the_blas_of_ones_choice_is_used_and_named_in_the_log)
{
    shell_ok("echo 'void zgemm_(void) {}' >mine.c && ${CC:-cc} -shared -fPIC -o libmine.so mine.c");
    shell_ok(MAKE "-o \"${TEKNSPT%%/*}/libteknspt.a\" PROGRAM=\"$PWD/teknspt\" \"$PWD/teknspt\" "
                  "BLAS_LIBS=\"-L$PWD -Wl,-rpath,$PWD -lmine $(pkg-config --libs openblas)\"");
    const char *line = shell_ok("./teknspt " TINY_RUN " 2>&1 | grep ' BLAS '").out;
    assert_contains(line, "= not OpenBLAS, from ");
    assert_contains(line, "/libmine.so");
}
END_TEST

START_TEST(the_build_prints_a_short_line_per_file_and_everything_with_v_1)
{
    const char *make = "env -u MAKEFLAGS make --no-print-directory -C \"$SOURCE\" -B "
                       "BUILD=\"$PWD\" DEPENDENCIES= \"$PWD/src/base/arena.o\"";
    ck_assert_str_eq(shell_ok("%s", make).out, "  CC      src/base/arena.c\n");
    assert_contains(shell_ok("%s V=1", make).out, "-std=c11");
}
END_TEST

START_TEST(lint_refuses_an_include_of_a_later_layer_and_a_circle)
{
    shell_ok("mkdir base run && touch base/a.c run/{b,c,d}.c && "
             "echo '#include \"base/a.h\"' >run/b.c && echo '#include \"run/b.h\"' >run/c.c && "
             "echo '#include \"run/c.h\"' >run/d.h && \"$SOURCE/tests/layers.sh\" .");
    command_result result =
        shell("echo '#include \"run/e.h\"' >base/a.c; \"$SOURCE/tests/layers.sh\" .");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "base/a.c:1: base may not use the later layer run");
    result =
        shell(": >base/a.c; echo '#include \"run/d.h\"' >run/b.c; \"$SOURCE/tests/layers.sh\" .");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "run/d");
}
END_TEST

void add_tests(TCase *tests)
{
    const int flags = sizeof loose_flags / sizeof *loose_flags;
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, make_keeps_ieee_arithmetic_under_any_flags, 0, flags);
    tcase_add_loop_test(tests, another_build_system_cannot_give_up_ieee_arithmetic_in_silence, 0,
                        flags);
    tcase_add_test(tests, the_blas_of_ones_choice_is_used_and_named_in_the_log);
    tcase_add_test(tests, the_build_prints_a_short_line_per_file_and_everything_with_v_1);
    tcase_add_test(tests, lint_refuses_an_include_of_a_later_layer_and_a_circle);
}
