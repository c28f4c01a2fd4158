//! Where the members go that an operation keeps.

use super::Keep;
use super::copy::copy;
use crate::blob::{Buffer, SLACK, bytes_of};
use crate::kernel::cpu::hint::opaque_mask;
use crate::kernel::cpu::{Mask, Vector, first_lanes};
use crate::member::Member;

/// What is left of one slice, and whether the members that only it has are kept.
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

/// The result so far. A sink that `WRITES` puts the kept members side by side, and counts only
/// those that it has written. The other kind only counts the members of an intersection.
///
/// # Safety
/// The `take` functions write without a check, except in a debug build. A sink has *room* for two
/// slices if [`Keep::room`] members of theirs fit behind what it has, and [`JUNK`](Self::JUNK)
/// more. It keeps room for what is left of them as long as the caller keeps one rule, even if the
/// input is unsorted: keep no more members than you pass. An intersection or a difference has only
/// the room of `a`, so there only members of `a` count as passed. A method that finishes the pair
/// may also keep each member of the shorter side once.
#[derive(Clone, Copy)]
pub(super) struct Sink<const W: usize, const WRITES: bool> {
    to: *mut Member<W>,
    count: usize,
    /// How many members can be written at `to`, junk included.
    capacity: usize,
    keep: Keep,
}

impl<const W: usize> Sink<W, true> {
    /// A sink with [room](Sink) for `room` members at the end of `out`. The buffer's slack takes
    /// the junk of two streams.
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
    /// Members that a store may write behind those that it keeps: the longest vector.
    pub const JUNK: usize = 64 / W;

    #[inline(always)]
    pub fn keep(&self) -> Keep {
        if WRITES { self.keep } else { Keep::INTERSECTION }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether `count` more members fit, and the junk. It serves the debug assertions.
    pub fn fits(&self, count: usize) -> bool {
        !WRITES || self.count + count + Self::JUNK <= self.capacity
    }

    /// A sink for the part of this empty one's room from position `start` on: `len` members, or all
    /// the rest.
    #[inline(always)]
    pub fn part(&self, start: usize, len: Option<usize>) -> Self {
        debug_assert!(self.count == 0 && (!WRITES || start + len.unwrap_or(0) <= self.capacity));
        let capacity = len.unwrap_or(self.capacity.wrapping_sub(start));
        Self { to: self.to.wrapping_add(start), capacity, ..*self }
    }

    /// Moves the members to the empty `other`, which has room for them, and returns how many.
    #[inline(always)]
    pub unsafe fn move_to(&self, other: Self) -> usize {
        debug_assert!(other.count == 0 && other.fits(self.count));
        if WRITES {
            // SAFETY: so many members have been written, and the caller vouches for the room.
            unsafe { self.to.copy_to(other.to, self.count) };
        }
        self.count
    }

    /// Keeps all of `members`, which are the next ones of a side that has room.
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

    /// As `take_all`, for a constant number of members of which only the first `count` are kept.
    /// All are written, which fits because the rest are still to come.
    #[inline(always)]
    pub unsafe fn take_block(&mut self, members: &[Member<W>], count: usize) {
        debug_assert!(self.fits(members.len()) && count <= members.len());
        debug_assert!(members.len().is_power_of_two());
        // In one part a long block would be a call of memcpy.
        let parts = if size_of_val(members) > 256 { 4 } else { 1 };
        let (to, len) = (self.to.wrapping_add(self.count), members.len() / parts);
        for at in (0..parts).filter(|_| WRITES).map(|part| part * len) {
            // SAFETY: they fit, by the rule of `Sink`.
            unsafe { to.add(at).copy_from_nonoverlapping(members.as_ptr().add(at), len) };
        }
        self.count += count;
    }

    /// Where the next member goes, for a method that writes members itself.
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
        // SAFETY: the caller keeps the rule.
        unsafe { self.take_lanes(member, kept.into()) }
    }

    /// For an intersection or a difference: takes the first `count` lanes of `a`, given the sorted
    /// lanes of `b`. Unless they are `padded`, the other lanes of `a` are above all of `b`'s.
    #[inline(always)]
    pub unsafe fn take_filtered<V: Vector<W>>(&mut self, a: V, count: usize, b: V, padded: bool) {
        debug_assert!(count <= V::LANES && !self.keep().only_b);
        if !WRITES && !padded {
            return self.count += a.count_found_in(b);
        }
        let kept = self.keep().lanes(count, a.found_in(b));
        // Real sets often share nothing. Until they do, this branch predicts, and it saves a store
        // that would wait for the whole step.
        if !WRITES || kept as usize | self.count != 0 {
            // SAFETY: these are among the lanes that the caller hands over.
            unsafe { self.take_lanes(a, kept) };
        }
    }

    /// For a union or a symmetric difference: takes the first `count` lanes of both sides merged.
    /// A shared member is there twice. For 1 3 5 and 3 4, padded to four lanes:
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
            // Left alone, the compiler would pack both comparisons into one, in more instructions.
            repeats |= u64::from(opaque_mask(merged[i].equal(before))) << (i * V::LANES);
        }
        // Lane 0 has no lane before it.
        repeats &= taken & !1;
        let unless_both = u64::from(self.keep().both).wrapping_sub(1);
        let kept = taken & !(repeats | repeats >> 1 & unless_both);
        for (i, vector) in merged.into_iter().enumerate() {
            let mask = (kept >> (i * V::LANES)) as Mask & first_lanes(V::LANES);
            // SAFETY: these are among the `count` lanes that the caller hands over.
            unsafe { self.take_lanes(vector, mask) };
        }
    }
}
