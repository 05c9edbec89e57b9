/* What teknspt/numbers.h promises to the program that hosts it. */
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <teknspt/numbers.h>

#include "support/command.h"
#include "support/ensembles.h"
#include "support/suite.h"

#define FORMULA "chi = creutz(2x2)"

static const char *const paths[] = {"N16.h5", "N25.h5", "N49.h5"};

static void write_files(void)
{
    write_ensemble_file(paths[0], "N=16 order=6 loops=1x1,1x2,2x2");
    write_ensemble_file(paths[1], "N=25 order=6 loops=1x1,1x2,2x2");
    write_ensemble_file(paths[2], "N=49 order=6 loops=1x1,1x2,2x2");
}

static const json_t *member(const json_t *object, const char *name, size_t index)
{
    return json_array_get(json_object_get(object, name), index);
}

/* Spells an entry of the covariance as a formula would. Returns its sign in the series. */
static double spell(const json_t *entry, char *name, size_t size)
{
    const char *loop = json_string_value(json_object_get(entry, "loop"));
    const char *planes = json_string_value(json_object_get(entry, "planes"));
    snprintf(name, size, loop ? "W(%s,%s)" : "chi", loop, planes);
    return loop ? -1 : 1;
}

START_TEST(values_errors_and_covariances_are_those_of_the_command)
{
    const char *options[] = {"--derive=" FORMULA, "--bin=20", _i ? "--in=N" : NULL, NULL};
    tek_numbers *numbers = NULL;
    tek_error error;
    assert_ok((_i ? tek_numbers_extrapolate : tek_numbers_analyze)(&numbers, paths, _i ? 3 : 1,
                                                                   options, &error));
    json_t *top = json_loads(shell_ok("$TEKNSPT %s --derive '" FORMULA "' --bin 20 --covariance",
                                      _i ? "extrapolate --in N N*.h5" : "analyze N16.h5")
                                 .out,
                             0, NULL);
    const json_t *record = json_object_get(top, "covariance"), *a, *b;
    ck_assert(member(record, "entries", 12));
    for (size_t i = 0; (a = member(record, "entries", i)); i++) {
        char first[32], second[32];
        const double sign = spell(a, first, sizeof first);
        const int order = (int)number_in(a, "order");
        tek_numbers_entry entry;
        assert_ok(tek_numbers_get(numbers, first, order, &entry, &error));
        ck_assert(entry.value == sign * number_in(a, "value") &&
                  entry.error == number_in(a, "error"));
        const json_t *systematic = json_object_get(a, "systematic");
        ck_assert(json_is_number(systematic) ? entry.systematic == json_number_value(systematic)
                                             : isnan(entry.systematic));
        ck_assert_uint_eq(entry.alarms, json_array_size(json_object_get(a, "alarms")));
        for (size_t j = 0; (b = member(record, "entries", j)); j++) {
            const double signs = sign * spell(b, second, sizeof second);
            double found = NAN;
            assert_ok(tek_numbers_covariance(numbers, first, order, second,
                                             (int)number_in(b, "order"), &found, &error));
            ck_assert(found ==
                      signs * json_number_value(json_array_get(member(record, "matrix", i), j)));
            ck_assert(i != j || fabs(sqrt(found) - entry.error) <= 1e-9 * entry.error);
        }
    }
    int alarms = 0;
    for (size_t i = 0; (a = member(top, "health", i)); i++) {
        if (strcmp(json_string_value(json_object_get(a, "verdict")), "alarm") == 0) {
            ck_assert_pstr_eq(tek_numbers_alarm(numbers, alarms),
                              json_string_value(json_object_get(a, "text")));
            alarms++;
        }
    }
    ck_assert(!tek_numbers_alarm(numbers, alarms) && !tek_numbers_alarm(numbers, -1));
    json_decref(top);
    tek_numbers_destroy(numbers);
}

/* The files hold every kind of result, at a series and at finite coupling. */
START_TEST(every_listed_name_can_be_read_and_stands_in_a_formula)
{
    shell_ok("ln -s \"$SOURCE/tests/data/format-3/%s.whole.h5\" a.h5", _i ? "real" : "direct");
    const char *path = "a.h5", *name;
    tek_numbers *numbers = NULL, *again = NULL;
    tek_error error;
    assert_ok(tek_numbers_analyze(&numbers, &path, 1, (const char *[]){"--plain", NULL}, &error));
    ck_assert_pstr_eq(tek_numbers_name(numbers, 0, NULL), "W(1x1)");
    int count = 0;
    for (int order; (name = tek_numbers_name(numbers, count, &order)); count++) {
        char option[256];
        snprintf(option, sizeof option, "--derive=copy = %s", name);
        tek_numbers_entry entry, copy;
        assert_ok(tek_numbers_get(numbers, name, order, &entry, &error));
        assert_ok(tek_numbers_analyze(&again, &path, 1, (const char *[]){"--plain", option, NULL},
                                      &error));
        assert_ok(tek_numbers_get(again, "copy", order, &copy, &error));
        ck_assert_msg(copy.value == entry.value || (isnan(copy.value) && isnan(entry.value)), "%s",
                      name);
        tek_numbers_destroy(again);
    }
    ck_assert(count > 8 && !tek_numbers_name(numbers, -1, NULL));
    tek_numbers_destroy(numbers);
}

#define assert_refused(call, words)                                                                \
    ck_assert_int_eq(call, TEK_BAD_INPUT);                                                         \
    assert_contains(error.message, words)

START_TEST(what_cannot_be_given_is_refused_with_the_reason)
{
    static const char *const faults[][2] = {
        {"--json", "no such option"},  {"--sum=b=1", "no such option"},
        {"--in=N", "no such option"},  {"", "no such option"},
        {"--bin", "needs a value"},    {"--plain=1", "takes no value"},
        {"--skip=1", "given twice"},   {"--derive=V = W(9x9)", "9x9 was not measured"},
        {"--derive=V = (", "--derive"}};
    tek_numbers *numbers = NULL;
    tek_error error;
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        const char *options[] = {"--skip=1", faults[i][0], NULL};
        assert_refused(tek_numbers_analyze(&numbers, paths, 1, options, &error), faults[i][1]);
        ck_assert_ptr_null(numbers);
    }
    assert_refused(tek_numbers_extrapolate(&numbers, paths, 3, NULL, &error), "--in");
    assert_refused(
        tek_numbers_extrapolate(&numbers, paths, 0, (const char *[]){"--in=N", NULL}, &error),
        "file");
    assert_refused(tek_numbers_analyze(&numbers, paths, 0, NULL, &error), "file");
    assert_ok(tek_numbers_analyze(&numbers, paths, 1, NULL, &error));
    tek_numbers_entry entry;
    assert_refused(tek_numbers_get(numbers, "W(9x9)", 2, &entry, &error), "no result");
    assert_refused(tek_numbers_get(numbers, NULL, 2, &entry, &error), "no result");
    assert_refused(tek_numbers_get(numbers, "", 2, &entry, &error), "no result");
    assert_refused(tek_numbers_get(numbers, "W(1x1)", 3, &entry, &error), "even orders");
    assert_refused(tek_numbers_get(numbers, "W(1x1)", -2, &entry, &error), "even orders");
    assert_refused(tek_numbers_covariance(numbers, "W(1x1)", 2, "W(1x1)", 8, &entry.value, &error),
                   "0 to 6");
    tek_numbers_destroy(numbers);
    tek_numbers_destroy(NULL);
}

START_TEST(the_example_builds_against_the_installed_library)
{
    shell_ok("make -s -C \"$SOURCE\" -o all install PREFIX=\"$PWD/opt\"");
    shell_ok("${CC:-cc} -std=c11 -Wall -Werror opt/share/teknspt/docs/examples/limit.c "
             "$(PKG_CONFIG_PATH=opt/lib/pkgconfig pkg-config --cflags --libs teknspt)");
    const json_t *chi =
        member(extrapolate("--in N N*.h5 --derive '" FORMULA "' --coupling boosted"), "derived", 3);
    char line[80];
    snprintf(line, sizeof line, "chi_3 = %.8f +- %.8f", number_in(chi, "value"),
             number_in(chi, "error"));
    const char *printed = shell_ok("./a.out N*.h5").out;
    assert_contains(printed, line);
    assert_contains(printed, "correlated with chi_2");
    ck_assert_int_eq(shell("./a.out").status, TEK_BAD_INPUT);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_checked_fixture(tests, write_files, NULL);
    tcase_add_loop_test(tests, values_errors_and_covariances_are_those_of_the_command, 0, 2);
    tcase_add_loop_test(tests, every_listed_name_can_be_read_and_stands_in_a_formula, 0, 2);
    tcase_add_test(tests, what_cannot_be_given_is_refused_with_the_reason);
    tcase_add_test(tests, the_example_builds_against_the_installed_library);
}
