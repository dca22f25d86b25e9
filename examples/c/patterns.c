/* Column generation: cut rolls of width 100 into ordered pieces, from as few rolls as possible.
 * Each column is a pattern of cuts. The row duals price the pieces, and a knapsack finds the
 * pattern that is worth most at those prices. */
#include "check.h"

enum { ROLL = 100, KINDS = 4 };
static const int widths[KINDS] = {45, 36, 31, 14};
static const double orders[KINDS] = {97, 610, 395, 211};

/* A pattern costs one roll. Its zeros are dropped. */
static void add_pattern(cerne_model *model, const double pieces[KINDS]) {
    const int32_t rows[KINDS] = {0, 1, 2, 3}, starts[] = {0, KINDS};
    const double one = 1, zero = 0, none = CERNE_INFINITY;
    check(cerne_model_add_columns(model, 1, &one, &zero, &none, CERNE_BY_COLUMN, KINDS, rows, starts, pieces));
}

/* Returns the worth of the best pattern. */
static double best_pattern(const double prices[KINDS], double pieces[KINDS]) {
    double worth[ROLL + 1] = {0};
    int last[ROLL + 1];
    for (int room = 0; room <= ROLL; room++) {
        last[room] = -1;
        for (int k = 0; k < KINDS; k++) {
            if (widths[k] > room || worth[room - widths[k]] + prices[k] <= worth[room]) continue;
            worth[room] = worth[room - widths[k]] + prices[k];
            last[room] = k;
        }
    }
    for (int k = 0; k < KINDS; k++) pieces[k] = 0;
    for (int room = ROLL; last[room] >= 0; room -= widths[last[room]]) pieces[last[room]]++;
    return worth[ROLL];
}

int main(void) {
    cerne_model *model = cerne_model_new();
    cerne_solution *solution = cerne_solution_new();
    const double none = CERNE_INFINITY;
    double prices[KINDS], pieces[KINDS], rolls;
    int32_t status, patterns;

    for (int k = 0; k < KINDS; k++)
        check(cerne_model_add_rows(model, 1, &orders[k], &none, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
    for (int kind = 0; kind < KINDS; kind++) {
        for (int k = 0; k < KINDS; k++) pieces[k] = k == kind ? ROLL / widths[k] : 0;
        add_pattern(model, pieces);
    }

    /* The first start is empty, and so cold. Each later one lacks only the newest column. */
    for (;;) {
        check(cerne_solve_from(model, NULL, solution, solution));
        check(cerne_solution_get_status(solution, &status));
        if (status != CERNE_STATUS_OPTIMAL) return 1;
        check(cerne_solution_get_row_duals(solution, KINDS, prices));
        if (best_pattern(prices, pieces) < 1 + 1e-6) break;
        add_pattern(model, pieces);
    }

    check(cerne_solution_get_objective(solution, &rolls));
    check(cerne_solution_get_size(solution, NULL, &patterns));
    printf("%.2f rolls, from among %d patterns\n", rolls, (int)patterns);
    cerne_solution_free(solution);
    cerne_model_free(model);
    return 0;
}
