/* A module that writes in the middle of a command. */
#include "cases.h"

static const char *heard, *written, *member;

/* Adds `member` to the key `written`, or deletes that key if there is no member. */
static void write_once(const char *event, const char *key) {
    CHECK(key);
    if (strcmp(event, heard) != 0) return;
    module = NULL;
    if (!member) put_object(written, NULL);
    else if (!*key_slot(written)) put_words(written, OBJ_ENCODING_INTSET, member);
    else setTypeAdd(*key_slot(written), (sds)member);
}

static void on(const char *event, const char *key, const char *added) {
    module = write_once, heard = event, written = key, member = added;
}

TEST(a_module_writes_to_a_new_key) {
    on("new", "k", "tag");
    EXPECT("sadd k 1 2 3 4", "write:k add:k signal:k event:sadd:k :4 dirty:4");
    CHECK(setTypeSize(*key_slot("k")) == 5);
    on("new", "j", "2");
    EXPECT("sadd j 1 2 3 4", "write:j add:j signal:j event:sadd:j :3 dirty:3");
    on("new", "i", NULL);
    CHECK(strstr(run("sadd i 1 2 3 4"), "write:i add:i") && !*key_slot("i"));
}

TEST(a_module_writes_to_a_destination) {
    put("a", 2, VALUES(1, 2));
    on("new", "d", "99");
    EXPECT("sunionstore d a", "read:a set:d event:sunionstore:d :3 dirty:1");
    on("overwritten", "d", "tag");
    EXPECT("sunionstore d a", "read:a set:d event:sunionstore:d :3 dirty:1");
    on("sunionstore", "d", "99");
    CHECK(strstr(run("sunionstore d a"), VALKEY_FROM(0x080101) ? " :3 " : " :2 "));
    on("sunionstore", "d", NULL);
    EXPECT("sunionstore d a", "read:a set:d event:sunionstore:d :2 dirty:1");
    on("srem", "a", "99");
    EXPECT("srem a 1 2 3 4", "write:a delete:a signal:a event:srem:a event:del:a :2 dirty:2");
    CHECK(holds(get("a"), 2, VALUES(99)));
}

TEST(a_module_writes_to_an_operand) {
    put("a", 2, VALUES(1));
    put("b", 2, VALUES(2));
    (*key_slot("a"))->expired = 1;
    on("expired", "b", "99");
    EXPECT("sunionstore d a b", "miss:a read:b set:d event:sunionstore:d :2 dirty:1");
    CHECK(holds(get("d"), 2, VALUES(2, 99)));
    on("miss", "b", "7");
    EXPECT("sdiff b m d", "miss:m read:b read:d ~1 $1 7");
    on("miss", "m", "5");
    EXPECT("sunion m m", "miss:m read:m ~1 $1 5");
    on("miss", "n", "5");
    EXPECT("smembers n", "miss:n ~0");
    on("miss", "o", "tag");
    EXPECT("sunion z o", "miss:z host o");
    on("miss", "b", NULL);
    EXPECT("sinter b z", "miss:z ~0");
    CHECK(server.stat_keyspace_hits == 1);
    on("miss", "d", NULL);
    EXPECT("sunion d z n", "miss:z miss:d read:n ~1 $1 5");
}
