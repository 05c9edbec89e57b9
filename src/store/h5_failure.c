#include "store/h5_failure.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/error.h"
#include "parallel/topology.h"

static _Thread_local struct {
    char text[256];  /* empty if nothing has failed */
    bool is_outside; /* the file may be whole */
    int number;      /* errno, or 0 */
} failure;

static void note(bool is_outside, int number, const char *text)
{
    if (!failure.text[0] || (is_outside && !failure.is_outside)) {
        snprintf(failure.text, sizeof failure.text, "%s", text);
        failure.is_outside = is_outside;
        failure.number = number;
    }
}

void tek_h5_note_errno(void)
{
    note(true, errno, strerror(errno));
}

/* HDF5's codes do not tell these from damage, so they are known by its words. */
static const struct {
    const char *words, *cause; /* a NULL cause stands for HDF5's own */
} outside_causes[] = {
    {"unable to lock file", "another program has locked it, or its file system has no locks; "
                            "unset HDF5_USE_FILE_LOCKING to do without them"},
    {"is not registered", NULL}, /* a filter, which HDF5 names */
    {"is already open", NULL},
    {"unable to open external", NULL},
};

static herr_t look_at(unsigned depth, const H5E_error2_t *entry, void *unused)
{
    (void)unused;
    const char *text = entry->desc ? entry->desc : "";
    for (size_t i = 0; i < sizeof outside_causes / sizeof *outside_causes; i++) {
        if (strstr(text, outside_causes[i].words)) {
            note(true, 0, outside_causes[i].cause ? outside_causes[i].cause : text);
        }
    }
    static const char label[] = ", errno = ";
    const char *labelled = strstr(text, label);
    int number = labelled ? (int)strtol(labelled + sizeof label - 1, NULL, 10) : 0;
    if (depth == 0 && (entry->min_num == H5E_NOSPACE || entry->min_num == H5E_CANTALLOC)) {
        number = ENOMEM;
    }
    note(number != 0, number, number != 0 ? strerror(number) : text);
    return 0;
}

static herr_t keep_failure(hid_t stack, void *unused)
{
    return failure.text[0] ? 0 : H5Ewalk2(stack, H5E_WALK_UPWARD, look_at, unused);
}

tek_h5_host tek_h5_enter(void)
{
    memset(&failure, 0, sizeof failure);
    tek_h5_host host = {.is_new_style = true};
#ifndef H5_NO_DEPRECATED_SYMBOLS
    H5Eauto_is_v2(H5E_DEFAULT, &host.is_new_style);
    if (!host.is_new_style) {
        H5Eget_auto1(&host.old_style_handler, &host.data);
    }
#endif
    if (host.is_new_style) {
        H5Eget_auto2(H5E_DEFAULT, &host.handler, &host.data);
    }
    H5Eset_auto2(H5E_DEFAULT, keep_failure, NULL);
    return host;
}

void tek_h5_leave(const tek_h5_host *host)
{
    H5Eset_auto2(H5E_DEFAULT, host->handler, host->data);
#ifndef H5_NO_DEPRECATED_SYMBOLS
    if (!host->is_new_style) {
        H5Eset_auto1(host->old_style_handler, host->data);
    }
#endif
}

static void silence(void)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

static int silence_for_mpi(MPI_Comm self, int key, void *value, void *state)
{
    (void)self, (void)key, (void)value, (void)state;
    silence();
    return MPI_SUCCESS;
}

/* HDF5 cannot free all that it has read of a damaged file, and complains of that when it ends: with
 * MPI, or with the program. Both call their hooks in reverse order, so ours comes before HDF5's. */
static void silence_the_end(void)
{
    static bool has_exit_hook;
    static int key = MPI_KEYVAL_INVALID;
    has_exit_hook = has_exit_hook || atexit(silence) == 0;
    if (key == MPI_KEYVAL_INVALID && tek_mpi_is_running()) {
        MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, silence_for_mpi, &key, NULL);
        MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
    }
}

tek_status tek_h5_blame(const char *path, tek_error *error, const char *format, ...)
{
    if (failure.is_outside) {
        const bool is_shortage =
            failure.number == ENOMEM || failure.number == EMFILE || failure.number == ENFILE;
        return tek_fail(error, is_shortage ? TEK_FAILURE : TEK_BAD_INPUT, "cannot read %s: %s",
                        path, failure.text);
    }
    if (failure.text[0]) {
        silence_the_end();
    }
    char fault[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault, sizeof fault, format, arguments);
    va_end(arguments);
    /* HDF5's own words are of use unless they only say the same. */
    if (failure.text[0] && !strstr(failure.text, "truncated file")) {
        return tek_fail(error, TEK_BAD_INPUT, "%s is %s (%s)", path, fault, failure.text);
    }
    return tek_fail(error, TEK_BAD_INPUT, "%s is %s", path, fault);
}

const char *tek_h5_cause(void)
{
    return failure.text;
}
