#include <string.h>

#include "store/links.h"
#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

static const char *const rings[] = {"order=4 series=direct measurements=1",
                                    "order=4 series=spectral measurements=1",
                                    "algorithm=hmc lambda=1"};

/* The spectral ring's coefficients are good to some 1e-8. A transposed link would give the
 * plaquette of the conjugate twist, which is of order 1 away. */
START_TEST(the_links_are_unitary_and_give_the_plaquette_of_their_row)
{
    shell_ok("$TEKNSPT run N=9 k=1 %s loops=1x1 thermalization=4 trajectories=4 chains=2 && "
             "$TEKNSPT export teknspt.h5 --links links.h5",
             rings[_i]);
    /* Slabs of two or four rows, which do not divide 9. */
    tek_error warning;
    tek_error error;
    assert_ok(tek_export_links("teknspt.h5", "slabs.h5", 2500, &warning, &error));
    shell_ok("/usr/bin/python3 - <<'END'\n"
             "import h5py, numpy as np\n"
             "f, w = h5py.File('links.h5'), h5py.File('teknspt.h5')['wilson']\n"
             "links, orders = f['links'][:], w.shape[-1]\n"
             "assert links.shape == (2, 4, orders, 9, 9) and f['links_row'][:].tolist() == [7, 7]\n"
             "assert (links == h5py.File('slabs.h5')['links'][:]).all()\n"
             "def times(a, b):\n"
             "    return np.array([sum(a[i] @ b[j - i] for i in range(j + 1))\n"
             "                     for j in range(orders)])\n"
             "def dagger(a):\n"
             "    return a.conj().transpose(0, 2, 1)\n"
             "for chain, u in enumerate(links):\n"
             "    for mu in range(4):\n"
             "        one = times(u[mu], dagger(u[mu]))\n"
             "        one[0] -= np.eye(9)\n"
             "        assert abs(one).max() < 1e-6\n"
             "    for plane, (mu, nu) in enumerate(w.file['planes'][:] - 1):\n"
             "        loop = times(times(u[mu], u[nu]), dagger(times(u[nu], u[mu])))\n"
             "        found = np.exp(2j * np.pi / 3) * np.trace(loop, axis1=1, axis2=2) / 9\n"
             "        assert abs(found - w[chain, 7, 0, plane]).max() < 1e-6, found\n"
             "END");
}

START_TEST(export_overwrites_nothing_and_passes_over_a_damaged_checkpoint)
{
    shell_ok("$TEKNSPT run " TINY " trajectories=1 && $TEKNSPT run trajectories=2");
    command_result run = shell("$TEKNSPT export teknspt.h5 --links teknspt.h5");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "never overwritten");
    ck_assert_int_eq(shell("$TEKNSPT export teknspt.h5 --links nowhere/links.h5").status, 2);
    ck_assert_int_eq(shell("$TEKNSPT export teknspt.h5").status, 2);

    damage_byte("teknspt.h5.checkpoint", -8);
    assert_contains(shell_ok("$TEKNSPT export teknspt.h5 --links old.h5").err, "checksum");
    shell_ok(
        "/usr/bin/python3 -c \"import h5py; assert h5py.File('old.h5')['links_row'][0] == 4\"");

    run = shell("rm teknspt.h5.checkpoint.previous; $TEKNSPT export teknspt.h5 --links none.h5");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "no usable checkpoint");
    ck_assert_str_eq(shell_ok("ls").out, "old.h5\nteknspt.h5\nteknspt.h5.checkpoint\n");
}

START_TEST(a_run_without_rows_has_no_links)
{
    shell_ok("touch teknspt.h5.stop; $TEKNSPT run " TINY " trajectories=1");
    command_result run = shell("$TEKNSPT export teknspt.h5 --links links.h5");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "no rows");
}

/* 5 and 2 are below N = 9 and do not divide it. */
static const char *const layouts[] = {"$MPIRUN -np 2 $TEKNSPT run order_blocks=2",
                                      "$MPIRUN -np 4 $TEKNSPT run grid=2x2 block_size=2",
                                      "$MPIRUN -np 2 $TEKNSPT run grid=1x2 block_size=5"};

#define SHORT "N=9 k=1 integrator=leapfrog steps=4 loops=1x1 "

/* Checks a Python expression in links(FILE), the array of a file's links. */
static void assert_of_links(const char *expression)
{
    shell_ok("/usr/bin/python3 -c \"import h5py; links = lambda f: h5py.File(f)['links'][:]; "
             "assert %s\"",
             expression);
}

START_TEST(saved_links_are_those_that_export_gives)
{
    shell_ok("%s " SHORT "%s thermalization=1 trajectories=4 chains=2 save_links=2 && "
             "$TEKNSPT export teknspt.h5 --links last.h5",
             layouts[_i], rings[_i]);
    ck_assert_str_eq(shell_ok("ls teknspt.h5.links").out,
                     "chain0-row00000002.h5\nchain0-row00000004.h5\n"
                     "chain1-row00000002.h5\nchain1-row00000004.h5\n");
    assert_of_links(
        "(links('teknspt.h5.links/chain1-row00000004.h5') == links('last.h5')[1:]).all()"
        " and h5py.File('teknspt.h5.links/chain1-row00000002.h5')['links_row'][0] == 2");

    command_result run =
        shell("mv teknspt.h5 old.h5; $TEKNSPT run N=4 trajectories=1 save_links=1");
    ck_assert_int_eq(run.status, 2);
    assert_contains(run.err, "teknspt.h5.links is where");
}

static const struct {
    const char *from, *into;
    int layout;
} starts[] = {{"order=4 series=direct", "order=4 series=spectral", 0},
              {"order=6 series=direct", "order=3 series=spectral", 1},
              {"order=6 series=spectral", "order=4 series=direct", 0},
              {"order=4 series=spectral", "order=4 series=direct", 2},
              {"algorithm=hmc lambda=1", "algorithm=hmd lambda=2", 1}};

/* In a time of 1e-6 the links move by about that, so the first saved ones are still the start. */
START_TEST(each_chain_starts_from_its_entry_in_any_ring_and_layout)
{
    shell_ok("$TEKNSPT run " SHORT "%s thermalization=4 trajectories=1 chains=2 output=old.h5 && "
             "$TEKNSPT export old.h5 --links start.h5",
             starts[_i].from);
    shell_ok("%s " SHORT "%s start=start.h5 length=1e-6 thermalization=0 trajectories=1 chains=3 "
             "save_links=1",
             layouts[starts[_i].layout], starts[_i].into);
    assert_of_links("all(abs(u[0] - links('start.h5')[c % 2, :, :u.shape[2]]).max() < 1e-5 for c "
                    "in range(3) for u in [links(f'teknspt.h5.links/chain{c}-row00000000.h5')]) "
                    "and abs(links('start.h5')[0] - links('start.h5')[1]).max() > 0.1");
}

START_TEST(only_chains_that_are_added_need_the_start_again)
{
    const char *run = "$TEKNSPT run " TINY " start=teknspt.h5.links/chain0-row00000004.h5 seed=2";
    shell_ok("$TEKNSPT run " TINY " trajectories=1 save_links=1 && "
             "%s trajectories=3 chains=2 output=whole.h5 && touch a.h5.stop && "
             "%s trajectories=3 output=a.h5 && rm a.h5.stop && mv teknspt.h5.links away && "
             "$TEKNSPT run output=a.h5",
             run, run);
    command_result added = shell("$TEKNSPT run output=a.h5 chains=2");
    ck_assert_int_eq(added.status, 2);
    assert_contains(added.err, "the chains that are added need");
    shell_ok("mv away teknspt.h5.links && $TEKNSPT run output=a.h5 chains=2");
    assert_same_rows("a.h5", "whole.h5", 0);
}

/* One fault that the description shows, and one that only the links do. */
START_TEST(a_start_that_is_refused_leaves_nothing)
{
    command_result run =
        shell("$TEKNSPT run " TINY " trajectories=1 output=old.h5 2> /dev/null && "
              "$TEKNSPT export old.h5 --links start.h5 && rm old* && /usr/bin/python3 -c \""
              "import h5py; h5py.File('start.h5', 'r+')['links'][0, 3, 2] *= 2\" && "
              "$MPIRUN -np 2 $TEKNSPT run N=%d order=2 trajectories=1 start=start.h5",
              _i ? 9 : 4);
    ck_assert_int_eq(run.status, 2);
    ck_assert_int_eq(count_occurrences(run.err, "teknspt: "), 1);
    assert_contains(run.err, _i ? "links of N = 4" : "/links[0, 3, 2] is not in SU(N)");
    ck_assert_str_eq(shell_ok("ls").out, "start.h5\n");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, the_links_are_unitary_and_give_the_plaquette_of_their_row, 0, 3);
    tcase_add_test(tests, export_overwrites_nothing_and_passes_over_a_damaged_checkpoint);
    tcase_add_test(tests, a_run_without_rows_has_no_links);
    tcase_add_loop_test(tests, saved_links_are_those_that_export_gives, 0, 3);
    tcase_add_loop_test(tests, each_chain_starts_from_its_entry_in_any_ring_and_layout, 0,
                        sizeof starts / sizeof *starts);
    tcase_add_test(tests, only_chains_that_are_added_need_the_start_again);
    tcase_add_loop_test(tests, a_start_that_is_refused_leaves_nothing, 0, 2);
}
