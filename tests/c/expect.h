/* A failed expectation prints its place; the program's exit status says whether there was one. */
#include <cerne.h>
#include <stdio.h>

static int failures;

static void expect_at(int holds, const char *what, int line) {
    if (!holds) {
        fprintf(stderr, "line %d: expected %s (last error: %s)\n", line, what, cerne_last_error());
        failures++;
    }
}

#define EXPECT(condition) expect_at((condition), #condition, __LINE__)
#define OK(call) EXPECT((call) == CERNE_OK)
