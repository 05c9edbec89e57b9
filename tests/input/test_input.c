#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "input/keys.h"
#include "input/resolve.h"
#include "study/study.h"
#include "support/command.h"
#include "support/suite.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

static tek_error error;
static tek_parameters parameters;

static void write_input(const char *text)
{
    FILE *file = fopen("in.ini", "w");
    fputs(text, file);
    fclose(file);
}

static tek_status read_input(const char *path, const char *assignment)
{
    tek_input *input = tek_input_create();
    tek_status status = assignment ? tek_input_set(input, assignment, &error) : TEK_OK;
    if (status == TEK_OK) {
        status = tek_input_read(input, path, &error);
    }
    if (status == TEK_OK) {
        status = tek_input_resolve(input, NULL, 0, &parameters, &error);
    }
    tek_input_destroy(input);
    return status;
}

static void assert_key(const char *name, const char *expected)
{
    tek_value value;
    tek_key_format(tek_key_find(name), &parameters, &value);
    ck_assert_str_eq(value.text, expected);
}

static const char *const ways_to_save[] = {
    "cat",
    "sed '1s/^/\\xEF\\xBB\\xBF/'",
    "sed 's/$/\\r/'",
    "tr '\\n' '\\r'",
    "tr a-z A-Z | sed s/OUTPUT.*/output=é.h5/",
    "sed 's/ /\\t/g; s/^/\\t/'",
    "sed 's/ /\\xC2\\xA0/g'",
    "head -c -1",
    "sed 's/$/\\r/' | iconv -f UTF-8 -t UTF-16",
    "iconv -f UTF-8 -t UTF-16LE",
    "iconv -f UTF-8 -t UTF-16BE",
    "sed '1s/^/\\xEF\\xBB\\xBF/' | iconv -f UTF-8 -t UTF-16BE",
    "iconv -f UTF-8 -t UTF-32",
    "sed 's/×/\\xD7/; 1i# caf\\xE9'",
};

START_TEST(a_file_reads_the_same_however_it_was_saved)
{
    write_input("[model]\nN = 25\n\ngamma = 0.5\nloops = 1x2 3×4\nintegrator = omf2\n"
                "output = é.h5\ntrajectories = 70\n");
    shell_ok("export LC_ALL=C; (%s) <in.ini >saved.ini", ways_to_save[_i]);
    assert_ok(read_input("saved.ini", NULL));
    ck_assert_int_eq(parameters.n, 25);
    ck_assert_double_eq(parameters.gamma, 0.5);
    ck_assert_int_eq(parameters.integrator, TEK_OMF2);
    ck_assert_int_eq(parameters.trajectories, 70);
    ck_assert_str_eq(parameters.output, "é.h5");
    assert_key("loops", "1x2 3x4");
}
END_TEST

static const char *const spellings[][3] = {
    {"gamma = 0.5d0", "gamma", "0.5"},
    {"Gamma: +.5D+1", "gamma", "5"},
    {"gamma = 25e-2 # a = b", "gamma", "0.25"},
    {"gamma = 2; gamma = 0.5 is the paper's", "gamma", "2"},
    {"gamma=2#slow", "gamma", "2"},
    {"gamma = \"2\" ; quoted", "gamma", "2"},
    {"gamma = Inf", "gamma", "inf"},
    {"thermalization = 1e6", "thermalization", "1000000"},
    {"thermalization = 2.5d3", "thermalization", "2500"},
    {"thermalization = 010", "thermalization", "10"},
    {"order = 4.0", "order", "4"},
    {"seed = 18446744073709551615", "seed", "18446744073709551615"},
    {"seed = 9.007199254740993e15", "seed", "9007199254740993"},
    {"loops = 2X2,1 x 3,  4×1,", "loops", "2x2 1x3 4x1"},
    {"loops = '1x1 2x2' # 3x3", "loops", "1x1 2x2"},
    {"loops = 1x1 ; 2x2", "loops", "1x1"},
    {"output = run#1;b.h5 # Note", "output", "run#1;b.h5"},
    {"output = Run.h5; note", "output", "Run.h5"},
    {"output = \"my run ; #2.h5\"", "output", "my run ; #2.h5"},
    {"output = “a=b:c.h5”", "output", "a=b:c.h5"},
    {"checkpoint = 90", "checkpoint", "90s"},
    {"checkpoint = 1.5 H", "checkpoint", "90min"},
    {"walltime = 01:02:03", "walltime", "3723s"},
    {"walltime = 2-12:00:00", "walltime", "60h"},
    {"walltime = 2d", "walltime", "48h"},
    {"walltime = 1h30m", "walltime", "90min"},
    {"walltime = 1 hr 30 mins 1.5 s", "walltime", "5401.5s"},
    {"walltime = 1d2h", "walltime", "26h"},
    {"walltime = 1.5e1min", "walltime", "15min"},
    {"walltime = 2-00", "walltime", "48h"},
    {"walltime = 1-02:30", "walltime", "1590min"},
    {"walltime = UNLIMITED", "walltime", "none"},
    {"checkpoint = 5e-1", "checkpoint", "0.5s"},
    {"loops = [1x1, 2x2] # a list", "loops", "1x1 2x2"},
    {"loops = ('1x1', \"2 x 3\",)", "loops", "1x1 2x3"},
    {"loops = \"1x1\", \"2x2\"", "loops", "1x1 2x2"},
    {"loops = {3x1}", "loops", "3x1"},
    {"output = ~/x.h5", "output", "/home/me/x.h5"},
    {"output = ~no-such-user/~x.h5", "output", "~no-such-user/~x.h5"},
    {"start = \"~/a#1.h5\"", "start", "/home/me/a#1.h5"},
    {"start = Cold", "start", "cold"},
    {"controls = False", "controls", "no"},
    {"save_links = 0", "save_links", "none"},
    {"walltime = None", "walltime", "none"},
    {"steps = 4\nalpha = 1.28", "alpha", "1.28"},
    {"order = 30\ngamma = 1", "series", "direct"},
    {"order = 30\ngamma = 1\npoints = 40", "series", "spectral"},
    {"k = AUTO", "k", "1"},
    {"[a] # comment\nalgorithm = HMC\nb = 0.25", "lambda", "4"},
};

START_TEST(values_read_as_people_type_them)
{
    char text[256];
    snprintf(text, sizeof text, "N = 16\ntrajectories = 1\n%s\n", spellings[_i][0]);
    setenv("HOME", "/home/me", 1);
    write_input(text);
    assert_ok(read_input("in.ini", NULL));
    assert_key(spellings[_i][1], spellings[_i][2]);
}
END_TEST

/* Lines 2 and 3 of a file, and what the message must say of line 3. */
static const char *const mistakes[][2] = {
    {"\ngama = 5", "did you mean gamma?"},
    {"\nsetps = 5", "did you mean steps?"},
    {"\nthermalisation = 5", "did you mean thermalization?"},
    {"\nflux = 1", "did you mean k?"},
    {"\nzzzzzz = 1", "unknown key; teknspt run --help"},
    {"gamma = 1\nGAMMA = 1", "repeated key; it was given on line 2"},
    {"lambda = 1\nb = 1", "repeated key"},
    {"\ngamma = 0,5", "with a point"},
    {"\ngamma = nan", "not a number"},
    {"\ngamma = 1e999", "too large"},
    {"\ngamma = 1 2", "not a number"},
    {"\ngamma = # none", "missing"},
    {"\ngamma = \"5", "quotes"},
    {"\ngamma = 5; order = 4", "not a number"},
    {"\ngamma 5", "not \"key = value\""},
    {"\n[model] order = 4", "not \"key = value\""},
    {"loops = 1x1\n  2x2", "not \"key = value\""},
    {"\nalpha = 0", "above 0"},
    {"\norder = 2.5", "not a whole number"},
    {"\norder = 129", "from 1 to 128"},
    {"\norder = 4294967300", "from 1 to 128"},
    {"\nthermalization = 10.000", "without separators"},
    {"\nthermalization = 10,000", "without separators"},
    {"\nseed = -1", "negative"},
    {"\nseed = 18446744073709551616", "too large"},
    {"\nloops = 1x1;2x2", "between spaces or commas"},
    {"\nloops = 1x1 0x2", "loop 2"},
    {"\nloops = 1x2 1X2", "twice"},
    {"\ngrid = 2", "like 2x4"},
    {"\nwalltime = 10:00", "HH:MM:SS"},
    {"\nwalltime = 1 week", "not a duration"},
    {"\nwalltime = 1h30", "not a duration"},
    {"\nwalltime = 30m1h", "not a duration"},
    {"\nwalltime = 1h-30m", "not a duration"},
    {"\nwalltime = 1.5d0h", "not a duration"},
    {"\nwalltime = 2-", "D-HH:MM:SS"},
    {"\nwalltime = 1-00:60", "D-HH:MM:SS"},
    {"\nwalltime = 1:00:00:00", "D-HH:MM:SS"},
    {"\nloops = [1x1, 2x2", "bracket must close"},
    {"\nloops = []", "write rectangles"},
    {"\nL = 7", "write N = 49 instead"},
    {"\nbeta = 128", "write b = 0.25 instead"},
    {"\ng = 0.5", "write lambda = 4 instead"},
    {"\ndt = 0.1", "steps = length/(step size)"},
    {"\nbeta = high", "beta/(2 N^2)"},
    {"\ncontrols = maybe", "yes or no"},
    {"\nintegrator = omf3", "omf4, omf2 or leapfrog"},
    {"\noutput = caf\xE9.h5", "UTF-8"},
    {"\nk = 2", "coprime to L = 4"},
    {"\nk = 5", "less than it"},
    {"integrator = leapfrog\nsteps = 2", "needs steps = 3 or more"},
    {"steps = 4\nalpha = 1.29", "damping is unstable from alpha = 1.287"},
    {"\nlength = 1001", "to 1000"},
    {"\noutput = results/", "must name a file"},
    {"\npoints = 9", "even"},
    {"\npoints = 6", "at least order = 8"},
    {"series = direct\nradius = 0.2", "radius = 0.2: means nothing with series = direct"},
    {"\nmeasurements = 7", "steps = 6"},
    {"refresh = trajectory\nmeasurements = 2", "must be 1"},
    {"\nb = 0.36", "b = 0.36: NSPT expands in lambda"},
    {"\nstart = hot", "non-perturbative"},
};

START_TEST(a_mistake_is_refused_with_file_line_and_cause)
{
    char text[256];
    snprintf(text, sizeof text, "N = 16\n%s\ntrajectories = 1\n", mistakes[_i][0]);
    write_input(text);
    ck_assert_int_eq(read_input("in.ini", NULL), TEK_BAD_INPUT);
    assert_contains(error.message, "in.ini:3: ");
    assert_contains(error.message, mistakes[_i][1]);
}
END_TEST

START_TEST(the_first_of_several_mistakes_is_the_one_reported)
{
    write_input("N = 16\nwhat\ngama = 1\n");
    ck_assert_int_eq(read_input("in.ini", NULL), TEK_BAD_INPUT);
    assert_contains(error.message, "in.ini:2: ");
}
END_TEST

START_TEST(the_command_line_wins_and_takes_the_blame)
{
    write_input("N = 50\nsteps = 9\ntrajectories = 1\n");
    ck_assert_int_eq(read_input("in.ini", NULL), TEK_BAD_INPUT);
    assert_contains(error.message, "in.ini:1: N = 50: not a square L^2; the nearest are 49 and 64");
    assert_ok(read_input("in.ini", " n = '49' "));
    ck_assert_int_eq(parameters.n, 49);
    ck_assert_int_eq(parameters.steps, 9);
    ck_assert_int_eq(read_input("in.ini", "N=51"), TEK_BAD_INPUT);
    assert_contains(error.message, "command line: N = 51");
}
END_TEST

START_TEST(a_line_holds_256_loops_and_a_comment_of_any_length)
{
    shell_ok("echo -e N = 16 \\\\ntrajectories = 1 \\\\n\\# {1..9999}=x \\\\n"
             "loops = {101..116}x{201..216} >in.ini");
    assert_ok(read_input("in.ini", NULL));
    ck_assert_int_eq(parameters.loop_count, 256);
    ck_assert_int_eq(parameters.loops[255].r, 116);
    ck_assert_int_eq(parameters.loops[255].t, 216);
    shell_ok("sed -i '$s/$/ 1x1/' in.ini");
    ck_assert_int_eq(read_input("in.ini", NULL), TEK_BAD_INPUT);
    assert_contains(error.message, "257 loops");
}
END_TEST

static const char *const unreadable[][2] = {
    {"true", "No such file"},
    {"mkdir it", "directory"},
    {"mkfifo it", "nothing writes"},
    {"ln -s /dev/zero it", "over 1 MiB"},
    {"yes '#' | head -c 1048577 >it", "over 1 MiB"},
    {"printf 'N = 16\\0\\ntrajectories = 1' >it", "not text"},
    {"printf '\\x89HDF\\r\\n' >it", "output=FILE"},
};

START_TEST(what_is_no_input_file_is_refused_without_a_hang)
{
    shell_ok("%s", unreadable[_i][0]);
    ck_assert_int_eq(read_input("it", NULL), TEK_BAD_INPUT);
    assert_contains(error.message, unreadable[_i][1]);
}
END_TEST

START_TEST(a_pipe_whose_writer_stays_silent_is_refused)
{
    ck_assert_int_eq(mkfifo("it", 0600), 0);
    FILE *writer = fopen("it", "r+");
    ck_assert_int_eq(read_input("it", NULL), TEK_BAD_INPUT);
    assert_contains(error.message, "does not end");
    fclose(writer);
}
END_TEST

START_TEST(the_template_and_the_manual_give_every_key_with_its_default)
{
    for (int key = 0; key < tek_key_count(); key++) {
        const char *name = tek_key_name(key);
        const char *fallback = *tek_key_default(key) == '(' ? "" : tek_key_default(key);
        shell_ok("grep -E '^(# )?%s = %s' \"$SOURCE/input/template.ini\"", name, fallback);
        shell_ok("grep -E '^\\| `%s` \\| `?%s' \"$SOURCE/docs/input.md\"", name, fallback);
    }
}
END_TEST

START_TEST(every_shipped_input_resolves)
{
    char *paths = strdup(shell_ok("find \"$SOURCE/input\" -name '*.ini'").out);
    int count = 0;
    for (char *path = strtok(paths, "\n"); path; path = strtok(NULL, "\n"), count++) {
        tek_study_keys keys;
        tek_study study = {0};
        assert_ok(tek_study_keys_read(&keys, 1, &path, &error));
        assert_ok(keys.is_study ? tek_study_resolve(&study, &keys, &error)
                                : read_input(path, NULL));
        tek_study_destroy(&study);
        tek_study_keys_destroy(&keys);
    }
    ck_assert_int_ge(count, 14);
    free(paths);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, a_file_reads_the_same_however_it_was_saved, 0, COUNT(ways_to_save));
    tcase_add_loop_test(tests, values_read_as_people_type_them, 0, COUNT(spellings));
    tcase_add_loop_test(tests, a_mistake_is_refused_with_file_line_and_cause, 0, COUNT(mistakes));
    tcase_add_test(tests, the_first_of_several_mistakes_is_the_one_reported);
    tcase_add_test(tests, the_command_line_wins_and_takes_the_blame);
    tcase_add_test(tests, a_line_holds_256_loops_and_a_comment_of_any_length);
    tcase_add_loop_test(tests, what_is_no_input_file_is_refused_without_a_hang, 0,
                        COUNT(unreadable));
    tcase_add_test(tests, a_pipe_whose_writer_stays_silent_is_refused);
    tcase_add_test(tests, the_template_and_the_manual_give_every_key_with_its_default);
    tcase_add_test(tests, every_shipped_input_resolves);
}
