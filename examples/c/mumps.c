/* Cerne's method on a distributed factorization: MUMPS over MPI.
 *
 *   make mumps MODEL=model.mps
 *
 * Rank 0 runs Cerne. Its callbacks tell the other ranks which phase of MUMPS comes next, and all
 * of them enter it together. Only the factor is spread: rank 0 holds the model and the whole matrix.
 */
#include <cerne.h>
#include <dmumps_c.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { JOB_START = -1, JOB_END = -2, JOB_ANALYSE = 1, JOB_FACTOR = 2, JOB_SOLVE = 3 };
enum { SYMMETRIC_WITH_PIVOTING = 2 };

/* MUMPS's manual numbers its controls from 1. */
#define ICNTL(k) icntl[(k)-1]
#define INFOG(k) infog[(k)-1]

/* Called on every rank; rank 0's `job` counts. Returns 0, or MUMPS's error. */
static int32_t together(DMUMPS_STRUC_C *mumps, int job) {
    MPI_Bcast(&job, 1, MPI_INT, 0, MPI_COMM_WORLD);
    mumps->job = job;
    dmumps_c(mumps);
    return mumps->INFOG(1) < 0 ? mumps->INFOG(1) : 0;
}

static void release(DMUMPS_STRUC_C *mumps) {
    free(mumps->irn);
    free(mumps->jcn);
    free(mumps->a);
}

static int32_t analyse(int32_t size, int32_t positive, const int32_t *starts, const int32_t *rows, void *data) {
    DMUMPS_STRUC_C *mumps = data;
    size_t entries = (size_t)starts[size];
    (void)positive;
    release(mumps);
    mumps->n = size;
    mumps->nnz = starts[size];
    mumps->irn = calloc(entries + 1, sizeof *mumps->irn);
    mumps->jcn = calloc(entries + 1, sizeof *mumps->jcn);
    mumps->a = calloc(entries + 1, sizeof *mumps->a);
    if (!mumps->irn || !mumps->jcn || !mumps->a) return 1;
    for (int32_t j = 0; j < size; j++) {
        for (int32_t k = starts[j]; k < starts[j + 1]; k++) mumps->irn[k] = rows[k] + 1, mumps->jcn[k] = j + 1;
    }
    return together(mumps, JOB_ANALYSE);
}

/* The errors that a larger ICNTL(14) mends: too little integer or real workspace, or too small a buffer to send or
 * to receive. */
static int needs_room(int32_t error) { return error == -8 || error == -9 || error == -17 || error == -20; }

static int32_t factor(int32_t entries, const double *values, void *data) {
    DMUMPS_STRUC_C *mumps = data;
    memcpy(mumps->a, values, (size_t)entries * sizeof *values);
    /* Pivoting can need more room than the analysis foresaw. */
    int32_t error = together(mumps, JOB_FACTOR);
    while (needs_room(error) && mumps->ICNTL(14) < 5000) {
        mumps->ICNTL(14) *= 2;
        error = together(mumps, JOB_FACTOR);
    }
    return error;
}

static int32_t solve(int32_t size, double *vector, void *data) {
    DMUMPS_STRUC_C *mumps = data;
    mumps->rhs = vector;
    mumps->lrhs = size;
    mumps->nrhs = 1;
    return together(mumps, JOB_SOLVE);
}

static int lead(DMUMPS_STRUC_C *mumps, const char *path, int ranks) {
    cerne_model *model = cerne_model_new();
    cerne_options *options = cerne_options_new();
    cerne_solution *solution = cerne_solution_new();
    int32_t status = CERNE_STATUS_UNSOLVED;
    double objective = 0;
    if (cerne_log_to_stderr() || cerne_model_read(model, path) || cerne_options_set(options, "threads", "1") ||
        cerne_options_set_factorization(options, analyse, factor, solve, mumps) ||
        cerne_solve(model, options, solution) || cerne_solution_get_status(solution, &status) ||
        cerne_solution_get_objective(solution, &objective)) {
        fprintf(stderr, "error: %s\n", cerne_last_error());
    } else {
        printf("ranks %d\nstatus %s\nobjective %.8g\n", ranks, cerne_status_name(status), objective);
    }
    cerne_solution_free(solution);
    cerne_options_free(options);
    cerne_model_free(model);
    return status != CERNE_STATUS_OPTIMAL;
}

int main(int argc, char **argv) {
    int rank, ranks, failed = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    DMUMPS_STRUC_C mumps = {.sym = SYMMETRIC_WITH_PIVOTING, .par = 1};
    mumps.comm_fortran = (MUMPS_INT)MPI_Comm_c2f(MPI_COMM_WORLD);
    together(&mumps, JOB_START);
    mumps.ICNTL(1) = mumps.ICNTL(2) = mumps.ICNTL(3) = mumps.ICNTL(4) = 0; /* no output */
    mumps.ICNTL(6) = 0, mumps.ICNTL(12) = 1; /* analyse the pattern alone: the values come later */

    if (rank == 0) {
        if (argc != 2) fprintf(stderr, "usage: mpirun -n 2 %s MODEL\n", argv[0]);
        failed = argc != 2 || lead(&mumps, argv[1], ranks);
        release(&mumps);
        together(&mumps, JOB_END);
    } else {
        while (mumps.job != JOB_END) together(&mumps, 0);
    }
    MPI_Finalize();
    return failed;
}
