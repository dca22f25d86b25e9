/* Branch-and-bound with a round of Gomory cuts. It maximizes over integer columns with finite bounds, and needs
 * integer data: the objective and the activities of the rows are then integers too. */
#include "check.h"
#include <math.h>

enum { MOST = 64 }; /* columns, and rows */

typedef struct {
    cerne_model *model;
    cerne_options *options;
    int32_t columns, cuts, nodes;
    double best, x[MOST];
} Search;

static double fraction(double value) { return value - floor(value); }
static int is_whole(double value) { return fabs(value - round(value)) < 1e-6; }

/* The variables are the columns and then the rows. Each that is not basic is t = v - lower or t = upper - v away from
 * its bound, and a row of the tableau gives the cut: the sum of weight * t is at least 1. */
static void add_gomory_cuts(Search *search, const cerne_solution *root) {
    int32_t n = search->columns, m, basis[2 * MOST], basic[MOST], all[MOST];
    double v[2 * MOST], row[2 * MOST];
    cerne_tableau *tableau = cerne_tableau_new();
    check(cerne_model_get_size(search->model, &m, NULL, NULL, NULL));
    check(cerne_solution_get_x(root, n, v) || cerne_solution_get_row_activities(root, m, v + n));
    check(cerne_solution_get_column_basis(root, n, basis) || cerne_solution_get_row_basis(root, m, basis + n));
    check(cerne_tableau_factor(tableau, search->model, root) || cerne_tableau_get_basic(tableau, m, basic));
    for (int32_t place = 0; place < m; place++) {
        const double f0 = fraction(v[basic[place]]), none = CERNE_INFINITY;
        if (f0 < 0.01 || f0 > 0.99) continue;
        double cut[MOST] = {0}, least = 1 - 1e-9, entry;
        check(cerne_tableau_get_row(tableau, place, n, row, m, row + n));
        for (int32_t k = 0; k < n + m; k++) {
            const double sign = basis[k] == CERNE_BASIS_UPPER ? -1 : 1, f = fraction(sign * row[k]);
            const double weight = is_whole(f) ? 0 : sign * fmin(f / f0, (1 - f) / (1 - f0));
            least += weight * v[k];
            for (int32_t j = 0; j < n; j++) {
                if (k < n) entry = j == k;
                else check(cerne_model_get_coefficient(search->model, k - n, j, &entry));
                cut[j] += weight * entry, all[j] = j;
            }
        }
        check(cerne_model_add_rows(search->model, 1, &least, &none, CERNE_BY_ROW, n, (int32_t[]){0, n}, all, cut));
        search->cuts++;
    }
    cerne_tableau_free(tableau);
}

/* Each node starts from its parent's basis, and stops as soon as it cannot beat the best so far. */
static void explore(Search *search, const cerne_solution *parent) {
    cerne_solution *node = cerne_solution_new();
    int32_t n = search->columns, j = 0, status = CERNE_STATUS_UNSOLVED;
    double x[MOST], lower, upper;
    search->nodes++;
    check(cerne_options_set_number(search->options, "cutoff", search->best + 0.5));
    check(cerne_solve_from(search->model, search->options, parent, node) || cerne_solution_get_status(node, &status));
    if (status == CERNE_STATUS_OPTIMAL) {
        check(cerne_solution_get_x(node, n, x));
        while (j < n && is_whole(x[j])) j++;
        if (j == n) {
            check(cerne_solution_get_objective(node, &search->best));
            search->best = round(search->best);
            for (j = 0; j < n; j++) search->x[j] = round(x[j]);
        } else {
            const double down = floor(x[j]), up = ceil(x[j]);
            check(cerne_model_get_column_bounds_from(search->model, j, 1, &lower, &upper));
            check(cerne_model_set_column_bounds_at(search->model, CERNE_UPPER, 1, &j, &down));
            explore(search, node);
            check(cerne_model_set_column_bounds(search->model, j, 1, &up, &upper));
            explore(search, node);
            check(cerne_model_set_column_bounds_at(search->model, CERNE_LOWER, 1, &j, &lower));
        }
    } else if (status != CERNE_STATUS_CUTOFF && status != CERNE_STATUS_INFEASIBLE) {
        fprintf(stderr, "a node has ended with the status %s\n", cerne_status_name(status));
        exit(1);
    }
    cerne_solution_free(node);
}

/* `best` is -CERNE_INFINITY if no integer point is feasible. */
static Search maximize(cerne_model *model) {
    Search search = {model, cerne_options_new(), 0, 0, 0, -CERNE_INFINITY, {0}};
    cerne_solution *root = cerne_solution_new();
    int32_t status = CERNE_STATUS_UNSOLVED;
    check(cerne_model_set_sense(model, CERNE_MAXIMIZE) || cerne_model_get_size(model, NULL, &search.columns, NULL, NULL));
    check(cerne_options_set(search.options, "method", "simplex"));
    check(cerne_solve(model, search.options, root) || cerne_solution_get_status(root, &status));
    if (status == CERNE_STATUS_OPTIMAL) add_gomory_cuts(&search, root);
    explore(&search, root);
    cerne_solution_free(root);
    cerne_options_free(search.options);
    return search;
}

int main(void) {
    /* maximize 5x + 8y with x + y <= 6 and 5x + 9y <= 45 */
    const double costs[] = {5, 8}, zeros[] = {0, 0}, most[] = {9, 9}, limits[] = {6, 45}, values[] = {1, 1, 5, 9};
    cerne_model *model = cerne_model_new();
    check(cerne_model_add_columns(model, 2, costs, zeros, most, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
    check(cerne_model_add_rows(model, 2, zeros, limits, CERNE_BY_ROW, 4, (int32_t[]){0, 2, 4}, (int32_t[]){0, 1, 0, 1}, values));
    const Search found = maximize(model);
    printf("%g at (%g, %g), with %d cuts and %d nodes\n", found.best, found.x[0] + 0.0, found.x[1], (int)found.cuts, (int)found.nodes);
    cerne_model_free(model);
    return 0;
}
