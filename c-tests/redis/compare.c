/* A Redis module that makes the same calls on Redis's intset and on ours, and compares the
 * answers, the bytes and the sizes of the blocks. It ends the server with the verdict.
 *
 * Neither side is linked: the names are equal, so each is looked up in its own file. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <unistd.h>

#include "../support.h"

struct side {
    __typeof__(intsetNew) *intsetNew;
    __typeof__(intsetAdd) *intsetAdd;
    __typeof__(intsetRemove) *intsetRemove;
    __typeof__(intsetFind) *intsetFind;
    __typeof__(intsetGet) *intsetGet;
    __typeof__(intsetLen) *intsetLen;
    __typeof__(intsetRandom) *intsetRandom;
    __typeof__(intsetBlobLen) *intsetBlobLen;
    __typeof__(intsetValidateIntegrity) *intsetValidateIntegrity;
    intset *is;
};

static struct side redis, ours;
static size_t (*nallocx)(size_t, int), (*usable_size)(void *), (*used_memory)(void);
static void (*zfree)(void *);

void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    _exit(1);
}

static void *find(void *library, const char *name) {
    void *address = dlsym(library, name);
    if (!address) fail(__FILE__, __LINE__, name);
    return address;
}

/* Finds a function, and checks that its code is ours just if `library` is. */
static void *find_own(void *library, const char *name) {
    Dl_info info;
    void *address = find(library, name);
    CHECK(dladdr(address, &info));
    CHECK((strcmp(info.dli_fname, getenv("INTSET_LIBRARY")) == 0) == (library != RTLD_DEFAULT));
    return address;
}

static struct side load(void *library) {
#define LOAD(name) .name = find_own(library, #name)
    return (struct side){LOAD(intsetNew),    LOAD(intsetAdd),     LOAD(intsetRemove),
                         LOAD(intsetFind),   LOAD(intsetGet),     LOAD(intsetLen),
                         LOAD(intsetRandom), LOAD(intsetBlobLen), LOAD(intsetValidateIntegrity)};
}

static size_t block_size(size_t size) {
    return nallocx(size, 0);
}

struct answers {
    int64_t added, removed, found, got, member, random, len, size, block;
};

static struct answers play(struct side *side, int adding, int64_t value, uint64_t random) {
    struct answers answers = {.member = 77};
    uint8_t added = 9;
    int removed = 9;
    answers.found = side->intsetFind(side->is, value);
    if (adding) side->is = side->intsetAdd(side->is, value, &added);
    else side->is = side->intsetRemove(side->is, value, &removed);
    answers.added = added, answers.removed = removed;
    answers.len = side->intsetLen(side->is);
    answers.got = side->intsetGet(side->is, (uint32_t)(random % (uint64_t)(answers.len + 2)), &answers.member);
    if (answers.len && random % 64 == 0) {
        srand((unsigned)random);
        answers.random = side->intsetRandom(side->is);
    }
    answers.size = (int64_t)side->intsetBlobLen(side->is);
    answers.block = (int64_t)usable_size(side->is);
    return answers;
}

/* Validates the set as it is, and again with a bit flipped and the size off by one. */
static void compare_validation(size_t size, uint64_t random) {
    unsigned char *blob = memcpy(calloc(size + 1, 1), ours.is, size);
    for (int damage = 0; damage < 2; damage++) {
        for (size_t claimed = size - 1; claimed <= size + 1; claimed++)
            for (int deep = 0; deep < 2; deep++)
                CHECK(ours.intsetValidateIntegrity(blob, claimed, deep) ==
                      redis.intsetValidateIntegrity(blob, claimed, deep));
        blob[random % size] ^= (unsigned char)(1 << (random >> 40) % 8);
    }
    free(blob);
}

static int64_t pick(uint64_t random, int widest, int64_t spread) {
    int64_t max = INT64_MAX >> (64 - (16 << (random >> 8) % (uint64_t)(widest + 1)));
    if (random % 16 == 0) return random & 16 ? max - (int64_t)(random >> 62) : -max - 1;
    if (random % 16 == 1 && max < INT64_MAX && widest == 2) return random & 16 ? max + 1 : -max - 2;
    return (int64_t)(random >> 20) % spread - spread / 2;
}

static long compare_one_life(uint64_t *seed, int steps) {
    redis.is = redis.intsetNew(), ours.is = ours.intsetNew();
    uint64_t widen_at[] = {next_random(seed) % (uint64_t)steps, next_random(seed) % (uint64_t)steps};
    for (int step = 0; step < steps; step++) {
        int widest = ((uint64_t)step > widen_at[0]) + ((uint64_t)step > widen_at[1]);
        int adding = next_random(seed) % 10 < (step < steps / 2 ? 8 : 1);
        int64_t value = pick(next_random(seed), widest, steps / 3 + 2);
        uint64_t random = next_random(seed);
        struct answers expected = play(&redis, adding, value, random);
        struct answers actual = play(&ours, adding, value, random);
        CHECK(memcmp(&expected, &actual, sizeof actual) == 0);
        CHECK(memcmp(redis.is, ours.is, (size_t)actual.size) == 0);
        if (step % 8 == 0) compare_validation((size_t)actual.size, random);
    }
    zfree(redis.is), zfree(ours.is);
    return steps;
}

int RedisModule_OnLoad(void) {
    void *library = dlopen(getenv("INTSET_LIBRARY"), RTLD_NOW | RTLD_LOCAL);
    CHECK(library);
    redis = load(RTLD_DEFAULT), ours = load(library);
    nallocx = find(RTLD_DEFAULT, "nallocx");
    usable_size = find(RTLD_DEFAULT, "malloc_usable_size");
    used_memory = find(RTLD_DEFAULT, "zmalloc_used_memory");
    zfree = find(RTLD_DEFAULT, "zfree");
    const intsetHooks hooks = {find(RTLD_DEFAULT, "zmalloc"), find(RTLD_DEFAULT, "zrealloc"), zfree,
                               getenv("WITH_BLOCK_SIZE") ? block_size : NULL, NULL};
    __typeof__(intsetSetHooks) *set_hooks = find_own(library, "intsetSetHooks");
    __typeof__(intsetBackend) *backend = find_own(library, "intsetBackend");
    CHECK(set_hooks(&hooks, sizeof hooks) == INTSET_OK);
    CHECK(strcmp(backend(), getenv("INTSET_BACKEND")) == 0);

    size_t used = used_memory();
    uint64_t seed = 1;
    long steps = 0;
    for (int life = 0; life < 300; life++) steps += compare_one_life(&seed, 8 << life % 12);
    CHECK(used_memory() == used);
    fprintf(stderr, "Redis agrees on %ld steps: %s, %s block_size\n", steps, backend(),
            hooks.block_size ? "with" : "without");
    _exit(42); /* The server itself never ends with this. */
}
