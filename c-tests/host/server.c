/* A stand-in for a server, built with dropin/intset.c. It counts its allocations, and its exit
 * status says which check failed. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "intset.h"
#include "zmalloc.h"

#include "handler.h"

static size_t blocks, reallocations;

static size_t rounded(size_t size) {
    return (size + 63) / 64 * 64;
}

void *zmalloc(size_t size) {
    blocks++;
    return malloc(rounded(size));
}

void *zrealloc(void *block, size_t size) {
    reallocations++;
    return realloc(block, rounded(size));
}

void zfree(void *block) {
    blocks--;
    free(block);
}

size_t zmalloc_used_memory(void) {
    return blocks;
}

#ifdef USE_JEMALLOC
size_t je_nallocx(size_t size, int flags) {
    return flags ? 0 : rounded(size);
}
enum { EXPECTED_REALLOCATIONS = (8 + 100 * 8) / 64 };
#else
enum { EXPECTED_REALLOCATIONS = 100 };
#endif

void _serverAssert(const char *what, const char *file, int line) {
    (void)file, (void)line;
    exit(strcmp(what, "libintset: intsetMin: the set is empty") == 0 ? 0 : 6);
}

int main(void) {
    intset *is = intsetNew();
    if (blocks != 1) return 1;
    for (int64_t i = 0; i < 100; i++) is = intsetAdd(is, INT64_MIN + i, NULL);
    if (reallocations != EXPECTED_REALLOCATIONS) return 2;
    int64_t value = 0;
    if (intsetGet(is, 100, &value) || !intsetGet(is, 99, &value) || value != INT64_MIN + 99) return 3;
    zfree(is);
#ifdef REDIS_TEST
    if (intsetTest(0, NULL, 0) != 0) return 4;
#endif
    intsetMin(intsetNew()); /* Ends in _serverAssert. */
    return 5;
}
