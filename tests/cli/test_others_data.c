/* What is not this run's own: unknown parts of its files, and the files of other runs. */
#include <stdio.h>
#include <string.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

#define SUMS "find . -type f -name '*.h5*' | sort | xargs cksum"

static void edit(const char *path, const char *code)
{
    shell_ok("/usr/bin/python3 -c \"import h5py; f = h5py.File('%s', 'r+'); %s\"", path, code);
}

static void assert_refused_without_a_change(const char *keys, const char *cause)
{
    command_result run = shell(SUMS " > sums; $TEKNSPT run %s", keys);
    ck_assert_int_eq(run.status, 2);
    ck_assert_int_eq(count_occurrences(run.err, "teknspt: "), 1);
    assert_contains(run.err, cause);
    shell_ok(SUMS " | cmp - sums");
}

static const struct {
    const char *suffix, *code, *names;
} additions[] = {
    {"", "f['kinetic'] = [1.]", "holds /kinetic, which"},
    {"", "f['notes/deep/down'] = 1; f['notes'].attrs['a'] = 1", "holds /notes, which"},
    {"", "f['checksums/kinetic'] = [1]", "holds /checksums/kinetic, which"},
    {"", "f.attrs['lambda'] = 2.", "holds the attribute lambda, which"},
    {"", "f['wilson'].attrs['N'] = 'cm'", "holds the attribute N of /wilson, which"},
    {"", "f['bounds/lower'].attrs['a'] = 1", "the attribute a of /bounds/lower"},
    {"", "f['wils'] = f['wilson']", "holds /wils, which"},
    {"", "f['far'] = h5py.ExternalLink('nowhere.h5', '/')", "holds /far, which"},
    {"", "f.id.set_comment(b'wilson', b'mine')", "the comment of /wilson"},
    {"", "f.update({'%060d' % i: i for i in range(9)})", " and 6 more"},
    {".checkpoint", "f['auxiliary'] = [1.]", ".checkpoint holds /auxiliary, which"},
    {".checkpoint.previous", "f['state'].attrs['a'] = 1", "the attribute a of /state"},
};

START_TEST(a_job_refuses_by_name_what_it_would_lose)
{
    shell_ok("cp \"$SOURCE\"/tests/data/format-3/direct.h5* . && chmod u+w * && "
             "cp direct.h5.checkpoint{,.previous}");
    char path[64];
    snprintf(path, sizeof path, "direct.h5%s", additions[_i].suffix);
    edit(path, additions[_i].code);
    assert_refused_without_a_change("output=direct.h5 trajectories=3", additions[_i].names);
    /* A finished run replaces nothing. */
    if (_i == 0) {
        shell_ok("$TEKNSPT run output=direct.h5 && " SUMS " | cmp - sums");
    }
}

START_TEST(every_reader_says_what_it_ignored)
{
    shell_ok("for run in 'a 3 1' 'b 3 2' 'c 4 3'; do set -- $run; $TEKNSPT run N=4 order=2 "
             "loops=1x1 trajectories=40 output=$1.h5 steps=$2 seed=$3 || exit; done");
    command_result before = shell_ok("$TEKNSPT analyze a.h5 b.h5 --csv | tee before.csv");
    ck_assert_ptr_null(strstr(before.err, "ignored"));
    edit("a.h5", "f.attrs['note'] = 'mine'");
    edit("b.h5", "f['kinetic'] = [1.]");
    const char *both = "ignored: the attribute note in a.h5; /kinetic in b.h5";
    assert_contains(shell_ok("$TEKNSPT analyze a.h5 b.h5").out, both);
    assert_contains(shell_ok("$TEKNSPT analyze a.h5 b.h5 --json").out, both);
    assert_contains(shell_ok("$TEKNSPT analyze a.h5 b.h5 --csv | cmp - before.csv").err, both);
    assert_contains(shell_ok("$TEKNSPT extrapolate --in steps c.h5 a.h5 b.h5").out, both);
    assert_contains(shell_ok("$TEKNSPT extrapolate --in steps c.h5 a.h5 b.h5 --csv").err, both);
    assert_contains(shell_ok("$TEKNSPT export b.h5 --pyerrors b.json.gz").err, "/kinetic in b.h5");
}

/* Makes the saved links as version 1.1 did. */
static void forget_the_run(void)
{
    shell_ok("/usr/bin/python3 - teknspt.h5.links/* <<'END'\n"
             "import h5py, sys\n"
             "for path in sys.argv[1:]:\n"
             "    with h5py.File(path, 'r+') as f:\n"
             "        del f['checksums'], f['links_chain'], f.attrs['run_id']\n"
             "        f.attrs['format_version'] = 2\n"
             "END");
}

/* The second run has the same keys or another seed, and would replace the links or add to them. */
static const struct {
    const char *keys;
    bool is_format_2;
} successors[] = {
    {"trajectories=1", false}, {"trajectories=6 seed=2", false}, {"trajectories=1 seed=2", true}};

START_TEST(a_resumed_run_saves_no_links_among_those_of_another)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=4 save_links=2 && rm teknspt.h5{,.check*} && "
             "$TEKNSPT run " TINY " %s",
             successors[_i].keys);
    if (successors[_i].is_format_2) {
        forget_the_run();
    }
    assert_refused_without_a_change("trajectories=8 save_links=2", "the links of another run");
}

/* The links are ahead of the results, as after a kill. */
START_TEST(a_run_saves_its_own_links_again_unless_they_have_additions)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=2 chains=2 save_links=2 && mkdir old && "
             "cp teknspt.h5{,.check*} old && $TEKNSPT run trajectories=4 && cp old/* . && "
             "echo mine > teknspt.h5.links/README");
    if (_i) {
        shell_ok("rm teknspt.h5.links/README");
        forget_the_run();
    }
    const char *last = "teknspt.h5.links/chain1-row00000007.h5";
    edit(last, "f['mine'] = 1");
    assert_refused_without_a_change("trajectories=6", "holds /mine");
    edit(last, "del f['mine']");
    shell_ok("$TEKNSPT run trajectories=6");
    edit(last, "assert f.attrs['run_id'] == h5py.File('teknspt.h5').attrs['run_id']; "
               "assert (f['links_chain'][0], f['links_row'][0]) == (1, 7)");
}

START_TEST(a_checkpoint_that_was_set_aside_stays)
{
    shell_ok("for name in a b c; do $TEKNSPT run " TINY " trajectories=1 && mv teknspt.h5 $name.h5 "
             "&& cp teknspt.h5.checkpoint $name.kept || exit; done; "
             "cmp a.kept teknspt.h5.checkpoint.aside && cmp b.kept teknspt.h5.checkpoint.2.aside");
}

static const struct {
    const char *keys;
    bool repeats;
} children[] = {{"order=4 steps=4 seed=7", true},
                {"order=2 steps=4 seed=7 series=spectral alpha=1", true},
                {"order=4 steps=4 seed=8", false},
                {"order=4 steps=5 seed=7", false}};

START_TEST(a_run_with_the_noise_of_its_start_warns_and_is_not_pooled_with_it)
{
    const char *data = _i % 2 ? "format-2" : "format-3";
    command_result run = shell_ok("cp \"$SOURCE\"/tests/data/%s/direct.{h5,links.h5} . && "
                                  "$TEKNSPT run N=4 k=1 loops=1x1,1x2 trajectories=2 "
                                  "start=direct.links.h5 %s",
                                  data, children[_i].keys);
    ck_assert_int_eq(count_occurrences(run.err, "the same seed = 7"), children[_i].repeats);
    if (_i == 0) {
        assert_contains(shell("$TEKNSPT analyze direct.h5 teknspt.h5").err, "must differ in seed");
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, a_job_refuses_by_name_what_it_would_lose, 0,
                        sizeof additions / sizeof *additions);
    tcase_add_test(tests, every_reader_says_what_it_ignored);
    tcase_add_loop_test(tests, a_resumed_run_saves_no_links_among_those_of_another, 0,
                        sizeof successors / sizeof *successors);
    tcase_add_loop_test(tests, a_run_saves_its_own_links_again_unless_they_have_additions, 0, 2);
    tcase_add_test(tests, a_checkpoint_that_was_set_aside_stays);
    tcase_add_loop_test(tests, a_run_with_the_noise_of_its_start_warns_and_is_not_pooled_with_it, 0,
                        sizeof children / sizeof *children);
}
