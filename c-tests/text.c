/* intsetParseMany and intsetWriteResp, against libc's conversions. */
#include <inttypes.h>

#include "support.h"

enum { MOST = 200, ROOM = 32 };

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

TEST(writes_what_printf_writes) {
    uint64_t seed = 1;
    for (size_t round = 0; round < 3000; round++) {
        size_t n = round % MOST, size = 0, written;
        char expected[MOST * ROOM], digits[24];
        /* Blocks of just their size, so that Valgrind sees a stray access. */
        int64_t *values = malloc(n * sizeof *values + !n);
        char *text = malloc(n * ROOM + 1);
        for (size_t i = 0; i < n; i++) {
            values[i] = any_value(&seed, 1 + round % 64);
            int length = sprintf(digits, "%" PRId64, values[i]);
            size += (size_t)sprintf(expected + size, "$%d\r\n%s\r\n", length, digits);
        }
        text[n * ROOM] = '!';
        CHECK(intsetWriteResp(values, n, text, n * ROOM, &written) == INTSET_OK);
        CHECK(written == size && memcmp(text, expected, size) == 0 && text[n * ROOM] == '!');
        free(values), free(text);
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
