#!/usr/bin/env bash
# Takes each release's C, C++, Rust and Python tests from git, and runs them unchanged on this build.
# tests/released.txt lists the releases, and the tests that are excused.
. tests/scripts/common.sh
list=$top/tests/released.txt
tools=$top/build/venv/bin
export PIP_DISABLE_PIP_VERSION_CHECK=1

releases=$(awk '$1 == "release" { print $2, $3 }' "$list")
[ -n "$releases" ] || fail "$list names no release"
if [ ! -e .git ] || [ "$(git rev-parse --is-shallow-repository)" = true ]; then
    skip "the tests of earlier releases: they need a clone with the whole history"
    exit 0
fi
while read -r version commit; do
    git cat-file -e "$commit^{commit}" 2>/dev/null ||
        fail "$list gives release $version the commit '$commit', which this repository does not have"
done <<<"$releases"

# ---- This build. Cargo rebuilds only what is out of date, and `make test` has the same features.
rlibs=$(scripts/cargo-output.sh 'lib(intset|crc|fastrand|postcard|serde_json)-[0-9a-f]+\.rlib' \
    test -q -p libintset --locked --features header,harness,serde --no-run --test serde)
rust_flags=(--edition 2024 --test -C opt-level=1 -C debug-assertions --cap-lints allow --cfg 'feature="serde"')
[ -z "${INTSET_RDB_DIR-}" ] || rust_flags+=(--cfg has_rdb_files)
while read -r rlib; do
    name=${rlib##*/lib}
    rust_flags+=(--extern "${name%-*}=$rlib" -L "dependency=${rlib%/*}")
done <<<"$rlibs"

(cd bindings/python && "$tools/maturin" build -q --release --locked -i "$tools/python" -o "$scratch/wheel")
"$tools/pip" -q install --force-reinstall "$scratch"/wheel/*.whl

# ---- The tests. Each function works in the release's folder, and reads `excused`.

# Usage: c_tests INCLUDE LIBRARY
c_tests() {
    "$CC" "${strict[@]}" -O1 -std=c11 -D_DEFAULT_SOURCE -I"$1" c-tests/*.c "$build/$2" \
        -pthread -Wl,-rpath,"$build" -o harness || return
    # The runner cannot leave a test out, so its report is read instead.
    ./harness >report || true
    cat report
    grep -q '^[1-9][0-9]* passed' report &&
        ! sed -n 's/^FAILED \([^:]*\):.*/\1/p' report | grep -qvxFf <(printf '%s\n' "${excused[@]}")
}

# Usage: cpp_test INCLUDE LIBRARY STANDARD. The program prints nothing unless it fails.
cpp_test() {
    "$CXX" "${strict[@]}" -O1 -std="$3" -I"$1" c-tests/programs/wrapper.cpp "$build/$2" \
        -Wl,-rpath,"$build" -o wrapper && ./wrapper && echo "1 passed"
}

# Usage: rust_tests FILE
rust_tests() {
    CARGO_MANIFEST_DIR=$top "${RUSTC:-rustc}" "${rust_flags[@]}" "$1" -o rust-tests &&
        ./rust-tests -q --exact "${excused[@]/#/--skip=}"
}

python_tests() {
    (cd bindings/python/tests &&
        "$tools/pytest" -q --rootdir . --hypothesis-profile ci "${excused[@]/#/--deselect=}")
}

# Usage: try WHAT COMMAND... Goes on after a failure, so that one run shows them all.
failures=()
try() {
    if "${@:2}" >log 2>&1 </dev/null; then
        ok "$version, $1: $(grep -o '[0-9]* passed' log | tail -n 1)"
    else
        cat log
        failures+=("$version, $1;")
    fi
}

while read -r version commit; do
    mkdir "$scratch/$version" && cd "$scratch/$version"
    git -C "$top" archive "$commit" c-tests include tests bindings/python/tests | tar -x
    mapfile -t excused < <(awk -v v="$version" '$1 == "excuse" && $2 == v "" { print $3 }' "$list")
    [ ${#excused[@]} = 0 ] || printf "excused: $version, %s\n" "${excused[@]}"

    try "C with its own header and the shared library" c_tests include libintset.so
    try "C with this header and the static library" c_tests "$top/include" libintset.a
    if [ -e include/intset.hpp ]; then
        try "C++ with its own header and the shared library" cpp_test include libintset.so c++17
        try "C++ with this header and the static library" cpp_test "$top/include" libintset.a c++20
    fi
    for file in tests/*.rs; do
        # These check that release's own header file and C harness, and not the Rust interface.
        case $file in tests/c_harness.rs | tests/header.rs | tests/redis.rs) continue ;; esac
        # A file that has passed need not run again for a release that has not changed it.
        passed=$scratch/passed-$(cat "$file" tests/common/* | git hash-object --stdin)
        [ ! -e "$passed" ] || continue
        try "$file" rust_tests "$file"
        if grep -q 'test result: ok.* 0 filtered out' log; then touch "$passed"; fi
    done
    try Python python_tests
done <<<"$releases"
[ ${#failures[@]} = 0 ] || fail "${failures[*]}"
