/* Cerne as the linear-algebra kernel of PCx. See docs/pcx.md.
 *
 * This file takes the place of Ng-Peyton.o, blkLVL.o and the Fortran library. It includes PCx's own
 * headers, and calls only Cerne's public kernel. If the environment variable CERNE_OPTIONS names an
 * option file, that file configures the kernel.
 *
 * Linked plainly, it gets the matrix ADA' that PCx has formed. Linked with -Wl,--wrap=ComputeADAT, it
 * gets A and D in its place, and so can use any linear solver and preconditioner.
 */
#include <math.h>
#include <stdio.h> /* PCx's headers need this first. */
#include <stdlib.h>
#include <string.h>

#include "main.h"
#include "solver.h"

#include <cerne.h>

#define WRAP "-Wl,--wrap=ComputeADAT"
#define LONG_COLUMN 200

int ComputeStructureAAT(MMTtype *A, MMTtype *AAT);
int __wrap_ComputeADAT(MMTtype *A, double *scale, MMTtype *AAT);

/* The linker defines this name only when it wraps. */
#if defined(__GNUC__) && defined(__ELF__)
extern int __real_ComputeADAT(MMTtype *A, double *scale, MMTtype *AAT) __attribute__((weak));
static int is_wrapped(void) { return __real_ComputeADAT != NULL; }
#else
static int is_wrapped(void) { return 0; }
#endif

/* A matrix by column with no gaps, counted from 1. PCx's columns may have gaps between them. */
typedef struct {
    int32_t columns, *starts, *rows;
    double *values;
    size_t room;
} Packed;

typedef struct {
    /* First, so that the wrapper finds all this from the AAT that PCx passes it. */
    MMTtype aat;
    cerne_kernel *kernel;
    /* The columns that are not dense, and all of D: their weights, and then those of the dense ones. */
    const MMTtype *sparse;
    double *weights;
    Packed packed;
    int is_analysed, has_weights;
    /* The option `tolerance`; the largest right-hand side since the last factorization; and the
     * least that this has been at the end of an iteration. */
    double tolerance, largest_side, least_side;
} Attachment;

/* PCx has no way to hear of a failure while it allocates, so this ends the run as PCx itself would. */
static void *present(void *memory) {
    if (!memory) {
        fprintf(stderr, "Cerne's PCx kernel: out of memory\n");
        exit(MEMORY_ERROR);
    }
    return memory;
}

static void *allocate(size_t count, size_t size) { return present(calloc(count + 1, size)); }

static int refuse(const char *why) {
    fprintf(stderr, "Cerne's PCx kernel: %s\n", why);
    return FACTORIZE_ERROR;
}

static int verdict(int failed) { return failed ? refuse(cerne_last_error()) : 0; }

static double statistic(const Attachment *attachment, const char *name) {
    double value = 0;
    return cerne_kernel_get_number(attachment->kernel, name, &value) == CERNE_OK ? value : 0;
}

/* ---- Matrices ---- */

enum Part { WHOLE, TRIANGLE, TRIANGLE_PATTERN };

static int32_t entries(const Packed *packed) { return packed->starts[packed->columns] - 1; }

/* Adds the first `columns` columns of `matrix` to the `kept` that are there. */
static void pack(Packed *packed, int kept, const MMTtype *matrix, int columns, enum Part part) {
    int32_t count = kept ? packed->starts[kept] - 1 : 0;
    size_t room = (size_t)count + 1;
    for (int j = 0; j < columns; j++) room += (size_t)(matrix->pEndRow[j] - matrix->pBeginRow[j] + 1);
    if (room > packed->room) {
        packed->room = room;
        packed->rows = present(realloc(packed->rows, room * sizeof *packed->rows));
        packed->values = present(realloc(packed->values, room * sizeof *packed->values));
    }
    packed->columns = kept + columns;
    packed->starts = present(realloc(packed->starts, ((size_t)packed->columns + 1) * sizeof *packed->starts));
    for (int j = 0; j < columns; j++) {
        packed->starts[kept + j] = count + 1;
        for (int k = matrix->pBeginRow[j] - 1; k < matrix->pEndRow[j]; k++) {
            if (part != WHOLE && matrix->Row[k] <= j) continue;
            packed->rows[count] = matrix->Row[k];
            packed->values[count++] = part == TRIANGLE_PATTERN ? 0 : matrix->Value[k];
        }
    }
    packed->starts[packed->columns] = count + 1;
}

static void unpack(Packed *packed) {
    free(packed->starts);
    free(packed->rows);
    free(packed->values);
    memset(packed, 0, sizeof *packed);
}

FactorType *NewFactorType(MMTtype *A, int Ndense, int NumCols) {
    FactorType *factor = allocate(1, sizeof *factor);
    Attachment *attachment = factor->ptr = allocate(1, sizeof *attachment);
    attachment->sparse = A;
    attachment->weights = allocate((size_t)A->NumCols + (size_t)Ndense, sizeof(double));
    factor->N = A->NumRows;
    factor->Ndense = Ndense;
    factor->FactorizationCode = allocate(50, 1);
    snprintf(factor->FactorizationCode, 50, "Cerne %s supernodal LDL'", cerne_version());
    factor->Perm = allocate((size_t)A->NumRows, sizeof(int));
    factor->InvPerm = allocate((size_t)A->NumRows, sizeof(int));
    factor->maskDense = allocate((size_t)NumCols, sizeof(int));
    factor->AAT = &attachment->aat;
    /* What this makes is only for ComputeADAT, and may be far larger than A. */
    if (!is_wrapped()) ComputeStructureAAT(A, factor->AAT);
    return factor;
}

void FreeFactorType(FactorType *factor) {
    Attachment *attachment = factor->ptr;
    cerne_kernel_free(attachment->kernel);
    unpack(&attachment->packed);
    void *owned[] = {factor->AAT->pBeginRow, factor->AAT->pEndRow,      factor->AAT->Row, factor->AAT->Value,
                     attachment->weights,    attachment,                factor->Perm,     factor->InvPerm,
                     factor->maskDense,      factor->FactorizationCode, factor};
    for (size_t k = 0; k < sizeof owned / sizeof *owned; k++) free(owned[k]);
}

/* ---- Analysis ---- */

static int is_set_to(const cerne_options *options, const char *name, const char *choice) {
    const char *value;
    return cerne_options_get(options, name, &value) == CERNE_OK && strcmp(value, choice) == 0;
}

static int needs_a(const cerne_options *options) {
    return is_set_to(options, "linear_solver", "augmented") || is_set_to(options, "linear_solver", "qr") ||
           is_set_to(options, "preconditioner", "hybrid") || is_set_to(options, "preconditioner", "splitting") ||
           is_set_to(options, "preconditioner", "spanning_tree");
}

/* Columns that are kept out of ADA' cost accuracy, and only long ones repay that. */
static int has_long_columns(const FactorType *factor) {
    const MMTtype *a = ((const Attachment *)factor->ptr)->sparse;
    int is_found = factor->Ndense > 0;
    for (int j = 0; j < a->NumCols; j++) is_found |= a->pEndRow[j] - a->pBeginRow[j] >= LONG_COLUMN;
    return is_found;
}

/* PCx's default ordering, minimum degree, becomes Cerne's automatic choice, which includes it. PCx's method is
 * tuned to a kernel that drops only the pivots that have all but vanished. It finds its primal step from the
 * dual one, which the augmented system does not give accurately enough; so `auto` becomes `cholesky`. */
static int make_kernel(FactorType *factor, int algorithm) {
    Attachment *attachment = factor->ptr;
    const char *ordering = algorithm == 0 ? "natural" : algorithm == 2 ? "reverse_cuthill_mckee" : "auto";
    const char *file = getenv("CERNE_OPTIONS"), *tolerance = "";
    cerne_options *options = cerne_options_new();
    int code = verdict(cerne_options_set(options, "ordering", ordering) ||
                       cerne_options_set(options, "tiny_pivots", "drop") ||
                       cerne_options_set(options, "pivot_tolerance", "1e-30") ||
                       cerne_options_set(options, "dense_columns", has_long_columns(factor) ? "on" : "off") ||
                       (file && *file && cerne_options_read(options, file, NULL, NULL)) ||
                       (is_set_to(options, "linear_solver", "auto") && is_set_to(options, "preconditioner", "auto") &&
                        cerne_options_set(options, "linear_solver", "cholesky")) ||
                       cerne_options_get(options, "tolerance", &tolerance));
    attachment->tolerance = atof(tolerance);
    if (!code && !is_wrapped() && needs_a(options)) {
        code = refuse("the solver that CERNE_OPTIONS asks for needs A and D, and this PCx hands over only ADA'. "
                      "Link it again with " WRAP);
    }
    cerne_kernel_free(attachment->kernel);
    attachment->kernel = cerne_kernel_new(options);
    attachment->is_analysed = 0;
    attachment->least_side = HUGE_VAL;
    cerne_options_free(options);
    return code ? code : verdict(cerne_kernel_set_index_base(attachment->kernel, 1));
}

static int is_iterative(const Attachment *attachment) {
    const char *solver;
    return cerne_kernel_get_text(attachment->kernel, "linear_solver", &solver) == CERNE_OK && !strcmp(solver, "pcg");
}

/* Tells PCx what the analysis has found. A solver without a factor leaves the rows in their order. */
static void describe(FactorType *factor) {
    Attachment *attachment = factor->ptr;
    const char *preconditioner;
    int has_order = cerne_kernel_get_ordering(attachment->kernel, factor->N, factor->Perm) == CERNE_OK;
    for (int k = 0; k < factor->N; k++) {
        if (!has_order) factor->Perm[k] = k + 1;
        factor->InvPerm[factor->Perm[k] - 1] = k + 1;
    }
    factor->NonzerosL = (int)fmin(fmax(statistic(attachment, "factor_nonzeros"), factor->N), INT32_MAX);
    if (is_iterative(attachment) && !cerne_kernel_get_text(attachment->kernel, "preconditioner", &preconditioner)) {
        snprintf(factor->FactorizationCode, 50, "Cerne %s PCG, %s", cerne_version(), preconditioner);
    }
}

/* The dense columns, if there are any yet, follow the others. */
static int analyse_a(FactorType *factor, const MMTtype *dense) {
    Attachment *attachment = factor->ptr;
    Packed a = {0};
    pack(&a, 0, attachment->sparse, attachment->sparse->NumCols, WHOLE);
    if (dense) pack(&a, a.columns, dense, factor->Ndense, WHOLE);
    int failed = cerne_kernel_analyse_normal(attachment->kernel, factor->N, a.columns, CERNE_BY_COLUMN, entries(&a),
                                             a.rows, a.starts, a.values);
    unpack(&a);
    attachment->is_analysed = !failed && (dense || factor->Ndense == 0);
    return verdict(failed);
}

static int analyse_aat(FactorType *factor) {
    Attachment *attachment = factor->ptr;
    Packed *lower = &attachment->packed;
    pack(lower, 0, factor->AAT, factor->N, TRIANGLE_PATTERN);
    return verdict(cerne_kernel_analyse_symmetric(attachment->kernel, factor->N, CERNE_BY_COLUMN, entries(lower),
                                                  lower->rows, lower->starts));
}

/* PCx's 1997 release passes no OrderAlg: compile with -DPCX_1997 for it. */
#ifdef PCX_1997
int Order(FactorType *factor) {
    const int OrderAlg = 1;
#else
int Order(FactorType *factor, int OrderAlg) {
#endif
    int code = make_kernel(factor, OrderAlg);
    if (!code) code = is_wrapped() ? analyse_a(factor, NULL) : analyse_aat(factor);
    if (!code) describe(factor);
    return code;
}

/* ---- Factorization ---- */

int __wrap_ComputeADAT(MMTtype *A, double *scale, MMTtype *AAT) {
    Attachment *attachment = (Attachment *)AAT;
    memcpy(attachment->weights, scale, (size_t)A->NumCols * sizeof *scale);
    attachment->has_weights = 1;
    return 0;
}

static int factored(FactorType *factor, int failed) {
    Attachment *attachment = factor->ptr;
    int code = verdict(failed);
    if (attachment->largest_side > 0) attachment->least_side = fmin(attachment->least_side, attachment->largest_side);
    attachment->largest_side = 0;
    factor->SmallDiagonals = statistic(attachment, "dropped_pivots") > 0 ? YES : NO;
    return code;
}

static int factor_a(FactorType *factor) {
    Attachment *attachment = factor->ptr;
    int columns = attachment->sparse->NumCols + factor->Ndense;
    return factored(factor, cerne_kernel_factor_normal(attachment->kernel, columns, attachment->weights));
}

int Factorize(FactorType *factor, Parameters *inputs) {
    Attachment *attachment = factor->ptr;
    Packed *lower = &attachment->packed;
    (void)inputs;
    if (is_wrapped()) {
        if (!attachment->has_weights) return refuse("PCx was linked with " WRAP ", to no effect; build it without -flto");
        /* The weights of dense columns are still to come. */
        return factor->Ndense > 0 ? 0 : factor_a(factor);
    }
    pack(lower, 0, factor->AAT, factor->N, TRIANGLE);
    return factored(factor, cerne_kernel_factor_symmetric(attachment->kernel, factor->N, CERNE_BY_COLUMN,
                                                          entries(lower), lower->rows, lower->starts, lower->values));
}

int ComputeWandLdense(MMTtype *Adense, FactorType *factor, double *scale, int NumCols) {
    Attachment *attachment = factor->ptr;
    Packed *dense = &attachment->packed;
    double *weights = attachment->weights + attachment->sparse->NumCols;
    for (int j = 0, count = 0; j < NumCols; j++) {
        if (factor->maskDense[j]) weights[count++] = scale[j];
    }
    if (is_wrapped()) {
        int code = attachment->is_analysed ? 0 : analyse_a(factor, Adense);
        return code ? code : factor_a(factor);
    }
    pack(dense, 0, Adense, factor->Ndense, WHOLE);
    return verdict(cerne_kernel_set_dense_columns(attachment->kernel, factor->N, factor->Ndense, weights, CERNE_BY_COLUMN,
                                                  entries(dense), dense->rows, dense->starts, dense->values));
}

/* ---- Solves ---- */

/* What a solve leaves in its residual goes into PCx's primal infeasibility, which is measured against b. The
 * predictor's right-hand side is b and terms that fade, so the least so far stands in for it. PCx also checks
 * each residual against its own right-hand side, which a direct solve mostly passes unasked.
 *
 * PCx takes no notice of a failed solve, so one that falls short gives its best, and a warning. */
static int solve_as_needed(FactorType *factor, double *vector) {
    Attachment *attachment = factor->ptr;
    double side = 0;
    for (int i = 0; i < factor->N; i++) side = fmax(side, fabs(vector[i]));
    if (side == 0) return 0;
    attachment->largest_side = fmax(attachment->largest_side, side);
    double needed = attachment->tolerance * fmin(attachment->least_side, attachment->largest_side) / side;
    double aim = fmax(0.1 * fmin(needed, is_iterative(attachment) ? attachment->tolerance : 1e-4), 1e-15);
    if (cerne_kernel_solve_inexact(attachment->kernel, factor->N, 1, vector, aim)) return verdict(1);
    double residual = statistic(attachment, "residual");
    if (residual > needed) {
        fprintf(stderr, "Cerne's PCx kernel: a solve fell short, with a residual of %.1e for %.1e\n",
                residual, needed);
    }
    /* PCx's refinement would only repeat a solve that has missed its aim; this makes it skip that. */
    if (residual > aim) factor->SmallDiagonals = YES;
    return 0;
}

int EnhancedSolve(FactorType *factor, double *rhs, double *solution) {
    Attachment *attachment = factor->ptr;
    memmove(solution, rhs, (size_t)factor->N * sizeof *rhs);
    if (is_wrapped() || is_iterative(attachment)) return solve_as_needed(factor, solution);
    /* An infeasible model can have inconsistent systems, and PCx must go on to find that out. */
    return verdict(cerne_kernel_solve_inexact(attachment->kernel, factor->N, 1, solution, attachment->tolerance));
}

/* PCx calls this only to precondition its refinement of a solve with the whole matrix. A kernel that has A
 * keeps no factor of the sparse part, and the whole serves that purpose better. */
int Solve(FactorType *factor, double *rhs, double *solution) {
    Attachment *attachment = factor->ptr;
    if (is_wrapped() || factor->Ndense == 0) return EnhancedSolve(factor, rhs, solution);
    memmove(solution, rhs, (size_t)factor->N * sizeof *rhs);
    return verdict(cerne_kernel_solve_sparse_part(attachment->kernel, factor->N, 1, solution));
}
