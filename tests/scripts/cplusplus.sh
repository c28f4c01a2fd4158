#!/usr/bin/env bash
# The C++ header, with GCC and Clang, in C++17 and C++20.
. tests/scripts/common.sh

clang=$(command -v clang++-22 || echo clang++)

# Usage: compile PROGRAM COMPILER FLAGS...
compile() {
    "${@:2}" -O1 -Wall -Wextra -Werror -pedantic -Wconversion -Wshadow -Wold-style-cast -Iinclude \
        -o "$scratch/program" "c-tests/programs/$1.cpp" "$build/libintset.a"
}

# Usage: programs COMPILER STANDARD FLAGS...
programs() {
    for program in wrapper wrapper_in_use; do
        compile $program "$@"
        "$scratch/program" || fail "$program.cpp with $*"
        ok "$program.cpp with $*"
    done
    # In C++20 a program's own std::hash needs no macro.
    compile wrapper_in_a_game "$@" -fno-exceptions -fno-rtti $([ "$2" = -std=c++17 ] && echo -DINTSET_NO_STD_HASH)
    expect "with no exceptions, a failure aborts with its message" \
        $'42\nlibintset: the blob has fewer bytes than its header promises\n134' "$("$scratch/program" 2>&1 || echo $?)"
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
else
    skip "intset.hpp with $CXX: it is not installed"
fi
if command -v "$clang" >/dev/null; then
    programs "$clang" -std=c++17
    programs "$clang" -std=c++20 -DINTSET_CONST -fsanitize=undefined -fsanitize-trap=undefined
    expect "Clang warns of a view of a temporary" "[-Wdangling]" "$(warnings 'view v = a & b; use(v)')"
    expect "and of a view of a local set that is returned" "[-Wreturn-stack-address]" "$(warnings 'set c = b; return c')"
    expect "a temporary may be an argument" "" "$(warnings 'use(a & b); use((a | b) - a); view v = b; use(v)')"
else
    skip "intset.hpp with $clang: it is not installed"
fi

[ "$(wc -l <include/intset.hpp)" -lt 400 ] || fail "intset.hpp is no longer a thin layer of under 400 lines"
