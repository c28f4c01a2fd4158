/*
 * libintset for C++17 and later: a thin layer over intset.h.
 * SPDX-License-Identifier: BSD-3-Clause
 *
 * libintset::set owns a set, and libintset::view borrows one. Like std::flat_set<int64_t>, they have
 * the interface of std::set over one sorted array. So any change to a set, even of one member,
 * invalidates all its iterators and views: `s.erase(it++)` compiles, but skips members or runs past
 * the end. Write `it = s.erase(it)`, or `erase_if(s, predicate)`, which takes linear time.
 *
 * - An iterator gives a value, not a reference, and has random access.
 * - There are no nodes (extract, merge), no comparator (key_comp) and no allocator parameter.
 * - Use the operators & | - ^, which are many times as fast as std::set_union with an inserter.
 * - A failure throws std::bad_alloc or libintset::error, and leaves the sets as they were. Code that
 *   has no exceptions prints the message. It then aborts, or throws if another file has exceptions.
 */
#ifndef LIBINTSET_HPP
#define LIBINTSET_HPP

// Some programs have a macro of this name. They get it back at the end of this file.
#pragma push_macro("check")
#undef check

// A program's `#pragma GCC visibility push(hidden)` must not apply to libc's names, such as stderr.
#if defined(__GNUC__) && (defined(__ELF__) || defined(__APPLE__))
#pragma GCC visibility push(default)
#endif
#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <functional>
#include <initializer_list>
#include <iterator>
#include <new>
#include <stdexcept>
#include <utility>
#include <vector>
#if defined(__GNUC__) && (defined(__ELF__) || defined(__APPLE__))
#pragma GCC visibility pop
#endif

#include "intset.h"

#if __has_cpp_attribute(clang::lifetimebound)
#define LIBINTSET_BORROWED [[clang::lifetimebound]]
#else
#define LIBINTSET_BORROWED
#endif

// The linker keeps one copy of an inline function. So each function that can throw has another
// symbol in a file with no exceptions. The classes keep their names, and can pass between files.
#if defined(__GNUC__) && !defined(__cpp_exceptions)
#define LIBINTSET_THROWS __attribute__((abi_tag("no_exceptions")))
#else
#define LIBINTSET_THROWS
#endif

namespace libintset {

// Any failure but a lack of memory.
class error : public std::runtime_error {
public:
    explicit error(intsetStatus status) : std::runtime_error(intsetStrerror(status)), status_(status) {}
    intsetStatus status() const noexcept { return status_; }

private:
    intsetStatus status_;
};

namespace detail {
class reader;

// What a set holds while it has no block.
alignas(::intset) inline constexpr unsigned char no_members[8] = {2};

// A little-endian number at any address.
template <class Number> Number load(const unsigned char *from) noexcept {
    Number number;
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    unsigned char bytes[sizeof number];
    for (std::size_t i = 0; i < sizeof number; i++) bytes[i] = from[sizeof number - 1 - i];
    from = bytes;
#endif
    std::memcpy(&number, from, sizeof number);
    return number;
}

// How many members are less than `value`. It is pure, so the compiler drops it if `insert`'s result is unused.
#ifdef __GNUC__
__attribute__((pure, noinline))
#endif
inline std::ptrdiff_t rank(const ::intset *is, std::int64_t value) noexcept {
    std::uint32_t smaller;
    intsetSearch(is, value, &smaller);
    return static_cast<std::ptrdiff_t>(smaller);
}

// A function such as std::vector<set>::push_back has one symbol in every file, so a file that has
// exceptions may call a copy that has none. That copy throws through this pointer.
inline void (*thrower)(intsetStatus) = nullptr;
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
[[noreturn]] inline void fail(intsetStatus why) { why == INTSET_ERR_NOMEM ? throw std::bad_alloc() : throw error(why); }
inline const bool has_thrower = (thrower = fail, true);
#endif
} // namespace detail

// Throws unless `status` is INTSET_OK. Use it for your own calls of the C functions too.
LIBINTSET_THROWS inline void check(intsetStatus status) {
    if (status == INTSET_OK) return;
#if defined(__cpp_exceptions) || defined(_CPPUNWIND)
    detail::fail(status);
#else
    std::fprintf(stderr, "libintset: %s\n", intsetStrerror(status));
    if (detail::thrower) detail::thrower(status);
    std::abort();
#endif
}

class iterator {
public:
    using iterator_category = std::random_access_iterator_tag;
    using value_type = std::int64_t;
    using difference_type = std::ptrdiff_t;
    using reference = std::int64_t;
    using pointer = void;

    iterator() noexcept = default;
    value_type operator*() const noexcept {
        // It reads the eight bytes that end with the member, and shifts the rest out. So it has no
        // branch on the width. For the first members, the rest is part of the set's header.
        return detail::load<std::int64_t>(blob_ + (at_ + 1) * width_) >> (64 - 8 * width_);
    }
    value_type operator[](difference_type n) const noexcept { return *(*this + n); }

    iterator &operator+=(difference_type n) noexcept { return at_ += n, *this; }
    iterator &operator-=(difference_type n) noexcept { return *this += -n; }
    iterator &operator++() noexcept { return *this += 1; }
    iterator &operator--() noexcept { return *this -= 1; }
    iterator operator++(int) noexcept { return ++*this - 1; }
    iterator operator--(int) noexcept { return --*this + 1; }

    friend iterator operator+(iterator it, difference_type n) noexcept { return it += n; }
    friend iterator operator+(difference_type n, iterator it) noexcept { return it += n; }
    friend iterator operator-(iterator it, difference_type n) noexcept { return it -= n; }
    friend difference_type operator-(iterator a, iterator b) noexcept { return a.at_ - b.at_; }
    friend bool operator==(iterator a, iterator b) noexcept { return a.at_ == b.at_; }
    friend bool operator!=(iterator a, iterator b) noexcept { return a.at_ != b.at_; }
    friend bool operator<(iterator a, iterator b) noexcept { return a.at_ < b.at_; }
    friend bool operator>(iterator a, iterator b) noexcept { return a.at_ > b.at_; }
    friend bool operator<=(iterator a, iterator b) noexcept { return a.at_ <= b.at_; }
    friend bool operator>=(iterator a, iterator b) noexcept { return a.at_ >= b.at_; }

private:
    friend class detail::reader;
    explicit iterator(const unsigned char *blob) noexcept : blob_(blob), width_(*blob) {}

    const unsigned char *blob_ = nullptr;
    difference_type width_ = 0, at_ = 0;
};

// All that only reads, for both `set` and `view`.
class detail::reader {
public:
    using key_type = std::int64_t;
    using value_type = std::int64_t;
    using reference = std::int64_t;
    using const_reference = std::int64_t;
    using size_type = std::size_t;
    using difference_type = std::ptrdiff_t;
    using iterator = libintset::iterator;
    using const_iterator = iterator;
    using reverse_iterator = std::reverse_iterator<iterator>;
    using const_reverse_iterator = reverse_iterator;

    // The set, for the C functions that only read. It is never null.
    const ::intset *get() const noexcept { return static_cast<const ::intset *>(static_cast<const void *>(bytes())); }

    // The blob, to store or to send.
    const unsigned char *bytes() const noexcept { return blob_ ? static_cast<const unsigned char *>(blob_) : no_members; }
    size_type size_bytes() const noexcept { return 8 + size() * *bytes(); }

    size_type size() const noexcept { return load<std::uint32_t>(bytes() + 4); }
    bool empty() const noexcept { return size() == 0; }

    iterator begin() const noexcept { return iterator(bytes()); }
    iterator end() const noexcept { return begin() + static_cast<difference_type>(size()); }
    iterator cbegin() const noexcept { return begin(); }
    iterator cend() const noexcept { return end(); }
    reverse_iterator rbegin() const noexcept { return reverse_iterator(end()); }
    reverse_iterator rend() const noexcept { return reverse_iterator(begin()); }
    reverse_iterator crbegin() const noexcept { return rbegin(); }
    reverse_iterator crend() const noexcept { return rend(); }

    bool contains(value_type value) const noexcept { return intsetFind(const_cast<::intset *>(get()), value); }
    size_type count(value_type value) const noexcept { return contains(value); }

    std::pair<iterator, iterator> equal_range(value_type value) const noexcept {
        std::uint32_t smaller;
        bool found = intsetSearch(get(), value, &smaller);
        iterator first = begin() + static_cast<difference_type>(smaller);
        return {first, first + found};
    }
    iterator lower_bound(value_type value) const noexcept { return equal_range(value).first; }
    iterator upper_bound(value_type value) const noexcept { return equal_range(value).second; }
    iterator find(value_type value) const noexcept {
        auto [first, last] = equal_range(value);
        return first == last ? end() : first;
    }

    friend bool operator==(const reader &a, const reader &b) noexcept { return intsetEquals(a.get(), b.get()); }
    friend bool operator!=(const reader &a, const reader &b) noexcept { return !(a == b); }

    // Sets are ordered as std::set orders them: by their first members that differ.
    friend bool operator<(const reader &a, const reader &b) noexcept {
        return std::lexicographical_compare(a.begin(), a.end(), b.begin(), b.end());
    }
    friend bool operator>(const reader &a, const reader &b) noexcept { return b < a; }
    friend bool operator<=(const reader &a, const reader &b) noexcept { return !(b < a); }
    friend bool operator>=(const reader &a, const reader &b) noexcept { return !(a < b); }
#ifdef __cpp_lib_three_way_comparison
    friend std::strong_ordering operator<=>(const reader &a, const reader &b) noexcept {
        auto [x, y] = std::mismatch(a.begin(), a.end(), b.begin(), b.end());
        return x == a.end() || y == b.end() ? a.size() <=> b.size() : *x <=> *y;
    }
#endif

protected:
    reader() noexcept = default;
    reader(const reader &) noexcept = default;
    reader &operator=(const reader &) noexcept = default;
    ~reader() = default;

    const void *blob_ = nullptr; // Null stands for an empty set.
};

class set;

// A set whose bytes belong to something else, as with std::string_view. Pass it by value, and do
// not keep a view of a temporary: the result of `a & b` belongs in a `set`.
class view : public detail::reader {
public:
    view() noexcept = default;
    view(const set &owner LIBINTSET_BORROWED) noexcept;

    // Borrows a set that the C functions have made or checked. Null gives an empty view.
    explicit view(const ::intset *checked) noexcept { blob_ = checked; }

    // Checks the set at the front of these bytes, as intsetView does. size_bytes() tells its end.
    LIBINTSET_THROWS explicit view(const void *data, size_type size, bool deep = true) {
        const ::intset *checked;
        check(intsetView(data, size, deep, &checked));
        blob_ = checked;
    }
};

class set : public detail::reader {
    template <class It> using if_iterator = typename std::iterator_traits<It>::iterator_category;

public:
    set() noexcept = default;
    // These two delegate, so that the destructor runs if they throw.
    LIBINTSET_THROWS set(std::initializer_list<value_type> values) : set() { insert(values); }
    template <class It, class = if_iterator<It>> LIBINTSET_THROWS set(It first, It last) : set() { insert(first, last); }

    // Copies the bytes. It throws if a shallow check has let unsorted members through.
    LIBINTSET_THROWS explicit set(view other) {
        ::intset *copy;
        check(intsetFromBlob(other.bytes(), other.size_bytes(), &copy));
        blob_ = copy;
    }
    LIBINTSET_THROWS set(const set &other) : set(view(other)) {}
    set(set &&other) noexcept { swap(other); } // Leaves `other` empty.
    LIBINTSET_THROWS set &operator=(const set &other) { return this == &other ? *this : *this = set(other); }
    set &operator=(set &&other) noexcept { return set(std::move(other)).swap(*this), *this; }
    ~set() { intsetFree(owned()); }

    // Takes over a set that the C functions have made.
    static set adopt(::intset *is) noexcept {
        set result;
        result.blob_ = is;
        return result;
    }

    void swap(set &other) noexcept { std::swap(blob_, other.blob_); }
    friend void swap(set &a, set &b) noexcept { a.swap(b); }
    void clear() noexcept { *this = set(); }

    LIBINTSET_THROWS std::pair<iterator, bool> insert(value_type value) {
        bool goes_last = empty() || value > end()[-1];
        bool is_new = add(&value, 1) != 0;
        return {goes_last ? end() - 1 : begin() + detail::rank(get(), value), is_new};
    }
    LIBINTSET_THROWS iterator insert(iterator, value_type value) { return insert(value).first; } // It needs no hint.
    LIBINTSET_THROWS void insert(std::initializer_list<value_type> values) { add(values.begin(), values.size()); }
    template <class It, class = if_iterator<It>> LIBINTSET_THROWS void insert(It first, It last) {
        // A few values need no vector.
        value_type few[32];
        size_type n = 0;
        for (; first != last && n < std::size(few); ++first) few[n++] = static_cast<value_type>(*first);
        if (first == last) return void(n && add(few, n));
        std::vector<value_type> values(few, few + n);
        for (; first != last; ++first) values.emplace_back(*first);
        add(values.data(), values.size());
    }
    template <class... Arguments> LIBINTSET_THROWS std::pair<iterator, bool> emplace(Arguments &&...arguments) {
        return insert(value_type(std::forward<Arguments>(arguments)...));
    }
    template <class... Arguments> LIBINTSET_THROWS iterator emplace_hint(iterator, Arguments &&...arguments) {
        return emplace(std::forward<Arguments>(arguments)...).first;
    }

    size_type erase(value_type value) noexcept {
        int removed = 0;
        if (blob_) blob_ = intsetRemove(owned(), value, &removed);
        return removed != 0;
    }
    iterator erase(iterator at) noexcept {
        difference_type before = at - begin();
        return erase(*at), begin() + before;
    }
    LIBINTSET_THROWS iterator erase(iterator first, iterator last) {
        difference_type before = first - begin();
        if (first != last) edit(intsetRemoveRange, *first, last[-1]);
        return begin() + before;
    }

    // Returns how many members it removed. Call it with no `std::`. If `predicate` throws, none go.
    template <class Predicate> LIBINTSET_THROWS friend size_type erase_if(set &from, Predicate predicate) {
        std::vector<value_type> chosen;
        for (const value_type member : from)
            if (predicate(member)) chosen.push_back(member);
        return chosen.empty() ? 0 : from.edit(intsetRemoveMany, chosen.data(), chosen.size());
    }

    LIBINTSET_THROWS set &operator|=(view other) { return edit(intsetAddSet, other.get()), *this; }
    LIBINTSET_THROWS set &operator-=(view other) { return edit(intsetRemoveSet, other.get()), *this; }
    LIBINTSET_THROWS set &operator&=(view other) { return edit(intsetRetainSet, other.get()), *this; }
    LIBINTSET_THROWS set &operator^=(view other);

private:
    ::intset *owned() const noexcept { return static_cast<::intset *>(const_cast<void *>(blob_)); }

    // Unlike intsetAdd, these two functions report their errors. Returns how many values were new.
    LIBINTSET_THROWS size_type add(const value_type *values, size_type n) {
        if (blob_) return edit(intsetAddMany, values, n);
        ::intset *is;
        check(intsetFromArray(values, n, &is));
        blob_ = is;
        return size();
    }

    // Calls a C function that takes the set's address first and a count last, and returns that count.
    template <class Call, class... Arguments> LIBINTSET_THROWS size_type edit(Call *function, Arguments... arguments) {
        if (!blob_) add(nullptr, 0);
        ::intset *is = owned();
        size_type changed;
        intsetStatus status = function(&is, arguments..., &changed);
        blob_ = is;
        check(status);
        return changed;
    }
};

inline view::view(const set &owner LIBINTSET_BORROWED) noexcept { blob_ = owner.get(); }

namespace detail {
template <class Function> LIBINTSET_THROWS set combine(Function *function, view a, view b) {
    const ::intset *both[] = {a.get(), b.get()};
    ::intset *result;
    check(function(both, 2, &result));
    return set::adopt(result);
}
} // namespace detail

LIBINTSET_THROWS inline set operator&(view a, view b) { return detail::combine(intsetInter, a, b); }
LIBINTSET_THROWS inline set operator|(view a, view b) { return detail::combine(intsetUnion, a, b); }
LIBINTSET_THROWS inline set operator-(view a, view b) { return detail::combine(intsetDiff, a, b); }
LIBINTSET_THROWS inline set operator^(view a, view b) { return detail::combine(intsetSymDiff, a, b); }
inline set &set::operator^=(view other) { return *this = *this ^ other; }
} // namespace libintset

// Equal sets may differ in width, so this hashes the members and not the bytes.
template <> struct std::hash<libintset::view> {
    std::size_t operator()(libintset::view members) const noexcept {
        std::uint64_t mixed = members.size();
        for (std::int64_t member : members) {
            mixed = (mixed ^ static_cast<std::uint64_t>(member)) * 0x9e3779b97f4a7c15;
            mixed ^= mixed >> 32;
        }
        return static_cast<std::size_t>(mixed);
    }
};
template <> struct std::hash<libintset::set> : std::hash<libintset::view> {};

#ifdef __cpp_lib_ranges
#include <ranges>
template <> inline constexpr bool std::ranges::enable_view<libintset::view> = true;
template <> inline constexpr bool std::ranges::enable_borrowed_range<libintset::view> = true;
#endif

#undef LIBINTSET_BORROWED
#undef LIBINTSET_THROWS
#pragma pop_macro("check")
#endif /* LIBINTSET_HPP */
