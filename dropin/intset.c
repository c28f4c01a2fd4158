/* Replaces src/intset.c in a fork of Redis, Valkey or KeyDB, which this file calls the host. Link the
 * server with libintset. SPDX-License-Identifier: BSD-3-Clause */

/* Makes jemalloc's header keep je_nallocx as a name for nallocx, whatever prefix jemalloc was built
 * with. The system's jemalloc has no prefix. */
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

/* Before 6.0, Redis and KeyDB define no numeric version macro. KeyDB 6.2.0 defines its number as
 * 0x060013, as if it were 6.0.19. */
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

/* Valkey 8 renamed redisassert.h to serverassert.h. KeyDB has both, but its serverassert.h is C++. */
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
#include "intset.h" /* Either the host's header or libintset's. Both work. */

#include "endianconv.h"
#include "zmalloc.h" /* Some hosts rename zmalloc, zrealloc and zfree here. */

/* The declarations that this file needs from libintset's header. They are repeated here so that the
 * host's build needs no extra include path. */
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
/* KeyDB's allocator takes a memory class. KeyDB allocates its values as MALLOC_SHARED. */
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

/* Returns whether the host's allocations really come from jemalloc. A host that uses the system's
 * jemalloc calls it as plain malloc, which a preloaded library or a memory checker can replace. nallocx
 * would then report sizes that are larger than the real blocks. */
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
    _serverAssert((char *)message, __FILE__, __LINE__); /* In Redis 6.2 the parameter is not const. */
}

/* Runs before main(), and so before the first set exists. */
__attribute__((constructor)) static void intsetSetHostHooks(void) {
    intsetHooks hooks = {intsetHostAllocate, intsetHostReallocate, intsetHostRelease, NULL, intsetHostFatal};
#ifdef USE_JEMALLOC /* Of the host's allocators, only jemalloc can predict a block's size. */
    if (intsetHostUsesJemalloc()) hooks.block_size = intsetHostBlockSize;
#endif
    if (intsetSetHooks(&hooks, sizeof hooks) != INTSET_OK) {
        /* The host's crash report does not work this early. */
        fputs("libintset: a set was allocated before the server could set its hooks\n", stderr);
        abort();
    }
    /* The hooks become final when the first set is allocated. Allocate a set here, so that a module
     * cannot replace them later. */
    intsetHostRelease(intsetNew());
}

/* ---- Functions that the host calls */

/* Returns the width of the set. If the set is NULL or its width is unknown, reports `complaint` and
 * aborts. */
static inline size_t intsetHostWidth(const intset *is, const char *complaint) {
    size_t width = is ? intrev32ifbe(is->encoding) : 0;
    if (__builtin_expect(width != 2 && width != 4 && width != 8, 0)) {
        intsetHostFatal(complaint);
        abort();
    }
    return width;
}

#ifdef __APPLE__ /* On macOS the static library's definitions are not weak, so these must be. */
#pragma weak intsetLen
#pragma weak intsetGet
#endif

/* intsetLen and intsetGet override the library's definitions, so that link-time optimisation can inline
 * them in the host's loops. The host's calls to them also keep the linker from dropping this file, if
 * the host links its objects from an archive. */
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

/* ---- Damaged sets
 *
 * RESTORE and an RDB file can bring in a damaged set, whose members are unsorted or repeated. Which of its
 * members a search finds depends on the positions that the search tries. A replica repeats each write, and
 * it may be a server without libintset. If this server's search differed from the original intset.c's, the
 * two would end with different sets. This server could also add a second copy of a member that the
 * original finds, and the host aborts when it converts such a set to a hash table.
 *
 * Checking the order in every call would cost more than the search. So this file checks each set once, as
 * the host loads it. From the first damaged set on, it searches all sets in the original's order. */

/* Whether the server may hold a damaged set. intset_commands.c reads this too. */
#ifdef __APPLE__ /* The static library's definitions cannot be overridden, so no load is checked. */
int intsetHostMayHoldDamage = 1;
#else
int intsetHostMayHoldDamage = 0;

/* The library exports each function as NAME and as NAME_v1. This file overrides the symbol that intset.h
 * makes the host call, and calls the library through the other symbol. */
#if defined(LIBINTSET_H) && defined(__ELF__) && defined(__PRAGMA_REDEFINE_EXTNAME) && !defined(INTSET_PLAIN_NAMES)
#define OTHER_SYMBOL(name) __asm__(#name)
#else
#define OTHER_SYMBOL(name) __asm__(#name "_v1")
#endif
int intsetLibraryValidate(const unsigned char *p, size_t size, int deep) OTHER_SYMBOL(intsetValidateIntegrity);
uint8_t intsetLibraryFind(intset *is, int64_t value) OTHER_SYMBOL(intsetFind);
intset *intsetLibraryAdd(intset *is, int64_t value, uint8_t *success) OTHER_SYMBOL(intsetAdd);
intset *intsetLibraryRemove(intset *is, int64_t value, int *success) OTHER_SYMBOL(intsetRemove);

int intsetValidateIntegrity(const unsigned char *p, size_t size, int deep) {
    if (intsetLibraryValidate(p, size, 1)) return 1;
    if (deep || !intsetLibraryValidate(p, size, 0)) return 0;
    intsetHostMayHoldDamage = 1;
    return 1;
}

static int64_t intsetHostMember(intset *is, uint32_t pos) {
    int64_t member = 0;
    intsetGet(is, pos, &member);
    return member;
}

/* Returns whether it finds `value`, and sets `*pos` to where the value is or would go. It tries the same
 * positions as the original: the last, the first, and then the lower middle of each remaining range. */
__attribute__((noinline)) static int intsetHostSearch(intset *is, int64_t value, uint32_t *pos) {
    uint32_t start = 0, end = intsetLen(is);
    if (end && value > intsetHostMember(is, end - 1)) start = end;
    else if (end && value < intsetHostMember(is, 0)) end = 0;
    while (start < end) {
        *pos = start + (end - 1 - start) / 2;
        int64_t member = intsetHostMember(is, *pos);
        if (member == value) return 1;
        if (member < value) start = *pos + 1;
        else end = *pos;
    }
    *pos = start;
    return 0;
}

static char *intsetHostAddress(intset *is, size_t pos) {
    return (char *)is + 2 * sizeof(uint32_t) + pos * intrev32ifbe(is->encoding);
}

static intset *intsetHostResize(intset *is, uint32_t len) {
    is->length = intrev32ifbe(len);
    return intsetHostReallocate(is, intsetHostAddress(is, len) - (char *)is);
}

/* This and the next function are not inlined, so that the usual path needs no stack frame. */
__attribute__((noinline)) static intset *intsetHostAdd(intset *is, int64_t value, uint8_t *success) {
    uint32_t pos, len = intsetLen(is);
    size_t width = intrev32ifbe(is->encoding);
    /* A value that widens the set goes at one end, with no search. */
    int fits = width == 8 || value == (width == 4 ? (int32_t)value : (int16_t)value);
    if (!fits) return intsetLibraryAdd(is, value, success);
    int found = intsetHostSearch(is, value, &pos);
    if (success) *success = !found;
    if (found) return is;
    is = intsetHostResize(is, len + 1);
    char *place = intsetHostAddress(is, pos);
    uint64_t little_endian = intrev64ifbe((uint64_t)value);
    memmove(place + width, place, (len - pos) * width);
    memcpy(place, &little_endian, width);
    return is;
}

__attribute__((noinline)) static intset *intsetHostRemove(intset *is, int64_t value, int *success) {
    uint32_t pos, len = intsetLen(is);
    size_t width = intrev32ifbe(is->encoding);
    int found = intsetHostSearch(is, value, &pos);
    if (success) *success = found;
    if (!found) return is;
    char *place = intsetHostAddress(is, pos);
    memmove(place, place + width, (len - 1 - pos) * width);
    return intsetHostResize(is, len - 1);
}

uint8_t intsetFind(intset *is, int64_t value) {
    if (__builtin_expect(intsetHostMayHoldDamage, 0)) return intsetHostSearch(is, value, &(uint32_t){0});
    return intsetLibraryFind(is, value);
}

intset *intsetAdd(intset *is, int64_t value, uint8_t *success) {
    if (__builtin_expect(intsetHostMayHoldDamage, 0)) return intsetHostAdd(is, value, success);
    return intsetLibraryAdd(is, value, success);
}

intset *intsetRemove(intset *is, int64_t value, int *success) {
    if (__builtin_expect(intsetHostMayHoldDamage, 0)) return intsetHostRemove(is, value, success);
    return intsetLibraryRemove(is, value, success);
}
#endif

/* ---- The host's own tests */

#ifdef INTSET_HOST_IS_VALKEY
/* Valkey's unit tests call these internal functions of the original intset.c. */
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
/* Implements `redis-server test intset`. Grows a set through all three widths and then empties it, using
 * the host's allocator. */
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
