/* Takes the place of src/intset.c in a Redis or Valkey fork. Link the server with libintset.
 * SPDX-License-Identifier: BSD-3-Clause */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "intset.h" /* The host's own, or libintset's. */

#include "endianconv.h"
#include "zmalloc.h" /* Some hosts rename zmalloc and its kin here. */
#if __has_include("serverassert.h")
#include "serverassert.h"
#define INTSET_HOST_IS_VALKEY
#else
#include "redisassert.h"
#endif

/* What this file needs of libintset's header, so that the host's build needs no include path. */
#ifndef LIBINTSET_H
#define INTSET_ENC_INT16 2
#define INTSET_ENC_INT32 4
#define INTSET_ENC_INT64 8
typedef struct intsetHooks {
    void *(*allocate)(size_t size);
    void *(*reallocate)(void *block, size_t size);
    void (*release)(void *block);
    size_t (*block_size)(size_t size);
    void (*fatal)(const char *message);
} intsetHooks;
typedef enum intsetStatus { INTSET_OK = 0 } intsetStatus;
intsetStatus intsetSetHooks(const intsetHooks *hooks, size_t sizeof_hooks);
uint8_t intsetSearch(const intset *is, int64_t value, uint32_t *pos);
#endif

#ifdef USE_JEMALLOC
static size_t intsetHostBlockSize(size_t size) {
    return je_nallocx(size, 0);
}
#else
#define intsetHostBlockSize NULL /* No other allocator of the host's can tell. */
#endif

static void intsetHostFatal(const char *message) {
    _serverAssert(message, __FILE__, __LINE__);
}

/* Runs before main(), and so before the first set exists. */
__attribute__((constructor)) static void intsetSetHostHooks(void) {
    const intsetHooks hooks = {zmalloc, zrealloc, zfree, intsetHostBlockSize, intsetHostFatal};
    if (intsetSetHooks(&hooks, sizeof hooks) != INTSET_OK) {
        /* The host's crash report does not work this early. */
        fputs("libintset: a set was allocated before the server could set its hooks\n", stderr);
        abort();
    }
}

static inline size_t intsetHostWidth(const intset *is, const char *complaint) {
    size_t width = is ? intrev32ifbe(is->encoding) : 0;
    if (__builtin_expect(width != 2 && width != 4 && width != 8, 0)) {
        intsetHostFatal(complaint);
        abort();
    }
    return width;
}

/* These two override the library's, so that link-time optimisation can inline them in the host's
 * loops. They also keep this file in a host that links its objects from an archive. */
uint32_t intsetLen(const intset *is) {
    intsetHostWidth(is, "libintset: intsetLen: the set is NULL or has an unknown width");
    return intrev32ifbe(is->length);
}

uint8_t intsetGet(intset *is, uint32_t pos, int64_t *value) {
    size_t width = intsetHostWidth(is, "libintset: intsetGet: the set is NULL or has an unknown width");
    if (pos >= intrev32ifbe(is->length)) return 0;
    /* Read the eight bytes that end with the member, and shift out the rest. */
    uint64_t word;
    memcpy(&word, (const char *)is + (pos + (size_t)1) * width, sizeof word);
    *value = (int64_t)intrev64ifbe(word) >> (64 - 8 * width);
    return 1;
}

#ifdef INTSET_HOST_IS_VALKEY
/* Valkey's unit tests call these internals of the file that this one replaces. */
static inline uint8_t _intsetValueEncoding(int64_t value) {
    return value == (int16_t)value ? 2 : value == (int32_t)value ? 4 : 8;
}

uint8_t testOnlyIntsetValueEncoding(int64_t value) {
    return _intsetValueEncoding(value);
}

int64_t testOnlyIntsetGet(intset *is, int pos) {
    int64_t value = 0;
    if (!intsetGet(is, pos, &value)) intsetHostFatal("testOnlyIntsetGet: no such position");
    return value;
}

int64_t testOnlyIntsetGetEncoded(intset *is, int pos, uint8_t width) {
    if (width != intrev32ifbe(is->encoding)) intsetHostFatal("testOnlyIntsetGetEncoded: wrong width");
    return testOnlyIntsetGet(is, pos);
}

uint8_t testOnlyIntsetSearch(intset *is, int64_t value, uint32_t *pos) {
    return intsetSearch(is, value, pos);
}
#endif

#ifdef REDIS_TEST
/* `redis-server test intset`: a set passes through each width on the host's allocator. */
int intsetTest(int argc, char *argv[], int flags) {
    (void)argc, (void)argv, (void)flags;
    size_t used = zmalloc_used_memory();
    intset *is = intsetNew();
    int ok = zmalloc_used_memory() > used;
    for (int bit = 0; bit < 63; bit++) {
        int64_t value = -((int64_t)1 << bit);
        is = intsetAdd(is, value, NULL);
        ok &= intsetFind(is, value) && !intsetFind(is, -value) && intsetLen(is) == bit + 1u;
        ok &= intsetValidateIntegrity((unsigned char *)is, intsetBlobLen(is), 1);
    }
    for (int64_t value; ok && intsetGet(is, 0, &value);) is = intsetRemove(is, value, &ok);
    zfree(is);
    ok &= zmalloc_used_memory() == used;
    printf("libintset: %s\n", ok ? "OK" : "FAILED");
    return !ok;
}
#endif
