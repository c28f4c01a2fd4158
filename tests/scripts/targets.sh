# Sourced by the scripts that cross-compile: gets Rust's standard library for another target.

# Usage: cargo_setting TARGET NAME VALUE. Exports one of cargo's settings for that target.
cargo_setting() {
    export "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$1")_$2=$3"
}

# Usage: use_target TARGET LINKER CRATES, where CRATES are the standard library's that are needed.
# After this, plain cargo builds for TARGET. If rustup has not installed it, Debian's compiler is
# used, which can build the library from its own source package.
use_target() {
    cargo_setting "$1" LINKER "$2"
    [ ! -d "$(rustc --print target-libdir --target "$1")" ] || return 0
    [ -d "$(/usr/bin/rustc --print sysroot)/lib/rustlib/src/rust/library" ] ||
        fail "run 'rustup target add $1', or install rustc-web, cargo-web and rust-web-src"
    export PATH=/usr/bin:$PATH CARGO=/usr/bin/cargo
    export CARGO_TARGET_DIR=$top/target/debian-$(rustc --version | cut -d' ' -f2)
    local sysroot=$CARGO_TARGET_DIR/sysroots/$1-${3//,/-}
    [ -d "$sysroot" ] || (build_sysroot "$1" "$3" "$sysroot")
    export RUSTFLAGS="${RUSTFLAGS-} --sysroot=$sysroot"
}

# Usage: build_sysroot TARGET CRATES FOLDER
# -Zbuild-std alone would compile the library again for each profile and each package. This copy
# serves them all. Like rustup's, it is built to unwind, which a `no_std` library must link with.
build_sysroot() {
    local work=$scratch/sysroot-$1
    mkdir -p "$work/src" "$work/root/lib/rustlib/$1/lib" "${3%/*}"
    cat >"$work/Cargo.toml" <<'END'
cargo-features = ["profile-rustflags"]
workspace = {}
package = { name = "empty", edition = "2024" }

# Only what goes into the C libraries is optimised.
[profile.release]
opt-level = 0
package.core.opt-level = 3
package.alloc.opt-level = 3
# As in rustup's, each helper routine has an object to itself, and a link takes no others with it.
package.compiler_builtins = { opt-level = 3, codegen-units = 10000 }
package.panic_abort.rustflags = ["-Cpanic=abort"]
END
    echo '#![no_std]' >"$work/src/lib.rs"
    # The features leave out backtraces, which are a quarter of the work.
    RUSTC_BOOTSTRAP=1 RUSTFLAGS=-Cembed-bitcode=yes \
        cargo build -q --release --manifest-path "$work/Cargo.toml" --target-dir "$work" --target "$1" \
        -Zbuild-std="$2" -Zbuild-std-features=panic-unwind
    mv "$work/$1"/release/deps/lib*.{rlib,rmeta} "$work/root/lib/rustlib/$1/lib"
    mv "$work/root" "$3"
}
