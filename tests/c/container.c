/* A container's memory limit, mocked by files in the working directory. Linux with glibc. */
#define _GNU_SOURCE
#include "expect.h"
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MIB = 1 << 20, COLUMNS = 200000, WORKING_DIRECTORY = -100 };

/* The library's calls come here before they reach the C library. */
int open64(const char *path, int flags, int mode) {
    if (!strcmp(path, "/proc/self/cgroup")) path = "cgroup";
    if (!strcmp(path, "/sys/fs/cgroup/memory.max")) path = "memory.max";
    return (int)syscall(SYS_openat, WORKING_DIRECTORY, path, flags, mode);
}

static void write_file(const char *path, const char *text) {
    FILE *file = fopen(path, "w");
    EXPECT(file && fputs(text, file) >= 0 && !fclose(file));
}

int main(void) {
    static double zeros[COLUMNS];
    write_file("cgroup", "0::/\n");
    write_file("memory.max", "104857600\n");
    cerne_model *model = cerne_model_new();

    /* These columns take 15 MiB, which fits in 100 MiB only while the host holds little. */
    char *volatile held = malloc(90 * MIB);
    memset(held, 1, 90 * MIB);
    int32_t code = cerne_model_add_columns(model, COLUMNS, zeros, zeros, zeros, CERNE_TRIPLETS, 0, NULL, NULL, NULL);
    EXPECT(code == CERNE_ERROR_RESOURCES && strstr(cerne_last_error(), "container has 100 MiB"));
    free(held);
    OK(cerne_model_add_columns(model, COLUMNS, zeros, zeros, zeros, CERNE_TRIPLETS, 0, NULL, NULL, NULL));
    cerne_model_free(model);
    return failures != 0;
}
