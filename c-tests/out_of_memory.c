/* Fails each allocation of each call in turn. */
#include "heap.h"

enum { MOST = 3000, OTHERS = 10, CALLS = 26 };

static int64_t values[MOST], drawn[MOST];
static size_t n;
static intset *others[OTHERS];

/* Everything that a call can change. */
struct state {
    intset *is, *out;
    uint64_t number;
    size_t count;
};

static intsetStatus make_call(int call, struct state *s) {
    Algebra *const algebra[] = EACH_ALGEBRA;
    Cardinality *const cardinality[] = EACH_CARDINALITY;
    const intset *sets[1 + OTHERS] = {s->is};
    memcpy(sets + 1, others, sizeof others);
    switch (call) {
    case 0: return intsetFromArray(values, n, &s->out);
    case 1: return intsetFromBlob(s->is, intsetBlobLen(s->is), &s->out);
    case 2: return intsetAddMany(&s->is, values, n, &s->count);
    case 3: return intsetRemoveMany(&s->is, values, n, &s->count);
    case 4: return intsetSample(s->is, n / 3, &s->number, drawn, &s->count);
    case 5: return intsetPop(&s->is, n / 3, &s->number, drawn, &s->count);
    case 6: return intsetRemoveRange(&s->is, 0, 100, &s->count) | intsetCompact(&s->is);
    case 21: return intsetAddSet(&s->is, others[0], &s->count);
    case 22: return intsetRemoveSet(&s->is, others[0], &s->count);
    case 23: return intsetRetainSet(&s->is, others[0], &s->count);
    case 24: return intsetSelect(&(intsetQuery){sets, 2, sets + 2, OTHERS - 1, 1}, 0, INT64_MAX, n, drawn, &s->count);
    case 25: return intsetView(s->is, intsetBlobLen(s->is), 1, &(const intset *){NULL});
    }
    size_t which = (size_t)(call - 7) % 7, count = call < 14 ? 2 : COUNT(sets);
    if (which < 4) return algebra[which](sets, count, &s->out);
    return cardinality[which - 4](sets, count, 0, &s->number);
}

static int same_set(intset *a, intset *b) {
    if (!a || !b) return a == b;
    return intsetBlobLen(a) == intsetBlobLen(b) && memcmp(a, b, intsetBlobLen(a)) == 0;
}

static int same_state(struct state a, struct state b) {
    return same_set(a.is, b.is) && same_set(a.out, b.out) && a.number == b.number && a.count == b.count;
}

/* Returns how many of the failures were errors. A failure to shrink is none. */
static size_t fail_each_allocation(int call, intset *start) {
    const struct state before = {start, NULL, 7, 7};
    struct state after = {intsetDup(start), NULL, 7, 7};
    CHECK(make_call(call, &after) == INTSET_OK);
    size_t errors = 0, blocks = heap.blocks;
    for (size_t nth = 1, unused = 0; !unused; nth++) {
        struct state state = {intsetDup(start), NULL, 7, 7};
        heap.fail_in = nth;
        intsetStatus status = make_call(call, &state);
        unused = heap.fail_in;
        heap.fail_in = 0;
        CHECK(status == INTSET_OK || (status == INTSET_ERR_NOMEM && !unused));
        CHECK(same_state(state, status == INTSET_OK ? after : before));
        errors += status != INTSET_OK;
        intsetFree(state.is), intsetFree(state.out);
        CHECK(heap.blocks == blocks);
    }
    intsetFree(after.is), intsetFree(after.out);
    return errors;
}

static intset *random_set(uint64_t *seed, size_t len, int64_t extra) {
    intset *is;
    for (size_t i = 0; i < len; i++) values[i] = (int64_t)(next_random(seed) % (3 * n));
    values[0] = extra;
    CHECK(intsetFromArray(values, len, &is) == INTSET_OK);
    return is;
}

TEST(a_failed_allocation_changes_nothing) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    const int64_t extras[] = {1, 70000, INT64_MIN};
    size_t errors[CALLS] = {0};
    uint64_t seed = 1;
    for (size_t round = 0; round < 45; round++) {
        /* The lengths of the first set, of the second and of the rest pick each method in turn. */
        const size_t shapes[][3] = {{30, 10, 20}, {MOST, MOST / 3, 20}, {12, 8, 3}, {MOST, 9, 2}, {MOST, 99, MOST}};
        const size_t *lengths = shapes[round / 9];
        n = lengths[0];
        int64_t extra = extras[round % 3], other_extra = extras[round / 3 % 3];
        intset *start = intsetRemove(random_set(&seed, n, extra), INT64_MIN, NULL);
        for (size_t i = 0; i < OTHERS; i++) others[i] = random_set(&seed, lengths[i ? 2 : 1], other_extra);
        for (int call = 0; call < CALLS; call++) errors[call] += fail_each_allocation(call, start);
        for (size_t i = 0; i < OTHERS; i++) intsetFree(others[i]);
        intsetFree(start);
    }
    /* Only these never need memory: shrinking, two-set counts, intsetInterCard, queries and views. */
    for (int call = 0; call < CALLS; call++)
        CHECK((errors[call] == 0) == (call == 6 || (call >= 11 && call <= 13) || call == 18 || call >= 22));
    CHECK(heap.blocks == 0);
}

TEST(remove_keeps_its_block_if_it_cannot_shrink) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *is = intsetAdd(intsetAdd(intsetNew(), 1, NULL), 2, NULL);
    int removed = 0;
    heap.fail_in = 1;
    CHECK(intsetRemove(is, 1, &removed) == is && removed && !heap.fail_in && holds(is, 2, VALUES(2)));
    intsetFree(is);
}

TEST(a_query_with_groups_survives_each_failed_allocation) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    static int64_t expected[MOST];
    uint64_t seed = 1;
    n = MOST;
    for (size_t i = 0; i < OTHERS; i++) others[i] = random_set(&seed, i % 3 ? MOST >> i : MOST, i % 2 ? 70000 : 1);
    const intset *const *sets = (const intset *const *)others;
    const intsetGroup groups[] = {{sets + 1, 5}, {sets + 4, 6}};
    for (size_t round = 0; round < 8; round++) {
        const intsetQuery query = {sets, round % 2, sets + 2, 1, 1};
        size_t room = round / 2 % 2 ? MOST : 20, count, errors = 0, blocks = heap.blocks;
        CHECK(intsetSelectAny(&query, groups, 2, 0, INT64_MAX, room, expected, &count) == INTSET_OK && count >= 20);
        int64_t *page = round < 4 ? drawn : NULL;
        for (size_t nth = 1, unused = 0; !unused; nth++) {
            size_t written = SIZE_MAX;
            heap.fail_in = nth;
            intsetStatus status = intsetSelectAny(&query, groups, 2, 0, INT64_MAX, room, page, &written);
            unused = heap.fail_in;
            heap.fail_in = 0;
            CHECK(status == INTSET_OK ? written == count : status == INTSET_ERR_NOMEM && !unused && written == SIZE_MAX);
            CHECK(status != INTSET_OK || !page || memcmp(page, expected, count * sizeof *page) == 0);
            CHECK(heap.blocks == blocks);
            errors += status != INTSET_OK;
        }
        /* A short page may need only the stack. */
        CHECK(errors > 0 || room < MOST);
    }
    for (size_t i = 0; i < OTHERS; i++) intsetFree(others[i]);
}
