/* intsetSelect and intsetSelectAny. tests/selecting.rs compares their pages with a model. */
#include "heap.h"

static int selects(intsetQuery query, int64_t min, int64_t max, size_t n, const int64_t *expected, size_t count) {
    int64_t values[9] = {0};
    size_t written = 99;
    CHECK(intsetSelect(&query, min, max, n, values, &written) == INTSET_OK);
    return written == count && (!count || memcmp(values, expected, count * sizeof *values) == 0) && !values[count];
}

TEST(a_query_gives_its_first_members_in_a_range) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *a = new_blob(8, VALUES(INT64_MIN, 1, 2, 3, 4, 5, 70000, INT64_MAX));
    intset *b = new_blob(4, VALUES(1, 2, 3, 5, 6, 70000)), *c = new_blob(2, VALUES(2, 9));
    intsetQuery up = {SETS(a, b), SETS(c), 0}, down = {SETS(b, a, b), SETS(c, c), 5}, one = {SETS(a), NULL, 0, 1};
    CHECK(selects(up, INT64_MIN, INT64_MAX, SIZE_MAX, VALUES(1, 3, 5, 70000)));
    CHECK(selects(up, 2, 70000, 2, VALUES(3, 5)) && selects(up, 5, 5, 8, VALUES(5)));
    CHECK(selects(down, INT64_MIN, INT64_MAX, 3, VALUES(70000, 5, 3)) && selects(down, 1, 4, 3, VALUES(3, 1)));
    CHECK(selects(one, INT64_MIN, INT64_MAX, 1, VALUES(INT64_MAX)));
    CHECK(selects(one, INT64_MIN, 1, 8, VALUES(1, INT64_MIN)));
    CHECK(selects(up, 5, 1, 8, NULL, 0) && selects(down, INT64_MAX, INT64_MIN, 8, NULL, 0) && selects(up, 1, 9, 0, NULL, 0));
    CHECK(selects((intsetQuery){SETS(a), SETS(a), 0}, INT64_MIN, INT64_MAX, 8, NULL, 0));
    CHECK(heap.allocations == 0);
    free(a), free(b), free(c);
}

TEST(a_query_checks_its_arguments) {
    intset *is = new_blob(2, VALUES(1)), *damaged = new_blob(3, NULL, 0);
    const intsetQuery good = {SETS(is), NULL, 0, 0};
    const intsetQuery bad[] = {
        {NULL, 0, SETS(is), 0}, {NULL, 1, NULL, 0, 0}, {SETS(is), NULL, 1, 0}, {SETS(is, NULL), NULL, 0, 0},
        {SETS(is), SETS(NULL), 0},
    };
    int64_t value = 7;
    size_t written = 7;
    for (size_t i = 0; i < COUNT(bad); i++) CHECK(intsetSelect(&bad[i], 0, 9, 1, &value, &written) == INTSET_ERR_ARG);
    CHECK(intsetSelect(&(intsetQuery){SETS(is), SETS(damaged), 0}, 0, 9, 1, &value, &written) == INTSET_ERR_ENCODING);
    CHECK(intsetSelect(NULL, 0, 9, 1, &value, &written) == INTSET_ERR_ARG);
    CHECK(intsetSelect(&good, 0, 9, 1, NULL, &written) == INTSET_ERR_ARG);
    CHECK(intsetSelect(&good, 0, 9, 1, &value, NULL) == INTSET_ERR_ARG && value == 7 && written == 7);
    CHECK(intsetSelect(&good, 0, 9, 0, NULL, &written) == INTSET_OK && written == 0);
    free(is), free(damaged);
}

/* Checks the page, and that counting alone gives its size. */
static int selects_any(intsetQuery query, const intsetGroup *groups, size_t n_groups, size_t n, const int64_t *expected,
                       size_t count) {
    int64_t values[9] = {0};
    size_t written = 99, counted = 99;
    CHECK(intsetSelectAny(&query, groups, n_groups, INT64_MIN, INT64_MAX, n, values, &written) == INTSET_OK);
    CHECK(intsetSelectAny(&query, groups, n_groups, INT64_MIN, INT64_MAX, n, NULL, &counted) == INTSET_OK);
    return written == count && counted == count && !values[count] &&
           (!count || memcmp(values, expected, count * sizeof *values) == 0);
}

TEST(a_member_must_be_in_some_set_of_each_group) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *red = new_blob(8, VALUES(INT64_MIN, 1, 2, 3)), *blue = new_blob(8, VALUES(3, 8, 70000, INT64_MAX));
    intset *in_stock = new_blob(4, VALUES(2, 3, 4, 8, 70000)), *sold = new_blob(2, VALUES(8)), *empty = new_blob(2, NULL, 0);
    const intsetGroup groups[] = {{SETS(red, empty, blue)}, {SETS(sold, red)}, {NULL, 0}}, hollow = {SETS(empty)};
    const intsetQuery shop = {SETS(in_stock), SETS(sold), 0}, up = {NULL, 0, NULL, 0, 0}, down = {NULL, 0, NULL, 0, 1};

    CHECK(selects_any(shop, NULL, 0, SIZE_MAX, VALUES(2, 3, 4, 70000)) && selects_any(shop, NULL, 0, 1, VALUES(2)));
    CHECK(heap.allocations == 0);
    CHECK(selects_any(shop, groups, 1, SIZE_MAX, VALUES(2, 3, 70000)) && selects_any(shop, groups, 2, 8, VALUES(2, 3)));
    CHECK(selects_any(up, groups, 1, SIZE_MAX, VALUES(INT64_MIN, 1, 2, 3, 8, 70000, INT64_MAX)));
    CHECK(selects_any(down, groups, 1, 2, VALUES(INT64_MAX, 70000)));
    CHECK(selects_any(down, groups, 2, 8, VALUES(8, 3, 2, 1, INT64_MIN)));
    CHECK(selects_any(shop, groups, 3, 8, NULL, 0) && selects_any(up, &hollow, 1, 8, NULL, 0));
    CHECK(selects_any(up, groups, 1, 0, NULL, 0) && heap.blocks == 0);
    free(red), free(blue), free(in_stock), free(sold), free(empty);
}

TEST(a_query_checks_its_groups) {
    intset *is = new_blob(2, VALUES(1)), *damaged = new_blob(3, NULL, 0);
    const intsetQuery query = {NULL, 0, NULL, 0, 0};
    const intsetGroup good = {SETS(is)}, bad[] = {{NULL, 1}, {SETS(is, NULL)}, {good.sets, SIZE_MAX}};
    int64_t value = 7;
    size_t written = 7;
    for (size_t i = 0; i < COUNT(bad); i++) {
        const intsetGroup both[] = {{NULL, 0}, bad[i]};
        CHECK(intsetSelectAny(&query, both, 2, 0, 9, 1, &value, &written) == INTSET_ERR_ARG);
    }
    CHECK(intsetSelectAny(&query, &(intsetGroup){SETS(is, damaged)}, 1, 0, 9, 1, &value, &written) == INTSET_ERR_ENCODING);
    CHECK(intsetSelectAny(&query, NULL, 1, 0, 9, 1, &value, &written) == INTSET_ERR_ARG);
    CHECK(intsetSelectAny(&query, &good, SIZE_MAX, 0, 9, 1, &value, &written) == INTSET_ERR_ARG);
    CHECK(intsetSelectAny(&query, NULL, 0, 0, 9, 1, &value, &written) == INTSET_ERR_ARG);
    CHECK(intsetSelectAny(NULL, &good, 1, 0, 9, 1, &value, &written) == INTSET_ERR_ARG);
    CHECK(intsetSelectAny(&query, &good, 1, 0, 9, 1, &value, NULL) == INTSET_ERR_ARG && value == 7 && written == 7);
    free(is), free(damaged);
}

/* The most scratch space that counting two groups takes. Each set has `len` members. The last one also has a far
 * member, which makes the density of the whole a bad guess for any part of it. */
static size_t scratch_for_groups(size_t len) {
    int64_t *members = malloc(len * sizeof *members);
    intset *sets[4];
    CHECK(members);
    for (size_t k = 0; k < COUNT(sets); k++) {
        for (size_t i = 0; i < len; i++) members[i] = (int64_t)(2 * i + k % 2);
        if (k == 3) members[len - 1] = INT32_MAX;
        sets[k] = new_blob(4, members, len);
    }
    const intsetGroup groups[] = {{SETS(sets[2], sets[3])}, {SETS(sets[0], sets[1], sets[1])}};
    size_t count;
    heap.peak_bytes = 0;
    CHECK(intsetSelectAny(&(intsetQuery){NULL, 0, NULL, 0, 0}, groups, 2, 0, INT64_MAX, SIZE_MAX, NULL, &count) == INTSET_OK);
    CHECK(count == 2 * len - 1);
    for (size_t k = 0; k < COUNT(sets); k++) free(sets[k]);
    free(members);
    return heap.peak_bytes;
}

TEST(the_scratch_space_of_groups_does_not_follow_the_sizes_of_the_sets) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    CHECK(scratch_for_groups(100000) < 1 << 20 && scratch_for_groups(1000000) < 1 << 20);
}

/* Each set of the group is a little shorter than the required set, so the library unites them. */
TEST(a_large_group_of_short_sets_is_united_in_batches) {
    enum { GROUP = 150, LEN = 12000 };
    static int64_t members[LEN], page[LEN];
    const intset *sets[GROUP + 1];
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    /* Set i of the group has the required set's member 7 * i, and misses its others by 1 + i. The
     * last set of all is the required one. */
    for (size_t i = 0; i <= GROUP; i++) {
        for (size_t j = 0; j < LEN; j++) members[j] = (int64_t)(1000 * j + (i == GROUP || j == 7 * i ? 0 : 1 + i));
        sets[i] = new_blob(4, members, i == GROUP ? LEN : LEN - 100);
    }
    size_t n;
    const intsetQuery query = {sets + GROUP, 1, NULL, 0, 0};
    CHECK(intsetSelectAny(&query, &(intsetGroup){sets, GROUP}, 1, INT64_MIN, INT64_MAX, LEN, page, &n) == INTSET_OK);
    CHECK(n == GROUP && heap.peak_bytes < 2 << 20);
    for (size_t i = 0; i < GROUP; i++) CHECK(page[i] == 7000 * (int64_t)i);
    for (size_t i = 0; i <= GROUP; i++) free((void *)sets[i]);
}
