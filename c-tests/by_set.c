/* Changing a set by another leaves the bytes that the bulk calls leave. */
#include "support.h"

enum { LONGEST = 6000 };

static uint64_t seed = 1;
static int64_t values[LONGEST];

/* Its width is `width`, though its members may need only that of `extra`. */
static intset *random_set(size_t n, int64_t extra, size_t width) {
    intset *is;
    for (size_t i = 0; i < n; i++) values[i] = i ? (int64_t)(next_random(&seed) % 9000) - 4000 : extra;
    CHECK(intsetFromArray(values, n, &is) == INTSET_OK);
    intset *wide = new_blob(width, values, intsetGetMany(is, 0, n, values));
    intsetFree(is);
    return wide;
}

static intset *any_set(size_t n) {
    const int64_t extras[] = {1, -70000, INT64_MAX};
    size_t needed = next_random(&seed) % 3, width = needed + next_random(&seed) % (3 - needed);
    return random_set(n, extras[needed], (size_t)2 << width);
}

static void compare(intset *is, intset *other) {
    for (int call = 0; call < 3; call++) {
        intset *ours = intsetDup(is), *expected = intsetDup(is);
        size_t n = intsetGetMany(call < 2 ? other : is, 0, LONGEST, values), count, expected_count;
        for (size_t i = 0; call == 2 && i < n;) {
            if (intsetFind(other, values[i])) values[i] = values[--n];
            else i++;
        }
        CHECK((call ? intsetRemoveMany : intsetAddMany)(&expected, values, n, &expected_count) == INTSET_OK);
        CHECK((call == 0 ? intsetAddSet : call == 1 ? intsetRemoveSet : intsetRetainSet)(
                  &ours, other == is ? ours : other, &count) == INTSET_OK);
        CHECK(count == expected_count && intsetBlobLen(ours) == intsetBlobLen(expected));
        CHECK(memcmp(ours, expected, intsetBlobLen(ours)) == 0);
        intsetFree(ours), intsetFree(expected);
    }
}

TEST(a_change_by_a_set_equals_the_bulk_call) {
    const size_t lengths[] = {0, 1, 12, 40, 700, LONGEST};
    for (size_t round = 0; round < 4 * COUNT(lengths) * COUNT(lengths); round++) {
        intset *is = any_set(lengths[round % COUNT(lengths)]);
        intset *other = any_set(lengths[round / COUNT(lengths) % COUNT(lengths)]);
        compare(is, other), compare(is, is);
        free(is), free(other);
    }
}

/* The other set is far shorter, but takes several pieces. */
TEST(a_long_set_is_retained_by_a_far_shorter_one) {
    for (size_t width = 4; width <= 8; width *= 2) {
        intset *is = intsetNew();
        CHECK(intsetAddRange(&is, -100000, 100000, NULL) == INTSET_OK);
        for (size_t i = 0; i < LONGEST; i++) values[i] = 40 * (int64_t)i - 120000;
        if (width == 8) values[LONGEST - 1] = (1ll << 32) + 1;
        intset *other = new_blob(width, values, LONGEST);
        size_t removed;
        CHECK(intsetRetainSet(&is, other, &removed) == INTSET_OK && removed == 200001 - 5001);
        CHECK(holds(is, 4, values + 500, 5001));
        intsetFree(is), free(other);
    }
}

TEST(a_change_by_a_set_keeps_the_width) {
    intset *is = new_blob(4, VALUES(1, 2, 70000)), *other = new_blob(8, VALUES(2, 70000));
    CHECK(intsetRemoveSet(&is, other, NULL) == INTSET_OK && holds(is, 4, VALUES(1)));
    CHECK(intsetAddSet(&is, other, NULL) == INTSET_OK && holds(is, 4, VALUES(1, 2, 70000)));
    other = intsetRemove(other, 70000, NULL);
    CHECK(intsetRetainSet(&is, other, NULL) == INTSET_OK && holds(is, 4, VALUES(2)));
    intsetFree(is), intsetFree(other);
}

TEST(a_change_by_a_set_checks_its_arguments) {
    intsetStatus (*const calls[])(intset **, const intset *, size_t *) = {intsetAddSet, intsetRemoveSet, intsetRetainSet};
    intset *is = new_blob(2, VALUES(1)), *none = NULL, *damaged = new_blob(3, NULL, 0);
    size_t count = 7;
    for (size_t i = 0; i < COUNT(calls); i++) {
        CHECK(calls[i](NULL, is, &count) == INTSET_ERR_ARG && calls[i](&none, is, &count) == INTSET_ERR_ARG);
        CHECK(calls[i](&is, NULL, &count) == INTSET_ERR_ARG && calls[i](&none, NULL, &count) == INTSET_ERR_ARG);
        CHECK(calls[i](&is, damaged, &count) == INTSET_ERR_ENCODING);
        CHECK(calls[i](&damaged, damaged, &count) == INTSET_ERR_ENCODING);
    }
    CHECK(count == 7 && holds(is, 2, VALUES(1)));
    free(is), free(damaged);
}
