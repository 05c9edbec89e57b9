#include "run/sizes.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/error.h"
#include "store/checkpoint_format.h"
#include "store/links_save.h"
#include "store/results_format.h"
#include "store/results_writer.h"

/* Resident in a run at N = 4, with Debian's Open MPI, HDF5 and OpenBLAS. */
#define PROGRAM_BYTES 30e6

/* Address space that the libraries take once the run is under way. */
#define LATE_BYTES 26e6

double tek_rank_bytes(const tek_parameters *parameters, int chains)
{
    /* A checkpoint goes through two copies of one matrix at a time. */
    const tek_layout *layout = &parameters->layout;
    double matrix = (double)sizeof(tek_complex) * parameters->n * parameters->n /
                    (layout->grid_rows * layout->grid_columns);
    return PROGRAM_BYTES + tek_engine_bytes(parameters, chains) +
           tek_writer_bytes(parameters, chains) +
           fmax(2 * matrix, tek_saving_links_bytes(parameters));
}

/* A job that resumes begins by copying the results, so there may be two of their full size. */
tek_disk_use tek_disk_use_of(const tek_parameters *parameters)
{
    tek_disk_use use = {.results = (double)tek_rows_wanted(parameters) * parameters->chains *
                                   tek_row_bytes(parameters),
                        .checkpoint = tek_checkpoint_bytes(parameters),
                        .links = tek_saved_links_bytes(parameters)};
    use.peak = use.results + TEK_CHECKPOINTS_KEPT * use.checkpoint + use.links +
               fmax(use.results, use.checkpoint);
    return use;
}

/* INFINITY where the file is missing or says "max". */
static double read_limit(const char *folder, const char *name)
{
    char text[64] = "";
    FILE *file = fopen(tek_path_with(folder, name).text, "r");
    if (file) {
        text[fread(text, 1, sizeof text - 1, file)] = '\0';
        fclose(file);
    }
    double limit = (double)strtoull(text, NULL, 10);
    return limit > 0 ? limit : (double)INFINITY;
}

/* A batch system may set the limit on any ancestor of the process's own group. */
static double lowest_limit(const char *root, const char *mount, const char *group, const char *name)
{
    tek_path top = tek_path_with(root, mount);
    tek_path folder = tek_path_with(top.text, group);
    double limit = read_limit(folder.text, name);
    for (char *slash; (slash = strrchr(folder.text + strlen(top.text), '/'));) {
        *slash = '\0';
        limit = fmin(limit, read_limit(folder.text, name));
    }
    return limit;
}

/* A line is ID:CONTROLLERS:GROUP, with no controllers in version 2 of control groups. */
static double limit_of_line(const char *root, char *line)
{
    line[strcspn(line, "\n")] = '\0';
    strsep(&line, ":");
    const char *controllers = strsep(&line, ":");
    if (line && controllers[0] == '\0') {
        return lowest_limit(root, "/sys/fs/cgroup", line, "/memory.max");
    }
    if (line && strstr(controllers, "memory")) {
        return lowest_limit(root, "/sys/fs/cgroup/memory", line, "/memory.limit_in_bytes");
    }
    return (double)INFINITY;
}

static double installed_bytes(void)
{
    return (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
}

double tek_node_bytes_under(const char *root)
{
    double bytes = installed_bytes();
    FILE *groups = fopen(tek_path_with(root, "/proc/self/cgroup").text, "r");
    if (groups) {
        char line[TEK_MAX_PATH];
        while (fgets(line, sizeof line, groups)) {
            bytes = fmin(bytes, limit_of_line(root, line));
        }
        fclose(groups);
    }
    return bytes;
}

double tek_node_bytes(void)
{
    return tek_node_bytes_under("");
}

/* A limit counts all that the process has mapped, which is far more than it has touched. */
typedef struct {
    unsigned resource;
    const char *field; /* of /proc/self/status, in kB */
    const char *command;
} process_limit;

static const process_limit process_limits[] = {{RLIMIT_AS, "VmSize:", "ulimit -v"},
                                               {RLIMIT_DATA, "VmData:", "ulimit -d"}};
enum { PROCESS_LIMITS = sizeof process_limits / sizeof *process_limits };

static double allowed_by(const process_limit *limit)
{
    struct rlimit set;
    bool is_set = getrlimit(limit->resource, &set) == 0 && set.rlim_cur != RLIM_INFINITY;
    return is_set ? (double)set.rlim_cur : (double)INFINITY;
}

/* What counts against the limit beyond tek_rank_bytes(). */
static double overhead_in(const process_limit *limit)
{
    double mapped = PROGRAM_BYTES;
    FILE *status = fopen("/proc/self/status", "r");
    if (status) {
        char line[256];
        while (fgets(line, sizeof line, status)) {
            if (strncmp(line, limit->field, strlen(limit->field)) == 0) {
                mapped = 1024 * strtod(line + strlen(limit->field), NULL);
            }
        }
        fclose(status);
    }
    return mapped - PROGRAM_BYTES + LATE_BYTES;
}

double tek_process_bytes(void)
{
    double bytes = INFINITY;
    for (int i = 0; i < PROCESS_LIMITS; i++) {
        bytes = fmin(bytes, allowed_by(&process_limits[i]) - overhead_in(&process_limits[i]));
    }
    return fmax(bytes, 0);
}

tek_status tek_check_memory(double on_rank, double on_node, int ranks, tek_error *error)
{
    for (int i = 0; i < PROCESS_LIMITS; i++) {
        const process_limit *limit = &process_limits[i];
        double overhead = overhead_in(limit);
        if (on_rank + overhead > allowed_by(limit)) {
            return tek_fail(error, TEK_BAD_INPUT,
                            "the run needs %.3g GB of memory per rank and its libraries reserve "
                            "%.3g GB, but %s allows %.3g GB; raise that limit, lower N, order or "
                            "chains, or spread each chain with order_blocks or grid",
                            on_rank / 1e9, overhead / 1e9, limit->command, allowed_by(limit) / 1e9);
        }
    }
    double available = tek_node_bytes();
    if (on_node > available) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "the run needs %.3g GB of memory on a node with %d rank%s, which has "
                        "%.3g GB for it%s; lower N, order or chains, or spread each chain over "
                        "more nodes with order_blocks or grid",
                        on_node / 1e9, ranks, ranks == 1 ? "" : "s", available / 1e9,
                        available < installed_bytes() ? " (the job's cgroup limit)" : "");
    }
    return TEK_OK;
}
