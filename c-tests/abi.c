/* The record of the ABI. Add to it; never change or remove a line.
 *
 * A changed type, layout or number fails to compile, and a missing symbol fails to link. */
#include "runner.h"

/* The function's address, if it has exactly this type. */
#define EXPORT(name, result, ...) _Generic(name, result (*)(__VA_ARGS__): (void (*)(void))name)

static void (*volatile const exports[])(void) = {
    EXPORT(intsetNew, intset *, void),
    EXPORT(intsetAdd, intset *, intset *, int64_t, uint8_t *),
    EXPORT(intsetRemove, intset *, intset *, int64_t, int *),
    EXPORT(intsetFind, uint8_t, intset *, int64_t),
    EXPORT(intsetGet, uint8_t, intset *, uint32_t, int64_t *),
    EXPORT(intsetLen, uint32_t, const intset *),
    EXPORT(intsetRandom, int64_t, intset *),
    EXPORT(intsetMin, int64_t, intset *),
    EXPORT(intsetMax, int64_t, intset *),
    EXPORT(intsetBlobLen, size_t, intset *),
    EXPORT(intsetValidateIntegrity, int, const unsigned char *, size_t, int),
    EXPORT(intsetAllocSize, size_t, intset *),
    EXPORT(intsetFree, void, intset *),
    EXPORT(intsetDup, intset *, intset *),
    EXPORT(intsetSetHooks, intsetStatus, const intsetHooks *, size_t),
    EXPORT(intsetStrerror, const char *, int),
    EXPORT(intsetVersion, const char *, void),
    EXPORT(intsetBackend, const char *, void),
    EXPORT(intsetSearch, uint8_t, const intset *, int64_t, uint32_t *),
    EXPORT(intsetCountRange, uint32_t, const intset *, int64_t, int64_t),
    EXPORT(intsetRemoveRange, intsetStatus, intset **, int64_t, int64_t, size_t *),
    EXPORT(intsetCompact, intsetStatus, intset **),
    EXPORT(intsetFromArray, intsetStatus, const int64_t *, size_t, intset **),
    EXPORT(intsetAddMany, intsetStatus, intset **, const int64_t *, size_t, size_t *),
    EXPORT(intsetRemoveMany, intsetStatus, intset **, const int64_t *, size_t, size_t *),
    EXPORT(intsetFindMany, size_t, const intset *, const int64_t *, size_t, uint8_t *),
    EXPORT(intsetGetMany, size_t, const intset *, uint32_t, size_t, int64_t *),
    EXPORT(intsetFromBlob, intsetStatus, const void *, size_t, intset **),
    EXPORT(intsetInter, intsetStatus, const intset *const *, size_t, intset **),
    EXPORT(intsetUnion, intsetStatus, const intset *const *, size_t, intset **),
    EXPORT(intsetDiff, intsetStatus, const intset *const *, size_t, intset **),
    EXPORT(intsetSymDiff, intsetStatus, const intset *const *, size_t, intset **),
    EXPORT(intsetInterCard, intsetStatus, const intset *const *, size_t, uint64_t, uint64_t *),
    EXPORT(intsetUnionCard, intsetStatus, const intset *const *, size_t, uint64_t, uint64_t *),
    EXPORT(intsetDiffCard, intsetStatus, const intset *const *, size_t, uint64_t, uint64_t *),
    EXPORT(intsetEquals, uint8_t, const intset *, const intset *),
    EXPORT(intsetIsSubset, uint8_t, const intset *, const intset *),
    EXPORT(intsetSample, intsetStatus, const intset *, size_t, uint64_t *, int64_t *, size_t *),
    EXPORT(intsetChoose, intsetStatus, const intset *, size_t, uint64_t *, int64_t *),
    EXPORT(intsetPop, intsetStatus, intset **, size_t, uint64_t *, int64_t *, size_t *),
    EXPORT(intsetParseMany, size_t, const char *const *, const size_t *, size_t, int64_t *),
    EXPORT(intsetWriteResp, intsetStatus, const int64_t *, size_t, char *, size_t, size_t *),
    EXPORT(intsetAddRange, intsetStatus, intset **, int64_t, int64_t, size_t *),
    EXPORT(intsetSymDiffCard, intsetStatus, const intset *const *, size_t, uint64_t, uint64_t *),
    EXPORT(intsetScan, size_t, const intset *, uint32_t, uint32_t *, size_t, int64_t *),
    EXPORT(intsetView, intsetStatus, const void *, size_t, int, const intset **),
    EXPORT(intsetAddSet, intsetStatus, intset **, const intset *, size_t *),
    EXPORT(intsetRemoveSet, intsetStatus, intset **, const intset *, size_t *),
    EXPORT(intsetRetainSet, intsetStatus, intset **, const intset *, size_t *),
    EXPORT(intsetSelect, intsetStatus, const intsetQuery *, int64_t, int64_t, size_t, int64_t *, size_t *),
    EXPORT(intsetSelectAny, intsetStatus, const intsetQuery *, const intsetGroup *, size_t, int64_t, int64_t, size_t,
           int64_t *, size_t *),
};

TEST(every_recorded_symbol_is_linked) {
    for (size_t i = 0; i < COUNT(exports); i++) CHECK(exports[i] != NULL);
}

#define SAME(a, b) _Static_assert((a) == (b), #a)
#define FIELD(type, name, offset, ...) \
    SAME(_Generic(((type *)0)->name, __VA_ARGS__: offsetof(type, name)), offset)

SAME(sizeof(intset), 8);
SAME(_Alignof(intset), 4);
FIELD(struct intset, encoding, 0, uint32_t);
FIELD(struct intset, length, 4, uint32_t);
FIELD(struct intset, contents, 8, int8_t *);
SAME(INTSET_ENC_INT16, 2);
SAME(INTSET_ENC_INT32, 4);
SAME(INTSET_ENC_INT64, 8);

/* This struct may grow at its end, so its size is not recorded. */
FIELD(struct intsetHooks, allocate, 0 * sizeof(void *), void *(*)(size_t));
FIELD(struct intsetHooks, reallocate, 1 * sizeof(void *), void *(*)(void *, size_t));
FIELD(struct intsetHooks, release, 2 * sizeof(void *), void (*)(void *));
FIELD(struct intsetHooks, block_size, 3 * sizeof(void *), size_t (*)(size_t));
FIELD(struct intsetHooks, fatal, 4 * sizeof(void *), void (*)(const char *));

SAME(sizeof(intsetQuery), 5 * sizeof(void *));
FIELD(struct intsetQuery, all, 0 * sizeof(void *), const intset *const *);
FIELD(struct intsetQuery, n_all, 1 * sizeof(void *), size_t);
FIELD(struct intsetQuery, none, 2 * sizeof(void *), const intset *const *);
FIELD(struct intsetQuery, n_none, 3 * sizeof(void *), size_t);
FIELD(struct intsetQuery, descending, 4 * sizeof(void *), int);

SAME(sizeof(intsetGroup), 2 * sizeof(void *));
FIELD(struct intsetGroup, sets, 0 * sizeof(void *), const intset *const *);
FIELD(struct intsetGroup, n, 1 * sizeof(void *), size_t);

SAME(sizeof(enum intsetStatus), sizeof(int));
SAME(INTSET_OK, 0);
SAME(INTSET_ERR_NOMEM, 1);
SAME(INTSET_ERR_ARG, 2);
SAME(INTSET_ERR_FULL, 3);
SAME(INTSET_ERR_EMPTY, 4);
SAME(INTSET_ERR_TRUNCATED, 5);
SAME(INTSET_ERR_TRAILING, 6);
SAME(INTSET_ERR_ENCODING, 7);
SAME(INTSET_ERR_ORDER, 8);
SAME(INTSET_ERR_BUSY, 9);
