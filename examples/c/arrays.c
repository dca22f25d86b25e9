/* Builds a model from arrays, watches the solve, and goes on to a vertex.
 *
 *   maximize 3x + 2y  with  x + y <= 4,  x + 3y <= 9,  0 <= x <= 3,  y >= 0
 */
#include "check.h"

static void print_line(const char *line, void *stream) { fprintf(stream, "%s\n", line); }

/* Would stop the solve after a minute. */
static int32_t is_late(const cerne_progress *progress, void *data) {
    double seconds;
    (void)data;
    check(cerne_progress_get_number(progress, "seconds", &seconds));
    return seconds > 60;
}

int main(void) {
    const double row_lower[] = {-CERNE_INFINITY, -CERNE_INFINITY}, row_upper[] = {4, 9};
    const double costs[] = {3, 2}, lower[] = {0, 0}, upper[] = {3, CERNE_INFINITY};
    const int32_t starts[] = {0, 2, 4}, rows[] = {0, 1, 0, 1};
    const double values[] = {1, 1, 1, 3};

    cerne_model *model = cerne_model_new();
    check(cerne_model_add_rows(model, 2, row_lower, row_upper, CERNE_BY_ROW, 0, NULL, NULL, NULL));
    check(cerne_model_add_columns(model, 2, costs, lower, upper, CERNE_BY_COLUMN, 4, rows, starts, values));
    check(cerne_model_set_sense(model, CERNE_MAXIMIZE));

    cerne_options *options = cerne_options_new();
    check(cerne_options_set(options, "crossover", "on"));
    check(cerne_options_set_log_callback(options, print_line, stderr));
    check(cerne_options_set_progress_callback(options, is_late, NULL));

    cerne_solution *solution = cerne_solution_new();
    int32_t status, basis[2];
    double objective, x[2], y[2];
    check(cerne_solve(model, options, solution));
    check(cerne_solution_get_status(solution, &status));
    check(cerne_solution_get_objective(solution, &objective));
    check(cerne_solution_get_x(solution, 2, x));
    check(cerne_solution_get_row_duals(solution, 2, y));
    check(cerne_solution_get_column_basis(solution, 2, basis));
    printf("status %s\nobjective %g\n", cerne_status_name(status), objective);
    for (int j = 0; j < 2; j++) printf("x[%d] = %g, %s\n", j, x[j], basis[j] == CERNE_BASIS_BASIC ? "basic" : "at a bound");
    printf("duals %g %g\n", y[0], y[1]);

    cerne_solution_free(solution);
    cerne_options_free(options);
    cerne_model_free(model);
    return 0;
}
