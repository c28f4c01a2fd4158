//! The one loop behind all the algebra: two sorted slices, a vector of each at a time.

use super::cpu::{Vector, prefetch};
use super::rank;
use crate::member::Member;

/// Receives the members of `a` and `b` in ascending stretches. Each member is handed over once,
/// even if the input is unsorted, which is what bounds a visitor's output.
pub(super) trait Visitor<const W: usize> {
    fn only_a(&mut self, members: &[Member<W>]);

    fn only_b(&mut self, members: &[Member<W>]);

    fn both(&mut self, members: &[Member<W>]);

    /// The first `a_count` lanes of `a` and the first `b_count` of `b` cover the same stretch of
    /// values. The other lanes are no smaller than these.
    fn mixed<V: Vector<W>>(&mut self, a: V, a_count: usize, b: V, b_count: usize);
}

/// Where a step loads from depends on the step before, so the CPU cannot run ahead to hide a
/// cache miss. Prefetching this many bytes ahead doubles the speed on sets that are not cached.
const AHEAD: usize = 1024;

/// A run of this many members on one side is worth a search for its end.
const LONG_RUN: usize = 512;

/// Hands all of `a` and `b` to `visitor`.
///
/// Runs and equal stretches, where a scalar merge predicts every branch, pass a block at a time.
/// A block is long enough that random members seldom form one, so those branches predict too.
#[inline(always)]
pub(super) fn walk<const W: usize, V: Vector<W>>(
    mut a: &[Member<W>],
    mut b: &[Member<W>],
    visitor: &mut impl Visitor<W>,
) {
    let block = V::LANES.max(8);
    for offset in (64..AHEAD.min(size_of_val(a).max(size_of_val(b)))).step_by(64) {
        prefetch(a, offset);
        prefetch(b, offset);
    }
    while let (Some(&a_first), Some(&b_first)) = (a.first(), b.first()) {
        if b.len() >= block && b[block - 1] < a_first {
            pass_run(&mut b, a_first, block, |run| visitor.only_b(run));
        } else if a.len() >= block && a[block - 1] < b_first {
            pass_run(&mut a, b_first, block, |run| visitor.only_a(run));
        } else if a.len() < block || b.len() < block {
            // The padding is the largest value, so it sorts last.
            let padding = Member::wrap(Member::<W>::MAX);
            let (va, vb) = (V::load_padded(a, padding), V::load_padded(b, padding));
            let lens = (a.len().min(V::LANES), b.len().min(V::LANES));
            step(&mut a, &mut b, (va, vb), lens, visitor);
        } else if same_bytes(&a[..block], &b[..block]) {
            loop {
                prefetch(a, AHEAD);
                prefetch(b, AHEAD);
                visitor.both(&a[..block]);
                (a, b) = (&a[block..], &b[block..]);
                if a.len() < block || b.len() < block || !same_bytes(&a[..block], &b[..block]) {
                    break;
                }
            }
        } else {
            prefetch(a, AHEAD);
            prefetch(b, AHEAD);
            for _ in 0..block / V::LANES {
                // SAFETY: both slices held a block, and a step takes at most a vector from each.
                let vectors = unsafe { (V::load(a.as_ptr()), V::load(b.as_ptr())) };
                step(&mut a, &mut b, vectors, (V::LANES, V::LANES), visitor);
            }
        }
    }
    visitor.only_a(a);
    visitor.only_b(b);
}

/// Takes from both sides every member up to the smaller of the two last lanes. That is nearly two
/// vectors, and equal members always meet in the same step. The side with the smaller last lane
/// gives up at least one member, so the walk advances.
#[inline(always)]
fn step<const W: usize, V: Vector<W>>(
    a: &mut &[Member<W>],
    b: &mut &[Member<W>],
    (va, vb): (V, V),
    (a_len, b_len): (usize, usize),
    visitor: &mut impl Visitor<W>,
) {
    // SAFETY: the callers pass lengths from 1 up to those of the slices.
    unsafe {
        let (a_last, b_last) = (*a.get_unchecked(a_len - 1), *b.get_unchecked(b_len - 1));
        let a_count = a_len.min(V::LANES - V::splat(b_last).count_less(va));
        let b_count = b_len.min(V::LANES - V::splat(a_last).count_less(vb));
        visitor.mixed(va, a_count, vb, b_count);
        (*a, *b) = (a.get_unchecked(a_count..), b.get_unchecked(b_count..));
    }
}

/// Passes on the blocks at the start of `members` that lie below `bound`. The first one does.
#[inline(always)]
fn pass_run<const W: usize>(
    members: &mut &[Member<W>],
    bound: Member<W>,
    block: usize,
    mut visit: impl FnMut(&[Member<W>]),
) {
    if members.len() > LONG_RUN && members[LONG_RUN] < bound {
        let (run, rest) = members.split_at(LONG_RUN + rank(&members[LONG_RUN..], bound));
        visit(run);
        *members = rest;
        return;
    }
    loop {
        prefetch(members, AHEAD);
        visit(&members[..block]);
        *members = &members[block..];
        if members.len() < block || members[block - 1] >= bound {
            break;
        }
    }
}

#[inline(always)]
fn same_bytes<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    crate::blob::bytes_of(a) == crate::blob::bytes_of(b)
}
