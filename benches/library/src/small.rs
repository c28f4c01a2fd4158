//! Single calls on thousands of small sets of mixed lengths, visited at random. With sets of one
//! length, the CPU would predict every branch on the length.

use std::cell::RefCell;
use std::ffi::c_int;
use std::time::Instant;

use fastrand::Rng;

use crate::data::{Input, WIDTHS, any_value, distinct};
use crate::race::Race;
use crate::sides::{Common, EditMany, Library, Query, Select, Set, Sides, bytes, count, make};

const SETS: usize = 4096;
const CALLS: usize = 1 << 16;

type AddRange = unsafe extern "C" fn(*mut Set, i64, i64, *mut usize) -> c_int;
type EditBySet = unsafe extern "C" fn(*mut Set, Set, *mut usize) -> c_int;
type Get = unsafe extern "C" fn(Set, u32, *mut i64) -> u8;
type Len = unsafe extern "C" fn(Set) -> u32;

unsafe extern "C" {
    fn sum_inline(sets: *const Set, n: usize) -> u64;
    fn sum_by_calls(sets: *const Set, n: usize, len: Len, get: Get) -> u64;
}

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(17);
    for width in WIDTHS {
        for most in [32, 64, 128, 256].map(|bytes| bytes / width) {
            let inputs = (0..SETS).map(|_| distinct_between(rng, width, most));
            let inputs = Vec::from_iter(inputs.map(|members| Input::new(sides, width, members)));
            read(sides, rng, &inputs, most);
            add_and_remove(sides, rng, &inputs, most);
        }
        append(sides, rng, width);
        tiny_pairs(sides, rng, width);
        change_by_set(sides, rng, width);
    }
}

fn distinct_between(rng: &mut Rng, width: usize, most: usize) -> Vec<i64> {
    let len = rng.usize(1..=most);
    distinct(rng, width, len)
}

unsafe fn read(sides: &Sides, rng: &mut Rng, inputs: &[Input], most: usize) {
    let visits = Vec::from_iter((0..CALLS / 4).map(|_| &inputs[rng.usize(..SETS)]));
    let sets = Vec::from_iter(visits.iter().map(|input| input.set));
    let members = Vec::from_iter(visits.iter().flat_map(|input| &input.members));
    let by_calls = |side: &Common| sum_by_calls(sets.as_ptr(), sets.len(), side.len, side.get);
    Race::new(
        "small sets",
        "a loop of intsetLen and intsetGet",
        inputs[0].width,
        most,
        members.len(),
    )
    .enter("ours", || sum_inline(sets.as_ptr(), sets.len()))
    .enter("plain calls", || by_calls(&sides.baseline.as_ref().unwrap_or(&sides.ours).common))
    .enter("redis", || by_calls(&sides.redis))
    .finish(members.iter().fold(0, |sum, &&member| sum.wrapping_add(member as u64)));
}

/// The ways to add one value. Each returns 1 if the value was new.
#[derive(Clone, Copy)]
enum Adder {
    Add(unsafe extern "C" fn(Set, i64, *mut u8) -> Set),
    Many(EditMany),
    Range(AddRange),
}

impl Adder {
    #[inline(always)]
    unsafe fn add(self, set: &mut Set, value: i64) -> u64 {
        let (mut flag, mut added) = (0, 0);
        match self {
            Self::Add(add) => *set = add(*set, value, &mut flag),
            Self::Many(add) => assert!(add(set, &value, 1, &mut added) == 0),
            Self::Range(add) => assert!(add(set, value, value, &mut added) == 0),
        }
        u64::from(flag) + added as u64
    }

    unsafe fn with_status(library: &Library) -> [(&'static str, Self); 2] {
        [
            ("intsetAddMany", Self::Many(library.beyond(c"intsetAddMany"))),
            ("intsetAddRange", Self::Range(library.beyond(c"intsetAddRange"))),
        ]
    }
}

/// Each round adds a new value to every set, in random order, and removes them in another.
unsafe fn add_and_remove(sides: &Sides, rng: &mut Rng, inputs: &[Input], most: usize) {
    let width = inputs[0].width;
    let round = |_| {
        let mut adds = Vec::from_iter((0..SETS).map(|i| (i, any_value(rng, width))));
        adds.retain(|&(i, value)| !inputs[i].has(value));
        let mut removes = adds.clone();
        rng.shuffle(&mut adds);
        rng.shuffle(&mut removes);
        [adds, removes]
    };
    let rounds = Vec::from_iter((0..CALLS / SETS / 2).map(round));
    let calls = rounds.iter().flatten().map(Vec::len).sum();
    let sets =
        RefCell::new(Vec::from_iter(inputs.iter().map(|input| sides.copy(bytes(input.set)))));
    let run = |adder: Adder, side: &Common| {
        let (mut sets, mut changes, mut removed) = (sets.borrow_mut(), 0, 0);
        for [adds, removes] in &rounds {
            changes += adds.iter().map(|&(i, value)| adder.add(&mut sets[i], value)).sum::<u64>();
            for &(i, value) in removes {
                sets[i] = (side.remove)(sets[i], value, &mut removed);
                changes += removed as u64;
            }
        }
        changes
    };
    let mut race = Race::new("small sets", "add and remove", width, most, calls);
    race.enter_ours(sides, |library| || run(Adder::Add(library.common.add), &library.common));
    for (name, adder) in Adder::with_status(&sides.ours) {
        race.enter(name, move || run(adder, &sides.ours.common));
    }
    race.finish(calls as u64);
    for (input, &set) in inputs.iter().zip(&*sets.borrow()) {
        assert!(bytes(set) == bytes(input.set));
        (sides.free)(set);
    }
}

/// Builds each set from ascending values.
unsafe fn append(sides: &Sides, rng: &mut Rng, width: usize) {
    let mut lists = Vec::from_iter((0..SETS).map(|_| distinct_between(rng, width, 256 / width)));
    lists.iter_mut().for_each(|list| list.sort_unstable());
    let calls = lists.iter().map(Vec::len).sum();
    let run = |adder: Adder, side: &Common| {
        let build = |list: &Vec<i64>| {
            let mut set = (side.new)();
            list.iter()
                .map(|&value| adder.add(&mut set, value))
                .sum::<u64>()
                .min(sides.consume(set))
        };
        lists.iter().map(build).sum()
    };
    let mut race = Race::new("small sets", "appends", width, 256 / width, calls);
    race.enter_ours(sides, |library| || run(Adder::Add(library.common.add), &library.common));
    for (name, adder) in Adder::with_status(&sides.ours) {
        race.enter(name, move || run(adder, &sides.ours.common));
    }
    race.finish(calls as u64);
}

/// Pairs from sets of 1 to 16 members, which are drawn from 40 values.
unsafe fn tiny_pairs(sides: &Sides, rng: &mut Rng, width: usize) {
    let values = distinct(rng, width, 40);
    let input = |_| {
        let len = rng.usize(1..=16);
        Input::new(sides, width, rng.choose_multiple(values.iter().copied(), len))
    };
    let inputs = Vec::from_iter((0..SETS).map(input));
    let pairs = Vec::from_iter((0..CALLS).map(|_| [(); 2].map(|()| &inputs[rng.usize(..SETS)])));
    let shared = |[a, b]: &[&Input; 2]| a.members.iter().filter(|&&m| b.has(m)).count() as u64;
    let checksum = pairs.iter().map(shared).sum();
    let pairs = &Vec::from_iter(pairs.iter().map(|pair| pair.map(|input| input.set)));
    Race::new("small sets", "the count of a pair of 1 to 16", width, 16, CALLS)
        .enter_ours(sides, |library| {
            let function = library.beyond(c"intsetInterCard");
            move || pairs.iter().map(|pair| count(function, pair)).sum()
        })
        .finish(checksum);

    let inter = sides.ours.beyond(c"intsetInter");
    Race::new("small sets", "intsetSelect on a pair of 1 to 16", width, 16, CALLS)
        .enter_ours(sides, |library| {
            let (select, mut page): (Select, _) = (library.beyond(c"intsetSelect"), [0; 16]);
            let mut written = move |pair: &[Set; 2]| {
                let (query, mut len) = (Query::new(pair, &[], false), 0);
                assert!(select(&query, i64::MIN, i64::MAX, 16, page.as_mut_ptr(), &mut len) == 0);
                len as u64
            };
            move || pairs.iter().map(&mut written).sum()
        })
        .enter("intsetInter", || pairs.iter().map(|pair| sides.consume(make(inter, pair))).sum())
        .finish(checksum);
}

/// Changes sets of 1 to 70 members by others, as a dataflow analysis does.
unsafe fn change_by_set(sides: &Sides, rng: &mut Rng, width: usize) {
    // A row's other sets have some of the set's members, and up to this many new values.
    for (shape, name, most_new) in [
        ("intsetAddSet that adds nothing", c"intsetAddSet", 0),
        ("intsetAddSet that adds one or two", c"intsetAddSet", 2),
        ("intsetAddSet that adds up to 30", c"intsetAddSet", 30),
        ("intsetRemoveSet", c"intsetRemoveSet", 30),
        ("intsetRetainSet", c"intsetRetainSet", 30),
    ] {
        let mut changes = 0;
        let pairs = &Vec::from_iter((0..SETS).map(|_| {
            let (len, new) = (rng.usize(1..=70), rng.usize(most_new.min(1)..=most_new));
            let (values, shared) = (distinct(rng, width, len + new), rng.usize(1..=len));
            changes += match shape {
                "intsetRemoveSet" => shared,
                "intsetRetainSet" => len - shared,
                _ => new,
            };
            [&values[..len], &values[len - shared..]]
                .map(|part| Input::new(sides, width, part.to_vec()))
        }));
        Race::new("small sets", shape, width, 70, SETS)
            .enter_ours_timed(sides, |library| {
                let edit: EditBySet = library.beyond(name);
                Box::new(move || {
                    let copy = |[set, other]: &[Input; 2]| (sides.copy(bytes(set.set)), other.set);
                    let (mut sets, mut total) = (Vec::from_iter(pairs.iter().map(copy)), 0);
                    let start = Instant::now();
                    for (set, other) in &mut sets {
                        let mut changed = 0;
                        assert!(edit(set, *other, &mut changed) == 0);
                        total += changed as u64;
                    }
                    let time = start.elapsed();
                    sets.into_iter().for_each(|(set, _)| (sides.free)(set));
                    (total, time)
                })
            })
            .finish(changes as u64);
    }
}
