/* Cerne as a guest in someone else's process, on Linux with glibc. It prints nothing on success. */
#define _GNU_SOURCE
#include "expect.h"
#include <dirent.h>
#include <fenv.h>
#include <malloc.h>
#include <math.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { HOSTS = 8, PER_COLUMN = 5, LARGEST = 3 * 1300 };

typedef struct {
    int32_t rows;
    const char *solver;
    int32_t status;
    double x[LARGEST];
} Job;

static double next_unit(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (double)(*state >> 11) / 9007199254740992.0;
}

/* A random LP for which x = 1 is feasible. */
static cerne_model *random_model(int32_t m) {
    cerne_model *model = cerne_model_new();
    uint64_t state = (uint64_t)m;
    double *sides = calloc((size_t)m, sizeof *sides);
    cerne_model_add_rows(model, m, sides, sides, CERNE_TRIPLETS, 0, NULL, NULL, NULL);
    for (int32_t j = 0; j < 3 * m; j++) {
        int32_t rows[PER_COLUMN], columns[PER_COLUMN] = {0};
        double values[PER_COLUMN], cost = 1 + next_unit(&state), lower = 0, upper = 10;
        for (int k = 0; k < PER_COLUMN; k++) {
            rows[k] = (int32_t)(m * next_unit(&state));
            sides[rows[k]] += values[k] = next_unit(&state) - 0.4;
        }
        cerne_model_add_columns(model, 1, &cost, &lower, &upper, CERNE_TRIPLETS, PER_COLUMN, rows, columns, values);
    }
    cerne_model_set_row_bounds(model, 0, m, sides, sides);
    free(sides);
    return model;
}

static void *run(void *data) {
    Job *job = data;
    cerne_model *model = random_model(job->rows);
    cerne_options *options = cerne_options_new();
    cerne_solution *solution = cerne_solution_new();
    if (cerne_options_set(options, "threads", "3") || cerne_options_set(options, "linear_solver", job->solver) ||
        cerne_solve(model, options, solution) || cerne_solution_get_x(solution, 3 * job->rows, job->x) ||
        cerne_solution_get_status(solution, &job->status)) {
        job->status = CERNE_STATUS_UNSOLVED;
    }
    cerne_solution_free(solution);
    cerne_options_free(options);
    cerne_model_free(model);
    return NULL;
}

static int count_threads(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* The kernel lists a joined thread for a moment longer. */
static int is_alone(void) {
    for (int tries = 0; tries < 1000 && count_threads() > 1; tries++) usleep(1000);
    return count_threads() == 1;
}

static void same_bits_on_eight_threads(void) {
    static Job alone[HOSTS], together[HOSTS];
    pthread_t hosts[HOSTS];
    for (int k = 0; k < HOSTS; k++) {
        alone[k].rows = together[k].rows = k % 2 ? 600 + 100 * k : 60 + 30 * k;
        alone[k].solver = together[k].solver = k % 2 ? "cholesky" : k % 4 ? "pcg" : "augmented";
        run(&alone[k]);
    }
    for (int k = 0; k < HOSTS; k++) EXPECT(pthread_create(&hosts[k], NULL, run, &together[k]) == 0);
    for (int k = 0; k < HOSTS; k++) {
        pthread_join(hosts[k], NULL);
        EXPECT(alone[k].status == CERNE_STATUS_OPTIMAL && memcmp(alone[k].x, together[k].x, sizeof alone[k].x) == 0);
    }
    EXPECT(is_alone());
}

static void on_signal(int number) { (void)number; }

static void leaves_the_host_as_it_was(void) {
    static Job job = {.rows = 700, .solver = "cholesky"};
    struct sigaction before[NSIG] = {0}, after;
    signal(SIGINT, on_signal), signal(SIGTERM, on_signal), signal(SIGABRT, on_signal);
    for (int number = 1; number < NSIG; number++) sigaction(number, NULL, &before[number]);
    srand(7);
    int expected = rand();
    srand(7);
    fesetround(FE_DOWNWARD);
    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    int traps = fegetexcept();

    run(&job);

    EXPECT(job.status == CERNE_STATUS_OPTIMAL && rand() == expected);
    EXPECT(fegetround() == FE_DOWNWARD && fegetexcept() == traps && !fetestexcept(FE_INVALID | FE_DIVBYZERO));
    fesetenv(FE_DFL_ENV);
    for (int number = 1; number < NSIG; number++) {
        EXPECT(sigaction(number, NULL, &after) != 0 || after.sa_handler == before[number].sa_handler);
    }
}

enum { BAND = 20000 };

/* A kernel large enough for threads, factored for a matrix whose rows all sum to one. */
static cerne_kernel *banded_kernel(const char *threads) {
    static int32_t rows[2 * BAND], columns[2 * BAND];
    static double values[2 * BAND];
    for (int32_t k = 0; k < BAND; k++) {
        rows[k] = columns[k] = columns[BAND + k] = k, rows[BAND + k] = k + 1;
        values[k] = k % (BAND - 1) ? 3 : 2, values[BAND + k] = -1;
    }
    cerne_options *options = cerne_options_new();
    OK(cerne_options_set(options, "threads", threads));
    cerne_kernel *kernel = cerne_kernel_new(options);
    cerne_options_free(options);
    OK(cerne_kernel_analyse_symmetric(kernel, BAND, CERNE_TRIPLETS, 2 * BAND - 1, rows, columns));
    OK(cerne_kernel_factor_symmetric(kernel, BAND, CERNE_TRIPLETS, 2 * BAND - 1, rows, columns, values));
    return kernel;
}

static void a_kernels_threads_end_with_it(void) {
    cerne_kernel *kernel = banded_kernel("3");
    EXPECT(count_threads() == 3);
    cerne_kernel_free(kernel);
    EXPECT(is_alone());
}

/* Runs a test in a child process, which a hang or a crash cannot take this one along with. */
static void apart(void (*test)(void), const char *name) {
    int status = 1;
    pid_t child = fork();
    if (child == 0) {
        alarm(20), failures = 0;
        test();
        exit(failures);
    }
    waitpid(child, &status, 0);
    expect_at(status == 0, name, 0);
}

#define APART(test) apart(test, #test)

static cerne_kernel *inherited;

static void a_kernel_works_and_is_freed_after_a_fork(void) {
    static double x[BAND];
    for (int k = 0; k < BAND; k++) x[k] = 1;
    OK(cerne_kernel_solve(inherited, BAND, 1, x));
    EXPECT(fabs(x[0] - 1) + fabs(x[BAND / 2] - 1) < 1e-9);
    cerne_kernel_free(inherited);
}

static Job dense = {.rows = 700, .solver = "cholesky"};

static void solve_again(void) {
    static Job late = {.rows = 700, .solver = "cholesky"};
    run(&late);
    int is_named = cerne_options_set(NULL, "", "") && strstr(cerne_last_error(), "NULL");
    _exit(late.status != CERNE_STATUS_OPTIMAL || memcmp(late.x, dense.x, sizeof late.x) || !is_named);
}

static void a_handler_at_exit_can_solve(void) {
    run(&dense);
    EXPECT(cerne_options_set(NULL, "", ""));
    atexit(solve_again);
}

static void automatic_threads_follow_the_affinity_of_each_call(void) {
    cpu_set_t all, one;
    sched_getaffinity(0, sizeof all, &all);
    CPU_ZERO(&one);
    CPU_SET((size_t)sched_getcpu(), &one);
    sched_setaffinity(0, sizeof one, &one);
    cerne_kernel *confined = banded_kernel("auto");
    EXPECT(count_threads() == 1);
    sched_setaffinity(0, sizeof all, &all);
    cerne_kernel *free_to_spread = banded_kernel("auto");
    /* A container's share of the processor can be less than its cores. */
    EXPECT(count_threads() > 1 || CPU_COUNT(&all) == 1 || access("/sys/fs/cgroup/cpu.max", F_OK) == 0);
    cerne_kernel_free(confined), cerne_kernel_free(free_to_spread);
}

static void on_a_small_stack(void *(*work)(void *), void *data) {
    pthread_attr_t small;
    pthread_t thread;
    pthread_attr_init(&small), pthread_attr_setstacksize(&small, 64 << 10);
    EXPECT(!pthread_create(&thread, &small, work, data) && !pthread_join(thread, NULL));
}

static void a_stack_of_64_kib_is_enough(void) {
    static Job jobs[] = {{.rows = 700, .solver = "cholesky"}, {.rows = 500, .solver = "pcg"}, {.rows = 99, .solver = "qr"}};
    for (int k = 0; k < 3; k++) {
        on_a_small_stack(run, &jobs[k]);
        EXPECT(jobs[k].status == CERNE_STATUS_OPTIMAL);
    }
}

static void *write_and_read_gzip(void *unused) {
    cerne_model *model = random_model(100);
    OK(cerne_model_write(model, "small.mps.gz"));
    OK(cerne_model_read(model, "small.mps.gz"));
    cerne_model_free(model);
    return unused;
}

static void gzip_fits_on_a_stack_of_64_kib(void) { on_a_small_stack(write_and_read_gzip, NULL); }

static void a_signal_that_the_host_blocks_waits_for_it(void) {
    cerne_kernel *kernel = banded_kernel("3");
    sigset_t wanted, before;
    int taken = 0;
    sigemptyset(&wanted), sigaddset(&wanted, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &wanted, &before);
    EXPECT(!sigismember(&before, SIGTERM));
    kill(getpid(), SIGTERM);
    usleep(50000);
    EXPECT(!sigwait(&wanted, &taken) && taken == SIGTERM);
    cerne_kernel_free(kernel);
}

/* A timer without SA_RESTART interrupts the reads of a model that trickles through a pipe. */
static void a_signal_does_not_break_a_read(void) {
    const char *names[] = {"slow.mps", "slow.mps.gz"};
    char command[99];
    cerne_model *model = random_model(100);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_signal}, NULL);
    timer_t timer;
    EXPECT(!timer_create(CLOCK_MONOTONIC, &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1}, &timer));
    timer_settime(timer, 0, &(struct itimerspec){{0, 5000000}, {0, 5000000}}, NULL);
    for (int k = 0; k < 2; k++) {
        OK(cerne_model_write(model, names[k]));
        sprintf(command, "sleep 0.1; head -c 99 %s; sleep 0.1; tail -c +100 %s", names[k], names[k]);
        FILE *source = popen(command, "r");
        sprintf(command, "/dev/fd/%d", fileno(source));
        OK(cerne_model_read(model, command));
        pclose(source);
    }
}

static void a_small_dense_factor_needs_little_address_space(void) {
    static Job job = {.rows = 150, .solver = "cholesky"};
    unsigned long pages = 0;
    FILE *sizes = fopen("/proc/self/statm", "r");
    EXPECT(sizes && fscanf(sizes, "%lu", &pages) == 1 && !fclose(sizes));
    rlim_t most = pages * (rlim_t)sysconf(_SC_PAGESIZE) + (24 << 20);
    setrlimit(RLIMIT_AS, &(struct rlimit){most, most});
    run(&job);
    EXPECT(job.status == CERNE_STATUS_OPTIMAL);
}

static void many_solves_do_not_grow_memory(void) {
    static Job small = {.rows = 6, .solver = "auto"}, threaded = {.rows = 400, .solver = "auto"};
    size_t settled = 0;
    for (int k = 0; k < 10100; k++) {
        if (k == 100) settled = mallinfo2().uordblks;
        run(k % 100 ? &small : &threaded);
    }
    EXPECT(small.status == CERNE_STATUS_OPTIMAL && mallinfo2().uordblks < settled + 100000);
}

int main(void) {
    APART(a_handler_at_exit_can_solve);
    APART(automatic_threads_follow_the_affinity_of_each_call);
    APART(a_stack_of_64_kib_is_enough);
    APART(gzip_fits_on_a_stack_of_64_kib);
    APART(a_signal_that_the_host_blocks_waits_for_it);
    APART(a_signal_does_not_break_a_read);
    APART(a_small_dense_factor_needs_little_address_space);
    inherited = banded_kernel("3");
    APART(a_kernel_works_and_is_freed_after_a_fork);
    cerne_kernel_free(inherited);
    same_bits_on_eight_threads();
    leaves_the_host_as_it_was();
    a_kernels_threads_end_with_it();
    many_solves_do_not_grow_memory();
    return failures != 0;
}
