//! Plain Rust, for any CPU and byte order. With one lane the kernels become branch-free scalar
//! loops, which measure faster than imitating a wider vector in general registers.

use core::hint::select_unpredictable;

use super::{Backend, Cpu, Mask, Vector};
use crate::kernel::cpu::Kernel;
use crate::member::Member;

pub(in crate::kernel) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Portable>()
}

pub(in crate::kernel) struct Portable;

impl Cpu for Portable {
    const BACKEND: Backend = Backend::Portable;
    type Vector<const W: usize> = Member<W>;
    type ShortVector<const W: usize> = Member<W>;
}

impl<const W: usize> Vector<W> for Member<W> {
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(member: Self) -> Self {
        member
    }

    #[inline(always)]
    unsafe fn load(from: *const Self) -> Self {
        // SAFETY: the caller vouches for one member.
        unsafe { from.read() }
    }

    #[inline(always)]
    unsafe fn store_selected(self, _: Mask, to: *mut Self) {
        // SAFETY: the caller vouches for one member.
        unsafe { to.write(self) }
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Mask {
        (self.get() == other.get()).into()
    }

    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        (self < other).into()
    }

    #[inline(always)]
    fn found_in(self, sorted: Self) -> Mask {
        self.equal(sorted)
    }

    #[inline(always)]
    fn min_max(self, other: Self) -> (Self, Self) {
        let swap = other < self;
        (select_unpredictable(swap, other, self), select_unpredictable(swap, self, other))
    }

    #[inline(always)]
    fn exchange(self, _: usize) -> Self {
        self
    }

    #[inline(always)]
    fn blend(self, other: Self, mask: Mask) -> Self {
        select_unpredictable(mask & 1 == 0, self, other)
    }

    #[inline(always)]
    fn shift_in(self, before: Self) -> Self {
        before
    }

    #[inline(always)]
    fn count(mask: Mask) -> usize {
        mask as usize
    }
}
