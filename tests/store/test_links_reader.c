#include <string.h>

#include "store/links.h"
#include "store/links_reader.h"
#include "support/command.h"
#include "support/results_fixture.h"
#include "support/suite.h"

#define HMC "N=4 algorithm=hmc lambda=3"

/* The links are those of the stored runs, with N = 4, k = 1 and order 4. In `edit` they are u. */
static const struct {
    const char *ring, *edit, *keys, *cause;
} starts[] = {
    {"direct", NULL, "N=4 order=4", NULL},
    {"spectral", NULL, "N=4 order=4", NULL},
    {"real", NULL, HMC, NULL},
    {"real", "u[:] = u[:].astype('c8'); del f['checksums']", HMC, NULL},
    {"real", "u[:] = u[:].astype('c8')", HMC, "[0, 0, 0] does not match its checksum"},
    {"direct", "u[0, 2, 4] *= 1 + 1e-15", "N=4 order=4", "[0, 2, 4] does not match its checksum"},
    {"direct", "f['links_row'][0] += 1", "N=4 order=4", "does not match its checksum"},
    {"direct", "f['links_chain'][0] = 1", "N=4 order=4", "does not match its checksum"},
    {"direct", "del f['links_chain']", "N=4 order=4", "/links_chain is missing"},
    {"direct", "u[0, 0, 4] *= 2", "N=4 order=3", NULL},
    {"direct", NULL, "N=9 order=4", "links of N = 4, and this run has N = 9"},
    {"real", "f.attrs['k'] = 3", HMC, "flux k = 3, and this run has k = 1"},
    {"direct", NULL, HMC, "another kind: perturbative"},
    {"real", NULL, "N=4 order=1", "another kind: non-perturbative"},
    {"direct", NULL, "N=4 order=5", "order 4, which is below"},
    {"direct", "del f['links']", "N=4 order=4", "not a file of links"},
    {"real", "u[0, 2] *= 1.0001", HMC, "[0, 2, 0] is not in SU(N), since it is not unitary"},
    {"real", "u[0, 3] *= 1j ** 0.001", HMC, "[0, 3, 0] is not in SU(N), since its determinant"},
    {"real", "u[0, 1, 0, 3, 3] = float('nan')", HMC, "not finite"},
    {"spectral", "u[0, 1, 3, 3, 0] += 1e-3", "N=4 order=4", "[0, 1, 3] is not in SU(N), since it"},
    {"spectral", "u[0, 1, 4] += 1e-3j * u[0, 1, 0]", "N=4 order=4", "its determinant is not 1"},
    {"direct", "u[0, :2] = u[0][1::-1]", "N=4 order=4", "[0, 0, 0] is not the twist eater"},
};

START_TEST(links_are_taken_or_refused_by_cause)
{
    tek_error warning;
    tek_error error;
    shell_ok("for s in h5 h5.checkpoint; do cp \"$SOURCE\"/tests/data/format-1/%s.$s a.$s; done",
             starts[_i].ring);
    assert_ok(tek_export_links("a.h5", "links.h5", TEK_LINKS_SLAB_BYTES, &warning, &error));
    if (starts[_i].edit) {
        shell_ok("/usr/bin/python3 -c \"import h5py; f = h5py.File('links.h5', 'r+'); "
                 "u = f['links']; %s\"",
                 starts[_i].edit);
    }
    tek_parameters parameters =
        fixture_parameters("%s k=1 trajectories=1 start=links.h5", starts[_i].keys);
    tek_links_reader reader;
    tek_status status = tek_links_open(&reader, parameters.start_file, &parameters, &error);
    reader.slab_rows = 3; /* which does not divide N */
    if (status == TEK_OK) {
        status = tek_links_verify(&reader, 0, &error);
    }
    tek_links_close(&reader);
    if (starts[_i].cause) {
        ck_assert_int_eq(status, TEK_BAD_INPUT);
        assert_contains(error.message, starts[_i].cause);
    } else {
        assert_ok(status);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, links_are_taken_or_refused_by_cause, 0,
                        sizeof starts / sizeof *starts);
}
