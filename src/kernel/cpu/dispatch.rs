//! Running a kernel on the chosen back end.

use super::backend::{self, ALL, UNCHOSEN};
use super::{Backend, Cpu};

/// A job that can be compiled for any back end. Its fields are its arguments; up to two words of
/// them travel in registers.
///
/// [`run`](Self::run) is safe, so a kernel holds slices and buffers, not bare pointers. One that
/// needs more than its fields' types promise can be made only by an `unsafe` call.
pub(in crate::kernel) trait Kernel {
    type Output;

    /// If this is false, the AVX-512 back end runs AVX2's copy of the kernel, which saves space.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    const USES_AVX512: bool = true;

    /// Implementations are `#[inline(always)]`, with all the vector code they call: only inside
    /// a back end's `run` may the compiler use that back end's instructions.
    fn run<C: Cpu>(self) -> Self::Output;
}

/// A kernel, compiled for one back end. It may be called only on a CPU that supports that one.
type Entry<K> = unsafe fn(K) -> <K as Kernel>::Output;

/// The kernel for each of [`ALL`].
pub(in crate::kernel) const fn entries<K: Kernel>() -> [Entry<K>; ALL.len()] {
    let mut entries: [Entry<K>; _] = [super::portable::run::<K>; _];
    let mut place = 0;
    while place < ALL.len() {
        entries[place] = match ALL[place] {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 if K::USES_AVX512 => super::avx512::run::<K>,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 | Backend::Avx2 => super::avx2::run::<K>,
            #[cfg(not(target_arch = "x86_64"))]
            Backend::Avx512 | Backend::Avx2 => panic!("not compiled for this target"),
            #[cfg(neon)]
            Backend::Neon => super::neon::run::<K>,
            #[cfg(not(neon))]
            Backend::Neon => panic!("not compiled for this target"),
            Backend::Portable => super::portable::run::<K>,
        };
        place += 1;
    }
    entries
}

/// Runs a kernel on the chosen back end, at the cost of one indirect jump.
#[inline(always)]
pub(in crate::kernel) fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    let table = &const {
        let mut table: [Entry<K>; UNCHOSEN + 1] = [first_dispatch::<K>; _];
        table.split_at_mut(UNCHOSEN).0.copy_from_slice(&entries::<K>());
        table
    };
    debug_assert!(ALL.get(backend::chosen()).is_none_or(|backend| backend.runs_here()));
    // SAFETY: `chosen` is `UNCHOSEN` or the place of a back end that this CPU supports.
    unsafe { table.get_unchecked(backend::chosen())(kernel) }
}

#[cold]
fn first_dispatch<K: Kernel>(kernel: K) -> K::Output {
    backend::choose();
    dispatch(kernel)
}
