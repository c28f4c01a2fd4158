// intset.hpp, against std::set. It prints the first check that fails.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <random>
#include <set>
#include <sstream>

#include <intset.hpp>

using libintset::set;
using libintset::view;
using model = std::set<int64_t>;

#define CHECK(...) ((__VA_ARGS__) ? (void)0 : (std::printf("line %d: %s\n", __LINE__, #__VA_ARGS__), std::exit(1)))

static_assert(std::is_nothrow_move_constructible_v<set> && std::is_nothrow_move_assignable_v<set>);
static_assert(std::is_trivially_copyable_v<view> && sizeof(set) == sizeof(void *));
static_assert(!std::is_convertible_v<view, set> && !std::is_constructible_v<set, int, int>);
#ifdef __cpp_lib_ranges
static_assert(std::random_access_iterator<set::iterator> && std::ranges::random_access_range<const set>);
static_assert(std::ranges::view<view> && std::ranges::borrowed_range<view> && !std::ranges::view<set>);
#endif

// {0, 9} must not pass for a pointer and a size.
template <class T, class = decltype(std::declval<set &>() -= {static_cast<T *>(nullptr), 9})> constexpr bool takes_braces(T *) {
    return true;
}
constexpr bool takes_braces(...) { return false; }
static_assert(!takes_braces(static_cast<char *>(nullptr)));

static long blocks;
static bool has_memory = true;

static bool same(view ours, const model &theirs) {
    return ours.size() == theirs.size() && ours.empty() == theirs.empty() &&
           std::equal(ours.begin(), ours.end(), theirs.begin(), theirs.end()) &&
           std::equal(ours.rbegin(), ours.rend(), theirs.rbegin(), theirs.rend());
}

static void acts_as_a_std_set(int bits) {
    std::mt19937_64 random(static_cast<unsigned>(bits));
    auto any = [&] { return static_cast<int64_t>(random() % 9 ? random() << 56 : random()) >> (64 - bits); };
    set ours;
    model theirs;
    for (int step = 0; step < 2000; step++) {
        int64_t value = any();
        CHECK(ours.contains(value) == (theirs.count(value) == 1) && ours.count(value) == theirs.count(value));
        CHECK(ours.lower_bound(value) - ours.begin() == std::distance(theirs.begin(), theirs.lower_bound(value)));
        CHECK(ours.upper_bound(value) == std::upper_bound(ours.cbegin(), ours.cend(), value));
        CHECK(ours.find(value) == std::find(ours.begin(), ours.end(), value));
        if (step % 3) {
            auto [at, is_new] = ours.insert(value);
            CHECK(*at == value && is_new == theirs.insert(value).second);
        } else {
            CHECK(ours.erase(value) == theirs.erase(value));
        }
    }
    CHECK(same(ours, theirs) && ours == set(theirs.rbegin(), theirs.rend()));
    for (auto at = ours.begin(); at != ours.end();) at = *at % 3 ? std::next(at) : (theirs.erase(*at), ours.erase(at));
    CHECK(same(ours, theirs));
    auto after = ours.erase(ours.begin() + 1, ours.end() - 1);
    CHECK(after == ours.end() - 1 && same(ours, {*theirs.begin(), *theirs.rbegin()}));
}

static void has_operators() {
    const set a = {3, 1, 2, 70000, 3}, b = {2, 3, INT64_MIN};
    CHECK(same(a & b, {2, 3}) && same(a - b, {1, 70000}) && same(a ^ b, {INT64_MIN, 1, 70000}));
    CHECK(same((a | b) & view(a), {1, 2, 3, 70000}) && a != b && view(a) == a && set{} == view());
    set c;
    CHECK(same(c |= a, {1, 2, 3, 70000}) && same(c &= b, {2, 3}) && same(c ^= a, {1, 70000}) && same(c -= b | set{1}, {70000}));
    const set &itself = c;
    CHECK(same(c |= itself, {70000}) && same(c &= itself, {70000}) && same(c = itself, {70000}) && same(c -= itself, {}));
    c = a;
    CHECK(same(c ^= itself, {}) && same(a, {1, 2, 3, 70000}));
}

static void works_with_the_standard_library() {
    std::istringstream text("5 -1 5 9");
    set read{std::istream_iterator<int>(text), {}}, odd;
    std::copy_if(read.begin(), read.end(), std::inserter(odd, odd.end()), [](int64_t value) { return value > 0; });
    CHECK(same(odd, {5, 9}) && std::accumulate(read.begin(), read.end(), int64_t{}) == 13 && read.begin()[2] == 9);
    auto at = read.begin();
    CHECK(*at++ == -1 && *at-- == 5 && *at == -1 && at < 1 + at && read.end() >= at);
#ifdef __cpp_lib_ranges
    auto counted = std::views::iota(int64_t{3}, int64_t{5});
    CHECK(same(set(counted.begin(), counted.end()), {3, 4}));
    CHECK(*std::ranges::find(view(read), 5) == 5 && (read | std::views::reverse | std::views::drop(1)).front() == 5);
#endif
}

static void survives_a_move() {
    set from = {1, 2}, to = std::move(from);
    CHECK(same(to, {1, 2}) && same(from, {}) && !from.contains(1) && from.erase(1) == 0 && intsetLen(from.get()) == 0);
    from.insert({4, 3});
    to = std::move(from);
    CHECK(same(to, {3, 4}) && same(from | to, {3, 4}) && from.insert(9).second);
    swap(from, to);
    from.clear();
    CHECK(same(to, {9}) && same(from, {}));
}

template <class Action> static intsetStatus failure_of(Action action) {
    try {
        action();
    } catch (const libintset::error &error) {
        return error.status();
    } catch (const std::bad_alloc &) {
        return INTSET_ERR_NOMEM;
    }
    return INTSET_OK;
}

static void views_checked_bytes() {
    const set first = {1, 70000}, second;
    std::vector<unsigned char> file(1);
    for (view each : {view(first), view(second)}) file.insert(file.end(), each.bytes(), each.bytes() + each.size_bytes());
    view stored(&file[1], file.size() - 1);
    CHECK(stored == first && stored.bytes() == &file[1] && set(stored) == first);
    CHECK(view(&file[1 + stored.size_bytes()], 8).empty());
    CHECK(failure_of([&] { view(&file[1], 15); }) == INTSET_ERR_TRUNCATED);
    CHECK(failure_of([&] { view(&file[0], 16); }) == INTSET_ERR_ENCODING);
    file[12] = 0x7f;
    CHECK(failure_of([&] { view(&file[1], 16); }) == INTSET_ERR_ORDER && view(&file[1], 16, false).size() == 2);
}

static void throws_when_memory_runs_out() {
    set a = {1, 2}, empty;
    const set b = {2, 70000};
    has_memory = false;
    CHECK(failure_of([&] { a.insert(3); }) == INTSET_ERR_NOMEM && failure_of([&] { empty.insert(3); }) == INTSET_ERR_NOMEM);
    CHECK(failure_of([&] { a.insert({3, 4}); }) == INTSET_ERR_NOMEM && failure_of([&] { a = b; }) == INTSET_ERR_NOMEM);
    CHECK(failure_of([&] { a |= b; }) == INTSET_ERR_NOMEM && failure_of([&] { a ^= b; }) == INTSET_ERR_NOMEM);
    CHECK(failure_of([&] { (void)(a & b); }) == INTSET_ERR_NOMEM && same(a, {1, 2}) && same(empty, {}));
    CHECK(same(a -= b, {1}) && a.erase(1) == 1);
    has_memory = true;
}

int main() {
    intsetHooks hooks = {};
    hooks.allocate = [](size_t size) { return has_memory ? (blocks++, std::malloc(size)) : nullptr; };
    hooks.reallocate = [](void *block, size_t size) { return has_memory ? std::realloc(block, size) : nullptr; };
    hooks.release = [](void *block) { blocks--, std::free(block); };
    libintset::check(intsetSetHooks(&hooks, sizeof hooks));

    for (int bits : {16, 32, 64}) acts_as_a_std_set(bits);
    has_operators();
    works_with_the_standard_library();
    survives_a_move();
    views_checked_bytes();
    throws_when_memory_runs_out();
    CHECK(blocks == 0);
}
