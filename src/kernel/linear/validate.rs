//! Deep validation: whether the members ascend strictly.

use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch, first_lanes};
use crate::kernel::method::pads_quickly;
use crate::member::Member;

/// Two slices of up to this many vectors each are checked in one loop.
const SHORT: usize = 4;

#[inline]
pub(crate) fn ascends<const W: usize>(members: &[Member<W>]) -> bool {
    if members.len() <= 2 {
        return members.is_sorted_by(|a, b| a < b);
    }
    dispatch(Ascends(members))
}

/// Returns whether both slices ascend. On short slices that takes little longer than checking one.
#[inline(never)]
pub(crate) fn both_ascend<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    dispatch(BothAscend(&[a, b]))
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
        } else if pads_quickly(C::BACKEND) {
            start_rises::<W, C::Vector<W>>(members)
        } else {
            members.is_sorted_by(|a, b| a < b)
        }
    }
}

struct BothAscend<'a, const W: usize>(&'a [&'a [Member<W>]; 2]);

impl<const W: usize> Kernel for BothAscend<'_, W> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cpu>(self) -> bool {
        let ([mut a, mut b], lanes) = (*self.0, C::Vector::<W>::LANES);
        if !pads_quickly(C::BACKEND) || a.len().max(b.len()) > SHORT * lanes {
            return each_ascends(a, b);
        }
        let mut rises = true;
        loop {
            rises &= start_rises::<W, C::Vector<W>>(a) & start_rises::<W, C::Vector<W>>(b);
            if a.len().max(b.len()) <= lanes + 1 {
                return rises;
            }
            (a, b) = (&a[lanes.min(a.len())..], &b[lanes.min(b.len())..]);
        }
    }
}

#[inline(never)]
fn each_ascends<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    ascends(a) && ascends(b)
}

/// Returns whether the first `LANES + 1` members ascend, or all of them if there are fewer. It has
/// no branch on their number.
#[inline(always)]
fn start_rises<const W: usize, V: Vector<W>>(members: &[Member<W>]) -> bool {
    let pairs = members.len().saturating_sub(1);
    let lower = V::load_padded(&members[..pairs], Member::wrap(0));
    let higher = V::load_padded(&members[members.len() - pairs..], Member::wrap(1));
    V::all_less(&[[lower, higher]])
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
