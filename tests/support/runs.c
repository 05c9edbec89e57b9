#include "support/runs.h"

#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <teknspt/run.h>
#include <unistd.h>

#include "store/checkpoint_format.h"
#include "store/results.h"
#include "support/command.h"
#include "support/suite.h"

void share_scratch_folder(void)
{
    char folder[4096] = "";
    if (tek_is_first_rank()) {
        enter_scratch_folder();
        ck_assert_ptr_nonnull(getcwd(folder, sizeof folder));
    }
    MPI_Bcast(folder, sizeof folder, MPI_CHAR, 0, MPI_COMM_WORLD);
    ck_assert_int_eq(chdir(folder), 0);
}

void leave_shared_folder(void)
{
    MPI_Barrier(MPI_COMM_WORLD);
    if (tek_is_first_rank()) {
        leave_scratch_folder();
    }
}

pid_t start_job(const char *format, ...)
{
    char command[4096] = "exec ";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(command + strlen(command), sizeof command - strlen(command), format, arguments);
    va_end(arguments);
    pid_t job = fork();
    ck_assert_int_ge(job, 0);
    if (job == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        int log = open("job.log", O_WRONLY | O_CREAT | O_TRUNC, 0666);
        dup2(log, STDOUT_FILENO);
        dup2(log, STDERR_FILENO);
        execlp("bash", "bash", "-c", command, (char *)NULL);
        _exit(127);
    }
    return job;
}

int wait_for_job(pid_t job)
{
    int status = 0;
    ck_assert_int_eq(waitpid(job, &status, 0), job);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

pid_t start_two_ranks(const char *keys)
{
    unlink("ranks");
    return start_job("$MPIRUN -np 2 bash -c 'echo $$ >> ranks; exec $TEKNSPT run %s'", keys);
}

pid_t rank_process(int index)
{
    FILE *ranks = fopen("ranks", "r");
    ck_assert_ptr_nonnull(ranks);
    char line[32] = "";
    for (int i = 0; i <= index; i++) {
        ck_assert_ptr_nonnull(fgets(line, sizeof line, ranks));
    }
    fclose(ranks);
    pid_t rank = (pid_t)strtol(line, NULL, 10);
    ck_assert_int_gt(rank, 1);
    return rank;
}

void prefer_romio(void)
{
    if (shell("ompi_info --parsable | grep -q ^mca:io:romio").status == 0) {
        setenv("OMPI_MCA_io", "^ompio", 1);
    }
}

bool job_has_ended(pid_t job)
{
    siginfo_t facts = {0};
    ck_assert_int_eq(waitid(P_PID, job, &facts, WEXITED | WNOHANG | WNOWAIT), 0);
    return facts.si_pid == job;
}

static tek_results *open_results(const char *path)
{
    tek_error error;
    tek_results *results = NULL;
    assert_ok(tek_results_open(&results, path, &error));
    return results;
}

int64_t completed_rows(const char *path, int chain)
{
    if (access(path, F_OK) != 0) {
        return -1;
    }
    tek_results *results = open_results(path);
    int64_t rows = tek_results_completed(results, chain);
    tek_results_close(results);
    return rows;
}

int64_t checkpointed_rows(const char *path, int chain)
{
    tek_path name = tek_checkpoint_path(path, TEK_NEWEST_CHECKPOINT);
    if (!tek_path_exists(name.text)) {
        name = tek_checkpoint_path(path, TEK_PREVIOUS_CHECKPOINT);
    }
    tek_results *results = open_results(path);
    const tek_parameters *parameters = tek_results_parameters(results);
    tek_checkpoint_label label;
    tek_error error;
    hid_t file;
    ck_assert(tek_checkpoint_label_create(&label, parameters->chains));
    assert_ok(tek_checkpoint_open(&file, name.text, parameters, tek_results_run_id(results), &label,
                                  &error));
    int64_t rows = label.rows[chain];
    H5Fclose(file);
    tek_checkpoint_label_destroy(&label);
    tek_results_close(results);
    return rows;
}

void wait_for_rows(pid_t job, const char *path, int64_t rows)
{
    while (completed_rows(path, 0) < rows) {
        ck_assert_msg(!job_has_ended(job), "the job ended early: see job.log");
        usleep(20000);
    }
}

static double *read_chain(tek_results *results, const tek_dataset *dataset, int chain, int64_t rows)
{
    tek_error error;
    double *values = calloc(rows * dataset->width + 1, sizeof *values);
    assert_ok(tek_results_read_dataset(results, dataset, chain, 0, rows, values, &error));
    return values;
}

static void compare(const char *path, const char *reference, double tolerance, bool all)
{
    tek_results *found = open_results(path);
    tek_results *wanted = open_results(reference);
    const tek_parameters *parameters = tek_results_parameters(found);
    ck_assert(!all || parameters->chains == tek_results_parameters(wanted)->chains);
    for (int chain = 0; chain < parameters->chains; chain++) {
        int64_t rows = tek_results_completed(found, chain);
        ck_assert(!all || (rows > 0 && rows == tek_results_completed(wanted, chain)));
        for (int index = 0; index < tek_results_format(wanted)->count; index++) {
            const tek_dataset *dataset = &tek_results_format(wanted)->datasets[index];
            size_t count = tek_dataset_measurements(dataset, rows) * dataset->width;
            double *a = read_chain(found, dataset, chain, rows);
            double *b = read_chain(wanted, dataset, chain, rows);
            size_t i = 0;
            while (i < count && fabs(a[i] - b[i]) <= tolerance) {
                i++;
            }
            ck_assert_msg(i == count, "/%s, chain %d, measurement %zu: %.17g is not %.17g",
                          dataset->name, chain, i / dataset->width, a[i], b[i]);
            free(a);
            free(b);
        }
    }
    tek_results_close(found);
    tek_results_close(wanted);
}

void assert_rows_within(const char *path, const char *reference, double tolerance)
{
    compare(path, reference, tolerance, false);
}

void assert_same_rows(const char *path, const char *reference, double tolerance)
{
    compare(path, reference, tolerance, true);
}

void damage_byte(const char *path, long offset)
{
    FILE *file = fopen(path, "r+b");
    ck_assert_ptr_nonnull(file);
    ck_assert_int_eq(fseek(file, offset, offset < 0 ? SEEK_END : SEEK_SET), 0);
    int byte = fgetc(file);
    ck_assert_int_ne(byte, EOF);
    fseek(file, -1, SEEK_CUR);
    fputc(byte ^ 1, file);
    ck_assert_int_eq(fclose(file), 0);
}

int count_occurrences(const char *text, const char *part)
{
    int count = 0;
    for (; (text = strstr(text, part)); text++) {
        count++;
    }
    return count;
}
