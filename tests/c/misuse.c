/* Every function of the C interface with NULL, with wrong lengths and in the wrong order. Each
 * handle must still give the right answer afterwards. usage: misuse SCRATCH_FOLDER */
#include "expect.h"
#include <math.h>
#include <string.h>

#define FAILS(call, code, words) EXPECT((call) == (code) && strstr(cerne_last_error(), words))
#define BAD(call, words) FAILS(call, CERNE_ERROR_ARGUMENT, words)
#define NUL(call) BAD(call, "NULL")
#define EARLY(call) FAILS(call, CERNE_ERROR_SEQUENCE, "")

/* The identity of order 2, in every layout. */
static const int32_t pair[] = {0, 1}, starts[] = {0, 1, 2};
static const double ones[] = {1, 1}, zeros[] = {0, 0}, nans[] = {1, NAN};
#define IDENTITY CERNE_TRIPLETS, 2, pair, pair, ones
#define NO_MATRIX CERNE_TRIPLETS, 0, NULL, NULL, NULL

static double number, reals[4];
static int32_t whole, wholes[4];
static const char *text;
static char path[4096];

typedef int32_t (*get_vector)(const cerne_solution *, int32_t, double *);

static void null_handles(void) {
    cerne_model_free(NULL), cerne_options_free(NULL), cerne_solution_free(NULL);
    cerne_kernel_free(NULL), cerne_hull_free(NULL);
    NUL(cerne_model_set_index_base(NULL, 0)), NUL(cerne_model_read(NULL, "a")), NUL(cerne_model_write(NULL, "a"));
    NUL(cerne_model_add_columns(NULL, 2, ones, zeros, ones, NO_MATRIX));
    NUL(cerne_model_add_rows(NULL, 2, zeros, ones, NO_MATRIX));
    NUL(cerne_model_set_matrix(NULL, IDENTITY)), NUL(cerne_model_set_quadratic(NULL, IDENTITY));
    NUL(cerne_model_add_cones(NULL, CERNE_CONE_ROTATED, 0, 2, 2, ones, IDENTITY)), NUL(cerne_model_set_row_quadratic(NULL, 0, IDENTITY));
    NUL(cerne_model_add_column_cones(NULL, CERNE_CONE_ROTATED, 0, 2, 2, pair));
    NUL(cerne_model_set_network(NULL, 2, zeros, 2, pair, pair, zeros, ones, ones));
    NUL(cerne_model_set_sense(NULL, CERNE_MINIMIZE)), NUL(cerne_model_set_constant(NULL, 1));
    NUL(cerne_model_set_integrality(NULL, 0, 0, NULL)), NUL(cerne_model_get_integrality(NULL, 0, 0, NULL));
    NUL(cerne_model_read_with(NULL, "a", NULL));
    NUL(cerne_model_set_costs(NULL, 0, 2, ones)), NUL(cerne_model_get_costs(NULL, 2, reals));
    NUL(cerne_model_set_column_bounds(NULL, 0, 2, zeros, ones)), NUL(cerne_model_set_row_bounds(NULL, 0, 2, zeros, ones));
    NUL(cerne_model_get_column_bounds(NULL, 2, reals, reals)), NUL(cerne_model_get_row_bounds(NULL, 2, reals, reals));
    NUL(cerne_model_set_column_name(NULL, 0, "a")), NUL(cerne_model_set_row_name(NULL, 0, "a"));
    NUL(cerne_model_get_column_name(NULL, 0, &text)), NUL(cerne_model_get_row_name(NULL, 0, &text));
    NUL(cerne_model_get_size(NULL, &whole, NULL, NULL, NULL)), NUL(cerne_model_get_warnings(NULL, &text));
    NUL(cerne_model_get_sense(NULL, &whole)), NUL(cerne_model_get_constant(NULL, &number));
    NUL(cerne_model_get_matrix(NULL, 2, wholes, wholes, reals)), NUL(cerne_model_get_quadratic(NULL, 2, wholes, wholes, reals));
    NUL(cerne_model_copy(NULL, NULL)), NUL(cerne_model_find_row(NULL, "a", &whole)), NUL(cerne_model_find_column(NULL, "a", &whole));
    NUL(cerne_model_delete_rows(NULL, 2, pair, NULL)), NUL(cerne_model_delete_columns(NULL, 2, pair, NULL));
    NUL(cerne_model_set_coefficient(NULL, 0, 0, 1)), NUL(cerne_model_get_coefficient(NULL, 0, 0, &number));
    NUL(cerne_model_get_row_length(NULL, 0, &whole)), NUL(cerne_model_get_row(NULL, 0, 1, wholes, reals));
    NUL(cerne_model_get_column_length(NULL, 0, &whole)), NUL(cerne_model_get_column(NULL, 0, 1, wholes, reals));
    NUL(cerne_model_get_costs_from(NULL, 0, 1, reals)), NUL(cerne_model_get_row_bounds_from(NULL, 0, 1, reals, reals));
    NUL(cerne_model_get_column_bounds_from(NULL, 0, 1, reals, reals)), NUL(cerne_solution_get_size(NULL, &whole, NULL));

    NUL(cerne_options_write(NULL, NULL)), NUL(cerne_options_list(NULL)), NUL(cerne_options_describe(NULL, "help", &text));
    NUL(cerne_options_set(NULL, "threads", "1")), NUL(cerne_options_set_number(NULL, "threads", 1));
    NUL(cerne_options_get(NULL, "threads", &text)), NUL(cerne_options_read(NULL, "a", NULL, NULL));
    NUL(cerne_options_set_log_callback(NULL, NULL, NULL)), NUL(cerne_options_set_progress_callback(NULL, NULL, NULL));
    NUL(cerne_options_set_interrupt_flag(NULL, NULL)), NUL(cerne_options_set_factorization(NULL, NULL, NULL, NULL, NULL));
    NUL(cerne_progress_get_number(NULL, "gap", &number));

    NUL(cerne_solve(NULL, NULL, NULL)), NUL(cerne_solve_from(NULL, NULL, NULL, NULL));
    NUL(cerne_solution_set_point(NULL, 2, ones, 0, NULL)), NUL(cerne_solution_read(NULL, "a"));
    NUL(cerne_solution_write(NULL, NULL, "a")), NUL(cerne_solution_get_status(NULL, &whole));
    NUL(cerne_solution_get_objective(NULL, &number)), NUL(cerne_solution_get_number(NULL, "gap", &number));
    NUL(cerne_solution_get_text(NULL, "status", &text)), NUL(cerne_solution_get_x(NULL, 2, reals));
    NUL(cerne_solution_get_row_activities(NULL, 2, reals)), NUL(cerne_solution_get_row_duals(NULL, 2, reals));
    NUL(cerne_solution_get_reduced_costs(NULL, 2, reals));
    NUL(cerne_solution_get_dual_ray(NULL, 2, reals)), NUL(cerne_solution_get_primal_ray(NULL, 2, reals));
    NUL(cerne_solution_get_column_basis(NULL, 2, wholes)), NUL(cerne_solution_get_row_basis(NULL, 2, wholes));
    NUL(cerne_solution_read_basis(NULL, NULL, "a")), NUL(cerne_solution_write_basis(NULL, NULL, "a"));
    NUL(cerne_solution_get_cost_ranges(NULL, 2, reals, reals)), NUL(cerne_solution_get_rhs_ranges(NULL, 2, reals, reals));
    NUL(cerne_find_conflict(NULL, NULL, &whole, 2, wholes, 2, wholes));

    NUL(cerne_kernel_set_index_base(NULL, 0)), NUL(cerne_kernel_set_ordering(NULL, 2, pair));
    NUL(cerne_kernel_analyse_normal(NULL, 2, 2, IDENTITY)), NUL(cerne_kernel_factor_normal(NULL, 2, ones));
    NUL(cerne_kernel_analyse_symmetric(NULL, 2, CERNE_TRIPLETS, 2, pair, pair));
    NUL(cerne_kernel_factor_symmetric(NULL, 2, IDENTITY)), NUL(cerne_kernel_set_dense_columns(NULL, 2, 2, ones, IDENTITY));
    NUL(cerne_kernel_solve_inexact(NULL, 2, 1, reals, 0.1));
    NUL(cerne_kernel_solve(NULL, 2, 1, reals)), NUL(cerne_kernel_solve_sparse_part(NULL, 2, 1, reals));
    NUL(cerne_kernel_get_ordering(NULL, 2, wholes)), NUL(cerne_kernel_get_number(NULL, "eta", &number));
    NUL(cerne_kernel_get_text(NULL, "linear_solver", &text));

    NUL(cerne_hull_set_index_base(NULL, 0)), NUL(cerne_hull_set_columns(NULL, 2, 2, IDENTITY));
    NUL(cerne_hull_set_start(NULL, 2, ones)), NUL(cerne_hull_solve(NULL, NULL)), NUL(cerne_hull_solve_model(NULL, NULL, NULL));
    NUL(cerne_hull_get_status(NULL, &whole)), NUL(cerne_hull_get_number(NULL, "tau", &number));
    NUL(cerne_hull_get_weights(NULL, 2, reals)), NUL(cerne_hull_get_residuals(NULL, 2, reals));
    NUL(cerne_hull_get_separator(NULL, 2, reals));
    NUL(cerne_improve_iterate(NULL, NULL, 2, reals, reals, reals, reals, 2, reals, &whole));

    BAD(cerne_reject_argument(NULL), "rejected"), BAD(cerne_reject_argument("too wet"), "too wet");
    EXPECT(strcmp(cerne_status_name(-1), "unknown") == 0 && strchr(cerne_version(), '.'));
}

/* Leaves: minimize x + y with x = 1, y = 1 and both in 0..4. */
static void misuse_model(cerne_model *model) {
    const double fours[] = {4, 4};
    OK(cerne_model_add_rows(model, 2, ones, ones, NO_MATRIX));
    OK(cerne_model_add_columns(model, 2, ones, zeros, fours, CERNE_BY_COLUMN, 2, pair, starts, ones));

    BAD(cerne_model_set_index_base(model, 2), "0 or 1"), BAD(cerne_model_set_sense(model, 0), "CERNE_MINIMIZE");
    NUL(cerne_model_read(model, NULL)), FAILS(cerne_model_read(model, "no such file"), CERNE_ERROR_FILE, "no such file");
    NUL(cerne_model_write(model, NULL)), FAILS(cerne_model_write(model, "no/such/folder"), CERNE_ERROR_FILE, "no/such");
    NUL(cerne_model_add_columns(model, 2, NULL, zeros, ones, NO_MATRIX));
    BAD(cerne_model_add_columns(model, -1, ones, zeros, ones, NO_MATRIX), "negative");
    BAD(cerne_model_add_columns(model, 2, nans, zeros, ones, NO_MATRIX), "column 3");
    NUL(cerne_model_add_rows(model, 2, zeros, NULL, NO_MATRIX));
    BAD(cerne_model_add_rows(model, 1, zeros, ones, IDENTITY), "entry 1: row 1 is out of range");
    BAD(cerne_model_set_matrix(model, 9, 2, pair, pair, ones), "layout");
    BAD(cerne_model_set_matrix(model, CERNE_TRIPLETS, -2, pair, pair, ones), "negative");
    BAD(cerne_model_set_matrix(model, CERNE_TRIPLETS, 2, pair, pair, nans), "row 1 and column 1");
    BAD(cerne_model_set_matrix(model, CERNE_BY_ROW, 1, starts, pair, ones), "must end with 1");
    BAD(cerne_model_set_matrix(model, CERNE_BY_ROW, 2, (int32_t[]){0, 3, 2}, pair, ones), "fall from 3 to 2");
    NUL(cerne_model_set_matrix(model, CERNE_BY_COLUMN, 2, pair, NULL, ones));
    NUL(cerne_model_set_quadratic(model, CERNE_TRIPLETS, 2, pair, pair, NULL));
    BAD(cerne_model_set_quadratic(model, CERNE_TRIPLETS, 2, (int32_t[]){0, -1}, pair, ones), "row -1");
    BAD(cerne_model_add_cones(model, 9, 0, 2, 2, ones, IDENTITY), "CERNE_CONE"), BAD(cerne_model_set_row_quadratic(model, 2, IDENTITY), "row 2");
    BAD(cerne_model_add_cones(model, CERNE_CONE_ROTATED, 0, 2, 2, nans, IDENTITY), "NaN");
    NUL(cerne_model_add_cones(model, CERNE_CONE_ROTATED, 0, 2, 2, NULL, IDENTITY));
    BAD(cerne_model_add_column_cones(model, CERNE_CONE_SECOND_ORDER, 0, 0, 2, pair), "has 0");
    BAD(cerne_model_add_column_cones(model, CERNE_CONE_POWER, NAN, 3, 0, pair), "NaN");
    BAD(cerne_model_set_network(model, 1, zeros, 2, pair, pair, zeros, ones, ones), "arc 1: node 1");
    NUL(cerne_model_set_network(model, 2, zeros, 2, pair, NULL, zeros, ones, ones));
    BAD(cerne_model_set_constant(model, NAN), "constant");
    int32_t marks[2] = {7, 7};
    BAD(cerne_model_set_integrality(model, 0, 2, (int32_t[]){1, 2}), "0 or 1"), OK(cerne_model_get_integrality(model, 0, 2, marks));
    EXPECT(marks[0] == 0 && marks[1] == 0);
    BAD(cerne_model_set_costs(model, 1, 2, ones), "column 2"), BAD(cerne_model_set_costs(model, 0, 2, (double[]){7, NAN}), "NaN");
    BAD(cerne_model_set_column_bounds(model, 0, 2, zeros, nans), "NaN"), NUL(cerne_model_set_column_bounds(model, 0, 2, NULL, ones));
    BAD(cerne_model_set_row_bounds(model, -1, 1, zeros, ones), "row -1"), NUL(cerne_model_set_row_bounds(model, 0, 1, zeros, NULL));
    BAD(cerne_model_set_column_name(model, 2, "a"), "out of range"), NUL(cerne_model_set_column_name(model, 0, NULL));
    BAD(cerne_model_set_row_name(model, 0, "\xff"), "UTF-8"), BAD(cerne_model_get_row_name(model, 2, &text), "out of range");
    NUL(cerne_model_get_column_name(model, 0, NULL)), NUL(cerne_model_get_warnings(model, NULL));
    NUL(cerne_model_get_sense(model, NULL)), NUL(cerne_model_get_constant(model, NULL));
    BAD(cerne_model_get_costs(model, 1, reals), "length 1"), NUL(cerne_model_get_costs(model, 2, NULL));
    BAD(cerne_model_get_column_bounds(model, 3, reals, reals), "length 3"), NUL(cerne_model_get_row_bounds(model, 2, reals, NULL));
    BAD(cerne_model_get_matrix(model, 1, wholes, wholes, reals), "length 1");
    BAD(cerne_model_get_quadratic(model, 2, wholes, wholes, reals), "length 2");

    OK(cerne_model_set_index_base(model, 1));
    BAD(cerne_model_set_matrix(model, IDENTITY), "row 0 is out of range");
    OK(cerne_model_get_matrix(model, 2, wholes, wholes + 2, reals));
    EXPECT(wholes[0] == 1 && wholes[3] == 2 && reals[1] == 1);
}

/* Works on a copy, which counts from 1 as its source does. */
static void misuse_edits(const cerne_model *source) {
    cerne_model *model = cerne_model_new();
    cerne_solution *start = cerne_solution_new();
    NUL(cerne_model_copy(model, NULL)), OK(cerne_model_copy(model, source)), OK(cerne_model_copy(model, model));
    BAD(cerne_model_set_coefficient(model, 3, 1, 1), "row 3"), BAD(cerne_model_set_coefficient(model, 1, 2, NAN), "column 2");
    BAD(cerne_model_get_coefficient(model, 1, 0, &number), "column 0"), NUL(cerne_model_get_coefficient(model, 1, 1, NULL));
    OK(cerne_model_set_coefficient(model, 1, 2, 5));
    EXPECT(!cerne_model_get_coefficient(source, 1, 2, &number) && number == 0);
    EXPECT(!cerne_model_get_row_length(model, 1, &whole) && whole == 2);
    BAD(cerne_model_get_row(model, 1, 1, wholes, reals), "length 1"), BAD(cerne_model_get_column_length(model, 3, &whole), "column 3");
    EXPECT(!cerne_model_get_column(model, 2, 2, wholes, reals) && wholes[0] == 1 && wholes[1] == 2 && reals[0] == 5);
    BAD(cerne_model_get_costs_from(model, 2, 2, reals), "column 3"), BAD(cerne_model_get_row_bounds_from(model, 0, 1, reals, reals), "row 0");
    EXPECT(!cerne_model_get_column_bounds_from(model, 2, 1, reals, reals + 1) && reals[0] == 0 && reals[1] == 4);

    OK(cerne_model_set_row_name(model, 1, "R2"));
    BAD(cerne_model_find_row(model, "R2", &whole), "row 1 and row 2"), BAD(cerne_model_find_column(model, "R2", &whole), "\"R2\"");
    EXPECT(!cerne_model_find_column(model, "C2", &whole) && whole == 2);

    BAD(cerne_model_delete_rows(model, 2, pair, NULL), "row 0"), NUL(cerne_model_delete_columns(model, 1, NULL, NULL));
    BAD(cerne_model_delete_columns(model, 2, (int32_t[]){2, 2}, NULL), "column 2 is listed twice");
    OK(cerne_solution_set_point(start, 4, reals, 0, NULL));
    BAD(cerne_model_delete_rows(model, 1, pair + 1, start), "length 4");
    EXPECT(!cerne_solve(source, NULL, start) && !cerne_model_delete_rows(model, 1, pair + 1, start));
    EARLY(cerne_solution_get_x(start, 2, reals)), EXPECT(!cerne_solution_get_size(start, &whole, NULL) && whole == 1);
    EXPECT(!cerne_solve_from(model, NULL, start, start) && !cerne_solution_get_size(start, wholes, wholes + 1));
    EXPECT(wholes[0] == 1 && wholes[1] == 2 && !cerne_solution_get_number(start, "dual_objective", &number) && number == 1);
    cerne_solution_free(start), cerne_model_free(model);
}

static int32_t refuse(int32_t size, int32_t positive, const int32_t *begins, const int32_t *rows, void *data) {
    (void)size, (void)positive, (void)begins, (void)rows, (void)data;
    return 42;
}
static int32_t no_factor(int32_t entries, const double *values, void *data) { return (void)entries, (void)values, (void)data, 1; }
static int32_t no_solve(int32_t size, double *vector, void *data) { return (void)size, (void)vector, (void)data, 1; }

static int32_t misuse_progress(const cerne_progress *progress, void *calls) {
    BAD(cerne_progress_get_number(progress, "speed", &number), "speed");
    NUL(cerne_progress_get_number(progress, NULL, &number)), NUL(cerne_progress_get_number(progress, "gap", NULL));
    return ++*(int *)calls == 2;
}

static void misuse_options(const cerne_model *model, cerne_solution *solution) {
    cerne_options *options = cerne_options_new();
    FAILS(cerne_options_set(options, "speed", "11"), CERNE_ERROR_OPTION, "speed");
    FAILS(cerne_options_set_number(options, "threads", -1), CERNE_ERROR_OPTION, "threads");
    FAILS(cerne_options_get(options, "speed", &text), CERNE_ERROR_OPTION, "speed");
    FAILS(cerne_options_read(options, "no such file", &whole, &text), CERNE_ERROR_FILE, "no such file");
    NUL(cerne_options_set(options, "threads", NULL)), NUL(cerne_options_set_number(options, NULL, 1));
    NUL(cerne_options_get(options, "threads", NULL)), NUL(cerne_options_read(options, NULL, NULL, NULL));
    NUL(cerne_options_set_factorization(options, refuse, NULL, NULL, NULL));
    FAILS(cerne_options_write(options, "no/such/folder"), CERNE_ERROR_FILE, "no/such");
    BAD(cerne_options_describe("speed", "help", &text), "speed"), BAD(cerne_options_describe("threads", "colour", &text), "default");
    EXPECT(!cerne_options_describe("presolve", "default", &text) && !strcmp(text, "on"));
    EXPECT(!cerne_options_list(&text) && strstr(text, "\npresolve\n"));

    OK(cerne_options_set_number(options, "presolve", 0));
    OK(cerne_options_set_factorization(options, refuse, no_factor, no_solve, NULL));
    FAILS(cerne_solve(model, options, solution), CERNE_ERROR_CALLBACK, "analyse callback failed: it returned 42");
    OK(cerne_options_set_factorization(options, NULL, NULL, NULL, NULL));

    int calls = 0;
    volatile int32_t flag = 1;
    OK(cerne_options_set_progress_callback(options, misuse_progress, &calls));
    EXPECT(!cerne_solve(model, options, solution) && !cerne_solution_get_status(solution, &whole));
    EXPECT(whole == CERNE_STATUS_INTERRUPTED && calls == 2);
    OK(cerne_options_set_interrupt_flag(options, &flag));
    EXPECT(!cerne_solve(model, options, solution) && !cerne_solution_get_status(solution, &whole));
    EXPECT(whole == CERNE_STATUS_INTERRUPTED && calls == 2);
    cerne_options_free(options);
}

static void misuse_solution(const cerne_model *model, cerne_solution *solution) {
    const get_vector getters[] = {cerne_solution_get_x, cerne_solution_get_row_activities, cerne_solution_get_row_duals,
                                  cerne_solution_get_reduced_costs};
    for (int k = 0; k < 4; k++) EARLY(getters[k](solution, 2, reals));
    EARLY(cerne_solution_get_size(solution, &whole, NULL));
    EARLY(cerne_solution_get_objective(solution, &number)), EARLY(cerne_solution_get_number(solution, "gap", &number));
    EARLY(cerne_solution_get_text(solution, "status", &text)), EARLY(cerne_solution_write(solution, model, path));
    EXPECT(!cerne_solve_from(model, NULL, solution, solution) && !cerne_solution_get_objective(solution, &number) && number == 2);
    NUL(cerne_solve(model, NULL, NULL)), NUL(cerne_solve_from(model, NULL, NULL, solution));
    NUL(cerne_solution_set_point(solution, 2, NULL, 0, NULL)), BAD(cerne_solution_set_point(solution, -2, ones, 0, NULL), "negative");
    OK(cerne_solution_set_point(solution, 4, reals, 0, NULL));
    BAD(cerne_solve_from(model, NULL, solution, solution), "length 4");

    OK(cerne_solve(model, NULL, solution));
    EXPECT(!cerne_solution_get_number(solution, "largest_violation", &number) && number <= 1e-6);
    EXPECT(!cerne_solution_get_text(solution, "violated_row", &text) && (number > 0) == (text[0] != 0));
    EXPECT(!strcmp(cerne_status_name(CERNE_STATUS_IMPRECISE), "imprecise"));
    for (int k = 0; k < 4; k++) BAD(getters[k](solution, 1, reals), "length 1"), NUL(getters[k](solution, 2, NULL));
    EARLY(cerne_solution_get_dual_ray(solution, 2, reals)), EARLY(cerne_solution_get_primal_ray(solution, 2, reals));
    EARLY(cerne_solution_get_column_basis(solution, 2, wholes)), EARLY(cerne_solution_get_row_basis(solution, 2, wholes));
    EARLY(cerne_solution_get_cost_ranges(solution, 2, reals, reals)), EARLY(cerne_solution_write_basis(solution, model, path));
    BAD(cerne_find_conflict(model, NULL, &whole, 2, wholes, 2, wholes), "feasible");
    BAD(cerne_find_conflict(model, NULL, &whole, 1, wholes, 2, wholes), "length 1");
    NUL(cerne_find_conflict(model, NULL, &whole, 2, wholes, 2, NULL)), NUL(cerne_find_conflict(model, NULL, NULL, 2, wholes, 2, wholes));
    BAD(cerne_solution_get_number(solution, "speed", &number), "iterations"), NUL(cerne_solution_get_text(solution, NULL, &text));
    NUL(cerne_solution_get_status(solution, NULL)), NUL(cerne_solution_get_objective(solution, NULL));
    NUL(cerne_solution_write(solution, NULL, path)), NUL(cerne_solution_read(solution, NULL));
    OK(cerne_model_write(model, path));
    FAILS(cerne_solution_read(solution, path), CERNE_ERROR_FORMAT, "JSON");
    EXPECT(!cerne_solution_write(solution, model, path) && !cerne_solution_read(solution, path));
    EXPECT(!cerne_solution_get_objective(solution, &number) && number == 2);
}

static void misuse_kernel(void) {
    cerne_kernel *kernel = cerne_kernel_new(NULL);
    EARLY(cerne_kernel_factor_normal(kernel, 2, ones)), EARLY(cerne_kernel_factor_symmetric(kernel, 2, IDENTITY));
    EARLY(cerne_kernel_solve(kernel, 2, 1, reals)), EARLY(cerne_kernel_solve_sparse_part(kernel, 2, 1, reals));
    EARLY(cerne_kernel_get_ordering(kernel, 2, wholes)), EARLY(cerne_kernel_get_number(kernel, "eta", &number));
    EARLY(cerne_kernel_get_text(kernel, "linear_solver", &text));
    BAD(cerne_kernel_set_index_base(kernel, -1), "0 or 1"), NUL(cerne_kernel_set_ordering(kernel, 2, NULL));
    BAD(cerne_kernel_analyse_normal(kernel, -2, 2, IDENTITY), "negative");
    BAD(cerne_kernel_analyse_normal(kernel, 2000000000, 2, IDENTITY), "limit");
    OK(cerne_kernel_set_ordering(kernel, 3, starts));
    BAD(cerne_kernel_analyse_symmetric(kernel, 2, CERNE_TRIPLETS, 2, pair, pair), "ordering has length 3");
    OK(cerne_kernel_set_ordering(kernel, 0, NULL));

    OK(cerne_kernel_analyse_symmetric(kernel, 2, CERNE_TRIPLETS, 2, pair, pair));
    EARLY(cerne_kernel_set_dense_columns(kernel, 2, 2, ones, IDENTITY)), EARLY(cerne_kernel_factor_normal(kernel, 2, ones));
    BAD(cerne_kernel_factor_symmetric(kernel, 3, IDENTITY), "pattern has changed");
    BAD(cerne_kernel_factor_symmetric(kernel, 2, CERNE_TRIPLETS, 1, pair, pair, ones), "pattern has changed");
    OK(cerne_kernel_factor_symmetric(kernel, 2, CERNE_BY_ROW, 2, starts, pair, ones));
    BAD(cerne_kernel_set_dense_columns(kernel, 3, 2, ones, IDENTITY), "length 3");
    BAD(cerne_kernel_get_ordering(kernel, 1, wholes), "length 1"), BAD(cerne_kernel_get_number(kernel, "speed", &number), "speed");

    OK(cerne_kernel_analyse_normal(kernel, 2, 2, IDENTITY));
    EARLY(cerne_kernel_solve(kernel, 2, 1, reals));
    BAD(cerne_kernel_factor_normal(kernel, 1, ones), "length 1"), NUL(cerne_kernel_factor_normal(kernel, 2, NULL));
    OK(cerne_kernel_factor_normal(kernel, 2, (double[]){2, 4}));
    BAD(cerne_kernel_factor_normal(kernel, 2, (double[]){1, -1}), "weight 1");
    BAD(cerne_kernel_solve(kernel, 1, 2, reals), "length 1"), BAD(cerne_kernel_solve(kernel, 2, 0, reals), "at least 1");
    NUL(cerne_kernel_solve(kernel, 2, 1, NULL)), EARLY(cerne_kernel_solve_sparse_part(kernel, 2, 1, reals));
    double side[] = {2, 2};
    EXPECT(!cerne_kernel_solve(kernel, 2, 1, side) && fabs(side[0] - 1) + fabs(side[1] - 0.5) < 1e-12);
    cerne_kernel_free(kernel);
}

static void misuse_hull(const cerne_model *model) {
    cerne_hull *hull = cerne_hull_new();
    EARLY(cerne_hull_solve(hull, NULL)), EARLY(cerne_hull_set_start(hull, 2, ones));
    EARLY(cerne_hull_get_weights(hull, 2, reals)), EARLY(cerne_hull_get_residuals(hull, 1, reals));
    EARLY(cerne_hull_get_separator(hull, 2, reals)), EARLY(cerne_hull_get_number(hull, "residual", &number));
    BAD(cerne_hull_set_index_base(hull, 2), "0 or 1"), BAD(cerne_hull_set_columns(hull, 2, 1, IDENTITY), "column 1");
    OK(cerne_hull_set_columns(hull, 2, 2, IDENTITY));
    BAD(cerne_hull_set_start(hull, 2, ones), "simplex"), BAD(cerne_hull_set_start(hull, 1, ones), "length 1");
    NUL(cerne_hull_solve_model(hull, NULL, NULL)), NUL(cerne_hull_get_status(hull, NULL));
    EXPECT(!cerne_hull_solve(hull, NULL) && !cerne_hull_get_status(hull, &whole) && whole == CERNE_STATUS_INFEASIBLE);
    BAD(cerne_hull_get_weights(hull, 3, reals), "length 3"), BAD(cerne_hull_get_residuals(hull, 4, reals), "length 4");
    NUL(cerne_hull_get_separator(hull, 2, NULL)), BAD(cerne_hull_get_number(hull, "tau", &number), "tau");
    EXPECT(!cerne_hull_solve_model(hull, model, NULL) && !cerne_hull_get_number(hull, "tau", &number) && number > 0);
    cerne_hull_free(hull);

    double x[] = {3, 3}, s[] = {1, 1}, z[] = {5, 5}, w[] = {5, 5}, y[] = {0, 0};
    NUL(cerne_improve_iterate(model, NULL, 2, x, NULL, z, w, 2, y, &whole));
    NUL(cerne_improve_iterate(model, NULL, 2, x, s, z, w, 2, y, NULL));
    BAD(cerne_improve_iterate(model, NULL, 1, x, s, z, w, 2, y, &whole), "length 1");
    EXPECT(!cerne_improve_iterate(model, NULL, 2, x, s, z, w, 2, y, &whole) && whole == 1 && x[0] > 0 && x[0] < 3);
}

/* On x + y >= 1 with costs 1 and 2, whose basis is x. */
static void misuse_branching(void) {
    cerne_model *model = cerne_model_new();
    cerne_solution *start = cerne_solution_new(), *copy = cerne_solution_new();
    cerne_tableau *tableau = cerne_tableau_new();
    const int32_t statuses[] = {CERNE_BASIS_BASIC, CERNE_BASIS_LOWER}, beyond[] = {0, 2};
    OK(cerne_model_add_columns(model, 2, ones, zeros, ones, NO_MATRIX));
    OK(cerne_model_add_rows(model, 1, ones, (double[]){5}, CERNE_BY_ROW, 2, beyond, pair, ones));
    NUL(cerne_model_set_costs_at(NULL, 2, pair, ones)), NUL(cerne_model_set_costs_at(model, 2, NULL, ones));
    BAD(cerne_model_set_costs_at(model, 2, beyond, ones), "column 2"), OK(cerne_model_set_costs_at(model, 1, pair + 1, (double[]){2}));
    BAD(cerne_model_set_column_bounds_at(model, 3, 2, pair, ones), "CERNE_LOWER");
    BAD(cerne_model_set_column_bounds_at(model, CERNE_LOWER, 2, pair, nans), "NaN");
    BAD(cerne_model_set_row_bounds_at(model, CERNE_UPPER, -1, pair, ones), "negative");
    NUL(cerne_model_get_nonlinear(model, NULL));
    EXPECT(!cerne_model_get_nonlinear(model, &text) && strstr(text, "\"row_cones\":[]"));

    NUL(cerne_solution_set_basis(NULL, 2, statuses, 1, statuses + 1)), NUL(cerne_solution_set_basis(start, 2, NULL, 0, NULL));
    BAD(cerne_solution_set_basis(start, 1, (int32_t[]){7}, 0, NULL), "holds 7");
    NUL(cerne_solution_copy(NULL, start)), NUL(cerne_solution_copy(copy, NULL));
    EARLY(cerne_tableau_factor(tableau, model, start)), EARLY(cerne_tableau_get_basic(tableau, 1, wholes));
    OK(cerne_solution_set_basis(start, 2, statuses, 1, statuses + 1)), OK(cerne_solution_copy(copy, start)), OK(cerne_solution_copy(copy, copy));
    NUL(cerne_tableau_factor(NULL, model, copy)), OK(cerne_tableau_factor(tableau, model, copy));
    BAD(cerne_tableau_solve(tableau, 2, ones, reals), "length 2"), NUL(cerne_tableau_solve_transposed(tableau, 1, ones, NULL));
    BAD(cerne_tableau_solve(tableau, 1, nans + 1, reals), "NaN"), BAD(cerne_tableau_get_row(tableau, 1, 2, reals, 1, reals + 2), "place 1");
    EXPECT(!cerne_tableau_get_row(tableau, 0, 2, reals, 1, reals + 2) && reals[0] == 1 && reals[1] == 1 && reals[2] == -1);

    NUL(cerne_model_relax(model, NULL, NULL, &number, 1, ones, 2, ones, ones));
    BAD(cerne_model_relax(model, NULL, &whole, &number, 2, ones, 2, ones, ones), "length 2");
    BAD(cerne_model_relax(model, NULL, &whole, &number, 1, ones, 2, nans, ones), "lower weight 1");
    OK(cerne_model_set_row_bounds_at(model, CERNE_LOWER, 1, pair, (double[]){3}));
    EXPECT(!cerne_model_relax(model, NULL, &whole, &number, 1, (double[]){0.5}, 2, ones, ones) && number == 0.5);
    EXPECT(!cerne_solve(model, NULL, copy) && !cerne_solution_get_number(copy, "dual_bound", &number) && fabs(number - 3) < 1e-7);
    cerne_tableau_free(NULL), cerne_tableau_free(tableau);
    cerne_solution_free(start), cerne_solution_free(copy), cerne_model_free(model);
}

int main(int argc, char **argv) {
    if (argc != 2) return 2;
    snprintf(path, sizeof path, "%s/misuse.json", argv[1]);
    cerne_model *model = cerne_model_new();
    cerne_solution *solution = cerne_solution_new();
    null_handles();
    misuse_model(model);
    misuse_edits(model);
    misuse_solution(model, solution);
    misuse_options(model, solution);
    misuse_branching();
    misuse_kernel();
    misuse_hull(model);
    OK(cerne_log_to_stderr());
    EARLY(cerne_log_to_stderr());
    cerne_solution_free(solution);
    cerne_model_free(model);
    return failures != 0;
}
