/* The C examples of docs/extending.md. Each test makes the page's edits in copies under ./src, and
 * links those ahead of the built library, whose own versions of them are then left out. */
#include <stdio.h>
#include <string.h>

#include "base/parameters.h"
#include "support/command.h"
#include "support/ensembles.h"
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

/* The new field goes into the padding before a double, so that the library need not be rebuilt.
 * Threshold: 4 standard errors. */
START_TEST(the_kinetic_energy_has_a_key_and_its_exact_value)
{
    add_observable("kinetic");
    edit("src/base/parameters.h", "s/double flow_step;/bool kinetic; &/");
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

static void write_sizes(void)
{
    write_ensemble_file("N16.h5", "N=16 order=4 loops=1x1,1x2,2x2");
    write_ensemble_file("N25.h5", "N=25 order=4 loops=1x1,1x2,2x2");
    write_ensemble_file("N49.h5", "N=49 order=4 loops=1x1,1x2,2x2");
}

START_TEST(a_derived_quantity_is_one_row)
{
    extract("for_each_loop", "row");
    edit("src/derived/quantities.c", "/= tek_derive_flow_scales/,/},$/{/},$/r row\n}");
    build_teknspt();
    write_sizes();
    write_ensemble_file("weak.h5", "N=16 algorithm=hmc lambda=0.5 loops=1x1,1x2,2x2");
    write_ensemble_file("mid.h5", "N=16 algorithm=hmc lambda=0.7 loops=1x1,1x2,2x2");
    write_ensemble_file("strong.h5", "N=16 algorithm=hmc lambda=1 loops=1x1,1x2,2x2");
    const char *commands[] = {"analyze N16.h5", "extrapolate --in N N*.h5",
                              "extrapolate --in lambda weak.h5 mid.h5 strong.h5"};
    for (int i = 0; i < 3; i++) {
        shell_ok("./teknspt %s --derive 'own = log(W(2x1)/W(2x2))' --derive 'F = 2*potential(2x2)' "
                 "--json | /usr/bin/python3 -c 'import json, math, sys\n"
                 "top = json.load(sys.stdin)\n"
                 "at = {c[\"component\"]: c for c in top[\"potential\"] + top[\"derived\"]\n"
                 "      if c[\"order\"] == 4}\n"
                 "for key in \"value\", \"error\":\n"
                 "    assert math.isclose(at[\"2x2\"][key], at[\"own\"][key], rel_tol=1e-6), at\n"
                 "    assert math.isclose(at[\"F\"][key], 2 * at[\"own\"][key], rel_tol=1e-6), at'",
                 commands[i]);
        assert_contains(shell_ok("PATH= ./teknspt %s --report %d", commands[i], i).out,
                        "potential");
        assert_contains(shell_ok("./teknspt %s --csv", commands[i]).out, ",potential");
        shell_ok("cd %d && grep 'Static potential' table.tex && ls potential.gp", i);
    }
    shell_ok("grep -F 'potential(2×2) at ℓ = 2 against' 1/N-potential-2x2-order4-re.gp");
    shell_ok("grep -F 'potential(2×2) against' 2/lambda-potential-2x2.gp");
}

static double _Complex inverse_law(const tek_parameters *parameters, int loop, int order)
{
    (void)loop;
    return order == 4 ? 0.005 + 0.02 / parameters->n : order == 2 ? 0.125 : 0;
}

START_TEST(a_fit_is_one_file_and_one_row)
{
    extract("tek_fit tek_inverse_fit", "src/limits/fit_inverse.c");
    edit("src/limits/fits.c", "s/^extern const tek_fit /&tek_inverse_fit, /; "
                              "s/^ *NULL$/\\&tek_inverse_fit, &/");
    build_teknspt();
    write_exact_file("N16.h5", "N=16 order=4 loops=1x1", inverse_law, 1e-6);
    write_exact_file("N25.h5", "N=25 order=4 loops=1x1", inverse_law, 1e-6);
    write_exact_file("N49.h5", "N=49 order=4 loops=1x1", inverse_law, 1e-6);
    const char *fit = "./teknspt extrapolate --in N --model inverse N*.h5 --derive 'D = 3*W(1x1)'";
    shell_ok(
        "%s --covariance | /usr/bin/python3 -c 'import json, sys\n"
        "top = json.load(sys.stdin)\n"
        "assert top[\"model\"] == \"inverse\" and top[\"covariance\"][\"matrix\"]\n"
        "for name, factor in (\"coefficients\", 1), (\"derived\", -3):\n"
        "    c = next(c for c in top[name] if c[\"order\"] == 4)\n"
        "    assert abs(c[\"value\"] / factor - 0.005) < 1e-9 and c[\"systematic\"] < 1e-9, c\n"
        "    assert abs(c[\"slope\"] / factor - 0.02) < 1e-8 and c[\"dof\"] == 1, c'",
        fit);
    const char *text = shell_ok("PATH= %s --details --report out", fit).out;
    assert_contains(text, "a + b/N.");
    assert_contains(text, "of 1/N\n");
    shell_ok("ls out/N-{1x1,D}-order4-re.gp && grep 'Derived series' out/table.tex");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, the_kinetic_energy_has_a_key_and_its_exact_value);
    tcase_add_test(tests, the_product_of_traces_equals_a_users_observable_in_every_ring_and_layout);
    tcase_add_test(tests, a_derived_quantity_is_one_row);
    tcase_add_test(tests, a_fit_is_one_file_and_one_row);
}
