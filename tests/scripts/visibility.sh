#!/usr/bin/env bash
# A program that hides its names can link either library, and the headers make it export nothing more.
. tests/scripts/common.sh
export LD_LIBRARY_PATH=$build
object=$scratch/hidden.o

# Usage: compile PROGRAM COMPILER FLAGS...
compile() { "${@:2}" -Wall -Wextra -Werror -Iinclude -fPIC -c -o "$object" "c-tests/programs/$1"; }

# Usage: exports FILE. Prints the exports that are ours, or that hidden.c must hide.
exports() { nm -D --defined-only "$1" | awk '/intset|holds_five/ { print $NF }' | xargs; }

# Usage: links PROGRAM COMPILER FLAGS...
links() {
    compile "$@"
    for library in libintset.so libintset.a; do
        "$2" -o "$scratch/program" "$object" "$build/$library" && "$scratch/program" || fail "$* and $library"
    done
    exported=$(exports "$scratch/program")
    [ -z "$exported" ] || fail "$* and the archive: the program exports $exported"
    "$2" -shared -o "$scratch/plugin.so" "$object" "$build/libintset.a" -Wl,--exclude-libs,libintset.a
    exported=$(exports "$scratch/plugin.so")
    expect "$*" "" "$exported"
}

for compiler in "$CC c" "$CXX c++" "clang c" "clang++ c++"; do
    language=${compiler##* } compiler=${compiler% *}
    if ! command -v "$compiler" >/dev/null; then
        skip "hidden visibility with $compiler: it is not installed"
        continue
    fi
    for level in -O0 -O2; do
        for names in "" -DINTSET_PLAIN_NAMES; do
            links hidden.c "$compiler" -x "$language" $level $names
        done
        links hidden.c "$compiler" -x "$language" $level -DNO_PRAGMA -fvisibility=hidden
        links hidden.c "$compiler" -x "$language" $level -include c-tests/host/own_intset.h
        [ "$language" = c ] || for exceptions in "" -fno-exceptions; do
            links hidden.cpp "$compiler" -std=c++17 $level $exceptions
        done
    done
done

if command -v clang >/dev/null; then
    compile hidden.c clang --target=arm64-apple-macos -ffreestanding -S -emit-llvm
    expect_none "the functions are not hidden on macOS" '^declare hidden' '^declare .*intsetLen' cat "$object"
fi
