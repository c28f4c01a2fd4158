/* Blobs written without the library's help, and a seeded generator. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include "runner.h"

static inline uint64_t next_random(uint64_t *state) {
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (*state ^ *state >> 33) * 0xff51afd7ed558ccdu ^ *state >> 29;
}

static inline void put_little_endian(void *to, uint64_t value, size_t bytes) {
    for (size_t i = 0; i < bytes; i++) ((unsigned char *)to)[i] = (unsigned char)(value >> 8 * i);
}

static inline void put_header(void *blob, uint32_t width, uint32_t length) {
    put_little_endian(blob, width | (uint64_t)length << 32, 8);
}

static inline intset *put_blob(void *to, size_t width, const int64_t *members, size_t n) {
    put_header(to, (uint32_t)width, (uint32_t)n);
    for (size_t i = 0; i < n; i++)
        put_little_endian((char *)to + 8 + i * width, (uint64_t)members[i], width);
    return to;
}

/* A blob from malloc, as Redis adopts one from disk. */
static inline intset *new_blob(size_t width, const int64_t *members, size_t n) {
    return put_blob(malloc(8 + width * n), width, members, n);
}

static inline int holds(intset *is, size_t width, const int64_t *members, size_t n) {
    intset *expected = new_blob(width, members, n);
    int same = intsetBlobLen(is) == 8 + width * n && memcmp(is, expected, 8 + width * n) == 0;
    free(expected);
    return same;
}

/* Expands to an array and its count. */
#define VALUES(...) (const int64_t[]){__VA_ARGS__}, COUNT(((const int64_t[]){__VA_ARGS__}))
#define SETS(...) (const intset *[]){__VA_ARGS__}, COUNT(((const intset *[]){__VA_ARGS__}))

typedef intsetStatus Algebra(const intset *const *, size_t, intset **);
typedef intsetStatus Cardinality(const intset *const *, size_t, uint64_t, uint64_t *);
#define EACH_ALGEBRA {intsetInter, intsetUnion, intsetDiff, intsetSymDiff}
#define EACH_CARDINALITY {intsetInterCard, intsetUnionCard, intsetDiffCard}

#endif
