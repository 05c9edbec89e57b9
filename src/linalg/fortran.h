/* The routines used from BLAS, LAPACK, BLACS and ScaLAPACK. No header for them is common to
 * OpenBLAS, MKL and LibSci, but these symbols are. Integers have 32 bits. */
#ifndef TEK_LINALG_FORTRAN_H
#define TEK_LINALG_FORTRAN_H

#include <mpi.h>

#include <stddef.h>

#include "base/parameters.h"

void zgemm_(const char *op_a, const char *op_b, const int *m, const int *n, const int *k,
            const tek_complex *alpha, const tek_complex *a, const int *lda, const tek_complex *b,
            const int *ldb, const tek_complex *beta, tek_complex *c, const int *ldc,
            size_t op_a_length, size_t op_b_length);
void zgetrf_(const int *m, const int *n, tek_complex *a, const int *lda, int *pivots, int *info);

int Csys2blacs_handle(MPI_Comm ranks);
void Cfree_blacs_system_handle(int handle);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridexit(int context);

void pzgemm_(const char *op_a, const char *op_b, const int *m, const int *n, const int *k,
             const tek_complex *alpha, const tek_complex *a, const int *ia, const int *ja,
             const int *desca, const tek_complex *b, const int *ib, const int *jb, const int *descb,
             const tek_complex *beta, tek_complex *c, const int *ic, const int *jc,
             const int *descc);
void pztranc_(const int *m, const int *n, const tek_complex *alpha, const tek_complex *a,
              const int *ia, const int *ja, const int *desca, const tek_complex *beta,
              tek_complex *c, const int *ic, const int *jc, const int *descc);
void pzgetrf_(const int *m, const int *n, tek_complex *a, const int *ia, const int *ja,
              const int *desca, int *pivots, int *info);

#endif
