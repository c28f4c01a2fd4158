/* The functions beyond Redis: each is wired to the right operation, and each error has its code. */
#include "heap.h"

TEST(ranges_and_bulk_calls) {
    intset *is;
    size_t count = 0;
    uint32_t pos;
    CHECK(intsetFromArray(VALUES(30, 10, 20, 10), &is) == INTSET_OK);
    CHECK(intsetSearch(is, 20, &pos) && pos == 1 && !intsetSearch(is, INT64_MAX, &pos) && pos == 3);
    CHECK(intsetSearch(is, 10, NULL));
    CHECK(intsetCountRange(is, 10, 20) == 2 && intsetCountRange(is, 20, 10) == 0);
    CHECK(intsetAddMany(&is, VALUES(70000, 20, 5, 5), &count) == INTSET_OK && count == 2);

    uint8_t found[] = {9, 9, 9, 9};
    CHECK(intsetFindMany(is, VALUES(5, 6, 70000), found) == 2 && memcmp(found, "\1\0\1\t", 4) == 0);
    int64_t values[700] = {[0] = 5, [300] = 10, [699] = 20};
    CHECK(intsetFindMany(is, values, 700, NULL) == 3);
    CHECK(intsetGetMany(is, 3, SIZE_MAX, values) == 2 && values[0] == 30 && values[1] == 70000);
    CHECK(intsetGetMany(is, 9, 1, values) == 0 && values[0] == 30);

    CHECK(intsetRemoveMany(&is, VALUES(5, 6), &count) == INTSET_OK && count == 1);
    CHECK(intsetRemoveRange(&is, 30, INT64_MAX, &count) == INTSET_OK && count == 2);
    CHECK(holds(is, 4, VALUES(10, 20)));
    intset *copy;
    CHECK(intsetFromBlob(is, 16, &copy) == INTSET_OK && holds(copy, 4, VALUES(10, 20)));
    CHECK(intsetCompact(&is) == INTSET_OK && holds(is, 2, VALUES(10, 20)));
    free(is), free(copy);
}

TEST(algebra) {
    intset *a = new_blob(2, VALUES(0, 1, 2, 3)), *b = new_blob(8, VALUES(2, 3, 70000)), *out[4];
    Algebra *const algebra[] = EACH_ALGEBRA;
    Cardinality *const cardinality[] = EACH_CARDINALITY;
    for (size_t i = 0; i < 4; i++) CHECK(algebra[i](SETS(b, a), &out[i]) == INTSET_OK);
    CHECK(holds(out[0], 2, VALUES(2, 3)) && holds(out[1], 4, VALUES(0, 1, 2, 3, 70000)));
    CHECK(holds(out[2], 4, VALUES(70000)) && holds(out[3], 4, VALUES(0, 1, 70000)));
    for (size_t i = 0; i < 3; i++) {
        uint64_t size;
        CHECK(cardinality[i](SETS(b, a), 0, &size) == INTSET_OK && size == intsetLen(out[i]));
        CHECK(cardinality[i](SETS(b, a), 1, &size) == INTSET_OK && size == 1);
    }
    CHECK(intsetIsSubset(out[0], b) && !intsetIsSubset(b, out[0]) && !intsetEquals(out[0], b));
    b = intsetRemove(b, 70000, NULL);
    CHECK(intsetEquals(out[0], b));
    for (size_t i = 0; i < 4; i++) free(out[i]);
    free(a), free(b);
}

TEST(the_count_of_a_symmetric_difference_is_its_length) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    intset *sets[9];
    int64_t values[900];
    uint64_t seed = 1;
    for (size_t i = 0; i < COUNT(sets); i++) {
        for (size_t j = 0; j < COUNT(values); j++) values[j] = (int64_t)(next_random(&seed) % 2000);
        values[0] = -((int64_t)1 << 20 * (i % 3));
        CHECK(intsetFromArray(values, 100 * (COUNT(sets) - i), &sets[i]) == INTSET_OK);
    }
    const intset *const *all = (const intset *const *)sets;
    size_t blocks = heap.blocks;
    for (size_t n = 1; n <= COUNT(sets); n++) {
        intset *made;
        CHECK(intsetSymDiff(all, n, &made) == INTSET_OK);
        const uint64_t len = intsetLen(made), limits[] = {0, 1, 2, len - 1, len, len + 1, UINT64_MAX};
        intsetFree(made);
        for (size_t i = 0; i < COUNT(limits); i++) {
            uint64_t count, expected = limits[i] && limits[i] < len ? limits[i] : len;
            CHECK(intsetSymDiffCard(all, n, limits[i], &count) == INTSET_OK && count == expected);
        }
        /* Each allocation fails in turn. A failure to shrink is no error. */
        size_t errors = 0;
        for (size_t nth = 1; !heap.fail_in; nth++) {
            uint64_t count = UINT64_MAX;
            heap.fail_in = nth;
            intsetStatus status = intsetSymDiffCard(all, n, 0, &count);
            CHECK(status == INTSET_OK ? count == len : status == INTSET_ERR_NOMEM && count == UINT64_MAX);
            CHECK(heap.blocks == blocks);
            errors += status != INTSET_OK;
        }
        heap.fail_in = 0;
        CHECK((errors > 0) == (n > 2));
    }
    uint64_t count;
    CHECK(intsetSymDiffCard(SETS(all[0], all[0]), 0, &count) == INTSET_OK && count == 0);
    for (size_t i = 0; i < COUNT(sets); i++) intsetFree(sets[i]);
}

TEST(sampling) {
    intset *is = new_blob(2, VALUES(1, 2, 4));
    int64_t values[8];
    uint64_t seed = 0;
    size_t written;
    CHECK(intsetSample(is, SIZE_MAX, &seed, values, &written) == INTSET_OK && written == 3);
    CHECK((values[0] | values[1] | values[2]) == 7 && seed != 0);
    CHECK(intsetChoose(is, 8, &seed, values) == INTSET_OK && intsetFindMany(is, values, 8, NULL) == 8);
    CHECK(intsetPop(&is, 2, &seed, values, &written) == INTSET_OK && written == 2);
    CHECK(holds(is, 2, VALUES(7 - values[0] - values[1])));
    CHECK(intsetPop(&is, 2, &seed, values, &written) == INTSET_OK && written == 1);
    CHECK(intsetPop(&is, 2, &seed, values, &written) == INTSET_OK && written == 0);
    CHECK(intsetChoose(is, 1, &seed, values) == INTSET_ERR_EMPTY);
    free(is);
}

TEST(an_empty_array_may_be_null) {
    intset *is;
    uint64_t seed = 0;
    size_t count = 9;
    CHECK(intsetFromArray(NULL, 0, &is) == INTSET_OK && holds(is, 2, NULL, 0));
    CHECK(intsetAddMany(&is, NULL, 0, &count) == INTSET_OK && count == 0);
    CHECK(intsetRemoveMany(&is, NULL, 0, NULL) == INTSET_OK);
    CHECK(intsetFindMany(is, NULL, 0, NULL) == 0 && intsetGetMany(is, 0, 0, NULL) == 0);
    CHECK(intsetSample(is, 0, &seed, NULL, &count) == INTSET_OK);
    CHECK(intsetChoose(is, 0, &seed, NULL) == INTSET_OK);
    CHECK(intsetPop(&is, 0, &seed, NULL, &count) == INTSET_OK);
    free(is);
}

/* Every function with a status, given `bad` for a set. */
static void check_set_is_refused(intset *bad, intsetStatus status) {
    intset *good = intsetNew(), *out = good, *slot = bad;
    Algebra *const algebra[] = EACH_ALGEBRA;
    Cardinality *const cardinality[] = EACH_CARDINALITY;
    uint64_t number = 7;
    int64_t value = 7;
    size_t count = 7;
    CHECK(intsetRemoveRange(&slot, 0, 1, &count) == status && intsetCompact(&slot) == status);
    CHECK(intsetAddMany(&slot, &value, 1, &count) == status);
    CHECK(intsetAddRange(&slot, 0, 1, &count) == status && intsetAddRange(&slot, 1, 0, &count) == status);
    CHECK(intsetRemoveMany(&slot, &value, 1, &count) == status);
    CHECK(intsetSample(bad, 1, &number, &value, &count) == status);
    CHECK(intsetChoose(bad, 1, &number, &value) == status);
    CHECK(intsetPop(&slot, 1, &number, &value, &count) == status);
    for (size_t i = 0; i < 4; i++) CHECK(algebra[i](SETS(good, bad), &out) == status);
    for (size_t i = 0; i < 3; i++) CHECK(cardinality[i](SETS(good, bad), 0, &number) == status);
    CHECK(intsetSymDiffCard(SETS(good, bad), 0, &number) == status);
    CHECK(intsetSymDiffCard(SETS(bad, good, good), 0, &number) == status);
    CHECK(out == good && slot == bad && number == 7 && value == 7 && count == 7);
    free(good);
}

TEST(a_null_set_is_an_error) {
    check_set_is_refused(NULL, INTSET_ERR_ARG);
}

TEST(an_unknown_width_is_an_error) {
    intset *bad = new_blob(3, VALUES(1));
    check_set_is_refused(bad, INTSET_ERR_ENCODING);
    free(bad);
}

TEST(other_null_pointers_are_errors) {
    intset *is = new_blob(2, VALUES(1)), *out;
    Algebra *const algebra[] = EACH_ALGEBRA;
    Cardinality *const cardinality[] = EACH_CARDINALITY;
    const intset *sets[] = {is};
    uint64_t number = 0;
    int64_t value = 1;
    size_t count;
    const intsetStatus statuses[] = {
        intsetRemoveRange(NULL, 0, 1, NULL),
        intsetAddRange(NULL, 0, 1, NULL),
        intsetSymDiffCard(NULL, 1, 0, &number),
        intsetSymDiffCard(sets, 0, 0, &number),
        intsetSymDiffCard(sets, 1, 0, NULL),
        intsetCompact(NULL),
        intsetFromArray(NULL, 1, &out),
        intsetFromArray(&value, 1, NULL),
        intsetFromArray(&value, SIZE_MAX, &out),
        intsetAddMany(NULL, &value, 1, NULL),
        intsetAddMany(&is, NULL, 1, NULL),
        intsetRemoveMany(NULL, &value, 1, NULL),
        intsetRemoveMany(&is, NULL, 1, NULL),
        intsetFromBlob(NULL, 10, &out),
        intsetFromBlob(is, 10, NULL),
        intsetSample(is, 1, NULL, &value, &count),
        intsetSample(is, 1, &number, NULL, &count),
        intsetSample(is, 1, &number, &value, NULL),
        intsetChoose(is, 1, NULL, &value),
        intsetChoose(is, 1, &number, NULL),
        intsetPop(NULL, 1, &number, &value, &count),
        intsetPop(&is, 1, NULL, &value, &count),
        intsetPop(&is, 1, &number, NULL, &count),
        intsetPop(&is, 1, &number, &value, NULL),
    };
    for (size_t i = 0; i < COUNT(statuses); i++) CHECK(statuses[i] == INTSET_ERR_ARG);
    for (size_t i = 0; i < 4; i++) {
        CHECK(algebra[i](NULL, 1, &out) == INTSET_ERR_ARG && algebra[i](sets, 0, &out) == INTSET_ERR_ARG);
        CHECK(algebra[i](sets, 1, NULL) == INTSET_ERR_ARG);
    }
    for (size_t i = 0; i < 3; i++) {
        CHECK(cardinality[i](sets, 0, 0, &number) == INTSET_ERR_ARG);
        CHECK(cardinality[i](sets, 1, 0, NULL) == INTSET_ERR_ARG);
    }
    CHECK(holds(is, 2, VALUES(1)) && number == 0);
    free(is);
}

TEST(a_bad_blob_is_refused_with_no_allocation) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    unsigned char blob[16] = {0};
    intset *out = NULL;
    put_blob(blob, 2, VALUES(2, 1));
    CHECK(intsetFromBlob(blob, 12, &out) == INTSET_ERR_ORDER);
    CHECK(intsetFromBlob(blob, 11, &out) == INTSET_ERR_TRUNCATED);
    CHECK(intsetFromBlob(NULL, 0, &out) == INTSET_ERR_TRUNCATED);
    CHECK(intsetFromBlob(blob, 13, &out) == INTSET_ERR_TRAILING);
    put_header(blob, 1, 4);
    CHECK(intsetFromBlob(blob, 12, &out) == INTSET_ERR_ENCODING);
    const uint32_t huge[] = {1u << 29, (1u << 29) + 1, UINT32_MAX};
    for (size_t i = 0; i < COUNT(huge); i++) {
        put_header(blob, 8, huge[i]);
        CHECK(intsetFromBlob(blob, 8, &out) == INTSET_ERR_TRUNCATED);
        CHECK(intsetFromBlob(blob, 16, &out) == INTSET_ERR_TRUNCATED);
    }
    CHECK(out == NULL && heap.allocations == 0);
    put_header(blob, 8, 0);
    CHECK(intsetFromBlob(blob, 8, &out) == INTSET_OK && holds(out, 8, NULL, 0));
    intsetFree(out);
}
