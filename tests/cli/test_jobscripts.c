/* What the job scripts make of a scheduler's answers. tests/cluster runs them under a real Slurm.
 */
#include <stdio.h>
#include <string.h>

#include "support/command.h"
#include "support/suite.h"

static const char *const names[] = {"chains", "large", "array", "resubmit", "study"};

/* Stand-ins. The scheduler gives the words of $ANSWERS in turn, and then the last one again. A run
 * adds a row and stays unfinished. */
static const char stand_ins[] =
    "rm -rf bin asked rows nodes; mkdir bin; touch asked rows; echo node >nodes; cd bin\n"
    "add() { printf '#!/bin/bash\\n%s\\n' \"$2\" >\"$1\"; chmod +x \"$1\"; }\n"
    "add squeue 'echo >>asked; set -- $ANSWERS; n=$(wc -l <asked); ((n <= $#)) || n=$#\n"
    "            [[ ${!n} != fail ]] || exit 1; [[ ${!n} == nothing ]] || echo \"${!n}\"'\n"
    "add qstat 'limit=$(squeue) && echo \"    ${limit:+Resource_List.walltime = $limit}\"'\n"
    "add srun 'grep -o \"walltime=[^ ]*\" <<<\"$*\"; echo >>rows'; cp srun mpirun\n"
    "add teknspt 'echo \"\\\"completed\\\": [$(wc -l <rows)]\"; exit 3'\n"
    "add sbatch '[[ ! $REFUSE ]] && echo submitted'; cp sbatch qsub\n"
    "add date 'echo 1000'; add sleep :";

/* SECONDS loses its meaning, so that no clock enters. */
static command_result run_job(const char *system, const char *name, const char *variables)
{
    shell_ok("%s", stand_ins);
    return shell("env -i PATH=\"$PWD/bin:$PATH\" SLURM_JOB_ID=1 SLURM_ARRAY_JOB_ID=1 "
                 "SLURM_ARRAY_TASK_ID=0 PBS_JOBID=1 PBS_ARRAY_INDEX=0 PBS_O_WORKDIR=\"$PWD\" "
                 "PBS_NODEFILE=nodes %s bash -c 'unset SECONDS; SECONDS=0; source \"$0\"' "
                 "\"$SOURCE/jobscripts/%s/%s.%s\"",
                 variables, system, name, system);
}

static const struct {
    const char *system, *variables;
    const char *walltime; /* NULL if no run may start */
    const char *said;
} cases[] = {{"slurm", "ANSWERS=2-03:00:08", "183488s", ""},
             {"slurm", "ANSWERS='fail NOT_SET nothing 10:09'", "489s", ""},
             {"slurm", "ANSWERS=UNLIMITED", "none", ""},
             {"slurm", "ANSWERS=fail", "none", "does not tell"},
             {"slurm", "ANSWERS=NOT_SET", "none", "does not tell"},
             {"slurm", "ANSWERS=INVALID SLURM_JOB_END_TIME=1600", "480s", ""},
             {"slurm", "ANSWERS=2:00", NULL, "less time than MARGIN"},
             {"slurm", "ANSWERS=0:30", NULL, "less time than MARGIN"},
             {"pbs", "ANSWERS='fail fail 48:00:09'", "172689s", ""},
             {"pbs", "ANSWERS=fail PBS_WALLTIME=600", "480s", ""},
             {"pbs", "ANSWERS=fail", "none", "does not tell"},
             {"pbs", "ANSWERS=nothing", "none", "does not tell"},
             {"pbs", "ANSWERS=UNLIMITED", "none", "does not tell"},
             {"pbs", "ANSWERS=00:01:00", NULL, "less time than MARGIN"}};

START_TEST(any_answer_gives_a_usable_walltime_or_a_message)
{
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const command_result job = run_job(cases[_i].system, names[i], cases[_i].variables);
        ck_assert_msg(job.status == !cases[_i].walltime, "%s: %s", names[i], job.err);
        ck_assert(*cases[_i].said ? strstr(job.err, cases[_i].said) != NULL : !*job.err);
        if (cases[_i].walltime) {
            char line[64];
            snprintf(line, sizeof line, "walltime=%s\n", cases[_i].walltime);
            assert_contains(job.out, line);
            ck_assert((strstr("resubmit study", names[i]) != NULL) ==
                      (strstr(job.out, "submitted") != NULL));
        } else {
            ck_assert_str_eq(job.out, "");
        }
    }
}

START_TEST(a_chain_that_cannot_queue_its_next_job_says_so)
{
    const command_result job =
        run_job(_i ? "pbs" : "slurm", "resubmit", "ANSWERS=1:00:00 REFUSE=1");
    ck_assert_int_eq(job.status, 1);
    assert_contains(job.out, "No further job");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(tests, any_answer_gives_a_usable_walltime_or_a_message, 0,
                        sizeof cases / sizeof *cases);
    tcase_add_loop_test(tests, a_chain_that_cannot_queue_its_next_job_says_so, 0, 2);
}
