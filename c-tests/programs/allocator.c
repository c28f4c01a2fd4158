/* Does one piece of work in a fresh process, and prints what that did to the process. The argument
 * names the work. */
#define _GNU_SOURCE
#include <errno.h>
#include <link.h>
#include <pthread.h>
#include <semaphore.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support.h"

void fail(const char *file, int line, const char *condition) {
    printf("%s:%d: failed: %s\n", file, line, condition);
    exit(1);
}

enum { MIB = 1 << 20, THREADS = 8 };
enum measure { ADDRESS_SPACE, RESIDENT };

static const intset *a, *b;

/* Building the set would free a large block, and so change what glibc does. */
static intset *load(uint32_t n, uint64_t first) {
    intset *is = malloc(8 + 4 * (size_t)n);
    put_header(is, 4, n);
    for (size_t i = 0; i < n; i++) put_little_endian(is->contents + 4 * i, 70000 + first + 100 * i, 4);
    return is;
}

/* The sets share half of their members, so their union fills three quarters of its buffer. */
static void load_both(uint32_t n) {
    a = load(n, 0), b = load(n, 100 * (n / 2));
}

static intset *unite(const intset *one, const intset *other) {
    intset *out;
    CHECK(intsetUnion(SETS(one, other), &out) == INTSET_OK && intsetLen(out) > intsetLen(one));
    return out;
}

static long bytes_of(enum measure measure) {
    long pages[2];
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%ld %ld", &pages[0], &pages[1]) == 2 && fclose(file) == 0);
    return pages[measure] * sysconf(_SC_PAGESIZE);
}

static long faults(void) {
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_minflt;
}

static sem_t has_lock;

static int hold_lock(struct dl_phdr_info *file, size_t size, void *data) {
    sem_post(&has_lock);
    pause();
    return file && size && data;
}

static void *walk_libraries(void *unused) {
    dl_iterate_phdr(hold_lock, NULL);
    return unused;
}

/* The child inherits the loader's lock, which no thread of its own will ever release. */
static int child_of_a_fork_finishes(void) {
    pthread_t thread;
    int status;
    load_both(7000);
    CHECK(sem_init(&has_lock, 0, 0) == 0 && pthread_create(&thread, NULL, walk_libraries, NULL) == 0);
    CHECK(sem_wait(&has_lock) == 0);
    pid_t child = fork();
    if (child == 0) alarm(10), unite(a, b), _exit(0);
    return waitpid(child, &status, 0) == child && status == 0;
}

static int later_blocks_are_returned(void) {
    void *volatile blocks[80];
    load_both(700000);
    const intset *longer = load(770000, 1);
    long before = bytes_of(RESIDENT);
    intsetFree(unite(a, b));
    /* One slightly larger result is not yet a growing set. */
    intsetFree(unite(a, longer));
    for (size_t i = 0; i < COUNT(blocks); i++) {
        size_t size = i % 2 ? 5000 : 8 * MIB;
        CHECK((blocks[i] = malloc(size)));
        memset(blocks[i], 1, size);
    }
    for (size_t i = 0; i < COUNT(blocks); i += 2) free(blocks[i]);
    return bytes_of(RESIDENT) - before < 3 * MIB;
}

static pthread_barrier_t together;

static void *unite_and_free(void *unused) {
    pthread_barrier_wait(&together);
    intset *result = unite(a, b);
    pthread_barrier_wait(&together);
    intsetFree(result);
    return unused;
}

/* A thread that starts late finds that glibc has begun to serve such blocks from its heaps, as it would after any
 * program's free. That depends on the scheduler, so the caller tries several times. */
static int threads_keep_nothing(void) {
    pthread_t threads[THREADS];
    a = load(3500000, 0), b = load(3500000, 1);
    long before = bytes_of(RESIDENT);
    CHECK(pthread_barrier_init(&together, NULL, THREADS) == 0);
    for (size_t i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, unite_and_free, NULL) == 0);
    for (size_t i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
    return bytes_of(RESIDENT) - before < 3 * MIB;
}

static int a_loop_keeps_one_result(void) {
    a = load(1000000, 0), b = load(1000000, 1);
    long before = bytes_of(ADDRESS_SPACE);
    for (int i = 0; i < 20; i++) intsetFree(unite(a, b));
    return bytes_of(ADDRESS_SPACE) - before < 12 * MIB;
}

/* The set grows from 400 KB to 2.4 MB, so mapping it afresh would cost 100 faults a call or more. */
static int a_growing_set_reuses_its_memory(void) {
    enum { CALLS = 1000 };
    intset *so_far = load(100000, 0);
    long before = faults();
    for (uint64_t i = 0; i < CALLS; i++) {
        intset *more = load(500, 50000 * i + 1), *next = unite(so_far, more);
        intsetFree(so_far), intsetFree(more);
        so_far = next;
    }
    return faults() - before < 10 * CALLS;
}

/* There is room for the buffer, but not for a copy of the result. */
static int a_failed_copy_falls_back_and_keeps_errno(void) {
    load_both(1000000);
    rlim_t room = (rlim_t)bytes_of(ADDRESS_SPACE) + 10 * MIB;
    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){room, room}) == 0);
    errno = EDOM;
    intset *result = unite(a, b);
    return errno == EDOM && intsetValidateIntegrity((unsigned char *)result, intsetBlobLen(result), 1);
}

static size_t last_size, largest_size;

static void *own_allocate(size_t size) {
    if (size > largest_size) largest_size = size;
    return malloc(last_size = size);
}

static void *own_reallocate(void *block, size_t size) {
    return realloc(block, last_size = size);
}

static int hooks_see_exact_sizes(void) {
    intsetHooks hooks = {own_allocate, own_reallocate, free, NULL, NULL};
    CHECK(intsetSetHooks(&hooks, sizeof hooks) == INTSET_OK);
    for (uint32_t n = 1000000; n < 1000100; n += 50) {
        load_both(n);
        size_t size = intsetBlobLen(unite(a, b));
        if (last_size != size || largest_size > 8 * n + 256) return 0;
    }
    return 1;
}

int main(int argc, char **argv) {
#define WORK(name) {#name, name}
    const struct {
        const char *name;
        int (*run)(void);
    } works[] = {
        WORK(child_of_a_fork_finishes), WORK(later_blocks_are_returned), WORK(threads_keep_nothing),
        WORK(a_loop_keeps_one_result), WORK(a_growing_set_reuses_its_memory),
        WORK(a_failed_copy_falls_back_and_keeps_errno), WORK(hooks_see_exact_sizes),
    };
    for (size_t i = 0; i < COUNT(works); i++) {
        if (argc == 2 && strcmp(argv[1], works[i].name) == 0) puts(works[i].run() ? "yes" : "no");
    }
    /* A thread may still hold the loader's lock. */
    fflush(stdout);
    _exit(0);
}
