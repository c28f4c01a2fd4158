//! Algebra in a program that has just loaded its sets, on libc's malloc with no settings.
//!
//! What glibc does with a large block depends on every block that the process has freed before. So
//! each run of each contestant is a new process, of `bin/fresh.rs`.

use std::collections::BTreeSet;
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use fastrand::Rng;

use crate::clustered::real_sets;
use crate::data::{blob, distinct};
use crate::race::{Race, Run};
use crate::sides::Sides;

/// Input members in a run, at least.
const MEMBERS: usize = 1 << 24;

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(13);
    for (work, lens) in [
        ("union", &[10_000, 17_000, 100_000, 2_000_000][..]),
        ("intersection", &[40_000, 1_000_000]),
    ] {
        for &len in lens {
            let values = distinct(rng, 4, len + len / 2);
            let sets = [&values[..len], &values[len / 2..]].map(<[_]>::to_vec);
            let result = if work == "union" { values.len() } else { len / 2 };
            race(sides, work, &format!("{work} of two sets of {len}"), sets.into(), result);
        }
    }
    for members in [20_000, 100_000, 600_000, 4_000_000] {
        for count in [4, 200] {
            let values = distinct(rng, 4, members);
            let sets = values.chunks(members / count).map(<[_]>::to_vec).collect();
            race(
                sides,
                "union",
                &format!("union of {count} sets, {members} in all"),
                sets,
                members,
            );
        }
    }
    let values = distinct(rng, 4, 1_000_000);
    let sets = values.chunks(500).map(<[_]>::to_vec).collect();
    race(sides, "fold", "2,000 sets folded into a million", sets, values.len());
    for (name, sets) in real_sets() {
        let result = BTreeSet::from_iter(sets.iter().flatten()).len();
        // Moved into the signed range if they must be, so that they keep their width.
        let offset = sets.iter().flatten().max().map_or(0, |last| last & 1 << 31);
        let signed =
            |set: &Vec<u32>| set.iter().map(|&m| i64::from(m) - i64::from(offset)).collect();
        race(
            sides,
            "union",
            &format!("union of {name}"),
            sets.iter().map(signed).collect(),
            result,
        );
    }
}

/// `result` is the length of the work's result.
fn race(sides: &Sides, work: &str, shape: &str, mut sets: Vec<Vec<i64>>, result: usize) {
    sets.iter_mut().for_each(|set| set.sort_unstable());
    // The server's folder is a temporary one.
    fs::write("sets", sets.iter().flat_map(|set| blob(4, set)).collect::<Vec<_>>()).unwrap();
    let members = sets.iter().map(Vec::len).sum::<usize>().max(1);
    let calls = if work == "fold" { 1 } else { MEMBERS.div_ceil(members).clamp(20, 1000) };
    let contestant = |library: &str| -> Run {
        let mut command = Command::new(env::var("BENCH_FRESH").expect("BENCH_FRESH"));
        command.args([library, work, "sets", &calls.to_string()]).env_remove("LD_PRELOAD");
        Box::new(move || {
            let output = command.output().expect("a new process");
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            let output = String::from_utf8(output.stdout).unwrap();
            let (checksum, nanoseconds) = output.trim().split_once(' ').unwrap();
            (checksum.parse().unwrap(), Duration::from_nanos(nanoseconds.parse().unwrap()))
        })
    };
    let mut race = Race::new("fresh process", shape, 4, members, calls * members);
    race.enter_ours_timed(sides, |library| contestant(&library.path));
    if work == "union" && sets.len() > 2 && !shape.ends_with("in all") {
        race.enter_timed("croaring", contestant("croaring"));
    }
    race.finish((calls * result) as u64);
}
