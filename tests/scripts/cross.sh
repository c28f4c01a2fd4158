#!/usr/bin/env bash
# Runs the Rust and C tests on other CPUs under qemu-user, and on musl, and compares the bytes that
# each writes with this machine's. CROSS_CPUS narrows the list. Those in CROSS_ONLY_C skip the Rust
# tests, which take minutes to build for each CPU.
. tests/scripts/common.sh

# Usage: write_blobs COMPILER ARCHIVE BACKEND [EMULATOR...]
write_blobs() {
    "$1" "${strict[@]}" -Iinclude -static -o "$scratch/write" c-tests/programs/write_blobs.c "$2"
    "${@:4}" "$scratch/write" "$3"
}
INTSET_BACKEND=portable write_blobs "$CC" "$build/libintset.a" portable >"$scratch/expected"

same_bytes() {
    write_blobs "$@" >"$scratch/actual"
    cmp "$scratch/expected" "$scratch/actual" || fail "other bytes on ${*:4}"
    ok "the same $(wc -c <"$scratch/actual") bytes on ${*:4}, back end $3"
}

# Usage: run_tests TARGET EMULATOR [MAKE SETTINGS...]
run_tests() {
    local variable=${1//-/_}
    env "CARGO_TARGET_${variable^^}_RUNNER=$2" INTSET_RUNNER="$2" make test-core "${@:3}"
}

# Usage: run_c_tests COMPILER FOLDER [EMULATOR...]
run_c_tests() {
    for library in "-static $2/libintset.a" "-Wl,-rpath,$2 $2/libintset.so"; do
        "$1" "${strict[@]}" -std=c11 -D_DEFAULT_SOURCE -Iinclude -o "$scratch/harness" c-tests/*.c $library -pthread
        "${@:3}" "$scratch/harness" || fail "the C tests with $1: $library"
    done
}

other_cpu() (
    local cpu=$1 emulator=qemu-$2 backend=$3 tools=$1-linux-gnu target=$1-unknown-linux-gnu
    command -v "$emulator" >/dev/null && command -v "$tools-gcc" >/dev/null ||
        fail "needs qemu-user, gcc-$tools and its libc6-dev-*-cross package"
    build_libraries "$target" "$tools-gcc"
    local variable=${target//-/_}
    export "CARGO_TARGET_${variable^^}_LINKER=$tools-gcc" "CC_$variable=$tools-gcc" HOST_CC=$CC
    export CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
    # The path keeps a 32-bit loader from taking this machine's own 32-bit libraries.
    local runner="$emulator -L /usr/$tools -E LD_LIBRARY_PATH=/usr/$tools/lib"
    if [[ " ${CROSS_ONLY_C-} " = *" $cpu "* ]]; then
        echo "skipped: the Rust tests on $cpu"
        run_c_tests "$tools-gcc" "$top/build/$target" $runner
    else
        run_tests "$target" "$runner" "${settings[@]}"
    fi
    same_bytes "$tools-gcc" "$top/build/$target/libintset.a" "$backend" "$emulator"
)

# Only the C tests, which are all that reach libc's differences, and need no standard library.
musl() (
    local target=$(uname -m)-unknown-linux-musl
    command -v musl-gcc >/dev/null || fail "needs musl-tools"
    build_libraries "$target" musl-gcc
    local folder=$top/build/$target
    run_c_tests musl-gcc "$folder"
    same_bytes musl-gcc "$folder/libintset.a" portable env INTSET_BACKEND=portable
)

for cpu in ${CROSS_CPUS:-aarch64 s390x i686 musl no-avx}; do
    case $cpu in
    aarch64) other_cpu aarch64 aarch64 neon ;;
    s390x) other_cpu s390x s390x portable ;;
    i686) other_cpu i686 i386 portable ;;
    musl) musl ;;
    no-avx)
        run_tests x86_64-unknown-linux-gnu "qemu-x86_64 -cpu qemu64"
        INTSET_BACKEND=avx2 same_bytes "$CC" "$build/libintset.a" portable qemu-x86_64 -cpu qemu64
        ;;
    *) fail "unknown CPU $cpu" ;;
    esac
done
