/* intsetSelect. tests/selecting.rs compares its pages with a model. */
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
