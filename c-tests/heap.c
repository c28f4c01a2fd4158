#include "heap.h"

struct heap heap;

/* Each block's size is kept before it, so free() on one of them would be noticed. */
enum { PREFIX = 16 };

size_t heap_block_size(size_t size) {
    return heap.granule ? (size + heap.granule - 1) / heap.granule * heap.granule : size;
}

size_t heap_size_of(const void *block) {
    size_t size;
    memcpy(&size, (const char *)block - PREFIX, sizeof size);
    return size;
}

static void *take(size_t size) {
    if (heap.fail_in && --heap.fail_in == 0) return NULL;
    size = heap_block_size(size);
    char *start = malloc(PREFIX + size);
    CHECK(start);
    memcpy(start, &size, sizeof size);
    heap.blocks++;
    heap.bytes += size, heap.bytes_so_far += size;
    if (heap.bytes > heap.peak_bytes) heap.peak_bytes = heap.bytes;
    return start + PREFIX;
}

static void release(void *block) {
    heap.blocks--;
    heap.bytes -= heap_size_of(block);
    free((char *)block - PREFIX);
}

static void *allocate(size_t size) {
    heap.allocations++;
    return take(size);
}

/* Always moves the block, to expose a stale pointer. */
static void *reallocate(void *block, size_t size) {
    heap.reallocations++;
    void *moved = take(size);
    if (!moved) return NULL;
    size_t old = heap_size_of(block);
    memcpy(moved, block, old < size ? old : size);
    release(block);
    return moved;
}

const intsetHooks counting_hooks = {allocate, reallocate, release, NULL, NULL};
