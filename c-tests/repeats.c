/* A count that passes whole vectors can meet one member in many steps, if members repeat. */
#include "support.h"

TEST(repeated_members_are_not_counted_past_the_length) {
    enum { SHORT = 304, LONG = 1200 };
    static int64_t members[LONG], storage[2][1 + LONG];
    for (size_t width = 2; width <= 8; width *= 2) {
        for (size_t i = 0; i < LONG; i++) members[i] = 5;
        const intset *fives = put_blob(storage[0], width, members, LONG);
        /* The vector that ends with the first nine stays, while all of the other set goes by. */
        members[0] = 4;
        for (size_t i = 15; i < SHORT; i++) members[i] = 9;
        const intset *mixed = put_blob(storage[1], width, members, SHORT);
        uint64_t size;
        CHECK(intsetInterCard(SETS(mixed, fives), 0, &size) == INTSET_OK && size <= SHORT);
        CHECK(intsetDiffCard(SETS(mixed, fives), 0, &size) == INTSET_OK && size <= SHORT);
    }
}
