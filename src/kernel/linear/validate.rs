//! Deep validation: whether the members ascend strictly.

use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch, first_lanes};
use crate::member::Member;

#[inline]
pub(crate) fn ascends<const W: usize>(members: &[Member<W>]) -> bool {
    if members.len() <= 4 {
        return members.is_sorted_by(|a, b| a < b);
    }
    dispatch(Ascends(members))
}

struct Ascends<'a, const W: usize>(&'a [Member<W>]);

impl<const W: usize> Kernel for Ascends<'_, W> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cpu>(self) -> bool {
        let members = self.0;
        if members.len() > C::Vector::<W>::LANES {
            // SAFETY: there are more than `LANES` members.
            unsafe { ascends_with::<W, C::Vector<W>>(members) }
        } else {
            members.is_sorted_by(|a, b| a < b)
        }
    }
}

/// Compares each member with the one before it. There is no early exit, since nearly every blob
/// is valid.
///
/// # Safety
/// There are more than `LANES` members.
#[inline(always)]
unsafe fn ascends_with<const W: usize, V: Vector<W>>(members: &[Member<W>]) -> bool {
    debug_assert!(members.len() > V::LANES);
    let (start, last) = (members.as_ptr(), members.len() - V::LANES);
    // SAFETY: every load starts at or before `last`.
    unsafe {
        let at_ends = V::load(start).less(V::load(start.add(1)))
            & V::load(start.add(last - 1)).less(V::load(start.add(last)));
        // The two ends have been checked above. Between them, each vector is loaded once, and is
        // aligned if possible so that it lies in one cache line.
        let aligned = V::LANES - start.addr() / W % V::LANES;
        let rising = V::rising(at_ends, *start.add(aligned - 1), members.get_unchecked(aligned..));
        rising == first_lanes(V::LANES)
    }
}
