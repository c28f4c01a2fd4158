#!/usr/bin/env bash
# Run by `make lint`, which first installs the Python tools.
set -euxo pipefail
tools=build/venv/bin

cargo fmt --all --check
for package in benches/library bindings/python fuzz; do
    cargo fmt --check --manifest-path $package/Cargo.toml
done
rustfmt --check --edition 2024 c-tests/programs/*.rs tests/consumers/*.rs
cargo clippy --locked --all-targets --all-features -- -D warnings
cargo clippy --locked -p libintset -- -D warnings
cargo clippy --locked --release -p libintset-c -- -D warnings
cargo clippy --locked --release --manifest-path bindings/python/Cargo.toml -- -D warnings
cargo clippy --locked --manifest-path fuzz/Cargo.toml --no-default-features -- -D warnings
cargo clippy --locked --manifest-path benches/library/Cargo.toml -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps -p libintset

$tools/ruff check
$tools/ruff format --check
$tools/mypy --strict bindings/python/libintset examples/*.py
MYPYPATH=tests/server:examples $tools/mypy --strict tests/ffi
MYPYPATH=tests/server:bindings/python $tools/mypy --strict --explicit-package-bases benches
