/* Cerne's kernel for an unmodified Ipopt 3.14, which loads this as its Pardiso library. See docs/ipopt.md.
 *
 * Only what Ipopt calls is here: real symmetric indefinite matrices, given by the rows of the upper triangle and
 * counted from 1, with 32-bit integers. Licence: MIT OR Apache-2.0.
 */
#include <cerne.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { RELEASE = -1, ANALYSE = 11, FACTOR = 22, SOLVE = 33, SYMMETRIC_INDEFINITE = -2 };
enum { BAD_INPUT = -1, NO_MEMORY = -2, SINGULAR = -4 };
/* Places among the integer parameters, from 0. */
enum { THREADS = 2, OVERWRITES_SIDES = 5, FACTOR_NONZEROS = 17, POSITIVE = 21, NEGATIVE = 22, PARAMETERS = 64 };

/* Ipopt looks for these two names. The second makes it pass on OMP_NUM_THREADS. */
void pardiso_ipopt_newinterface(void) {}
void pardiso_exist_parallel(void) {}

static int32_t verdict(int32_t code) {
    if (code == CERNE_OK) return 0;
    fprintf(stderr, "Cerne's Ipopt kernel: %s\n", cerne_last_error());
    return code == CERNE_ERROR_RESOURCES ? NO_MEMORY : BAD_INPUT;
}

/* Ipopt refines each solution against its own larger system. It also needs a count of the eigenvalues for
 * matrices that are all but singular, and has its own remedy if that misleads it. */
static int32_t analyse(void **handle, int32_t size, const int32_t *starts, const int32_t *columns, int32_t threads) {
    const char *file = getenv("CERNE_OPTIONS");
    cerne_options *options = cerne_options_new();
    int32_t code = cerne_options_set(options, "linear_solver", "indefinite");
    if (!code) code = cerne_options_set(options, "refinement", "off");
    if (!code) code = cerne_options_set(options, "pivot_threshold", "1e-6");
    if (!code) code = cerne_options_set(options, "pivot_tolerance", "0");
    if (!code) code = cerne_options_set_number(options, "threads", threads < 1 ? 1 : threads);
    if (!code && file && *file) code = cerne_options_read(options, file, NULL, NULL);
    cerne_kernel_free(*handle);
    *handle = cerne_kernel_new(options);
    cerne_options_free(options);
    if (!code) code = cerne_kernel_set_index_base(*handle, 1);
    if (!code) code = cerne_kernel_analyse_symmetric(*handle, size, CERNE_BY_ROW, starts[size] - 1, starts, columns);
    return verdict(code);
}

static int32_t factor(cerne_kernel *kernel, int32_t size, const int32_t *starts, const int32_t *columns,
                      const double *values, int32_t *parameters) {
    double negative = 0, zero = 0, nonzeros = 0;
    int32_t code = cerne_kernel_factor_symmetric(kernel, size, CERNE_BY_ROW, starts[size] - 1, starts, columns, values);
    if (!code) code = cerne_kernel_get_number(kernel, "factor_nonzeros", &nonzeros);
    if (code) return verdict(code);
    if (cerne_kernel_get_number(kernel, "zero_eigenvalues", &zero) || zero > 0) return SINGULAR;
    code = cerne_kernel_get_number(kernel, "negative_eigenvalues", &negative);
    parameters[FACTOR_NONZEROS] = nonzeros < INT32_MAX ? (int32_t)nonzeros : INT32_MAX;
    parameters[NEGATIVE] = (int32_t)negative;
    parameters[POSITIVE] = size - parameters[NEGATIVE];
    return verdict(code);
}

void pardisoinit(void **handle, const int32_t *type, const int32_t *solver, int32_t *parameters, double *reals,
                 int32_t *error) {
    (void)reals;
    *handle = NULL;
    memset(parameters, 0, PARAMETERS * sizeof *parameters);
    *error = *type == SYMMETRIC_INDEFINITE && *solver == 0 ? 0 : BAD_INPUT;
}

void pardiso(void **handle, const int32_t *factors, const int32_t *number, const int32_t *type, const int32_t *phase,
             const int32_t *size, const double *values, const int32_t *starts, const int32_t *columns,
             const int32_t *order, const int32_t *count, int32_t *parameters, const int32_t *verbosity, double *sides,
             double *solutions, int32_t *error, double *reals) {
    (void)factors, (void)number, (void)type, (void)order, (void)verbosity, (void)reals;
    switch (*phase) {
    case ANALYSE:
        *error = analyse(handle, *size, starts, columns, parameters[THREADS]);
        break;
    case FACTOR:
        *error = factor(*handle, *size, starts, columns, values, parameters);
        break;
    case SOLVE:
        if (!parameters[OVERWRITES_SIDES]) sides = memcpy(solutions, sides, (size_t)*size * (size_t)*count * sizeof *sides);
        *error = verdict(cerne_kernel_solve_inexact(*handle, *size, *count, sides, 1e-8));
        break;
    case RELEASE:
        cerne_kernel_free(*handle);
        *handle = NULL;
        *error = 0;
        break;
    default:
        *error = BAD_INPUT;
    }
}
