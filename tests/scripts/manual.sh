#!/usr/bin/env bash
# docs/interface.md names every function, and its programs do what the page says.
# A static link is far smaller with --gc-sections, as docs/install.md says.
. tests/scripts/common.sh

awk '/^```/ && inside { exit } inside; /^```c$/ { inside = 1 }' docs/interface.md >"$scratch/call.c"
$CC "${strict[@]}" -pedantic -std=c99 -Iinclude -o "$scratch/call" "$scratch/call.c" "$build/libintset.a"
output=$("$scratch/call")
expect "the manual's whole call" $'5\n7' "$output"

if command -v "$CXX" >/dev/null; then
    sed -n '/^```cpp$/,/^```$/{/```/!p}' docs/interface.md >"$scratch/call.cpp"
    $CXX "${strict[@]}" -std=c++17 -Iinclude -o "$scratch/call" "$scratch/call.cpp" "$build/libintset.a"
    expect "its C++ program" $'5\n7' "$("$scratch/call")"
else
    skip "the manual's C++ program: there is no $CXX"
fi

names() { grep -o 'intset[A-Z][A-Za-z]*' | sort -u; }
expect "its table has every function" "$(nm -D --defined-only "$build/libintset.so" | names)" \
    "$(sed -n '/^## Functions/,/^## An example/p' docs/interface.md | grep '^|' | names)"

sed -n '/^```c$/,/^```$/{/```/!p}' README.md >"$scratch/readme.c"
# Usage: kilobytes [FLAGS...]. The size of the README's example, stripped.
kilobytes() {
    $CC "${strict[@]}" -s -Iinclude "$@" -o "$scratch/readme" "$scratch/readme.c" "$build/libintset.a" &&
        "$scratch/readme" >/dev/null && echo $((($(wc -c <"$scratch/readme") + 500) / 1000))
}
whole=$(kilobytes)
trimmed=$(kilobytes -Wl,--gc-sections)
[ $((2 * trimmed)) -lt "$whole" ] || fail "--gc-sections takes the example only from $whole KB to $trimmed KB"
ok "the README's example is $whole KB stripped, or $trimmed KB with --gc-sections"
