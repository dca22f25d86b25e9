/* The branch-and-bound of examples/c/branch.c against enumeration, on seeded integer programs. */
#define main example
#include "../../examples/c/branch.c"
#undef main

enum { N = 6, M = 4, VALUES = 4 };
static unsigned long long state = 1;

static int between(int least, int most) {
    state = state * 6364136223846793005ULL + 1442695040888963407ULL;
    return least + (int)((state >> 33) % (unsigned)(most - least + 1));
}

int main(void) {
    int wrong = 0, feasible = 0, cuts = 0;
    for (int seed = 0; seed < 300; seed++) {
        double costs[N], lower[N], upper[N], a[M * N], least[M], most[M], best = -CERNE_INFINITY;
        int32_t rows[M * N], columns[M * N];
        for (int j = 0; j < N; j++) costs[j] = between(-5, 15), lower[j] = between(-1, 0), upper[j] = lower[j] + VALUES - 1;
        for (int k = 0; k < M * N; k++) a[k] = between(-4, 9), rows[k] = k / N, columns[k] = k % N;
        for (int i = 0; i < M; i++) most[i] = between(0, 25), least[i] = i % 2 ? -CERNE_INFINITY : most[i] - between(0, 6);
        for (int point = 0; point < 1 << 2 * N; point++) {
            double objective = 0, activity[M] = {0};
            int holds = 1;
            for (int j = 0; j < N; j++) {
                const double x = lower[j] + (point >> 2 * j) % VALUES;
                objective += costs[j] * x;
                for (int i = 0; i < M; i++) activity[i] += a[i * N + j] * x;
            }
            for (int i = 0; i < M; i++) holds &= least[i] <= activity[i] && activity[i] <= most[i];
            if (holds) best = fmax(best, objective);
        }
        cerne_model *model = cerne_model_new();
        check(cerne_model_add_columns(model, N, costs, lower, upper, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
        check(cerne_model_add_rows(model, M, least, most, CERNE_TRIPLETS, M * N, rows, columns, a));
        const Search found = maximize(model);
        if (found.best != best) printf("seed %d: %g, but enumeration gives %g\n", seed, found.best, best), wrong++;
        feasible += best > -CERNE_INFINITY, cuts += found.cuts;
        cerne_model_free(model);
    }
    printf("%d wrong; %d feasible, %d cuts\n", wrong, feasible, cuts);
    return wrong > 0 || feasible < 150 || cuts < 300;
}
