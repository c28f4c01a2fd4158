//! Turning values in any order into members.

use super::cpu::{Cpu, Vector, first_lanes};
use super::network::{merge_four, sort_lanes};
use super::{Kernel, Shared, dispatch, merge};
use crate::blob::{Buffer, Stack};
use crate::member::Member;
use crate::{Error, Width};

/// What one pass over some values shows.
#[derive(Clone, Copy)]
pub(crate) struct Survey {
    /// The narrowest width that holds them all.
    pub width: Width,
    /// Whether any is less than the one before it.
    pub unsorted: bool,
    /// Whether any equals the one before it.
    pub repeats: bool,
}

impl Survey {
    pub fn of(values: &[i64]) -> Self {
        dispatch(TakeSurvey(values), ())
    }
}

struct TakeSurvey<'a>(&'a [i64]);

impl Kernel<()> for TakeSurvey<'_> {
    type Output = Survey;

    #[inline(always)]
    fn run<C: Cpu>(self, (): ()) -> Survey {
        // A negative value needs the same width as its complement.
        let magnitude = |value: i64| value ^ (value >> 63);
        let mut bits = self.0.first().copied().map_or(0, magnitude);
        let (mut unsorted, mut repeats) = (false, false);
        for &[before, value] in self.0.array_windows() {
            bits |= magnitude(value);
            unsorted |= value < before;
            repeats |= value == before;
        }
        Survey { width: Width::of(bits), unsorted, repeats }
    }
}

/// Fills the empty `out` with the distinct `values`, ascending. They must fit in `W` bytes.
pub(crate) fn sort_into<const W: usize>(
    values: &[i64],
    survey: Survey,
    out: &mut Buffer<W>,
) -> Result<(), Error> {
    let leaf = dispatch(LeafSize::<W>, ());
    if survey.unsorted && leaf > 0 {
        let mut stack = Stack::<W, 1024>::new();
        merge_sort(values, leaf, out, &mut stack.buffer_for(values.len())?);
        return Ok(());
    }
    dispatch(Narrow(values), &mut *out);
    if survey.unsorted {
        out.sort_unstable();
    }
    if survey.unsorted || survey.repeats {
        drop_repeats(out);
    }
    Ok(())
}

fn drop_repeats<const W: usize>(sorted: &mut Buffer<W>) {
    let members = &mut sorted[..];
    let Some(&(mut before)) = members.first() else { return };
    let mut count = 1;
    for i in 1..members.len() {
        let member = members[i];
        members[count] = member;
        count += usize::from(member != before);
        before = member;
    }
    sorted.truncate(count);
}

/// Appends the distinct `values` to `out`, in order. The merges are unions, so repeats drop out
/// early. The halves are built at the end of `spare`, with `out` as their own spare room.
fn merge_sort<const W: usize>(
    values: &[i64],
    leaf: usize,
    out: &mut Buffer<W>,
    spare: &mut Buffer<W>,
) {
    if values.len() <= leaf {
        return dispatch(SortLeaf(values), out);
    }
    let (left, right) = values.split_at((values.len() / 2).next_multiple_of(leaf));
    let start = spare.len();
    merge_sort(left, leaf, spare, out);
    let middle = spare.len();
    merge_sort(right, leaf, spare, out);
    merge(&spare[start..middle], &spare[middle..], Shared::KeepOne, out);
    spare.truncate(start);
}

/// Four vectors, or 0 where they have so few lanes that the standard library's sort is faster.
const fn leaf_size(lanes: usize) -> usize {
    if lanes > 4 { 4 * lanes } else { 0 }
}

struct LeafSize<const W: usize>;

impl<const W: usize> Kernel<()> for LeafSize<W> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self, (): ()) -> usize {
        leaf_size(C::Vector::<W>::LANES)
    }
}

/// Appends values as they come.
struct Narrow<'a>(&'a [i64]);

impl<const W: usize> Kernel<&mut Buffer<'_, W>> for Narrow<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self, out: &mut Buffer<W>) {
        let to = out.room_for(self.0.len());
        // SAFETY: `to` has room for every value, and the loop writes them all.
        unsafe {
            for (i, &value) in self.0.iter().enumerate() {
                to.add(i).write(Member::wrap(value));
            }
            out.advance(self.0.len());
        }
    }
}

/// Sorts up to four vectors of values in registers, and appends the distinct ones.
struct SortLeaf<'a>(&'a [i64]);

impl<const W: usize> Kernel<&mut Buffer<'_, W>> for SortLeaf<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self, out: &mut Buffer<W>) {
        sort_leaf::<W, C::Vector<W>>(self.0, out);
    }
}

#[inline(always)]
fn sort_leaf<const W: usize, V: Vector<W>>(values: &[i64], out: &mut Buffer<W>) {
    // Padding with a repeat of a real value is harmless, as repeats are dropped.
    let mut members = [Member::wrap(values[0]); 128];
    for (member, &value) in members[..4 * V::LANES].iter_mut().zip(values) {
        *member = Member::wrap(value);
    }
    let mut vectors = [V::splat(members[0]); 4];
    for (i, vector) in vectors.iter_mut().enumerate() {
        // SAFETY: four vectors have at most 128 lanes.
        *vector = sort_lanes(unsafe { V::load(members.as_ptr().add(i * V::LANES)) });
    }
    let vectors = merge_four(vectors);
    let (to, mut count) = (out.room_for(values.len()), 0);
    for (i, &vector) in vectors.iter().enumerate() {
        let repeats = vector.equal(vector.shift_in(vectors[i.saturating_sub(1)]));
        let kept = !repeats & first_lanes(V::LANES) | u32::from(i == 0);
        // SAFETY: `count` is at most the number of distinct values, for which there is room.
        unsafe { vector.store_selected(kept, to.add(count)) };
        count += V::count(kept);
    }
    // SAFETY: the loop wrote `count` members.
    unsafe { out.advance(count) }
}
