/* The best expected return of three assets, under a cap on the standard deviation.
 *
 *   maximize r'x  with  sum x = 1,  x >= 0,  |Fx| <= cap,  where F'F is the covariance
 */
#include "check.h"

int main(void) {
    const double returns[] = {0.02, 0.08, 0.12}, lower[] = {0, 0, 0}, upper[] = {1, 1, 1}, ones[] = {1, 1, 1};
    cerne_model *model = cerne_model_new();
    check(cerne_model_add_columns(model, 3, returns, lower, upper, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
    check(cerne_model_set_sense(model, CERNE_MAXIMIZE));
    check(cerne_model_add_rows(model, 1, ones, ones, CERNE_BY_ROW, 3, (int32_t[]){0, 3}, (int32_t[]){0, 1, 2}, ones));

    /* The cone holds (cap, Fx). Its first row has no entries, and the first asset has no risk. */
    const double constants[] = {0.1, 0, 0}, factor[] = {0.15, 0.05, 0.2};
    const int32_t rows[] = {1, 1, 2}, columns[] = {1, 2, 2};
    check(cerne_model_add_cones(model, CERNE_CONE_SECOND_ORDER, 0, 3, 3, constants, CERNE_TRIPLETS, 3, rows, columns, factor));

    cerne_solution *solution = cerne_solution_new();
    for (int round = 1; round <= 2; round++) {
        /* The lower bound of a cone's row is minus its constant. */
        double cap = 0.05 * round, objective, x[3], y[4];
        check(cerne_model_set_row_bounds(model, 1, 1, (double[]){-cap}, (double[]){CERNE_INFINITY}));
        check(cerne_solve_from(model, NULL, solution, solution));
        check(cerne_solution_get_objective(solution, &objective));
        check(cerne_solution_get_x(solution, 3, x));
        check(cerne_solution_get_row_duals(solution, 4, y));
        printf("cap %.2f: return %.4f at %.2f %.2f %.2f, price of risk %.3f\n", cap, objective, x[0], x[1], x[2], -y[1]);
    }
    cerne_solution_free(solution);
    cerne_model_free(model);
    return 0;
}
