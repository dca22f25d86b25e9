/* After its first solve, a control loop on one thread makes no call to the allocator. This program stands in for glibc's. */
#include "../../examples/c/check.h"
#include <math.h>

void *__libc_malloc(size_t), *__libc_calloc(size_t, size_t), *__libc_realloc(void *, size_t);
static long calls;

void *malloc(size_t size) { return calls++, __libc_malloc(size); }
void *calloc(size_t count, size_t size) { return calls++, __libc_calloc(count, size); }
void *realloc(void *block, size_t size) { return calls++, __libc_realloc(block, size); }

enum { STEPS = 30, N = 3 * STEPS + 2 };

/* A double integrator, with position, speed and force at each step. The last two rows hold the present state. */
static cerne_model *plant(int is_quadratic) {
    cerne_model *model = cerne_model_new();
    const double zeros[] = {0, 0}, ones[] = {1, 1};
    double weights[N];
    int32_t diagonal[N];
    for (int j = 0; j < N; j++) {
        const double most = j % 3 == 0 ? 100 : j % 3 == 1 ? 2 : 1, least = -most;
        weights[j] = j % 3 ? 0.1 : 1, diagonal[j] = j;
        check(cerne_model_add_columns(model, 1, zeros, &least, &most, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
    }
    for (int32_t j = 0; j < 3 * STEPS; j += 3) {
        const int32_t starts[] = {0, 4, 7}, columns[] = {j + 3, j, j + 1, j + 2, j + 4, j + 1, j + 2};
        const double values[] = {1, -1, -0.1, -0.005, 1, -1, -0.1};
        check(cerne_model_add_rows(model, 2, zeros, zeros, CERNE_BY_ROW, 7, starts, columns, values));
    }
    check(cerne_model_add_rows(model, 2, zeros, zeros, CERNE_TRIPLETS, 2, diagonal, diagonal, ones));
    if (is_quadratic) check(cerne_model_set_quadratic(model, CERNE_TRIPLETS, N, diagonal, diagonal, weights));
    return model;
}

static void run(const char *name, int is_quadratic, const char *crossover) {
    cerne_model *model = plant(is_quadratic);
    cerne_options *options = cerne_options_new();
    cerne_solution *solution = cerne_solution_new();
    double at[] = {5, 0}, x[N], iterations;
    long in_first = 0, optima = 0;
    check(cerne_options_set(options, "threads", "1"));
    check(cerne_options_set(options, "crossover", crossover));
    for (int round = 0; round < 300; round++) {
        const double pull = round / 50 % 2 ? 3 : -3, most = 1 + 0.5 * sin(round), least = -most;
        int32_t status;
        check(cerne_model_set_row_bounds(model, 2 * STEPS, 2, at, at));
        check(cerne_model_set_costs(model, 3 * STEPS, 1, &pull));
        check(cerne_model_set_column_bounds(model, 2, 1, &least, &most));
        check(cerne_solve_from(model, options, solution, solution));
        check(cerne_solution_get_status(solution, &status));
        check(cerne_solution_get_number(solution, "iterations", &iterations));
        check(cerne_solution_get_x(solution, N, x));
        optima += status == CERNE_STATUS_OPTIMAL;
        at[0] += 0.1 * at[1] + 0.005 * x[2], at[1] = fmax(-2, fmin(2, at[1] + 0.1 * x[2]));
        if (round == 0) in_first = calls, calls = 0;
    }
    const long later = calls;
    printf("%s: %ld optima, %ld calls after %s\n", name, optima, later, in_first > 0 ? "the first solve" : "none counted");
    cerne_solution_free(solution);
    cerne_options_free(options);
    cerne_model_free(model);
}

int main(void) {
    run("QP", 1, "off");
    run("LP", 0, "off");
    run("vertex", 0, "on");
    return 0;
}
