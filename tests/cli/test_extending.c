/* The C examples of docs/extending.md. Each test makes the page's edits in copies under ./src, and
 * links those ahead of the built library, whose own versions of them are then left out. */
#include <stdio.h>
#include <string.h>

#include "base/parameters.h"
#include "support/command.h"
#include "support/suite.h"

/* Writes to `path` the page's one C example that holds `words`. */
static void extract(const char *words, const char *path)
{
    shell_ok("mkdir -p \"$(dirname %s)\" && awk -v words='%s' '"
             "/^```$/ && index(code, words) { printf \"%%s\", code; found++ } "
             "/^```/ { inside = $0 == \"```c\"; code = \"\"; next } "
             "inside { code = code $0 \"\\n\" } "
             "END { exit found != 1 }' \"$SOURCE/docs/extending.md\" >%s",
             path, words, path);
}

/* Edits the copy of a source file with a sed script, which must change it. */
static void edit(const char *path, const char *script)
{
    shell_ok("test -e %s || install -D -m 644 \"$SOURCE/%s\" %s", path, path, path);
    shell_ok("sed -i.before '%s' %s && ! cmp -s %s %s.before", script, path, path, path);
}

/* Builds ./program from all that is under ./src and from `rest`, with the Makefile's flags. */
static void build(const char *program, const char *rest)
{
    shell_ok("make -s -C \"$SOURCE\" BUILD=\"${TEKNSPT%%/*}\" HERE=\"$PWD\" example --eval '"
             "example: ; $(LINK) -I$(HERE)/src $(SOURCE_FLAGS) $(WARNINGS) -Werror -O0 "
             "-o $(HERE)/%s $(wildcard $(HERE)/src/*/*.c) %s $(LIBRARY) $(DEPENDENCY_LIBS) "
             "$(LDLIBS)'",
             program, rest);
}

static void build_teknspt(void)
{
    build("teknspt", "$(call object,$(CLI_SOURCES))");
}

static void add_observable(const char *name)
{
    char words[64], path[64], script[256];
    snprintf(words, sizeof words, "tek_observable tek_%s", name);
    snprintf(path, sizeof path, "src/observables/%s.c", name);
    snprintf(script, sizeof script,
             "s/^const tek_observable /extern const %s;\\n&/; s/^ *NULL$/\\&tek_%s, &/", words,
             name);
    extract(words, path);
    edit("src/observables/table.c", script);
}

/* The new field goes into the padding after another bool, so that the library need not be rebuilt.
 * Threshold: 4 standard errors. */
START_TEST(the_kinetic_energy_has_a_key_and_its_exact_value)
{
    add_observable("kinetic");
    edit("src/base/parameters.h", "s/bool controls;/& bool kinetic;/");
    shell_ok("echo '_Static_assert(sizeof(tek_parameters) == %zu, \"the field needs padding\");' "
             ">>src/observables/kinetic.c",
             sizeof(tek_parameters));
    extract("FIELD(kinetic", "row");
    edit("src/input/key_table.c", "/tek_key_table\\[\\] = {/r row");
    build_teknspt();

    shell_ok("./teknspt run N=16 order=2 kinetic=yes trajectories=200");
    shell_ok("./teknspt analyze teknspt.h5 --json | /usr/bin/python3 -c 'import json, sys\n"
             "found = [c for c in json.load(sys.stdin)[\"kinetic\"] if c[\"order\"] == 2]\n"
             "assert len(found) == 4, found\n"
             "for c in found:\n"
             "    assert abs(c[\"value\"] - (1 - 1 / 16**2)) < 4 * c[\"error\"] < 0.05, c'");
    shell_ok("$TEKNSPT run N=4 trajectories=1 output=old.h5");
    shell_ok("./teknspt run trajectories=2 output=old.h5");
}

#define KEYS "N=9 steps=4 loops=1x1 thermalization=0 trajectories=3"

/* The user's observable is a mean over the row, so only the example may have more measurements. */
START_TEST(the_product_of_traces_equals_a_users_observable_in_every_ring_and_layout)
{
    static const struct {
        const char *keys, *measurements;
        bool has_blocks;
    } rings[] = {{"order=6 series=direct", "measurements=2", true},
                 {"order=6 series=spectral", "measurements=2", true},
                 {"algorithm=hmc lambda=1 start=hot", "", false}};
    static const char *const layouts[] = {"", "grid=2x1", "order_blocks=2"};
    build("polyakov", "docs/examples/polyakov.c");
    add_observable("modulus");
    build_teknspt();

    for (size_t ring = 0; ring < sizeof rings / sizeof *rings; ring++) {
        shell_ok("rm -f *.h5* && ./polyakov " KEYS " %s measurements=1 output=user.h5",
                 rings[ring].keys);
        for (int layout = 0; layout < 2 + rings[ring].has_blocks; layout++) {
            shell_ok("%s ./teknspt run " KEYS " %s %s %s output=page%d.h5",
                     layout > 0 ? "$MPIRUN -np 2" : "", rings[ring].keys, rings[ring].measurements,
                     layouts[layout], layout);
        }
        shell_ok("/usr/bin/python3 -c 'import glob, h5py\n"
                 "user = h5py.File(\"user.h5\")[\"user_polyakov\"][0, :, 4]\n"
                 "for name in glob.glob(\"page?.h5\"):\n"
                 "    page = h5py.File(name)[\"modulus\"][0].mean(axis=1)\n"
                 "    miss = abs(page - user).max() / abs(user).max()\n"
                 "    assert miss < 1e-6, (\"%s\", name, miss)'",
                 rings[ring].keys);
        assert_contains(shell_ok("./teknspt analyze page0.h5").out, "Squared Polyakov loops");
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_kinetic_energy_has_a_key_and_its_exact_value);
    tcase_add_test(tests, the_product_of_traces_equals_a_users_observable_in_every_ring_and_layout);
}
