/* Makes every call of the library between two marks, for plugin.c to count. Prints the back end,
 * and then for each call, shape and width a line: "call, shape", how many calls it marked, and a
 * checksum of their answers. An argument keeps only the rows that have it in "call, shape". */
#define INTSET_NO_INLINE
#include "inputs.h"

/* Each count is a mean over this many inputs, and a call on one value over this many values each. */
enum { INPUTS = 4, KEYS = 4 };

__attribute__((noipa)) void start_counting(void) {}
__attribute__((noipa)) void stop_counting(void) {}

static uint64_t checksum;
static size_t marked;

static void note(uint64_t answer) { checksum = (checksum ^ answer) * 0x100000001b3; }

static void note_bytes(const void *bytes, size_t size) {
    uint64_t word;
    for (; size >= sizeof word; size -= sizeof word) {
        memcpy(&word, (const char *)bytes + size - sizeof word, sizeof word);
        note(word);
    }
    while (size > 0) note(((const uint8_t *)bytes)[--size]);
}

static void note_and_free(intset *is) {
    note_bytes(is, intsetBlobLen(is));
    intsetFree(is);
}

/* The first call of a row is not marked: it may choose the back end, or grow the heap. */
static bool warm;

#define COUNT(call)                 \
    do {                            \
        if (warm) start_counting(); \
        uint64_t answer = (call);   \
        if (warm) stop_counting();  \
        marked += warm;             \
        warm = true;                \
        note(answer);               \
    } while (0)

/* Whether the row is for this call. */
#define IS(function) (strcmp(name, #function) == 0)

static int64_t values[LONGEST];

static void call_on_one_value(const char *name, const Input *in, int64_t key) {
    intset *is = in->sets[0], *copy = intsetDup(is);
    int64_t end = key / 2 + in->members[in->len - 1] / 2;
    uint32_t place = 0;
    if (IS(Find)) COUNT(intsetFind(is, key));
    else if (IS(Search)) COUNT(intsetSearch(is, key, &place));
    else if (IS(Add)) COUNT(!(copy = intsetAdd(copy, key, NULL)));
    else if (IS(Remove)) COUNT(!(copy = intsetRemove(copy, key, NULL)));
    else if (IS(CountRange)) COUNT(intsetCountRange(is, key, end));
    else if (IS(RemoveRange)) COUNT(intsetRemoveRange(&copy, key, end, NULL));
    else if (IS(AddRange)) COUNT(intsetAddRange(&copy, key / 2, key / 2 + in->len, NULL));
    else CHECK(!"a known call");
    note(place);
    note_and_free(copy);
}

static void on_one_value(const char *name, const Input *in) {
    for (size_t i = 0; i < KEYS; i++) call_on_one_value(name, in, in->keys[i % in->key_count]);
}

static void on_one_set(const char *name, const Input *in) {
    static char text[32 * MOST_KEYS];
    static uint8_t found[MOST_KEYS];
    intset *is = in->sets[0], *copy = intsetDup(is), *made = NULL;
    size_t n = in->key_count, size = intsetBlobLen(is), draws = in->len / 4, written = 0;
    uint64_t seed = 1;
    uint32_t cursor = 0;
    const intsetQuery query = {(const intset *const *)in->sets, 2, NULL, 0, 1}, no_sets = {NULL, 0, NULL, 0, 1};
    const intsetGroup group = {query.all, 2};
    memset(values, 0, n * sizeof *values);
    memset(found, 0, n);
    if (IS(FromArray)) COUNT(intsetFromArray(in->keys, n, &made));
    else if (IS(FromArray sorted)) COUNT(intsetFromArray(in->members, in->len, &made));
    else if (IS(AddMany)) COUNT(intsetAddMany(&copy, in->keys, n, NULL));
    else if (IS(RemoveMany)) COUNT(intsetRemoveMany(&copy, in->keys, n, NULL));
    else if (IS(FindMany)) COUNT(intsetFindMany(is, in->keys, n, found));
    else if (IS(GetMany)) COUNT(intsetGetMany(is, 0, n, values));
    else if (IS(Scan)) COUNT(intsetScan(is, 7, &cursor, n / 2, values));
    else if (IS(ValidateIntegrity)) COUNT(intsetValidateIntegrity((unsigned char *)is, size, 1));
    else if (IS(FromBlob)) COUNT(intsetFromBlob(is, size, &made));
    else if (IS(View)) COUNT(intsetView(is, size, 1, &(const intset *){NULL}));
    else if (IS(AddSet)) COUNT(intsetAddSet(&copy, in->sets[1], NULL));
    else if (IS(RemoveSet)) COUNT(intsetRemoveSet(&copy, in->sets[1], NULL));
    else if (IS(RetainSet)) COUNT(intsetRetainSet(&copy, in->sets[1], NULL));
    else if (IS(Select)) COUNT(intsetSelect(&query, INT64_MIN, INT64_MAX, draws, values, &written));
    else if (IS(SelectAny)) COUNT(intsetSelectAny(&no_sets, &group, 1, INT64_MIN, INT64_MAX, draws, values, &written));
    else if (IS(Dup)) COUNT(!(made = intsetDup(is)));
    else if (IS(Equals)) COUNT(intsetEquals(is, copy));
    else if (IS(Sample)) COUNT(intsetSample(is, draws, &seed, values, &written));
    else if (IS(Choose)) COUNT(intsetChoose(is, draws, &seed, values));
    else if (IS(Pop)) COUNT(intsetPop(&copy, draws, &seed, values, &written));
    else if (IS(ParseMany)) COUNT(intsetParseMany(in->texts, in->lengths, n, values));
    else if (IS(WriteResp)) COUNT(intsetWriteResp(in->keys, n, text, sizeof text, &written));
    else if (IS(WriteResp sorted)) COUNT(intsetWriteResp(in->members, n, text, sizeof text, &written));
    else if (IS(Add widening)) COUNT(!(copy = intsetAdd(copy, INT64_MIN, NULL)));
    else if (IS(Compact)) {
        made = set_of(8, in->members, in->len);
        COUNT(intsetCompact(&made));
    } else CHECK(!"a known call");
    if (strncmp(name, "WriteResp", 9) == 0) note_bytes(text, written);
    note_bytes(values, n * sizeof *values);
    note_bytes(found, n);
    note_and_free(copy);
    if (made) note_and_free(made);
}

static void on_sets(const char *name, const Input *in) {
    const intset *const *sets = (const intset *const *)in->sets;
    size_t n = in->count;
    intset *made = NULL;
    uint64_t len = 0;
    if (IS(Inter)) COUNT(intsetInter(sets, n, &made));
    else if (IS(Diff)) COUNT(intsetDiff(sets, n, &made));
    else if (IS(Union)) COUNT(intsetUnion(sets, n, &made));
    else if (IS(SymDiff)) COUNT(intsetSymDiff(sets, n, &made));
    else if (IS(InterCard)) COUNT(intsetInterCard(sets, n, 0, &len));
    else if (IS(InterCard limited)) COUNT(intsetInterCard(sets, n, in->len / 4, &len));
    else if (IS(DiffCard)) COUNT(intsetDiffCard(sets, n, 0, &len));
    else if (IS(UnionCard)) COUNT(intsetUnionCard(sets, n, 0, &len));
    else if (IS(SymDiffCard)) COUNT(intsetSymDiffCard(sets, n, 0, &len));
    else if (IS(IsSubset)) COUNT(intsetIsSubset(sets[0], sets[1]));
    else CHECK(!"a known call");
    note(len);
    if (made) note_and_free(made);
}

/* The calls that run no kernel. */
static void on_header(const char *name, const Input *in) {
    intset *is = in->sets[0], *made = intsetNew();
    if (IS(Get)) COUNT(intsetGet(is, 1, values));
    else if (IS(Len)) COUNT(intsetLen(is));
    else if (IS(Min)) COUNT(intsetMin(is));
    else if (IS(Max)) COUNT(intsetMax(is));
    else if (IS(Random)) COUNT(intsetRandom(is));
    else if (IS(BlobLen)) COUNT(intsetBlobLen(is));
    else if (IS(AllocSize)) COUNT(intsetAllocSize(is));
    else if (IS(Free and New)) COUNT((intsetFree(made), !(made = intsetNew())));
    else CHECK(!"a known call");
    note_and_free(made);
}

typedef struct {
    void (*call)(const char *name, const Input *in);
    const char *names[24];
} Group;

static const Group pairs = {on_sets, {"Inter", "Diff", "Union", "SymDiff", "InterCard"}};
static const Group counts = {
    on_sets, {"InterCard limited", "DiffCard", "UnionCard", "SymDiffCard", "IsSubset"}};
static const Group single = {
    on_one_value, {"Find", "Search", "Add", "Remove", "CountRange", "RemoveRange", "AddRange"}};
static const Group searches = {on_one_value, {"Find", "Search"}};
static const Group batches = {on_one_set, {"FromArray", "FindMany", "ValidateIntegrity"}};
static const Group bulk = {
    on_one_set,
    {"FromArray sorted", "AddMany", "RemoveMany", "GetMany", "Scan", "FromBlob", "Dup", "Equals",
     "Sample", "Choose", "Pop", "ParseMany", "WriteResp", "WriteResp sorted", "Add widening",
     "Compact", "View", "AddSet", "RemoveSet", "RetainSet", "Select", "SelectAny"}};
static const Group header = {
    on_header, {"Get", "Len", "Min", "Max", "Random", "BlobLen", "AllocSize", "Free and New"}};

static const struct {
    Shape shape;
    const Group *groups[7];
} plan[] = {
    {{"500", {250, 250}, .shared = 250}, {&pairs, &counts, &single, &batches, &bulk, &header}},
    {{"100", {50, 50}, .shared = 50}, {&pairs, &searches, &batches}},
    {{"40", {20, 20}, .shared = 20}, {&pairs, &searches, &batches}},
    {{"20", {10, 10}, .shared = 10}, {&pairs, &searches, &batches}},
    {{"12", {6, 6}, .shared = 6}, {&pairs, &counts, &single, &batches, &bulk}},
    {{"7", {4, 4}, .shared = 3}, {&pairs, &searches, &batches}},
    {{"4", {2, 2}, .shared = 2}, {&pairs, &searches, &batches}},
    {{"2 and 12", {1, 11}, .shared = 1}, {&pairs}},
    {{"500, none shared", {500, 500}, .shared = 0}, {&pairs}},
    {{"500, 90% shared", {50, 50}, .shared = 450}, {&pairs}},
    {{"500, all shared", {0, 0}, .shared = 500}, {&pairs, &counts}},
    {{"500, runs of 16", {250, 250}, 250, .longest_run = 16}, {&pairs}},
    {{"2000, runs of 256", {1000, 1000}, 1000, .longest_run = 256}, {&pairs}},
    {{"500, with 16-bit", {250, 250}, 250, .mixed = true}, {&pairs}},
    {{"125 and 500", {63, 438}, .shared = 62}, {&pairs}},
    {{"50 and 500", {25, 475}, .shared = 25}, {&pairs, &counts}},
    {{"500 and 50", {475, 25}, .shared = 25}, {&pairs}},
    {{"500 and 20", {490, 10}, .shared = 10}, {&pairs}},
    {{"500 and 3", {499, 2}, .shared = 1}, {&pairs}},
    {{"50 and 5000", {25, 4975}, .shared = 25}, {&pairs}},
    {{"10000 and 10", {9995, 5}, .shared = 5}, {&pairs, &searches}},
    {{"200 and 2100, runs of 24", {100, 2000}, 100, .longest_run = 24}, {&pairs}},
    {{"8 sets", .many = SPREAD}, {&pairs}},
    {{"8 dense sets", .many = DENSE}, {&pairs, &counts}},
};

static void count_row(const Group *group, const char *name, const Input *inputs) {
    checksum = marked = warm = 0;
    group->call(name, &inputs[0]);
    for (size_t i = 0; i < INPUTS; i++) group->call(name, &inputs[i]);
}

static void count_shape(const Shape *shape, const Group *const *groups, size_t width, const char *only) {
    static Input inputs[INPUTS];
    bool made = false;
    for (; *groups; groups++) {
        for (const char *const *name = (*groups)->names; *name; name++) {
            char row[80];
            snprintf(row, sizeof row, "%s, %s", *name, shape->name);
            if (!strstr(row, only)) continue;
            random_state = width;
            for (size_t i = 0; i < INPUTS && !made; i++)
                (shape->many ? make_many : make_pair)(&inputs[i], shape, width);
            made = true;
            count_row(*groups, *name, inputs);
            printf("%s\t%zu\t%llx\n", row, marked, (unsigned long long)checksum);
        }
    }
    for (size_t i = 0; i < INPUTS && made; i++)
        while (inputs[i].count > 0) free(inputs[i].sets[--inputs[i].count]);
}

int main(int argc, char **argv) {
    puts(intsetBackend());
    for (size_t i = 0; i < sizeof plan / sizeof *plan; i++)
        for (size_t width = 2; width <= 8; width *= 2)
            count_shape(&plan[i].shape, plan[i].groups, width, argc > 1 ? argv[1] : "");
}
