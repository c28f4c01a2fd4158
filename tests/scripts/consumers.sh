#!/usr/bin/env bash
# Uses the last commit as each kind of new user would, from an empty folder.
# Needs cmake, pkg-config, a C++ compiler, luajit, node and npm.
. tests/scripts/common.sh
unset MAKEFLAGS CARGO_TARGET_DIR BUILD
repository=file://$top
prefix=$scratch/usr

# ---- From the source archive
make -s dist
tar -xzf "build/libintset-$INTSET_VERSION.tar.gz" -C "$scratch"
cd "$scratch"
mv libintset-* source
make -s -C source install PREFIX="$prefix"

# ---- C and C++
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
sed -n '/^```c$/,/^```$/{/```/!p}' source/README.md >readme.c
$CC "${strict[@]}" -o shared readme.c $(pkg-config --cflags --libs intset)
expect "the README's example, shared" "2 members, 16 bytes, has 5: 1" "$(LD_LIBRARY_PATH=$prefix/lib ./shared)"
$CC "${strict[@]}" -static -o static readme.c $(pkg-config --static --cflags --libs intset)
expect "the same, fully static" "2 members, 16 bytes, has 5: 1" "$(./static)"

cmake -S source/tests/consumers/cmake -B cmake -DCMAKE_PREFIX_PATH="$prefix" \
    -DCMAKE_BUILD_TYPE=RelWithDebInfo -DCMAKE_MAP_IMPORTED_CONFIG_RELWITHDEBINFO=Release >/dev/null
cmake --build cmake >/dev/null
expect "C++ with CMake, shared" "70000 12" "$(cmake/shared)"
expect "C++ with CMake, static" "70000 12" "$(cmake/static)"
expect "intset.hpp with CMake" 13 "$(cmake/wrapped)"

# ---- Other FFIs
cp source/examples/ffi.* .
npm install --silent --no-audit --no-fund --prefix . koffi
answer="-9223372036854775808 9223372036854775807 1 0"
declarations=usr/include/intset_ffi.h
for example in "$PYTHON ffi.py" "luajit ffi.lua $declarations" "node ffi.js"; do
    expect "$example" "$answer" "$(LD_LIBRARY_PATH=$prefix/lib $example)"
done

# Usage: posing_as PLATFORM LUAJIT-PLATFORM NAME. The library is there by that system's name alone.
posing_as() (
    mkdir "$1" && cp "$prefix/lib/libintset.so" "$1/$3"
    export LD_LIBRARY_PATH=$PWD/$1
    expect "ffi.py loads $3 on $1" "$answer" \
        "$($PYTHON -c "import ctypes, sys; sys.platform = '$1'; exec(open('ffi.py').read())")"
    expect "ffi.js loads $3 on $1" "$answer" \
        "$(node -e "require('koffi'); Object.defineProperty(process, 'platform', { value: '$1' }); require('./ffi.js')")"
    # A LuaJIT that was built for Linux puts "lib" before a name that lacks it.
    ln -s "$3" "$1/lib$3"
    expect "ffi.lua loads $3 on $1" "$answer" "$(luajit -e "require('ffi').os = '$2'" ffi.lua $declarations)"
)
posing_as win32 Windows intset.dll
posing_as darwin OSX libintset.dylib

# ---- Rust
cargo new -q --vcs none rust
cp source/tests/consumers/user.rs rust/src/main.rs
(
    cd rust
    cargo add -q --git "$repository" libintset
    expect "cargo add --git" "{2}" "$(cargo run -q)"
    expect_none "no cbindgen or cc" '^(cbindgen|cc) ' '^libintset ' cargo tree --prefix none
    nm target/debug/deps/libintset-*.rlib >symbols 2>/dev/null || true
    expect_none "no C symbols" ' T intset' ' T _.*intset' cat symbols
)
(cd source && cargo package --color never --locked 2>../package.log) || fail "cargo package: $(cat package.log)"
# The project has no address to give.
expect_none "cargo package gives no other warning" '^warning' '^ *Packaged ' \
    grep -v 'manifest has no documentation, homepage or repository' package.log
expect_none "it ships no C test and no shell script" '\.(c|sh)$' '/src/lib\.rs$' \
    tar -tf source/target/package/libintset-"$INTSET_VERSION".crate
tar -xOf source/target/package/libintset-"$INTSET_VERSION".crate "libintset-$INTSET_VERSION/include/intset_ffi.h" |
    cmp - $declarations || fail "the crate lacks the intset_ffi.h that is installed"
ok "it ships intset_ffi.h"
