/* The stand-in's allocator, which counts its blocks. */
#include "zmalloc.h"

#include <stdlib.h>

static size_t blocks;
size_t zmalloc_reallocations;

#ifdef SYSTEM_JEMALLOC
enum { PREFIX = 0, GRANULE = 1 };
#else
/* With a prefix, a block that passes between this allocator and libc's ends the process. */
enum { PREFIX = 16, GRANULE = 64 };
#endif

static size_t rounded(size_t size) {
    return (size + GRANULE - 1) / GRANULE * GRANULE;
}

#ifdef MEMORY_KINDS
#define CHECK_KIND() (kind == MALLOC_SHARED ? (void)0 : abort())
#else
#define CHECK_KIND() ((void)0)
#endif

void *zmalloc(size_t size AND_KIND) {
    CHECK_KIND();
    blocks++;
    return (char *)calloc(1, PREFIX + rounded(size)) + PREFIX;
}

void *zrealloc(void *block, size_t size AND_KIND) {
    CHECK_KIND();
    zmalloc_reallocations++;
    return (char *)realloc((char *)block - PREFIX, PREFIX + rounded(size)) + PREFIX;
}

void zfree(FREED block) {
    blocks--;
    free((char *)block - PREFIX);
}

size_t zmalloc_used_memory(void) {
    return blocks;
}

#if defined(USE_JEMALLOC) && !defined(SYSTEM_JEMALLOC)
size_t je_nallocx(size_t size, int flags) {
    return flags ? 0 : rounded(size);
}
#endif
