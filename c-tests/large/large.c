/* Sets past 4 GiB and past 2^31 members, in real memory. The peak is about 17 GiB. */
#include <sys/mman.h>

#include "support.h"

#define GIB4 ((size_t)1 << 32)

/* `n` members from `first`, `step` apart. */
static intset *progression(size_t width, int64_t first, int64_t step, size_t n) {
    intset *is = malloc(8 + width * n);
    CHECK(is);
    put_header(is, (uint32_t)width, (uint32_t)n);
    for (size_t i = 0; i < n; i++) {
        uint64_t member = (uint64_t)(first + step * (int64_t)i);
        if (width == 4) put_little_endian(is->contents + 4 * i, member, 4);
        else put_little_endian(is->contents + 8 * i, member, 8);
    }
    return is;
}

/* Whether every one of the `n` members from position `at` follows the progression. */
static int runs(intset *is, size_t at, int64_t first, int64_t step, size_t n) {
    int64_t piece[4096], differs = 0;
    for (size_t done = 0, got; done < n; done += got) {
        size_t wanted = n - done < COUNT(piece) ? n - done : COUNT(piece);
        if ((got = intsetGetMany(is, (uint32_t)(at + done), wanted, piece)) != wanted) return 0;
        for (size_t i = 0; i < got; i++) differs |= piece[i] ^ (first + step * (int64_t)(done + i));
    }
    return !differs;
}

static int is_valid(intset *is) {
    return intsetValidateIntegrity((unsigned char *)is, intsetBlobLen(is), 1);
}

/* Puts a progression with no member below `first` through everything that moves or indexes it. */
static void exercise(size_t width, int64_t first, size_t n) {
    const int64_t last = first + (int64_t)n - 1, middle = last - 1000;
    intset *is = progression(width, first, 1, n), *out;
    uint32_t pos;
    int64_t value, drawn[200];
    uint64_t size, seed = 1;
    size_t count;
    CHECK(intsetBlobLen(is) == 8 + width * n && is_valid(is));
    CHECK(intsetFind(is, last) && !intsetFind(is, last + 1) && intsetMax(is) == last);
    CHECK(intsetSearch(is, last, &pos) && pos == n - 1 && intsetCountRange(is, first, last) == n);
    CHECK(intsetGet(is, (uint32_t)(n - 1), &value) && value == last);
    CHECK(intsetFindMany(is, VALUES(first, last, last + 1, middle), NULL) == 3);

    is = intsetAdd(is, first - 1, NULL);
    CHECK(intsetLen(is) == n + 1 && runs(is, 0, first - 1, 1, n + 1));
    is = intsetRemove(is, first - 1, NULL);
    CHECK(intsetLen(is) == n && runs(is, 0, first, 1, n));
    CHECK(intsetRemoveMany(&is, VALUES(middle, first), &count) == INTSET_OK && count == 2);
    CHECK(runs(is, 0, first + 1, 1, n - 1002) && runs(is, n - 1002, middle + 1, 1, 1000));
    CHECK(intsetAddMany(&is, VALUES(middle, first, last), &count) == INTSET_OK && count == 2);
    CHECK(intsetPop(&is, 200, &seed, drawn, &count) == INTSET_OK && intsetLen(is) == n - 200);
    CHECK(intsetAddMany(&is, drawn, 200, &count) == INTSET_OK && count == 200);
    CHECK(intsetLen(is) == n && runs(is, 0, first, 1, n));

    intset *few = new_blob(8, VALUES(first - 1, first, last, last + 1));
    CHECK(intsetInter(SETS(is, few), &out) == INTSET_OK && holds(out, intsetBlobLen(out) / 2 - 4, VALUES(first, last)));
    intsetFree(out);
    CHECK(intsetDiff(SETS(is, few), &out) == INTSET_OK && intsetLen(out) == n - 2);
    CHECK(runs(out, 0, first + 1, 1, n - 2) && intsetIsSubset(out, is) && !intsetEquals(out, is));
    CHECK(intsetInterCard(SETS(is, out), 0, &size) == INTSET_OK && size == n - 2);
    intsetFree(out);
    intsetFree(few);
    few = new_blob(width, VALUES(first - 1, last, last + 1));
    CHECK(intsetUnionCard(SETS(few, is), 0, &size) == INTSET_OK && size == n + 2);
    CHECK(intsetDiffCard(SETS(is, few, few), 0, &size) == INTSET_OK && size == n - 1);
    CHECK(intsetUnion(SETS(few, is), &out) == INTSET_OK && runs(out, 0, first - 1, 1, n + 2));
    intsetFree(out);
    CHECK(intsetSymDiff(SETS(is, few), &out) == INTSET_OK && runs(out, 0, first - 1, 1, n));
    CHECK(intsetMax(out) == last + 1 && intsetLen(out) == n + 1);
    intsetFree(out);
    CHECK(intsetInter(SETS(is, is), &out) == INTSET_OK && intsetEquals(out, is));
    intsetFree(out);
    CHECK(intsetFromBlob(is, intsetBlobLen(is), &out) == INTSET_OK && intsetEquals(out, is));
    intsetFree(out);

    CHECK(intsetRemoveRange(&is, INT64_MIN, middle, &count) == INTSET_OK && count == n - 1000);
    CHECK(intsetLen(is) == 1000 && runs(is, 0, middle + 1, 1, 1000));
}

TEST(past_4_gib) {
    exercise(8, (int64_t)1 << 40, GIB4 / 8 + 4);
}

TEST(past_2_to_the_31_members) {
    exercise(4, INT32_MIN + 5, ((size_t)1 << 31) + 5000);
}

TEST(growing_through_4_gib) {
    size_t n = GIB4 / 8 - 3;
    intset *is = progression(8, 0, 1, n);
    for (; n < GIB4 / 8 + 3; n++) {
        CHECK(n != (size_t)1 << 29 || intsetBlobLen(is) == 4294967304);
        is = intsetAdd(is, (int64_t)n, NULL);
    }
    CHECK(intsetLen(is) == n && runs(is, 0, 0, 1, n));
    put_little_endian(is->contents + 8 * (n - 1), 0, 8);
    CHECK(!is_valid(is));
}

TEST(widening_past_2_to_the_31_members) {
    const size_t n = ((size_t)1 << 31) + 7;
    intset *is = intsetAdd(progression(4, INT32_MIN, 1, n), INT64_MIN, NULL);
    CHECK(intsetBlobLen(is) == 16 + 8 * n && intsetMin(is) == INT64_MIN && runs(is, 1, INT32_MIN, 1, n));
    is = intsetRemove(is, INT64_MIN, NULL);
    CHECK(intsetCompact(&is) == INTSET_OK && intsetBlobLen(is) == 8 + 4 * n && runs(is, 0, INT32_MIN, 1, n));
}

TEST(sorting_past_4_gib) {
    const size_t n = GIB4 / 8 + 11;
    const int64_t first = (int64_t)1 << 40;
    int64_t *values = malloc(n * sizeof *values);
    CHECK(values && n % 7919 != 0);
    for (size_t i = 0; i < n; i++) values[i] = first + (int64_t)(i * 7919 % n);
    intset *is;
    CHECK(intsetFromArray(values, n, &is) == INTSET_OK && intsetLen(is) == n && runs(is, 0, first, 1, n));
}

TEST(interleaved_sets_past_4_gib) {
    const size_t n = GIB4 / 16 + 9;
    const int64_t first = (int64_t)1 << 40;
    intset *evens = progression(8, first, 2, n), *odds = progression(8, first + 1, 2, n), *all, *out;
    CHECK(intsetUnion(SETS(evens, odds), &all) == INTSET_OK && runs(all, 0, first, 1, 2 * n));
    CHECK(intsetDiff(SETS(all, evens), &out) == INTSET_OK && intsetEquals(out, odds));
}

TEST(the_member_limit) {
    /* Every 32-bit value but 0: the most members that a set can have. */
    intset *is = progression(4, INT32_MIN, 1, UINT32_MAX), *zero = new_blob(4, VALUES(0));
    is = intsetAdd(intsetRemove(is, 0, NULL), INT32_MAX, NULL);
    uint64_t size, seed = 1;
    CHECK(intsetLen(is) == UINT32_MAX && is_valid(is) && intsetFind(is, INT32_MAX));
    CHECK(intsetCountRange(is, INT64_MIN, INT64_MAX) == UINT32_MAX);
    CHECK(intsetAddMany(&is, VALUES(5, 0), NULL) == INTSET_ERR_FULL && intsetLen(is) == UINT32_MAX);
    CHECK(intsetUnionCard(SETS(is, zero), 0, &size) == INTSET_OK && size == GIB4);

    /* Half of the members lie past RAND_MAX, and each way of drawing reaches them as often. */
    int64_t sampled[1000], chosen[1000];
    size_t high[3] = {0}, written;
    CHECK(intsetSample(is, 1000, &seed, sampled, &written) == INTSET_OK);
    CHECK(intsetChoose(is, 1000, &seed, chosen) == INTSET_OK);
    for (size_t i = 0; i < 1000; i++)
        high[0] += intsetRandom(is) > 0, high[1] += sampled[i] > 0, high[2] += chosen[i] > 0;
    for (size_t i = 0; i < 3; i++) CHECK(high[i] > 420 && high[i] < 580);
}

TEST(a_union_past_the_member_limit) {
    /* Two real sets this large do not fit in memory, so the input is untouched pages. */
    int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE;
    intset *zeros = mmap(NULL, 8 + 2 * GIB4, PROT_READ | PROT_WRITE, flags, -1, 0), *out = NULL;
    CHECK(zeros != MAP_FAILED);
    put_header(zeros, 2, UINT32_MAX);
    CHECK(intsetUnion(SETS(zeros, new_blob(2, VALUES(1))), &out) == INTSET_ERR_FULL && !out);
}
