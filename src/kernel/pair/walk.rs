//! Through two slices together, a vector of each at a time, leaping over what only one has.

use super::sink::{Side, Sink};
use crate::blob::bytes_of;
use crate::kernel::cpu::Vector;
use crate::kernel::hint::{AHEAD, prefetch};
use crate::kernel::rank;
use crate::member::Member;

#[inline(always)]
pub(super) fn prefetch_starts<const W: usize>(a: &[Member<W>], b: &[Member<W>]) {
    for line in 1..AHEAD.min(a.len().max(b.len()) * W) / 64 {
        prefetch(a, 64 * line);
        prefetch(b, 64 * line);
    }
}

/// Runs and equal stretches, where a scalar merge predicts every branch, are tested for a block at
/// a time. A block is long enough that random members seldom form one, so those tests predict too.
#[inline(always)]
pub(super) fn walk<'a, const W: usize, V: Vector<W>>(
    mut a: &'a [Member<W>],
    mut b: &'a [Member<W>],
    sink: &mut impl Sink<W>,
) {
    let (block, keep) = (V::LANES.max(8), sink.keep());
    while let (Some(&a_first), Some(&b_first)) = (a.first(), b.first()) {
        if b.len() >= block && b[block - 1] < a_first {
            b = leap::<W, V>(Side { members: b, kept: keep.only_b }, block, a_first, sink);
        } else if a.len() >= block && a[block - 1] < b_first {
            a = leap::<W, V>(Side { members: a, kept: keep.only_a }, block, b_first, sink);
        } else if a.len() < block || b.len() < block {
            // The padding is the largest value, so it sorts last.
            let padding = Member::wrap(Member::<W>::MAX);
            let vectors = [V::load_padded(a, padding), V::load_padded(b, padding)];
            let lens = [a.len().min(V::LANES), b.len().min(V::LANES)];
            // SAFETY: neither slice is empty.
            unsafe { step(&mut a, &mut b, vectors, lens, sink) };
        } else if start_alike(a, b, block) {
            loop {
                prefetch(a, AHEAD);
                prefetch(b, AHEAD);
                if keep.both {
                    sink.take_slice(&a[..block], block);
                }
                (a, b) = (&a[block..], &b[block..]);
                if !start_alike(a, b, block) {
                    break;
                }
            }
        } else {
            prefetch(a, AHEAD);
            prefetch(b, AHEAD);
            for _ in 0..block / V::LANES {
                // SAFETY: both slices held a block, and a step takes at most a vector from each.
                unsafe {
                    let vectors = [V::load(a.as_ptr()), V::load(b.as_ptr())];
                    step(&mut a, &mut b, vectors, [V::LANES; 2], sink);
                }
            }
        }
    }
    sink.take_apart(a, b);
}

/// As [`walk`], a member at a time and with nothing to set up.
#[inline(always)]
pub(super) fn walk_singly<'a, const W: usize>(
    mut a: &'a [Member<W>],
    mut b: &'a [Member<W>],
    sink: &mut impl Sink<W>,
) {
    while let (Some(&a_first), Some(&b_first)) = (a.first(), b.first()) {
        // SAFETY: neither slice is empty.
        unsafe { step(&mut a, &mut b, [a_first, b_first], [1, 1], sink) };
    }
    sink.take_apart(a, b);
}

/// Takes from both sides every member up to the smaller of the two last lanes. That is nearly two
/// vectors, and equal members always meet in the same step. The side with the smaller last lane
/// gives up at least that member, so the walk advances.
///
/// # Safety
/// The vectors start with the first `a_len` and `b_len` members of the slices, at least one each.
#[inline(always)]
unsafe fn step<const W: usize, V: Vector<W>>(
    a: &mut &[Member<W>],
    b: &mut &[Member<W>],
    [va, vb]: [V; 2],
    [a_len, b_len]: [usize; 2],
    sink: &mut impl Sink<W>,
) {
    // SAFETY: the counts are within the lengths.
    unsafe {
        let (a_last, b_last) = (*a.get_unchecked(a_len - 1), *b.get_unchecked(b_len - 1));
        let a_count = a_len.min(V::LANES - V::splat(b_last).count_less(va));
        let b_count = b_len.min(V::LANES - V::splat(a_last).count_less(vb));
        sink.take_overlap(va, a_count, vb, b_count);
        (*a, *b) = (a.get_unchecked(a_count..), b.get_unchecked(b_count..));
    }
}

#[inline(always)]
fn start_alike<const W: usize>(a: &[Member<W>], b: &[Member<W>], count: usize) -> bool {
    a.len() >= count && b.len() >= count && bytes_of(&a[..count]) == bytes_of(&b[..count])
}

/// A run of up to this many blocks is passed one block at a time.
const NEAR: usize = 8;

/// Hands over members that lie below `bound`, as the first block does, and returns the rest.
#[inline(always)]
fn leap<'a, const W: usize, V: Vector<W>>(
    mut side: Side<'a, W>,
    block: usize,
    bound: Member<W>,
    sink: &mut impl Sink<W>,
) -> &'a [Member<W>] {
    let reaches = |members: &[Member<W>], n: usize| members.get(n - 1).is_some_and(|&m| m < bound);
    if reaches(side.members, NEAR * block) {
        let run = gallop(side.members, NEAR * block, bound);
        sink.take_from(&mut side, run);
        return side.members;
    }
    loop {
        prefetch(side.members, AHEAD);
        sink.take_from(&mut side, block);
        if !reaches(side.members, block) {
            return side.members;
        }
    }
}

/// How many members are less than `bound`, given that the first `known` are.
#[inline(never)]
fn gallop<const W: usize>(members: &[Member<W>], mut known: usize, bound: Member<W>) -> usize {
    while members.get(known.saturating_mul(4)).is_some_and(|&member| member < bound) {
        known *= 4;
    }
    known + rank(&members[known..members.len().min(known.saturating_mul(4))], bound)
}
