/* Many readers on one set. Their first calls race to choose the back end and to fix the hooks. */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#ifndef _WIN32
#include <sys/wait.h>
#include <unistd.h>
#endif

#include "support.h"

enum { THREADS = 8, MEMBERS = 600 };

static atomic_int started;
static intset *evens;

static void *read_evens(void *rounds) {
    /* All set off together. macOS has no pthread_barrier_t. */
    for (started++; started < THREADS;) sched_yield();
    for (intptr_t round = 0; round < (intptr_t)rounds; round++) {
        for (int64_t i = 0; i < 2 * MEMBERS; i += 7) CHECK(intsetFind(evens, i) == (i % 2 == 0));
        CHECK(intsetValidateIntegrity((unsigned char *)evens, 8 + 4 * MEMBERS, 1));
        intset *own = intsetAdd(intsetAdd(intsetNew(), 4, NULL), 5, NULL), *both;
        CHECK(intsetUnion(SETS(evens, own), &both) == INTSET_OK && intsetLen(both) == MEMBERS + 1);
        CHECK(intsetIsSubset(evens, both));
        intsetFree(own), intsetFree(both);
    }
    return (void *)intsetBackend();
}

static void race(intptr_t rounds) {
    int64_t members[MEMBERS];
    for (size_t i = 0; i < MEMBERS; i++) members[i] = 2 * (int64_t)i;
    evens = new_blob(4, members, MEMBERS);
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++)
        CHECK(pthread_create(&threads[i], NULL, read_evens, (void *)rounds) == 0);
    for (size_t i = 0; i < THREADS; i++) {
        void *backend;
        CHECK(pthread_join(threads[i], &backend) == 0 && strcmp(backend, intsetBackend()) == 0);
    }
    CHECK(holds(evens, 4, members, MEMBERS));
    free(evens);
}

TEST(many_readers) {
    race(200);
}

#ifdef _WIN32
SKIPPED_TEST(first_calls_race, "needs fork")
#else
/* A process has only one first call, so each attempt needs a new one. */
TEST(first_calls_race) {
    for (int attempt = 0; attempt < 20; attempt++) {
        int status;
        pid_t child = fork();
        if (child == 0) race(1), _exit(0);
        CHECK(waitpid(child, &status, 0) == child && status == 0);
    }
}
#endif
