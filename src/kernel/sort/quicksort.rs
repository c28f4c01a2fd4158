//! A quicksort that drops repeats as it goes. It partitions a vector at a time, and sorts a part of
//! up to four vectors with a network.
//!
//! Bramas describes this combination in "A Novel Hybrid Quicksort Algorithm Vectorized using
//! AVX-512 on Intel Skylake" (2017).

use core::mem::MaybeUninit;

use super::heapsort::heapsort;
use super::network::{merge_four, merge_two, sort_lanes};
use crate::Error;
use crate::blob::{Buffer, KIB, List, Stack};
use crate::kernel::cpu::{Backend, Cpu, Kernel, Vector, dispatch, first_lanes};
use crate::kernel::{Survey, ascends, method};
use crate::member::Member;

/// Without vectors, parts of up to this length go to the standard library's sort, which is quicker.
/// That sort is recursive, and this length limits its depth.
const SCALAR_LEAF: usize = 512;

/// The greatest depth of partitioning, and so the most parts that can be waiting to be sorted.
const DEEPEST: usize = 48;

/// Fills the empty `out` with the distinct `values`, ascending. They must fit in `W` bytes.
pub(crate) fn sort_into<const W: usize>(
    values: &[i64],
    survey: Survey,
    out: &mut Buffer<W>,
) -> Result<(), Error> {
    let unsorted = survey.falls && survey.rises;
    if unsorted && method::uses_vectors(Backend::active(), W) {
        return sort_with_vectors(values, out);
    }
    dispatch(Append { values, out });
    if unsorted {
        return sort_in_place(out);
    }
    if survey.falls {
        out.reverse();
    }
    if survey.repeats {
        let distinct = drop_repeats(out);
        out.truncate(distinct);
    }
    Ok(())
}

/// Sorts the members and drops their repeats, without vectors.
#[inline(never)]
fn sort_in_place<const W: usize>(members: &mut Buffer<W>) -> Result<(), Error> {
    if members.len() <= SCALAR_LEAF {
        members.sort_unstable();
        let distinct = drop_any_repeats(members);
        members.truncate(distinct);
        return Ok(());
    }
    let mut work = Buffer::on_heap(members.len())?;
    work.append(members);
    members.truncate(0);
    append_sorted(&mut work, members);
    Ok(())
}

/// Sorts `values` into `out` with vector code. It is not inlined, so that its stack buffer takes no
/// space while the standard library's sort recurses.
#[inline(never)]
fn sort_with_vectors<const W: usize>(values: &[i64], out: &mut Buffer<W>) -> Result<(), Error> {
    let mut stack = Stack::<W, { 4 * KIB }>::new();
    let mut work = stack.buffer_for(values.len())?;
    dispatch(Append { values, out: &mut work });
    append_sorted(&mut work, out);
    Ok(())
}

/// Appends the distinct members of `work` to `out`, ascending, and leaves junk in `work`. `out`
/// must have room for all of `work`. Without vectors, the standard library sorts the short parts.
#[inline(always)]
pub(crate) fn append_sorted<const W: usize>(work: &mut [Member<W>], out: &mut Buffer<W>) {
    let has_vectors = method::uses_vectors(Backend::active(), W);
    let leaf = |members: &mut [_], out: &mut Buffer<W>| match has_vectors {
        true => dispatch(SortLeaf { members, out }),
        false => scalar_leaf(members, out),
    };
    if !leaf(work, out) {
        quicksort(work, levels_for(work.len()), out, leaf);
    }
}

#[inline(never)]
fn scalar_leaf<const W: usize>(part: &mut [Member<W>], out: &mut Buffer<W>) -> bool {
    let fits = part.len() <= SCALAR_LEAF;
    if fits {
        part.sort_unstable();
        append_distinct(part, out);
    }
    fits
}

/// Returns the depth limit: twice as many levels as perfect pivots would need, up to `DEEPEST`.
fn levels_for(len: usize) -> usize {
    DEEPEST.min(2 * len.ilog2() as usize)
}

fn append_distinct<const W: usize>(sorted: &mut [Member<W>], out: &mut Buffer<W>) {
    let distinct = drop_any_repeats(sorted);
    out.append(&sorted[..distinct]);
}

/// Does the same as [`drop_repeats`], but first checks whether there are any repeats. The check
/// takes a fraction of the time that dropping them does.
#[inline]
fn drop_any_repeats<const W: usize>(sorted: &mut [Member<W>]) -> usize {
    if ascends(sorted) { sorted.len() } else { drop_repeats(sorted) }
}

/// Moves the distinct members to the front, and returns their number.
#[inline(never)]
fn drop_repeats<const W: usize>(sorted: &mut [Member<W>]) -> usize {
    let Some(&(mut before)) = sorted.first() else { return 0 };
    let mut count = 1;
    for i in 1..sorted.len() {
        let member = sorted[i];
        sorted[count] = member;
        count += usize::from(member != before);
        before = member;
    }
    count
}

/// The pivot and the upper part of a partition, which wait while the lower part is sorted.
#[derive(Clone, Copy)]
struct UpperPart<const W: usize> {
    pivot: Member<W>,
    start: usize,
    len: usize,
    levels: usize,
}

/// Appends the distinct members of `work` to `out`, in order. `leaf` does the same for a part that
/// is short enough, and returns false for a longer part. A part that is still too long after
/// `levels` levels of partitioning goes to a heapsort, which keeps the time within n log n. There
/// is no recursion, so the use of the stack does not depend on the input.
#[inline(never)]
fn quicksort<const W: usize>(
    work: &mut [Member<W>],
    mut levels: usize,
    out: &mut Buffer<W>,
    leaf: impl Fn(&mut [Member<W>], &mut Buffer<W>) -> bool,
) {
    let mut storage = [MaybeUninit::uninit(); DEEPEST];
    let (mut waiting, mut part) = (List::within(&mut storage), 0..work.len());
    loop {
        let members = &mut work[part.clone()];
        if !leaf(members, out) {
            if levels > 0 {
                let pivot = pivot_of(members);
                let (lows, highs) = dispatch(Partition { work: members, pivot, spare: out });
                (part.end, levels) = (part.start + lows, levels - 1);
                waiting.push(UpperPart { pivot, start: part.end, len: highs, levels });
                continue;
            }
            heapsort(members);
            append_distinct(members, out);
        }
        let Some(upper) = waiting.pop() else { return };
        out.push(upper.pivot);
        (part, levels) = (upper.start..upper.start + upper.len, upper.levels);
    }
}

/// Returns the median of three medians, taken from nine evenly spaced members. The spacing depends
/// on a hash of the length. With fixed positions, an input made of a certain number of sorted lists
/// would have the start of a list at every sampled position.
#[inline(always)]
fn pivot_of<const W: usize>(members: &[Member<W>]) -> Member<W> {
    let median = |[a, b, c]: [i64; 3]| a.min(b).max(a.max(b).min(c));
    let (len, ninth) = (members.len(), members.len() / 9);
    let hash = (len as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56;
    // The stride is between an eighteenth and a ninth of the length.
    let stride = ninth - (ninth as u64 * hash / 512) as usize;
    let sample = |k: usize| members[len / 2 - 4 * stride + k * stride].get();
    Member::wrap(median([0, 3, 6].map(|i| median([i, i + 1, i + 2].map(sample)))))
}

/// Appends `values` to `out` as members, in their given order.
struct Append<'a, 'b, const W: usize> {
    values: &'a [i64],
    out: &'a mut Buffer<'b, W>,
}

impl<const W: usize> Kernel for Append<'_, '_, W> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self) {
        let Self { values, out } = self;
        let to = out.room_for(values.len());
        // SAFETY: `to` has room for every value, and the loop writes them all.
        unsafe {
            for (i, &value) in values.iter().enumerate() {
                to.add(i).write(Member::wrap(value));
            }
            out.advance(values.len());
        }
    }
}

/// Puts the members below the pivot first and those above it next, and returns both counts. Members
/// equal to the pivot are dropped. The unused capacity of `spare` is used as scratch space.
struct Partition<'a, 'b, const W: usize> {
    work: &'a mut [Member<W>],
    pivot: Member<W>,
    spare: &'a mut Buffer<'b, W>,
}

impl<const W: usize> Kernel for Partition<'_, '_, W> {
    type Output = (usize, usize);

    #[inline(always)]
    fn run<C: Cpu>(self) -> (usize, usize) {
        match method::uses_vectors(C::BACKEND, W) {
            true => self.by::<C::Vector<W>>(),
            false => self.by::<Member<W>>(),
        }
    }
}

impl<const W: usize> Partition<'_, '_, W> {
    #[inline(always)]
    fn by<V: Vector<W>>(self) -> (usize, usize) {
        let Self { work, pivot, spare } = self;
        let (len, lanes) = (work.len(), V::LANES);
        let (start, spare) = (work.as_mut_ptr(), spare.room_for(len));
        let mut counts = (0, 0);
        // SAFETY: each vector lies within `work`, and `spare` has room for all of it.
        unsafe {
            for at in 0..len / lanes {
                part::<W, V>(start, at * lanes, pivot, spare, &mut counts);
            }
            for at in len / lanes * lanes..len {
                part::<W, Member<W>>(start, at, pivot, spare, &mut counts);
            }
            start.add(counts.0).copy_from_nonoverlapping(spare, counts.1);
        }
        counts
    }
}

/// Partitions the vector at `work + at`. Members below the pivot go to `work + lows`, and those
/// above it to `spare + highs`. Neither count exceeds `at`, so each store ends no later than
/// position `at + LANES`, and overwrites only members that have already been read.
///
/// # Safety
/// There is room for `at + LANES` members at both pointers, and `work` has that many.
#[inline(always)]
unsafe fn part<const W: usize, V: Vector<W>>(
    work: *mut Member<W>,
    at: usize,
    pivot: Member<W>,
    spare: *mut Member<W>,
    (lows, highs): &mut (usize, usize),
) {
    debug_assert!(*lows + *highs <= at);
    // SAFETY: the caller vouches for `at + LANES` members at both pointers.
    unsafe {
        let (members, pivot) = (V::load(work.add(at)), V::splat(pivot));
        let (lower, higher) = (members.less(pivot), pivot.less(members));
        members.store_selected(lower, work.add(*lows));
        members.store_selected(higher, spare.add(*highs));
        (*lows, *highs) = (*lows + V::count(lower), *highs + V::count(higher));
    }
}

/// Sorts up to four vectors of members in registers, and appends the distinct members to `out`.
/// Returns false, and does nothing, if there are more. The caller cannot check the length itself,
/// since the back end, and with it the number of lanes, may change between two calls.
struct SortLeaf<'a, 'b, const W: usize> {
    members: &'a [Member<W>],
    out: &'a mut Buffer<'b, W>,
}

impl<const W: usize> Kernel for SortLeaf<'_, '_, W> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cpu>(self) -> bool {
        let Self { members, out } = self;
        let fits = members.len() <= 4 * C::Vector::<W>::LANES;
        if fits {
            sort_leaf::<W, C::Vector<W>>(members, out);
        }
        fits
    }
}

#[inline(always)]
fn sort_leaf<const W: usize, V: Vector<W>>(members: &[Member<W>], out: &mut Buffer<W>) {
    let Some(&first) = members.first() else { return };
    // Repeats are dropped, so it is harmless that the loads overlap or pad with a real member.
    let (sorted, count) = match members.len().checked_sub(V::LANES) {
        None | Some(0) => ([sort_lanes(V::load_padded(members, first)); 4], 1),
        Some(last) if last <= V::LANES => {
            let [low, high] = merge_two(
                sort_lanes(V::load_padded(members, first)),
                sort_lanes(V::load_padded(&members[last..], first)),
            );
            ([low, high, high, high], 2)
        }
        Some(last) => {
            let mut vectors = [V::splat(first); 4];
            for (i, vector) in vectors.iter_mut().enumerate() {
                // SAFETY: a whole vector can be read from any index up to `last`.
                *vector =
                    sort_lanes(unsafe { V::load(members.as_ptr().add(last.min(i * V::LANES))) });
            }
            (merge_four(vectors), 4)
        }
    };
    let (to, mut distinct) = (out.room_for(members.len()), 0);
    for i in 0..count {
        let repeats = sorted[i].equal(sorted[i].shift_in(sorted[i.saturating_sub(1)]));
        let kept = !repeats & first_lanes(V::LANES) | u32::from(i == 0);
        debug_assert!(distinct + V::count(kept) <= members.len());
        // SAFETY: `out` has room for all the members, and there are no more distinct lanes than
        // members.
        unsafe { sorted[i].store_selected(kept, to.add(distinct)) };
        distinct += V::count(kept);
    }
    // SAFETY: the loop wrote that many members.
    unsafe { out.advance(distinct) }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use super::*;
    use crate::kernel::cpu::tests::each_backend;

    #[test]
    fn bad_pivots_end_in_a_heapsort() {
        each_backend(|rng| {
            for (len, levels) in [(1, 0), (2, 0), (7, 1), (300, 0), (300, 3), (300, DEEPEST)] {
                let mut work =
                    Vec::from_iter((0..len).map(|_| Member::<4>::wrap(rng.i64(-99..99))));
                let (mut expected, mut out) = (work.clone(), Buffer::on_heap(len).unwrap());
                expected.sort();
                expected.dedup();
                quicksort(&mut work, levels, &mut out, |members, _| members.is_empty());
                assert!(*out == *expected, "{len} values in {levels} levels");
            }
        });
    }

    /// A bad pivot removes only a few members, so the next pivot is chosen from nearly the same
    /// input. That pivot must not be bad for the same reason.
    #[test]
    fn sorted_lists_do_not_defeat_one_pivot_after_another() {
        for lists in 2..100 {
            let members = Vec::from_iter((0..lists * 100).map(|i| Member::<4>::wrap(i % 100)));
            let pivots = [0, 1, 2].map(|gone| pivot_of(&members[..members.len() - gone]).get());
            assert!(pivots.iter().any(|pivot| (10..90).contains(pivot)), "{lists}: {pivots:?}");
        }
    }
}
