/* Does a point lie in the convex hull of others? It does when the origin lies in the hull of
 * their differences from it, which is the problem that the Von Neumann family solves. */
#include "check.h"

enum { POINTS = 3 };

static void locate(double x, double y) {
    const double corners[POINTS][2] = {{0, 0}, {4, 0}, {0, 4}};
    const int32_t starts[POINTS + 1] = {0, 2, 4, 6}, rows[2 * POINTS] = {0, 1, 0, 1, 0, 1};
    double values[2 * POINTS], weights[POINTS], normal[2];
    for (int j = 0; j < POINTS; j++) values[2 * j] = corners[j][0] - x, values[2 * j + 1] = corners[j][1] - y;

    cerne_hull *hull = cerne_hull_new();
    int32_t status;
    check(cerne_hull_set_columns(hull, 2, POINTS, CERNE_BY_COLUMN, 2 * POINTS, rows, starts, values));
    check(cerne_hull_solve(hull, NULL));
    check(cerne_hull_get_status(hull, &status));
    if (status == CERNE_STATUS_OPTIMAL) {
        check(cerne_hull_get_weights(hull, POINTS, weights));
        printf("(%g, %g) is inside, with weights %.2f %.2f %.2f\n", x, y, weights[0], weights[1], weights[2]);
    } else if (status == CERNE_STATUS_INFEASIBLE) {
        check(cerne_hull_get_separator(hull, 2, normal));
        printf("(%g, %g) is outside: all the corners lie toward (%.2f, %.2f)\n", x, y, normal[0], normal[1]);
    } else {
        printf("(%g, %g) is undecided: %s\n", x, y, cerne_status_name(status));
    }
    cerne_hull_free(hull);
}

int main(void) {
    locate(1, 2);
    locate(3, 3);
    return 0;
}
