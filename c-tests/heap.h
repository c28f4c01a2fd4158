/* Hooks that count, and that fail on request. */
#ifndef HEAP_H
#define HEAP_H

#include "support.h"

extern struct heap {
    size_t blocks, bytes, peak_bytes; /* Live now, and the most bytes that have been. */
    size_t allocations, reallocations; /* Calls so far. */
    size_t bytes_so_far;               /* The sizes that those calls got. */
    size_t fail_in;                    /* If not 0, that many calls from now, one fails. */
    size_t granule;                    /* If not 0, blocks are rounded up to a multiple of it. */
} heap;

extern const intsetHooks counting_hooks;

size_t heap_block_size(size_t size);

/* The size of a live block from these hooks. */
size_t heap_size_of(const void *block);

#endif
