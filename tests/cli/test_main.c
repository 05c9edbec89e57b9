#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "support/command.h"
#include "support/suite.h"

START_TEST(every_listed_command_has_its_help)
{
    shell_ok("$TEKNSPT --help | awk '/^  / { print $1 }' >commands && grep -x plan commands");
    shell_ok("for command in $(cat commands); do\n"
             "    $TEKNSPT $command --help | grep \"^Usage: teknspt $command \" || exit\n"
             "done");
    assert_contains(shell_ok("$TEKNSPT help run").out, "walltime = none");
    shell_ok("$TEKNSPT --version | grep -E '^teknspt [0-9]+[.][0-9]+[.][0-9]+ '");
}
END_TEST

static const char *const misuses[][2] = {
    {"analyse", "did you mean analyze?"},      {"plan --rank 2", "did you mean --ranks?"},
    {"plan --order=4", "write order=VALUE"},   {"plan --ranks", "needs a value"},
    {"plan --ranks --json", "needs a value"},  {"plan --ranks=0", "from 1 to"},
    {"plan --ranks 1 --ranks 2", "twice"},     {"plan --json=no", "takes no value"},
    {"plan --error -1e-3", "above 0"},         {"plan N = 16", "not key=value"},
    {"plan N=16 n=25", "repeated key"},        {"plan /dev/null /dev/null", "one input file"},
    {"plan -- --json", "--json: cannot read"},
};

START_TEST(misuse_exits_2_with_one_line)
{
    command_result result = shell("$TEKNSPT %s", misuses[_i][0]);
    ck_assert_int_eq(result.status, 2);
    ck_assert_str_eq(result.out, "");
    assert_contains(result.err, misuses[_i][1]);
    ck_assert_str_eq(strchr(result.err, '\n'), "\n");
}
END_TEST

START_TEST(output_that_cannot_be_written_is_a_failure)
{
    command_result result = shell("$TEKNSPT --version >/dev/full");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "standard output: No space left");
}
END_TEST

START_TEST(an_input_may_be_a_pipe_or_have_an_equals_sign_in_its_name)
{
    assert_contains(shell_ok("$TEKNSPT plan <(echo N = 4) trajectories=77").out, "= 77\n");
    assert_contains(shell_ok("echo N = 9 >N=4.ini; $TEKNSPT plan N=4.ini trajectories=1").out,
                    "= 9\n");
}
END_TEST

/* Each is given a name that would clear the screen and start a line of its own. */
static const char *const ways_to_name_a_file[] = {
    "run N=4 order=2 trajectories=9 output=\"$name.new\"",
    "run output=\"$name\" seed=2",
    "run \"$name.ini\"",
    "run N=4 trajectories=1 start=\"$name.links\"",
    "plan output=\"$name\"",
    "status \"$name\"",
    "status --json \"$name\"",
    "analyze \"$name\" --report \"$name.report\"",
    "analyze \"$name\" \"$name\"",
    "extrapolate --in steps \"$name\" \"$name.missing\"",
    "export \"$name\" --links \"$name.out\" --pyerrors \"$name.gz\"",
    "\"$name\"",
    "plan \"--$name\""};

START_TEST(no_command_prints_the_control_characters_of_a_name)
{
    setenv("name", "a\x1b[2J\nb\xc2\x9b\r.h5", 1);
    shell_ok("$TEKNSPT run N=4 order=2 trajectories=9 output=\"$name\"");
    for (size_t i = 0; i < sizeof ways_to_name_a_file / sizeof *ways_to_name_a_file; i++) {
        const char *said = shell("$TEKNSPT %s 2>&1", ways_to_name_a_file[i]).out;
        ck_assert_msg(!strpbrk(said, "\x1b\r") && !strstr(said, "\xc2\x9b") && !strstr(said, "J\n"),
                      "%s printed: %.1500s", ways_to_name_a_file[i], said);
    }
    assert_contains(shell("$TEKNSPT status \"$name.missing\"").err, "a?[2J?b???.h5.missing");
}
END_TEST

START_TEST(an_option_and_an_operand_may_begin_with_a_tilde)
{
    shell_ok("mkdir home && export HOME=$PWD/home && "
             "$TEKNSPT run N=4 order=2 trajectories=1 'output=~/x.h5' && "
             "$TEKNSPT export '~/x.h5' --links=~/links.h5 && test -e home/links.h5");
}
END_TEST

START_TEST(a_run_beyond_the_limits_of_the_process_is_refused_with_the_sizes)
{
    const char *limit = _i == 0 ? "ulimit -v" : "ulimit -d";
    const char *limited = "export OPENBLAS_NUM_THREADS=1; %s 4000000; timeout 300 $TEKNSPT %s";
    char sizes[64];
    snprintf(sizes, sizeof sizes, "%s allows 4.1 GB", limit);
    command_result result = shell(limited, limit, "run N=1024 order=32 trajectories=1");
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, sizes);
    ck_assert_str_eq(shell_ok("ls").out, "");
    assert_contains(shell_ok(limited, limit, "plan N=1024 order=32 trajectories=1").err,
                    "than ulimit allows: ");
    shell_ok(limited, limit, "run N=4 order=2 trajectories=1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, every_listed_command_has_its_help);
    tcase_add_loop_test(tests, misuse_exits_2_with_one_line, 0, sizeof misuses / sizeof *misuses);
    tcase_add_test(tests, no_command_prints_the_control_characters_of_a_name);
    tcase_add_test(tests, an_option_and_an_operand_may_begin_with_a_tilde);
    tcase_add_loop_test(tests, a_run_beyond_the_limits_of_the_process_is_refused_with_the_sizes, 0,
                        2);
    tcase_add_test(tests, output_that_cannot_be_written_is_a_failure);
    tcase_add_test(tests, an_input_may_be_a_pipe_or_have_an_equals_sign_in_its_name);
}
