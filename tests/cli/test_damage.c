/* Rows that were damaged on the disk, with checksums and without. */
#include <string.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

#define KEYS TINY " chains=2"

static void edit(const char *code)
{
    shell_ok("/usr/bin/python3 -c \"import h5py; f = h5py.File('teknspt.h5', 'r+'); %s\"", code);
}

/* The file without checksums has the attribute of format 1 too. */
START_TEST(no_command_uses_damaged_rows_and_a_resume_keeps_them_marked)
{
    shell_ok("$TEKNSPT run " KEYS " trajectories=60 && cp teknspt.h5 good.h5 && "
             "$TEKNSPT run N=4 order=2 steps=4 loops=1x1,1x2 trajectories=30 seed=2 output=b.h5");
    edit(_i ? "del f['checksums']; f.attrs['format_version'] = 1; f['wilson'][1, 20:24] = 0"
            : "f['wilson'][1, 20:24, 0, 0, 2] *= 1 + 1e-15");
    assert_refusal(shell("$TEKNSPT analyze teknspt.h5"), "/wilson in row 20 of chain 1");
    assert_refusal(shell("$TEKNSPT extrapolate --in steps teknspt.h5 b.h5"),
                   "teknspt.h5 is damaged");
    assert_refusal(shell("$TEKNSPT export teknspt.h5 --pyerrors rows.json.gz"), "--skip 20");
    assert_refusal(shell("$TEKNSPT analyze teknspt.h5 --skip 19"), "row 23");
    shell_ok("$TEKNSPT analyze teknspt.h5 --skip 20 --csv >a.csv && "
             "$TEKNSPT analyze good.h5 --skip 20 --csv >b.csv && cmp a.csv b.csv");

    command_result run = shell_ok("$MPIRUN -np 2 $TEKNSPT run trajectories=300");
    ck_assert_int_eq(count_occurrences(run.err, "damaged in row 20 of chain 1"), 1);
    assert_refusal(shell("$TEKNSPT analyze teknspt.h5"), "--skip 20");
}

START_TEST(damaged_rows_past_the_checkpoint_are_computed_again)
{
    shell_ok("$TEKNSPT run " KEYS " trajectories=30 output=whole.h5 && "
             "$TEKNSPT run " KEYS " trajectories=10 && $TEKNSPT run trajectories=30 && "
             "mv teknspt.h5.checkpoint{.previous,}");
    edit("f['energy_violation'][1, 14] = 0");
    assert_contains(shell_ok("$TEKNSPT run").err, "row 14 of chain 1; that is past the checkpoint");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

/* The states between the writes of a flush: before /completed has risen, and after. */
START_TEST(a_kill_between_the_count_and_its_bounds_is_no_damage)
{
    shell_ok("$TEKNSPT run " KEYS " trajectories=12 output=whole.h5 && "
             "$TEKNSPT run " KEYS " trajectories=9");
    edit("assert f['bounds/lower'][:].tolist() == [12, 12, -1]; "
         "assert f['bounds/upper'][:].tolist() == [14, 14, 1]; "
         "f['bounds/upper'][:] = 17, 17, 99; f['bounds/lower'][0] = 3");
    shell_ok("$TEKNSPT analyze teknspt.h5 && $TEKNSPT run trajectories=12");
    assert_same_rows("teknspt.h5", "whole.h5", 0);
}

START_TEST(the_message_of_the_guard_is_checked_too)
{
    command_result run = shell("$TEKNSPT run N=4 order=4 series=spectral points=4 radius=1 "
                               "loops=1x1 trajectories=20; $TEKNSPT status teknspt.h5");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.out, "failed");
    edit("f['guard_failure'][:] = 0");
    assert_refusal(shell("$TEKNSPT status teknspt.h5"), "/guard_failure does not match");
}

/* As docs/files.md gives them. */
START_TEST(the_checksums_are_those_of_the_manual)
{
    shell_ok("$TEKNSPT run " KEYS " trajectories=3 && /usr/bin/python3 - <<'END'\n"
             "import h5py\n"
             "f = h5py.File('teknspt.h5')\n"
             "for name, sums in f['checksums'].items():\n"
             "    z = (5 + 2 * 0x9e3779b97f4a7c15) %% 2**64\n"
             "    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9 %% 2**64\n"
             "    z = (z ^ z >> 27) * 0x94d049bb133111eb %% 2**64\n"
             "    words = f[name][1, 5:6].ravel().view('u8').tolist()\n"
             "    total = sum((w ^ w >> 32) * (2 * i + 1) for i, w in enumerate(words))\n"
             "    assert ((z ^ z >> 31) + total) %% 2**64 == int(sums[1, 5]), name\n"
             "assert {'wilson', 'energy_violation'} <= set(f['checksums'])\n"
             "END");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, no_command_uses_damaged_rows_and_a_resume_keeps_them_marked, 0, 2);
    tcase_add_test(tests, damaged_rows_past_the_checkpoint_are_computed_again);
    tcase_add_test(tests, a_kill_between_the_count_and_its_bounds_is_no_damage);
    tcase_add_test(tests, the_message_of_the_guard_is_checked_too);
    tcase_add_test(tests, the_checksums_are_those_of_the_manual);
}
