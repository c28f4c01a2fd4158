#!/usr/bin/env bash
# The C++ header, with GCC and Clang, in C++17 and C++20.
. tests/scripts/common.sh

clang=$(command -v clang++-22 || echo clang++)
library=$(realpath "$build/libintset.a")
flags=(-Wall -Wextra -Werror -pedantic -Wconversion -Wshadow -Wold-style-cast -Iinclude)

# Usage: compile PROGRAM COMPILER FLAGS...
compile() {
    "${@:2}" -O1 "${flags[@]}" -o "$scratch/program" "c-tests/programs/$1.cpp" "$library"
}

# Usage: programs COMPILER STANDARD FLAGS...
programs() {
    for program in wrapper wrapper_in_use; do
        compile $program "$@"
        "$scratch/program" || fail "$program.cpp with $*"
        ok "$program.cpp with $*"
    done
    compile wrapper_in_a_game "$@" -fno-exceptions -fno-rtti
    expect "with no exceptions, a failure aborts with its message" \
        $'42\nlibintset: the blob has fewer bytes than its header promises\n134' "$("$scratch/program" 2>&1 || echo $?)"
}

# Usage: link_both_ways WHAT ARGUMENT COMPILER. Runs the mixed program with each file linked first.
link_both_ways() {
    local order output
    for order in "without.o with.o" "with.o without.o"; do
        (cd "$scratch" && "$3" -o program $order "$library")
        output=$("$scratch/program" "$2" 2>&1) || fail "$1, linked as $order: $output"
        output=$("$scratch/program" uncaught 2>&1 || echo "status $?")
        [[ $output == "libintset: the blob has fewer bytes"*"status 134" ]] ||
            fail "$1, linked as $order: the file with no exceptions gave '$output'"
    done
    ok "$1"
}

# Usage: mixed COMPILER. One program from a file that has exceptions and a file that has none.
mixed() {
    local level
    for level in -O0 -O2; do
        local compile=("$1" -std=c++17 $level "${flags[@]}" -c c-tests/programs/wrapper_mixed.cpp)
        "${compile[@]}" -o "$scratch/with.o"
        "${compile[@]}" -o "$scratch/without.o" -fno-exceptions
        link_both_ways "a file keeps its exceptions beside one that has none, with $1 $level" templates "$1"
        # No exception can pass through this file's code, so a call of the wrong copy ends the program.
        "${compile[@]}" -o "$scratch/without.o" -fno-exceptions -fno-unwind-tables -fno-asynchronous-unwind-tables
        link_both_ways "and calls its own copy of each function that throws" calls "$1"
    done
}

# Usage: warnings STATEMENT. The names of Clang's warnings about it.
warnings() {
    "$clang" -std=c++17 -Iinclude -fsyntax-only -x c++ - 2>&1 <<<"#include <intset.hpp>
        using namespace libintset;
        void use(view);
        view f(const set &a, const set &b) { $1; return a; }" | grep -o '\[-W.*\]\|error:.*' || true
}

if command -v "$CXX" >/dev/null; then
    programs "$CXX" -std=c++17
    programs "$CXX" -std=c++20
    mixed "$CXX"
else
    skip "intset.hpp with $CXX: it is not installed"
fi
if command -v "$clang" >/dev/null; then
    programs "$clang" -std=c++17
    programs "$clang" -std=c++20 -DINTSET_CONST -fsanitize=undefined -fsanitize-trap=undefined
    mixed "$clang"
    expect "Clang warns of a view of a temporary" "[-Wdangling]" "$(warnings 'view v = a & b; use(v)')"
    expect "and of a view of a local set that is returned" "[-Wreturn-stack-address]" "$(warnings 'set c = b; return c')"
    expect "a temporary may be an argument" "" "$(warnings 'use(a & b); use((a | b) - a); view v = b; use(v)')"
else
    skip "intset.hpp with $clang: it is not installed"
fi

[ "$(wc -l <include/intset.hpp)" -lt 410 ] || fail "intset.hpp is no longer a thin layer of under 410 lines"
