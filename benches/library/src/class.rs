//! The C++ class, against `std::set` and a sorted `std::vector`. The jobs are in `class.cpp`.

use std::ffi::{c_int, c_void};
use std::time::Instant;

use fastrand::Rng;

use crate::race::Race;
use crate::sides::Sides;

/// Values in a run: as many lists as that takes.
const VALUES: usize = 1 << 17;

#[derive(Clone, Copy)]
#[repr(C)]
enum Job {
    Insert,
    InsertAtEnd,
    Inserter,
    Construct,
    Find,
    EraseIf,
    MapKey,
    Union,
}

#[repr(C)]
struct List(*const i64, usize);

unsafe extern "C" {
    fn class_new(kind: c_int, job: Job, lists: *const List, n: usize) -> *mut c_void;
    fn class_prepare(contestant: *mut c_void);
    fn class_run(contestant: *mut c_void) -> u64;
    fn class_delete(contestant: *mut c_void);
}

const CONTESTANTS: [&str; 4] = ["ours", "std::set", "a sorted vector", "intsetAdd"];

/// The shape, the job, the longest lists, and whether they ascend.
const ROWS: [(&str, Job, &[usize], bool); 11] = [
    ("inserts, up to 8 members", Job::Insert, &[4, 8], false),
    ("inserts, up to 1,000 members", Job::Insert, &[40, 1000], false),
    ("appends by insert(x)", Job::Insert, &[40, 1000], true),
    ("appends by insert(end(), x)", Job::InsertAtEnd, &[40, 1000], true),
    ("appends by std::inserter", Job::Inserter, &[40, 1000], true),
    ("constructing, up to 8 members", Job::Construct, &[4, 8], false),
    ("constructing, up to 1,000 members", Job::Construct, &[40, 1000], false),
    ("count", Job::Find, &[8, 40, 1000], false),
    ("erase_if", Job::EraseIf, &[40, 1000, 100_000], false),
    ("keys of a std::map", Job::MapKey, &[8, 40], false),
    ("union", Job::Union, &[40, 1000, 100_000], false),
];

pub unsafe fn run(_: &Sides) {
    let rng = &mut Rng::with_seed(19);
    for (shape, job, longest, ascend) in ROWS {
        for (width, ids) in [(2, 30_000), (4, 1 << 30), (8, 1 << 60)] {
            for &longest in longest {
                let list = |_| {
                    let len = rng.usize(1..=longest);
                    let mut values = Vec::from_iter((0..len).map(|_| rng.i64(0..ids)));
                    if ascend {
                        values.sort_unstable();
                        values.dedup();
                    }
                    values
                };
                let lists = Vec::from_iter((0..(2 * VALUES / longest).max(4)).map(list));
                race(shape, job, width, longest, &lists, if ascend { 4 } else { 3 });
            }
        }
    }
}

unsafe fn race(shape: &str, job: Job, width: usize, size: usize, lists: &[Vec<i64>], kinds: c_int) {
    let units = lists.iter().map(Vec::len).sum();
    let lists = Vec::from_iter(lists.iter().map(|list| List(list.as_ptr(), list.len())));
    let new = |kind| class_new(kind, job, lists.as_ptr(), lists.len());
    let contestants = Vec::from_iter((0..kinds).map(new));
    let run = |contestant| {
        class_prepare(contestant);
        let start = Instant::now();
        (class_run(contestant), start.elapsed())
    };
    let mut race = Race::new("C++", shape, width, size, units);
    for (name, &contestant) in CONTESTANTS.into_iter().zip(&contestants) {
        race.enter_timed(name, Box::new(move || run(contestant)));
    }
    race.finish(run(contestants[1]).0);
    contestants.into_iter().for_each(|contestant| class_delete(contestant));
}
