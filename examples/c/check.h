/* The examples stop at the first call that fails. */
#include <cerne.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int32_t code) {
    if (code != CERNE_OK) {
        fprintf(stderr, "error %d: %s\n", (int)code, cerne_last_error());
        exit(2);
    }
}
