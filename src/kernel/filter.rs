//! Intersection and difference: the members of `a` that are, or are not, in `b`.

use super::cpu::{Cpu, Mask, Vector, first_lanes};
use super::walk::{Visitor, walk};
use super::{Kernel, dispatch};
use crate::blob::Buffer;
use crate::member::Member;

/// Which members of `a` a filter keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Shared,
    Unshared,
}

/// Appends the kept members to `out`, which must have room for all of `a`.
#[inline]
pub(crate) fn filter<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    let count = dispatch(Filter::<true>, (out.room_for(a.len()), keep), (a, b));
    // SAFETY: the kernel wrote `count` members, at most one for each of `a`.
    unsafe { out.advance(count) }
}

/// How many members of `a` are in `b`.
#[inline]
pub(crate) fn count_shared<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> usize {
    dispatch(Filter::<false>, (core::ptr::null_mut(), Keep::Shared), (a, b))
}

/// If `WRITE`, the pointer has room for all of `a` and one more vector.
struct Filter<const WRITE: bool>;

impl<const W: usize, const WRITE: bool> Kernel<(*mut Member<W>, Keep), (&[Member<W>], &[Member<W>])>
    for Filter<WRITE>
{
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(
        (to, keep): (*mut Member<W>, Keep),
        (a, b): (&[Member<W>], &[Member<W>]),
    ) -> usize {
        let mut kept =
            Kept::<W, WRITE> { to, count: 0, keep_shared: !WRITE || keep == Keep::Shared };
        walk::<W, C::Vector<W>>(a, b, &mut kept);
        kept.count
    }
}

/// The output so far. `count` never exceeds the members of `a` that have been handed over, so the
/// next stretch, or a whole vector, always fits at `to + count`.
struct Kept<const W: usize, const WRITE: bool> {
    to: *mut Member<W>,
    count: usize,
    keep_shared: bool,
}

impl<const W: usize, const WRITE: bool> Kept<W, WRITE> {
    #[inline(always)]
    fn keep_all(&mut self, members: &[Member<W>]) {
        if WRITE && !members.is_empty() {
            // SAFETY: see `Kept`.
            unsafe {
                self.to.add(self.count).copy_from_nonoverlapping(members.as_ptr(), members.len())
            };
        }
        self.count += members.len();
    }
}

impl<const W: usize, const WRITE: bool> Visitor<W> for Kept<W, WRITE> {
    #[inline(always)]
    fn only_a(&mut self, members: &[Member<W>]) {
        if !self.keep_shared {
            self.keep_all(members);
        }
    }

    #[inline(always)]
    fn only_b(&mut self, _: &[Member<W>]) {}

    #[inline(always)]
    fn both(&mut self, members: &[Member<W>]) {
        if self.keep_shared {
            self.keep_all(members);
        }
    }

    #[inline(always)]
    fn mixed<V: Vector<W>>(&mut self, a: V, a_count: usize, b: V, _: usize) {
        let invert = if self.keep_shared { 0 } else { Mask::MAX };
        let mask = (a.found_in(b) ^ invert) & first_lanes(a_count);
        if WRITE {
            // SAFETY: see `Kept`.
            unsafe { a.store_selected(mask, self.to.add(self.count)) };
        }
        self.count += V::count(mask);
    }
}
