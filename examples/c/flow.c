/* A minimum-cost flow: the network of examples/models/haulage.min, from arrays. */
#include "check.h"

enum { NODES = 5, ARCS = 7 };

int main(void) {
    const double supply[NODES] = {30, 20, 0, -25, -25};
    const int32_t tail[ARCS] = {0, 1, 2, 2, 0, 1, 3}, head[ARCS] = {2, 2, 3, 4, 3, 4, 4};
    const double lower[ARCS] = {0}, upper[ARCS] = {25, 20, 30, 15, 20, 20, 10}, costs[ARCS] = {2, 3, 2, 1, 7, 6, 4};
    double cost, flows[ARCS], potentials[NODES];

    cerne_model *model = cerne_model_new();
    cerne_solution *solution = cerne_solution_new();
    check(cerne_model_set_network(model, NODES, supply, ARCS, tail, head, lower, upper, costs));
    check(cerne_solve(model, NULL, solution));
    check(cerne_solution_get_objective(solution, &cost));
    check(cerne_solution_get_x(solution, ARCS, flows));
    check(cerne_solution_get_row_duals(solution, NODES, potentials));

    /* An arc with a positive reduced cost is empty, and one with a negative one is full. */
    printf("cost %.17g\n", cost);
    for (int j = 0; j < ARCS; j++) {
        double reduced = costs[j] - potentials[tail[j]] + potentials[head[j]];
        printf("%d -> %d: flow %.17g, reduced cost %g\n", (int)tail[j], (int)head[j], flows[j], reduced);
    }
    cerne_solution_free(solution);
    cerne_model_free(model);
    return 0;
}
