/* What the cases use of the stand-in host. */
#include "server.h"

#include "support.h"

/* Runs a command line, and returns its effects and its reply in the order that they came. */
const char *run(const char *line);
robj **key_slot(const char *name);
extern char accounts[100];

/* How many members of hash tables and listpacks the last command read, and how many it looked up. */
extern size_t members_read, members_sought;

/* How many of its look-ups a sampler of hot keys saw, and the seed of the sets' hash function. */
extern size_t samples;
extern uint64_t set_seed;

/* What dropin/intset.c sets in a real host, when that loads a damaged set. */
extern int intsetHostMayHoldDamage;

/* Runs wherever a module could: on "miss", "expired", "new", "overwritten", "unlink" and events. */
extern void (*module)(const char *event, const char *key);

#define EXPECT(line, trace) expect(__FILE__, __LINE__, run(line), trace)

static inline void expect(const char *file, int line, const char *actual, const char *expected) {
    if (strcmp(actual, expected) == 0) return;
    fprintf(stderr, "got %s\n", actual);
    fail(file, line, expected);
}

static inline void put_object(const char *key, robj *o) {
    if (*key_slot(key)) decrRefCount(*key_slot(key));
    *key_slot(key) = o;
}

static inline void put(const char *key, size_t width, const int64_t *members, size_t n) {
    put_object(key, createObject(OBJ_SET, put_blob(zmalloc(8 + width * n), width, members, n)));
    (*key_slot(key))->encoding = OBJ_ENCODING_INTSET;
}

/* A set of the words of `members`. */
static inline void put_words(const char *key, int encoding, const char *members) {
    robj *set = encoding == OBJ_ENCODING_INTSET ? setTypeCreate("0", 1) : createSetObject();
    if (encoding == OBJ_ENCODING_LISTPACK) set->encoding = encoding;
    for (size_t n; *(members += strspn(members, " ")); members += n)
        setTypeAddAux(set, (char *)members, n = strcspn(members, " "), 0, 0);
    put_object(key, set);
}

static inline intset *get(const char *key) {
    CHECK(*key_slot(key) && (*key_slot(key))->encoding == OBJ_ENCODING_INTSET);
    return (*key_slot(key))->ptr;
}

/* A line that ends with the members from `first` to `last`, and then `end`. */
static inline const char *with_range(const char *start, int first, int last, const char *end) {
    static char line[20000];
    strcpy(line, start);
    while (first <= last) sprintf(strchr(line, 0), " %d", first++);
    return strcat(line, end);
}

/* a and b are intsets, h and l hold integers, t holds text, s is a string, and m is missing. */
static inline void set_up(void) {
    put("a", 2, VALUES(-7, 1, 2, 30));
    put("b", 4, VALUES(2, 30, 70000));
    put_words("h", TABLE_ENCODING, "30 -7 5000000000 9 8");
    put_words("l", OBJ_ENCODING_LISTPACK, "9 30 1");
    put_words("t", TABLE_ENCODING, "x y 1");
    put_object("s", createStringObject("", 0));
}
