/* A module that links libintset, in C or C++. It checks whose code and whose allocator its calls
 * reach, and ends the server with status 42 if they are the right ones.
 *
 * functions.h has F(name) for each function of the header. CODE_IN is the file that should hold
 * them all. HOST_HOOKS is set if that copy of the library is also the host's. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef HOST_HEADER_FIRST
#include "../host/own_intset.h"
#endif
#include <intset.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(#condition))

static void fail(const char *what) {
    fprintf(stderr, "the module's check failed: %s\n", what);
    _exit(1);
}

static const struct {
    const char *name;
    void (*address)(void);
} functions[] = {
#define F(name) {#name, (void (*)(void))name},
#include "functions.h"
};

static size_t blocks;

static void *allocate(size_t size) {
    blocks++;
    return malloc(size);
}

static void release(void *block) {
    blocks--;
    free(block);
}

static void check_addresses(void) {
    const char *expected = getenv("CODE_IN");
    for (size_t i = 0; i < sizeof functions / sizeof *functions; i++) {
        Dl_info found;
        CHECK(dladdr((void *)functions[i].address, &found));
        /* The replacement intset.c puts these functions in the host itself. */
        const char *in_host[] = {"intsetGet", "intsetLen", "intsetFind", "intsetAdd", "intsetRemove", "intsetValidateIntegrity"};
        int replaced = 0;
        for (size_t j = 0; j < sizeof in_host / sizeof *in_host; j++) replaced |= !strcmp(functions[i].name, in_host[j]);
        if (strstr(found.dli_fname, expected) || (replaced && getenv("HOST_HOOKS"))) continue;
        char message[200];
        const char *slash = strrchr(found.dli_fname, '/');
        snprintf(message, sizeof message, "%s is in %s", functions[i].name, slash ? slash + 1 : found.dli_fname);
        fail(message);
    }
}

static void check_allocations(void) {
    size_t (*host_memory)(void) = (size_t (*)(void))dlsym(RTLD_DEFAULT, "zmalloc_used_memory");
    CHECK(host_memory);
    const size_t before = host_memory();
    const int own = !getenv("HOST_HOOKS");
    const intsetHooks hooks = {allocate, realloc, release, NULL, NULL};
    CHECK(intsetSetHooks(&hooks, sizeof hooks) == (own ? INTSET_OK : INTSET_ERR_BUSY));
    for (int64_t round = 0; round < 100000; round++) {
        const int64_t more[] = {-1, INT64_MAX};
        intset *is = intsetAdd(intsetNew(), round, NULL), *copy = intsetDup(NULL), *both;
        CHECK(intsetAddMany(&is, more, 2, NULL) == INTSET_OK && intsetAddRange(&copy, -2, -1, NULL) == INTSET_OK);
        const intset *sets[] = {is, copy};
        CHECK(intsetInter(sets, 2, &both) == INTSET_OK && intsetFind(both, -1) && intsetLen(both) == 1);
        is = intsetRemove(is, round, NULL);
        CHECK(blocks == (own ? 3 : 0) && (host_memory() == before) == own);
        intsetFree(is), intsetFree(copy), intsetFree(both);
    }
    CHECK(blocks == 0 && host_memory() == before);
}

#ifdef __cplusplus
extern "C"
#endif
int RedisModule_OnLoad(void *context) {
    (void)context;
    check_addresses();
    check_allocations();
    _exit(42);
}
