//! The loops behind all the algebra: through two sorted slices, in as few steps as their shape
//! allows.

use core::ops::Range;

use super::combine::Combined;
use super::cpu::Vector;
use super::hint::prefetch;
use super::rank;
use crate::blob::bytes_of;
use crate::member::Member;

/// Where a step loads from depends on the step before, so the CPU cannot run ahead to hide a
/// cache miss. Prefetching this many bytes ahead doubles the speed on sets that are not cached.
const AHEAD: usize = 1536;

/// A run that has gone on for this many members is worth a search for its end.
const LONG_RUN: usize = 4096;

/// Hands each member of `a` and `b` to `result` once, in ascending stretches.
///
/// Runs and equal stretches, where a scalar merge predicts every branch, pass a block at a time.
/// A block is long enough that random members seldom form one, so those branches predict too.
#[inline(always)]
pub(super) fn walk<'a, const W: usize, V: Vector<W>>(
    mut a: &'a [Member<W>],
    mut b: &'a [Member<W>],
    result: &mut Combined<W>,
) {
    let (block, keep) = (V::LANES.max(8), result.keep);
    let (longer, shorter) = (a.len().max(b.len()), a.len().min(b.len()));
    for line in 1..AHEAD.min(longer * W) / 64 {
        prefetch(a, 64 * line);
        prefetch(b, 64 * line);
    }
    let (ratios, _) = skim_shape(V::LANES);
    if longer / ratios.start > shorter && longer / ratios.end < shorter {
        let swap = a.len() < b.len();
        let sides = if swap {
            ((b, keep.only_b), (a, keep.only_a))
        } else {
            ((a, keep.only_a), (b, keep.only_b))
        };
        let (long, short) = skim::<W, V>(sides.0, sides.1, result);
        (a, b) = if swap { (short, long) } else { (long, short) };
    }
    while let (Some(&a_first), Some(&b_first)) = (a.first(), b.first()) {
        if b.len() >= block && b[block - 1] < a_first {
            b = pass_run((b, keep.only_b), a_first, block, result);
        } else if a.len() >= block && a[block - 1] < b_first {
            a = pass_run((a, keep.only_a), b_first, block, result);
        } else if a.len() < block || b.len() < block {
            // The padding is the largest value, so it sorts last.
            let padding = Member::wrap(Member::<W>::MAX);
            let vectors = (V::load_padded(a, padding), V::load_padded(b, padding));
            let lens = (a.len().min(V::LANES), b.len().min(V::LANES));
            // SAFETY: neither slice is empty.
            unsafe { step(&mut a, &mut b, vectors, lens, result) };
        } else if start_alike(a, b, block) {
            loop {
                prefetch(b, AHEAD);
                (a, b) = (pass((a, keep.both), block, result), &b[block..]);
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
                    let vectors = (V::load(a.as_ptr()), V::load(b.as_ptr()));
                    step(&mut a, &mut b, vectors, (V::LANES, V::LANES), result);
                }
            }
        }
    }
    finish(a, b, result);
}

/// As [`walk`], with nothing to set up.
#[inline(always)]
pub(super) fn walk_tiny<'a, const W: usize>(
    mut a: &'a [Member<W>],
    mut b: &'a [Member<W>],
    result: &mut Combined<W>,
) {
    while let (Some(&a_first), Some(&b_first)) = (a.first(), b.first()) {
        // SAFETY: neither slice is empty.
        unsafe { step(&mut a, &mut b, (a_first, b_first), (1, 1), result) };
    }
    finish(a, b, result);
}

/// Hands over the one slice that is not used up.
#[inline(always)]
fn finish<const W: usize>(a: &[Member<W>], b: &[Member<W>], result: &mut Combined<W>) {
    let keep = result.keep;
    let rest = if a.is_empty() { (b, keep.only_b) } else { (a, keep.only_a) };
    if !rest.0.is_empty() {
        pass(rest, rest.0.len(), result);
    }
}

/// What is left of one slice, and whether the members being passed are kept. If they are, the
/// result has room for that slice.
type Side<'a, const W: usize> = (&'a [Member<W>], bool);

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
    (va, vb): (V, V),
    (a_len, b_len): (usize, usize),
    result: &mut Combined<W>,
) {
    // SAFETY: the counts are within the lengths, and the slices move past what is handed over.
    unsafe {
        let (a_last, b_last) = (*a.get_unchecked(a_len - 1), *b.get_unchecked(b_len - 1));
        let a_count = a_len.min(V::LANES - V::splat(b_last).count_less(va));
        let b_count = b_len.min(V::LANES - V::splat(a_last).count_less(vb));
        result.mix(va, a_count, vb, b_count);
        (*a, *b) = (a.get_unchecked(a_count..), b.get_unchecked(b_count..));
    }
}

#[inline(always)]
fn start_alike<const W: usize>(a: &[Member<W>], b: &[Member<W>], count: usize) -> bool {
    a.len() >= count && b.len() >= count && bytes_of(&a[..count]) == bytes_of(&b[..count])
}

/// Hands over `count` members, and returns the rest.
#[inline(always)]
fn pass<'a, const W: usize>(
    (members, kept): Side<'a, W>,
    count: usize,
    result: &mut Combined<W>,
) -> &'a [Member<W>] {
    prefetch(members, AHEAD);
    let (passed, rest) = members.split_at(count);
    if kept {
        // SAFETY: a kept side has room, and the caller goes on with `rest`.
        unsafe { result.append(passed, count) };
    }
    rest
}

/// Hands over the leading blocks that lie below `bound`, as the first does, and returns the rest.
#[inline(always)]
fn pass_run<'a, const W: usize>(
    (mut members, kept): Side<'a, W>,
    bound: Member<W>,
    block: usize,
    result: &mut Combined<W>,
) -> &'a [Member<W>] {
    for _ in 0..LONG_RUN / block {
        members = pass((members, kept), block, result);
        if members.len() < block || members[block - 1] >= bound {
            return members;
        }
    }
    pass((members, kept), rank(members, bound), result)
}

/// The ratios of length at which [`skim`] pays, and how many members it looks at in a step.
const fn skim_shape(lanes: usize) -> (Range<usize>, usize) {
    if lanes > 1 { (lanes..16 * lanes, 4 * lanes) } else { (16..32, 8) }
}

/// For one side several times longer than the other. There, whether a block holds a member of the
/// short side is a coin toss, so this places one such member a step, with no branch. Returns what
/// is left of each side.
#[inline(always)]
fn skim<'a, const W: usize, V: Vector<W>>(
    (mut long, keep_long): Side<'a, W>,
    (mut short, keep_short): Side<'a, W>,
    result: &mut Combined<W>,
) -> (&'a [Member<W>], &'a [Member<W>]) {
    let (_, size) = skim_shape(V::LANES);
    while let (true, Some(&key)) = (long.len() > size, short.first()) {
        let mut below = 0;
        for i in (0..size).step_by(V::LANES) {
            if (i * W).is_multiple_of(64) {
                prefetch(long, AHEAD + i * W);
            }
            // SAFETY: `long` has more than `size` members.
            below += unsafe { V::load(long.as_ptr().add(i)) }.count_less(V::splat(key));
        }
        let reached = below < size;
        let shared = reached & (long[below] == key);
        let kept = shared & result.keep.both | reached & !shared & keep_short;
        // SAFETY: a kept side has room, and a shared key has room on one side at least. Both
        // slices then move past what was handed over.
        unsafe {
            if keep_long {
                result.append(&long[..size], below);
            }
            result.append(&[key], kept.into());
        }
        (long, short) = (&long[below + usize::from(shared)..], &short[usize::from(reached)..]);
    }
    (long, short)
}
