/* Who multiplies matrices: a tuned kernel or the BLAS. */
#ifndef TEK_LINALG_BACKEND_H
#define TEK_LINALG_BACKEND_H

#include <teknspt/status.h>

#include "base/parameters.h"

/* OpenBLAS takes a buffer when it first needs one, keeps it, and asks for ever if it is refused.
 * This has it take the buffer now, or fails. Call it before anything that may use the BLAS. */
tek_status tek_backend_reserve(tek_error *error);

/* The threads that OPENBLAS_NUM_THREADS or its like asks for, or 0 if none is set; and whether the
 * limits of the process leave room for so many buffers. Both work before main(). */
int tek_backend_threads_wanted(void);
bool tek_backend_has_room(int threads);

/* Call once per process. Keeps the BLAS to one thread, unless OPENBLAS_NUM_THREADS or its like is
 * set. Refuses a TEKNSPT_KERNEL (avx512, avx2 or blas) that this processor cannot run.
 * Reserves the buffer, and sees to IEEE arithmetic, as base/arithmetic.h says. */
tek_status tek_backend_start(tek_error *error);

/* For the log: what a run on this layout multiplies with, "avx512" for instance. */
const char *tek_backend_kernel_name(const tek_layout *layout);

/* For the log: the BLAS that zgemm_ comes from, its kernel, its threads and its file. */
typedef struct {
    char text[512];
} tek_backend_text;
tek_backend_text tek_backend_blas_name(void);

/* A warning when OpenBLAS runs a kernel older than the processor allows, or else "". It matters
 * to a run only when tek_backend_uses_blas(). */
tek_backend_text tek_backend_blas_warning(void);
bool tek_backend_uses_blas(const tek_layout *layout);

/* The value of OPENBLAS_CORETYPE that the warning suggests, or NULL. */
const char *tek_backend_better_blas_kernel(void);

#endif
