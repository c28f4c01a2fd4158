#!/usr/bin/env bash
# The library leaves the process's allocator and loader as a program with its own scratch buffer would.
. tests/scripts/common.sh
unset "${!MALLOC_@}" GLIBC_TUNABLES

if ! $CC -Werror -fsyntax-only -x c - <<<$'#include <stdlib.h>\nint glibc = __GLIBC__, is_64_bit[sizeof(long) - 7];' 2>/dev/null; then
    skip "the allocator's checks: they need a 64-bit glibc"
    exit 0
fi

$CC "${strict[@]}" -Iinclude -Ic-tests -o "$scratch/allocator" c-tests/programs/allocator.c "$build/libintset.a" -pthread

for work in child_of_a_fork_finishes later_blocks_are_returned a_loop_keeps_one_result \
    a_growing_set_reuses_its_memory a_failed_copy_falls_back_and_keeps_errno hooks_see_exact_sizes; do
    expect "${work//_/ }" yes "$("$scratch/allocator" $work)"
done

for _ in {1..10}; do
    answer=$("$scratch/allocator" threads_keep_nothing)
    [ "$answer" != yes ] || break
done
expect "threads keep nothing" yes "$answer"
