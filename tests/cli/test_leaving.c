/* A job must end when one rank of a user's program leaves early, and under any limit on memory. */
#include <string.h>

#include "support/command.h"
#include "support/runs.h"
#include "support/suite.h"

/* The second rank leaves in the way that $WAY names. */
static const char program[] =
    "#include <pthread.h>\n"
    "#include <setjmp.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"
    "#include <sys/wait.h>\n#include <teknspt/teknspt.h>\n#include <unistd.h>\n"
    "static jmp_buf thrown;\n"
    "static int is(const char *way) { return !tek_is_first_rank() && !strcmp(getenv(\"WAY\"), "
    "way); }\n"
    "static void finalize(void) { MPI_Finalize(); }\n"
    "static void leave(const tek_links *links, tek_complex *values, void *context) {\n"
    "    static int calls;\n"
    "    if (++calls != 100) return;\n"
    "    if (is(\"exit\") || is(\"own_mpi\")) { printf(\"last words\"); exit(0); }\n"
    "    if (is(\"thread\")) pthread_exit(NULL);\n"
    "    if (is(\"throw\")) longjmp(thrown, 1);\n"
    "    if (is(\"child\") && (fork() ? wait(NULL) < 0 : 1)) exit(0);\n"
    "}\n"
    "int main(int argc, char **argv) {\n"
    "    tek_error error = {\"\"};\n"
    "    tek_input *input = tek_input_create();\n"
    "    if (setjmp(thrown)) return 3;\n"
    "    if (!strcmp(getenv(\"WAY\"), \"own_mpi\")) { MPI_Init(NULL, NULL); atexit(finalize); }\n"
    "    int failed = tek_input_arguments(input, argc - 1, argv + 1, &error) ||\n"
    "        tek_input_observe(input, \"mine\", 1, leave, NULL, &error) ||\n"
    "        tek_launch(input, NULL, NULL, &error) ||\n"
    "        (!is(\"between\") && tek_launch(input, NULL, NULL, &error));\n"
    "    fputs(error.message, stderr);\n"
    "    return failed;\n"
    "}\n";

static const struct {
    const char *way;
    int status;
    const char *said;
} ways[] = {{"exit", 1, "last words"}, {"own_mpi", 1, "last words"},           {"throw", 1, ""},
            {"thread", 1, ""},         {"between", 1, "some ranks have left"}, {"child", 0, ""}};

/* The timeouts are against hangs only. */
START_TEST(a_rank_that_leaves_ends_the_job)
{
    shell_ok("make -s -C \"$SOURCE\" -o all install PREFIX=\"$PWD\"");
    shell_ok("${CC:-cc} -x c - -x none $(PKG_CONFIG_PATH=lib/pkgconfig pkg-config --cflags --libs "
             "teknspt) <<'END'\n%sEND",
             program);
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        const command_result job = shell("WAY=%s timeout -k 5 120 $MPIRUN -np 2 ./a.out " TINY
                                         " trajectories=50 output=%zu.h5 2>&1",
                                         ways[i].way, i);
        ck_assert_msg(job.status == ways[i].status, "%s: %d: %s", ways[i].way, job.status, job.out);
        assert_contains(job.out, ways[i].said);
    }
}

/* From the least in which the program loads at all, to more than it needs. */
START_TEST(every_command_answers_or_names_the_limit)
{
    const char *limit = _i % 2 ? "ulimit -d" : "ulimit -v";
    const char *threads = _i / 2 ? "export OPENBLAS_NUM_THREADS=2" : "unset OPENBLAS_NUM_THREADS";
    static const char *const commands[] = {
        "status a.h5", "analyze a.h5", "extrapolate --in steps a.h5 b.h5",
        "export a.h5 --links c.h5 --pyerrors c.gz --controlled", "plan N=4 order=2 trajectories=5"};
    shell_ok("$TEKNSPT run " TINY " trajectories=300 output=a.h5");
    shell_ok("$TEKNSPT run N=4 order=2 loops=1x1,1x2 trajectories=300 output=b.h5");
    int least = 40;
    while (shell("%s; %s %d; timeout -s KILL 120 $TEKNSPT --version", threads, limit, 1024 * least)
               .status != 0) {
        ck_assert_int_lt(least += 20, 1000);
    }
    int answers = 0, refusals = 0;
    for (int megabytes = least + 40; megabytes < least + 400; megabytes += 110) {
        for (size_t i = 0; i < sizeof commands / sizeof *commands; i++) {
            const command_result result =
                shell("rm -f c.*; %s; %s %d -t 20; timeout -s KILL 120 $TEKNSPT %s", threads, limit,
                      1024 * megabytes, commands[i]);
            ck_assert_msg(result.status == 0 || (result.status == 1 && strstr(result.err, limit)),
                          "%s at %d MB: %d: %s", commands[i], megabytes, result.status, result.err);
            answers += result.status == 0;
            refusals += result.status != 0;
        }
    }
    ck_assert(refusals > 0 && answers > refusals);
}

START_TEST(the_program_keeps_its_cores_and_the_threads_that_are_asked_for)
{
    shell_ok("[ $(nproc) -lt 2 ] || OPENBLAS_NUM_THREADS=2 $TEKNSPT run " TINY
             " trajectories=1 2>&1 | grep '2 threads'");
    /* A stand-in for gnuplot inherits the cores of the program. */
    shell_ok("$TEKNSPT run " TINY " trajectories=20 output=a.h5 && mkdir bin &&\n"
             "printf '#!/bin/sh\\ngrep Cpus_allowed: /proc/self/status >\"%%s/cores\"' \"$PWD\" "
             ">bin/gnuplot &&\n"
             "chmod +x bin/gnuplot && PATH=$PWD/bin:$PATH $TEKNSPT analyze a.h5 --report out &&\n"
             "grep Cpus_allowed: /proc/self/status | cmp - cores");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(tests, a_rank_that_leaves_ends_the_job);
    tcase_add_loop_test(tests, every_command_answers_or_names_the_limit, 0, 4);
    tcase_add_test(tests, the_program_keeps_its_cores_and_the_threads_that_are_asked_for);
}
