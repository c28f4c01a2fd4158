//! Names the `neon` configuration, and those that say which tests can run. For the project's own
//! tests it also generates the headers and compiles the C harness; a crate that depends on this one
//! builds neither.

#[cfg(feature = "header")]
#[path = "scripts/header.rs"]
mod header;

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(neon)");
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let has_neon = target("FEATURE").split(',').any(|feature| feature == "neon");
    if target("ARCH") == "aarch64" && target("ENDIAN") == "little" && has_neon {
        println!("cargo::rustc-cfg=neon");
    }
    note_test_input("INTSET_RDB_DIR", "has_rdb_files");
    #[cfg(feature = "header")]
    header::generate();
    #[cfg(feature = "harness")]
    compile_harness();
}

/// Sets `cfg` if `variable` names something. A test can be marked as ignored only at compile time.
fn note_test_input(variable: &str, cfg: &str) {
    println!("cargo::rerun-if-env-changed={variable}");
    println!("cargo::rustc-check-cfg=cfg({cfg})");
    if env::var_os(variable).is_some_and(|value| !value.is_empty()) {
        println!("cargo::rustc-cfg={cfg}");
    }
}

/// Compiles `c-tests/*.c` to objects, which `tests/c_harness.rs` links with each library.
#[cfg(feature = "harness")]
fn compile_harness() {
    note_test_input("INTSET_BUILD", "has_c_libraries");
    note_test_input("INTSET_REDIS", "has_redis");
    println!("cargo::rerun-if-changed=c-tests");
    println!("cargo::rerun-if-changed=include");
    println!("cargo::rerun-if-env-changed=CPPFLAGS");
    // The packaged crate has no such folder. Its C tests show as ignored.
    let entries = std::fs::read_dir("c-tests").into_iter().flatten();
    let paths = entries.map(|entry| entry.expect("c-tests").path());
    let mut build = cc::Build::new();
    build
        .files(paths.filter(|path| path.extension().is_some_and(|extension| extension == "c")))
        .include("include")
        .flags(env::var("CPPFLAGS").unwrap_or_default().split_whitespace())
        .std("c11")
        .define("_DEFAULT_SOURCE", None)
        .extra_warnings(true)
        .warnings_into_errors(true);
    let objects = env::join_paths(build.compile_intermediates()).expect("object paths");
    println!("cargo::rustc-env=HARNESS_OBJECTS={}", objects.display());
    println!("cargo::rustc-env=HARNESS_CC={}", build.get_compiler().path().display());
}
