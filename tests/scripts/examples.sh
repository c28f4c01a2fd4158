#!/usr/bin/env bash
# The tag engine in examples/, and the C++ header.
. tests/scripts/common.sh

$CC "${strict[@]}" -Iinclude -o "$scratch/tags" examples/tags.c "$build/libintset.a"
pages='tags 6 and 10, but not 4
page 1: 99990 99930 99870 99810 99750
page 2: 99690 99630 99570 99510 99450
1667 documents in all
tag 7 or 11, and tag 6, but not 4
page 1: 99990 99918 99858 99834 99750
page 2: 99726 99666 99594 99582 99498
1840 documents in all'
expect "the tag engine" "$pages" "$("$scratch/tags" "$scratch/file")"
expect "the same, from the file that is there" "$pages" "$("$scratch/tags" "$scratch/file")"
for size in 100000 0; do
    head -c $size "$scratch/file" >"$scratch/cut"
    expect "it refuses a file that is cut to $size bytes" "$scratch/cut: the blob has fewer bytes than its header promises" \
        "$("$scratch/tags" "$scratch/cut" 2>&1 && echo succeeded)"
done

# Usage: wrapper COMPILER FLAGS...
wrapper() {
    if ! command -v "$1" >/dev/null; then
        skip "intset.hpp with $1: it is not installed"
        return
    fi
    "$@" -O1 -Wall -Wextra -Werror -pedantic -Wconversion -Wshadow -Wold-style-cast -Iinclude \
        -o "$scratch/wrapper" c-tests/programs/wrapper.cpp "$build/libintset.a"
    "$scratch/wrapper" || fail "intset.hpp with $*"
    ok "intset.hpp with $*"
}
wrapper "$CXX" -std=c++17
wrapper "$(command -v clang++-22 || echo clang++)" -std=c++20 -DINTSET_CONST -fsanitize=undefined -fsanitize-trap=undefined
