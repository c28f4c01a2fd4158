# Sourced by cross.sh: tests the AVX-512 back end, natively if this CPU has it and else in Bochs.
# One folder holds every program, so that Bochs boots only once.

# Usage: add_rust_tests FOLDER CARGO_ARGUMENTS... The features are `make test`'s, to share its build.
add_rust_tests() {
    local program
    scripts/cargo-output.sh '[a-z]+-[0-9a-f]{16}' test -q --no-run --locked -p libintset \
        --features header,harness,serde "${@:2}" |
        while read -r program; do
            [[ $program != */deps/* ]] || strip -o "$1/rust-$(basename "$program")" "$program"
        done
}

avx512() (
    if [ "$(uname -m)" != x86_64 ]; then
        echo "skipped: AVX-512, which needs a build for x86-64"
        return
    fi
    local folder=$scratch/avx512 slow= rust=(--lib)
    if [[ " ${CROSS_ONLY_C-} " = *" avx512 "* ]]; then
        echo "skipped: the Rust tests on avx512, but for the unit tests"
        slow=$(xargs <c-tests/slow.txt)
    else
        rust+=(--test={single,bulk,algebra,sampling,editing,counting,uneven,selecting,planning})
    fi
    mkdir "$folder"
    for writer in "${writers[@]}"; do
        "$CC" "${strict[@]}" -Iinclude -s -o "$folder/$writer" "c-tests/programs/$writer.c" "$build/libintset.a"
    done
    compile_harness "$CC"
    "$CC" -s -o "$folder/harness" "$scratch"/objects/*.o "$build/libintset.a" -pthread
    add_rust_tests "$folder" "${rust[@]}"
    md5sum <"$scratch/expected" >"$folder/expected"

    # Each program fails unless AVX-512 ran, but for the long Rust tests, which take every back end.
    # The writers and the unit tests run with VP2INTERSECT and without it, if the CPU has it.
    local command="set -e
        export INTSET_BACKEND=avx512 EXPECT_BACKEND=avx512
        for form in 0 1; do
            export INTSET_VP2INTERSECT=\$form
            ./rust-intset-* -q --color=never vp2intersect
            for writer in ${writers[*]}; do ./\$writer avx512; done >written
            md5sum <written | cmp - expected || { echo 'other bytes than on portable'; exit 1; }
        done
        ./harness '' $slow
        unset INTSET_VP2INTERSECT
        for test in rust-*; do ./\$test -q --color=never; done"
    if grep -qw avx512_vbmi2 /proc/cpuinfo; then
        grep -qw avx512_vp2intersect /proc/cpuinfo || echo "skipped: VP2INTERSECT, which this CPU lacks"
        (cd "$folder" && sh -c "$command") || fail "AVX-512, on this CPU"
    else
        tests/scripts/bochs.sh "$folder" "$command" || fail "AVX-512, in Bochs"
    fi
    ok "the tests pass on AVX-512, and it writes the same bytes as portable"
)
