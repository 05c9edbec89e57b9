#include "cli/blas_threads.h"

#include <sched.h>
#include <unistd.h>

#include "linalg/backend.h"

static cpu_set_t cores[8]; /* room for 8192 */
static bool are_hidden;

static void hide_cores(int argc, char **argv, char **variables)
{
    (void)argc, (void)argv;
    environ = variables; /* as the C library is about to set it */
    if (sched_getaffinity(0, sizeof cores, cores) != 0) {
        return;
    }
    const int count = CPU_COUNT_S(sizeof cores, cores);
    const int wanted = tek_backend_threads_wanted();
    const int current = sched_getcpu();
    if (current < 0 || (wanted > 1 && tek_backend_has_room(wanted < count ? wanted : count))) {
        return;
    }
    cpu_set_t one[sizeof cores / sizeof *cores] = {0};
    CPU_SET_S((size_t)current, sizeof one, one);
    are_hidden = sched_setaffinity(0, sizeof one, one) == 0;
}

/* No library has started yet when this runs, and a setenv() here would not last. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(int, char **, char **) = hide_cores;

void tek_restore_cores(void)
{
    if (are_hidden) {
        sched_setaffinity(0, sizeof cores, cores);
    }
}
