#include <stdlib.h>
#include <string.h>
#include <teknspt/version.h>

#include "model/exact.h"
#include "support/command.h"
#include "support/suite.h"

/* Never rebuilds the program, which other tests are running. */
#define MAKE "make -s -C \"$SOURCE\" -o all "

/* Threshold: 4 standard errors. */
START_TEST(a_users_program_builds_and_runs_against_the_installed_library)
{
    shell_ok(MAKE "install DESTDIR=\"$PWD/stage\" PREFIX=\"$PWD/opt\"");
    shell_ok("test ! -e opt && mv \"stage$PWD/opt\" opt");
    shell_ok("opt/bin/teknspt plan opt/share/teknspt/input/demo.ini");
    shell_ok("cmp opt/share/teknspt/jobscripts/pbs/array.pbs \"$SOURCE/jobscripts/pbs/array.pbs\"");
    shell_ok("${CC:-cc} -std=c11 -Wall -Werror opt/share/teknspt/docs/examples/plaquette.c "
             "$(PKG_CONFIG_PATH=opt/lib/pkgconfig pkg-config --cflags --libs teknspt)");
    shell_ok("readelf -d a.out | grep -F '[libteknspt.so.1]'");
    const char *printed = shell_ok("./a.out").out;
    assert_contains(printed, "W_1 = ");
    char *rest = NULL;
    double value = strtod(printed + strlen("W_1 = "), &rest);
    double sigma = strtod(rest + strlen(" +- "), NULL);
    ck_assert_double_lt(sigma, 1e-3);
    ck_assert_double_eq_tol(value, tek_one_loop(9, (tek_loop){1, 1}), 4 * sigma);
}
END_TEST

/* Each program takes the address of every function that its header declares. */
START_TEST(each_header_alone_serves_a_cxx_program)
{
    shell_ok(MAKE "install PREFIX=\"$PWD\"");
    shell_ok(
        "export PKG_CONFIG_PATH=lib/pkgconfig:$PKG_CONFIG_PATH; set -e\n"
        "for header in include/teknspt/*.h; do\n"
        "    names=$(${CC:-cc} -E $(pkg-config --cflags teknspt) $header | grep -o 'tek_\\w*' |\n"
        "            grep -Fxf <(nm -Dj --defined-only lib/libteknspt.so) | sort -u)\n"
        "    { echo \"#include <${header#include/}>\"; echo 'int main() {'\n"
        "      for name in $names; do echo \"auto *volatile f$name = $name; (void)f$name;\"; done\n"
        "      echo '}'; } | tee -a all >one.cpp\n"
        "    ${CXX:-c++} -std=c++11 -Wall -Werror one.cpp $(pkg-config --cflags --libs teknspt)\n"
        "    ./a.out\n"
        "done; grep -q '= tek_launch;' all");
}
END_TEST

START_TEST(the_shared_library_exports_the_public_functions_and_no_others)
{
    shell_ok(MAKE "install PREFIX=\"$PWD\"");
    shell_ok("names() { nm --defined-only \"$@\" | awk 'NF == 3 { print $3 }' | sort -u; }\n"
             "names -D lib/libteknspt.so >exported && grep -x tek_run exported &&\n"
             "${CC:-cc} -E $(PKG_CONFIG_PATH=lib/pkgconfig pkg-config --cflags teknspt) "
             "include/teknspt/teknspt.h | grep -o 'tek_\\w*' | sort -u >declared &&\n"
             "names -g lib/libteknspt.a | comm -12 - declared | diff - exported >&2");
}
END_TEST

/* What the installed completion offers after these words, as bash splits them. */
static const char *completed(const char *words)
{
    return shell_ok(
               "source share/bash-completion/completions/teknspt; COMP_WORDS=(teknspt %s); "
               "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _teknspt; printf %%s \"${COMPREPLY[*]}\"",
               words)
        .out;
}

START_TEST(the_man_page_the_completion_and_the_module_file_follow_the_program)
{
    shell_ok(MAKE "install PREFIX=\"$PWD\"");
    const char *page = shell_ok("cat share/man/man1/teknspt.1").out;
    assert_contains(page, tek_version());
    assert_contains(page, ".SS teknspt extrapolate ");
    assert_contains(page, "\\fB\\-\\-ranks\\fR \\fIP\\fR");
    assert_contains(page, "\\fBwalltime\\fR = none");

    ck_assert_str_eq(completed("ex"), "extrapolate export");
    ck_assert_str_eq(completed("plan --ra"), "--ranks");
    ck_assert_str_eq(completed("extrapolate --sp"), "--spreadsheet");
    ck_assert_str_eq(completed("run N = 16 tra"), "trajectories=");
    ck_assert_str_eq(completed("run integrator = om"), "omf4 omf2");
    ck_assert_str_eq(completed("run controls ="), "yes no");
    ck_assert_str_eq(completed("analyze tra"), "");

    shell_ok("grep -Fx \"set prefix {$PWD}\" share/modulefiles/teknspt/%s", tek_version());
}
END_TEST

/* A variable after the module is loaded, with the prefix written as P. */
static const char *after_loading(const char *before, const char *variable)
{
    return shell_ok("%s; tclsh <<'END' | sed \"s|$PWD|P|\"\n"
                    "foreach name {module-whatis conflict setenv} { proc $name args {} }\n"
                    "proc prepend-path {name path} {\n"
                    "    set old [lindex [array get ::env $name] 1]\n"
                    "    set ::env($name) [join [list $path {*}[split $old :]] :]\n"
                    "}\n"
                    "source [glob share/modulefiles/teknspt/*]; puts -nonewline <[lindex [array "
                    "get env %s] 1]>\n"
                    "END",
                    before, variable)
        .out;
}

START_TEST(the_module_gives_the_library_and_hides_no_man_page)
{
    shell_ok(MAKE "install PREFIX=\"$PWD\"");
    ck_assert_str_eq(after_loading("export LD_LIBRARY_PATH=", "LD_LIBRARY_PATH"), "<P/lib>");
    ck_assert_str_eq(after_loading("export LIBRARY_PATH=/a", "LIBRARY_PATH"), "<P/lib:/a>");
    ck_assert_str_eq(after_loading("unset MANPATH", "MANPATH"), "<>");
    ck_assert_str_eq(after_loading("export MANPATH=", "MANPATH"), "<>");
    ck_assert_str_eq(after_loading("export MANPATH=/a:", "MANPATH"), "<P/share/man:/a:>");
}
END_TEST

START_TEST(the_tarball_has_every_source_and_knows_its_commit_without_git)
{
    shell_ok(MAKE "dist BUILD=\"$PWD/build\" TARBALL=\"$PWD/it.tar.gz\" COMMIT=abc123");
    shell_ok("tar -xzf it.tar.gz && mv teknspt-%s tree && test ! -e tree/.git", tek_version());
    const char *commands = shell_ok("make -n -C tree install BUILD=build").out;
    assert_contains(commands, "-DTEK_COMMIT='\"abc123\"'");
    assert_contains(commands, "src/cli/main.c");
    shell_ok("test -x tree/.ci/install-dependencies.sh");
}
END_TEST

START_TEST(a_missing_dependency_is_named_with_the_cure)
{
    command_result result = shell(MAKE "BUILD=\"$PWD\" \"$PWD/found/INIH\" INIH_LIBS=");
    ck_assert_int_ne(result.status, 0);
    assert_contains(result.err, "set INIH_CFLAGS and INIH_LIBS");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_users_program_builds_and_runs_against_the_installed_library);
    tcase_add_test(tests, each_header_alone_serves_a_cxx_program);
    tcase_add_test(tests, the_shared_library_exports_the_public_functions_and_no_others);
    tcase_add_test(tests, the_man_page_the_completion_and_the_module_file_follow_the_program);
    tcase_add_test(tests, the_module_gives_the_library_and_hides_no_man_page);
    tcase_add_test(tests, the_tarball_has_every_source_and_knows_its_commit_without_git);
    tcase_add_test(tests, a_missing_dependency_is_named_with_the_cure);
}
