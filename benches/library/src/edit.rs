//! Single adds and removes, allocation included.

use std::cell::RefCell;

use fastrand::Rng;

use crate::data::{Input, SMALL, WIDTHS, any_value, cells, distinct};
use crate::race::Race;
use crate::sides::{Common, Sides, bytes};

const CALLS: usize = 1 << 17;

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(4);
    for (width, len) in cells(&SMALL) {
        grow_and_shrink(sides, rng, width, len);
    }
    for width in WIDTHS {
        mixed_lengths(sides, rng, width);
    }
    for (width, len) in cells(&[4, 40, 512, 10_000, 1_000_000]) {
        append(sides, rng, width, len);
    }
    for (width, len) in cells(&[10_000, 1_000_000]) {
        churn(sides, rng, width, len);
    }
}

/// From empty to `len` members and back, each way in a new random order.
unsafe fn grow_and_shrink(sides: &Sides, rng: &mut Rng, width: usize, len: usize) {
    let life = |_| {
        let (adds, mut order) = (distinct(rng, width, len), Vec::from_iter(0..len));
        rng.shuffle(&mut order);
        let removes: Vec<i64> = order.into_iter().map(|i| adds[i]).collect();
        [adds, removes].concat()
    };
    let script: Vec<i64> = (0..CALLS / (2 * len)).flat_map(life).collect();
    let run = |side: &Common| {
        let (mut changes, mut added, mut removed) = (0, 0, 0);
        for life in script.chunks(2 * len) {
            let mut set = (side.new)();
            for &value in &life[..len] {
                set = (side.add)(set, value, &mut added);
                changes += u64::from(added);
            }
            for &value in &life[len..] {
                set = (side.remove)(set, value, &mut removed);
                changes += removed as u64;
            }
            changes += sides.consume(set);
        }
        changes
    };
    Race::new("edit", "grow and shrink", width, len, script.len())
        .enter_ours(sides, |library| || run(&library.common))
        .enter("redis", || run(&sides.redis))
        .finish(script.len() as u64);
}

/// Each round adds a new value to each of many sets of 1 to 512 members, in random order, and removes
/// them in another.
unsafe fn mixed_lengths(sides: &Sides, rng: &mut Rng, width: usize) {
    const SETS: usize = 512;
    let mut any_length = |_| {
        let len = rng.usize(1..=512);
        Input::random(sides, rng, width, len)
    };
    let inputs = Vec::from_iter((0..SETS).map(&mut any_length));
    let rounds = Vec::from_iter((0..CALLS / SETS / 2).map(|_| {
        let mut edits = Vec::from_iter((0..SETS).map(|i| (i, any_value(rng, width))));
        edits.retain(|&(i, value)| !inputs[i].has(value));
        [(); 2].map(|()| (rng.shuffle(&mut edits), edits.clone()).1)
    }));
    let calls = rounds.iter().flatten().map(Vec::len).sum();
    let sets =
        RefCell::new(Vec::from_iter(inputs.iter().map(|input| sides.copy(bytes(input.set)))));
    let run = |side: &Common| {
        let (mut sets, mut changes, mut added, mut removed) = (sets.borrow_mut(), 0, 0, 0);
        for [adds, removes] in &rounds {
            for &(i, value) in adds {
                sets[i] = (side.add)(sets[i], value, &mut added);
                changes += u64::from(added);
            }
            for &(i, value) in removes {
                sets[i] = (side.remove)(sets[i], value, &mut removed);
                changes += removed as u64;
            }
        }
        changes
    };
    Race::new("edit", "lengths mixed", width, 512, calls)
        .enter_ours(sides, |library| || run(&library.common))
        .enter("redis", || run(&sides.redis))
        .finish(calls as u64);
    sets.borrow().iter().for_each(|&set| (sides.free)(set));
}

unsafe fn append(sides: &Sides, rng: &mut Rng, width: usize, len: usize) {
    let (input, passes) = (Input::random(sides, rng, width, len), CALLS.div_ceil(len));
    let build = |side: &Common| {
        input
            .members
            .iter()
            .fold((side.new)(), |set, &value| (side.add)(set, value, std::ptr::null_mut()))
    };
    let run = |side: &Common| (0..passes).map(|_| sides.consume(build(side))).sum();
    Race::new("edit", "appends in order", width, len, passes * len)
        .enter_ours(sides, |library| || run(&library.common))
        .enter("redis", || run(&sides.redis))
        .finish((passes * len) as u64);
}

/// Removes a random member of a large set and puts it back.
unsafe fn churn(sides: &Sides, rng: &mut Rng, width: usize, len: usize) {
    let input = Input::random(sides, rng, width, len);
    let values: Vec<i64> =
        (0..100_000_000 / len).map(|_| input.members[rng.usize(..len)]).collect();
    let set = std::cell::Cell::new(sides.copy(bytes(input.set)));
    let run = |side: &Common| {
        let (mut added, mut removed) = (0, 0);
        let cycle = |&value: &i64| {
            set.set((side.add)((side.remove)(set.get(), value, &mut removed), value, &mut added));
            u64::from(added) + removed as u64
        };
        values.iter().map(cycle).sum()
    };
    Race::new("edit", "large sets", width, len, 2 * values.len())
        .enter_ours(sides, |library| || run(&library.common))
        .enter("redis", || run(&sides.redis))
        .finish(2 * values.len() as u64);
    assert!(bytes(set.get()) == bytes(input.set));
    (sides.free)(set.get());
}
