//! Through two slices together, a vector of each at a time, leaping over what only one has.

use super::sink::{Side, Sink};
use crate::blob::bytes_of;
use crate::kernel::cpu::Vector;
use crate::kernel::hint::prefetch_ahead;
use crate::kernel::search::gallop;
use crate::member::Member;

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
            b = leap(Side { members: b, kept: keep.only_b }, block, a_first, sink);
        } else if a.len() >= block && a[block - 1] < b_first {
            a = leap(Side { members: a, kept: keep.only_a }, block, b_first, sink);
        } else if a.len() < block || b.len() < block {
            // The padding is the largest value, so it sorts last.
            let padding = Member::wrap(Member::<W>::MAX);
            let vectors = [V::load_padded(a, padding), V::load_padded(b, padding)];
            let lens = [a.len().min(V::LANES), b.len().min(V::LANES)];
            // SAFETY: neither slice is empty.
            unsafe { step(&mut a, &mut b, vectors, lens, sink) };
        } else if start_alike(a, b, block) {
            loop {
                prefetch_ahead(a.as_ptr());
                prefetch_ahead(b.as_ptr());
                if keep.both {
                    sink.take_block(&a[..block], block);
                }
                (a, b) = (&a[block..], &b[block..]);
                if !start_alike(a, b, block) {
                    break;
                }
            }
        } else {
            prefetch_ahead(a.as_ptr());
            prefetch_ahead(b.as_ptr());
            for _ in 0..block / V::LANES {
                // SAFETY: both slices held a block, and a step takes at most a vector from each.
                unsafe {
                    let vectors = [V::load(a.as_ptr()), V::load(b.as_ptr())];
                    step(&mut a, &mut b, vectors, [V::LANES; 2], sink);
                }
            }
        }
    }
    sink.take_rest(a, b);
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
    sink.take_rest(a, b);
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

/// The end of a run of up to this many blocks is found without a branch.
const NEAR: usize = 8;

/// A run that is kept is copied as it is read, unless it has this many members.
const LONG_RUN: usize = 4096;

/// Hands over members that lie below `bound`, as the first block does, and returns the rest.
#[inline(always)]
fn leap<'a, const W: usize>(
    Side { members, kept }: Side<'a, W>,
    block: usize,
    bound: Member<W>,
    sink: &mut impl Sink<W>,
) -> &'a [Member<W>] {
    let reaches = |len: usize| members.get(len - 1).is_some_and(|&last| last < bound);
    let Some(near) = members.get(..NEAR * block) else {
        if kept {
            sink.take_block(&members[..block], block);
        }
        return &members[block..];
    };
    if reaches(near.len()) && (!kept || reaches(LONG_RUN)) {
        let (run, rest) = members.split_at(gallop(members, near.len(), bound));
        if kept {
            sink.take_run(run);
        }
        return rest;
    }
    let run = block * (1 + (2..=NEAR).filter(|i| near[i * block - 1] < bound).count());
    for offset in (0..size_of_val(near)).step_by(64) {
        prefetch_ahead(near.as_ptr().wrapping_byte_add(offset));
    }
    if kept {
        sink.take_block(near, run);
    }
    &members[run..]
}
