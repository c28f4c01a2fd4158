/* Takes the place of src/intset.c in a fork of Redis, Valkey or KeyDB. Link the server with
 * libintset. SPDX-License-Identifier: BSD-3-Clause */

/* Keeps je_nallocx as a name for nallocx, whatever prefix jemalloc was built with. The system's
 * has none. */
#ifndef JEMALLOC_NO_DEMANGLE
#define JEMALLOC_NO_DEMANGLE
#endif

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* ---- Which host this is */

#if __has_include("version.h")
#include "version.h"
#endif

/* Redis and KeyDB had no number before 6.0, and KeyDB 6.2.0 has the number of a 6.0.19. */
#if defined(INTSET_HOST) /* A fork with version numbers of its own. */
#elif defined(KEYDB_REAL_VERSION) && (!defined(KEYDB_VERSION_NUM) || KEYDB_VERSION_NUM < 0x060013)
#define INTSET_HOST_IS_OLD
#elif defined(REDIS_VERSION) && (!defined(REDIS_VERSION_NUM) || REDIS_VERSION_NUM < 0x060200)
#define INTSET_HOST_IS_OLD
#endif

#if __has_include("redis_aux.h")
#error "libintset: Dragonfly is not supported: it has intset functions and an allocator of its own."
#elif defined(INTSET_HOST_IS_OLD)
#error "libintset: this host is too old: intset.c needs Redis 6.2, KeyDB 6.2 or Valkey. \
For an older one, see 'Other projects with a copy of intset.c' in libintset's docs/servers.md."
#elif !__has_include("redisassert.h") && !__has_include("serverassert.h")
#error "libintset: this host is not supported: intset.c belongs in src/ of Redis, KeyDB or Valkey. \
For another project, see 'Other projects with a copy of intset.c' in libintset's docs/servers.md."
#else

/* Valkey 8 renamed redisassert.h to serverassert.h. KeyDB has both, and the second is C++. */
#if !__has_include("serverassert.h")
#include "redisassert.h"
#elif __has_include("redisassert.h") && !defined(VALKEY_VERSION)
#include "redisassert.h"
#define INTSET_HOST_IS_KEYDB
#else
#include "serverassert.h"
#define INTSET_HOST_IS_VALKEY
#endif

#define INTSET_NO_INLINE /* This file has its own intsetLen and intsetGet. */
#include "intset.h" /* The host's own, or libintset's. */

#include "endianconv.h"
#include "zmalloc.h" /* Some hosts rename zmalloc and its kin here. */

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

/* ---- The hooks */

#ifdef INTSET_HOST_IS_KEYDB
/* KeyDB asks which memory a block belongs in, and keeps values in the shared kind. */
static void *intsetHostAllocate(size_t size) {
    return zmalloc(size, MALLOC_SHARED);
}

static void *intsetHostReallocate(void *block, size_t size) {
    return zrealloc(block, size, MALLOC_SHARED);
}

static void intsetHostRelease(void *block) {
    zfree(block);
}
#else
#define intsetHostAllocate zmalloc
#define intsetHostReallocate zrealloc
#define intsetHostRelease zfree
#endif

#ifdef USE_JEMALLOC
static size_t intsetHostBlockSize(size_t size) {
    return je_nallocx(size, 0);
}

/* The system's jemalloc is reached as malloc, which a preloaded library or a memory checker can
 * replace. nallocx would then overstate the blocks. */
static int intsetHostUsesJemalloc(void) {
    int uses = 1;
#ifdef zmalloc_size
    enum { JUST_PAST_A_SIZE_CLASS = 1025 };
    void *block = intsetHostAllocate(JUST_PAST_A_SIZE_CLASS);
    uses = zmalloc_size(block) == intsetHostBlockSize(JUST_PAST_A_SIZE_CLASS);
    intsetHostRelease(block);
#endif
    return uses;
}
#endif

static void intsetHostFatal(const char *message) {
    _serverAssert((char *)message, __FILE__, __LINE__); /* Redis 6.2 lacks the const. */
}

/* Runs before main(), and so before the first set exists. */
__attribute__((constructor)) static void intsetSetHostHooks(void) {
    intsetHooks hooks = {intsetHostAllocate, intsetHostReallocate, intsetHostRelease, NULL, intsetHostFatal};
#ifdef USE_JEMALLOC /* No other allocator of the host's can tell the size of a block. */
    if (intsetHostUsesJemalloc()) hooks.block_size = intsetHostBlockSize;
#endif
    if (intsetSetHooks(&hooks, sizeof hooks) != INTSET_OK) {
        /* The host's crash report does not work this early. */
        fputs("libintset: a set was allocated before the server could set its hooks\n", stderr);
        abort();
    }
    /* The first set makes the hooks final. Until then a module could replace them. */
    intsetHostRelease(intsetNew());
}

/* ---- Functions that the host calls */

static inline size_t intsetHostWidth(const intset *is, const char *complaint) {
    size_t width = is ? intrev32ifbe(is->encoding) : 0;
    if (__builtin_expect(width != 2 && width != 4 && width != 8, 0)) {
        intsetHostFatal(complaint);
        abort();
    }
    return width;
}

#ifdef __APPLE__ /* There the archive's own are not weak, so these give way to them. */
#pragma weak intsetLen
#pragma weak intsetGet
#endif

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
#if defined(REDIS_VERSION_NUM) && (REDIS_VERSION_NUM == 0x060200 || REDIS_VERSION_NUM == 0x060201)
int intsetTest(int argc, char *argv[]) {
#else
int intsetTest(int argc, char *argv[], int flags) {
    (void)flags;
#endif
    (void)argc, (void)argv;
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

#endif /* A supported host. */
