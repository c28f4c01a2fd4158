//! Hints to the CPU and to the compiler. They change no result.

use crate::member::Member;

/// Hints that the last of the first `offset` bytes of `members` will soon be read.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn prefetch<const W: usize>(members: &[Member<W>], offset: usize) {
    // Stable Rust has no portable way to say this.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch of any address is only a hint.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        let at = members.as_ptr().wrapping_add(members.len().min(offset / W));
        _mm_prefetch::<_MM_HINT_T0>(at.cast::<i8>().wrapping_sub(1));
    }
}

/// Returns `pointer`. A loop that uses this is not rewritten with gathers, which are slower than
/// the scalar loads they replace.
#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_mut))]
pub(super) fn opaque<const W: usize>(mut pointer: *const Member<W>) -> *const Member<W> {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {} */", inout(reg) pointer, options(pure, readonly, nostack, preserves_flags));
    }
    pointer
}
