#!/usr/bin/env bash
# The header compiles cleanly, and the libraries are good guests.
. tests/scripts/common.sh

echo '#include <intset.h>' >"$scratch/include.c"
for standard in c99 c11; do
    $CC "${strict[@]}" -pedantic -std=$standard -Iinclude -fsyntax-only "$scratch/include.c"
    ok "the header as $standard"
done
if command -v "$CXX" >/dev/null; then
    $CXX "${strict[@]}" -pedantic -Wold-style-cast -Wzero-as-null-pointer-constant -std=c++11 -Iinclude -fsyntax-only -x c++ "$scratch/include.c"
    ok "the header as c++11"
else
    skip "the header as C++: there is no $CXX"
fi

# Usage: calls COMPILER FLAGS... Prints the functions that inline.c's loop calls.
calls() {
    "$@" -Wall -Wextra -Werror -pedantic -Wconversion -Wshadow -Wcast-qual -Wcast-align -Iinclude \
        -o "$scratch/inline" c-tests/programs/inline{,_spy}.c 2>&1 && "$scratch/inline" || echo failed
}
find_compilers "the header's inline functions"
for compiler in "${compilers[@]}"; do
    for flags in -O2 -O1 "-O3 -flto" "-O2 -std=c99 -DINTSET_CONST" "-O2 -DAFTER_HOSTS_HEADER"; do
        [[ $flags != *lto* || $compiler != *clang* ]] || continue
        expect "a loop of intsetLen and intsetGet makes no call with $compiler $flags" "" "$(calls $compiler $flags)"
    done
    expect "it calls them unoptimised" "intsetLen_v1 intsetGet_v1" "$(calls $compiler -O0)"
    expect "and with INTSET_NO_INLINE" "intsetLen_v1 intsetGet_v1" "$(calls $compiler -O2 -DINTSET_NO_INLINE)"
    expect "and with INTSET_PLAIN_NAMES" "intsetLen intsetGet" "$(calls $compiler -O2 -DINTSET_PLAIN_NAMES)"
done

names() { nm --format=posix "$@" | awk 'NF > 1 { sub(/@.*/, "", $1); print $1 }' | sort; }
recorded=$(sed -n 's/^ *EXPORT(\(intset[A-Za-z]*\),.*/\1/p' c-tests/abi.c | sort)
exported=$(names -D --defined-only "$build/libintset.so")
expect "the shared library exports only intset*" "" "$(grep -v '^intset' <<<"$exported" || true)"
[ -n "$recorded" ] || fail "no export is found in c-tests/abi.c"
expect "it exports all that the ABI records" "" "$(comm -23 <(echo "$recorded") <(echo "$exported"))"
expect "the archive defines the same" "$exported" "$(names -g --defined-only "$build/libintset.a")"

# Nothing here starts a thread or handles a signal, and the library has no lock of its own.
harmless='abort|bcmp|free|getenv|malloc|mem(cmp|cpy|move|set)|rand|realloc|strlen|write|_GLOBAL_OFFSET_TABLE_'
harmless+='|__errno_location'
imported=$(names -u "$build/libintset.a")
grep -qx malloc <<<"$imported" || fail "nm does not show that the archive needs malloc"
expect "it takes only plain functions from libc" "" "$(grep -Evx "$harmless" <<<"$imported" 2>&1)"

dynamic() { readelf -d "$build/libintset.so" | sed -n "s/.*($1).*\[\(.*\)\]/\1/p"; }
expect "its SONAME" libintset.so.1 "$(dynamic SONAME)"
expect "it needs only libc" libc.so "$(dynamic NEEDED | sed 's/\.[0-9]*$//')"
strip -o "$scratch/stripped.so" "$build/libintset.so"
size=$(($(wc -c <"$scratch/stripped.so") / 1024))
[ "$size" -lt 560 ] || fail "the shared library is $size KiB stripped"
ok "it is $size KiB stripped"

$CC "${strict[@]}" -Iinclude -o "$scratch/panic" c-tests/programs/panic.c "$build/libintset.a"
message=$("$scratch/panic") || fail "no panic reached the hook"
[[ $message =~ ^libintset:\ (.*\.rs):([0-9]+):\ internal\ error$ ]] || fail "a panic says: $message"
sed -n "${BASH_REMATCH[2]}p" "${BASH_REMATCH[1]}" | grep -qF 'members[' || fail "no bounds check is at: $message"
ok "a panic names its file and line"

rustc --edition 2024 --crate-type staticlib -o "$scratch/other.a" c-tests/programs/neighbour.rs
for archives in "$build/libintset.a $scratch/other.a" "$scratch/other.a $build/libintset.a"; do
    $CC "${strict[@]}" -Iinclude -o "$scratch/guest" c-tests/programs/guest.c $archives -pthread -ldl -lm
    "$scratch/guest" || fail "beside another Rust archive: $archives"
done
ok "beside another Rust archive, in either order"
