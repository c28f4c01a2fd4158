#!/usr/bin/env bash
# Builds the libraries as packagers do. Needs gold, lld, mold, and clang with its sanitizers.
. tests/scripts/common.sh
unset MAKEFLAGS
export CARGO_TARGET_DIR=$top/target/toolchains
host=$(rustc --print host-tuple)
out=$scratch/out

# Each global name, with its binding and visibility.
exports() {
    readelf -sW "$1" | awk '$5 ~ /GLOBAL|WEAK/ && $(NF - 1) != "UND" && $NF ~ /^[a-zA-Z]/ { print $NF, $5, $6 }' | sort -u
}

# Usage: blobs LIBRARY-ARGUMENTS... Inside $(), a failed link would not keep the last program from running.
blobs() {
    $CC "${strict[@]}" -Iinclude -o "$scratch/write" c-tests/programs/write_blobs.c "$@" || return
    INTSET_BACKEND=portable "$scratch/write" portable | cksum
}
expected=$(blobs "$build/libintset.a")
for library in libintset.a libintset.so; do
    [[ $(exports "$build/$library") = *"intsetNew GLOBAL"* ]] || fail "cannot read the exports of $library"
done

# Usage: both_work WHAT FOLDER [LINKER ARGUMENTS...]
both_work() {
    expect "$1: the archive works" "$expected" "$(blobs "$2/libintset.a" "${@:3}")"
    expect "$1: the shared library works" "$expected" "$(LD_LIBRARY_PATH=$2 blobs -L"$2" -lintset "${@:3}")"
    expect "$1: its exports" "$(exports "$build/libintset.so")" "$(exports "$2/libintset.so")"
}

# Usage: is_sealed WHAT FOLDER
is_sealed() {
    expect "$1: the archive's exports" "$(exports "$build/libintset.a")" "$(exports "$2/libintset.a")"
    [[ $host = x86_64-* ]] || return 0
    $CC -fcf-protection=full -Iinclude -r -nostdlib -o "$scratch/host.o" examples/demo.c "$2/libintset.a"
    expect "$1: a host keeps its shadow stack, and claims no IBT" SHSTK \
        "$(readelf -n "$scratch/host.o" | sed -n 's/.*x86 feature: //p')"
}

# ---- Plain cargo
$CARGO build -q --locked --release
both_work "cargo build --release" "$CARGO_TARGET_DIR/release"

# ---- Systems that are not ELF, as far as a false uname can stand in for them
mkdir "$scratch/bin"
for tool in readelf objcopy; do
    ln -s "$(type -P false)" "$scratch/bin/$tool"
done
for system in Darwin MINGW64_NT-10.0; do
    printf '#!/bin/sh\necho %s\n' $system >"$scratch/bin/uname" && chmod +x "$scratch/bin/uname"
    elsewhere() { PATH=$scratch/bin:$PATH make -s BUILD="$scratch/$system" "$@" 2>&1; }
    [[ $(elsewhere demo) = *"in common "*" 5 12 70000" ]] || fail "make demo on $system: $(elsewhere demo)"
    ok "make demo on $system falls back on plain cargo"
    for goal in "" install test test-python bench "demo all"; do
        ! output=$(elsewhere $goal CARGO=false) || fail "make $goal runs on $system"
        [[ $output = "On $system, "*"cargo build --release"*"is only for ELF systems"* ]] || fail "make $goal: $output"
    done
    ok "other targets on $system stop at once, with advice"
done

# ---- Plain cargo, as a packager may set it
CARGO_PROFILE_RELEASE_LTO=false CARGO_PROFILE_RELEASE_OPT_LEVEL=1 $CARGO build -q --locked --release
both_work "the same without LTO" "$CARGO_TARGET_DIR/release"

# ---- Linkers and flags. Each install starts from the build before it, which it must not keep.
mkdir "$out" && cp -a "$build"/libintset.* "$build/settings" "$out"
for linker in bfd gold lld mold; do
    CARGO_BUILD_TARGET=$host RUSTFLAGS=-Clink-arg=-Wl,-rpath,/rustflags make -s install BUILD="$out" \
        PREFIX="$scratch/usr" CC="env $CC" LDFLAGS="-fuse-ld=$linker -pie -Wl,--gc-sections '-Wl,-rpath,/by $linker'"
    both_work $linker "$scratch/usr/lib" -fuse-ld=$linker
    is_sealed $linker "$scratch/usr/lib"
    expect "$linker: LDFLAGS and RUSTFLAGS reach the library" "/by $linker,/rustflags" \
        "$(readelf -d "$scratch/usr/lib/libintset.so" | sed -n 's/.*PATH).*\[\(.*\)\]/\1/p' | tr : '\n' | sort | paste -sd,)"
done
readelf -p .comment "$scratch/usr/lib/libintset.so" | grep mold >/dev/null || fail "-fuse-ld did not choose the linker"

env -u CARGO_TARGET_DIR make -s install BUILD="$out" PREFIX="$scratch/again" CARGO=false
cmp "$scratch"/{usr,again}/lib/libintset.so
ok "an install with no settings keeps the last build, and needs no cargo"

make -s --assume-old=all demo BUILD="$out" CPPFLAGS="-MD -MF $scratch/cppflags" LDFLAGS="-Wl,-Map,$scratch/ldflags" >/dev/null
[ -s "$scratch/cppflags" ] && [ -s "$scratch/ldflags" ] || fail "CPPFLAGS and LDFLAGS must reach the C programs"
ok "CPPFLAGS and LDFLAGS reach the C programs"

RUSTFLAGS=-Ctarget-feature=+crt-static make -s BUILD="$out" LDFLAGS=-static
both_work +crt-static "$out"
is_sealed +crt-static "$out"

# Usage: linked_with MAKE-SETTING ENVIRONMENT... Prints the flags that cargo is told to link with.
printf '#!/bin/sh\nprintf "%%s\\n" "$@" >&2\nexit 1\n' >"$scratch/cargo" && chmod +x "$scratch/cargo"
linked_with() {
    env "${@:2}" make -s BUILD="$scratch/unused" CARGO="$scratch/cargo" ${1:+"$1"} 2>&1 |
        sed -n '/soname\|-z,defs/d; s/^-Clink-arg=//p; s/^libintset: //p' | paste -sd'|' || true
}
for spelling in '$ORIGIN' '${ORIGIN}' '\$ORIGIN' "'\$ORIGIN'" '$$ORIGIN' '\$$ORIGIN' "'\$\$ORIGIN'"; do
    expect "LDFLAGS with $spelling" '-Wl,-rpath,$ORIGIN|-Wl,-z,now' "$(linked_with "" LDFLAGS="-Wl,-rpath,$spelling -Wl,-z,now")"
done
expect "the same on make's command line" '-Wl,-rpath,$ORIGIN/$LIB' "$(linked_with 'LDFLAGS=-Wl,-rpath,$$ORIGIN/$$LIB')"
expect "the same in braces" '-Wl,-rpath,$ORIGIN/x' "$(linked_with 'LDFLAGS=-Wl,-rpath,${ORIGIN}/x')"
expect "CFLAGS that a shell cannot read" --sysroot=/ "$(linked_with "" CFLAGS='-DF(x)=x --sysroot=/')"
[[ $(linked_with 'LDFLAGS=-Wl,-rpath,$ORIGIN') = *'write $$ORIGIN'* ]] || fail 'a $ORIGIN that make has spoilt went in silence'
for unreadable in '-L$NOT_SET_ANYWHERE' "-Wl,'open"; do
    expect "LDFLAGS=$unreadable stops the build" "cannot read LDFLAGS as a shell would: $unreadable" \
        "$(linked_with "" LDFLAGS="$unreadable")"
done
expect "CFLAGS that choose the machine reach the link" '--target=t|--sysroot=/a b|-target|u|-s' \
    "$(linked_with "" CFLAGS="-O2 --target=t '--sysroot=/a b' -D\$UNSET -target u -fPIE" LDFLAGS=-s)"

# ---- MemorySanitizer. It needs more stack than the library promises to use.
make -s BUILD="$out" CC=clang CFLAGS=-fsanitize=memory LDFLAGS=-fsanitize=memory
clang -O1 -fsanitize=memory -std=c11 -D_DEFAULT_SOURCE -Iinclude -o "$scratch/msan" \
    $(ls c-tests/*.c | grep -v /stack.c) "$out/libintset.a" -pthread
"$scratch/msan" || fail "the C tests under MemorySanitizer"
ok "the C tests under MemorySanitizer"
