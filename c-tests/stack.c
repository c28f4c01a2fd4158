/* No call takes more than STACK_LIMIT of stack: each runs with just that much above a guard. */
#include <pthread.h>

#include "pages.h"
#include "support.h"

enum { STACK_LIMIT = 16 * 1024, GUARD = 256 * 1024, MANY = 300, LONGEST = 12000 };

static int64_t values[LONGEST];
static intset *sets[MANY];
static uint64_t seed = 1;

static intset *random_set(size_t n, uint64_t range, int64_t extra) {
    intset *is;
    for (size_t i = 0; i < n; i++) values[i] = (int64_t)(next_random(&seed) % range);
    values[0] = extra;
    CHECK(intsetFromArray(values, n, &is) == INTSET_OK);
    return is;
}

static void combine(size_t n) {
    Algebra *const algebra[] = EACH_ALGEBRA;
    Cardinality *const cardinality[] = EACH_CARDINALITY;
    for (size_t i = 0; i < COUNT(algebra); i++) {
        intset *out;
        CHECK(algebra[i]((const intset **)sets, n, &out) == INTSET_OK);
        intsetFree(out);
    }
    for (uint64_t i = 0, size; i < 2 * COUNT(cardinality); i++)
        CHECK(cardinality[i / 2]((const intset **)sets, n, i % 2 * 900, &size) == INTSET_OK);
    CHECK(intsetSymDiffCard((const intset **)sets, n, 0, &(uint64_t){0}) == INTSET_OK);
    CHECK(intsetEquals(sets[0], sets[1]) <= intsetIsSubset(sets[1], sets[0]));
    static int64_t page[LONGEST];
    const intsetQuery query = {(const intset **)sets, (n + 1) / 2, (const intset **)sets + (n + 1) / 2, n / 2, n % 2};
    CHECK(intsetSelect(&query, INT64_MIN, INT64_MAX, LONGEST, page, &(size_t){0}) == INTSET_OK);
    const intsetGroup groups[] = {{query.all, n}, {query.all + 1, n - 1}};
    for (size_t all = 0; all < 2; all++) {
        const intsetQuery rest = {query.all, all, query.none, query.n_none, query.descending};
        CHECK(intsetSelectAny(&rest, groups, 2, INT64_MIN, INT64_MAX, LONGEST, page, &(size_t){0}) == INTSET_OK);
        CHECK(intsetSelectAny(&rest, groups, 1, INT64_MIN, INT64_MAX, SIZE_MAX, NULL, &(size_t){0}) == INTSET_OK);
    }
}

static void change_by_set(void) {
    intsetStatus (*const calls[])(intset **, const intset *, size_t *) = {intsetAddSet, intsetRemoveSet, intsetRetainSet};
    const intset *other;
    CHECK(intsetView(sets[1], intsetBlobLen(sets[1]), 1, &other) == INTSET_OK);
    for (size_t i = 0; i < 2 * COUNT(calls); i++) {
        /* A set that is wider than it need be is always changed in place. */
        intset *copy = i % 2 ? intsetRemove(intsetAdd(intsetDup(sets[0]), INT64_MAX, NULL), INT64_MAX, NULL) : intsetDup(sets[0]);
        CHECK(calls[i / 2](&copy, other, NULL) == INTSET_OK);
        intsetFree(copy);
    }
}

static void change(size_t n) {
    static char text[100 * 32];
    size_t count;
    CHECK(intsetFindMany(sets[0], values, n, NULL) <= n);
    CHECK(intsetWriteResp(values, 100, text, sizeof text, &count) == INTSET_OK);
    CHECK(intsetAddMany(&sets[0], values, n, NULL) == INTSET_OK);
    CHECK(intsetSample(sets[0], n / 2, &seed, values, &count) == INTSET_OK);
    CHECK(intsetRemoveMany(&sets[0], values, n, NULL) == INTSET_OK);
    CHECK(intsetPop(&sets[0], n / 3, &seed, values, &count) == INTSET_OK);
    CHECK(intsetAddRange(&sets[0], 32000, 33000, NULL) == INTSET_OK);
    CHECK(intsetCompact(&sets[0]) == INTSET_OK);
}

__attribute__((noinline)) static void make_every_call(size_t rounds) {
    const size_t lengths[] = {10, 400, LONGEST};
    const int64_t extras[] = {0, 70000, INT64_MIN};
    for (size_t round = 0; round < rounds; round++) {
        size_t first = lengths[round % 3], second = lengths[round / 3 % 3];
        int64_t extra = extras[round / 9 % 3], other_extra = extras[round / 27];
        sets[0] = random_set(first, 30000, extra);
        for (size_t i = MANY - 1; i > 1; i--) sets[i] = random_set(10, 30000, other_extra);
        sets[1] = random_set(second, 30000, other_extra);
        combine(2), combine(3), combine(MANY), change_by_set(), change(second);
        for (size_t i = 0; i < MANY; i++) intsetFree(sets[i]);
    }
}

__attribute__((noinline)) static void sort_many_values(size_t n) {
    int64_t *many = malloc(n * sizeof *many);
    CHECK(many);
    for (int bits = 16; bits <= 64; bits *= 2) {
        intset *is;
        size_t count;
        for (size_t i = 0; i < n; i++) many[i] = (int64_t)next_random(&seed) >> (64 - bits);
        CHECK(intsetFromArray(many, n, &is) == INTSET_OK);
        CHECK(intsetPop(&is, n / 2, &seed, many, &count) == INTSET_OK && count > 0);
        CHECK(intsetAddMany(&is, many, count, NULL) == INTSET_OK);
        intsetFree(is);
    }
    free(many);
}

/* Sorted lists laid end to end, as from shards, are the usual way to defeat a sort's pivots. */
__attribute__((noinline)) static void sort_lists(size_t n) {
    const size_t lists[] = {3, 9, 17, 32, 47};
    int64_t *many = malloc(n * sizeof *many);
    CHECK(many);
    for (size_t i = 0; i < 2 * COUNT(lists); i++) {
        size_t count = lists[i / 2], each = n / count, added;
        for (size_t j = 0; j < count * each; j++) many[j] = (int64_t)(j % each * count + j / each) << i % 2 * 32;
        intset *is = intsetNew();
        CHECK(intsetAddMany(&is, many, count * each, &added) == INTSET_OK && added == count * each);
        CHECK(intsetValidateIntegrity((unsigned char *)is, intsetBlobLen(is), 1));
        intsetFree(is);
    }
    free(many);
}

/* The portable back end sorts up to 512 values in another way than more. */
static void sort_both_lengths(size_t n) {
    sort_lists(512), sort_lists(n);
}

/* Each set is half as long as the one before, which makes the union's tree as deep as it can be. */
__attribute__((noinline)) static void unite_halving_sets(size_t longest) {
    size_t n = 0;
    for (size_t len = longest; len; len /= 2, n++) {
        sets[n] = intsetNew();
        CHECK(intsetAddRange(&sets[n], (int64_t)n << 26, ((int64_t)n << 26) + (int64_t)len - 1, NULL) == INTSET_OK);
    }
    intset *out;
    CHECK(intsetUnion((const intset **)sets, n, &out) == INTSET_OK && intsetLen(out) == 2 * longest - 1);
    intsetFree(out);
    while (n) intsetFree(sets[--n]);
}

static void (*calls)(size_t);
static size_t amount;

static void *use_up_stack_and_call(void *guard_end) {
    size_t left = (size_t)((char *)__builtin_frame_address(0) - (char *)guard_end);
    volatile char *excess = __builtin_alloca(left - STACK_LIMIT);
    *excess = 0;
    calls(amount);
    return *excess ? guard_end : NULL;
}

#ifdef _WIN32
/* A thread cannot be given a stack there, so the guard goes far down in this thread's own. */
__attribute__((noinline)) static char *grow_stack(void) {
    volatile char *lowest = __builtin_alloca(2 * GUARD);
    *lowest = 0;
    return (char *)((uintptr_t)lowest / PAGE * PAGE + PAGE);
}

static void call_above_a_guard(void) {
    char *guard = grow_stack();
    forbid_pages(guard, GUARD);
    use_up_stack_and_call(guard + GUARD);
}
#else
static void call_above_a_guard(void) {
    char *area = new_pages(2 * GUARD);
    forbid_pages(area, GUARD);
    pthread_attr_t attributes;
    pthread_t thread;
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstack(&attributes, area + GUARD, GUARD) == 0);
    CHECK(pthread_create(&thread, &attributes, use_up_stack_and_call, area + GUARD) == 0);
    CHECK(pthread_join(thread, NULL) == 0);
}
#endif

TEST(calls_keep_to_the_stack_limit) {
    /* The first call of a shared library's function also runs the loader. */
    make_every_call(1);
    calls = make_every_call, amount = 81;
    call_above_a_guard();
}

TEST(long_sorts_keep_to_the_stack_limit) {
    sort_many_values(10);
    calls = sort_many_values, amount = 1000000;
    call_above_a_guard();
}

TEST(sorted_lists_keep_to_the_stack_limit) {
    sort_lists(100);
    calls = sort_both_lengths, amount = 1000000;
    call_above_a_guard();
}

TEST(uneven_unions_keep_to_the_stack_limit) {
    unite_halving_sets(4);
    calls = unite_halving_sets, amount = 1 << 19;
    call_above_a_guard();
}
