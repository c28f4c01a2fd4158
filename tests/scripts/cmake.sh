#!/usr/bin/env bash
# Takes the last commit into CMake projects, from source. Needs cmake, ninja and a C++ compiler.
. tests/scripts/common.sh
unset MAKEFLAGS MFLAGS MAKELEVEL RUSTC
consumer=$top/tests/consumers/source
commit=$(git rev-parse HEAD)
mapped=-DCMAKE_MAP_IMPORTED_CONFIG_RELWITHDEBINFO=Release
mkdir "$scratch/a b" && cd "$scratch/a b"
source=$PWD/ninja/_deps/intset-src

# Usage: configure FOLDER GENERATOR OPTIONS...
configure() {
    cmake -S "$consumer" -B "$1" -G "$2" -DLANGUAGE=C -DPROGRAM="$top/tests/consumers/status.c" \
        -DINTSET_CARGO="$PWD/cargo" "${@:3}" >log 2>&1 || fail "configuring $1: $(cat log)"
    expect_none "$1 configures without a warning" Warning 'Generating done' cat log
}

# Usage: builds WHAT RUNS FOLDER [OPTIONS...], where RUNS is how often the library's command must run.
builds() {
    cmake --build "$3" -j 4 "${@:4}" >log 2>&1 || fail "$1: $(cat log)"
    ! grep -i warning log || fail "$1 gives a warning"
    expect "$1" "$2" "$(grep -c 'Finished .c-library. profile' log)"
}

# Usage: both_print WHAT TEXT FOLDER
both_print() { expect "$1" "$2, $2" "$("$3/shared"), $("$3/static")"; }

# Usage: share_cargo FOLDER. Compiling takes a while, so later projects start from the first one's work.
share_cargo() { ln -s "$PWD/ninja/intset/cargo" "$1/cargo"; }

# Usage: refuses WHAT MESSAGE COMMAND...
refuses() {
    ! "${@:3}" >log 2>&1 || fail "$1: CMake went on"
    [[ $(tr -s ' \n' ' ' <log) = *"$2"* ]] || fail "$1: $(cat log)"
    ok "$1: a clear message"
    rm -rf refused
}

# The user's tools have a space in their paths too, are not on PATH, and record their calls.
for tool in "compiler $CC" "cargo $CARGO" "rustc rustc"; do
    name=${tool%% *}
    printf '#!/bin/sh\necho "$*" >>"%s"\nexec %s "$@"\n' "$scratch/$name.log" "${tool#* }" >"$name"
    chmod +x "$name"
done

# ---- FetchContent, under Ninja. Variables that mean something else to the user must not get in the way.
configure ninja Ninja -DREPOSITORY="file://$top" -DCOMMIT="$commit" -DCMAKE_C_COMPILER="$PWD/compiler"
TARGET=firmware CARGO_TARGET_DIR=$scratch/elsewhere builds "FetchContent builds both libraries at once" 1 ninja
both_print "its programs run" "unknown status" ninja
builds "nothing is built again" 0 ninja
grep -q 'no work to do' log || fail "Ninja found work: $(cat log)"
grep -q -e -soname,libintset "$scratch/compiler.log" && grep -q -e '-r -nostdlib' "$scratch/compiler.log" ||
    fail "the user's compiler did not link both libraries"
grep -q -e '--crate-name intset' "$scratch/rustc.log" || fail "the rustc beside the user's cargo was not used"

needed() { readelf -d "$1" | sed -n 's/.*NEEDED.*\[\(.*\)\]/\1/p' | xargs; }
names() { nm --format=posix -g --defined-only "$@" | awk 'NF > 2 { print $1, $2 }' | sort; }
[[ $(needed ninja/shared) = "libintset.so.1 libc."* && $(needed ninja/static) = libc.* ]] ||
    fail "the programs need $(needed ninja/shared), and $(needed ninja/static)"
expect "the archive has make's symbols" "$(names "$build/libintset.a")" "$(names ninja/intset/lib/libintset.a)"
expect "so has the shared library" "$(names -D "$build/libintset.so")" "$(names -D ninja/intset/lib/libintset.so)"

# ---- add_subdirectory, under a parallel make
configure make "Unix Makefiles" -DFOLDER="$source" -DCMAKE_BUILD_TYPE=RelWithDebInfo $mapped
share_cargo make/intset
builds "add_subdirectory builds both libraries at once" 1 make --target shared static
both_print "its programs run" "unknown status" make
builds "nothing is built again" 0 make
expect_none "or linked again" Linking 'Built target' cat log

# ---- Several configurations, in a project that has only C++
configure multi "Ninja Multi-Config" $mapped -DFOLDER="$source" -DLANGUAGE=CXX -DPROGRAM="$top/tests/consumers/cmake/main.cpp"
share_cargo multi/intset
builds "a Debug build" 1 multi --config Debug
builds "a Release build uses the same libraries" 0 multi --config Release
both_print "the Debug programs run" "70000 12" multi/Debug
both_print "the Release programs run" "70000 12" multi/Release

# ---- By itself
cmake -S "$source" -B alone -DINTSET_CARGO="$PWD/cargo" -DCMAKE_INSTALL_LIBDIR=lib >/dev/null
share_cargo alone
builds "the project builds by itself" 1 alone
cmake --install alone --prefix by-cmake >/dev/null
make -s -C "$top" install BUILD="$build" PREFIX="$PWD/by-make" >/dev/null
expect "it installs the files that make does" "$(cd by-make && find . | sort)" "$(cd by-cmake && find . | sort)"

DESTDIR=stage cmake --install alone --prefix /opt >/dev/null
expect "a relative DESTDIR starts where cmake runs" "$(cd by-make && find . | sort)" "$(cd stage/opt && find . | sort)"

expect "nothing was written to the source folder" "" "$(git -C "$source" status --porcelain --ignored)"

# ---- Changes
grep -rl '"unknown status"' "$source/src" | xargs -d '\n' sed -i 's/"unknown status"/"edited"/'
for folder in make ninja; do
    builds "$folder: an edit is built" 1 $folder
    both_print "$folder: it reaches the programs" edited $folder
    cmake -B $folder -S "$consumer" -DINTSET_CARGO_FLAGS=--offline >/dev/null
    builds "$folder: so is a new setting" 1 $folder
    builds "$folder: only once, though the libraries came out the same" 0 $folder
done

# One build takes a new version and the user's flags. Both generators must pass those on as they are.
sed -i "0,/^version = .*/s//version = \"1.99.0\"/" "$source/Cargo.toml"
(cd "$source" && $CARGO update -q --offline -p libintset)
cmake --build alone --target cmake_check_build_system >log 2>&1 || fail "$(cat log)"
grep -q 1.99.0 alone/cmake_install.cmake || fail "a new version did not make CMake configure again"
ok "a new version makes CMake configure again"
flags=(-DCMAKE_BUILD_TYPE=Release '-DCMAKE_SHARED_LINKER_FLAGS=-Wl,-rpath,$ORIGIN/x -Wl,-z,nodelete'
    -DCMAKE_SHARED_LINKER_FLAGS_RELEASE=-Wl,-z,nodlopen "-DCMAKE_C_FLAGS=-DUNUSED=1 --sysroot=/")
for folder in ninja make; do
    cmake -B $folder -S "$consumer" "${flags[@]}" >/dev/null
    builds "$folder: the user's flags" 1 $folder
    expect "$folder: they reach the shared library" '[$ORIGIN/x] NOOPEN NODELETE' \
        "$(readelf -d $folder/intset/lib/libintset.so.1.99.0 | grep -oE '\[\$.*\]|NODELETE|NOOPEN' | LC_ALL=C sort -r | paste -sd' ')"
done
grep -e -soname,libintset "$scratch/compiler.log" | tail -n 1 | grep -q -e --sysroot=/ ||
    fail "--sysroot in CMAKE_C_FLAGS did not reach the link of the shared library"

# Usage: links_with WHAT OPTIONS... The options must give the shared library these four marks.
links_with() {
    cmake -B ninja -S "$consumer" -DCMAKE_C_FLAGS= -DCMAKE_SHARED_LINKER_FLAGS{,_RELEASE}= "${@:2}" >/dev/null
    builds "$1" 1 ninja --target intset_libraries
    expect "they reach the shared library" '[$ORIGIN/a b] NOOPEN NODELETE INTERPOSE' \
        "$(readelf -d ninja/intset/lib/libintset.so.1.99.0 | grep -oE '\[\$.*\]|NODELETE|NOOPEN|INTERPOSE' | LC_ALL=C sort -r | paste -sd' ')"
}
links_with "LINKER: flags" -DCMAKE_SHARED_LINKER_FLAGS_RELEASE=LINKER:-z,nodlopen \
    '-DCMAKE_SHARED_LINKER_FLAGS="LINKER:SHELL:-z nodelete" -Wl,-z,interpose "LINKER:-rpath,$ORIGIN/a b"'
links_with "linker flags among the C flags" \
    '-DCMAKE_C_FLAGS=-DX="a -Wl,b" "-Wl,-rpath,$ORIGIN/a b" -z nodelete -Wl,-z,interpose,--wrap=rand -Xlinker -z -Xlinker nodlopen'

cmake -B multi -S "$consumer" -DCMAKE_SHARED_LINKER_FLAGS_DEBUG=-Wl,-z,now 2>&1 | tr -s ' \n' ' ' >log
grep -q 'cannot take CMAKE_SHARED_LINKER_FLAGS_DEBUG' log || fail "flags of one configuration went in silence"

# ---- Mistakes
wrong=(cmake -S "$source" -B refused)
mkdir "$scratch/bin"
for tool in as ld cc make uname; do
    ln -s "$(type -P $tool)" "$scratch/bin"
done
refuses "no cargo" "libintset needs cargo" \
    env -u CC PATH="$scratch/bin" "$(type -P cmake)" "${wrong[@]:1}" -DCMAKE_FIND_USE_CMAKE_SYSTEM_PATH=OFF
printf '#!/bin/sh\necho cargo 1.65.0\n' >old && chmod +x old
refuses "an old cargo" "is 1.65.0" "${wrong[@]}" -DINTSET_CARGO="$PWD/old"
refuses "a cross build with no Rust target" -DINTSET_RUST_TARGET= "${wrong[@]}" -DCMAKE_SYSTEM_NAME=Linux
refuses "a build in the source folder" "overwrite libintset's Makefile" cmake -S "$source" -B "$source"
git -C "$source" diff --quiet Makefile || fail "CMake overwrote the Makefile"
