//! Four lanes in plain Rust, for any CPU and byte order. The gain is from having no branches.

use core::array;
use core::hint::select_unpredictable;

use super::{Backend, Cpu, Mask, Vector};
use crate::kernel::Kernel;
use crate::member::Member;

#[inline(never)]
pub(in crate::kernel) fn run<A, K: Kernel<A>>(kernel: K, argument: A) -> K::Output {
    kernel.run::<Portable>(argument)
}

struct Portable;

impl Cpu for Portable {
    const BACKEND: Backend = Backend::Portable;
    type Vector<const W: usize> = Quad;
}

#[derive(Clone, Copy)]
struct Quad([i64; 4]);

#[inline(always)]
fn mask_of(lane_is_set: impl Fn(usize) -> bool) -> Mask {
    (0..4).fold(0, |mask, i| mask | Mask::from(lane_is_set(i)) << i)
}

impl<const W: usize> Vector<W> for Quad {
    const LANES: usize = 4;

    #[inline(always)]
    fn splat(member: Member<W>) -> Self {
        Self([member.get(); 4])
    }

    #[inline(always)]
    unsafe fn load(from: *const Member<W>) -> Self {
        // SAFETY: the caller vouches for four members.
        Self(array::from_fn(|i| unsafe { from.add(i).read() }.get()))
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut Member<W>) {
        // SAFETY: the caller vouches for four members.
        unsafe { to.cast::<[Member<W>; 4]>().write(self.0.map(Member::wrap)) }
    }

    #[inline(always)]
    unsafe fn store_selected(self, mask: Mask, to: *mut Member<W>) {
        let mut count = 0;
        for (i, lane) in self.0.into_iter().enumerate() {
            // SAFETY: the caller vouches for four members, and `count` is at most `i`.
            unsafe { to.add(count).write(Member::wrap(lane)) };
            count += (mask >> i & 1) as usize;
        }
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Mask {
        mask_of(|i| self.0[i] == other.0[i])
    }

    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        mask_of(|i| self.0[i] < other.0[i])
    }

    #[inline(always)]
    fn found_in(self, Self([a, b, c, d]): Self) -> Mask {
        mask_of(|i| {
            let (low, high) = select_unpredictable(self.0[i] <= b, (a, b), (c, d));
            (self.0[i] == low) | (self.0[i] == high)
        })
    }

    #[inline(always)]
    fn min_max(self, other: Self) -> (Self, Self) {
        let swap = |i: usize| other.0[i] < self.0[i];
        (
            Self(array::from_fn(|i| select_unpredictable(swap(i), other.0[i], self.0[i]))),
            Self(array::from_fn(|i| select_unpredictable(swap(i), self.0[i], other.0[i]))),
        )
    }

    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        Self(array::from_fn(|i| self.0[i ^ distance]))
    }

    #[inline(always)]
    fn blend(self, other: Self, mask: Mask) -> Self {
        Self(array::from_fn(|i| if mask >> i & 1 == 0 { self.0[i] } else { other.0[i] }))
    }

    #[inline(always)]
    fn shift_in(self, before: Self) -> Self {
        Self([before.0[3], self.0[0], self.0[1], self.0[2]])
    }

    #[inline(always)]
    fn either_holds(self, other: Self, key: Member<W>) -> bool {
        (0..4).fold(false, |hit, i| hit | (self.0[i] == key.get()) | (other.0[i] == key.get()))
    }

    #[inline(always)]
    fn count_less(self, other: Self) -> usize {
        (0..4).map(|i| usize::from(self.0[i] < other.0[i])).sum()
    }

    #[inline(always)]
    fn count(mask: Mask) -> usize {
        // A table of sixteen nibbles, as the CPU may have no instruction to count bits.
        (0x4332_3221_3221_2110_u64 >> (4 * mask) & 15) as usize
    }
}
