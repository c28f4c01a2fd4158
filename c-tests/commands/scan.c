/* SSCAN. The cases expect pages if the variable EXPECT_PAGES is set. */
#include "cases.h"

enum { MEMBERS = 1500 };

static int pages(void) {
    return getenv("EXPECT_PAGES") != NULL;
}

TEST(a_small_intset_is_scanned_whole) {
    set_up();
    EXPECT("sscan b 0 count 1", "read:b *2 $1 0 *3 $1 2 $2 30 $5 70000");
    EXPECT("sscan b 17 MATCH 2 match *0 COUNT 9223372036854775807", "read:b *2 $1 0 *2 $2 30 $5 70000");
    EXPECT("sscan m 0 match 1", "miss:m *2 $1 0 *0");
    put("e", 8, VALUES(INT64_MIN, -123456789, 5, 1234567890, INT64_MAX));
    EXPECT("sscan e 0 match -*", "read:e *2 $1 0 *2 $20 -9223372036854775808 $10 -123456789");
    EXPECT("sscan e 0 match *7", "read:e *2 $1 0 *1 $19 9223372036854775807");
    const char *lines[] = {"sscan h 0",       "sscan l 5",         "sscan s 0",         "sscan a x",
                           "sscan a -1",      "sscan a 0 count",   "sscan a 0 count 0", "sscan a 0 novalues",
                           "sscan a 0 type set"};
    for (size_t i = 0; i < COUNT(lines); i++) EXPECT(lines[i], "host");
}

/* Counts the members of the page at `cursor` in `seen`, and returns the next cursor. */
static long long read_page(long long cursor, int *seen, int most) {
    char line[60];
    int n, at, value;
    sprintf(line, "sscan p %lld count 20", cursor);
    const char *reply = run(line);
    CHECK(sscanf(reply, "read:p *2 $%*d %lld *%d%n", &cursor, &n, &at) == 2 && n <= most && (n || !cursor));
    for (; n--; seen[value]++) CHECK(sscanf(reply += at, " $%*d %d%n", &value, &at) == 1);
    CHECK(cursor >= 0 && cursor <= INT_MAX);
    return cursor;
}

static void put_large(int encoding) {
    server.set_max_intset_entries = MEMBERS;
    put_words("p", encoding, with_range("", 0, MEMBERS - 1, encoding == TABLE_ENCODING ? " x" : ""));
}

TEST(a_large_intset_is_paged_only_on_request) {
    int seen[MEMBERS] = {0}, calls = 0, most = pages() ? 40 : MEMBERS;
    put_large(OBJ_ENCODING_INTSET);
    for (long long cursor = 0; calls++, (cursor = read_page(cursor, seen, most));) CHECK(calls < 100);
    for (int i = 0; i < MEMBERS; i++) CHECK(seen[i] == 1);
    CHECK(pages() ? calls >= 70 : calls == 1);
    CHECK((strstr(log_line, "pages SSCAN") != NULL) == pages());
    put_words("p", OBJ_ENCODING_INTSET, with_range("", 1, 512, ""));
    CHECK(read_page(0, seen, 512) == 0 && seen[512] == 2);
}

TEST(a_scan_goes_on_when_the_encoding_changes) {
    int seen[MEMBERS] = {0}, calls = 0;
    char line[60];
    put_large(OBJ_ENCODING_INTSET);
    sprintf(line, "sscan p %lld count 20", pages() ? read_page(0, seen, 40) : 1LL << 30);
    put_large(TABLE_ENCODING);
    EXPECT(line, pages() ? "host p 0 count 20" : "host");

    /* From a cursor of the host's, through a change before every call. */
    memset(seen, 0, sizeof seen);
    long long cursor = 48;
    do put_large(calls++ % 2 ? TABLE_ENCODING : OBJ_ENCODING_INTSET);
    while ((cursor = read_page(cursor, seen, pages() ? 40 : MEMBERS)) && calls < 100);
    for (int i = 0; i < MEMBERS; i++) CHECK(seen[i] == 1 && !cursor);
}

TEST(a_scan_that_starts_again_counts_once) {
    put_large(TABLE_ENCODING);
    EXPECT("sscan p 1073741829", pages() ? "host p 0" : "host");
    CHECK(strstr(run("info libintset"), " libintset_sscan_calls:library=0,host=1"));
}

TEST(with_no_count_the_pages_grow_with_the_set) {
    int64_t values[40 * 256];
    for (size_t i = 0; i < COUNT(values); i++) values[i] = (int64_t)i;
    for (size_t size = 1024; size <= COUNT(values); size *= 10) {
        char expected[2000];
        put("p", 2, values, pages() ? size : 5);
        strcpy(expected, run(size == 1024 ? "sscan p 0 count 10" : "sscan p 0 count 40"));
        EXPECT("sscan p 0", expected);
    }
}

TEST(the_first_page_of_a_draining_set_is_never_empty) {
    put_large(OBJ_ENCODING_INTSET);
    while (intsetLen(get("p"))) {
        int seen[MEMBERS] = {0}, removed = 0;
        read_page(0, seen, pages() && intsetLen(get("p")) > 512 ? 40 : MEMBERS);
        for (int i = 0; i < MEMBERS; i++)
            if (seen[i]) (*key_slot("p"))->ptr = intsetRemove(get("p"), i, &removed);
        CHECK(removed);
    }
}

TEST(a_huge_table_keeps_its_own_cursors) {
    set_up();
    ((texts *)(*key_slot("h"))->ptr)->ht_size_exp[0] = 31;
    EXPECT("sscan h 1073741829", "host");
    EXPECT("sscan h 1610612741", "host");
}

TEST(pages_follow_the_seed_of_the_hosts_sets) {
    int seen[MEMBERS] = {0};
    set_seed = 1234;
    put_large(OBJ_ENCODING_INTSET);
    read_page(0, seen, pages() ? 40 : MEMBERS);
    int64_t values[40];
    CHECK(intsetScan(get("p"), (uint32_t)set_table_type.hashFunction("SSCAN"), &(uint32_t){0}, 40, values) > 5);
    for (int i = 0; i < 5; i++) CHECK(seen[values[i]]);
}

/* The salt decides the order only of members that need more than 32 bits. */
TEST(the_order_of_wide_members_follows_that_seed_too) {
    int64_t values[600];
    set_seed = 1234;
    for (size_t i = 0; i < COUNT(values); i++) values[i] = (int64_t)(i + 1) << 40;
    put("p", 8, values, COUNT(values));
    const char *page = run("sscan p 0 count 20");
    CHECK(intsetScan(get("p"), (uint32_t)set_table_type.hashFunction("SSCAN"), &(uint32_t){0}, 40, values) > 5);
    for (int i = 0; i < 5; i++) {
        char member[30];
        sprintf(member, " %lld", (long long)values[i]);
        CHECK(strstr(page, member));
    }
}
