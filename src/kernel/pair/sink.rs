//! `Sink` receives the members that an operation keeps, and writes or counts them.

use super::Keep;
use super::copy::copy;
use crate::blob::{Buffer, SLACK, bytes_of};
use crate::kernel::cpu::hint::opaque_mask;
use crate::kernel::cpu::{Mask, Vector, first_lanes};
use crate::member::Member;

/// The unread members of one slice, and whether the operation keeps the members that are in this
/// slice but not in the other.
#[derive(Clone, Copy)]
pub(super) struct Side<'a, const W: usize> {
    pub members: &'a [Member<W>],
    pub kept: bool,
}

impl<'a, const W: usize> Side<'a, W> {
    #[inline(always)]
    pub fn both(a: &'a [Member<W>], b: &'a [Member<W>], keep: Keep) -> [Self; 2] {
        [Self { members: a, kept: keep.only_a }, Self { members: b, kept: keep.only_b }]
    }
}

/// The result so far. If `WRITES` is true, the sink writes the kept members consecutively, and its
/// count is the number that it has written. Otherwise it only counts the members of an
/// intersection.
///
/// # Safety
/// The `take` functions write without a bounds check, except in a debug build. A sink has *room*
/// for two slices if, after the members that it already holds, it can hold [`Keep::room`] members
/// for those slices and [`JUNK`](Self::JUNK) more.
///
/// A sink goes on having room for the rest of the slices, even if they are unsorted, as long as the
/// caller follows one rule: keep no more members than you consume from the slices. An intersection
/// or a difference has room only for `a`, so there only members of `a` count as consumed. A method
/// that finishes the pair may also keep each member of the shorter side once.
#[derive(Clone, Copy)]
pub(super) struct Sink<const W: usize, const WRITES: bool> {
    to: *mut Member<W>,
    count: usize,
    /// How many members can be written at `to`, junk included.
    capacity: usize,
    keep: Keep,
}

impl<const W: usize> Sink<W, true> {
    /// Returns a sink with [room](Sink) for `room` members at the end of `out`. The buffer's slack
    /// is large enough for the junk that two streams may write.
    #[inline(always)]
    pub fn writer(out: &mut Buffer<W>, room: usize, keep: Keep) -> Self {
        const { assert!(2 * Self::JUNK * W <= SLACK) };
        Self { to: out.room_for(room), count: 0, capacity: room + SLACK / W, keep }
    }
}

impl<const W: usize> Sink<W, false> {
    pub const COUNTER: Self =
        Self { to: core::ptr::null_mut(), count: 0, capacity: 0, keep: Keep::INTERSECTION };
}

impl<const W: usize, const WRITES: bool> Sink<W, WRITES> {
    /// The most junk members that a store may write after the kept members: the lanes of the
    /// largest vector.
    pub const JUNK: usize = 64 / W;

    #[inline(always)]
    pub fn keep(&self) -> Keep {
        if WRITES { self.keep } else { Keep::INTERSECTION }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Returns whether `count` more members fit, with `JUNK` after them. It is for debug
    /// assertions.
    pub fn fits(&self, count: usize) -> bool {
        !WRITES || self.count + count + Self::JUNK <= self.capacity
    }

    /// Returns a sink that writes into this sink's space from position `start` on. Its capacity is
    /// `len` members, or all the remaining space if `len` is `None`. This sink must be empty.
    #[inline(always)]
    pub fn part(&self, start: usize, len: Option<usize>) -> Self {
        debug_assert!(self.count == 0 && (!WRITES || start + len.unwrap_or(0) <= self.capacity));
        let capacity = len.unwrap_or(self.capacity.wrapping_sub(start));
        Self { to: self.to.wrapping_add(start), capacity, ..*self }
    }

    /// Moves this sink's members to `other`, and returns their number. `other` must be empty, and
    /// have room for them.
    #[inline(always)]
    pub unsafe fn move_to(&self, other: Self) -> usize {
        debug_assert!(other.count == 0 && other.fits(self.count));
        if WRITES {
            // SAFETY: `self.count` members have been written, and the caller vouches for the room.
            unsafe { self.to.copy_to(other.to, self.count) };
        }
        self.count
    }

    /// Keeps all of `members`. They must be the next members of a side for which the sink has room.
    #[inline(always)]
    pub unsafe fn take_all(&mut self, members: &[Member<W>]) {
        debug_assert!(self.fits(members.len()));
        if WRITES {
            let (from, to) = (bytes_of(members), self.to.wrapping_add(self.count));
            // SAFETY: they fit, by the rule of `Sink`.
            copy(from, unsafe { core::slice::from_raw_parts_mut(to.cast(), from.len()) });
        }
        self.count += members.len();
    }

    /// Does the same as `take_all`, but keeps only the first `count` of `members`, whose length is
    /// a constant. It writes all of them, which fits because the sink has room for the unconsumed
    /// members too.
    #[inline(always)]
    pub unsafe fn take_block(&mut self, members: &[Member<W>], count: usize) {
        debug_assert!(self.fits(members.len()) && count <= members.len());
        debug_assert!(members.len().is_power_of_two());
        // Copy a long block in four parts, since a single copy would compile to a call of `memcpy`.
        let parts = if size_of_val(members) > 256 { 4 } else { 1 };
        let (to, len) = (self.to.wrapping_add(self.count), members.len() / parts);
        for at in (0..parts).filter(|_| WRITES).map(|part| part * len) {
            // SAFETY: they fit, by the rule of `Sink`.
            unsafe { to.add(at).copy_from_nonoverlapping(members.as_ptr().add(at), len) };
        }
        self.count += count;
    }

    /// Returns where the next member goes, for a method that writes members itself.
    #[inline(always)]
    pub fn end(&self) -> *mut Member<W> {
        self.to.wrapping_add(self.count)
    }

    /// Keeps `count` members that have been written at the [`end`](Self::end).
    #[inline(always)]
    pub unsafe fn take_written(&mut self, count: usize) {
        debug_assert!(WRITES && self.fits(count));
        self.count += count;
    }

    /// Keeps the lanes in `mask`.
    #[inline(always)]
    pub unsafe fn take_lanes<V: Vector<W>>(&mut self, members: V, mask: Mask) {
        const { assert!(V::LANES <= Self::JUNK) };
        debug_assert!(self.fits(V::count(mask)) && mask & !first_lanes(V::LANES) == 0);
        if WRITES {
            // SAFETY: a vector fits, by the rule of `Sink`.
            unsafe { members.store_selected(mask, self.to.add(self.count)) };
        }
        self.count += V::count(mask);
    }

    #[inline(always)]
    pub unsafe fn take_one(&mut self, member: Member<W>, kept: bool) {
        // SAFETY: the caller follows the rule of `Sink`.
        unsafe { self.take_lanes(member, kept.into()) }
    }

    /// Filters the first `count` lanes of `a` by the sorted lanes of `b`, for an intersection or a
    /// difference. Unless `padded` is true, the remaining lanes of `a` must be greater than every
    /// lane of `b`.
    #[inline(always)]
    pub unsafe fn take_filtered<V: Vector<W>>(&mut self, a: V, count: usize, b: V, padded: bool) {
        debug_assert!(count <= V::LANES && !self.keep().only_b);
        if !WRITES && !padded {
            return self.count += a.count_found_in(b);
        }
        let kept = self.keep().lanes(count, a.found_in(b));
        // Real sets often have no members in common. While nothing has been kept, this branch is
        // predicted, and it skips a store that would have to wait for the whole step.
        if !WRITES || kept as usize | self.count != 0 {
            // SAFETY: the kept lanes are among the `count` lanes that the caller consumes.
            unsafe { self.take_lanes(a, kept) };
        }
    }

    /// Keeps the members of a union or a symmetric difference. `merged` holds both sides in sorted
    /// order, so a shared member occurs twice, and only its first `count` lanes are used. For the
    /// sides 1 3 5 and 3 4, each padded to four lanes:
    ///
    /// ```text
    /// merged                 1 3 3 4   5 . . .
    /// taken                  x x x x   x
    /// repeats                    x               equal to the lane before
    /// union                  x x   x   x         taken, less the repeats
    /// symmetric difference   x     x   x         and less the lane before each
    /// ```
    #[inline(always)]
    pub unsafe fn take_merged<V: Vector<W>, const N: usize>(
        &mut self,
        merged: [V; N],
        count: usize,
    ) {
        debug_assert!((1..=N * V::LANES).contains(&count) && self.keep().only_b);
        let (taken, mut repeats) = (u64::MAX >> (64 - count), 0);
        for i in 0..N {
            let before = merged[i].shift_in(merged[i.saturating_sub(1)]);
            // Without `opaque_mask`, the compiler would pack the results of two comparisons into
            // one vector, which takes more instructions.
            repeats |= u64::from(opaque_mask(merged[i].equal(before))) << (i * V::LANES);
        }
        // Lane 0 has no lane before it.
        repeats &= taken & !1;
        let unless_both = u64::from(self.keep().both).wrapping_sub(1);
        let kept = taken & !(repeats | repeats >> 1 & unless_both);
        for (i, vector) in merged.into_iter().enumerate() {
            let mask = (kept >> (i * V::LANES)) as Mask & first_lanes(V::LANES);
            // SAFETY: the kept lanes are among the `count` lanes that the caller consumes.
            unsafe { self.take_lanes(vector, mask) };
        }
    }
}
