/*
 * Cerne: an interior-point solver for linear, convex quadratic and conic programs.
 * Generated from src/capi by `make generate`. Licence: MIT OR Apache-2.0.
 *
 * Errors. A function that returns int32_t returns CERNE_OK or a CERNE_ERROR code, and then
 *   cerne_last_error() gives the cause and the place. A failed call leaves its handle as it was.
 * Handles are opaque. A pointer to one is NULL or comes from its _new and has not been freed.
 *   Where a call only reads `options`, NULL stands for the defaults.
 * Arrays are copied in and out. The length comes before the array, must be exactly what is
 *   needed, and the pointer must be valid for it; with a length of 0 it may be NULL.
 * Matrices come as (layout, entries, rows, columns, values); see CERNE_BY_COLUMN. Entries may be in
 *   any order, and duplicates are summed. With no entries the three arrays may be NULL.
 * Strings end in a zero byte. "Lent text" belongs to the library, and lasts until the next call
 *   on this thread that lends text.
 * Threads. Different handles work on different threads at once, and a handle that calls only read
 *   (const) may be shared. Callbacks run on the thread that called Cerne. They must return
 *   normally, must not change a handle of that call, and their data must outlive its use.
 */

#ifndef CERNE_H
#define CERNE_H

#include <stdint.h>

/**
 * The version of this header. cerne_version() gives that of the library.
 */
#define CERNE_VERSION_MAJOR 1

/**
 * It rises when the interface grows.
 */
#define CERNE_VERSION_MINOR 2

/**
 * It rises with fixes alone.
 */
#define CERNE_VERSION_PATCH 0

/**
 * The call succeeded.
 */
#define CERNE_OK 0

/**
 * NULL, a wrong length, an index out of range, NaN, or the like.
 */
#define CERNE_ERROR_ARGUMENT 1

/**
 * An unknown option, a value that it does not take, or options that contradict each other.
 */
#define CERNE_ERROR_OPTION 2

/**
 * A file could not be read or written.
 */
#define CERNE_ERROR_FILE 3

/**
 * A file is malformed, or describes something that Cerne does not solve.
 */
#define CERNE_ERROR_FORMAT 4

/**
 * The quadratic objective, or a quadratic row, curves the wrong way.
 */
#define CERNE_ERROR_NOT_CONVEX 5

/**
 * The call needs the result of another, which has not been made or did not give it.
 */
#define CERNE_ERROR_SEQUENCE 6

/**
 * memory_limit or the system refused memory or threads.
 */
#define CERNE_ERROR_RESOURCES 7

/**
 * One of the caller's factorization callbacks failed.
 */
#define CERNE_ERROR_CALLBACK 8

/**
 * A kernel call ran out of time or was interrupted, a system could not be solved, or the inertia is unsure.
 */
#define CERNE_ERROR_STOPPED 9

/**
 * A fault in Cerne itself. The handle may only be freed.
 */
#define CERNE_ERROR_INTERNAL 10

/**
 * No solve has filled the handle.
 */
#define CERNE_STATUS_UNSOLVED 0

/**
 * The point meets the optimality conditions of the model as given.
 */
#define CERNE_STATUS_OPTIMAL 1

/**
 * No point is feasible: see the dual ray, or for crossed bounds the text "message".
 */
#define CERNE_STATUS_INFEASIBLE 2

/**
 * The point is feasible, and the objective improves without end along the primal ray.
 */
#define CERNE_STATUS_UNBOUNDED 3

/**
 * iteration_limit was reached.
 */
#define CERNE_STATUS_ITERATION_LIMIT 4

/**
 * time_limit was reached.
 */
#define CERNE_STATUS_TIME_LIMIT 5

/**
 * The progress callback or the interrupt flag stopped the solve.
 */
#define CERNE_STATUS_INTERRUPTED 6

/**
 * The method did not converge.
 */
#define CERNE_STATUS_NUMERICAL_FAILURE 7

/**
 * Conjugate gradients could not solve a Newton system well enough to go on.
 */
#define CERNE_STATUS_CG_STALLED 8

/**
 * The point is near an optimum, but does not pass the test for one: see the text "message".
 */
#define CERNE_STATUS_IMPRECISE 9

/**
 * No feasible point is as good as the option "cutoff": see the number "dual_bound".
 */
#define CERNE_STATUS_CUTOFF 10

/**
 * Make the objective small.
 */
#define CERNE_MINIMIZE 1

/**
 * Make the objective large.
 */
#define CERNE_MAXIMIZE -1

/**
 * A matrix layout: `columns` has the start of each column and then the end of the last, and
 * `rows` has the row of each entry.
 */
#define CERNE_BY_COLUMN 1

/**
 * A matrix layout: `rows` has the start of each row and then the end of the last, and `columns`
 * has the column of each entry.
 */
#define CERNE_BY_ROW 2

/**
 * A matrix layout: `rows` and `columns` have the row and the column of each entry.
 */
#define CERNE_TRIPLETS 3

/**
 * A cone: v1 >= |(v2, v3, ...)|.
 */
#define CERNE_CONE_SECOND_ORDER 1

/**
 * A cone: 2 v1 v2 >= |(v3, v4, ...)|^2, with v1, v2 >= 0.
 */
#define CERNE_CONE_ROTATED 2

/**
 * A cone: v1 >= v2 exp(v3 / v2), with v2 >= 0.
 */
#define CERNE_CONE_EXPONENTIAL 3

/**
 * A cone: v1^alpha v2^(1 - alpha) >= |v3|, with v1, v2 >= 0 and 0 < alpha < 1.
 */
#define CERNE_CONE_POWER 4

/**
 * At a vertex: in the basis.
 */
#define CERNE_BASIS_BASIC 0

/**
 * At a vertex: at the lower bound.
 */
#define CERNE_BASIS_LOWER 1

/**
 * At a vertex: at the upper bound.
 */
#define CERNE_BASIS_UPPER 2

/**
 * At a vertex: not basic, and at zero instead of at a bound, as a free column can be.
 */
#define CERNE_BASIS_ZERO 3

/**
 * A side: the lower bound.
 */
#define CERNE_LOWER 1

/**
 * A side: the upper bound.
 */
#define CERNE_UPPER 2

/**
 * In a conflict: the lower bound takes part.
 */
#define CERNE_CONFLICT_LOWER 1

/**
 * In a conflict: the upper bound takes part.
 */
#define CERNE_CONFLICT_UPPER 2

/**
 * A bound of this magnitude or more is infinite.
 */
#define CERNE_INFINITY 1e20

/**
 * The problem Px = 0, with x not negative and summing to one, and what the Von Neumann family
 * found for it. The options `algorithm`, `coordinates`, `tolerance` and the limits apply.
 */
typedef struct cerne_hull cerne_hull;

/**
 * Solves with ADA', or with a symmetric matrix, for a sequence of values on one pattern. Analyse
 * once; then at each iteration factor, and solve as often as needed. A factorization that is
 * stopped half way leaves none.
 */
typedef struct cerne_kernel cerne_kernel;

/**
 * Minimize or maximize x'Qx/2 + c'x + constant, with bounds on Ax and on x.
 */
typedef struct cerne_model cerne_model;

/**
 * Settings by name, and callbacks. `cerne options` lists the names.
 */
typedef struct cerne_options cerne_options;

/**
 * Where an iteration stands. It lasts only while the progress callback runs.
 */
typedef struct cerne_progress cerne_progress;

/**
 * The answer to a model; after a limit or a failure, the best point found.
 */
typedef struct cerne_solution cerne_solution;

/**
 * The factored basis B of the equations Ax - r = 0, where r has the activities of the rows. The
 * variables are the columns and then the rows. B has the columns of [A -I] for the basic ones.
 */
typedef struct cerne_tableau cerne_tableau;

/**
 * Receives one line of the log, without its line end.
 */
typedef void (*cerne_log_callback)(const char *line, void *data);

/**
 * Is called at each iteration. Returning anything but 0 stops the solve with the best point so far.
 */
typedef int32_t (*cerne_progress_callback)(const struct cerne_progress *progress, void *data);

/**
 * Receives the pattern of the lower triangle of a symmetric matrix, by column and from 0, with
 * rows ascending and the diagonal included. The leading `positive` rows and columns form a
 * positive definite block, and the rest, if any, a negative definite one. The arrays last only
 * for the call. It may be called again, for another matrix. Returns 0 on success.
 */
typedef int32_t (*cerne_analyse_callback)(int32_t size,
                                          int32_t positive,
                                          const int32_t *starts,
                                          const int32_t *rows,
                                          void *data);

/**
 * Factors the matrix with these values, one for each entry of the pattern. Returns 0 on success.
 */
typedef int32_t (*cerne_factor_callback)(int32_t entries, const double *values, void *data);

/**
 * Overwrites a right-hand side with the solution. Returns 0 on success.
 */
typedef int32_t (*cerne_solve_callback)(int32_t size, double *vector, void *data);

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * Appends `count` rows, and asks that each run of `dimension` entries of Ax + constants lie in a cone.
 * The matrix A has the new rows only, and the model's columns. Only a power cone uses `alpha`.
 * The duals of these rows are those of the cones. Each row has minus its constant for a lower
 * bound, which cerne_model_set_row_bounds can change, and no upper bound.
 */
int32_t cerne_model_add_cones(struct cerne_model *model,
                              int32_t cone,
                              double alpha,
                              int32_t dimension,
                              int32_t count,
                              const double *constants,
                              int32_t layout,
                              int32_t entries,
                              const int32_t *rows,
                              const int32_t *columns,
                              const double *values);

/**
 * Asks that each run of `dimension` among these `count` columns lie in a cone, as well as within their
 * bounds. The duals of the cones are part of the reduced costs.
 */
int32_t cerne_model_add_column_cones(struct cerne_model *model,
                                     int32_t cone,
                                     double alpha,
                                     int32_t dimension,
                                     int32_t count,
                                     const int32_t *columns);

/**
 * Makes a row a'x + x'Qx/2. Q is symmetric: give either triangle, or both. No entries make the row
 * linear again. A solve refuses a row that is not convex.
 */
int32_t cerne_model_set_row_quadratic(struct cerne_model *model,
                                      int32_t row,
                                      int32_t layout,
                                      int32_t entries,
                                      const int32_t *rows,
                                      const int32_t *columns,
                                      const double *values);

/**
 * The cones and the quadratic rows, as lent text in JSON, with indices from the index base. Each of
 * "row_cones" and "column_cones" is a list of [CERNE_CONE constant, alpha, [members]], and
 * "quadratic_rows" is a list of [row, [[i, j, value], ...]] with both triangles.
 */
int32_t cerne_model_get_nonlinear(const struct cerne_model *model, const char **text);

/**
 * The version of the library, such as "1.0.0".
 */
const char *cerne_version(void);

/**
 * The message of this thread's last failed call, or "". It lasts until the next failure.
 */
const char *cerne_last_error(void);

/**
 * For bindings in other languages that find a bad argument themselves: makes `message` this
 * thread's last error, and returns CERNE_ERROR_ARGUMENT.
 */
int32_t cerne_reject_argument(const char *message);

/**
 * The name of a status, such as "optimal", or "unknown". It lasts for ever.
 */
const char *cerne_status_name(int32_t status);

/**
 * Sends the log of every solve in this process to standard error. Without this call, or a log
 * callback, the library prints nothing. It fails if the process has a Rust logger already.
 */
int32_t cerne_log_to_stderr(void);

/**
 * A model with no rows and no columns, which minimizes and has index base 0 (in Fortran, 1).
 */
struct cerne_model *cerne_model_new(void);

/**
 * Frees a model. NULL is accepted.
 */
void cerne_model_free(struct cerne_model *model);

/**
 * Replaces `target` by a copy of `source`, with its names and its index base.
 */
int32_t cerne_model_copy(struct cerne_model *target, const struct cerne_model *source);

/**
 * Makes the indices and starts in later calls on this model count from `base`, 0 or 1.
 */
int32_t cerne_model_set_index_base(struct cerne_model *model, int32_t base);

/**
 * Replaces the model by a file's: MPS, QPS, CPLEX LP, CBF or DIMACS minimum-cost flow, plain or gzipped.
 * See cerne_model_get_warnings afterwards.
 */
int32_t cerne_model_read(struct cerne_model *model, const char *path);

/**
 * Like cerne_model_read, but takes from an MPS file the objective and the RHS, RANGES and BOUNDS sets that `options`
 * names. Only a PCx specifications file can name them.
 */
int32_t cerne_model_read_with(struct cerne_model *model,
                              const char *path,
                              const struct cerne_options *options);

/**
 * Writes CPLEX LP if the path ends in ".lp", CBF for ".cbf", and else free MPS; gzipped if it ends in ".gz". A failure
 * leaves an older file whole.
 */
int32_t cerne_model_write(const struct cerne_model *model,
                          const char *path);

/**
 * Appends `count` columns. In the matrix, the row indices are the model's, and the column indices count from the
 * first new column.
 */
int32_t cerne_model_add_columns(struct cerne_model *model,
                                int32_t count,
                                const double *costs,
                                const double *lower,
                                const double *upper,
                                int32_t layout,
                                int32_t entries,
                                const int32_t *rows,
                                const int32_t *columns,
                                const double *values);

/**
 * Appends `count` rows; equal bounds make an equation. The matrix has the new rows only, and the
 * model's columns.
 */
int32_t cerne_model_add_rows(struct cerne_model *model,
                             int32_t count,
                             const double *lower,
                             const double *upper,
                             int32_t layout,
                             int32_t entries,
                             const int32_t *rows,
                             const int32_t *columns,
                             const double *values);

/**
 * Deletes `count` rows, given in any order; those after them move up. A cone goes with all its
 * rows, and cannot lose only some. If `start` is not NULL it
 * loses the same rows. It keeps its point and its basis, but then serves only as a start: read x from it first.
 */
int32_t cerne_model_delete_rows(struct cerne_model *model,
                                int32_t count,
                                const int32_t *rows,
                                struct cerne_solution *start);

/**
 * Deletes `count` columns, from Q too. See cerne_model_delete_rows.
 */
int32_t cerne_model_delete_columns(struct cerne_model *model,
                                   int32_t count,
                                   const int32_t *columns,
                                   struct cerne_solution *start);

/**
 * Sets one entry of A. Zero removes it.
 */
int32_t cerne_model_set_coefficient(struct cerne_model *model, int32_t row, int32_t column, double value);

/**
 * Replaces A. The matrix has the model's rows and columns.
 */
int32_t cerne_model_set_matrix(struct cerne_model *model,
                               int32_t layout,
                               int32_t entries,
                               const int32_t *rows,
                               const int32_t *columns,
                               const double *values);

/**
 * Replaces Q, which is symmetric: give either triangle, or both. No entries make the model linear.
 */
int32_t cerne_model_set_quadratic(struct cerne_model *model,
                                  int32_t layout,
                                  int32_t entries,
                                  const int32_t *rows,
                                  const int32_t *columns,
                                  const double *values);

/**
 * Replaces the model by a minimum-cost flow problem, whose rows are the nodes and whose columns
 * are the arcs. A node's supply is its outflow less its inflow. With integer data the flows are
 * exactly integer, and the row duals are integer node potentials that prove them optimal.
 */
int32_t cerne_model_set_network(struct cerne_model *model,
                                int32_t nodes,
                                const double *supply,
                                int32_t arcs,
                                const int32_t *tail,
                                const int32_t *head,
                                const double *lower,
                                const double *upper,
                                const double *costs);

/**
 * Sets CERNE_MINIMIZE or CERNE_MAXIMIZE.
 */
int32_t cerne_model_set_sense(struct cerne_model *model, int32_t sense);

/**
 * Sets the objective's constant term.
 */
int32_t cerne_model_set_constant(struct cerne_model *model, double constant);

/**
 * Sets the costs of `count` columns from `first`.
 */
int32_t cerne_model_set_costs(struct cerne_model *model, int32_t first, int32_t count, const double *costs);

/**
 * Marks `count` columns from `first` as integer (1) or continuous (0). A solve refuses integer columns unless the
 * option "integers" is "relax".
 */
int32_t cerne_model_set_integrality(struct cerne_model *model,
                                    int32_t first,
                                    int32_t count,
                                    const int32_t *integrality);

/**
 * Sets the bounds of `count` columns from `first`.
 */
int32_t cerne_model_set_column_bounds(struct cerne_model *model,
                                      int32_t first,
                                      int32_t count,
                                      const double *lower,
                                      const double *upper);

/**
 * Sets the bounds of `count` rows from `first`.
 */
int32_t cerne_model_set_row_bounds(struct cerne_model *model,
                                   int32_t first,
                                   int32_t count,
                                   const double *lower,
                                   const double *upper);

/**
 * Names a column with any UTF-8 text. "" restores the default: C1, C2 and so on.
 */
int32_t cerne_model_set_column_name(struct cerne_model *model, int32_t column, const char *name);

/**
 * Names a row with any UTF-8 text. "" restores the default: R1, R2 and so on.
 */
int32_t cerne_model_set_row_name(struct cerne_model *model, int32_t row, const char *name);

/**
 * Sets the costs of `count` columns, given in any order.
 */
int32_t cerne_model_set_costs_at(struct cerne_model *model,
                                 int32_t count,
                                 const int32_t *columns,
                                 const double *costs);

/**
 * Sets one bound of `count` columns, and leaves the other. `side` is CERNE_LOWER or CERNE_UPPER.
 */
int32_t cerne_model_set_column_bounds_at(struct cerne_model *model,
                                         int32_t side,
                                         int32_t count,
                                         const int32_t *columns,
                                         const double *values);

/**
 * The same for rows.
 */
int32_t cerne_model_set_row_bounds_at(struct cerne_model *model,
                                      int32_t side,
                                      int32_t count,
                                      const int32_t *rows,
                                      const double *values);

/**
 * The numbers of rows, of columns, of entries in A, and of entries in both triangles of Q.
 * Any of the four may be NULL.
 */
int32_t cerne_model_get_size(const struct cerne_model *model,
                             int32_t *rows,
                             int32_t *columns,
                             int32_t *entries,
                             int32_t *quadratic_entries);

/**
 * CERNE_MINIMIZE or CERNE_MAXIMIZE.
 */
int32_t cerne_model_get_sense(const struct cerne_model *model, int32_t *sense);

/**
 * The objective's constant term.
 */
int32_t cerne_model_get_constant(const struct cerne_model *model, double *constant);

/**
 * The costs of all `count` columns.
 */
int32_t cerne_model_get_costs(const struct cerne_model *model, int32_t count, double *costs);

/**
 * The bounds of all `count` columns. An infinite one comes back as HUGE_VAL or its negative.
 */
int32_t cerne_model_get_column_bounds(const struct cerne_model *model,
                                      int32_t count,
                                      double *lower,
                                      double *upper);

/**
 * The bounds of all `count` rows. An infinite one comes back as HUGE_VAL or its negative.
 */
int32_t cerne_model_get_row_bounds(const struct cerne_model *model,
                                   int32_t count,
                                   double *lower,
                                   double *upper);

/**
 * The costs of `count` columns from `first`.
 */
int32_t cerne_model_get_costs_from(const struct cerne_model *model,
                                   int32_t first,
                                   int32_t count,
                                   double *costs);

/**
 * The bounds of `count` columns from `first`.
 */
int32_t cerne_model_get_column_bounds_from(const struct cerne_model *model,
                                           int32_t first,
                                           int32_t count,
                                           double *lower,
                                           double *upper);

/**
 * The bounds of `count` rows from `first`.
 */
int32_t cerne_model_get_row_bounds_from(const struct cerne_model *model,
                                        int32_t first,
                                        int32_t count,
                                        double *lower,
                                        double *upper);

/**
 * For `count` columns from `first`: 1 if integer, and 0 if continuous.
 */
int32_t cerne_model_get_integrality(const struct cerne_model *model,
                                    int32_t first,
                                    int32_t count,
                                    int32_t *integrality);

/**
 * One entry of A; 0 if there is none.
 */
int32_t cerne_model_get_coefficient(const struct cerne_model *model,
                                    int32_t row,
                                    int32_t column,
                                    double *value);

/**
 * The number of entries in one column of A.
 */
int32_t cerne_model_get_column_length(const struct cerne_model *model, int32_t column, int32_t *length);

/**
 * The entries of one column of A, with their rows ascending.
 */
int32_t cerne_model_get_column(const struct cerne_model *model,
                               int32_t column,
                               int32_t entries,
                               int32_t *rows,
                               double *values);

/**
 * The number of entries in one row of A.
 */
int32_t cerne_model_get_row_length(const struct cerne_model *model, int32_t row, int32_t *length);

/**
 * The entries of one row of A, with their columns ascending.
 */
int32_t cerne_model_get_row(const struct cerne_model *model,
                            int32_t row,
                            int32_t entries,
                            int32_t *columns,
                            double *values);

/**
 * All the entries of A as triplets, column by column.
 */
int32_t cerne_model_get_matrix(const struct cerne_model *model,
                               int32_t entries,
                               int32_t *rows,
                               int32_t *columns,
                               double *values);

/**
 * All the entries of Q, in both triangles, as triplets, column by column.
 */
int32_t cerne_model_get_quadratic(const struct cerne_model *model,
                                  int32_t entries,
                                  int32_t *rows,
                                  int32_t *columns,
                                  double *values);

/**
 * The name of a column, as lent text.
 */
int32_t cerne_model_get_column_name(const struct cerne_model *model, int32_t column, const char **name);

/**
 * The name of a row, as lent text.
 */
int32_t cerne_model_get_row_name(const struct cerne_model *model, int32_t row, const char **name);

/**
 * The column that has this name, its default name included. It is an error if none has, or two.
 */
int32_t cerne_model_find_column(const struct cerne_model *model, const char *name, int32_t *column);

/**
 * The row that has this name, its default name included. It is an error if none has, or two.
 */
int32_t cerne_model_find_row(const struct cerne_model *model, const char *name, int32_t *row);

/**
 * What cerne_model_read had to assume or leave out, a line each, as lent text. Often "".
 */
int32_t cerne_model_get_warnings(const struct cerne_model *model, const char **warnings);

/**
 * The default settings, and no callbacks.
 */
struct cerne_options *cerne_options_new(void);

/**
 * Frees options. NULL is accepted.
 */
void cerne_options_free(struct cerne_options *options);

/**
 * Sets any option from text, such as "presolve" to "off" or "tolerance" to "1e-6".
 */
int32_t cerne_options_set(struct cerne_options *options, const char *name, const char *value);

/**
 * Sets an option that takes a number, whole or not. For on and off, give 1 and 0.
 */
int32_t cerne_options_set_number(struct cerne_options *options, const char *name, double value);

/**
 * The value of an option, as lent text that cerne_options_set takes back.
 */
int32_t cerne_options_get(const struct cerne_options *options, const char *name, const char **value);

/**
 * Applies a file of "name = value" lines, or a PCx specifications file. `sense` receives the
 * sense that the file asks for, or 0; `warnings` receives, as lent text, a line for each keyword
 * that has no meaning here. Either may be NULL.
 */
int32_t cerne_options_read(struct cerne_options *options,
                           const char *path,
                           int32_t *sense,
                           const char **warnings);

/**
 * Writes every option to a file that cerne_options_read takes back.
 */
int32_t cerne_options_write(const struct cerne_options *options, const char *path);

/**
 * The name of every option, a line each, as lent text.
 */
int32_t cerne_options_list(const char **names);

/**
 * The "default", the "values" or the "help" of an option, as lent text.
 */
int32_t cerne_options_describe(const char *name, const char *part, const char **value);

/**
 * An empty solution, with CERNE_STATUS_UNSOLVED.
 */
struct cerne_solution *cerne_solution_new(void);

/**
 * Frees a solution. NULL is accepted.
 */
void cerne_solution_free(struct cerne_solution *solution);

/**
 * Solves a model into `solution`. CERNE_OK means that the solve ran: the status says how it ended.
 */
int32_t cerne_solve(const struct cerne_model *model,
                    const struct cerne_options *options,
                    struct cerne_solution *solution);

/**
 * Like cerne_solve, but starts near the point of `start`, which may be `solution` itself and may
 * be from before rows and columns were added. A poor start costs time, never the answer, and an
 * empty one is a cold start. With crossover=on or method=simplex it goes on from the start's basis.
 */
int32_t cerne_solve_from(const struct cerne_model *model,
                         const struct cerne_options *options,
                         const struct cerne_solution *start,
                         struct cerne_solution *solution);

/**
 * Replaces the solution by the caller's own point, as a start for cerne_solve_from. `rows` may be 0.
 */
int32_t cerne_solution_set_point(struct cerne_solution *solution,
                                 int32_t columns,
                                 const double *x,
                                 int32_t rows,
                                 const double *row_duals);

/**
 * Replaces the solution by the caller's own basis, as a start for cerne_solve_from. Each entry is a
 * CERNE_BASIS constant. Too few or too many basic ones are repaired.
 */
int32_t cerne_solution_set_basis(struct cerne_solution *solution,
                                 int32_t columns,
                                 const int32_t *column_basis,
                                 int32_t rows,
                                 const int32_t *row_basis);

/**
 * Replaces `target` by a copy of `source`, which serves as the same start.
 */
int32_t cerne_solution_copy(struct cerne_solution *target, const struct cerne_solution *source);

/**
 * Replaces the solution by one that was written as JSON.
 */
int32_t cerne_solution_read(struct cerne_solution *solution, const char *path);

/**
 * Writes JSON if the path ends in ".json", and else a table with the names of `model`.
 */
int32_t cerne_solution_write(const struct cerne_solution *solution,
                             const struct cerne_model *model,
                             const char *path);

/**
 * One of the CERNE_STATUS constants.
 */
int32_t cerne_solution_get_status(const struct cerne_solution *solution, int32_t *status);

/**
 * The numbers of rows and of columns that a solution, or a start, has values for. Either may be NULL.
 */
int32_t cerne_solution_get_size(const struct cerne_solution *solution, int32_t *rows, int32_t *columns);

/**
 * The objective at x.
 */
int32_t cerne_solution_get_objective(const struct cerne_solution *solution, double *objective);

/**
 * A number by its key in the command's JSON: "dual_objective", "dual_bound", "iterations", "seconds",
 * "primal_residual", "dual_residual", "gap", "largest_violation" and others. True is 1.
 */
int32_t cerne_solution_get_number(const struct cerne_solution *solution, const char *name, double *value);

/**
 * "status", "message", "attempts", "violated_row", "linear_solver" or "preconditioner", as lent text.
 */
int32_t cerne_solution_get_text(const struct cerne_solution *solution, const char *name, const char **value);

/**
 * The value of each column.
 */
int32_t cerne_solution_get_x(const struct cerne_solution *solution, int32_t columns, double *x);

/**
 * Ax.
 */
int32_t cerne_solution_get_row_activities(const struct cerne_solution *solution,
                                          int32_t rows,
                                          double *activities);

/**
 * The y of Qx + c - A'y - z = 0, which holds for both senses.
 */
int32_t cerne_solution_get_row_duals(const struct cerne_solution *solution, int32_t rows, double *y);

/**
 * The z of Qx + c - A'y - z = 0.
 */
int32_t cerne_solution_get_reduced_costs(const struct cerne_solution *solution, int32_t columns, double *z);

/**
 * For an infeasible model, a y with y'v > y'Ax for every v within the rows' bounds and every x within the columns'.
 * If a lower bound is above its upper bound, there is no ray.
 */
int32_t cerne_solution_get_dual_ray(const struct cerne_solution *solution,
                                    int32_t rows,
                                    double *ray);

/**
 * For an unbounded model, a direction that keeps x feasible and improves the objective for ever.
 */
int32_t cerne_solution_get_primal_ray(const struct cerne_solution *solution, int32_t columns, double *ray);

/**
 * After crossover=on or method=simplex, a CERNE_BASIS constant for each column.
 */
int32_t cerne_solution_get_column_basis(const struct cerne_solution *solution,
                                        int32_t columns,
                                        int32_t *basis);

/**
 * After crossover=on or method=simplex, a CERNE_BASIS constant for each row's activity.
 */
int32_t cerne_solution_get_row_basis(const struct cerne_solution *solution, int32_t rows, int32_t *basis);

/**
 * Replaces the solution by the basis in an MPS basis file, as a start for cerne_solve_from. The
 * names are those of `model`.
 */
int32_t cerne_solution_read_basis(struct cerne_solution *solution,
                                  const struct cerne_model *model,
                                  const char *path);

/**
 * Writes the basis in the MPS basis format, with the names of `model`.
 */
int32_t cerne_solution_write_basis(const struct cerne_solution *solution,
                                   const struct cerne_model *model,
                                   const char *path);

/**
 * After ranging=on, the least and the most that each cost can be, by itself, with the basis still
 * optimal. An end that is open is infinite.
 */
int32_t cerne_solution_get_cost_ranges(const struct cerne_solution *solution,
                                       int32_t columns,
                                       double *least,
                                       double *most);

/**
 * Likewise for the right-hand side of each row: the bound that it is nearest to, or both bounds
 * of an equation.
 */
int32_t cerne_solution_get_rhs_ranges(const struct cerne_solution *solution,
                                      int32_t rows,
                                      double *least,
                                      double *most);

/**
 * Finds bounds of rows and columns that no point meets together. Each entry becomes 0, or the sum
 * of the CERNE_CONFLICT constants of its bounds that take part. A feasible model is an error.
 *
 * `status` is CERNE_STATUS_INFEASIBLE if the set is irreducible. Otherwise it says what stopped the
 * search, and the set is the smallest so far: empty if the model has not been shown to be infeasible.
 */
int32_t cerne_find_conflict(const struct cerne_model *model,
                            const struct cerne_options *options,
                            int32_t *status,
                            int32_t rows,
                            int32_t *row_bounds,
                            int32_t columns,
                            int32_t *column_bounds);

/**
 * Moves bounds of the model's rows and columns outward, by the least weighted sum that makes it
 * feasible. There is a weight for each row, and for each bound of each column; CERNE_INFINITY holds a
 * bound where it is. The objective plays no part.
 *
 * Only with CERNE_STATUS_OPTIMAL has the model changed, and `total` is then that sum. With
 * CERNE_STATUS_INFEASIBLE, the bounds that are held conflict by themselves.
 */
int32_t cerne_model_relax(struct cerne_model *model,
                          const struct cerne_options *options,
                          int32_t *status,
                          double *total,
                          int32_t rows,
                          const double *row_weights,
                          int32_t columns,
                          const double *lower_weights,
                          const double *upper_weights);

/**
 * An empty tableau.
 */
struct cerne_tableau *cerne_tableau_new(void);

/**
 * Frees a tableau. NULL is accepted.
 */
void cerne_tableau_free(struct cerne_tableau *tableau);

/**
 * Factors the basis of `solution`. The tableau keeps a copy of the matrix, and takes the model's index base.
 */
int32_t cerne_tableau_factor(struct cerne_tableau *tableau,
                             const struct cerne_model *model,
                             const struct cerne_solution *solution);

/**
 * The variable at each position of B, in ascending order. With n columns, row i is variable n + i.
 */
int32_t cerne_tableau_get_basic(struct cerne_tableau *tableau, int32_t rows, int32_t *basic);

/**
 * Solves B x = b, where b has an entry for each row, and x for each position of B. In C the two may be one array.
 */
int32_t cerne_tableau_solve(struct cerne_tableau *tableau,
                            int32_t rows,
                            const double *b,
                            double *x);

/**
 * Solves B'y = c, where c has an entry for each position of B, and y for each row. In C the two may be one array.
 */
int32_t cerne_tableau_solve_transposed(struct cerne_tableau *tableau,
                                       int32_t rows,
                                       const double *c,
                                       double *y);

/**
 * The row of the tableau at position `place` of B: alpha'x + beta'r = 0. It has 1 for the variable there,
 * and 0 for the other basic ones.
 */
int32_t cerne_tableau_get_row(struct cerne_tableau *tableau,
                              int32_t place,
                              int32_t columns,
                              double *alpha,
                              int32_t rows,
                              double *beta);

/**
 * Sends each line of the log to `callback`. NULL removes it.
 */
int32_t cerne_options_set_log_callback(struct cerne_options *options,
                                       cerne_log_callback callback,
                                       void *data);

/**
 * Calls `callback` at each iteration. NULL removes it.
 */
int32_t cerne_options_set_progress_callback(struct cerne_options *options,
                                            cerne_progress_callback callback,
                                            void *data);

/**
 * A solve stops, in whatever phase, soon after `*flag` becomes non-zero. Another thread or a
 * signal handler may set it. It must last as long as these options are used. NULL removes it.
 */
int32_t cerne_options_set_interrupt_flag(struct cerne_options *options, const volatile int32_t *flag);

/**
 * Runs the caller's factorization inside Cerne's method: linear_solver=custom, which auto then
 * chooses too. A callback that fails ends the solve with CERNE_ERROR_CALLBACK. Three NULLs remove it.
 */
int32_t cerne_options_set_factorization(struct cerne_options *options,
                                        cerne_analyse_callback analyse,
                                        cerne_factor_callback factor,
                                        cerne_solve_callback solve,
                                        void *data);

/**
 * A number by name: "iteration", "objective", "dual_objective", "primal_residual",
 * "dual_residual", "gap", "seconds", and for PCG "phase", "eta" and this iteration's "cg_iterations".
 */
int32_t cerne_progress_get_number(const struct cerne_progress *progress, const char *name, double *value);

/**
 * A kernel with a copy of these options, and index base 0 (in Fortran, 1). Its threads last until it is freed.
 */
struct cerne_kernel *cerne_kernel_new(const struct cerne_options *options);

/**
 * Frees a kernel. NULL is accepted.
 */
void cerne_kernel_free(struct cerne_kernel *kernel);

/**
 * Makes the indices and starts in later calls on this kernel count from `base`, 0 or 1.
 */
int32_t cerne_kernel_set_index_base(struct cerne_kernel *kernel, int32_t base);

/**
 * Makes later analyses eliminate the rows in this order, or an equivalent one with the same fill, in place of
 * the option `ordering`. A size of 0 goes back to the option.
 */
int32_t cerne_kernel_set_ordering(struct cerne_kernel *kernel, int32_t size, const int32_t *order);

/**
 * Takes A, which is `height` by `width`, and prepares to solve with ADA'.
 */
int32_t cerne_kernel_analyse_normal(struct cerne_kernel *kernel,
                                    int32_t height,
                                    int32_t width,
                                    int32_t layout,
                                    int32_t entries,
                                    const int32_t *rows,
                                    const int32_t *columns,
                                    const double *values);

/**
 * Factors ADA'. `weights` is the diagonal of D, and is not negative.
 */
int32_t cerne_kernel_factor_normal(struct cerne_kernel *kernel, int32_t width, const double *weights);

/**
 * Takes the pattern of a symmetric matrix, definite or not, by either triangle or both.
 */
int32_t cerne_kernel_analyse_symmetric(struct cerne_kernel *kernel,
                                       int32_t size,
                                       int32_t layout,
                                       int32_t entries,
                                       const int32_t *rows,
                                       const int32_t *columns);

/**
 * Factors a symmetric matrix. Its pattern must be the one analysed, in any order or layout.
 */
int32_t cerne_kernel_factor_symmetric(struct cerne_kernel *kernel,
                                      int32_t size,
                                      int32_t layout,
                                      int32_t entries,
                                      const int32_t *rows,
                                      const int32_t *columns,
                                      const double *values);

/**
 * Adds U diag(weights) U' to the symmetric matrix just factored, in place of any earlier such
 * term. U is `size` by `width`. The sum is solved accurately even if the matrix alone is singular.
 */
int32_t cerne_kernel_set_dense_columns(struct cerne_kernel *kernel,
                                       int32_t size,
                                       int32_t width,
                                       const double *weights,
                                       int32_t layout,
                                       int32_t entries,
                                       const int32_t *rows,
                                       const int32_t *columns,
                                       const double *values);

/**
 * Overwrites `count` right-hand sides, each of length `size` and end to end, with their solutions.
 */
int32_t cerne_kernel_solve(struct cerne_kernel *kernel, int32_t size, int32_t count, double *vectors);

/**
 * Like cerne_kernel_solve, but aims at a residual of the argument `tolerance` times the right-hand side, and returns
 * its best even if it falls short. The statistic "residual" says how near it came.
 */
int32_t cerne_kernel_solve_inexact(struct cerne_kernel *kernel,
                                   int32_t size,
                                   int32_t count,
                                   double *vectors,
                                   double tolerance);

/**
 * Like cerne_kernel_solve, but leaves out the term of cerne_kernel_set_dense_columns.
 */
int32_t cerne_kernel_solve_sparse_part(struct cerne_kernel *kernel,
                                       int32_t size,
                                       int32_t count,
                                       double *vectors);

/**
 * The rows in the order of their elimination.
 */
int32_t cerne_kernel_get_ordering(const struct cerne_kernel *kernel, int32_t size, int32_t *order);

/**
 * A statistic by name: "factor_nonzeros" (the peak), "factor_flops" and "cg_iterations" (totals),
 * "dropped_pivots", "dense_columns", "phase", "eta", or the last solve's relative "residual". Of a symmetric matrix
 * also "negative_eigenvalues", "zero_eigenvalues" and "log_determinant"; these return CERNE_ERROR_STOPPED if rounding
 * makes the inertia unsure.
 */
int32_t cerne_kernel_get_number(const struct cerne_kernel *kernel,
                                const char *name,
                                double *value);

/**
 * "linear_solver" or "preconditioner": the one in use, as lent text.
 */
int32_t cerne_kernel_get_text(const struct cerne_kernel *kernel, const char *name, const char **value);

/**
 * A hull problem with no columns, and index base 0 (in Fortran, 1).
 */
struct cerne_hull *cerne_hull_new(void);

/**
 * Frees a hull. NULL is accepted.
 */
void cerne_hull_free(struct cerne_hull *hull);

/**
 * Makes the indices and starts in later calls on this hull count from `base`, 0 or 1.
 */
int32_t cerne_hull_set_index_base(struct cerne_hull *hull, int32_t base);

/**
 * Sets P, which is `height` by `width`, and forgets any start and result. Columns may have any
 * length; a zero column is a solution by itself.
 */
int32_t cerne_hull_set_columns(struct cerne_hull *hull,
                               int32_t height,
                               int32_t width,
                               int32_t layout,
                               int32_t entries,
                               const int32_t *rows,
                               const int32_t *columns,
                               const double *values);

/**
 * Sets the first weights: not negative, and summing to one. Without them the columns start with
 * equal weights at unit length.
 */
int32_t cerne_hull_set_start(struct cerne_hull *hull, int32_t width, const double *weights);

/**
 * Runs the algorithm on the columns that were set.
 */
int32_t cerne_hull_solve(struct cerne_hull *hull, const struct cerne_options *options);

/**
 * Runs the algorithm on the optimality conditions of a linear program instead.
 */
int32_t cerne_hull_solve_model(struct cerne_hull *hull,
                               const struct cerne_model *model,
                               const struct cerne_options *options);

/**
 * CERNE_STATUS_OPTIMAL once the residual is within the tolerance, CERNE_STATUS_INFEASIBLE with a
 * separator, a limit, or CERNE_STATUS_NUMERICAL_FAILURE if the residual stopped falling.
 */
int32_t cerne_hull_get_status(const struct cerne_hull *hull, int32_t *status);

/**
 * A number by name: "iterations", the last "residual", the number of "columns", "seconds", and
 * after cerne_hull_solve_model "tau", the weight of the homogenizing column.
 */
int32_t cerne_hull_get_number(const struct cerne_hull *hull, const char *name, double *value);

/**
 * The weight of each column.
 */
int32_t cerne_hull_get_weights(const struct cerne_hull *hull, int32_t width, double *weights);

/**
 * The norm of Px for unit columns, at the start and after each iteration: one more than "iterations".
 */
int32_t cerne_hull_get_residuals(const struct cerne_hull *hull, int32_t count, double *residuals);

/**
 * For an infeasible problem, a vector whose product with every column is positive.
 */
int32_t cerne_hull_get_separator(const struct cerne_hull *hull, int32_t height, double *separator);

/**
 * Takes steps of the Von Neumann family from another interior-point code's iterate, for
 * minimize c'x with Ax = b, x + s = u and A'y + z - w = c. Each row of `model` must be an equation,
 * and each column free or from 0. `y` has `rows` entries and the others `columns`; those of `s`
 * and `w` count only where there is an upper bound. `improved` receives 1 if the point was
 * replaced by a better one, which is strictly interior, and 0 if it is unchanged.
 */
int32_t cerne_improve_iterate(const struct cerne_model *model,
                              const struct cerne_options *options,
                              int32_t columns,
                              double *x,
                              double *s,
                              double *z,
                              double *w,
                              int32_t rows,
                              double *y,
                              int32_t *improved);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* CERNE_H */
