//! The part of `build.rs` that generates `intset.h`. It writes to `OUT_DIR`, where
//! `tests/header.rs` compares the result with the committed header.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// The functions that `INTSET_CONST` changes.
const READ_ONLY: [&str; 8] = ["Find", "Get", "Random", "Min", "Max", "BlobLen", "AllocSize", "Dup"];

pub fn generate() {
    println!("cargo::rerun-if-changed=cbindgen.toml");
    println!("cargo::rerun-if-changed=src/ffi");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("OUT_DIR"));
    let config = cbindgen::Config::from_file("cbindgen.toml").expect("cbindgen.toml");
    let root = copy_as_exports(&out.join("ffi"));
    let bindings = cbindgen::Builder::new().with_config(config).with_src(root).generate();
    let bindings = bindings.expect("cbindgen");

    let names = bindings.functions.iter().map(|function| function.path.name());
    let symbols: Vec<_> =
        names.map(|name| format!("#pragma redefine_extname {name} {name}_v1")).collect();
    let mut text = Vec::new();
    bindings.write(&mut text);
    let mut text = String::from_utf8(text).expect("the header is UTF-8");
    for name in READ_ONLY {
        text = text.replace(
            &format!("intset{name}(intset *"),
            &format!("intset{name}(intset_const intset *"),
        );
    }
    let text = text.replace("@VERSION@", &version()).replace("@SYMBOLS@", &symbols.join("\n"));
    let inline = fs::read_to_string("src/ffi/inline.h").expect("src/ffi/inline.h");
    let text = text.replace("@INLINE@", &inline);
    fs::write(out.join("intset.h"), text).expect("intset.h");
}

/// cbindgen declares only what is marked `no_mangle`, and cannot see into the macro that exports
/// our functions. So it reads a copy of `src/ffi/` with that mark added. Returns the copy's root.
fn copy_as_exports(folder: &Path) -> PathBuf {
    fs::create_dir_all(folder).expect("OUT_DIR");
    for entry in fs::read_dir("src/ffi").expect("src/ffi") {
        let entry = entry.expect("src/ffi");
        let mut source = fs::read_to_string(entry.path()).expect("src/ffi");
        for start in ["\npub extern", "\npub unsafe extern"] {
            source = source.replace(start, &format!("\n#[unsafe(no_mangle)]{start}"));
        }
        fs::write(folder.join(entry.file_name()), source).expect("OUT_DIR");
    }
    folder.join("mod.rs")
}

/// The version macros, from `Cargo.toml`.
fn version() -> String {
    let [major, minor, patch]: [u8; 3] = ["MAJOR", "MINOR", "PATCH"].map(|part| {
        let number = env::var(format!("CARGO_PKG_VERSION_{part}")).expect("the version");
        number.parse().expect("INTSET_VERSION_NUM has a byte for each part of the version")
    });
    let text = env!("CARGO_PKG_VERSION");
    format!(
        "#define INTSET_VERSION \"{text}\"\n\
         #define INTSET_VERSION_MAJOR {major}\n\
         #define INTSET_VERSION_MINOR {minor}\n\
         #define INTSET_VERSION_PATCH {patch}\n\
         #define INTSET_VERSION_NUM 0x{major:02x}{minor:02x}{patch:02x}"
    )
}
