#include "run/header.h"

#include <stdarg.h>
#include <stdio.h>
#include <teknspt/version.h>

#include "input/keys.h"
#include "linalg/backend.h"
#include "run/sizes.h"

__attribute__((format(printf, 3, 4))) static void report(const tek_job *job, const char *name,
                                                         const char *format, ...)
{
    if (!job->options.header) {
        return;
    }
    char value[TEK_MAX_PATH];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    job->options.header(name, value, job->options.context);
}

static void report_warnings(const tek_job *job)
{
    const tek_parameters *parameters = &job->context.parameters;
    for (int line = 0; line < job->warnings.count; line++) {
        tek_job_warn(job, "%s", job->warnings.lines[line].message);
    }
    tek_backend_text slow_blas = tek_backend_blas_warning();
    if (slow_blas.text[0] && tek_backend_uses_blas(&parameters->layout)) {
        tek_job_warn(job, "%s", slow_blas.text);
    }
    const char *caveat = tek_guard_caveat(parameters);
    if (caveat) {
        tek_job_warn(job, "%s", caveat);
    }
}

void tek_job_report_header(const tek_job *job)
{
    if (job->context.rank != 0) {
        return;
    }
    const tek_parameters *parameters = &job->context.parameters;
    report(job, "teknspt", "%s (commit %s)", tek_version(), tek_commit());
    for (int key = 0; key < tek_key_count(); key++) {
        if (tek_key_applies(key, parameters)) {
            tek_value value;
            tek_key_format(key, parameters, &value);
            report(job, tek_key_name(key), "%s", value.text);
        }
    }
    int groups = job->context.topology.groups;
    int group_size = tek_layout_ranks(&parameters->layout);
    report(job, "ranks", "%d, as %d group%s of %d", groups * group_size, groups,
           groups == 1 ? "" : "s", group_size);
    report(job, "memory", "%.0f MB per rank", tek_rank_bytes(parameters, job->slots) / 1e6);
    report(job, "kernel", "%s", tek_backend_kernel_name(&parameters->layout));
    report(job, "BLAS", "%s", tek_backend_blas_name().text);
    report(job, "run", "%s", job->resumes ? "resumed" : "new");
    report_warnings(job);
}
