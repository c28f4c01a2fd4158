/* Sets whose members are unsorted or repeated. */
#include "cases.h"

static void check_left_to_the_host(const int64_t *members, size_t n) {
    const char *lines[] = {
        "sadd u 1 1 1 1",    "sadd u 9 10 11 12", "sadd u 1 2 3 x",    "srem u 1 2 3 4",   "spop u 4",
        "smismember u 1 2 3 4", "sinter a u",     "sintercard 2 u a",  "sunion u",         "sort u",
        "sinterstore d a u", "sinterstore d h u", "sunionstore d a u", "sdiffstore d a u", "sdiffstore u u a",
    };
    set_up();
    put("u", 2, members, n);
    intsetHostMayHoldDamage = 1;
    for (size_t i = 0; i < COUNT(lines); i++) {
        EXPECT(lines[i], "host");
        CHECK(holds(get("u"), 2, members, n) && !*key_slot("d"));
    }
}

TEST(a_damaged_set_is_left_to_the_host) {
    check_left_to_the_host(VALUES(1, 2, 2, 3, 4));
    check_left_to_the_host(VALUES(3, 1, 2, 5, 4));
}

TEST(a_damaged_set_is_listed_as_it_is) {
    put("u", 2, VALUES(5, 3, 3, 1));
    intsetHostMayHoldDamage = 1;
    EXPECT("smembers u", "read:u ~4 $1 5 $1 3 $1 3 $1 1");
}

TEST(other_sets_stay_with_the_library_beside_a_damaged_one) {
    set_up();
    intsetHostMayHoldDamage = 1;
    EXPECT("sinter a b", "read:a read:b ~2 $1 2 $2 30");
    EXPECT("sadd a 1 2 3 4", "write:a signal:a event:sadd:a :2 dirty:2");
    EXPECT("sadd m 1 2 3 4", "write:m add:m signal:m event:sadd:m :4 dirty:4");
}
