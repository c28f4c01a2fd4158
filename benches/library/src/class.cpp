// What C++ programs do with a set: on libintset::set, on std::set and on a sorted std::vector.
// class.rs makes the lists of values, and times the jobs.
#include <intset.hpp>
#include <map>
#include <set>

namespace {
using ours = libintset::set;
using tree = std::set<int64_t>;

// The least that a program needs to keep a vector sorted.
struct sorted : std::vector<int64_t> {
    sorted() = default;
    sorted(const int64_t *first, const int64_t *last) : vector(first, last) {
        std::sort(begin(), end());
        erase(std::unique(begin(), end()), end());
    }
    void insert(int64_t value) {
        auto at = std::lower_bound(begin(), end(), value);
        if (at == end() || *at != value) vector::insert(at, value);
    }
    iterator insert(iterator hint, int64_t value) { return vector::insert(hint, value); }
    size_t count(int64_t value) const { return std::binary_search(begin(), end(), value); }
};

// The C function, for the appends to be measured against.
struct plain {
    intset *is = intsetNew();
    ~plain() { intsetFree(is); }
    void insert(int64_t value) { is = intsetAdd(is, value, nullptr); }
    size_t size() const { return intsetLen(is); }
};

bool is_odd(int64_t value) { return value & 1; }
void drop_odd(ours &set) { erase_if(set, is_odd); }
void drop_odd(sorted &set) { set.erase(std::remove_if(set.begin(), set.end(), is_odd), set.end()); }
void drop_odd(tree &set) {
    for (auto at = set.begin(); at != set.end();) at = is_odd(*at) ? set.erase(at) : std::next(at);
}

ours unite(const ours &a, const ours &b) { return a | b; }
template <class Set> Set unite(const Set &a, const Set &b) {
    Set both;
    std::set_union(a.begin(), a.end(), b.begin(), b.end(), std::inserter(both, both.end()));
    return both;
}

enum job { INSERT, INSERT_AT_END, INSERTER, CONSTRUCT, FIND, ERASE_IF, MAP_KEY, UNION };

struct list {
    const int64_t *first;
    size_t len;
    const int64_t *begin() const { return first; }
    const int64_t *end() const { return first + len; }
};

struct contestant {
    virtual ~contestant() = default;
    virtual void prepare() = 0;
    virtual uint64_t run() = 0;
};

template <class Set> uint64_t insert_each(list values) {
    Set set;
    for (int64_t value : values) set.insert(value);
    return set.size();
}

template <class Set> struct entry : contestant {
    job what;
    std::vector<list> lists;
    std::vector<Set> sets;
    entry(job what, const list *first, size_t n) : what(what), lists(first, first + n) {}

    void prepare() override {
        if (what == ERASE_IF) sets.clear();
        if (what >= FIND && sets.empty())
            for (list values : lists) sets.emplace_back(values.begin(), values.end());
    }

    uint64_t run() override {
        uint64_t sum = 0;
        std::map<Set, int> seen;
        for (size_t i = 0, n = lists.size(); i < n; i++) {
            list values = lists[i];
            Set set;
            if (what == INSERT) sum += insert_each<Set>(values);
            else if (what == INSERT_AT_END) for (int64_t value : values) set.insert(set.end(), value);
            else if (what == INSERTER) std::copy(values.begin(), values.end(), std::inserter(set, set.end()));
            else if (what == CONSTRUCT) sum += Set(values.begin(), values.end()).size();
            else if (what == FIND) for (int64_t value : values) sum += sets[uint64_t(value) % n].count(value);
            else if (what == ERASE_IF) drop_odd(sets[i]), sum += sets[i].size();
            else if (what == MAP_KEY) sum += ++seen[sets[i]];
            else sum += unite(sets[i], sets[(i + 1) % n]).size();
            sum += set.size();
        }
        return sum;
    }
};

struct plain_entry : contestant {
    std::vector<list> lists;
    plain_entry(const list *first, size_t n) : lists(first, first + n) {}
    void prepare() override {}
    uint64_t run() override {
        uint64_t sum = 0;
        for (list values : lists) sum += insert_each<plain>(values);
        return sum;
    }
};
} // namespace

// `kind` counts the contestants in the order of class.rs.
extern "C" contestant *class_new(int kind, job what, const list *lists, size_t n) {
    if (kind == 0) return new entry<ours>(what, lists, n);
    if (kind == 1) return new entry<tree>(what, lists, n);
    if (kind == 2) return new entry<sorted>(what, lists, n);
    return new plain_entry(lists, n);
}
extern "C" void class_prepare(contestant *self) { self->prepare(); }
extern "C" uint64_t class_run(contestant *self) { return self->run(); }
extern "C" void class_delete(contestant *self) { delete self; }
