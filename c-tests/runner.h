/* A small test runner. Each test has a process of its own, since hooks can be set only once. */
#ifndef RUNNER_H
#define RUNNER_H

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "intset.h"

#define COUNT(array) (sizeof(array) / sizeof *(array))

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))

/* Defines a test that must return. */
#define TEST(name) FATAL_TEST(name, NULL)

/* Defines a test that must abort, after writing just `message` to standard error. */
#define FATAL_TEST(name, message)                                   \
    static void name(void);                                         \
    __attribute__((constructor)) static void register_##name(void) { \
        add_test(#name, name, message);                             \
    }                                                               \
    static void name(void)

/* Stands in for a test that cannot run on this system. `reason` is such as "needs fork". */
#define SKIPPED_TEST(name, reason)                                  \
    __attribute__((constructor)) static void register_##name(void) { \
        add_test(#name, NULL, reason);                              \
    }

void add_test(const char *name, void (*run)(void), const char *message);
_Noreturn void fail(const char *file, int line, const char *condition);

#endif
