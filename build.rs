//! Names the `neon` configuration. For the project's own tests it also generates the header and
//! compiles the C harness; a crate that depends on this one builds neither.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(neon)");
    let target = |key: &str| env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let has_neon = target("FEATURE").split(',').any(|feature| feature == "neon");
    if target("ARCH") == "aarch64" && target("ENDIAN") == "little" && has_neon {
        println!("cargo::rustc-cfg=neon");
    }
    #[cfg(feature = "header")]
    generate_header();
    #[cfg(feature = "harness")]
    compile_harness();
}

/// Writes the header to `OUT_DIR`, where `tests/header.rs` compares it with the committed one.
#[cfg(feature = "header")]
fn generate_header() {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml");
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src("src/ffi/mod.rs").generate();
    let path = format!("{}/intset.h", env::var("OUT_DIR").expect("OUT_DIR"));
    bindings.expect("cbindgen").write_to_file(path);
}

/// Compiles `c-tests/*.c` to objects, which `tests/c_harness.rs` links with each library.
#[cfg(feature = "harness")]
fn compile_harness() {
    println!("cargo::rerun-if-changed=c-tests");
    println!("cargo::rerun-if-changed=include");
    let paths =
        std::fs::read_dir("c-tests").expect("c-tests").map(|entry| entry.expect("c-tests").path());
    let mut build = cc::Build::new();
    build
        .files(paths.filter(|path| path.extension().is_some_and(|extension| extension == "c")))
        .include("include")
        .std("c11")
        .define("_DEFAULT_SOURCE", None)
        .extra_warnings(true)
        .warnings_into_errors(true);
    let objects = env::join_paths(build.compile_intermediates()).expect("object paths");
    println!("cargo::rustc-env=HARNESS_OBJECTS={}", objects.display());
    println!("cargo::rustc-env=HARNESS_CC={}", build.get_compiler().path().display());
}
