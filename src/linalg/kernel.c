/* Which kernel is used: by a fixed rule and never a timing, so that a resumed run rounds as it did
 * before. */
#include "linalg/kernel.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#ifdef TEK_X86_KERNELS
#include <cpuid.h>
#endif

const tek_kernel *const tek_kernels[] = {
#ifdef TEK_X86_KERNELS
    &tek_kernel_avx512_winograd,
    &tek_kernel_avx512_3m,
    &tek_kernel_avx2_winograd,
    &tek_kernel_avx2_3m,
#endif
    &tek_kernel_blas,
    NULL};

/* AMD's processors have, from family 0x19 (Zen 3) on. Intel's add in the units that multiply. */
static bool has_separate_adders(void)
{
#ifdef TEK_X86_KERNELS
    unsigned signature = 0;
    unsigned unused = 0;
    return __builtin_cpu_is("amd") && __get_cpuid(1, &signature, &unused, &unused, &unused) &&
           (signature >> 8 & 0xf) + (signature >> 20 & 0xff) >= 0x19;
#else
    return false;
#endif
}

const tek_kernel *tek_kernel_named(const char *name)
{
    name = name ? name : "";
    const size_t length = strlen(name);
    for (const tek_kernel *const *kernel = tek_kernels; *kernel; kernel++) {
        const char *full = (*kernel)->name;
        bool in_set = length == 0 || (strncasecmp(name, full, length) == 0 && full[length] == '-');
        bool suits = in_set && (!(*kernel)->wants_adders || has_separate_adders());
        if ((suits || strcasecmp(name, full) == 0) && (*kernel)->runs_here()) {
            return *kernel;
        }
    }
    return NULL;
}

const tek_kernel *tek_kernel_in_use(void)
{
    const tek_kernel *kernel = tek_kernel_named(getenv("TEKNSPT_KERNEL"));
    return kernel ? kernel : &tek_kernel_blas;
}
