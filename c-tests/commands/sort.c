/* SORT and SORT_RO. */
#include "cases.h"

TEST(sort_reads_a_window_of_any_encoding) {
    set_up();
    EXPECT("sort a", "read:a *4 $2 -7 $1 1 $1 2 $2 30");
    EXPECT("sort_ro a DESC limit 1 2", "read:a *2 $1 2 $1 1");
    EXPECT("sort a desc limit 0 1 asc limit -5 2", "read:a *2 $2 -7 $1 1");
    EXPECT("sort a limit 3 -9 desc", "read:a *1 $2 -7");
    EXPECT("sort a limit 3 2147483647", "read:a *1 $2 30");
    EXPECT("sort a limit 5 1 desc", "read:a *0");
    EXPECT("sort h limit 2 9", "read:h *3 $1 9 $2 30 $10 5000000000");
    EXPECT("sort l desc", "read:l *3 $2 30 $1 9 $1 1");
    EXPECT("sort m", "miss:m *0");
    put_words("p", TABLE_ENCODING, with_range("", 100, 699, ""));
    const char *reply = run("sort p desc limit 1 300");
    CHECK(strstr(reply, "*300 $3 698 ") && strstr(reply, " 443 $3 442 ") && strcmp(strchr(reply, 0) - 3, "399") == 0);
}

TEST(other_sorts_reach_the_host_with_no_effect_before) {
    set_up();
    put_words("p", TABLE_ENCODING, "1 2 007");
    put_words("q", OBJ_ENCODING_LISTPACK, "1 2 x");
    const char *lines[] = {"sort a alpha",   "sort a by desc",   "sort a get #", "sort a store desc", "sort a limit 1",
                           "sort a limit x 1", "sort a limit 1 x", "sort s",       "sort t",
                           "sort p",         "sort q limit 0 0"};
    for (size_t i = 0; i < COUNT(lines); i++) EXPECT(lines[i], "host");
    ((texts *)(*key_slot("h"))->ptr)->n = (1 << 21) + 1;
    EXPECT("sort h", "host");
}

TEST(sort_declines_only_where_a_tie_may_change_the_order) {
    put("p", 8, VALUES(INT64_MIN, -(1LL << 53), 1 - (1LL << 53), INT64_MAX - 1, INT64_MAX));
    EXPECT("sort p desc limit 0 1", "read:p *1 $19 9223372036854775807");
    put("p", 8, VALUES(-(1LL << 53) - 1, -(1LL << 53)));
    EXPECT("sort p", "host");
    /* The tie takes each position in turn, and so lies across two batches too. */
    int64_t members[300];
    for (int64_t power = 10000000000000000; power; power = power < INT64_MAX / 10 ? 10 * power : 0) {
        for (size_t tie = 1; tie < COUNT(members); tie++) {
            for (size_t i = 0; i < COUNT(members); i++) members[i] = power + (int64_t)i - (int64_t)tie;
            put("p", 8, members, COUNT(members));
            EXPECT("sort p limit 0 0", "host");
        }
    }
}
