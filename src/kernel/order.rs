//! Deep validation: whether the members ascend strictly.

use super::cpu::{Cpu, Vector, first_lanes};
use super::{Kernel, dispatch};
use crate::member::Member;

#[inline]
pub(crate) fn ascends<const W: usize>(members: &[Member<W>]) -> bool {
    dispatch(Ascends(members), ())
}

struct Ascends<'a, const W: usize>(&'a [Member<W>]);

impl<const W: usize> Kernel<()> for Ascends<'_, W> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cpu>(self, (): ()) -> bool {
        ascends_with::<W, C::Vector<W>>(self.0)
    }
}

/// Compares each vector with the one that starts a member later. There is no early exit, since
/// nearly every blob is valid.
#[inline(always)]
fn ascends_with<const W: usize, V: Vector<W>>(members: &[Member<W>]) -> bool {
    let Some(last_start) = members.len().checked_sub(V::LANES + 1) else {
        return members.is_sorted_by(|a, b| a < b);
    };
    // SAFETY: from any start up to `last_start` there are LANES + 1 members.
    unsafe {
        let last = members.as_ptr().add(last_start);
        let mut rising = V::load(last).less(V::load(last.add(1)));
        for i in 0..last_start.div_ceil(V::LANES) {
            let at = members.as_ptr().add(i * V::LANES);
            rising &= V::load(at).less(V::load(at.add(1)));
        }
        rising == first_lanes(V::LANES)
    }
}
