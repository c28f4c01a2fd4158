//! Links `c-tests/` with each library that `make` built, and runs it on every back end.
//!
//! `INTSET_RUNNER` is a command to run the harness under, such as an emulator or Valgrind.
#![cfg(feature = "harness")]

mod common;

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use intset::Backend;

fn link(name: &str, library: &str) -> PathBuf {
    let build = PathBuf::from(env::var_os("INTSET_BUILD").expect("run this through `make test`"));
    let program = build.join(name);
    let mut command = Command::new(env!("HARNESS_CC"));
    for flags in ["CFLAGS", "LDFLAGS"] {
        command.args(env::var(flags).unwrap_or_default().split_whitespace());
    }
    command.args(env::split_paths(env!("HARNESS_OBJECTS"))).arg(build.join(library));
    command.args(["-pthread", "-Wl,-rpath,$ORIGIN", "-o"]).arg(&program);
    assert!(command.status().unwrap().success(), "{command:?}");
    program
}

fn run(program: &Path, wanted: &str, expected: Backend, arguments: &[&str]) {
    let runner = env::var("INTSET_RUNNER").unwrap_or_default();
    let mut command = Command::new("env");
    command.args(runner.split_whitespace()).arg(program).args(arguments);
    command.env("INTSET_BACKEND", wanted).env("EXPECT_BACKEND", expected.to_string());
    assert!(command.status().unwrap().success(), "{command:?}");
}

fn run_everywhere(program: &Path, skipped: &str) {
    // Valgrind hides AVX-512 from the program that it runs.
    let valgrind = env::var("INTSET_RUNNER").is_ok_and(|runner| runner.starts_with("valgrind"));
    let supported: Vec<_> =
        Backend::supported().filter(|&backend| !valgrind || backend != Backend::Avx512).collect();
    common::report_skipped(&supported);
    // The harness takes a filter, which is empty here, and then the names of the tests to skip.
    let arguments: Vec<_> = [""].into_iter().chain(skipped.lines()).collect();
    for &backend in &supported {
        run(program, &backend.to_string(), backend, &arguments);
    }
    for other in ["", "AVX2", "portable ", "avx512", "avx2", "neon"] {
        if supported.iter().all(|backend| backend.to_string() != other) {
            run(program, other, supported[0], &["a_set_widens"]);
        }
    }
}

#[test]
#[cfg_attr(not(has_c_libraries), ignore = "needs the C libraries: run `make test`")]
fn static_library() {
    run_everywhere(&link("harness-static", "libintset.a"), "");
}

#[test]
#[cfg_attr(not(has_c_libraries), ignore = "needs the C libraries: run `make test`")]
fn shared_library() {
    // Both libraries hold the same code, so an emulator runs the slowest tests only on the other.
    let slow = std::fs::read_to_string("c-tests/slow.txt").unwrap();
    let skipped = if env::var("INTSET_RUNNER").is_ok() { &slow } else { "" };
    run_everywhere(&link("harness-shared", "libintset.so"), skipped);
}
