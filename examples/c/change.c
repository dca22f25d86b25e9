/* Changes one model step by step and solves it again: a quadratic objective, a warm start, and
 * the proofs of an infeasible and of an unbounded model. */
#include "check.h"

static void report(const char *what, const cerne_solution *solution) {
    int32_t status;
    double x[2];
    check(cerne_solution_get_status(solution, &status));
    printf("%s: %s", what, cerne_status_name(status));
    check(cerne_solution_get_x(solution, 2, x));
    if (status == CERNE_STATUS_OPTIMAL) printf(" at %.3f %.3f", x[0], x[1]);
    printf("\n");
}

int main(void) {
    cerne_model *model = cerne_model_new();
    cerne_solution *solution = cerne_solution_new();
    const int32_t both[] = {0, 1}, first[] = {0, 0};
    const double none = CERNE_INFINITY, lower[] = {0, 0}, upper[] = {none, none};
    double ray[2];

    /* minimize x^2 + y^2 - 2x - 4y with x + y <= 2 */
    check(cerne_model_add_columns(model, 2, (double[]){-2, -4}, lower, upper, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
    check(cerne_model_add_rows(model, 1, (double[]){-none}, (double[]){2}, CERNE_TRIPLETS, 2, first, both, (double[]){1, 1}));
    check(cerne_model_set_quadratic(model, CERNE_TRIPLETS, 2, both, both, (double[]){2, 2}));
    check(cerne_solve(model, NULL, solution));
    report("quadratic", solution);

    /* A small change starts from the last answer. */
    check(cerne_model_set_row_bounds(model, 0, 1, (double[]){-none}, (double[]){2.2}));
    check(cerne_solve_from(model, NULL, solution, solution));
    report("warm start", solution);

    /* The new row x + y >= 3 contradicts the first. The ray weighs the rows to show it. */
    check(cerne_model_add_rows(model, 1, (double[]){3}, &none, CERNE_TRIPLETS, 2, first, both, (double[]){1, 1}));
    check(cerne_solve_from(model, NULL, solution, solution));
    report("one more row", solution);
    check(cerne_solution_get_dual_ray(solution, 2, ray));
    printf("dual ray %.1f %.1f\n", ray[0], ray[1]);

    /* Without the first row, and without the curvature in y, nothing stops y. */
    check(cerne_model_set_row_bounds(model, 0, 1, (double[]){-none}, &none));
    check(cerne_model_set_quadratic(model, CERNE_TRIPLETS, 1, first, first, (double[]){2}));
    check(cerne_solve(model, NULL, solution));
    report("no limit", solution);
    check(cerne_solution_get_primal_ray(solution, 2, ray));
    printf("primal ray %.1f %.1f\n", ray[0], ray[1]);

    cerne_solution_free(solution);
    cerne_model_free(model);
    return 0;
}
