/*
 * libintset for C++17 and later: a thin layer over intset.h.
 * SPDX-License-Identifier: BSD-3-Clause
 *
 * libintset::set owns a set, and libintset::view borrows one. Both read like std::set<int64_t>,
 * except as follows:
 *
 * - An iterator gives a value, not a reference, and has random access.
 * - Any change to a set, even of one member, invalidates all its iterators and views.
 * - A failure throws std::bad_alloc or libintset::error, and leaves the sets as they were.
 */
#ifndef LIBINTSET_HPP
#define LIBINTSET_HPP

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <iterator>
#include <new>
#include <stdexcept>
#include <type_traits>
#include <utility>
#include <vector>

#include "intset.h"

namespace libintset {

// Any failure but a lack of memory.
class error : public std::runtime_error {
public:
    explicit error(intsetStatus status) : std::runtime_error(intsetStrerror(status)), status_(status) {}
    intsetStatus status() const noexcept { return status_; }

private:
    intsetStatus status_;
};

// Throws unless `status` is INTSET_OK. Use it for your own calls of the C functions too.
inline void check(intsetStatus status) {
    if (status == INTSET_ERR_NOMEM) throw std::bad_alloc();
    if (status != INTSET_OK) throw error(status);
}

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
} // namespace detail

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
    view(const set &owner) noexcept;

    // Borrows a set that the C functions have made or checked. Null gives an empty view.
    explicit view(const ::intset *checked) noexcept { blob_ = checked; }

    // Checks the set at the front of these bytes, as intsetView does. size_bytes() tells its end.
    explicit view(const void *data, size_type size, bool deep = true) {
        const ::intset *checked;
        check(intsetView(data, size, deep, &checked));
        blob_ = checked;
    }
};

class set : public detail::reader {
    template <class It> using if_iterator = typename std::iterator_traits<It>::iterator_category;

public:
    set() noexcept = default;
    set(std::initializer_list<value_type> values) { insert(values); }
    template <class It, class = if_iterator<It>> set(It first, It last) { insert(first, last); }

    // Copies the bytes. It throws if a shallow check has let unsorted members through.
    explicit set(view other) {
        ::intset *copy;
        check(intsetFromBlob(other.bytes(), other.size_bytes(), &copy));
        blob_ = copy;
    }
    set(const set &other) : set(view(other)) {}
    set(set &&other) noexcept { swap(other); } // Leaves `other` empty.
    set &operator=(const set &other) { return *this = set(other); }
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

    std::pair<iterator, bool> insert(value_type value) {
        auto [first, last] = equal_range(value);
        difference_type before = first - begin();
        bool is_new = first == last;
        if (is_new) edit(intsetAddRange, value, value); // Unlike intsetAdd, it reports its errors.
        return {begin() + before, is_new};
    }
    iterator insert(iterator, value_type value) { return insert(value).first; } // For std::inserter.
    void insert(std::initializer_list<value_type> values) { edit(intsetAddMany, values.begin(), values.size()); }
    template <class It, class = if_iterator<It>> void insert(It first, It last) {
        std::vector<value_type> values;
        for (; first != last; ++first) values.emplace_back(*first);
        edit(intsetAddMany, values.data(), values.size());
    }

    size_type erase(value_type value) noexcept {
        int removed = 0;
        if (blob_) blob_ = intsetRemove(owned(), value, &removed);
        return removed != 0;
    }
    iterator erase(iterator at) { return erase(at, at + 1); }
    iterator erase(iterator first, iterator last) {
        difference_type before = first - begin();
        if (first != last) edit(intsetRemoveRange, *first, last[-1]);
        return begin() + before;
    }

    set &operator|=(view other) { return edit(intsetAddSet, other.get()), *this; }
    set &operator-=(view other) { return edit(intsetRemoveSet, other.get()), *this; }
    set &operator&=(view other) { return edit(intsetRetainSet, other.get()), *this; }
    set &operator^=(view other);

private:
    ::intset *owned() const noexcept { return static_cast<::intset *>(const_cast<void *>(blob_)); }

    // Calls a C function that takes the set's address first, and a count that may be null last.
    template <class Function, class... Arguments> void edit(Function *function, Arguments... arguments) {
        ::intset *is = owned();
        if (!is) check(intsetFromArray(nullptr, 0, &is));
        intsetStatus status = function(&is, arguments..., nullptr);
        blob_ = is;
        check(status);
    }
};

inline view::view(const set &owner) noexcept { blob_ = owner.get(); }

namespace detail {
template <class Function> set combine(Function *function, view a, view b) {
    const ::intset *both[] = {a.get(), b.get()};
    ::intset *result;
    check(function(both, 2, &result));
    return set::adopt(result);
}
} // namespace detail

inline set operator&(view a, view b) { return detail::combine(intsetInter, a, b); }
inline set operator|(view a, view b) { return detail::combine(intsetUnion, a, b); }
inline set operator-(view a, view b) { return detail::combine(intsetDiff, a, b); }
inline set operator^(view a, view b) { return detail::combine(intsetSymDiff, a, b); }
inline set &set::operator^=(view other) { return *this = *this ^ other; }

} // namespace libintset

#ifdef __cpp_lib_ranges
#include <ranges>
template <> inline constexpr bool std::ranges::enable_view<libintset::view> = true;
template <> inline constexpr bool std::ranges::enable_borrowed_range<libintset::view> = true;
#endif

#endif /* LIBINTSET_HPP */
