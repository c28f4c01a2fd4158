/* Sets that are read where they lie: intsetView, and the const prototypes. */
#define INTSET_CONST
#include "heap.h"

TEST(a_view_walks_sets_that_follow_each_other) {
    CHECK(intsetSetHooks(&counting_hooks, sizeof counting_hooks) == INTSET_OK);
    unsigned char file[1 + 14 + 8 + 24 + 3] = {0};
    put_blob(file + 1, 2, VALUES(-1, 5, 7)), put_header(file + 15, 4, 0), put_blob(file + 23, 8, VALUES(1, INT64_MAX));
    for (int deep = 0; deep <= 2; deep++) {
        const uint32_t lengths[] = {3, 0, 2};
        const intset *is = NULL;
        size_t at = 1;
        for (size_t i = 0; i < COUNT(lengths); at += intsetBlobLen(is), i++) {
            CHECK(intsetView(file + at, sizeof file - at, deep, &is) == INTSET_OK);
            CHECK((const void *)is == file + at && intsetLen(is) == lengths[i]);
        }
        CHECK(intsetView(file + at, sizeof file - at, deep, &is) == INTSET_ERR_TRUNCATED && intsetMax(is) == INT64_MAX);
    }
    CHECK(heap.allocations == 0);
}

TEST(a_view_of_bad_bytes_is_an_error) {
    unsigned char bytes[40] = {0};
    const intset *is = NULL;
    CHECK(intsetView(NULL, 0, 1, &is) == INTSET_ERR_TRUNCATED && intsetView(NULL, 8, 1, &is) == INTSET_ERR_ARG);
    CHECK(intsetView(bytes, SIZE_MAX, 0, &is) == INTSET_ERR_ARG);
    const uint32_t widths[] = {0, 1, 3, 16, 0x102, UINT32_MAX}, lengths[] = {5, 1u << 29, (1u << 29) + 1, UINT32_MAX};
    for (size_t i = 0; i < COUNT(widths); i++) {
        put_header(bytes, widths[i], (uint32_t)i % 2);
        CHECK(intsetView(bytes, sizeof bytes, 0, &is) == INTSET_ERR_ENCODING);
    }
    for (size_t i = 0; i < COUNT(lengths); i++) {
        put_header(bytes, 8, lengths[i]);
        CHECK(intsetView(bytes, sizeof bytes, 0, &is) == INTSET_ERR_TRUNCATED);
    }
    for (int64_t second = 1; second <= 2; second++) {
        put_blob(bytes, 4, VALUES(2, second));
        CHECK(intsetView(bytes, sizeof bytes, 1, &is) == INTSET_ERR_ORDER);
    }
    CHECK(is == NULL && intsetView(bytes, sizeof bytes, 0, NULL) == INTSET_ERR_ARG);
    CHECK(intsetView(bytes, sizeof bytes, 0, &is) == INTSET_OK && intsetLen(is) == 2);
}

TEST(with_INTSET_CONST_every_reader_takes_a_const_set) {
    const intset *is = new_blob(2, VALUES(7));
    int64_t member;
    CHECK(intsetFind(is, 7) && intsetGet(is, 0, &member) && member == 7 && intsetRandom(is) == 7);
    CHECK(intsetMin(is) == 7 && intsetMax(is) == 7 && intsetBlobLen(is) == 10 && intsetAllocSize(is) == 10);
    intset *copy = intsetDup(is);
    CHECK(holds(copy, 2, VALUES(7)));
    intsetFree(copy), free((void *)is);
}
