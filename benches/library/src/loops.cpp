// A range-for over intset.hpp's view, and the same loops over a plain array. build.rs compiles this
// file once for each level of optimisation, and NAME says which.
#include <intset.hpp>

namespace {
struct array {
    const int64_t *first, *last;
    const int64_t *begin() const { return first; }
    const int64_t *end() const { return last; }
};

// A compiler can turn the sum into vector code, but not the hash.
template <class Range> __attribute__((noinline)) uint64_t fold(Range members, bool hashes) {
    uint64_t result = 0;
    if (hashes)
        for (int64_t member : members) result = result * 31 + static_cast<uint64_t>(member);
    else
        for (int64_t member : members) result += static_cast<uint64_t>(member);
    return result;
}
} // namespace

// It reads the array if `is` is null.
extern "C" uint64_t NAME(const intset *is, const int64_t *members, size_t n, bool hashes) {
    return is ? fold(libintset::view(is), hashes) : fold(array{members, members + n}, hashes);
}
