/* An FFI may read a uint8_t result as an int, so the rest of the register must be clear. */
#include "support.h"

#define TEXT(prefix) #prefix
#define EXPANDED(prefix) TEXT(prefix)
#define NAMED(symbol) __asm__(EXPANDED(__USER_LABEL_PREFIX__) symbol)

typedef struct exports {
    int (*find)(intset *, int64_t), (*get)(intset *, uint32_t, int64_t *), (*search)(intset *, int64_t, uint32_t *);
    int (*equals)(intset *, intset *), (*is_subset)(intset *, intset *);
} exports;

#define DECLARE(suffix)                                                              \
    int find##suffix(intset *, int64_t) NAMED("intsetFind" #suffix);                 \
    int get##suffix(intset *, uint32_t, int64_t *) NAMED("intsetGet" #suffix);       \
    int search##suffix(intset *, int64_t, uint32_t *) NAMED("intsetSearch" #suffix); \
    int equals##suffix(intset *, intset *) NAMED("intsetEquals" #suffix);            \
    int is_subset##suffix(intset *, intset *) NAMED("intsetIsSubset" #suffix);
DECLARE()
DECLARE(_v1)

static void check_set(const volatile exports *call, size_t width, size_t n) {
    static int64_t members[2000];
    for (size_t i = 0; i < n; i++) members[i] = 2 * (int64_t)i;
    intset *is = new_blob(width, members, n), *wide = new_blob(8, members, n), *less = new_blob(width, members, n / 2);
    for (int64_t value = -300, member; value < 2 * (int64_t)n + 300; value++) {
        int expected = value >= 0 && value < 2 * (int64_t)n && value % 2 == 0;
        CHECK(call->find(is, value) == expected && call->search(is, value, NULL) == expected);
        CHECK(call->get(is, (uint32_t)value, &member) == (value >= 0 && value < (int64_t)n));
    }
    CHECK(call->find(is, INT64_MAX) == 0 && call->search(is, INT64_MIN + 0x100, NULL) == 0);
    CHECK(call->equals(is, is) == 1 && call->equals(is, wide) == 1 && call->equals(is, less) == !n);
    CHECK(call->is_subset(less, wide) == 1 && call->is_subset(is, is) == 1 && call->is_subset(is, less) == !n);
    free(is), free(wide), free(less);
}

TEST(flags_are_whole_ints) {
    static const exports names[] = {
        {find, get, search, equals, is_subset},
        {find_v1, get_v1, search_v1, equals_v1, is_subset_v1},
    };
    const size_t lengths[] = {0, 1, 3, 7, 13, 30, 60, 100, 200, 500, 2000};
    for (size_t name = 0; name < COUNT(names); name++)
        for (size_t width = 2; width <= 8; width *= 2)
            for (size_t i = 0; i < COUNT(lengths); i++) check_set(&names[name], width, lengths[i]);
}
