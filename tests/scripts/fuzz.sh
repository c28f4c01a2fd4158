#!/usr/bin/env bash
# Usage: fuzz.sh SECONDS. FUZZ_TARGETS narrows the list.
. tests/scripts/common.sh

cargo fuzz --version >/dev/null 2>&1 || fail "needs cargo-fuzz: cargo install cargo-fuzz"
# The sanitizer flags are unstable, and this lets a stable compiler take them.
export RUSTC_BOOTSTRAP=1
targets=${FUZZ_TARGETS:-$(cargo fuzz list)}
[ -n "$targets" ] || fail "cargo fuzz lists no target"
# Without -len_control=0, inputs would stay at a few dozen bytes for minutes.
for target in $targets; do
    cargo fuzz run --sanitizer address --debug-assertions --release "$target" -- \
        -max_total_time="$1" -max_len=600 -len_control=0 -timeout=10 -print_final_stats=1
    ok "$target ran for $1 seconds"
done
