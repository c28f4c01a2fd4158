/* Each fatal case ends the process with its message. */
#include "heap.h"
#include "pages.h"

static int64_t value;
static uint32_t storage[4];

static intset *with_header(uint32_t width, uint32_t length) {
    put_header(storage, width, length);
    return (intset *)storage;
}

/* The trailing arguments are the call's, and `is` among them is the bad set. */
#define BAD_WIDTH_IS_FATAL(function, ...)                                                       \
    FATAL_TEST(function##_bad_width, "libintset: " #function ": the member width is not 2, 4 or 8") { \
        intset *is = with_header(3, 1);                                                         \
        function(__VA_ARGS__);                                                                  \
    }
#define BAD_SET_IS_FATAL(function, ...)                                           \
    BAD_WIDTH_IS_FATAL(function, __VA_ARGS__)                                     \
    FATAL_TEST(function##_null, "libintset: " #function ": the set is NULL") {    \
        intset *is = NULL;                                                        \
        function(__VA_ARGS__);                                                    \
    }
#define EMPTY_IS_FATAL(function)                                                  \
    FATAL_TEST(function##_empty, "libintset: " #function ": the set is empty") {  \
        function(with_header(2, 0));                                              \
    }

BAD_SET_IS_FATAL(intsetAdd, is, 1, NULL)
BAD_SET_IS_FATAL(intsetRemove, is, 1, NULL)
BAD_SET_IS_FATAL(intsetFind, is, 1)
BAD_SET_IS_FATAL(intsetGet, is, 0, &value)
BAD_SET_IS_FATAL(intsetLen, is)
BAD_SET_IS_FATAL(intsetRandom, is)
BAD_SET_IS_FATAL(intsetMin, is)
BAD_SET_IS_FATAL(intsetMax, is)
BAD_SET_IS_FATAL(intsetBlobLen, is)
BAD_SET_IS_FATAL(intsetAllocSize, is)
BAD_SET_IS_FATAL(intsetSearch, is, 1, NULL)
BAD_SET_IS_FATAL(intsetCountRange, is, 1, 2)
BAD_SET_IS_FATAL(intsetFindMany, is, &value, 1, NULL)
BAD_SET_IS_FATAL(intsetGetMany, is, 0, 1, &value)
BAD_SET_IS_FATAL(intsetScan, is, 7, &(uint32_t){0}, 1, &value)
BAD_SET_IS_FATAL(intsetEquals, is, is)
BAD_SET_IS_FATAL(intsetIsSubset, is, is)
BAD_WIDTH_IS_FATAL(intsetDup, is)
EMPTY_IS_FATAL(intsetRandom)
EMPTY_IS_FATAL(intsetMin)
EMPTY_IS_FATAL(intsetMax)

FATAL_TEST(get_into_null, "libintset: intsetGet: value is NULL") {
    intsetGet(with_header(2, 1), 0, NULL);
}

FATAL_TEST(find_many_with_a_count_that_wrapped,
           "libintset: intsetFindMany: a required pointer is NULL, a count or a size is impossible, or no sets were given") {
    intsetFindMany(intsetNew(), &(int64_t){0}, (size_t)-1, NULL);
}

TEST(the_message_for_a_bad_argument_names_counts_too) {
    CHECK(strstr(intsetStrerror(intsetFromArray(&(int64_t){0}, (size_t)-1, &(intset *){NULL})), "count"));
}

FATAL_TEST(find_many_in_null,
           "libintset: intsetFindMany: a required pointer is NULL, a count or a size is impossible, or no sets were given") {
    intsetFindMany(with_header(2, 1), NULL, 1, NULL);
}

static intset *survivor;

/* Returns, so abort() must follow. */
static void report_if_whole(const char *message) {
    if (holds(survivor, 2, VALUES(1, 5)) && heap.blocks == 1) fprintf(stderr, "hook: %s\n", message);
    fflush(stderr); /* Windows buffers it, and abort() does not flush. */
}

static intset *run_out_of_memory(void) {
    intsetHooks hooks = counting_hooks;
    hooks.fatal = report_if_whole;
    CHECK(intsetSetHooks(&hooks, sizeof hooks) == INTSET_OK);
    survivor = intsetAdd(intsetAdd(intsetNew(), 1, NULL), 5, NULL);
    heap.fail_in = 1;
    return survivor;
}

FATAL_TEST(no_memory_for_new, "hook: libintset: intsetNew: out of memory") {
    run_out_of_memory();
    intsetNew();
}

FATAL_TEST(no_memory_for_dup, "hook: libintset: intsetDup: out of memory") {
    intsetDup(run_out_of_memory());
}

FATAL_TEST(no_memory_to_insert, "hook: libintset: intsetAdd: out of memory") {
    intsetAdd(run_out_of_memory(), 3, NULL);
}

FATAL_TEST(no_memory_to_append, "hook: libintset: intsetAdd: out of memory") {
    intsetAdd(run_out_of_memory(), 9, NULL);
}

FATAL_TEST(no_memory_to_widen, "hook: libintset: intsetAdd: out of memory") {
    intsetAdd(run_out_of_memory(), INT64_MIN, NULL);
}

#if SIZE_MAX > UINT32_MAX
/* Untouched pages stand in for the members, so this takes no memory. */
static intset *full_set(void) {
    void *block = new_pages(8 + 2 * (size_t)UINT32_MAX);
    put_header(block, 2, UINT32_MAX);
    return block;
}

FATAL_TEST(adding_to_a_full_set, "libintset: intsetAdd: the set would have more than 4294967295 members") {
    intset *is = full_set();
    CHECK(intsetAddMany(&is, VALUES(1), NULL) == INTSET_ERR_FULL);
    CHECK(intsetAddMany(&is, VALUES(INT64_MAX), NULL) == INTSET_ERR_FULL);
    CHECK(intsetBlobLen(is) == 8 + 2 * (size_t)UINT32_MAX);
    intsetAdd(is, 1, NULL);
}
#else
SKIPPED_TEST(adding_to_a_full_set, "needs 64-bit addresses")
#endif
