/* The C library's sqrt and fmod set errno, and the copies in a Rust archive do not. */
#include "expect.h"
#include <errno.h>
#include <math.h>

int main(void) {
    volatile double negative = -1, zero = 0;
    cerne_model *model = cerne_model_new();
    cerne_solution *solution = cerne_solution_new();
    OK(cerne_solve(model, NULL, solution));
    errno = 0;
    EXPECT(isnan(sqrt(negative)) && errno == EDOM);
    errno = 0;
    EXPECT(isnan(fmod(1, zero)) && errno == EDOM);
    cerne_solution_free(solution);
    cerne_model_free(model);
    return failures != 0;
}
