/* Makes PCx's calls on pcx/mysolver.c in PCx's order, and checks each solve by multiplying back.
 * The matrix has dependent rows, and rows that only its dense columns reach. The argument says how the
 * host was linked: "plain", or "wrapped" for -Wl,--wrap=ComputeADAT. */
#include "../c/expect.h"
#include "main.h"
#include "product.h"
#include "solver.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { M = 60, N = 150 };

static double a[M][N];
static int is_wrapped;

static int is_dense(int j, int with_dense) { return with_dense && j % 50 == 7; }

static void fill_a(int with_dense) {
    for (int i = 0; i < M; i++) {
        for (int j = 0; j < N; j++) {
            int is_present = is_dense(j, with_dense) || (i > 1 && (j % M == i || rand() % 30 == 0));
            a[i][j] = is_present ? rand() % 9 + 1 : 0;
        }
    }
    for (int j = 0; j < N; j++) a[M - 1][j] = a[5][j] - 2 * a[6][j];
}

/* Room for a full matrix; each column begins M apart, so there are gaps between them. */
static void make_room(MMTtype *matrix, int columns) {
    *matrix = (MMTtype){M, columns, calloc(N, sizeof(int)), calloc(N, sizeof(int)), calloc(M * N, sizeof(int)),
                        calloc(M * N, sizeof(double))};
    for (int j = 0; j < columns; j++) matrix->pBeginRow[j] = j * M + 1, matrix->pEndRow[j] = j * M;
}

static void append(MMTtype *matrix, int i, int j, double value) {
    matrix->Row[matrix->pEndRow[j]] = i + 1;
    matrix->Value[matrix->pEndRow[j]++] = value;
}

static void release(MMTtype *matrix) { free(matrix->pBeginRow), free(matrix->pEndRow), free(matrix->Row), free(matrix->Value); }

int ComputeStructureAAT(MMTtype *sparse, MMTtype *aat);
int ComputeStructureAAT(MMTtype *sparse, MMTtype *aat) {
    char meets[M][M] = {{0}};
    for (int j = 0; j < sparse->NumCols; j++) {
        for (int p = sparse->pBeginRow[j] - 1; p < sparse->pEndRow[j]; p++) {
            for (int q = sparse->pBeginRow[j] - 1; q < sparse->pEndRow[j]; q++) meets[sparse->Row[p] - 1][sparse->Row[q] - 1] = 1;
        }
    }
    make_room(aat, M);
    for (int k = 0; k < M * M; k++) {
        if (meets[k / M][k % M]) append(aat, k % M, k / M, 0);
    }
    return 0;
}

/* An entry of A scale A', without the columns that `skip` marks. */
static double product(int i, int k, const double *scale, const int *skip) {
    double sum = 0;
    for (int j = 0; j < N; j++) sum += skip && skip[j] ? 0 : a[i][j] * a[k][j] * scale[j];
    return sum;
}

static void check_solve(int (*solve)(FactorType *, double *, double *), FactorType *factor, const double *scale, const int *skip) {
    double rhs[M] = {0}, solution[M], size = 0, error = 0;
    for (int k = 0; k < M * M; k++) rhs[k / M] += product(k / M, k % M, scale, skip) * (k % M - 20);
    EXPECT(solve(factor, rhs, solution) == 0);
    for (int i = 0; i < M; i++) {
        double back = 0;
        for (int k = 0; k < M; k++) back += product(i, k, scale, skip) * solution[k];
        size += fabs(rhs[i]), error += fabs(back - rhs[i]);
    }
    EXPECT(error < 1e-8 * size);
}

static void run(int algorithm, int with_dense) {
    MMTtype parts[2];
    int *mask = calloc(N, sizeof *mask), counts[2] = {0, 0};
    fill_a(with_dense);
    make_room(&parts[0], N - 3 * with_dense), make_room(&parts[1], 3 * with_dense);
    for (int j = 0; j < N; j++) {
        mask[j] = is_dense(j, with_dense);
        for (int i = 0; i < M; i++) {
            if (a[i][j] != 0) append(&parts[mask[j]], i, counts[mask[j]], a[i][j]);
        }
        counts[mask[j]]++;
    }

    FactorType *factor = NewFactorType(&parts[0], counts[1], N);
    factor->Ndense = counts[1];
    free(factor->maskDense);
    factor->maskDense = mask;
    if (Order(factor, algorithm) != 0) exit(FACTORIZE_ERROR);
    int is_pcg = strstr(factor->FactorizationCode, "PCG") != NULL;
    EXPECT(factor->N == M && factor->NonzerosL >= M + !is_pcg && strlen(factor->FactorizationCode) < 50);
    if (algorithm == 0) puts(factor->FactorizationCode);
    for (int k = 0; k < M; k++) EXPECT(factor->InvPerm[factor->Perm[k] - 1] == k + 1);

    for (int iteration = 0; iteration < 4; iteration++) {
        double scale[N], sparse_scale[N];
        for (int j = 0; j < N; j++) scale[j] = pow(10, iteration * (rand() % 200 - 100) / 100.0);
        for (int j = 0, k = 0; j < N; j++) {
            if (!mask[j]) sparse_scale[k++] = scale[j];
        }
        int before = products_formed;
        EXPECT(ComputeADAT(&parts[0], sparse_scale, factor->AAT) == 0 && products_formed == before + !is_wrapped);
        EXPECT(Factorize(factor, NULL) == 0 && (is_wrapped || is_pcg || factor->SmallDiagonals == YES));
        EXPECT(!with_dense || ComputeWandLdense(&parts[1], factor, scale, N) == 0);
        check_solve(EnhancedSolve, factor, scale, NULL);
        check_solve(Solve, factor, scale, is_wrapped ? NULL : mask);
    }
    if (is_pcg) {
        /* The last row is a sum of others, so nothing solves this. */
        double rhs[M] = {[M - 1] = 1}, solution[M];
        EXPECT(EnhancedSolve(factor, rhs, solution) == 0 && factor->SmallDiagonals == YES && isfinite(solution[0]));
    }
    FreeFactorType(factor);
    release(&parts[0]), release(&parts[1]);
}

int main(int count, char **arguments) {
    is_wrapped = count > 1 && strcmp(arguments[1], "wrapped") == 0;
    for (int k = 0; k < 6; k++) run(k / 2, k % 2);
    return failures != 0;
}
