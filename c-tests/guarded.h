/* An allocator whose every block touches an unreadable page. set_up gives it to the library too. */
#ifndef GUARDED_H
#define GUARDED_H

#include "pages.h"

enum { SLOTS = 24, SLOT_SIZE = 1 << 21 };

static struct slot {
    char *start, *block;
    size_t size;
} slots[SLOTS];

/* Whether blocks end at a guard page or start after one, and the gap that makes them odd. */
static int at_end;
static size_t gap;

static void *allocate(size_t size) {
    struct slot *slot = slots;
    while (slot->block) CHECK(++slot < slots + SLOTS);
    CHECK(size + gap <= SLOT_SIZE);
    slot->size = size;
    return slot->block = at_end ? slot->start + SLOT_SIZE - size - gap : slot->start + gap;
}

static struct slot *slot_of(void *block) {
    struct slot *slot = slots;
    while (slot->block != block) CHECK(++slot < slots + SLOTS);
    return slot;
}

static void release(void *block) {
    struct slot *slot = slot_of(block);
    memset(block, 0xdd, slot->size);
    slot->block = NULL;
}

static void *reallocate(void *block, size_t size) {
    size_t old = slot_of(block)->size;
    void *moved = memcpy(allocate(size), block, old < size ? old : size);
    release(block);
    return moved;
}

/* An array of the caller's, which must be aligned. */
static inline void *allocate_array(size_t size) {
    size_t saved = gap;
    gap = 0;
    void *array = allocate(size);
    gap = saved;
    return array;
}

static void set_up(void) {
    for (size_t i = 0; i < SLOTS; i++) {
        slots[i].start = new_pages(PAGE + SLOT_SIZE + PAGE) + PAGE;
        forbid_pages(slots[i].start - PAGE, PAGE), forbid_pages(slots[i].start + SLOT_SIZE, PAGE);
    }
    const intsetHooks hooks = {allocate, reallocate, release, NULL, NULL};
    CHECK(intsetSetHooks(&hooks, sizeof hooks) == INTSET_OK);
}

#endif
