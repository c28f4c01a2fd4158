#!/usr/bin/env bash
# Run by `make lint`, which first installs the Python tools.
set -euxo pipefail
tools=build/venv/bin

for package in . benches fuzz; do
    cargo fmt --check --manifest-path $package/Cargo.toml
done
rustfmt --check --edition 2024 c-tests/programs/*.rs tests/consumers/*.rs
cargo clippy --locked --all-targets --all-features -- -D warnings
cargo clippy --locked -- -D warnings
cargo clippy --locked --profile c-library --features capi -- --cfg c_library -D warnings
cargo clippy --locked --manifest-path fuzz/Cargo.toml -- -D warnings
cargo clippy --locked --manifest-path benches/Cargo.toml --no-default-features -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --no-deps

$tools/ruff check
$tools/ruff format --check
$tools/mypy --strict bindings/python/libintset bindings/python/hatch_build.py benches/*.py examples/*.py
