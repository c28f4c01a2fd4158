/* intsetScan: its promises, while the set changes between the pages. */
#include "support.h"

enum { MEMBERS = 3000, ROOM = 40 };

/* Member `i` of each kind of set: dense, strided, clustered far from zero, and equal halves. */
static int64_t member(int kind, int64_t i) {
    const int64_t starts[] = {-1000, -70000, 0, INT64_MAX - MEMBERS, INT64_MIN, 0};
    const int64_t steps[] = {1, 65536, (int64_t)1 << 32, 1, (int64_t)1 << 51, ((int64_t)1 << 32) + 1};
    return starts[kind] + i * steps[kind];
}

static intset *whole(int kind) {
    intset *is = intsetNew();
    for (int i = 0; i < MEMBERS; i++) is = intsetAdd(is, member(kind, i), NULL);
    return is;
}

TEST(a_scan_returns_each_member_once_in_pages_of_half_the_room) {
    for (int run = 0; run < 12; run++) {
        int kind = run / 2, removes = run % 2, pages = 0;
        intset *is = whole(kind), *unseen = whole(kind);
        uint32_t cursor = 0;
        do {
            int64_t page[ROOM];
            size_t n = intsetScan(is, 7, &cursor, ROOM, page), removed;
            CHECK(n <= ROOM && intsetRemoveMany(&unseen, page, n, &removed) == INTSET_OK && removed == n);
            if (removes) CHECK(intsetRemoveMany(&is, page, n, NULL) == INTSET_OK);
            CHECK(++pages <= 3 * MEMBERS / ROOM);
        } while (cursor);
        CHECK(intsetLen(unseen) == 0);
        intsetFree(is), intsetFree(unseen);
    }
}

TEST(a_scan_ends_while_a_writer_runs_ahead_and_widens_the_set) {
    intset *is = whole(0), *unseen = whole(0);
    int64_t next = 30000, page[ROOM];
    uint32_t cursor = 0, pages = 0;
    do {
        size_t n = intsetScan(is, 7, &cursor, ROOM, page);
        CHECK(n <= ROOM && intsetRemoveMany(&unseen, page, n, NULL) == INTSET_OK);
        CHECK(intsetRemoveRange(&is, 30000, next - 500, NULL) == INTSET_OK);
        CHECK(intsetAddRange(&is, next, next + 99, NULL) == INTSET_OK);
        next += ++pages == 80 ? (int64_t)1 << 40 : 100;
        CHECK(pages <= 3 * MEMBERS / ROOM);
    } while (cursor);
    CHECK(intsetLen(unseen) == 0 && intsetBlobLen(is) == 8 + 8 * intsetLen(is));
    intsetFree(is), intsetFree(unseen);
}

TEST(a_page_that_cannot_be_split_asks_for_room) {
    /* A repeated member is the plainest way to share a hash. */
    intset *is = new_blob(2, VALUES(7, 7, 7));
    int64_t page[3];
    uint32_t cursor = 0, before;
    CHECK(intsetScan(is, 7, &cursor, 0, NULL) == 1 && cursor == 0);
    size_t n;
    do before = cursor;
    while ((n = intsetScan(is, 7, &cursor, 2, page)) == 0 && cursor);
    CHECK(n == 3 && cursor == before);
    CHECK(intsetScan(is, 7, &cursor, 3, page) == 3 && cursor == 0 && page[2] == 7);
    free(is);
}

TEST(values_that_share_a_hash_under_one_salt_do_not_under_another) {
    intset *is = intsetNew();
    for (int64_t i = 0; i < MEMBERS; i++) is = intsetAdd(is, (i << 32) + (int32_t)(i * 0x85ebca6b), NULL);
    int64_t page[ROOM];
    for (uint32_t salt = 0, cursor = 0; salt < 20; salt++, cursor = 0) {
        size_t n = intsetScan(is, salt, &cursor, ROOM, page);
        CHECK(salt ? n <= ROOM : n == MEMBERS);
    }
    intsetFree(is);
}
