/* intsetParseMany and intsetWriteResp, against libc's conversions. */
#include <inttypes.h>

#include "support.h"

enum { MOST = 300, ROOM = 32 };

/* Any sign and any number of digits, and often next to a power of ten or of two. */
static int64_t any_value(uint64_t *seed, unsigned most_bits) {
    uint64_t random = next_random(seed), magnitude = 1;
    unsigned bits = 1 + (unsigned)(next_random(seed) % most_bits);
    switch (random % 4) {
    case 0:
        for (unsigned i = 0; i < bits * 3 / 10; i++) magnitude *= 10;
        magnitude -= random >> 8 & 1;
        break;
    case 1: magnitude = (magnitude << (bits - 1)) - (random >> 8 & 1); break;
    default: magnitude = next_random(seed) >> (64 - bits);
    }
    return (int64_t)(random >> 9 & 1 ? 0 - magnitude : magnitude);
}

static void check_write(const int64_t *given, size_t n) {
    size_t size = 0, written;
    char expected[MOST * ROOM], digits[24];
    /* Blocks of just their size, so that Valgrind sees a stray access. */
    int64_t *values = memcpy(malloc(n * sizeof *values + !n), given, n * sizeof *values);
    char *text = malloc(n * ROOM + 1);
    for (size_t i = 0; i < n; i++) {
        int length = sprintf(digits, "%" PRId64, values[i]);
        size += (size_t)sprintf(expected + size, "$%d\r\n%s\r\n", length, digits);
    }
    text[n * ROOM] = '!';
    CHECK(intsetWriteResp(values, n, text, n * ROOM, &written) == INTSET_OK);
    CHECK(written == size && memcmp(text, expected, size) == 0 && text[n * ROOM] == '!');
    free(values), free(text);
}

static int ascending(const void *a, const void *b) {
    return (*(const int64_t *)a > *(const int64_t *)b) - (*(const int64_t *)a < *(const int64_t *)b);
}

TEST(writes_what_printf_writes) {
    uint64_t seed = 1;
    for (size_t round = 0; round < 4 * MOST; round++) {
        int64_t values[MOST];
        size_t n = round % MOST;
        for (size_t i = 0; i < n; i++) values[i] = any_value(&seed, 1 + round % 64);
        check_write(values, n);
        qsort(values, n, sizeof *values, ascending);
        check_write(values, n);
    }
}

/* Values that share a sign and a number of digits take a quicker path, which must stop in time. */
TEST(writes_a_stretch_that_ends_at_any_place) {
    for (uint64_t power = 1, digits = 1; digits <= 20; power *= 10, digits++) {
        /* The last edge is that of the type, where the sign changes. */
        uint64_t edge = digits < 20 ? power : (uint64_t)INT64_MAX + 1;
        for (size_t place = 0; place < 16; place++)
            for (int negative = 0; negative < 2; negative++)
                for (int falling = 0; falling < 2; falling++) {
                    int64_t values[16];
                    for (size_t i = 0; i < COUNT(values); i++) {
                        uint64_t magnitude = edge - ((i == place) == falling);
                        values[i] = (int64_t)(negative ? 0 - magnitude : magnitude);
                    }
                    check_write(values, COUNT(values));
                }
    }
}

/* A quotient that is found by multiplying goes wrong first next to a multiple of the divisor. */
TEST(writes_the_neighbours_of_round_numbers) {
    const int64_t units[] = {100, 10000, 100000000, INT64_C(10000000000000000)};
    for (size_t u = 0; u < COUNT(units); u++)
        for (int64_t times = 1; times <= INT64_MAX / units[u] / 2; times += 1 + times / 128) {
            int64_t round = times * units[u];
            check_write(VALUES(round - 1, round));
            check_write(VALUES(INT64_MAX / units[u] * units[u] - round, 1 - round));
        }
}

TEST(writing_needs_room) {
    char text[2 * ROOM] = "";
    size_t written = 7;
    CHECK(intsetWriteResp(VALUES(1, 2), text, sizeof text - 1, &written) == INTSET_ERR_ARG);
    CHECK(intsetWriteResp(VALUES(1, 2), NULL, sizeof text, &written) == INTSET_ERR_ARG);
    CHECK(intsetWriteResp(VALUES(1, 2), text, sizeof text, NULL) == INTSET_ERR_ARG);
    CHECK(intsetWriteResp(NULL, 2, text, sizeof text, &written) == INTSET_ERR_ARG);
    const int64_t one = 1;
    CHECK(intsetWriteResp(&one, SIZE_MAX / ROOM + 2, text, sizeof text, &written) == INTSET_ERR_ARG);
    CHECK(written == 7 && text[0] == '\0');
    CHECK(intsetWriteResp(NULL, 0, NULL, 0, &written) == INTSET_OK && written == 0);
}

/* A text is canonical if it is what printing its value gives. */
static int check_parse(const char *text, size_t length) {
    char copy[40] = "", printed[24];
    int64_t expected = strtoll(memcpy(copy, text, length), NULL, 10), value = 7;
    size_t printed_length = (size_t)sprintf(printed, "%" PRId64, expected);
    int canonical = printed_length == length && memcmp(printed, text, length) == 0;
    const char *block = memcpy(malloc(length + !length), text, length);
    CHECK(intsetParseMany(&block, &length, 1, &value) == (size_t)canonical);
    CHECK(value == (canonical ? expected : 7));
    free((void *)block);
    return canonical;
}

TEST(reads_only_canonical_decimals) {
    const char *taken[] = {"0", "-1", "10", "9223372036854775807", "-9223372036854775808"};
    const char *refused[] = {
        "", "-", "007", "00", "+1", "-0", "-01", " 1", "1 ", "1.0", "1e3", "0x1", "--1", "1-",
        "9223372036854775808", "-9223372036854775809", "9999999999999999999",
        "18446744073709551617", "123456789012345678901234567890",
    };
    for (size_t i = 0; i < COUNT(taken); i++) CHECK(check_parse(taken[i], strlen(taken[i])));
    for (size_t i = 0; i < COUNT(refused); i++) CHECK(!check_parse(refused[i], strlen(refused[i])));
}

TEST(reads_any_byte_at_any_place) {
    uint64_t seed = 1;
    for (size_t round = 0; round < 3000; round++) {
        char text[24];
        size_t length = (size_t)sprintf(text, "%" PRId64, any_value(&seed, 64));
        CHECK(check_parse(text, length));
        size_t place = next_random(&seed) % length;
        for (int byte = 0; byte < 256; byte += round < 150 ? 1 : 47) {
            text[place] = (char)byte;
            check_parse(text, length);
        }
    }
}

TEST(reading_stops_at_the_first_other_text) {
    const char *texts[] = {"12", "-345", "x", "6"};
    int64_t values[] = {7, 7, 7, 7};
    CHECK(intsetParseMany(texts, (const size_t[]){2, 3, 1, 1}, 4, values) == 2);
    CHECK(values[0] == 12 && values[1] == -34 && values[2] == 7 && values[3] == 7);
    CHECK(intsetParseMany(NULL, NULL, 0, NULL) == 0);
}
