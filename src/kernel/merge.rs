//! Union and symmetric difference: the members of both sides, in order.

use core::marker::PhantomData;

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
    let count = dispatch(Merge { to: out.room_for(a.len() + b.len()), shared }, (a, b));
    // SAFETY: the kernel wrote `count` members, at most one for each of `a` and `b`.
    unsafe { out.advance(count) }
}

/// `to` has room for both inputs and one more vector.
struct Merge<const W: usize> {
    to: *mut Member<W>,
    shared: Shared,
}

impl<const W: usize> Kernel<(&[Member<W>], &[Member<W>])> for Merge<W> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self, (a, b): (&[Member<W>], &[Member<W>])) -> usize {
        let Self { to, shared } = self;
        let mut merged = Merged::<W, C::Vector<W>> { to, count: 0, shared, vector: PhantomData };
        let (a, b) = walk(a, b, &mut merged);
        let rest = if a.is_empty() { b } else { a };
        // SAFETY: `count` is at most the members before `rest`.
        unsafe { to.add(merged.count).copy_from_nonoverlapping(rest.as_ptr(), rest.len()) };
        merged.count + rest.len()
    }
}

/// The output so far. `count` never exceeds the members that have been seen, so a vector always
/// fits at `to + count`.
struct Merged<const W: usize, V> {
    to: *mut Member<W>,
    count: usize,
    shared: Shared,
    vector: PhantomData<V>,
}

impl<const W: usize, V: Vector<W>> Merged<W, V> {
    #[inline(always)]
    fn keep_all(&mut self, members: V) {
        // SAFETY: see `Merged`.
        unsafe { members.store(self.to.add(self.count)) };
        self.count += V::LANES;
    }

    #[inline(always)]
    fn keep(&mut self, members: V, mask: Mask) {
        // SAFETY: see `Merged`.
        unsafe { members.store_selected(mask, self.to.add(self.count)) };
        self.count += V::count(mask);
    }
}

impl<const W: usize, V: Vector<W>> Visitor<W, V> for Merged<W, V> {
    #[inline(always)]
    fn only_a(&mut self, members: V) {
        self.keep_all(members);
    }

    #[inline(always)]
    fn only_b(&mut self, members: V) {
        self.keep_all(members);
    }

    #[inline(always)]
    fn both(&mut self, members: V) {
        if self.shared == Shared::KeepOne {
            self.keep_all(members);
        }
    }

    #[inline(always)]
    fn mixed(&mut self, a: V, a_count: usize, b: V, b_count: usize) {
        let [low, high] = merge_two(a, b);
        // These masks span both vectors. A step takes from 1 to 64 lanes.
        let taken = u64::MAX >> (64 - (a_count + b_count));
        let repeats = u64::from(low.equal(low.shift_in(low)) & !1)
            | u64::from(high.equal(high.shift_in(low))) << V::LANES;
        let repeats = repeats & taken;
        let dropped = if self.shared == Shared::KeepOne { repeats } else { repeats | repeats >> 1 };
        let kept = taken & !dropped;
        self.keep(low, kept as Mask & first_lanes(V::LANES));
        self.keep(high, (kept >> V::LANES) as Mask);
    }
}
