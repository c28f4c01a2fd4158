/* Every function, on sound and damaged blobs that touch an unreadable page. The library's own
 * allocations, and the arrays that it reads and fills, are placed the same way. */
#include "guarded.h"
#include "support.h"

enum { LONGEST = 9000 };

/* The first two are sound. */
enum order {
    ASCENDING, CLUSTERED,
    SHUFFLED, DESCENDING, REPEATED, EXTREMES, NEARLY_ASCENDING, FALSE_CLUSTERS, ORDERS
};

static uint64_t seed = 1;

static intset *make(size_t width, size_t n, enum order order) {
    static int64_t members[LONGEST];
    int64_t max = INT64_MAX >> (64 - 8 * width), rising = -(int64_t)n;
    /* Wider clusters spread over several windows of the byte map, and no two sets start together. */
    int64_t longest_gap = width == 2 ? 100 : 3000, clustered = -(int64_t)(next_random(&seed) % 30000);
    for (size_t i = 0; i < n; i++) {
        uint64_t random = next_random(&seed);
        rising += 1 + (int64_t)(random % 3);
        clustered += random % 40 ? 1 : 1 + (int64_t)(random >> 32) % longest_gap;
        int64_t anywhere = (int64_t)(random >> 8 & 0xffff) % (int64_t)(2 * n) - (int64_t)n;
        const int64_t choices[ORDERS] = {
            [ASCENDING] = rising,
            [CLUSTERED] = clustered,
            [SHUFFLED] = anywhere,
            [DESCENDING] = -rising,
            [REPEATED] = (int64_t)(i * 3 / n),
            [EXTREMES] = random & 1 ? max : random & 2 ? -max - 1 : anywhere,
            [NEARLY_ASCENDING] = random % 23 ? rising : random & 64 ? max : anywhere,
            [FALSE_CLUSTERS] = random % 29 ? clustered : clustered + anywhere * longest_gap,
        };
        members[i] = choices[order];
    }
    return put_blob(allocate(8 + width * n), width, members, n);
}

/* A set that the library made or changed fills its block, and is sorted if its inputs were. */
static void check_and_free(intset *is, int sorted) {
    size_t size = slot_of(is)->size;
    CHECK(size == intsetBlobLen(is));
    CHECK(size == 8 || intsetValidateIntegrity((unsigned char *)is, size, sorted));
    intsetFree(is);
}

static void read_one(intset *is, const int64_t *keys, size_t key_count, int sorted) {
    uint32_t n = intsetLen(is), pos;
    int64_t value, *values = allocate_array(n * sizeof *values);
    uint8_t *found = allocate_array(key_count);
    size_t written;
    CHECK(intsetAllocSize(is) == intsetBlobLen(is) && !intsetGet(is, n, &value));
    uint32_t cursor = 0;
    CHECK(intsetScan(is, 7, &cursor, n / 3, values + n - n / 3) <= n);
    CHECK(intsetGetMany(is, 0, n, values) == n);
    for (uint32_t i = 0; i < n; i += 1 + n / 80) {
        CHECK(intsetGet(is, i, &value) && value == values[i]);
        CHECK(intsetFind(is, value) || !sorted);
        CHECK((intsetSearch(is, value, &pos) && pos == i) || (!sorted && pos <= n));
        CHECK(intsetCountRange(is, value, values[n / 2]) <= n);
    }
    CHECK(intsetFindMany(is, values, n, NULL) == n || !sorted);
    CHECK(intsetFindMany(is, keys, key_count, found) <= key_count);
    if (n) {
        CHECK(intsetMin(is) == values[0] && intsetMax(is) == values[n - 1]);
        CHECK(intsetFind(is, intsetRandom(is)) || !sorted);
        CHECK(intsetChoose(is, n, &seed, values) == INTSET_OK);
    }
    CHECK(intsetSample(is, n, &seed, values, &written) == INTSET_OK && written == n);
    CHECK(intsetSample(is, n / 2, &seed, values + n - n / 2, &written) == INTSET_OK);

    intset *copy = NULL;
    int deep = intsetValidateIntegrity((unsigned char *)is, intsetBlobLen(is), 1) || !n;
    CHECK(intsetFromBlob(is, intsetBlobLen(is), &copy) == (deep ? INTSET_OK : INTSET_ERR_ORDER));
    CHECK(deep || !sorted);
    const intset *viewed;
    CHECK(intsetView(is, intsetBlobLen(is), 1, &viewed) == (deep ? INTSET_OK : INTSET_ERR_ORDER));
    intsetFree(copy), release(values), release(found);
}

static void change_one(intset *is, const int64_t *keys, size_t key_count, int sorted) {
    const int64_t singles[] = {0, -1, 1, -32768, 32767, -70000, 70000, INT64_MIN, INT64_MAX};
    for (size_t i = 0; i < COUNT(singles); i++) {
        check_and_free(intsetAdd(intsetDup(is), singles[i], NULL), sorted);
        check_and_free(intsetRemove(intsetDup(is), singles[i], NULL), sorted);
    }
    size_t half = intsetLen(is) / 2, written;
    int64_t *values = allocate_array(half * sizeof *values);
    intset *copies[7];
    for (size_t i = 0; i < 6; i++) copies[i] = intsetDup(is);
    CHECK(intsetAddMany(&copies[0], keys, key_count, NULL) == INTSET_OK);
    CHECK(intsetRemoveMany(&copies[1], keys, key_count, NULL) == INTSET_OK);
    CHECK(intsetRemoveRange(&copies[2], -3, 20, NULL) == INTSET_OK);
    CHECK(intsetCompact(&copies[3]) == INTSET_OK);
    CHECK(intsetPop(&copies[4], half, &seed, values, &written) == INTSET_OK && written == half);
    CHECK(intsetAddRange(&copies[5], -9, 30, NULL) == INTSET_OK);
    CHECK(intsetFromArray(keys, key_count, &copies[6]) == INTSET_OK);
    for (size_t i = 0; i < 7; i++) check_and_free(copies[i], sorted || i == 6);
    release(values);
}

static void change_by(intset *is, const intset *other, int sorted) {
    intset *copies[] = {intsetDup(is), intsetDup(is), intsetDup(is)};
    CHECK(intsetAddSet(&copies[0], other, NULL) == INTSET_OK);
    CHECK(intsetRemoveSet(&copies[1], other, NULL) == INTSET_OK);
    CHECK(intsetRetainSet(&copies[2], other, NULL) == INTSET_OK);
    for (size_t i = 0; i < COUNT(copies); i++) check_and_free(copies[i], sorted);
}

static void select_page(const intset **sets, size_t n) {
    size_t room = intsetLen(sets[0]) / 3, required = 1 + next_random(&seed) % n, written;
    int64_t *values = allocate_array(room * sizeof *values);
    const intsetQuery query = {sets, required, sets + required, n - required, next_random(&seed) % 2};
    CHECK(intsetSelect(&query, -30000, INT64_MAX, room, values, &written) == INTSET_OK && written <= room);
    const intsetGroup groups[] = {{sets, n}, {sets + n - required, required}};
    const intsetQuery rest = {sets, next_random(&seed) % 2, sets + 1, next_random(&seed) % 2, query.descending};
    CHECK(intsetSelectAny(&rest, groups, 2, -30000, INT64_MAX, room, values, &written) == INTSET_OK && written <= room);
    CHECK(intsetSelectAny(&rest, groups, 1, INT64_MIN, INT64_MAX, SIZE_MAX, NULL, &written) == INTSET_OK);
    release(values);
}

static void combine(const intset **sets, size_t n, int sorted) {
    Algebra *const algebra[] = EACH_ALGEBRA;
    Cardinality *const cardinality[] = {intsetInterCard, intsetUnionCard, intsetDiffCard, intsetSymDiffCard};
    uint64_t total = 0, size, limited;
    for (size_t i = 0; i < n; i++) total += intsetLen(sets[i]);
    for (size_t i = 0; i < COUNT(algebra); i++) {
        intset *out;
        CHECK(algebra[i](sets, n, &out) == INTSET_OK && intsetLen(out) <= total);
        CHECK(cardinality[i](sets, n, 0, &size) == INTSET_OK && size <= total);
        CHECK(cardinality[i](sets, n, 5, &limited) == INTSET_OK && limited <= 5);
        CHECK(size == intsetLen(out) || !sorted);
        check_and_free(out, sorted);
    }
    select_page(sets, n);
    CHECK(intsetEquals(sets[0], sets[1]) <= intsetIsSubset(sets[0], sets[1]) || !sorted);
}

static void exercise(size_t width, size_t n, enum order order) {
    /* The other set is about as long, of any small length, or far shorter. */
    const size_t lengths[] = {n, next_random(&seed) % 70, n / 9, n / 40, n / 700};
    for (size_t i = 0; i < (n > 70 ? COUNT(lengths) : 2); i++) {
        size_t other_width = next_random(&seed) % 3 ? width : 2u << next_random(&seed) % 3;
        enum order other_order = next_random(&seed) % 2 ? order : ASCENDING;
        intset *a = make(width, n, order), *b = make(other_width, lengths[i], other_order);
        int64_t *keys = allocate_array(lengths[i] * sizeof *keys);
        CHECK(intsetGetMany(b, 0, lengths[i], keys) == lengths[i]);
        int sorted = order <= CLUSTERED;
        read_one(a, keys, lengths[i], sorted);
        change_one(a, keys, lengths[i], sorted);
        change_by(a, b, sorted), change_by(b, a, sorted);
        combine(SETS(a, b), sorted);
        combine(SETS(b, a), sorted);
        combine(SETS(a, a), sorted);
        combine(SETS(a, b, a), sorted);
        if (i > 0 && n > 70) combine(SETS(b, a, b, a, a), sorted);
        if (i > 2) combine(SETS(a, b, b, b, b, b, b, b, b), sorted);
        release(a), release(b), release(keys);
    }
}

static void exercise_everywhere(size_t n, enum order first, enum order last) {
    for (size_t width = 2; width <= 8; width *= 2)
        for (enum order order = first; order <= last; order++)
            for (int place = 0; place < 4; place++) {
                at_end = place & 1, gap = (size_t)place >> 1;
                /* Odd addresses matter to the ends of a blob, which short ones cover. */
                if (n < 200 || !gap) exercise(width, n, order);
            }
}

static void exercise_all_lengths(enum order first, enum order last) {
    const size_t longer[] = {127, 128, 129, 257, 513, 1025, 2100, LONGEST};
    set_up();
    for (size_t n = 0; n <= 70; n++) exercise_everywhere(n, first, last);
    for (size_t i = 0; i < COUNT(longer); i++) exercise_everywhere(longer[i], first, last);
    for (size_t i = 0; i < SLOTS; i++) CHECK(!slots[i].block);
}

TEST(bounds_of_sound_blobs) {
    exercise_all_lengths(ASCENDING, CLUSTERED);
}

TEST(bounds_of_damaged_blobs) {
    exercise_all_lengths(SHUFFLED, ORDERS - 1);
}

TEST(bounds_of_texts) {
    set_up();
    const char *longest = "-1234567890123456789";
    for (at_end = 0; at_end < 2; at_end++)
        for (size_t n = 1; n <= 70; n++) {
            size_t length = 1 + n % 19, written;
            int64_t *values = allocate_array(n * sizeof *values);
            const char *digits = memcpy(allocate(length), longest + n % 2, length);
            CHECK(intsetParseMany(&digits, &length, 1, values) == (length > 1 || n % 2));
            for (size_t i = 0; i < n; i++) values[i] = INT64_MIN >> n % 3 * 24;
            char *text = allocate(32 * n);
            CHECK(intsetWriteResp(values, n, text, 32 * n, &written) == INTSET_OK && written > n);
            release(values), release((void *)digits), release(text);
        }
}

TEST(bounds_of_cut_blobs) {
    set_up();
    unsigned char whole[8 + 3 * 8];
    put_blob(whole, 8, VALUES(1, 2, 3));
    for (at_end = 0; at_end < 2; at_end++)
        for (size_t size = 0; size < sizeof whole; size++) {
            intset *out;
            unsigned char *cut = memcpy(allocate(size), whole, size);
            CHECK(!intsetValidateIntegrity(cut, size, 1));
            CHECK(intsetFromBlob(cut, size, &out) == INTSET_ERR_TRUNCATED);
            CHECK(intsetView(cut, size, 1, &(const intset *){NULL}) == INTSET_ERR_TRUNCATED);
            release(cut);
        }
}
