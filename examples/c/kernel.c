/* The linear algebra alone, inside the simplest interior-point method: primal affine scaling for
 *
 *   minimize -3a - 2b  with  a + b + c = 4,  a + 3b + d = 9,  a + e = 3,  all >= 0.
 *
 * usage: kernel [LINEAR_SOLVER]
 */
#include "check.h"

enum { M = 3, N = 5, ENTRIES = 8 };

int main(int argc, char **argv) {
    const int32_t rows[ENTRIES] = {0, 1, 2, 0, 1, 0, 1, 2}, columns[ENTRIES] = {0, 0, 0, 1, 1, 2, 3, 4};
    const double values[ENTRIES] = {1, 1, 1, 1, 3, 1, 1, 1}, c[N] = {-3, -2, 0, 0, 0};
    double x[N] = {1, 1, 2, 5, 2};

    cerne_options *options = cerne_options_new();
    check(cerne_options_set(options, "linear_solver", argc > 1 ? argv[1] : "auto"));
    check(cerne_options_set_number(options, "tolerance", 1e-13));
    cerne_kernel *kernel = cerne_kernel_new(options);
    check(cerne_kernel_analyse_normal(kernel, M, N, CERNE_TRIPLETS, ENTRIES, rows, columns, values));

    for (int iteration = 0; iteration < 14; iteration++) {
        /* y solves ADA'y = ADc for D = X^2; the step is -D(c - A'y). */
        double d[N], y[M] = {0}, z[N], fastest = 0;
        for (int j = 0; j < N; j++) d[j] = x[j] * x[j], z[j] = c[j];
        for (int k = 0; k < ENTRIES; k++) y[rows[k]] += values[k] * d[columns[k]] * c[columns[k]];
        check(cerne_kernel_factor_normal(kernel, N, d));
        check(cerne_kernel_solve(kernel, M, 1, y));
        for (int k = 0; k < ENTRIES; k++) z[columns[k]] -= values[k] * y[rows[k]];
        for (int j = 0; j < N; j++) fastest = x[j] * z[j] > fastest ? x[j] * z[j] : fastest;
        for (int j = 0; j < N; j++) x[j] -= 2.0 / 3.0 * d[j] * z[j] / fastest;
    }

    const char *used;
    check(cerne_kernel_get_text(kernel, "linear_solver", &used));
    printf("%s: a = %.3f, b = %.3f\n", used, x[0], x[1]);
    cerne_kernel_free(kernel);
    cerne_options_free(options);
    return 0;
}
