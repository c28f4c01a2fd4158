//! Union and symmetric difference: the members of both sides, in order.

use super::cpu::{Cpu, Mask, Vector, first_lanes};
use super::network::merge_two;
use super::walk::{Visitor, walk};
use super::{Kernel, dispatch};
use crate::blob::Buffer;
use crate::member::Member;

/// What a merge does with a member that is on both sides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shared {
    KeepOne,
    DropBoth,
}

/// Appends the merged members to `out`, which must have room for all of `a` and `b`.
#[inline]
pub(crate) fn merge<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    shared: Shared,
    out: &mut Buffer<W>,
) {
    let count = dispatch(Merge, (out.room_for(a.len() + b.len()), shared), (a, b));
    // SAFETY: the kernel wrote `count` members, at most one for each of `a` and `b`.
    unsafe { out.advance(count) }
}

/// The pointer has room for both inputs and one more vector.
struct Merge;

impl<const W: usize> Kernel<(*mut Member<W>, Shared), (&[Member<W>], &[Member<W>])> for Merge {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(
        (to, shared): (*mut Member<W>, Shared),
        (a, b): (&[Member<W>], &[Member<W>]),
    ) -> usize {
        let mut merged = Merged { to, count: 0, shared };
        walk::<W, C::Vector<W>>(a, b, &mut merged);
        merged.count
    }
}

/// The output so far. `count` never exceeds the members that have been handed over, so the next
/// stretch, or a whole vector, always fits at `to + count`.
struct Merged<const W: usize> {
    to: *mut Member<W>,
    count: usize,
    shared: Shared,
}

impl<const W: usize> Merged<W> {
    #[inline(always)]
    fn keep<V: Vector<W>>(&mut self, members: V, mask: Mask) {
        // SAFETY: see `Merged`.
        unsafe { members.store_selected(mask, self.to.add(self.count)) };
        self.count += V::count(mask);
    }
}

impl<const W: usize> Visitor<W> for Merged<W> {
    #[inline(always)]
    fn only_a(&mut self, members: &[Member<W>]) {
        if !members.is_empty() {
            // SAFETY: see `Merged`.
            unsafe {
                self.to.add(self.count).copy_from_nonoverlapping(members.as_ptr(), members.len())
            };
            self.count += members.len();
        }
    }

    #[inline(always)]
    fn only_b(&mut self, members: &[Member<W>]) {
        self.only_a(members);
    }

    #[inline(always)]
    fn both(&mut self, members: &[Member<W>]) {
        if self.shared == Shared::KeepOne {
            self.only_a(members);
        }
    }

    #[inline(always)]
    fn mixed<V: Vector<W>>(&mut self, a: V, a_count: usize, b: V, b_count: usize) {
        let [low, high] = merge_two(a, b);
        let cancel = if self.shared == Shared::DropBoth { u64::MAX } else { 0 };
        if V::LANES == 1 {
            // The same as below, in far fewer instructions: only the lower lane can be kept.
            return self.keep(low, 1 ^ a.equal(b) & cancel as Mask);
        }
        // These masks span both vectors. A step takes from 1 to 64 lanes.
        let taken = u64::MAX >> (64 - (a_count + b_count));
        let repeats = u64::from(low.equal(low.shift_in(low)) & !1)
            | u64::from(high.equal(high.shift_in(low))) << V::LANES;
        let repeats = repeats & taken;
        let kept = taken & !(repeats | repeats >> 1 & cancel);
        self.keep(low, kept as Mask & first_lanes(V::LANES));
        self.keep(high, (kept >> V::LANES) as Mask);
    }
}
