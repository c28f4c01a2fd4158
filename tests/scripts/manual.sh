#!/usr/bin/env bash
# docs/interface.md names every function, and its program does what the page says.
. tests/scripts/common.sh

awk '/^```/ && inside { exit } inside; /^```c$/ { inside = 1 }' docs/interface.md >"$scratch/call.c"
$CC "${strict[@]}" -pedantic -std=c99 -Iinclude -o "$scratch/call" "$scratch/call.c" "$build/libintset.a"
output=$("$scratch/call")
expect "the manual's whole call" $'5\n7' "$output"

names() { grep -o 'intset[A-Z][A-Za-z]*' | sort -u; }
expect "its table has every function" "$(nm -D --defined-only "$build/libintset.so" | names)" \
    "$(sed -n '/^## Functions/,/^## Memory/p' docs/interface.md | grep '^|' | names)"
