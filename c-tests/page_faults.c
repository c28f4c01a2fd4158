/* On glibc's malloc as it comes, a loop of calls reuses its memory. Each test is a new process whose
 * sets are loaded: building them would free a large block, and so change what glibc does. */
#include "heap.h"

TEST(a_large_buffer_is_one_call_of_the_hooks) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *a = intsetNew(), *b = intsetNew(), *out;
    CHECK(intsetAddRange(&a, 1, 100000, NULL) == INTSET_OK && intsetAddRange(&b, 9, 200000, NULL) == INTSET_OK);
    heap.allocations = 0;
    CHECK(intsetUnion(SETS(a, b), &out) == INTSET_OK && heap.allocations == 1);
    intsetFree(out), intsetFree(b), intsetFree(a);
}

/* On a 32-bit CPU, glibc maps every block from 512 KiB up. */
#if defined(__GLIBC__) && UINTPTR_MAX > UINT32_MAX
#include <malloc.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

enum { WARM = 3, CALLS = 20, MOST_SETS = 40 };

static long faults(void) {
    struct rusage usage;
    CHECK(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_minflt;
}

static const intset *load(size_t n, uint64_t step, uint64_t first) {
    intset *is = malloc(8 + 4 * n);
    put_header(is, 4, (uint32_t)n);
    for (size_t i = 0; i < n; i++) put_little_endian(is->contents + 4 * i, 70000 + 100 * (first + i * step), 4);
    return is;
}

static void loop(Algebra *algebra, size_t count, size_t n) {
    static const intset *sets[MOST_SETS];
    for (size_t i = 0; i < count; i++) sets[i] = load(n, 2 + i % 2, i / 2 * 7);
    long before = 0;
    for (int call = 0; call < WARM + CALLS; call++) {
        intset *out;
        if (call == WARM) before = faults();
        CHECK(algebra(sets, count, &out) == INTSET_OK && intsetLen(out) > n / 4);
        intsetFree(out);
    }
    /* A buffer that is mapped anew costs ten faults a call, or far more. */
    CHECK(faults() - before < 3 * CALLS);
}

/* A sanitizer or Valgrind brings a malloc of its own. glibc's smallest block has 24 bytes. */
static int has_glibcs_malloc(void) {
    void *volatile block = malloc(1);
    size_t size = malloc_usable_size(block);
    free(block);
    return size == 24;
}

static void loop_apart(Algebra *algebra, size_t count, size_t n) {
    int status;
    pid_t child = fork();
    if (child == 0) loop(algebra, count, n), _exit(0);
    CHECK(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

static void loops_of_algebra_fault_no_pages_in(void) {
    Algebra *const algebra[] = EACH_ALGEBRA;
    const size_t lengths[] = {9000, 17000, 40000, 300000};
    for (size_t i = 0; i < COUNT(lengths); i++) {
        for (size_t j = 0; j < COUNT(algebra); j++) loop_apart(algebra[j], 2, lengths[i]);
        loop_apart(intsetUnion, MOST_SETS, lengths[i] / 10);
        loop_apart(intsetSymDiff, 5, lengths[i]);
    }
}

__attribute__((constructor)) static void register_if_it_can_run(void) {
    int can = has_glibcs_malloc();
    add_test("loops_of_algebra_fault_no_pages_in", can ? loops_of_algebra_fault_no_pages_in : NULL,
             can ? NULL : "needs glibc's own malloc");
}
#else
SKIPPED_TEST(loops_of_algebra_fault_no_pages_in, "needs a 64-bit glibc")
#endif
