/* Loads the library that argv[1] names, and calls it as Ipopt calls Pardiso. */
#include <dlfcn.h>
#include <math.h>
#include <stdio.h>

typedef void Init(void **, const int *, const int *, int *, double *, int *);
typedef void Run(void **, const int *, const int *, const int *, const int *, const int *, const double *, const int *,
                 const int *, const int *, const int *, int *, const int *, double *, double *, int *, double *);

static Run *run;
static void *handle[64];
static int parameters[64];
static double reals[64];
static const int ONE = 1, ZERO = 0, INDEFINITE = -2, SIZE = 4;

/* The upper triangle of a KKT matrix with two variables and two constraints. */
static const int STARTS[] = {1, 4, 7, 8, 9}, COLUMNS[] = {1, 3, 4, 2, 3, 4, 3, 4};

static int phase(int number, const double *values, int count, double *sides) {
    int error = 99;
    double unused[8];
    run(handle, &ONE, &ONE, &INDEFINITE, &number, &SIZE, values, STARTS, COLUMNS, &ZERO, &count, parameters, &ZERO, sides,
        unused, &error, reals);
    return error;
}

int main(int argc, char **argv) {
    void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW) : NULL;
    if (!library || !dlsym(library, "pardiso_ipopt_newinterface")) return puts(dlerror()), 1;
    Init *init;
    *(void **)&init = dlsym(library, "pardisoinit");
    *(void **)&run = dlsym(library, "pardiso");

    int error = 99;
    init(handle, &INDEFINITE, &ZERO, parameters, reals, &error);
    parameters[5] = 1;
    const double regular[] = {2, 1, 1, -3, 1, -1, 0, 0}, dependent[] = {2, 1, 2, 5, 1, 2, 0, 0}, broken[8] = {NAN};
    double sides[] = {9, -7, 3, -1, 2, 0, 1, 1};
    error = error || phase(11, regular, 0, NULL) || phase(22, regular, 0, NULL) || phase(33, NULL, 2, sides);
    printf("error %d, negative %d, x %.3f %.3f %.3f %.3f and %.3f\n", error, parameters[22], sides[0], sides[1], sides[2],
           sides[3], sides[4]);
    printf("dependent %d\n", phase(22, dependent, 0, NULL));
    printf("broken %d\n", phase(22, broken, 0, NULL));
    return phase(-1, NULL, 0, NULL);
}
