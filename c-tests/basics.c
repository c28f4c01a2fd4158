/* Redis's functions, as a C program sees them. */
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include "pages.h"
#include "support.h"

TEST(a_set_widens_and_never_narrows) {
    intset *is = intsetNew();
    CHECK(holds(is, 2, NULL, 0));
    is = intsetAdd(intsetAdd(intsetAdd(is, 10, NULL), -1, NULL), 5, NULL);
    CHECK(memcmp(is, "\2\0\0\0\3\0\0\0\xff\xff\5\0\x0a\0", 14) == 0);
    CHECK(!intsetFind(is, 65536 + 5));
    is = intsetAdd(is, 32768, NULL);
    CHECK(holds(is, 4, VALUES(-1, 5, 10, 32768)));
    is = intsetAdd(is, INT64_MIN, NULL);
    CHECK(holds(is, 8, VALUES(INT64_MIN, -1, 5, 10, 32768)));
    CHECK(intsetMin(is) == INT64_MIN && intsetMax(is) == 32768 && intsetLen(is) == 5);
    is = intsetRemove(intsetRemove(is, INT64_MIN, NULL), 32768, NULL);
    CHECK(holds(is, 8, VALUES(-1, 5, 10)) && intsetAllocSize(is) == 32);
    free(is);
}

TEST(success_is_written_at_its_own_width) {
    uint8_t bytes[] = {7, 7, 7, 7, 7};
    int ints[] = {-1, -1, -1};
    intset *is = intsetAdd(intsetNew(), 1, &bytes[1]);
    CHECK(memcmp(bytes, "\7\1\7\7\7", 5) == 0);
    is = intsetAdd(is, 1, &bytes[1]);
    CHECK(memcmp(bytes, "\7\0\7\7\7", 5) == 0);
    is = intsetRemove(is, 1, &ints[1]);
    CHECK(ints[0] == -1 && ints[1] == 1 && ints[2] == -1);
    ints[1] = -1;
    is = intsetRemove(is, 1, &ints[1]);
    CHECK(ints[0] == -1 && ints[1] == 0 && ints[2] == -1);
    intsetFree(is);
}

TEST(get_leaves_the_value_alone_out_of_range) {
    intset *is = new_blob(4, VALUES(-70000, 3));
    int64_t value = 42;
    CHECK(!intsetGet(is, 2, &value) && !intsetGet(is, UINT32_MAX, &value) && value == 42);
    CHECK(intsetGet(is, 0, &value) == 1 && value == -70000);
    free(is);
}

TEST(a_set_can_be_moved_copied_and_adopted) {
    intset *is = new_blob(2, VALUES(1, 2, 3)), *moved = malloc(14);
    memcpy(moved, is, 14);
    memset(is, 0xee, 14);
    free(is);
    intset *copy = intsetDup(moved), *empty = intsetDup(NULL);
    moved = intsetAdd(moved, -50000, NULL);
    CHECK(holds(moved, 4, VALUES(-50000, 1, 2, 3)));
    CHECK(holds(copy, 2, VALUES(1, 2, 3)) && holds(empty, 2, NULL, 0));
    intsetFree(NULL);
    free(moved), free(copy), free(empty);
}

TEST(random_follows_libc) {
    const int64_t members[] = {-9, 0, 4, 70000, 80000, 90000, 99999};
    intset *is = new_blob(4, members, 7);
    int64_t expected[200];
    srand(5);
    for (size_t i = 0; i < COUNT(expected); i++) expected[i] = members[rand() % 7];
    srand(5);
    for (size_t i = 0; i < COUNT(expected); i++) CHECK(intsetRandom(is) == expected[i]);
    free(is);
}

/* rand has 7.4 times as many results as the set has members, so one draw in 18 must be made again.
 * Only the members that should be drawn are written, so the set takes little memory. */
TEST(random_skips_the_last_partial_round_of_rand) {
    enum { DRAWS = 400 };
    const uint32_t len = RAND_MAX / 8 + RAND_MAX / 100;
    intset *is = (intset *)new_pages(8 + 2 * (size_t)len);
    put_header(is, 2, len);
    int64_t expected[DRAWS];
    size_t skipped = 0;
    srand(5);
    for (size_t i = 0; i < DRAWS; i++) {
        uint32_t draw;
        while ((draw = (uint32_t)rand()) >= 7 * len) skipped++;
        expected[i] = 1 + draw % len % 30000;
        put_little_endian(is->contents + 2 * (size_t)(draw % len), (uint64_t)expected[i], 2);
    }
    srand(5);
    for (size_t i = 0; i < DRAWS; i++) CHECK(intsetRandom(is) == expected[i]);
    CHECK(skipped > 0);
}

/* On Windows RAND_MAX is 32767, and one call of rand would never reach most of these. */
TEST(random_reaches_all_of_a_large_set) {
    enum { PARTS = 10, PART = 10000, DRAWS = 20000 };
    intset *is = intsetNew();
    CHECK(intsetAddRange(&is, 0, PARTS * PART - 1, NULL) == INTSET_OK);
    int drawn[PARTS] = {0};
    for (int i = 0; i < DRAWS; i++) drawn[intsetRandom(is) / PART]++;
    /* This allows about five standard deviations. */
    for (int i = 0; i < PARTS; i++) CHECK(abs(drawn[i] - DRAWS / PARTS) < 200);
    intsetFree(is);
}

TEST(validation) {
    unsigned char blob[32] = {0};
    put_blob(blob, 2, VALUES(1, 2));
    CHECK(intsetValidateIntegrity(blob, 12, 0) == 1 && intsetValidateIntegrity(blob, 12, -5) == 1);
    for (size_t size = 0; size < 32; size++)
        CHECK(intsetValidateIntegrity(blob, size, 0) == (size == 12));
    for (int64_t first = 1; first <= 2; first++) {
        put_blob(blob, 2, VALUES(first, 1));
        CHECK(intsetValidateIntegrity(blob, 12, 0) && !intsetValidateIntegrity(blob, 12, 256));
    }
    put_header(blob, 2, 0);
    CHECK(!intsetValidateIntegrity(blob, 8, 0) && !intsetValidateIntegrity(NULL, 8, 1));
    put_header(blob, 3, 1);
    CHECK(!intsetValidateIntegrity(blob, 11, 0));
    put_header(blob, 8, 1u << 29);
    CHECK(!intsetValidateIntegrity(blob, 8, 0));
    put_header(blob, 8, (1u << 29) + 1);
    CHECK(!intsetValidateIntegrity(blob, 16, 0));
}

#ifdef _WIN32
SKIPPED_TEST(a_set_works_on_both_sides_of_a_fork, "needs fork")
#else
TEST(a_set_works_on_both_sides_of_a_fork) {
    intset *is = intsetAdd(intsetNew(), 1, NULL);
    pid_t child = fork();
    is = intsetAdd(is, child ? 2 : 3, NULL);
    CHECK(holds(is, 2, VALUES(1, child ? 2 : 3)));
    free(is);
    if (!child) _exit(0);
    int status;
    CHECK(waitpid(child, &status, 0) == child && status == 0);
}
#endif

#if INTSET_VERSION_NUM != (INTSET_VERSION_MAJOR << 16 | INTSET_VERSION_MINOR << 8 | INTSET_VERSION_PATCH) || \
    INTSET_VERSION_NUM < 0x010100
#error "the preprocessor cannot test the version"
#endif

TEST(the_header_has_the_version_of_the_library) {
    int major, minor, patch;
    CHECK(sscanf(intsetVersion(), "%d.%d.%d", &major, &minor, &patch) == 3);
    CHECK(major == INTSET_VERSION_MAJOR && minor == INTSET_VERSION_MINOR && patch == INTSET_VERSION_PATCH);
    CHECK(strcmp(intsetVersion(), INTSET_VERSION) == 0);
}

TEST(status_texts) {
    for (int a = 0; a <= INTSET_ERR_BUSY; a++)
        for (int b = -1; b < a; b++) CHECK(strcmp(intsetStrerror(a), intsetStrerror(b)) != 0);
    CHECK(strcmp(intsetStrerror(INTSET_ERR_NOMEM), "out of memory") == 0);
    CHECK(strcmp(intsetStrerror(1000), "unknown status") == 0);
}
