/* The hooks: when they can be set, and how much they are asked for. */
#include "heap.h"

TEST(hooks_are_fixed_by_the_first_allocation) {
    intsetHooks other = counting_hooks;
    other.block_size = heap_block_size;
    CHECK(intsetSetHooks(&other, sizeof other) == INTSET_OK);
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *is = intsetNew();
    CHECK(heap.blocks == 1 && heap.bytes == 8);
    CHECK(intsetSetHooks(&other, sizeof other) == INTSET_ERR_BUSY);
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intsetFree(is);
    CHECK(heap.blocks == 0);
}

TEST(the_default_hooks_are_fixed_too) {
    free(intsetNew());
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_ERR_BUSY);
}

TEST(the_size_of_the_hooks_says_which_are_there) {
    struct {
        intsetHooks hooks;
        void *from_a_later_release;
    } longer = {counting_hooks, &heap};
    const size_t required = offsetof(intsetHooks, block_size);
    CHECK(intsetSetHooks(NULL, sizeof(intsetHooks)) == INTSET_ERR_ARG);
    CHECK(intsetSetHooks(&longer.hooks, required - sizeof(void *)) == INTSET_ERR_ARG);
    CHECK(intsetSetHooks(&longer.hooks, required + 1) == INTSET_ERR_ARG);
    CHECK(intsetSetHooks(&(intsetHooks){.allocate = malloc, .release = free}, required) == INTSET_ERR_ARG);
    CHECK(intsetSetHooks(&longer.hooks, sizeof longer) == INTSET_OK);
    longer.hooks.block_size = heap_block_size;
    heap.granule = 64;
    CHECK(intsetSetHooks(&longer.hooks, required) == INTSET_OK);
    intsetFree(intsetAdd(intsetNew(), 1, NULL));
    CHECK(heap.reallocations == 1);
}

TEST(a_resize_within_a_block_is_skipped) {
    intsetHooks hooks = counting_hooks;
    hooks.block_size = heap_block_size;
    heap.granule = 48;
    CHECK(intsetSetHooks(&hooks, sizeof hooks) == INTSET_OK);
    intset *is = intsetNew();
    for (int step = 0; step < 6000; step++) {
        size_t block = heap_size_of(is), calls = heap.reallocations;
        is = step < 3000 ? intsetAdd(is, 20 * step, NULL) : intsetRemove(is, intsetMin(is), NULL);
        CHECK(heap_size_of(is) == heap_block_size(intsetBlobLen(is)));
        CHECK(heap.reallocations - calls == (heap_size_of(is) != block));
    }
    intsetFree(is);
}

static intset *multiples(int64_t of, size_t n) {
    intset *is;
    int64_t *values = malloc(n * sizeof *values);
    for (size_t i = 0; i < n; i++) values[i] = of * (int64_t)i;
    CHECK(intsetFromArray(values, n, &is) == INTSET_OK && heap_size_of(is) == intsetBlobLen(is));
    free(values);
    return is;
}

TEST(bulk_calls_resize_once) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *is = multiples(3, 5000);
    static int64_t values[4000];
    for (size_t i = 0; i < COUNT(values); i++) values[i] = (int64_t)(i * 7919 % 70001);
    heap.reallocations = 0;
    CHECK(intsetAddMany(&is, values, COUNT(values), NULL) == INTSET_OK && heap.reallocations == 1);
    CHECK(intsetRemoveMany(&is, values, COUNT(values), NULL) == INTSET_OK && heap.reallocations == 2);
    CHECK(heap.blocks == 1 && heap.bytes == intsetBlobLen(is));
    intsetFree(is);
}

TEST(functions_without_a_status_never_allocate) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *narrow = multiples(2, 5000), *wide = intsetAdd(intsetDup(narrow), INT64_MAX, NULL);
    wide = intsetRemove(wide, INT64_MAX, NULL);
    static int64_t values[5000];
    heap.allocations = heap.reallocations = 0;
    CHECK(intsetEquals(narrow, wide) && intsetIsSubset(wide, narrow));
    CHECK(intsetGetMany(wide, 0, 5000, values) == intsetFindMany(narrow, values, 5000, NULL));
    CHECK(intsetCountRange(wide, 0, 9) == 5 && intsetSearch(wide, 2, NULL));
    CHECK(heap.allocations + heap.reallocations == 0);
    intsetFree(narrow), intsetFree(wide);
}

TEST(scratch_space_follows_the_input) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    Algebra *const algebra[] = EACH_ALGEBRA;
    for (size_t n = 2000; n <= 20000; n *= 10) {
        intset *sets[20], *out;
        for (size_t i = 0; i < COUNT(sets); i++) sets[i] = multiples(101 + (int64_t)i, n);
        size_t input = heap.bytes, written;
        for (size_t i = 0; i < COUNT(algebra); i++) {
            heap.peak_bytes = input;
            CHECK(algebra[i]((const intset **)sets, COUNT(sets), &out) == INTSET_OK);
            /* The result's room, the copy that these hooks make to shrink it, and the scratch space. */
            CHECK(heap.peak_bytes - input <= 2 * input + (257 << 10) && heap_size_of(out) == intsetBlobLen(out));
            intsetFree(out);
        }
        int64_t values[300];
        heap.peak_bytes = input;
        CHECK(intsetSample(sets[0], 300, &(uint64_t){1}, values, &written) == INTSET_OK);
        CHECK(heap.peak_bytes - input <= 2 * sizeof values);
        for (size_t i = 0; i < COUNT(sets); i++) intsetFree(sets[i]);
    }
}

/* The most bytes beyond the result's room that a call on `n` sparse sets of `len` members takes. */
static size_t scratch_for_union(size_t n, size_t len, int counts) {
    const intset *sets[40];
    int64_t *values = malloc(len * sizeof *values);
    for (size_t i = 0; i < n; i++) {
        for (size_t j = 0; j < len; j++) values[j] = (int64_t)(j * (2000000000 / len) + i);
        sets[i] = new_blob(4, values, len);
    }
    intset *out = NULL;
    uint64_t size;
    heap.allocations = heap.reallocations = heap.peak_bytes = heap.bytes_so_far = 0;
    if (counts) CHECK(intsetSymDiffCard(sets, n, 0, &size) == INTSET_OK && size == n * len);
    else CHECK(intsetUnion(sets, n, &out) == INTSET_OK && intsetLen(out) == n * len);
    /* One block, and for many sets two lists. */
    CHECK(heap.allocations <= (n > 32 ? 3 : 1));
    intsetFree(out), free(values);
    for (size_t i = 0; i < n; i++) free((void *)sets[i]);
    /* These hooks shrink a block by copying it. */
    return heap.peak_bytes - (counts ? 0 : 2 * 4 * n * len);
}

TEST(many_sets_are_united_in_one_block_with_little_scratch_space) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    for (int counts = 0; counts < 2; counts++) {
        CHECK(scratch_for_union(5, 100000, counts) < 1 << 19);
        CHECK(scratch_for_union(40, 10000, counts) < 1 << 19);
    }
}

/* The answers would be the same if the set were read as its own operand, but the work would not. */
TEST(a_change_of_a_set_by_itself_does_not_read_it) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *is = intsetNew();
    size_t count;
    CHECK(intsetAddRange(&is, 1, 10000, NULL) == INTSET_OK);
    heap.allocations = heap.reallocations = 0;
    CHECK(intsetAddSet(&is, is, &count) == INTSET_OK && count == 0 && heap.allocations + heap.reallocations == 0);
    intsetFree(is);
}

TEST(an_edit_of_a_short_set_that_changes_nothing_allocates_nothing) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    const int64_t steps[] = {6, 6 << 16, (int64_t)6 << 32};
    for (size_t i = 0; i < COUNT(steps); i++) {
        for (size_t n = 2; n <= 250; n++) {
            intset *is = multiples(steps[i], n), *subset = multiples(2 * steps[i], n / 2);
            intset *superset = multiples(steps[i] / 2, 2 * n), *apart = intsetAdd(intsetNew(), 1, NULL);
            size_t counts[3];
            heap.allocations = heap.reallocations = 0;
            CHECK(intsetAddSet(&is, subset, &counts[0]) == INTSET_OK);
            CHECK(intsetRetainSet(&is, superset, &counts[1]) == INTSET_OK);
            CHECK(intsetRemoveSet(&is, apart, &counts[2]) == INTSET_OK);
            CHECK(counts[0] + counts[1] + counts[2] == 0 && heap.allocations + heap.reallocations == 0);
            intsetFree(is), intsetFree(subset), intsetFree(superset), intsetFree(apart);
        }
    }
}

TEST(a_limit_ends_a_difference_of_many_sets_early) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *sets[12] = {multiples(1, 40000)};
    for (size_t i = 1; i < COUNT(sets); i++) sets[i] = multiples(1 + (int64_t)i, 1000);
    uint64_t size;
    heap.allocations = 0;
    CHECK(intsetDiffCard((const intset **)sets, COUNT(sets), 3, &size) == INTSET_OK && size == 3);
    CHECK(heap.allocations == 0);
    for (size_t i = 0; i < COUNT(sets); i++) intsetFree(sets[i]);
}

/* glibc would keep such a block as a mapping of its own, a page for a few bytes. */
TEST(a_small_result_is_not_cut_from_a_large_block) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *a = multiples(10007, 20000), *b = multiples(10009, 20000), *out;
    heap.reallocations = 0;
    CHECK(intsetInter(SETS(a, b), &out) == INTSET_OK && intsetLen(out) == 2 && heap.reallocations == 0);
    intsetFree(a), intsetFree(b), intsetFree(out);
}
