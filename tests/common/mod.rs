//! Shared by the tests: back-end switching, awkward inputs, and an independent blob writer.
#![allow(dead_code)]

use std::collections::BTreeSet;
use std::io::Write;
use std::sync::{Mutex, Once, PoisonError};

use fastrand::Rng;
use intset::{Backend, IntSet, IntSetView};

pub type Model = BTreeSet<i64>;

pub const WIDTHS: [usize; 3] = [2, 4, 8];

/// Runs `test` on every back end that the CPU has, with the same seed for each.
pub fn each_backend(mut test: impl FnMut(&mut Rng)) {
    // The choice is the whole process's, so these tests take turns.
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    report_skipped(&Vec::from_iter(Backend::supported()));
    for backend in Backend::supported() {
        println!("back end: {backend}");
        assert!(backend.activate());
        test(&mut Rng::with_seed(0x1257));
        assert_eq!(Backend::active(), backend, "another back end ran");
    }
}

/// Names the back ends that are not among `tested`, once in each program.
pub fn report_skipped(tested: &[Backend]) {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let all = [Backend::Avx512, Backend::Avx2, Backend::Neon, Backend::Portable];
        for backend in all.iter().filter(|backend| !tested.contains(backend)) {
            // The harness would hide the output of `eprintln!`.
            let line = format!("SKIPPED the {backend} back end: it cannot run here.\n");
            std::io::stderr().write_all(line.as_bytes()).unwrap();
        }
    });
}

pub fn limits(width: usize) -> (i64, i64) {
    (i64::MIN >> (64 - 8 * width), i64::MAX >> (64 - 8 * width))
}

pub fn width_for(values: impl IntoIterator<Item = i64>) -> usize {
    let fits = |value: i64, width: usize| (limits(width).0..=limits(width).1).contains(&value);
    let each = values.into_iter().map(|v| WIDTHS.into_iter().find(|&w| fits(v, w)).unwrap());
    each.max().unwrap_or(2)
}

/// The blob for these members, in the order given.
pub fn blob(width: usize, members: impl IntoIterator<Item = i64>) -> Vec<u8> {
    let contents: Vec<u8> =
        members.into_iter().flat_map(|m| m.to_le_bytes().into_iter().take(width)).collect();
    let header = [width as u32, (contents.len() / width) as u32].map(u32::to_le_bytes);
    [header.as_flattened(), &contents].concat()
}

pub fn set_of(width: usize, model: &Model) -> IntSet {
    IntSet::from_bytes(&blob(width, model.iter().copied())).unwrap()
}

#[track_caller]
pub fn assert_holds(set: &IntSetView, width: usize, model: &Model) {
    assert_eq!(set.iter().collect::<Vec<_>>(), model.iter().copied().collect::<Vec<_>>());
    assert_eq!(set.as_bytes(), blob(width, model.iter().copied()));
}

/// As `assert_holds`, for a set that must have the narrowest width.
#[track_caller]
pub fn assert_is_new(set: &IntSetView, model: &Model) {
    assert_holds(set, width_for(model.iter().copied()), model);
}

/// A value that fits `width`: near zero, near the edge of some width, or anywhere.
pub fn value(rng: &mut Rng, width: usize, spread: usize) -> i64 {
    let (min, max) = limits(width);
    let near = |rng: &mut Rng, centre: i64, reach: i64| {
        centre.saturating_add(rng.i64(-reach..=reach)).clamp(min, max)
    };
    let edges = limits(WIDTHS[rng.usize(..3)]);
    match rng.u8(..10) {
        0 => near(rng, edges.0, 2),
        1 => near(rng, edges.1, 2),
        2 => rng.i64(min..=max),
        _ => near(rng, 0, spread as i64 + 2),
    }
}

/// Exactly `len` members that fit `width`: scattered, or in runs.
pub fn model(rng: &mut Rng, width: usize, len: usize) -> Model {
    let longest_run = [1, 1, 5, 90][rng.usize(..4)];
    let mut model = Model::new();
    while model.len() < len {
        let start = value(rng, width, len);
        let run = (start..=limits(width).1).take(rng.usize(1..=longest_run));
        model.extend(run.take(len - model.len()));
    }
    model
}

/// Lengths on both sides of every vector, stack buffer and piece size.
pub fn lengths() -> impl Iterator<Item = usize> + Clone {
    let edges = [96, 128, 256, 512, 1024, 2048].into_iter().flat_map(|edge| edge - 1..=edge + 1);
    (0..=66).chain(edges).chain([5000])
}

pub fn any_length(rng: &mut Rng) -> usize {
    lengths().nth(rng.usize(..lengths().count())).unwrap()
}

pub fn any_width(rng: &mut Rng) -> usize {
    WIDTHS[rng.usize(..3)]
}
