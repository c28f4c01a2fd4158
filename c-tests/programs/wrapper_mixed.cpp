// One program from two copies of this file: one has exceptions, and one is compiled without them.
// Both make the same calls, so the linker sees two versions of each inline function.
// It prints the first check that fails.
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <optional>
#include <vector>

#include <intset.hpp>

using libintset::set;
using libintset::view;

// A named type, so that both files make the same instance of erase_if.
struct is_odd {
    bool operator()(int64_t member) const { return member % 2 != 0; }
};

using call = void (*)(set &, const set &);

static const unsigned char truncated[8] = {2, 0, 0, 0, 1};
static const int64_t many[40] = {70000};

// Each of these fails on an empty set when the library has no memory.
static const call calls[] = {
    [](set &, const set &) { libintset::check(INTSET_ERR_NOMEM); },
    [](set &, const set &) { (void)view(truncated, 8); },
    [](set &, const set &) { (void)set{1, 2}; },
    [](set &, const set &) { (void)set(std::begin(many), std::end(many)); },
    [](set &, const set &other) { (void)set(view(other)); },
    [](set &, const set &other) { (void)set(other); },
    [](set &s, const set &other) { s = other; },
    [](set &s, const set &) { s.insert(1); },
    [](set &s, const set &) { s.insert(s.end(), 1); },
    [](set &s, const set &) { s.insert({1, 2}); },
    [](set &s, const set &) { s.insert(std::begin(many), std::end(many)); },
    [](set &s, const set &) { s.emplace(1); },
    [](set &s, const set &) { s.emplace_hint(s.end(), 1); },
    [](set &s, const set &other) { s |= other; },
    [](set &s, const set &other) { s &= other; },
    [](set &s, const set &other) { s -= other; },
    [](set &s, const set &other) { s ^= other; },
    [](set &s, const set &other) { (void)(s | other); },
    [](set &s, const set &other) { (void)(s & other); },
    [](set &s, const set &other) { (void)(s - other); },
    [](set &s, const set &other) { (void)(s ^ other); },
};

// These fail inside the standard library's templates, whose symbols are the same in both files.
static const call templates[] = {
    [](set &, const set &) { std::optional<view>().emplace(truncated, sizeof truncated); },
    [](set &, const set &other) { std::vector<set>().push_back(other); },
    [](set &, const set &other) { (void)std::vector<set>(3, other); },
};

// These are in the file that has no exceptions.
set odd_members(set members, view more);
void call_without_exceptions(bool is_template, size_t number);

#ifndef __cpp_exceptions

set odd_members(set members, view more) {
    set even = members |= more;
    erase_if(even, is_odd());
    return members - even;
}

void call_without_exceptions(bool is_template, size_t number) {
    set members;
    (is_template ? templates : calls)[number](members, set{1});
}

#else

#define CHECK(...) ((__VA_ARGS__) ? (void)0 : (std::printf("line %d: %s\n", __LINE__, #__VA_ARGS__), std::exit(1)))

static bool has_memory = true;

static bool throws(call action) {
    set members;
    const set other = {1, 70000};
    has_memory = false;
    try {
        action(members, other);
    } catch (const std::bad_alloc &) {
        has_memory = true;
    } catch (const libintset::error &error) {
        has_memory = error.status() == INTSET_ERR_TRUNCATED;
    }
    return has_memory && members.empty();
}

// The argument is "calls", "templates" for those as well, or "uncaught" to fail in the other file.
int main(int, char **arguments) {
    intsetHooks hooks = {};
    hooks.allocate = [](size_t size) { return has_memory ? std::malloc(size) : nullptr; };
    hooks.reallocate = [](void *block, size_t size) { return has_memory ? std::realloc(block, size) : nullptr; };
    hooks.release = [](void *block) { std::free(block); };
    libintset::check(intsetSetHooks(&hooks, sizeof hooks));

    set odd = odd_members({1, 2}, set{3, 70000});
    CHECK(odd == set({1, 3}) && erase_if(odd, is_odd()) == 2);

    if (std::strcmp(arguments[1], "uncaught") == 0) call_without_exceptions(false, 1);
    for (call each : calls) CHECK(throws(each));
    if (std::strcmp(arguments[1], "templates") == 0)
        for (call each : templates) CHECK(throws(each));
}

#endif
