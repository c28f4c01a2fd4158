//! The benchmarks, as a Redis module: there, Redis's own `intset*` functions and libintset's run
//! in one process on one allocator. `run.py` starts the server and reads the rows printed here.
//!
//! Everything here calls C through function pointers, on sets that it made itself.
#![allow(unsafe_op_in_unsafe_fn)]

mod algebra;
mod bulk;
mod class;
mod clustered;
mod data;
mod edit;
mod find;
mod fresh;
mod groups;
mod leapfrog;
mod queries;
mod race;
mod replies;
mod scaling;
mod sides;
mod small;
mod stored;
mod sweep;
mod uneven;

use sides::Sides;

type Suite = unsafe fn(&Sides);

/// Runs the suites named in `BENCH_SUITES`, and ends the server.
///
/// # Safety
/// Only a Redis server may call this.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn RedisModule_OnLoad() -> i32 {
    let suites: [(&str, Suite); _] = [
        ("find", find::random_keys),
        ("branchy", find::best_for_branches),
        ("validate", find::validation),
        ("edit", edit::run),
        ("small", small::run),
        ("pairs", algebra::uneven_pairs),
        ("unequal", algebra::unequal_lengths),
        ("algebra", algebra::headline),
        ("merges", algebra::merges),
        ("tiny", algebra::tiny),
        ("clustered", clustered::run),
        ("shapes", algebra::shapes),
        ("uneven", uneven::run),
        ("fresh", fresh::run),
        ("stored", stored::run),
        ("queries", queries::run),
        ("groups", groups::run),
        ("sweep", sweep::run),
        ("class", class::run),
        ("bulk", bulk::run),
        ("replies", replies::run),
        ("scaling", scaling::run),
    ];
    let sides = Sides::load();
    for name in std::env::var("BENCH_SUITES").expect("BENCH_SUITES").split(',') {
        suites.iter().find(|suite| suite.0 == name).expect("a known suite").1(&sides);
    }
    libc::_exit(0)
}
