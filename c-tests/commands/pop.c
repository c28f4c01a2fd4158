/* SPOP with a count. */
#include "cases.h"

/* Pops `count` of the members from 1 to `size`, and checks every effect against the reply. */
static void pop(int size, int count) {
    static char line[30], reply[30000], expected[60000];
    int is_popped[3001] = {0}, at, value;
    sprintf(line, "spop p %d", count);
    const char *trace = run(line), *next = strstr(trace, " $");
    sprintf(expected, "write:p event:spop:p ~%d", count);
    reply[0] = '\0';
    for (int i = 0; i < count; i++, next += at) {
        CHECK(sscanf(next, " $%*d %d%n", &value, &at) == 1 && value >= 1 && value <= size && !is_popped[value]++);
        strncat(expected, next, (size_t)at);
        sprintf(strchr(reply, 0), "%s %d", i % 1024 ? "" : " SREM p", value);
    }
    sprintf(strchr(expected, 0), "%s not-itself signal:p dirty:%d", reply, count);
    expect(__FILE__, __LINE__, trace, expected);
    for (value = 1; value <= size; value++) CHECK(intsetFind(get("p"), value) == !is_popped[value]);
}

/* The members from 1 to `size`, at a width of 8. */
static void put_wide(int size) {
    int64_t values[3000];
    for (int i = 0; i < size; i++) values[i] = i + 1;
    put("p", 8, values, (size_t)size);
}

TEST(a_pop_is_replicated_as_removals) {
    server.set_max_intset_entries = 3000;
    const int counts[] = {4, 300, 1024, 1025, 2999};
    for (size_t i = 0; i < COUNT(counts); i++) put_wide(3000), pop(3000, counts[i]);
    put_wide(10), pop(10, 4);
    expect(__FILE__, __LINE__, accounts, REDIS_FROM(0x080400) ? "members:10>6 bytes:88>56 " : REDIS_FROM(0x080000) ? "members:10>6 " : "");
}

TEST(a_pop_of_five_sixths_narrows_the_set) {
    put_wide(60), pop(60, 49);
    CHECK(intsetBlobLen(get("p")) == 8 + 11 * 8);
    put_wide(60), pop(60, 50);
    CHECK(intsetBlobLen(get("p")) == 8 + 10 * 2);
}

TEST(other_pops_stay_the_hosts) {
    set_up();
    put_wide(10);
    const char *lines[] = {"spop p",     "spop p 3", "spop p 10", "spop p -4", "spop p x",
                           "spop p 4 4", "spop m 4", "spop h 4",  "spop s 4"};
    for (size_t i = 0; i < COUNT(lines); i++) EXPECT(lines[i], "host");
    server.set_max_intset_entries = 9;
    EXPECT("spop p 4", "host");
}

static const char *replacement;

static void replace_the_set(const char *event, const char *key) {
    if (strcmp(event, "spop") != 0) return;
    if (replacement) put_words(key, OBJ_ENCODING_INTSET, replacement);
    else put_object(key, NULL);
}

TEST(a_module_changes_the_set_before_the_pop) {
    module = replace_the_set;
    put_wide(10);
    EXPECT("spop p 4", "write:p event:spop:p ~0 not-itself");
    put_wide(10), replacement = "77";
    EXPECT("spop p 4", "write:p event:spop:p ~1 $2 77 SREM p 77 not-itself delete:p signal:p event:del:p dirty:1");
    put_wide(10), replacement = "77 tag";
    EXPECT("spop p 4", "write:p event:spop:p ~1 $2 77 SREM p 77 not-itself signal:p dirty:1");
    CHECK(setTypeSize(*key_slot("p")) == 1);
}
