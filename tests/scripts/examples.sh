#!/usr/bin/env bash
# The tag engine in examples/.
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
