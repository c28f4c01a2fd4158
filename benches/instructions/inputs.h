/* The sets and values that the calls are counted on. They are the same in every run. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <intset.h>

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))

enum { MOST_SETS = 8, LONGEST = 10000, MOST_KEYS = 500 };

typedef struct {
    const char *name;
    /* How many members only the first set has, only the second, and both. */
    size_t own[2], shared;
    /* Above 0, members come in runs of consecutive values, of up to this length. */
    size_t longest_run;
    /* The second set is 16-bit, and all but one member of the first would fit that too. */
    bool mixed;
    /* Instead of all that: `MOST_SETS` sets, of values that are spread out or close together. */
    enum { PAIR, SPREAD, DENSE } many;
} Shape;

typedef struct {
    intset *sets[MOST_SETS];
    size_t count;
    /* The first set's members. */
    int64_t members[LONGEST];
    size_t len;
    /* The second set's first members, shuffled, and as decimals. */
    int64_t keys[MOST_KEYS];
    size_t key_count;
    char decimals[MOST_KEYS][20];
    const char *texts[MOST_KEYS];
    size_t lengths[MOST_KEYS];
} Input;

static uint64_t random_state;

/* SplitMix64. */
static uint64_t below(uint64_t bound) {
    uint64_t bits = random_state += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return (bits ^ bits >> 31) % bound;
}

/* Has this width even if its members would fit a narrower one. */
static intset *set_of(size_t width, const int64_t *members, size_t len) {
    intset *is = malloc(sizeof *is + width * len + sizeof *members);
    CHECK(is);
    is->encoding = width;
    is->length = len;
    /* Little-endian, so each store's excess is overwritten by the next. */
    for (size_t i = 0; i < len; i++) memcpy(is->contents + i * width, &members[i], sizeof *members);
    return is;
}

/* Deals ascending values, spread over the whole width, to two lists. */
static void deal(const Shape *shape, size_t width, int64_t *lists[2], size_t lens[2]) {
    size_t left[3] = {shape->own[0], shape->own[1], shape->shared};
    size_t total = left[0] + left[1] + left[2];
    uint64_t stride = (UINT64_MAX >> (64 - 8 * width)) / total;
    uint64_t floor = (uint64_t)(INT64_MIN >> (64 - 8 * width));
    while (total > 0) {
        size_t pick = below(total), kind = (pick >= left[0]) + (pick >= left[0] + left[1]);
        size_t run = shape->longest_run ? 1 + below(shape->longest_run) : 1;
        if (run > left[kind]) run = left[kind];
        uint64_t first = floor + below(stride);
        for (size_t side = 0; side < 2; side++)
            for (size_t i = 0; i < run && kind != 1 - side; i++) lists[side][lens[side]++] = first + i;
        left[kind] -= run;
        total -= run;
        floor += run * stride;
    }
}

static void make_keys(Input *in, const int64_t *members, size_t len) {
    in->key_count = len < MOST_KEYS ? len : MOST_KEYS;
    for (size_t i = 0; i < in->key_count; i++) {
        size_t place = below(i + 1);
        in->keys[i] = in->keys[place];
        in->keys[place] = members[i];
    }
    for (size_t i = 0; i < in->key_count; i++) {
        char *end = in->decimals[i] + sizeof in->decimals[i], *start = end;
        uint64_t rest = in->keys[i] < 0 ? -(uint64_t)in->keys[i] : (uint64_t)in->keys[i];
        do *--start = '0' + rest % 10;
        while (rest /= 10);
        if (in->keys[i] < 0) *--start = '-';
        in->texts[i] = start;
        in->lengths[i] = end - start;
    }
}

static void make_pair(Input *in, const Shape *shape, size_t width) {
    static int64_t second[LONGEST];
    size_t lens[2] = {0, 0}, second_width = shape->mixed ? 2 : width;
    deal(shape, second_width, (int64_t *[]){in->members, second}, lens);
    if (shape->mixed) in->members[lens[0] - 1] = INT64_MAX >> (64 - 8 * width);
    in->len = lens[0];
    in->count = 2;
    in->sets[0] = set_of(width, in->members, lens[0]);
    in->sets[1] = set_of(second_width, second, lens[1]);
    make_keys(in, second, lens[1]);
}

/* Sets of 500 members, each with about half of the same thousand values. */
static void make_many(Input *in, const Shape *shape, size_t width) {
    int64_t stride = shape->many == DENSE ? 1 : (INT64_MAX >> (64 - 8 * width)) / 2048;
    in->len = 500;
    for (in->count = 0; in->count < MOST_SETS; in->count++) {
        int64_t place = width == 2 || shape->many == SPREAD ? -500 : (int64_t)1 << (4 * width);
        for (size_t i = 0; i < in->len; i++) {
            place += 1 + below(3);
            in->members[i] = place * stride;
        }
        in->sets[in->count] = set_of(width, in->members, in->len);
    }
}
