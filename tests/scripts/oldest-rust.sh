#!/usr/bin/env bash
# Builds the crate, the C library and the Python extension on the Rust that Cargo.toml names as the
# oldest, and runs each. The compiler comes from OLDEST_RUST, a folder that has bin/cargo and
# bin/rustc, or else from rustup if it has that version, or else from conda-forge.
. tests/scripts/common.sh
unset MAKEFLAGS MFLAGS RUSTC RUSTDOC RUSTUP_TOOLCHAIN

rust_version() { sed -n 's/^rust-version = "\(.*\)"/\1/p' "$1"; }
version=$(rust_version Cargo.toml)
expect "the Python extension asks for the same Rust" "$version" "$(rust_version bindings/python/Cargo.toml)"
export CARGO_TARGET_DIR=$top/target/rust-$version

from_rustup() {
    local name
    name=$(rustup toolchain list 2>/dev/null | grep -m 1 -o "^$version[.-][^ ]*") &&
        rustup run "$name" rustc --print sysroot
}

from_conda_forge() {
    local folder=$top/build/rust-$version
    if [ ! -f "$folder/ready" ]; then
        command -v micromamba >/dev/null || return
        rm -rf "$folder"
        micromamba create -q -y -p "$folder" --override-channels -c conda-forge "rust=$version" >&2 || return
        touch "$folder/ready"
    fi
    echo "$folder"
}

if ! toolchain=${OLDEST_RUST:-$(from_rustup || from_conda_forge)}; then
    skip "Rust $version: rustup does not have it, and micromamba is missing or cannot get it." \
        "Run 'rustup toolchain install $version', or set OLDEST_RUST to a folder that has bin/rustc"
    exit 0
fi
export PATH=$(realpath "$toolchain")/bin:$PATH CARGO=cargo
for tool in cargo rustc; do
    [[ $($tool --version) = "$tool $version"[.\ ]* ]] || fail "$toolchain does not have $tool $version"
done

# ---- The crate. Nothing here needs speed, and optimising would take most of the time.
export CARGO_PROFILE_DEV_OPT_LEVEL=0 CARGO_PROFILE_DEV_DEBUG=false CARGO_INCREMENTAL=0
cargo check -q --locked -p libintset
cargo test -q --locked -p libintset --features capi,serde --test serde --test traits
ok "the crate on Rust $version, without its features and with them"

# ---- The C library
make -s BUILD="$scratch/c"
readelf -p .comment "$scratch/c/libintset.so" | grep "rustc version $version" >/dev/null || fail "another Rust built it"
$CC "${strict[@]}" -std=c11 -D_DEFAULT_SOURCE -Iinclude -o "$scratch/harness" c-tests/*.c "$scratch/c/libintset.a" -pthread
"$scratch/harness" || fail "the C tests"
ok "the C library on Rust $version"

# ---- The Python extension
extension=$(PYO3_PYTHON=$PYTHON scripts/cargo-output.sh 'lib_native\.so' build -q --locked --release \
    --manifest-path bindings/python/Cargo.toml)
cp -r bindings/python/libintset "$scratch"
cp "$extension" "$scratch/libintset/_native.abi3.so"
cd "$scratch"
expect "the Python extension on Rust $version" "IntSet({5, 70000})" "$("$PYTHON" -c 'import pickle
from libintset import IntSet
print(pickle.loads(pickle.dumps(IntSet([70000, 5, -1]) & IntSet(range(100000)))))')"
