#!/usr/bin/env bash
# What the library does for glibc's malloc, and that it does none of it to another allocator.
. tests/scripts/common.sh
unset "${!MALLOC_@}" GLIBC_TUNABLES

if ! $CC -Werror -fsyntax-only -x c - <<<$'#include <malloc.h>\nstruct mallinfo2 m; int is_64_bit[sizeof(long) - 7];' 2>/dev/null; then
    skip "the allocator's checks: they need a 64-bit glibc 2.33"
    exit 0
fi

# Usage: build_as NAME FLAGS...
build_as() { $CC "${strict[@]}" -Iinclude -Ic-tests -o "$scratch/$1" c-tests/programs/allocator.c "${@:2}"; }
build_as plain -DNAMES_MALLOC "$build/libintset.a"
build_as fixed -DNAMES_MALLOC -fno-pie -no-pie "$build/libintset.so" -Wl,-rpath,"$build"
build_as static -static "$build/libintset.a"

for program in plain fixed static; do
    expect "$program: glibc's threshold" raised "$("$scratch/$program" threshold none)"
    expect "$program: with a host's hooks" "as it was" "$("$scratch/$program" threshold own)"
    expect "$program: twenty unions, each freed, keep the space of" "one result" "$("$scratch/$program" loop none)"
done
expect "with malloc as the hook" raised "$("$scratch/fixed" threshold libc)"
expect "errno, with room for little more than the result" kept "$("$scratch/plain" errno none)"
expect "the size that a host's hooks see" exact "$("$scratch/plain" size own)"

jemalloc=$($CC -print-file-name=libjemalloc.so)
if [ -e "$jemalloc" ]; then
    for program in plain fixed; do
        for hooks in none libc; do
            expect "$program: the address space under jemalloc, with $hooks for hooks" "about the result's" \
                "$(LD_PRELOAD=$jemalloc "$scratch/$program" space $hooks)"
        done
    done
else
    skip "the checks under jemalloc: it is not installed"
fi
