#include "linalg/backend.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "base/arithmetic.h"
#include "base/error.h"
#include "linalg/fortran.h"
#include "linalg/kernel.h"

/* Each is NULL unless that library is loaded, perhaps only for ScaLAPACK's sake. */
void openblas_set_num_threads(int threads) __attribute__((weak));
int openblas_get_num_threads(void) __attribute__((weak));
char *openblas_get_corename(void) __attribute__((weak));
void MKL_Set_Num_Threads(int threads) __attribute__((weak));

static const char *setting(const char *name)
{
    const char *value = getenv(name);
    return value && *value ? value : NULL;
}

int tek_backend_threads_wanted(void)
{
    static const char *const names[] = {"OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS",
                                        "MKL_NUM_THREADS"};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const char *value = setting(names[i]);
        if (value) {
            const long threads = strtol(value, NULL, 10);
            return threads > 0 && threads < INT_MAX ? (int)threads : INT_MAX;
        }
    }
    return 0;
}

/* OpenBLAS maps 128 MiB for each thread, and each but the first also needs a stack. */
bool tek_backend_has_room(int threads)
{
    const size_t bytes = ((size_t)threads * 161 - 32) << 20;
    void *room = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return room != MAP_FAILED && munmap(room, bytes) == 0;
}

tek_status tek_backend_reserve(tek_error *error)
{
    static bool is_reserved;
    if (is_reserved || !openblas_get_num_threads) {
        return TEK_OK;
    }
    if (!tek_backend_has_room(1)) {
        return tek_fail(error, TEK_FAILURE,
                        "out of memory: there is no room for the 135 MB that OpenBLAS reserves; "
                        "raise ulimit -v or ulimit -d");
    }
    const int one = 1;
    int pivot = 0;
    int singular = 0;
    zgetrf_(&one, &one, &(tek_complex){1}, &one, &pivot, &singular);
    is_reserved = true;
    return TEK_OK;
}

tek_status tek_backend_start(tek_error *error)
{
    const bool threads_chosen = tek_backend_threads_wanted() > 0;
    if (!threads_chosen && openblas_set_num_threads) {
        openblas_set_num_threads(1);
    }
    if (!threads_chosen && MKL_Set_Num_Threads) {
        MKL_Set_Num_Threads(1);
    }
    const char *name = setting("TEKNSPT_KERNEL");
    if (!tek_kernel_named(name)) {
        return tek_fail(error, TEK_BAD_INPUT,
                        "TEKNSPT_KERNEL=%s is not a kernel that this build runs on this processor; "
                        "unset it, or choose %s",
                        name, tek_kernel_named(NULL)->name);
    }
    const tek_status status = tek_backend_reserve(error);
    return status == TEK_OK ? tek_arithmetic_start(error) : status;
}

static bool is_distributed(const tek_layout *layout)
{
    return layout->grid_rows * layout->grid_columns > 1;
}

bool tek_backend_uses_blas(const tek_layout *layout)
{
    return is_distributed(layout) || tek_kernel_in_use() == &tek_kernel_blas;
}

const char *tek_backend_kernel_name(const tek_layout *layout)
{
    return is_distributed(layout) ? "scalapack" : tek_kernel_in_use()->name;
}

/* The shared library that holds a function, or NULL if it was linked in with this file. */
static const char *library_of(void (*function)(void))
{
    void *address = NULL;
    memcpy((void *)&address, (const void *)&function, sizeof address);
    Dl_info found;
    Dl_info here;
    bool is_known = dladdr(address, &found) && dladdr((const void *)tek_kernels, &here);
    return is_known && found.dli_fbase != here.dli_fbase ? found.dli_fname : NULL;
}

/* Debian's libblas.so.3 may be a thin front for OpenBLAS, so what it loads counts too. */
static bool blas_is_openblas(void)
{
    if (!openblas_get_corename || !openblas_get_num_threads) {
        return false;
    }
    const char *library = library_of((void (*)(void))zgemm_);
    if (!library) {
        return !library_of((void (*)(void))openblas_get_corename);
    }
    void *handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
    bool found = handle && dlsym(handle, "openblas_get_corename");
    if (handle) {
        dlclose(handle);
    }
    return found;
}

tek_backend_text tek_backend_blas_name(void)
{
    char kind[96] = "not OpenBLAS";
    if (blas_is_openblas()) {
        int threads = openblas_get_num_threads();
        snprintf(kind, sizeof kind, "OpenBLAS, kernel %s, %d thread%s", openblas_get_corename(),
                 threads, threads == 1 ? "" : "s");
    }
    const char *library = library_of((void (*)(void))zgemm_);
    char *file = library ? realpath(library, NULL) : NULL;
    tek_backend_text name;
    snprintf(name.text, sizeof name.text, "%s, %s%s", kind, library ? "from " : "linked statically",
             file      ? file
             : library ? library
                       : "");
    free(file);
    return name;
}

const char *tek_backend_better_blas_kernel(void)
{
#ifdef __x86_64__
    const char *avx512_cores = "SkylakeX Cooperlake SapphireRapids";
    const char *avx2_cores = "Haswell Zen Excavator";
    if (!blas_is_openblas() || strcasestr(avx512_cores, openblas_get_corename())) {
        return NULL;
    }
    if (__builtin_cpu_supports("avx512vl")) {
        return "SkylakeX";
    }
    if (__builtin_cpu_supports("avx2") && !strcasestr(avx2_cores, openblas_get_corename())) {
        return "Haswell";
    }
#endif
    return NULL;
}

tek_backend_text tek_backend_blas_warning(void)
{
    tek_backend_text warning = {""};
    const char *better = tek_backend_better_blas_kernel();
    if (better) {
        snprintf(warning.text, sizeof warning.text,
                 "OpenBLAS runs its %s kernel, which is slow on this processor; "
                 "OPENBLAS_CORETYPE=%s chooses a faster one",
                 openblas_get_corename(), better);
    }
    return warning;
}
