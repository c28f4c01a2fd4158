/* What an operator sees: INFO libintset, and a host's hot keys. */
#include "cases.h"

static int reports(const char *line, const char *counts) {
    char expected[400];
    sprintf(expected, "txt:# Libintset libintset_version:%s libintset_backend:%s libintset_sscan:%s%s",
            intsetVersion(), intsetBackend(), getenv("EXPECT_PAGES") ? "paged" : "whole", counts);
    return strcmp(run(line), expected) == 0;
}

TEST(info_counts_each_call_once) {
    set_up();
    CHECK(reports("info libintset", ""));
    run("sinter a b"), run("sinter a m"), run("sinter a s"), run("scard a"), run("sort a alpha");
    CHECK(reports("info LibIntSet", " libintset_sinter:library=2,host=1 libintset_sort:library=0,host=1"));
    /* These start again without the missing key. The last then goes to the host. */
    run("sunion a m b"), run("sunion m m"), run("sunion a m s");
    CHECK(strstr(run("info libintset"), " libintset_sunion:library=2,host=1 "));
}

TEST(no_two_lines_of_info_have_one_name) {
    set_up();
    run("sscan a 0");
    CHECK(reports("info libintset", " libintset_sscan_calls:library=1,host=0"));
}

TEST(info_is_the_hosts_only_when_the_commands_are_off) {
    CHECK((strcmp(run("info libintset"), "host") == 0) == (getenv("INTSET_COMMANDS") != NULL));
}

/* The stand-in's strings have no length of their own, so `~` stands for a zero byte. */
TEST(info_reads_the_whole_of_its_argument) {
    EXPECT("info libintset~", "host");
    EXPECT("info libintset~x", "host");
}

TEST(other_forms_of_info_stay_the_hosts) {
    const char *lines[] = {"info", "info all", "info libintset server", "info server libintset", "info libintset2"};
    for (size_t i = 0; i < COUNT(lines); i++) EXPECT(lines[i], "host");
    server.sentinel_mode = 1;
    EXPECT("info libintset", "host");
}

#ifdef LOOKUP_NOHOTKEYS
TEST(a_key_is_sampled_once_and_not_before_declining) {
    set_up();
    const struct {
        const char *line;
        size_t samples;
    } cases[] = {
        {"sinter a b", 2}, {"sunion a m b", 3}, {"sinter a m b", 3}, {"smembers a", 1}, {"sort a", 1},
        {"sinter a s", 0}, {"sunion a m s", 1}, {"smembers h", 0},   {"sort t", 0},     {"sscan h 0", 0},
    };
    for (size_t i = 0; i < 2 * COUNT(cases); i++) {
        server.maxmemory_policy = i % 2 ? MAXMEMORY_FLAG_LFU : 0;
        run(cases[i / 2].line);
        CHECK(samples == cases[i / 2].samples);
    }
}
#endif
