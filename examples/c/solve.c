/* Solves the model in a file: solve MODEL */
#include <cerne.h>
#include <stdio.h>

int main(int argc, char **argv) {
    if (argc != 2) {
        fprintf(stderr, "usage: %s MODEL\n", argv[0]);
        return 2;
    }
    cerne_model *model = cerne_model_new();
    cerne_solution *solution = cerne_solution_new();
    const char *warnings = "";
    int32_t status = CERNE_STATUS_UNSOLVED;
    double objective = 0;

    /* Each call returns CERNE_OK, which is 0, or an error code. */
    int failed = cerne_model_read(model, argv[1]) || cerne_model_get_warnings(model, &warnings) ||
                 cerne_solve(model, NULL, solution) || cerne_solution_get_status(solution, &status) ||
                 cerne_solution_get_objective(solution, &objective);
    if (*warnings) fprintf(stderr, "warning: %s\n", warnings);
    if (failed) {
        fprintf(stderr, "error: %s\n", cerne_last_error());
    } else {
        printf("status %s\n", cerne_status_name(status));
        if (status == CERNE_STATUS_OPTIMAL) printf("objective %.8g\n", objective);
    }

    cerne_solution_free(solution);
    cerne_model_free(model);
    int answered = status == CERNE_STATUS_OPTIMAL || status == CERNE_STATUS_INFEASIBLE ||
                   status == CERNE_STATUS_UNBOUNDED;
    return failed ? 2 : !answered;
}
