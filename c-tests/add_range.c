/* intsetAddRange: its bytes, its limit, and what a failed allocation leaves. */
#include "heap.h"

static int same_bytes(intset *a, intset *b) {
    return intsetBlobLen(a) == intsetBlobLen(b) && memcmp(a, b, intsetBlobLen(a)) == 0;
}

static void check_range(intset *start, int64_t min, int64_t max) {
    intset *is = intsetDup(start), *looped = intsetDup(start), *before = is;
    for (uint64_t i = 0; i <= (uint64_t)(max - min); i++) looped = intsetAdd(looped, min + (int64_t)i, NULL);
    size_t added = SIZE_MAX, fresh = intsetLen(looped) - intsetLen(start);

    heap.fail_in = 1;
    CHECK(intsetAddRange(&is, min, max, &added) == (fresh ? INTSET_ERR_NOMEM : INTSET_OK));
    CHECK(is == before && same_bytes(is, start) && added == (fresh ? SIZE_MAX : 0));
    heap.fail_in = 0;

    CHECK(intsetAddRange(&is, min, max, &added) == INTSET_OK && added == fresh);
    CHECK(same_bytes(is, looped) && heap_size_of(is) == intsetBlobLen(is));
    intsetFree(is), intsetFree(looped);
}

TEST(adding_a_range_is_a_loop_of_adds_or_nothing) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    const int64_t middles[] = {INT64_MIN + 3, INT32_MIN, INT16_MIN, 0, INT16_MAX, INT32_MAX, INT64_MAX - 3};
    intset *start = intsetNew();
    /* The set starts empty, and gains members in each width. */
    const int64_t members[] = {0, 2, -3, INT16_MAX, INT16_MIN - 1, INT32_MIN, INT64_MAX, INT64_MIN};
    for (size_t round = 0; round <= COUNT(members); round++) {
        for (size_t i = 0; i < COUNT(middles); i++)
            for (int low = -3; low <= 3; low++)
                for (int high = low; high <= 3; high++) check_range(start, middles[i] + low, middles[i] + high);
        check_range(start, -500, 500);
        if (round < COUNT(members)) start = intsetAdd(start, members[round], NULL);
    }
    intsetFree(start);
    CHECK(heap.blocks == 0);
}

TEST(a_backwards_range_adds_nothing) {
    intset *is = new_blob(2, VALUES(1));
    size_t added = 9;
    CHECK(intsetAddRange(&is, INT64_MAX, INT64_MIN, &added) == INTSET_OK && added == 0);
    CHECK(intsetAddRange(&is, 3, 2, NULL) == INTSET_OK && holds(is, 2, VALUES(1)));
    CHECK(intsetAddRange(&is, 2, 3, NULL) == INTSET_OK && holds(is, 2, VALUES(1, 2, 3)));
    free(is);
}

TEST(a_range_that_is_too_long_allocates_nothing) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *is = intsetAdd(intsetNew(), 0, NULL);
    size_t added = 9;
    heap.fail_in = 1;
    CHECK(intsetAddRange(&is, INT64_MIN, INT64_MAX, &added) == INTSET_ERR_FULL);
    CHECK(intsetAddRange(&is, 0, UINT32_MAX, &added) == INTSET_ERR_FULL);
    /* This range would fit by itself, but the set has a member outside it. */
    CHECK(intsetAddRange(&is, 1, UINT32_MAX, &added) == INTSET_ERR_FULL && heap.fail_in == 1);
    /* This one just fits, so it gets as far as asking for memory. */
    CHECK(intsetAddRange(&is, 0, UINT32_MAX - 1, &added) == INTSET_ERR_NOMEM);
    CHECK(added == 9 && holds(is, 2, VALUES(0)));
    intsetFree(is);
}

TEST(a_range_stays_in_the_bounds_of_an_unsorted_set) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    int64_t members[100];
    uint64_t seed = 1;
    for (size_t round = 0; round < 3000; round++) {
        size_t width = (size_t)2 << round % 3, n = next_random(&seed) % COUNT(members), added;
        for (size_t i = 0; i < n; i++) members[i] = INT16_MAX - (int64_t)(next_random(&seed) % 20);
        intset *is = put_blob(counting_hooks.allocate(8 + width * n), width, members, n);
        int64_t min = INT16_MAX - (int64_t)(next_random(&seed) % 25), max = min + (int64_t)(round % 25);
        CHECK(intsetAddRange(&is, min, max, &added) == INTSET_OK && intsetLen(is) == n + added);
        CHECK(heap_size_of(is) == intsetBlobLen(is));
        intsetFree(is);
    }
}
