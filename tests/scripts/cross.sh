#!/usr/bin/env bash
# Runs the tests on other CPUs under qemu-user or Bochs, on musl and on Windows under Wine, and
# compares the bytes that each writes with this machine's. For macOS it only links.
# CROSS_CPUS narrows the list.
# Those in CROSS_ONLY_C skip the Rust tests, which take minutes to build for each CPU.
. tests/scripts/common.sh
. tests/scripts/targets.sh
. tests/scripts/avx512.sh
. tests/scripts/windows.sh
. tests/scripts/macos.sh
export CARGO_INCREMENTAL=0

# These programs print the results of a fixed script of calls, which must be the same everywhere.
writers=(write_blobs write_algebra)

# Usage: write_all COMPILER ARCHIVE BACKEND [EMULATOR...]. MinGW would add the ".exe" anyway.
write_all() {
    for writer in "${writers[@]}"; do
        "$1" "${strict[@]}" -Iinclude -static -o "$scratch/$writer.exe" "c-tests/programs/$writer.c" "$2"
        "${@:4}" "$scratch/$writer.exe" "$3"
    done
}
INTSET_BACKEND=portable write_all "$CC" "$build/libintset.a" portable >"$scratch/expected"

same_bytes() {
    write_all "$@" >"$scratch/actual"
    cmp "$scratch/expected" "$scratch/actual" || fail "other bytes on ${*:4}"
    ok "the same $(wc -c <"$scratch/actual") bytes on ${*:4}, back end $3"
}

# Usage: skips_rust_tests CPU. Says so if it does.
skips_rust_tests() {
    [[ " ${CROSS_ONLY_C-} " = *" $1 "* ]] && echo "skipped: the Rust tests on $1"
}

# Usage: run_tests TARGET EMULATOR [MAKE SETTINGS...]
run_tests() (
    cargo_setting "$1" RUNNER "$2"
    INTSET_RUNNER="$2" make test-core "${@:3}"
)

# Usage: compile_harness COMPILER. Leaves the C tests in `$scratch/objects`.
compile_harness() {
    mkdir -p "$scratch/objects"
    # One at a time, since Zig does not make an object of each of several.
    for source in c-tests/*.c; do
        "$1" "${strict[@]}" -std=c11 -D_DEFAULT_SOURCE -Iinclude -c -o "$scratch/objects/$(basename "$source" .c).o" "$source"
    done
}

# Usage: run_c_tests COMPILER FOLDER [EMULATOR...]
run_c_tests() {
    local skipped=
    compile_harness "$1"
    for library in "-static $2/libintset.a" "-Wl,-rpath,$2 $2/libintset.so"; do
        "$1" -o "$scratch/harness" "$scratch"/objects/*.o $library -pthread
        "${@:3}" "$scratch/harness" '' $skipped || fail "the C tests with $1: $library"
        # Both libraries hold the same code, so an emulator runs the slowest tests only on the first.
        [ $# = 2 ] || skipped=$(<c-tests/slow.txt)
    done
}

# Usage: plain_archive TARGET. Prints the path of plain cargo's archive. The rest is beside it.
plain_archive() {
    scripts/cargo-output.sh 'libintset\.a' build -q --locked --release -p libintset-c --target "$1"
}

# Usage: check_python TARGET. Told of no interpreter, PyO3 takes the oldest that the wheel is for.
check_python() {
    PYO3_NO_PYTHON=1 $CARGO check -q --locked --manifest-path bindings/python/Cargo.toml --target "$1" \
        --config 'profile.dev.opt-level=0'
    ok "the Python extension passes cargo check for $1"
}

other_cpu() (
    local cpu=$1 emulator=qemu-$2 backend=$3 tools=$1-linux-gnu target=$1-unknown-linux-gnu
    command -v "$emulator" >/dev/null && command -v "$tools-gcc" >/dev/null ||
        fail "needs qemu-user, gcc-$tools and its libc6-dev-*-cross package"
    export "CC_${target//-/_}=$tools-gcc" HOST_CC=$CC CARGO_PROFILE_DEV_DEBUG=false
    # The path keeps a 32-bit loader from taking this machine's own 32-bit libraries.
    local runner="$emulator -L /usr/$tools -E LD_LIBRARY_PATH=/usr/$tools/lib"
    if skips_rust_tests "$cpu"; then
        use_target "$target" "$tools-gcc" core,alloc
        make all TARGET="$target" CC="$tools-gcc"
        run_c_tests "$tools-gcc" "$top/build/$target" $runner
    else
        use_target "$target" "$tools-gcc" std,panic_abort,test
        run_tests "$target" "$runner" TARGET="$target" CC="$tools-gcc"
    fi
    same_bytes "$tools-gcc" "$top/build/$target/libintset.a" "$backend" "$emulator"
)

# Only the C tests, which are all that reach libc's differences, and need no standard library.
musl() (
    local target=$(uname -m)-unknown-linux-musl
    command -v musl-gcc >/dev/null || fail "needs musl-tools"
    use_target "$target" musl-gcc core,alloc
    make all TARGET="$target" CC=musl-gcc
    local folder=$top/build/$target
    run_c_tests musl-gcc "$folder"
    same_bytes musl-gcc "$folder/libintset.a" portable env INTSET_BACKEND=portable
)

for cpu in ${CROSS_CPUS:-aarch64 s390x i686 musl no-avx avx512 windows macos}; do
    case $cpu in
    aarch64) other_cpu aarch64 aarch64 neon ;;
    s390x) other_cpu s390x s390x portable ;;
    i686) other_cpu i686 i386 portable ;;
    musl | avx512 | windows | macos) $cpu ;;
    no-avx)
        if skips_rust_tests "$cpu"; then
            run_c_tests "$CC" "$build" qemu-x86_64 -cpu qemu64
        else
            run_tests x86_64-unknown-linux-gnu "qemu-x86_64 -cpu qemu64"
        fi
        INTSET_BACKEND=avx2 same_bytes "$CC" "$build/libintset.a" portable qemu-x86_64 -cpu qemu64
        ;;
    *) fail "unknown CPU or system $cpu" ;;
    esac
done
