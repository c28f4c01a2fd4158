//! The committed header is what cbindgen generates from `src/ffi/`.
#![cfg(feature = "header")]

const GENERATED: &str = include_str!(concat!(env!("OUT_DIR"), "/intset.h"));
const COMMITTED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/include/intset.h");

#[test]
fn the_header_is_current() {
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(COMMITTED, GENERATED).unwrap();
    }
    let committed = std::fs::read_to_string(COMMITTED).unwrap();
    assert!(committed == GENERATED, "include/intset.h is stale: run `make header`");
}
