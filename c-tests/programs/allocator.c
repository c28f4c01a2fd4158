/* Unites two large sets, and prints what that did to the allocator. The first argument says what to
 * look at, and the second which hooks to set. */
#include <errno.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include "support.h"

void fail(const char *file, int line, const char *condition) {
    printf("%s:%d: failed: %s\n", file, line, condition);
    exit(1);
}

enum { MIB = 1 << 20 };

static size_t last_size;

static void *own_allocate(size_t size) {
    return malloc(size);
}

static void *own_reallocate(void *block, size_t size) {
    return realloc(block, last_size = size);
}

/* Building the set would free a large block, and so change what glibc does. */
static const intset *load(uint32_t n, uint64_t first) {
    intset *is = malloc(8 + 4 * (size_t)n);
    put_header(is, 4, n);
    for (size_t i = 0; i < n; i++) put_little_endian(is->contents + 4 * i, 70000 + first + 100 * i, 4);
    return is;
}

static intset *unite(const intset *a, const intset *b) {
    intset *out;
    CHECK(intsetUnion(SETS(a, b), &out) == INTSET_OK && intsetLen(out) == intsetLen(a) + intsetLen(b));
    return out;
}

static size_t address_space(void) {
    size_t pages;
    FILE *file = fopen("/proc/self/statm", "r");
    CHECK(file && fscanf(file, "%zu", &pages) == 1 && fclose(file) == 0);
    return pages * (size_t)sysconf(_SC_PAGESIZE);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    intsetHooks hooks = {own_allocate, own_reallocate, free, NULL, NULL};
#ifdef NAMES_MALLOC /* In a program that is not position-independent, this changes malloc's address. */
    if (strcmp(argv[2], "libc") == 0) hooks.allocate = malloc, hooks.reallocate = realloc;
#endif
    if (strcmp(argv[2], "none") != 0) CHECK(intsetSetHooks(&hooks, sizeof hooks) == INTSET_OK);
    const intset *a = load(1000000, 0), *b = load(1000000, 1);
    size_t before = address_space();

    if (strcmp(argv[1], "threshold") == 0) {
        unite(a, b);
        size_t mappings = mallinfo2().hblks;
        void *volatile block = malloc(12 * MIB);
        puts(block && mallinfo2().hblks == mappings ? "raised" : "as it was");
    } else if (strcmp(argv[1], "space") == 0) {
        unite(a, b);
        puts(address_space() - before < 16 * MIB ? "about the result's" : "far more");
    } else if (strcmp(argv[1], "errno") == 0) {
        struct rlimit limit = {before + 12 * MIB, before + 12 * MIB};
        CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
        errno = EDOM;
        unite(a, b);
        puts(errno == EDOM ? "kept" : "changed");
    } else if (strcmp(argv[1], "loop") == 0) {
        for (int i = 0; i < 20; i++) intsetFree(unite(a, b));
        puts(address_space() - before < 12 * MIB ? "one result" : "several results");
    } else {
        intset *result = unite(a, b);
        puts(last_size == intsetBlobLen(result) ? "exact" : "not exact");
    }
}
