/* As it is loaded, OpenBLAS starts a thread for each core. Each wants a large buffer, and under
 * ulimit -v or -d asks for it for ever, so that the program cannot even exit. The program therefore
 * shows OpenBLAS a single core, unless the user has asked for threads and they have room. */
#ifndef TEK_CLI_BLAS_THREADS_H
#define TEK_CLI_BLAS_THREADS_H

/* Gives the process its cores back. Call it first in main(). */
void tek_restore_cores(void);

#endif
