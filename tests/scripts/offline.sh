#!/usr/bin/env bash
# Builds the vendored archive as a packager does: with no network, and nothing in cargo's home.
. tests/scripts/common.sh
unset MAKEFLAGS MFLAGS CARGO_TARGET_DIR BUILD
archive=$top/build/libintset-$INTSET_VERSION-vendored.tar.gz

scripts/dist-vendored.sh "${archive/%-vendored.tar.gz/.tar.gz}" "$scratch/again.tar.gz"
cmp "$archive" "$scratch/again.tar.gz" || fail "one commit gave two different archives"
ok "the archive is reproducible"

offline=(unshare --map-root-user --net)
if ! "${offline[@]}" true; then
    skip "taking the network away, as unshare cannot. Cargo is only told not to use it"
    offline=(env CARGO_NET_OFFLINE=true)
fi
cd "$scratch"
export CARGO_HOME=$scratch/home
mkdir home
tar -xzf "$archive"
source=$scratch/libintset-$INTSET_VERSION

# With these two set, cargo sees the same settings as under CMake, which then has nothing to compile.
export CC RUSTC=$(type -P rustc)
"${offline[@]}" make -s -C "$source"
"${offline[@]}" make -s -C "$source" install PREFIX="$scratch/usr"
$CC "${strict[@]}" -Iusr/include -o demo "$source/examples/demo.c" usr/lib/libintset.a
[[ $(./demo) = *"in common "*" 5 12 70000" ]] || fail "the installed library"
ok "make and make install"

cmake -S "$top/tests/consumers/source" -B cmake -DFOLDER="$source" -DLANGUAGE=C -DPROGRAM="$source/examples/demo.c" >/dev/null
ln -s "$source/target" cmake/intset/cargo
"${offline[@]}" cmake --build cmake >/dev/null
expect "add_subdirectory" "$(./demo)" "$(cmake/shared)"

for package in . bindings/python; do
    (cd "$source/$package" && "${offline[@]}" $CARGO metadata --locked --all-features --format-version 1 >/dev/null)
done
ok "the crates for the tests and for the Python extension are there too"
[ ! -e home/registry/cache ] || fail "cargo downloaded crates"
