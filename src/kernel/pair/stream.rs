//! The single steps of a merge, scalar and vector. Neither kind has a branch that depends on the
//! members.
//!
//! A vector step loads a vector of each side, and takes every member up to the smaller of the two
//! last lanes. That is nearly two vectors of members, and a member that is in both sides is always
//! taken from both in the same step:
//!
//! ```text
//! a   1 4 6 7 | 9 ...     7 is the smaller last lane, so the step takes 1 4 6 7 and 2 4 5.
//! b   2 4 5 9 | 12 ...    The next one starts at 9 on both sides.
//! ```

use core::hint::select_unpredictable;

use super::Keep;
use super::cursor::Cursor;
use super::sink::{Side, Sink};
use crate::kernel::cpu::hint::{compute_here, opaque, opaque_mask, prefetch_ahead};
use crate::kernel::cpu::{Mask, Vector, first_lanes};
use crate::kernel::sort::network::merge_two;
use crate::member::Member;

/// A merge in progress. Its sink always has [room](Sink) for the rest of both sides. Any code in
/// this folder that sets a field must preserve that invariant.
#[derive(Clone, Copy)]
pub(super) struct Stream<'a, const W: usize, const WRITES: bool> {
    pub a: Cursor<'a, W>,
    pub b: Cursor<'a, W>,
    pub sink: Sink<W, WRITES>,
}

impl<'a, const W: usize, const WRITES: bool> Stream<'a, W, WRITES> {
    /// # Safety
    /// `sink` has [room](Sink) for the slices.
    #[inline(always)]
    pub unsafe fn new(a: &'a [Member<W>], b: &'a [Member<W>], sink: Sink<W, WRITES>) -> Self {
        debug_assert!(sink.fits(sink.keep().room(a.len(), b.len())));
        Self { a: Cursor::new(a), b: Cursor::new(b), sink }
    }

    /// Returns whether both sides have `count` members left.
    #[inline(always)]
    pub fn has(&self, count: usize) -> bool {
        self.a.has(count) && self.b.has(count)
    }

    #[inline(always)]
    pub fn prefetch(&self) {
        prefetch_ahead(self.a.place(), 1);
        prefetch_ahead(self.b.place(), 1);
    }

    /// Takes at least one member, and at most a vector of each side.
    ///
    /// # Safety
    /// Both sides have a vector of members left, and `keep` equals the sink's `keep()`.
    #[inline(always)]
    pub unsafe fn step<V: Vector<W>>(&mut self, keep: Keep) {
        debug_assert!(self.has(V::LANES) && keep == self.sink.keep());
        // SAFETY: the caller vouches for the members.
        unsafe {
            if V::LANES == 1 {
                return self.scalar_step(keep);
            }
            let vectors = [V::load(self.a.place()), V::load(self.b.place())];
            self.vector_step(keep, vectors, None);
        }
    }

    /// Does the same as [`step`](Self::step) for an intersection or a difference, but with two
    /// vectors of each side. It compares four pairs of vectors, but the next step does not depend
    /// on those comparisons. So it consumes twice as many members in little more time.
    ///
    /// # Safety
    /// Both sides have two vectors of members left, `keep` equals the sink's `keep()`,
    /// `keep.only_b` is false, and [`Vector::finds_at_once`] has returned true.
    #[inline(always)]
    pub unsafe fn double_step<V: Vector<W>>(&mut self, keep: Keep) {
        debug_assert!(self.has(2 * V::LANES) && keep == self.sink.keep() && !keep.only_b);
        let (a_place, b_place) = (self.a.place(), self.b.place());
        // SAFETY: the caller vouches for the members and the instruction. No more lanes are kept
        // than skipped, and the side with the smaller last member advances by at least one member.
        unsafe {
            let a = [V::load(a_place), V::load(a_place.add(V::LANES))];
            let b = [V::load(b_place), V::load(b_place.add(V::LANES))];
            let a_taken = up_to(a, *opaque(b_place).add(2 * V::LANES - 1));
            let b_taken = up_to(b, *opaque(a_place).add(2 * V::LANES - 1));
            let a_count = V::count(a_taken[0]) + V::count(a_taken[1]);
            let b_count = V::count(b_taken[0]) + V::count(b_taken[1]);
            compute_here(a_count, b_count);
            for i in 0..2 {
                let shared = a[i].found_at_once(b[0]) | a[i].found_at_once(b[1]);
                self.sink.take_lanes(a[i], keep.lanes(V::LANES, shared) & a_taken[i]);
            }
            self.a.skip(a_count);
            self.b.skip(b_count);
        }
    }

    /// Does the same as [`step`](Self::step) near the end of a side, by padding the vectors.
    ///
    /// # Safety
    /// Both sides have a member left.
    #[inline(always)]
    pub unsafe fn padded_step<V: Vector<W>>(&mut self) {
        let (a, b, largest) = (self.a.rest(), self.b.rest(), Member::wrap(Member::<W>::MAX));
        let vectors = [V::load_padded(a, largest), V::load_padded(b, largest)];
        let lens = [a.len().min(V::LANES), b.len().min(V::LANES)];
        // SAFETY: the caller vouches that neither length is 0.
        unsafe { self.vector_step(self.sink.keep(), vectors, Some(lens)) }
    }

    /// Takes scalar steps until a side ends.
    #[inline(always)]
    pub fn scalar_merge(&mut self) {
        self.sink.keep().as_constant(
            #[inline(always)]
            |keep| {
                while self.has(1) {
                    // SAFETY: both sides have a member.
                    unsafe { self.scalar_step(keep) };
                }
            },
        );
    }

    /// Takes the rest of the remaining side, if the operation keeps it, and returns the sink's
    /// count. One side must have ended.
    #[inline(always)]
    pub fn take_rest(mut self) -> usize {
        let [a, b] = Side::both(self.a.rest(), self.b.rest(), self.sink.keep());
        let rest = if a.members.is_empty() { b } else { a };
        if rest.kept && !rest.members.is_empty() {
            // SAFETY: the sink has room for what is left.
            unsafe { self.sink.take_all(rest.members) };
        }
        self.sink.count()
    }

    /// Takes the smaller of the two next members, or both if they are equal.
    ///
    /// # Safety
    /// As for [`step`](Self::step), with one lane.
    #[inline(always)]
    unsafe fn scalar_step(&mut self, keep: Keep) {
        debug_assert!(self.has(1));
        // SAFETY: the caller vouches for both members, and a member that is kept is also skipped.
        unsafe {
            let (x, y) = ((*self.a.place()).get(), (*self.b.place()).get());
            let (member, kept) = match (keep.only_b, keep.both) {
                (false, true) => (x, x == y),
                (false, false) => (x, x < y),
                (true, both) => (select_unpredictable(x < y, x, y), both || x != y),
            };
            self.sink.take_one(Member::wrap(member), kept);
            self.a.skip_if(x <= y);
            self.b.skip_if(x >= y);
        }
    }

    /// Takes the members of both vectors, up to the smaller of their two last members. The side
    /// that has that member advances by at least one, so the stream advances even if it is
    /// unsorted.
    ///
    /// # Safety
    /// The vectors hold the next members of the two sides. If `padded` is `None`, every lane holds
    /// a member. Otherwise `padded` gives the number of members in each vector, which is at least
    /// one.
    #[inline(always)]
    unsafe fn vector_step<V: Vector<W>>(
        &mut self,
        keep: Keep,
        [a, b]: [V; 2],
        padded: Option<[usize; 2]>,
    ) {
        let lens = padded.unwrap_or([V::LANES; 2]);
        debug_assert!(lens[0] > 0 && lens[1] > 0 && self.a.has(lens[0]) && self.b.has(lens[1]));
        // SAFETY: the counts are within the lengths, and no more lanes are kept than skipped.
        unsafe {
            // The next step depends on these two members. Without `opaque`, the compiler would
            // extract them from the vectors, which takes twice as long as loading them again.
            let a_last = *opaque(self.a.place()).add(lens[0] - 1);
            let b_last = *opaque(self.b.place()).add(lens[1] - 1);
            let a_count = lens[0].min(V::LANES - V::splat(b_last).count_less(a));
            let b_count = lens[1].min(V::LANES - V::splat(a_last).count_less(b));
            // The CPU runs its oldest instructions first. So compute the counts, which the next
            // step depends on, before the other stream's comparisons.
            compute_here(a_count, b_count);
            if keep.only_b {
                self.sink.take_merged(merge_two(a, b), a_count + b_count);
            } else {
                self.sink.take_filtered(a, a_count, b, padded.is_some());
            }
            self.a.skip(a_count);
            self.b.skip(b_count);
        }
    }
}

/// Returns, for each vector, the mask of the lanes that are at most `last`.
#[inline(always)]
fn up_to<const W: usize, V: Vector<W>>([low, high]: [V; 2], last: Member<W>) -> [Mask; 2] {
    let (last, all) = (V::splat(last), first_lanes(V::LANES));
    // Without `opaque_mask`, the compiler would combine the two masks, which would delay the next
    // step.
    [opaque_mask(last.less(low) ^ all), opaque_mask(last.less(high) ^ all)]
}
