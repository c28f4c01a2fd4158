//! Hints to the CPU and to the compiler. They change no result.

use crate::member::Member;

/// Where a step of a merge loads from depends on the step before, so the CPU cannot run ahead to
/// hide a cache miss. Prefetching this many bytes ahead doubles the speed on uncached sets.
const AHEAD: usize = 1536;

#[inline(always)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
fn prefetch_line(address: *const u8) {
    // Stable Rust has no portable way to say this.
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch of any address is only a hint.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}

/// Hints that the line [`AHEAD`] of `place` will soon be read. It may lie past the end: keeping it
/// within the members would cost a merge a fifth of its instructions.
#[inline(always)]
pub(super) fn prefetch_ahead<T>(place: *const T) {
    prefetch_line(place.cast::<u8>().wrapping_add(AHEAD));
}

/// Hints that two slices will be merged, from their starts up to where [`prefetch_ahead`] begins.
#[inline(never)]
pub(super) fn prefetch_starts(a: &[u8], b: &[u8]) {
    for offset in (64..AHEAD.min(a.len().max(b.len()))).step_by(64) {
        prefetch_line(a.as_ptr().wrapping_add(offset.min(a.len().wrapping_sub(1))));
        prefetch_line(b.as_ptr().wrapping_add(offset.min(b.len().wrapping_sub(1))));
    }
}

/// Hints that `len` members, of 256 to 1024 bytes in all, will soon be read. The lines are taken
/// from both ends, and may overlap, so there is no loop.
#[inline(always)]
pub(super) fn prefetch_all<const W: usize>(start: *const Member<W>, len: usize) {
    let (start, end) = (start.cast::<u8>(), start.wrapping_add(len).cast::<u8>());
    let from_both_ends = |lines: core::ops::Range<usize>| {
        for line in lines {
            prefetch_line(start.wrapping_add(64 * line));
            prefetch_line(end.wrapping_sub(64 * line + 1));
        }
    };
    from_both_ends(0..4);
    if len * W > 512 {
        from_both_ends(4..8);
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
