/* Asks why: how far a price holds, and which constraints conflict. */
#include <cerne.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int32_t code) {
    if (code != CERNE_OK) {
        fprintf(stderr, "%s\n", cerne_last_error());
        exit(1);
    }
}

int main(void) {
    /* Maximize 3x + 2y with x + y <= 4, x + 3y <= 9 and x <= 3. */
    const double costs[] = {3, 2}, zeros[] = {0, 0}, most_made[] = {3, CERNE_INFINITY};
    const double no_least[] = {-CERNE_INFINITY, -CERNE_INFINITY}, supplies[] = {4, 9}, values[] = {1, 1, 1, 3};
    const int32_t rows[] = {0, 1, 0, 1}, starts[] = {0, 2, 4};
    cerne_model *model = cerne_model_new();
    cerne_options *options = cerne_options_new();
    cerne_solution *solution = cerne_solution_new();
    check(cerne_model_add_rows(model, 2, no_least, supplies, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
    check(cerne_model_add_columns(model, 2, costs, zeros, most_made, CERNE_BY_COLUMN, 4, rows, starts, values));
    check(cerne_model_set_sense(model, CERNE_MAXIMIZE));

    double prices[2], least[2], most[2];
    check(cerne_options_set(options, "crossover", "on"));
    check(cerne_options_set(options, "ranging", "on"));
    check(cerne_solve(model, options, solution));
    check(cerne_solution_get_row_duals(solution, 2, prices));
    check(cerne_solution_get_rhs_ranges(solution, 2, least, most));
    printf("the price %g holds for a supply from %g to %g\n", prices[0], least[0], most[0]);
    check(cerne_solution_get_cost_ranges(solution, 2, least, most));
    printf("the plan holds while y earns from %g to %g\n", least[1], most[1]);

    /* An order for 3.5 of y is more than the second supply allows. */
    const double order = 3.5;
    int32_t status, in_rows[2], in_columns[2];
    check(cerne_model_set_column_bounds(model, 1, 1, &order, &most_made[1]));
    check(cerne_find_conflict(model, NULL, &status, 2, in_rows, 2, in_columns));
    printf("%s:", cerne_status_name(status));
    for (int k = 0; k < 2; k++) {
        if (in_rows[k]) printf(" row %d %s", k, in_rows[k] == CERNE_CONFLICT_LOWER ? "lower" : "upper");
    }
    for (int k = 0; k < 2; k++) {
        if (in_columns[k]) printf(", column %d %s", k, in_columns[k] == CERNE_CONFLICT_LOWER ? "lower" : "upper");
    }
    printf("\n");

    cerne_solution_free(solution);
    cerne_options_free(options);
    cerne_model_free(model);
    return 0;
}
