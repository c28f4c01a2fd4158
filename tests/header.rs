//! The committed headers are what cbindgen generates from `src/ffi/`.
#![cfg(feature = "header")]

use std::path::Path;
use std::{env, fs};

fn assert_current(name: &str, generated: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("include").join(name);
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, generated).unwrap();
    }
    let committed = fs::read_to_string(&path).unwrap();
    assert!(committed == generated, "include/{name} is stale: run `make header`");
}

#[test]
fn the_header_is_current() {
    assert_current("intset.h", include_str!(concat!(env!("OUT_DIR"), "/intset.h")));
}

#[test]
fn the_header_for_ffis_is_current() {
    assert_current("intset_ffi.h", include_str!(concat!(env!("OUT_DIR"), "/intset_ffi.h")));
}
