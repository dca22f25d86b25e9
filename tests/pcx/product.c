#include "main.h"
#include "product.h"

int products_formed;

static double entry(const MMTtype *matrix, int i, int j) {
    for (int p = matrix->pBeginRow[j] - 1; p < matrix->pEndRow[j]; p++) {
        if (matrix->Row[p] == i + 1) return matrix->Value[p];
    }
    return 0;
}

int ComputeADAT(MMTtype *a, double *scale, MMTtype *aat) {
    for (int k = 0; k < aat->NumCols; k++) {
        for (int p = aat->pBeginRow[k] - 1; p < aat->pEndRow[k]; p++) {
            aat->Value[p] = 0;
            for (int j = 0; j < a->NumCols; j++) aat->Value[p] += entry(a, aat->Row[p] - 1, j) * entry(a, k, j) * scale[j];
        }
    }
    products_formed++;
    return 0;
}
