/* The algebra on hash tables and listpacks: its answers, and how much it reads for them. */
#include "cases.h"

static int is_stored_as(int encoding, size_t size) {
    return (*key_slot("d"))->encoding == encoding && setTypeSize(*key_slot("d")) == size;
}

TEST(integers_come_out_of_any_encoding) {
    set_up();
    EXPECT("sinter a h", "read:a read:h ~2 $2 -7 $2 30");
    EXPECT("sinter h h b", "read:h read:h read:b ~1 $2 30");
    EXPECT("sintercard 3 h a l", "read:h read:a read:l :1");
    EXPECT("sdiff h b l", "read:h read:b read:l ~3 $2 -7 $1 8 $10 5000000000");
    EXPECT("sdiff a t", "read:a read:t ~3 $2 -7 $1 2 $2 30");
    EXPECT("sunion l m b", "miss:m read:l read:b ~5 $1 1 $1 2 $1 9 $2 30 $5 70000");
    run("sinterstore d h l");
    CHECK(holds(get("d"), 2, VALUES(9, 30)));
    run("sunionstore d h l");
    CHECK(holds(get("d"), 8, VALUES(-7, 1, 8, 9, 30, 5000000000)));
}

TEST(a_few_strings_come_along) {
    set_up();
    put_words("p", TABLE_ENCODING, with_range("", 1, 20, " x 007 y"));
    put_words("q", TABLE_ENCODING, with_range("", 19, 41, " y z"));
    EXPECT("sinter p q", "read:p read:q ~3 $2 19 $2 20 $1 y");
    EXPECT("sdiff l p", "read:l read:p ~1 $2 30");
    EXPECT("sintercard 2 q p", "read:q read:p :3");
    CHECK(strstr(run("sdiff p q a"), "~18 $1 3 ") && strstr(run("sdiff p q a"), " 18 $1 x $3 007"));
    CHECK(strstr(run("sunion p q"), "~45 ") && strstr(run("sunion p q"), " 41 $1 x $3 007 $1 y $1 z"));
    run("sinterstore d p q");
    CHECK(is_stored_as(OBJ_ENCODING_LISTPACK, 3));
    run("sunionstore d p q");
    CHECK(is_stored_as(TABLE_ENCODING, 45));
}

TEST(a_copy_that_held_a_string_is_no_intset) {
    put_words("p", TABLE_ENCODING, with_range("", 1, 16, " x"));
    put_words("q", OBJ_ENCODING_LISTPACK, "1 x");
    run("sdiffstore d p q");
    CHECK(is_stored_as(OBJ_ENCODING_INTSET, 15));
    run("sdiffstore d p q q q");
    CHECK(is_stored_as(TABLE_ENCODING, 15));
    server.set_max_listpack_entries = 17;
    EXPECT("sdiffstore d p q q q", "host");
    server.set_max_intset_entries = 16;
    EXPECT("sinterstore d p q", "host");
}

TEST(sets_of_strings_give_up_early) {
    set_up();
    put_words("p", TABLE_ENCODING, with_range("x", 1, 900, ""));
    put_words("q", TABLE_ENCODING, with_range("", 1, 1000, ""));
    const char *lines[] = {"sinter p q", "sinter q p", "sunion p t", "sunion a p", "sdiff p q"};
    for (size_t i = 0; i < COUNT(lines); i++) {
        EXPECT(lines[i], "host");
        CHECK(members_read <= 3);
    }
    char members[8000] = "1";
    for (int i = 0; i < 900; i++) sprintf(strchr(members, 0), " x%d", i);
    put_words("p", TABLE_ENCODING, members);
    EXPECT("sinter p q", "host");
    CHECK(members_read < 300);

    /* Five strings, times ten sets to look them up in, are more than all the members. */
    put_words("p", TABLE_ENCODING, with_range("", 1, 32, " v w x y z"));
    put_words("q", OBJ_ENCODING_LISTPACK, "x");
    CHECK(strstr(run("sdiff p q q q q q q q q q"), "~36 "));
    EXPECT("sdiff p q q q q q q q q q q", "host");
}

TEST(a_large_operand_is_read_only_where_that_pays) {
    set_up();
    put_words("p", TABLE_ENCODING, with_range("", 1, 1000, ""));
    put_words("q", TABLE_ENCODING, with_range("", 501, 1500, ""));
    const char *cases[][2] = {
        {"sinter p m q", "miss:m read:p read:q ~0"},
        {"sdiff m p", "miss:m read:p ~0"},
        {"sdiff p q p", "read:p read:q read:p ~0"},
        {"sintercard 2 p q limit 10", "host"},
        {"sinter p a", "read:p read:a ~3 $1 1 $1 2 $2 30"},
        {"sdiff a p", "read:a read:p ~1 $2 -7"},
        {"sinter q b p", "read:q read:b read:p ~0"},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        EXPECT(cases[i][0], cases[i][1]);
        CHECK(members_read <= 1 && members_sought <= 4);
    }
    EXPECT("sintercard 2 p q", "read:p read:q :500");
    CHECK(members_read >= 2000 && !members_sought);
    put_words("r", OBJ_ENCODING_INTSET, with_range("", 481, 520, ""));
    EXPECT("sintercard 2 r q", "read:r read:q :20");
    CHECK(members_sought == 40);

    ((texts *)(*key_slot("q"))->ptr)->ht_size_exp[0] = 20;
    EXPECT("sintercard 2 p q", "host");

    /* It claims more members than a command may gather. */
    ((texts *)(*key_slot("p"))->ptr)->n = 1 << 21;
    EXPECT("sunion p q", "host");
    EXPECT("sdiffstore d p q", "host");
    EXPECT("sunion q m p", "miss:m host q p");
}

TEST(the_host_subtracts_a_large_table_that_leaves_little) {
    put_words("p", TABLE_ENCODING, with_range("", 1, 300, ""));
    put_words("q", TABLE_ENCODING, with_range("", 1, 900, ""));
    put_words("r", TABLE_ENCODING, with_range("", 201, 900, ""));
    const char *lines[] = {"sdiff p q", "sdiffstore d p q", "sdiff p r q"};
    for (size_t i = 0; i < COUNT(lines); i++) {
        EXPECT(lines[i], "host");
        CHECK(members_read < 20 && members_sought < 20);
    }
    CHECK(strstr(run("sdiff p r"), "~200 ") && strstr(run("sdiff p"), "~300 "));
    CHECK(strstr(run("sinterstore d p q"), " :300 "));
}

TEST(the_host_looks_up_in_a_table_that_is_rehashing) {
    set_up();
    ((texts *)(*key_slot("h"))->ptr)->rehashing = 1;
    const char *lines[] = {"sinter a h", "sintercard 2 h a", "sinterstore d l a h", "sdiff a h", "sdiffstore d a b h"};
    for (size_t i = 0; i < COUNT(lines); i++) EXPECT(lines[i], "host");

    /* Where the host would only pass over the table, the rehash is no reason to decline. */
    put_words("p", OBJ_ENCODING_INTSET, with_range("", 1, 99, ""));
    CHECK(strstr(run("sinter p h h"), "~3 ") && strstr(run("sdiff h a"), "~3 ") && strstr(run("sunion a h"), "~7 "));
    CHECK(strstr(run("sdiff p h a"), "~94 ") && strstr(run("sort h"), "*5 "));
    ((texts *)(*key_slot("h"))->ptr)->rehashing = 0;
    EXPECT("sinter a h", "read:a read:h ~2 $2 -7 $2 30");
}

TEST(the_host_gets_no_command_that_would_fill_a_large_intset_out_of_order) {
    char mixed[30000] = "";
    for (int i = 0; i < 1100; i++) sprintf(strchr(mixed, 0), "x%d %d ", i, i);
    put_words("p", TABLE_ENCODING, with_range("", 1, 2100, ""));
    put_words("q", TABLE_ENCODING, with_range("", 1, 2300, ""));
    put_words("r", TABLE_ENCODING, with_range("", 1, 2300, ""));
    put_words("s", TABLE_ENCODING, with_range("x", 1, 2200, ""));
    put_words("x", TABLE_ENCODING, mixed);
    ((texts *)(*key_slot("r"))->ptr)->rehashing = 1;
    const char *cases[][2] = {
        {"sinterstore d p r", " :2100 "},      {"sdiffstore d p r", " :0"},   {"sinterstore d x q", " :1099 "},
        {"sunionstore d p s s s", " :2201 "}, {"sdiffstore d x q", " :1101 "},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        server.set_max_intset_entries = 2048;
        EXPECT(cases[i][0], "host");
        server.set_max_intset_entries = 65536;
        CHECK(strstr(run(cases[i][0]), cases[i][1]));
    }
    /* In these the host builds no intset, or meets a string at once. */
    EXPECT("sinter p r", "host");
    EXPECT("sunionstore d s p s s", "host");
    CHECK((strcmp(run("sdiff p r"), "host") == 0) == (VERSION >= 0x080000));

    mixed[0] = '\0';
    for (int i = 0; i < 2100; i++) sprintf(strchr(mixed, 0), "x%d ", i);
    put_words("x", TABLE_ENCODING, mixed);
    EXPECT("sinterstore d x q", "host");
    CHECK(members_read < 300);
}
