// What programs do with a std::set besides its members, done with intset.hpp: keys, erase_if, and
// recovering from a lack of memory. It prints the first check that fails.
#include <cstdio>
#include <cstdlib>
#include <list>
#include <map>
#include <numeric>
#include <random>
#include <set>
#include <unordered_set>

#include <intset.hpp>

using libintset::set;
using libintset::view;
using model = std::set<int64_t>;

#define CHECK(...) ((__VA_ARGS__) ? (void)0 : (std::printf("line %d: %s\n", __LINE__, #__VA_ARGS__), std::exit(1)))

// ---- One heap for the library and for operator new, which fails once when it is told to

static long blocks, calls, failing_call = -1;

static void *allocate(size_t size) { return calls++ == failing_call ? nullptr : (blocks++, std::malloc(size)); }
static void *reallocate(void *block, size_t size) { return calls++ == failing_call ? nullptr : std::realloc(block, size); }
__attribute__((noinline)) static void release(void *block) { blocks -= block != nullptr, std::free(block); }

void *operator new(size_t size) {
    if (void *block = allocate(size)) return block;
    throw std::bad_alloc();
}
void operator delete(void *block) noexcept { release(block); }
void operator delete(void *block, size_t) noexcept { release(block); }

// Fails each of the action's allocations in turn, on a new copy of `start`.
template <class Action> static void fail_each_allocation(const set &start, Action action) {
    set right = start;
    action(right);
    for (long passing = 0;; passing++) {
        const long before = blocks;
        bool failed;
        {
            set changed = start.empty() ? set() : start; // A new set has no block yet.
            failing_call = calls + passing;
            try {
                action(changed);
                CHECK(changed == right);
            } catch (const std::bad_alloc &) {
                CHECK(changed == start);
            }
            failed = calls > failing_call;
            failing_call = -1;
        }
        CHECK(blocks == before);
        if (!failed) return;
    }
}

static void leaks_nothing_when_memory_runs_out() {
    std::vector<int64_t> many(5000);
    std::iota(many.rbegin(), many.rend(), 69000);
    const std::list<int> few = {9, 8, 70000};
    const set other(many.begin(), many.end());
    for (const set &start : {set(), set{1, 2, 70000}, other | set{-5}}) {
        fail_each_allocation(start, [&](set &s) { s = set{1, 2, 3}; });
        fail_each_allocation(start, [&](set &s) { s = set(few.begin(), few.end()); });
        fail_each_allocation(start, [&](set &s) { s = set(many.begin(), many.end()); });
        fail_each_allocation(start, [&](set &s) { s = set(view(other)); });
        fail_each_allocation(start, [&](set &s) { s = other; });
        fail_each_allocation(start, [&](set &s) { s.insert(3); });
        fail_each_allocation(start, [&](set &s) { s.insert(s.end(), INT64_MAX); });
        fail_each_allocation(start, [&](set &s) { s.insert({4, 3}); });
        fail_each_allocation(start, [&](set &s) { s.insert(few.begin(), few.end()); });
        fail_each_allocation(start, [&](set &s) { s.insert(many.begin(), many.end()); });
        fail_each_allocation(start, [&](set &s) { s.emplace(3); });
        fail_each_allocation(start, [&](set &s) { s.emplace_hint(s.end(), 80000); });
        fail_each_allocation(start, [&](set &s) { s.erase(70000); });
        fail_each_allocation(start, [&](set &s) { s.erase(s.begin(), s.begin() + !s.empty()); });
        fail_each_allocation(start, [&](set &s) { erase_if(s, [](int64_t member) { return member % 2 == 0; }); });
        fail_each_allocation(start, [&](set &s) { s |= other; });
        fail_each_allocation(start, [&](set &s) { s &= other; });
        fail_each_allocation(start, [&](set &s) { s -= other; });
        fail_each_allocation(start, [&](set &s) { s ^= other; });
        fail_each_allocation(start, [&](set &s) { s = ((s | other) - (s & other)) ^ s; });
    }
}

// ---- Keys

// Short sets from few values, so that many are equal or begin alike. Some are wider than they need be.
static std::vector<set> short_sets() {
    const int64_t values[] = {INT64_MIN, -70000, -256, -1, 0, 1, 256, 70000};
    std::mt19937 random(1);
    std::vector<set> sets(300);
    for (set &each : sets) {
        for (auto n = random() % 4; n > 0; n--) each.insert(values[random() % std::size(values)]);
        if (random() % 3 == 0) each.insert(INT64_MAX), each.erase(INT64_MAX);
    }
    return sets;
}

static void is_ordered_as_a_std_set() {
    const std::vector<set> sets = short_sets();
    std::map<set, int> ours;
    std::map<model, int> theirs;
    for (const set &a : sets) {
        const model x(a.begin(), a.end());
        CHECK(++ours[a] == ++theirs[x]);
        for (view b : sets) {
            const model y(b.begin(), b.end());
            CHECK((a < b) == (x < y) && (a <= b) == (x <= y) && (b > a) == (y > x) && (view(a) >= b) == (x >= y));
#if __cplusplus >= 202002
            CHECK((a <=> b) == (x <=> y) && (b <=> a) == (y <=> x));
#endif
        }
    }
}

static void is_hashed_by_its_members() {
    set wide = {1, 2, 70000};
    const set narrow = {1, 2};
    wide.erase(70000);
    CHECK(wide.size_bytes() > narrow.size_bytes() && std::hash<set>()(wide) == std::hash<view>()(narrow));

    const std::vector<set> sets = short_sets();
    const size_t different = std::set<set>(sets.begin(), sets.end()).size();
    CHECK(std::unordered_set<set>(sets.begin(), sets.end()).size() == different);
    CHECK(std::unordered_set<view>(sets.begin(), sets.end()).size() == different);

    // Sets with the same sum, or with members that differ only in their high bits, get other hashes.
    std::unordered_set<uint32_t> hashes;
    for (int shift : {0, 40})
        for (int64_t a = 1; a <= 50; a++)
            for (int64_t b = 51; b <= 100; b++) hashes.insert(static_cast<uint32_t>(std::hash<set>()(set{a << shift, b << shift})));
    CHECK(hashes.size() > 4990);
}

// ---- Changes

static void erases_by_a_predicate() {
    set members, none;
    for (int64_t value = -3000; value < 3000; value++) members.insert(value);
    const set before = members;
    try {
        erase_if(members, [](int64_t member) { return member < 2999 ? true : throw member; });
        CHECK(false);
    } catch (int64_t) {
        CHECK(members == before);
    }

    // Removing members one at a time would call the allocator for each.
    const long calls_before = calls;
    int asked = 0;
    CHECK(erase_if(members, [&](const auto &member) { return asked++, member % 3 != 0; }) == 4000);
    CHECK(asked == 6000 && calls - calls_before < 30);
    CHECK(members.size() == 2000 && std::all_of(members.begin(), members.end(), [](int64_t member) { return member % 3 == 0; }));
    CHECK(erase_if(members, [](int64_t) { return false; }) == 0 && erase_if(none, [](int64_t) { return true; }) == 0);
    CHECK(erase_if(members, [](int64_t) { return true; }) == 2000 && members.empty());
}

static void returns_where_it_inserted() {
    set members;
    for (int value : {5, 7, 7, 6, 5, 70000, -70000, 70000}) {
        const bool is_new = !members.contains(value);
        auto [at, inserted] = members.emplace(value);
        CHECK(inserted == is_new && at == members.find(value) && *at == value);
    }
    CHECK(*members.emplace().first == 0 && *members.emplace_hint(members.begin(), 9) == 9 && *members.insert(members.end(), 1) == 1);
    CHECK(members == set({-70000, 0, 1, 5, 6, 7, 9, 70000}));

    // Ranges on both sides of the length that needs no vector.
    for (int64_t length = 0; length < 70; length++) {
        model values;
        for (int64_t value = 0; value < length; value++) values.insert(value * value);
        const set made(values.rbegin(), values.rend());
        CHECK(std::equal(made.begin(), made.end(), values.begin(), values.end()));
    }
}

static void stays_put_when_assigned_to_itself() {
    set members = {1, 2, 3};
    set &itself = members;
    const view seen = members;
    members = itself;
    CHECK(members.bytes() == seen.bytes() && members.size() == 3);
    members = std::move(itself);
    CHECK(members.bytes() == seen.bytes() && members.size() == 3);
}

int main() {
    const intsetHooks hooks = {allocate, reallocate, release, nullptr, nullptr};
    libintset::check(intsetSetHooks(&hooks, sizeof hooks));

    leaks_nothing_when_memory_runs_out();
    is_ordered_as_a_std_set();
    is_hashed_by_its_members();
    erases_by_a_predicate();
    returns_where_it_inserted();
    stays_put_when_assigned_to_itself();
}
