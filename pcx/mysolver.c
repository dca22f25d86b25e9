/* Cerne as the linear-algebra kernel of PCx. See docs/pcx.md.
 *
 * This file takes the place of Ng-Peyton.o, blkLVL.o and the Fortran library. It includes PCx's own
 * headers, and calls only Cerne's public kernel. If the environment variable CERNE_OPTIONS names an
 * option file, that file configures the kernel.
 */
#include <stdio.h> /* PCx's headers need this first. */
#include <stdlib.h>
#include <string.h>

#include "main.h"
#include "solver.h"

#include <cerne.h>

int ComputeStructureAAT(MMTtype *A, MMTtype *AAT);

/* A matrix by column with no gaps, counted from 1. PCx's columns may have gaps between them. */
typedef struct {
    int32_t entries, *starts, *rows;
    double *values;
} Packed;

typedef struct {
    cerne_kernel *kernel;
    Packed lower, dense;
    double *weights;
} Attachment;

/* PCx has no way to hear of a failure while it allocates, so this ends the run as PCx itself would. */
static void *allocate(size_t count, size_t size) {
    void *memory = calloc(count + 1, size);
    if (!memory) {
        fprintf(stderr, "Cerne's PCx kernel: out of memory\n");
        exit(MEMORY_ERROR);
    }
    return memory;
}

static int verdict(int failed) {
    if (failed) fprintf(stderr, "Cerne's PCx kernel: %s\n", cerne_last_error());
    return failed ? FACTORIZE_ERROR : 0;
}

/* Copies the first `columns` columns, or only their entries on and below the diagonal. */
static void pack(Packed *packed, const MMTtype *matrix, int columns, int lower_only, int with_values) {
    if (!packed->starts) {
        size_t room = 0;
        for (int j = 0; j < columns; j++) room += (size_t)(matrix->pEndRow[j] - matrix->pBeginRow[j] + 1);
        packed->starts = allocate((size_t)columns, sizeof *packed->starts);
        packed->rows = allocate(room, sizeof *packed->rows);
        packed->values = allocate(room, sizeof *packed->values);
    }
    int32_t entries = 0;
    for (int j = 0; j < columns; j++) {
        packed->starts[j] = entries + 1;
        for (int k = matrix->pBeginRow[j] - 1; k < matrix->pEndRow[j]; k++) {
            if (lower_only && matrix->Row[k] <= j) continue;
            packed->rows[entries] = matrix->Row[k];
            packed->values[entries++] = with_values ? matrix->Value[k] : 0;
        }
    }
    packed->starts[columns] = entries + 1;
    packed->entries = entries;
}

static void unpack(Packed *packed) {
    free(packed->starts);
    free(packed->rows);
    free(packed->values);
}

FactorType *NewFactorType(MMTtype *A, int Ndense, int NumCols) {
    FactorType *factor = allocate(1, sizeof *factor);
    Attachment *attachment = factor->ptr = allocate(1, sizeof *attachment);
    attachment->weights = allocate((size_t)Ndense, sizeof(double));
    factor->N = A->NumRows;
    factor->Ndense = Ndense;
    factor->FactorizationCode = allocate(50, 1);
    snprintf(factor->FactorizationCode, 50, "Cerne %s supernodal LDL'", cerne_version());
    factor->Perm = allocate((size_t)A->NumRows, sizeof(int));
    factor->InvPerm = allocate((size_t)A->NumRows, sizeof(int));
    factor->maskDense = allocate((size_t)NumCols, sizeof(int));
    factor->AAT = allocate(1, sizeof *factor->AAT);
    ComputeStructureAAT(A, factor->AAT);
    return factor;
}

void FreeFactorType(FactorType *factor) {
    Attachment *attachment = factor->ptr;
    cerne_kernel_free(attachment->kernel);
    unpack(&attachment->lower);
    unpack(&attachment->dense);
    void *owned[] = {attachment->weights, attachment,         factor->AAT->pBeginRow,    factor->AAT->pEndRow,
                     factor->AAT->Row,    factor->AAT->Value, factor->AAT,               factor->Perm,
                     factor->InvPerm,     factor->maskDense,  factor->FactorizationCode, factor};
    for (size_t k = 0; k < sizeof owned / sizeof *owned; k++) free(owned[k]);
}

/* PCx's 1997 release passes no OrderAlg: compile with -DPCX_1997 for it. PCx's default, minimum
 * degree, becomes Cerne's automatic choice, which includes it. */
#ifdef PCX_1997
int Order(FactorType *factor) {
    const int OrderAlg = 1;
#else
int Order(FactorType *factor, int OrderAlg) {
#endif
    Attachment *attachment = factor->ptr;
    const char *ordering = OrderAlg == 0 ? "natural" : OrderAlg == 2 ? "reverse_cuthill_mckee" : "auto";
    const char *file = getenv("CERNE_OPTIONS");
    /* PCx's method is tuned to a kernel that drops only the pivots that have all but vanished. */
    cerne_options *options = cerne_options_new();
    int failed = cerne_options_set(options, "ordering", ordering) ||
                 cerne_options_set(options, "tiny_pivots", "drop") ||
                 cerne_options_set(options, "pivot_tolerance", "1e-30") ||
                 (file && cerne_options_read(options, file, NULL, NULL));
    cerne_kernel_free(attachment->kernel);
    cerne_kernel *kernel = attachment->kernel = cerne_kernel_new(options);
    cerne_options_free(options);

    Packed *lower = &attachment->lower;
    double nonzeros;
    pack(lower, factor->AAT, factor->N, 1, 0);
    if (failed || cerne_kernel_set_index_base(kernel, 1) ||
        cerne_kernel_analyse_symmetric(kernel, factor->N, CERNE_BY_COLUMN, lower->entries, lower->rows, lower->starts) ||
        cerne_kernel_get_ordering(kernel, factor->N, factor->Perm) ||
        cerne_kernel_get_number(kernel, "factor_nonzeros", &nonzeros)) {
        return verdict(1);
    }
    for (int k = 0; k < factor->N; k++) factor->InvPerm[factor->Perm[k] - 1] = k + 1;
    factor->NonzerosL = nonzeros < INT32_MAX ? (int)nonzeros : INT32_MAX;
    return 0;
}

int Factorize(FactorType *factor, Parameters *inputs) {
    Attachment *attachment = factor->ptr;
    Packed *lower = &attachment->lower;
    double dropped = 0;
    (void)inputs;
    pack(lower, factor->AAT, factor->N, 1, 1);
    int failed = cerne_kernel_factor_symmetric(attachment->kernel, factor->N, CERNE_BY_COLUMN, lower->entries,
                                               lower->rows, lower->starts, lower->values) ||
                 cerne_kernel_get_number(attachment->kernel, "dropped_pivots", &dropped);
    factor->SmallDiagonals = dropped > 0 ? YES : NO;
    return verdict(failed);
}

int ComputeWandLdense(MMTtype *Adense, FactorType *factor, double *scale, int NumCols) {
    Attachment *attachment = factor->ptr;
    Packed *dense = &attachment->dense;
    int count = 0;
    for (int j = 0; j < NumCols; j++) {
        if (factor->maskDense[j]) attachment->weights[count++] = scale[j];
    }
    pack(dense, Adense, count, 0, 1);
    return verdict(cerne_kernel_set_dense_columns(attachment->kernel, factor->N, count, attachment->weights,
                                                  CERNE_BY_COLUMN, dense->entries, dense->rows, dense->starts,
                                                  dense->values));
}

int Solve(FactorType *factor, double *rhs, double *solution) {
    Attachment *attachment = factor->ptr;
    memmove(solution, rhs, (size_t)factor->N * sizeof *rhs);
    return verdict(cerne_kernel_solve_sparse_part(attachment->kernel, factor->N, 1, solution));
}

int EnhancedSolve(FactorType *factor, double *rhs, double *solution) {
    Attachment *attachment = factor->ptr;
    memmove(solution, rhs, (size_t)factor->N * sizeof *rhs);
    return verdict(cerne_kernel_solve(attachment->kernel, factor->N, 1, solution));
}
