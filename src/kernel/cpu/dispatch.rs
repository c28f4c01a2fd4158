//! Running a kernel on the chosen back end.

use super::backend::{self, ALL, UNCHOSEN};
use super::{Backend, Cpu};

/// A function that can be compiled for any back end. The implementing type's fields are its
/// arguments. Up to two words of arguments are passed in registers.
///
/// [`run`](Self::run) is safe, so a kernel holds slices and buffers, not raw pointers. If a kernel
/// has a precondition that the types of its fields do not guarantee, it can be constructed only by
/// an `unsafe` call.
pub(in crate::kernel) trait Kernel {
    type Output;

    /// If this is false, the AVX-512 back end runs AVX2's copy of the kernel, which saves space.
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    const USES_AVX512: bool = true;

    /// Runs the kernel. Each implementation, and all the vector code that it calls, must be
    /// `#[inline(always)]`, because the compiler may use a back end's instructions only in code
    /// that is inlined into that back end's `run`.
    fn run<C: Cpu>(self) -> Self::Output;
}

/// A kernel, compiled for one back end. It may be called only if the CPU supports that back end.
type Entry<K> = unsafe fn(K) -> <K as Kernel>::Output;

/// Returns the kernel's entry point for each back end in [`ALL`].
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
    // SAFETY: `chosen` is `UNCHOSEN` or the index of a back end that this CPU supports.
    unsafe { table.get_unchecked(backend::chosen())(kernel) }
}

#[cold]
fn first_dispatch<K: Kernel>(kernel: K) -> K::Output {
    backend::choose();
    dispatch(kernel)
}
