/* What each command does to the stand-in host when its keys are intsets, effect by effect. */
#include "cases.h"

TEST(replies_follow_one_look_up_of_each_key) {
    set_up();
    EXPECT("sinter a b", "read:a read:b ~2 $1 2 $2 30");
    EXPECT("sinter m a a", "miss:m read:a read:a ~0");
    EXPECT("sunion b m a", "miss:m read:b read:a ~5 $2 -7 $1 1 $1 2 $2 30 $5 70000");
    EXPECT("sdiff b a", "read:b read:a ~1 $5 70000");
    EXPECT("smembers b", "read:b ~3 $1 2 $2 30 $5 70000");
    EXPECT("smembers m", "miss:m ~0");
    EXPECT("smismember a 1 3 -7 70000", "read:a *4 :1 :0 :1 :0");
    EXPECT("smismember m 1 2 3 4", "miss:m *4 :0 :0 :0 :0");
    EXPECT("sintercard 2 a b", "read:a read:b :2");
    EXPECT("sintercard 2 a b limit 5 LIMIT 1", "read:a read:b :1");
    EXPECT("sunion m m", "miss:m miss:m ~0");
    EXPECT("sinter m s a", "miss:m read:s -WRONGTYPE");
    EXPECT("sdiff a b a", "read:a read:b read:a ~0");
#if REDIS_FROM(0x080a00)
    EXPECT("sunioncard 3 a m b limit 9", "miss:m read:a read:b :5");
    EXPECT("sdiffcard 2 b a limit 0", "read:b read:a :1");
#endif
    CHECK(strstr(log_line, intsetVersion()) && strstr(log_line, intsetBackend()));
}

TEST(a_key_is_a_hit_once_under_either_policy) {
    set_up();
    const char *lines[] = {"sinter a b", "sinter a m b", "sunion a m b", "sdiff m a b"};
    for (size_t i = 0; i < 2 * COUNT(lines); i++) {
        server.maxmemory_policy = i % 2 ? MAXMEMORY_FLAG_LFU : 0;
        const char *trace = run(lines[i / 2]);
        CHECK(server.stat_keyspace_hits == 2 && strstr(trace, "read:a") && strstr(trace, "read:b"));
    }
    server.maxmemory_policy = 0;
    EXPECT("sinter a b", "read:a read:b ~2 $1 2 $2 30");
    EXPECT("sinter a s b", "read:a read:s host");
    CHECK(server.stat_keyspace_hits == 0);
}

TEST(the_rest_reaches_the_host_with_no_effect_before) {
    set_up();
    const char *lines[] = {
        "scard a", "sdiff t a", "sinter a s", "sunionstore a b s", "smembers h",
        "sintercard 0 a", "sintercard 2 a", "sintercard x a", "sintercard 1 a limit",
        "sintercard 1 a limit -1", "sintercard 1 a approx 1", "sintercard 1 h",
        "srandmember a", "srandmember a x", "srandmember a 1 2", "srandmember s 1",
        "srandmember a -9223372036854775808", "sadd a 5", "sadd h 1 2 3 4", "sadd a x 2 3 4",
        "srem a x 1 2 30", "smismember h 1 2 3 4",
    };
    for (size_t i = 0; i < COUNT(lines); i++) EXPECT(lines[i], "host");
    EXPECT(with_range("sadd m", 0, 600, ""), "host");
    CHECK(holds(get("a"), 2, VALUES(-7, 1, 2, 30)) && !*key_slot("m"));
    EXPECT("sunion a m s b", "miss:m host a s");
}

TEST(results_are_stored) {
    set_up();
    EXPECT("sinterstore s a b", "read:a read:b set:s event:sinterstore:s :2 dirty:1");
    CHECK(holds(get("s"), 2, VALUES(2, 30)));
    EXPECT("sdiffstore a a b", "read:a read:b set:a event:sdiffstore:a :2 dirty:1");
    CHECK(holds(get("a"), 2, VALUES(-7, 1)));
    EXPECT("sinterstore s a b", "read:a read:b delete:s signal:s event:del:s :0 dirty:1");
    EXPECT("sinterstore s a b", "read:a read:b delete:s :0");
    server.set_max_intset_entries = 5;
    EXPECT("sunionstore d a b", "read:a read:b set:d event:sunionstore:d :5 dirty:1");
    CHECK(intsetLen(get("d")) == 5);
    server.set_max_intset_entries = 4;
    EXPECT("sunionstore d a b", "read:a read:b set:d event:sunionstore:d :5 dirty:1");
    CHECK((*key_slot("d"))->encoding == TABLE_ENCODING);
}

TEST(a_difference_with_small_sets_keeps_the_width) {
    put("a", 4, VALUES(1, 2, 3, 4, 5, 6, 7, 70000));
    put("b", 4, VALUES(70000));
    run("sdiffstore d a b");
    CHECK(holds(get("d"), 2, VALUES(1, 2, 3, 4, 5, 6, 7)));
    run("sdiffstore d a b b b");
    CHECK(holds(get("d"), 4, VALUES(1, 2, 3, 4, 5, 6, 7)));
    server.set_max_intset_entries = 7;
    EXPECT("sdiffstore d a b b b", "read:a read:b read:b read:b set:d event:sdiffstore:d :7 dirty:1");
    CHECK((*key_slot("d"))->encoding == TABLE_ENCODING);
}

#define EXPECT_ACCOUNTS(members, bytes) \
    expect(__FILE__, __LINE__, accounts, REDIS_FROM(0x080400) ? members bytes : REDIS_FROM(0x080000) ? members : "")

TEST(members_are_added_and_removed) {
    set_up();
    EXPECT("sadd m 3 70000 3 1", "write:m add:m signal:m event:sadd:m :3 dirty:3");
    EXPECT_ACCOUNTS("members:0>3 ", "bytes:8>20 ");
    EXPECT("sadd m 1 1 3 3", "write:m :0");
    EXPECT("srem m 5 6 7 8", "write:m :0");
    EXPECT("srem m 70000 3 3 8", "write:m signal:m event:srem:m :2 dirty:2");
    EXPECT_ACCOUNTS("members:3>1 ", "bytes:20>12 ");
    CHECK(holds(get("m"), 4, VALUES(1)));
    EXPECT("srem m 1 2 3 4", "write:m delete:m signal:m event:srem:m event:del:m :1 dirty:1");
    EXPECT("srem m 1 2 3 4", "write:m :0");
    server.set_max_intset_entries = 8;
    EXPECT("sadd a 1 2 3 4 5 6 7 7", "write:a signal:a event:sadd:a :5 dirty:5");
    CHECK((*key_slot("a"))->encoding == TABLE_ENCODING);
}

TEST(a_write_looks_its_key_up_once_unless_look_ups_are_counted) {
    set_up();
    server.maxmemory_policy = 0;
    EXPECT("sadd a 1 2 30 -7", "write:a :0");
    EXPECT("srem a 3 1 5 2", "write:a signal:a event:srem:a :2 dirty:2");
    CHECK(holds(get("a"), 2, VALUES(-7, 30)));
    /* The last Valkey samples look-ups. */
    const char *lines[][2] = {{"sadd h 1 2 3 4", "write:h host"}, {"srem s 1 2 3 4", "write:s host"}};
    for (size_t i = 0; i < COUNT(lines); i++) EXPECT(lines[i][0], VALKEY_FROM(0xffffff) ? "host" : lines[i][1]);
    put("u", 2, VALUES(3, 1, 2));
    intsetHostMayHoldDamage = 1;
    EXPECT("sadd u 1 2 3 4", VALKEY_FROM(0xffffff) ? "host" : "write:u host");
}

TEST(short_writes_stay_the_hosts_at_the_default_limit) {
    set_up();
    server.set_max_intset_entries = 512;
    EXPECT(with_range("sadd a", 1, 7, ""), "host");
    EXPECT(with_range("srem a", 1, 7, ""), "host");
    EXPECT(with_range("sadd a", 1, 8, ""), "write:a signal:a event:sadd:a :6 dirty:6");
    EXPECT(with_range("srem a", 1, 8, ""), "write:a signal:a event:srem:a :8 dirty:8");
}

TEST(strings_among_the_members) {
    set_up();
    put("e", 8, VALUES(INT64_MIN, INT64_MIN + 1, 0, INT64_MAX));
    EXPECT("smismember e 0 x -0 9223372036854775807", "read:e *4 :1 :0 :0 :1");
    EXPECT("smismember m 0 x 1 2", "miss:m *4 :0 :0 :0 :0");
    EXPECT("srem e 1 x y 0", "write:e signal:e event:srem:e :1 dirty:1");
    EXPECT(with_range("srem a +30", 1, 29, " x y"), "write:a signal:a event:srem:a :2 dirty:2");
    CHECK(holds(get("a"), 2, VALUES(-7, 30)));

    EXPECT("sadd a 1 30 007 1 4", "write:a signal:a event:sadd:a :3 dirty:3");
    CHECK((*key_slot("a"))->encoding == OBJ_ENCODING_LISTPACK && setTypeSize(*key_slot("a")) == 5);
    EXPECT_ACCOUNTS("members:2>5 ", "bytes:12>120 ");
    EXPECT(with_range("sadd m", 1, 400, " x 1 0"), "write:m add:m signal:m event:sadd:m :402 dirty:402");
    CHECK((*key_slot("m"))->encoding == TABLE_ENCODING && setTypeSize(*key_slot("m")) == 402);
}

TEST(long_commands_pass_through_batches) {
    server.set_max_intset_entries = 2000;
    EXPECT(with_range("sadd a", 1000, 1699, ""), "write:a add:a signal:a event:sadd:a :700 dirty:700");
    char members[10000] = "read:a ~700", found[10000] = "read:a *800", keys[200] = "sintercard 40";
    for (int i = 1000; i < 1700; i++) sprintf(strchr(members, 0), " $4 %d", i);
    for (int i = 950; i < 1750; i++) strcat(found, i >= 1000 && i < 1700 ? " :1" : " :0");
    for (int i = 0; i < 40; i++) strcat(keys, " a");
    EXPECT("smembers a", members);
    EXPECT(with_range("smismember a", 950, 1749, ""), found);
    CHECK(strcmp(strrchr(run(keys), ' '), " :700") == 0);
    CHECK(strlen(run("srandmember a 600")) == strlen("read:a *600") + 600 * strlen(" $4 1000"));
}

TEST(draws) {
    set_up();
    put("o", 2, VALUES(8));
    EXPECT("srandmember m -5", "miss:m *0");
    EXPECT("srandmember a 0", "read:a *0");
    EXPECT("srandmember b 9223372036854775807", "read:b *3 $1 2 $2 30 $5 70000");
    EXPECT("srandmember o -3", "read:o *3 $1 8 $1 8 $1 8");
    int drawn = 0;
    for (int i = 0; i < 400; i++) drawn += strcmp(run("srandmember a 1"), "read:a *1 $2 30") == 0;
    CHECK(drawn > 60 && drawn < 140);
}

TEST(output_limits) {
    set_up();
    server.client_obuf_limits[0].hard_limit_bytes = 5000;
    CHECK(strlen(run("srandmember a -9223372036854775807")) < 8000);
    EXPECT("sinter a b", "read:a read:b defer $1 2 $2 30 ~2");
    EXPECT("sdiff a b", "read:a read:b ~2 $2 -7 $1 1");
    EXPECT("sscan a 0 match 1", REDIS_FROM(0x080000) ? "read:a *2 $1 0 defer $1 1 *1" : "read:a *2 $1 0 *1 $1 1");
}
