//! Runs every method on every kind of pair, whether or not `method.rs` would choose it. This shows
//! that no choice made there can give a wrong answer or overflow the sink.

use std::vec::Vec;

use fastrand::Rng;

use super::shape::is_tiny;
use super::*;
use crate::kernel::cpu::tests::each_form;
use crate::kernel::cpu::{Cpu, Kernel, dispatch};
use crate::kernel::method::{Merge, Pair};

const OPERATIONS: [Keep; 4] =
    [Keep::INTERSECTION, Keep::DIFFERENCE, Keep::UNION, Keep::SYMMETRIC_DIFFERENCE];

#[derive(Clone, Copy, Debug)]
enum Method {
    Pair(Pair),
    Merge(Merge),
}

const METHODS: [Method; 13] = [
    Method::Pair(Pair::Apart),
    Method::Pair(Pair::Tiny),
    Method::Pair(Pair::SearchEach),
    Method::Pair(Pair::SearchInGroups),
    Method::Pair(Pair::Trim),
    Method::Pair(Pair::Merge),
    Method::Merge(Merge::Index),
    Method::Merge(Merge::Masked),
    Method::Merge(Merge::Linear),
    Method::Merge(Merge::TwoStreams { shortest: 2 }),
    Method::Merge(Merge::TwoStreams { shortest: 100 }),
    Method::Merge(Merge::OneStream),
    Method::Merge(Merge::Wide),
];

struct Forced<'a, const W: usize, const WRITES: bool>(&'a Job<'a, W, WRITES>, Method);

impl<const W: usize, const WRITES: bool> Kernel for Forced<'_, W, WRITES> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        match self.1 {
            Method::Pair(method) => self.0.run_by(method, Cuts::Any),
            Method::Merge(method) => self.0.merge_by::<C>(method, true),
        }
    }
}

/// Distributes `total` consecutive values between two sides, in runs of random length. The values
/// end at the largest possible member, which is also what pads vectors. The three weights are the
/// relative chances that a run goes only to `a`, only to `b`, or to both.
fn deal<const W: usize>(
    rng: &mut Rng,
    total: i64,
    [only_a, only_b, both]: [u32; 3],
    longest_run: u32,
) -> [Vec<Member<W>>; 2] {
    let (mut sides, mut owner, mut left) = ([Vec::new(), Vec::new()], 0, 0);
    for member in (0..total).rev().map(|below| Member::wrap(Member::<W>::MAX - below)) {
        if left == 0 {
            (owner, left) = (rng.u32(..only_a + both + only_b), rng.u32(1..=longest_run));
        }
        sides[0].extend((owner < only_a + both).then_some(member));
        sides[1].extend((owner >= only_a).then_some(member));
        left -= 1;
    }
    sides
}

fn expected<const W: usize>(a: &[Member<W>], b: &[Member<W>], keep: Keep) -> Vec<Member<W>> {
    let of_a = |m: &&Member<W>| if b.binary_search(m).is_ok() { keep.both } else { keep.only_a };
    let of_b = |m: &&Member<W>| keep.only_b && a.binary_search(m).is_err();
    let mut members = Vec::from_iter(a.iter().filter(of_a).chain(b.iter().filter(of_b)).copied());
    members.sort();
    members
}

fn check<const W: usize>(a: &[Member<W>], b: &[Member<W>], sorted: bool) {
    // Neither side has this value, so finding it in the result reveals a member that was counted
    // but not written.
    let blank = Member::wrap(0);
    for keep in OPERATIONS {
        let (room, expected) = (keep.room(a.len(), b.len()), sorted.then(|| expected(a, b, keep)));
        for method in METHODS {
            let mut out = Buffer::on_heap(room).unwrap();
            out.append_zeros(room);
            out.truncate(0);
            write_to(&mut out, a, b, keep, |job| dispatch(Forced(job, method)));
            assert!(out.len() <= room && !out.contains(&blank), "{method:?}");
            let Some(expected) = &expected else { continue };
            assert!(*out == **expected, "{method:?} on {} and {}", a.len(), b.len());
            if keep == Keep::INTERSECTION {
                assert_eq!(dispatch(Forced(&counting(a, b), method)), out.len(), "{method:?}");
            }
        }
    }
}

fn check_shapes<const W: usize>(rng: &mut Rng) {
    let weights = [[1, 1, 1], [1, 1, 0], [1, 1, 40], [30, 1, 1], [1, 30, 1], [1, 0, 0], [9, 1, 1]];
    for total in [0, 3, 20, 45, 150, 700, 3500] {
        for weights in weights {
            for longest_run in [1, 200] {
                let [mut a, mut b] = deal::<W>(rng, total, weights, longest_run);
                check(&a, &b, true);
                for side in [&mut a, &mut b] {
                    for _ in 0..side.len().div_ceil(20) {
                        let [i, j, k] = [(); 3].map(|()| rng.usize(..side.len()));
                        side.swap(i, j);
                        side[k] = side[i];
                    }
                }
                check(&a, &b, false);
            }
        }
    }
}

#[test]
fn any_method_serves_any_pair() {
    each_form(|rng| {
        check_shapes::<2>(rng);
        check_shapes::<4>(rng);
        check_shapes::<8>(rng);
    });
}

#[test]
#[cfg(debug_assertions)]
#[should_panic = "fits"]
fn a_sink_with_too_little_room_is_caught() {
    let members = Vec::from_iter((0..100).map(Member::<4>::wrap));
    // The buffer has room for all 100 members, but the sink is told that it has room for 50.
    let mut out = Buffer::on_heap(100).unwrap();
    // SAFETY: the buffer has room for the members.
    unsafe { Sink::writer(&mut out, 50, Keep::UNION).take_all(&members) };
}

/// Tests more members of the short side than one section of the masked merge can take. The first of
/// them fall in a gap between two members of the long side, and the rest among its members.
#[test]
fn a_crowded_section_ends_early() {
    each_form(|_| {
        for step in [1, 2] {
            let long = (1..4000).map(|i| if i < 100 { i } else { 1000 + step * i });
            let long = Vec::from_iter(long.map(Member::<2>::wrap));
            check(&long, &Vec::from_iter((500..2500).map(Member::wrap)), true);
        }
    });
}

#[test]
fn absent_members_are_never_overlooked() {
    fn check<const W: usize>(rng: &mut Rng) {
        for len in 0..140 {
            let members = Vec::from_iter((0..len).map(|i| Member::<W>::wrap(2 * i - 50)));
            let mut given = Vec::from_iter(members.iter().copied().filter(|_| rng.bool()));
            let answer = absent(&given, &members);
            assert!(
                answer == Absent::None || answer == Absent::Unknown && is_tiny(&given, &members)
            );
            let value = 2 * rng.i64(-1..=len) - 51;
            given.push(Member::wrap(value));
            given.sort();
            assert!([Absent::One(value), Absent::Unknown].contains(&absent(&given, &members)));
            given.push(Member::wrap(Member::<W>::MAX));
            assert_eq!(absent(&given, &members), Absent::Unknown);
        }
    }
    each_form(|rng| {
        check::<2>(rng);
        check::<4>(rng);
        check::<8>(rng);
    });
}
