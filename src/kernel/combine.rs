//! The four operations on two sorted slices: what each keeps of the stretches that a walk finds.

use super::cpu::{Cpu, Mask, Vector, first_lanes};
use super::network::merge_two;
use super::walk::{walk, walk_tiny};
use super::{Kernel, dispatch};
use crate::blob::Buffer;
use crate::member::Member;

/// An operation on slices `a` and `b`, as the three kinds of member that it may keep.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(4))] // So that it is copied as one word.
pub(crate) struct Keep {
    pub(super) only_a: bool,
    pub(super) only_b: bool,
    pub(super) both: bool,
}

impl Keep {
    pub const INTERSECTION: Self = Self { only_a: false, only_b: false, both: true };
    pub const DIFFERENCE: Self = Self { only_a: true, only_b: false, both: false };
    pub const UNION: Self = Self { only_a: true, only_b: true, both: true };
    pub const SYMMETRIC_DIFFERENCE: Self = Self { only_a: true, only_b: true, both: false };
}

/// Up to this many members, a scalar loop ends before the first vector step would.
const TINY: usize = 12;

/// Appends the kept members to `out`. It must have room for all of `a`, and for all of `b` too
/// if members that are only in `b` are kept.
#[inline]
pub(crate) fn combine<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    let to = out.room_for(a.len() + if keep.only_b { b.len() } else { 0 });
    let count = if a.len() + b.len() <= TINY {
        let mut result = Combined { to, count: 0, keep };
        walk_tiny(a, b, &mut result);
        result.count
    } else {
        dispatch(Combine, (to, keep), (a, b))
    };
    // SAFETY: the kernel wrote `count` members, within that room.
    unsafe { out.advance(count) }
}

/// How many members of `a` are in `b`. Never more than `a` has.
#[inline]
pub(crate) fn count_shared<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> usize {
    dispatch(Combine, (core::ptr::null_mut(), Keep::INTERSECTION), (a, b))
}

struct Combine;

impl<const W: usize> Kernel<(*mut Member<W>, Keep), (&[Member<W>], &[Member<W>])> for Combine {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(
        (to, keep): (*mut Member<W>, Keep),
        (a, b): (&[Member<W>], &[Member<W>]),
    ) -> usize {
        let mut result = Combined { to, count: 0, keep };
        walk::<W, C::Vector<W>>(a, b, &mut result);
        result.count
    }
}

/// The result so far.
///
/// `to` has the room that [`combine`] asks for and one more vector, or is null to only count. A
/// walk hands over each member once, even if the input is unsorted. So `count` never exceeds the
/// members handed over that have room, and the next ones, or a vector, always fit at `to + count`.
pub(super) struct Combined<const W: usize> {
    to: *mut Member<W>,
    count: usize,
    pub keep: Keep,
}

impl<const W: usize> Combined<W> {
    /// Keeps the first `count` of `members`, and may write the rest as junk.
    ///
    /// # Safety
    /// `members` is one member, or is from a side that has room and is still to be handed over.
    /// `count` of such members are handed over by this call.
    #[inline(always)]
    pub unsafe fn append(&mut self, members: &[Member<W>], count: usize) {
        if !self.to.is_null() {
            // SAFETY: see `Combined`.
            unsafe {
                self.to.add(self.count).copy_from_nonoverlapping(members.as_ptr(), members.len())
            };
        }
        self.count += count;
    }

    /// Keeps what is wanted of the first `a_count` lanes of `a` and the first `b_count` of `b`.
    /// They cover the same stretch of values, and the other lanes are no smaller.
    ///
    /// # Safety
    /// Those lanes are handed over by this call, and there is at least one.
    #[inline(always)]
    pub unsafe fn mix<V: Vector<W>>(&mut self, a: V, a_count: usize, b: V, b_count: usize) {
        if V::LANES == 1 {
            // The two counts say which kind of member the lower one is.
            let Keep { only_a, only_b, both } = self.keep;
            let kinds = Mask::from(only_a) << 1 | Mask::from(only_b) << 2 | Mask::from(both) << 3;
            return self.select(a.min_max(b).0, kinds >> (a_count + 2 * b_count) & 1);
        }
        let unless_both = u64::from(self.keep.both).wrapping_sub(1);
        if !self.keep.only_b {
            return self.select(a, (a.found_in(b) ^ unless_both as Mask) & first_lanes(a_count));
        }
        let [low, high] = merge_two(a, b);
        // These masks span both vectors.
        let taken = u64::MAX >> (64 - (a_count + b_count));
        let repeats = u64::from(low.equal(low.shift_in(low)) & !1)
            | u64::from(high.equal(high.shift_in(low))) << V::LANES;
        let repeats = repeats & taken;
        let kept = taken & !(repeats | repeats >> 1 & unless_both);
        self.select(low, kept as Mask & first_lanes(V::LANES));
        self.select(high, (kept >> V::LANES) as Mask);
    }

    #[inline(always)]
    fn select<V: Vector<W>>(&mut self, members: V, mask: Mask) {
        if !self.to.is_null() {
            // SAFETY: see `Combined`.
            unsafe { members.store_selected(mask, self.to.add(self.count)) };
        }
        self.count += V::count(mask);
    }
}
