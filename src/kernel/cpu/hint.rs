//! Hints to the CPU and to the compiler. They change no result, and under Miri they do nothing.

use crate::member::Member;

/// How many bytes ahead to prefetch. The address that a merge step loads from depends on the
/// previous step, so the CPU cannot run ahead to hide a cache miss. Prefetching this far ahead
/// doubles the speed on uncached sets.
const AHEAD: usize = 1536;

/// Prefetches the cache line at `OFFSET` bytes from `address`. Stable Rust has no portable
/// prefetch. The offset is a constant so that it can be an immediate in ARM's instruction.
#[inline(always)]
#[allow(unused_variables, reason = "other CPUs and Miri have no such hint")]
fn prefetch<const OFFSET: isize>(address: *const u8) {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: SSE is part of x86-64, and a prefetch of any address is only a hint.
    unsafe {
        use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.wrapping_offset(OFFSET).cast());
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: a prefetch of any address is only a hint.
    unsafe {
        core::arch::asm!(
            ".if {offset} < 0",
            "prfum pldl1keep, [{address}, #{offset}]",
            ".else",
            "prfm pldl1keep, [{address}, #{offset}]",
            ".endif",
            address = in(reg) address.addr() as u64,
            offset = const OFFSET,
            options(nomem, nostack, preserves_flags),
        );
    }
}

/// Prefetches `size` bytes, starting [`AHEAD`] bytes after `place`. They may lie past the end of
/// the members: clamping the address would cost a merge a fifth of its instructions.
#[inline(always)]
pub(in crate::kernel) fn prefetch_ahead<T>(place: *const T, size: usize) {
    for line in 0..size.div_ceil(64) {
        prefetch::<{ AHEAD as isize }>(place.wrapping_byte_add(64 * line).cast());
    }
}

/// Prefetches the first [`AHEAD`] bytes of two slices that are about to be merged, which
/// [`prefetch_ahead`] does not cover.
#[inline(never)]
pub(in crate::kernel) fn prefetch_starts(a: &[u8], b: &[u8]) {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let (mut offset, end) = (64, AHEAD.min(short.len()));
    while offset + 64 < end {
        for side in [a, b] {
            prefetch::<0>(side.as_ptr().wrapping_add(offset));
            prefetch::<64>(side.as_ptr().wrapping_add(offset));
        }
        offset += 128;
    }
    // Up to two cache lines of the shorter slice remain to be prefetched.
    prefetch::<0>(short.as_ptr().wrapping_add(offset.min(end.saturating_sub(1))));
    prefetch::<-1>(short.as_ptr().wrapping_add(end));
    while offset < AHEAD.min(long.len()) {
        prefetch::<0>(long.as_ptr().wrapping_add(offset));
        offset += 64;
    }
}

/// Prefetches `size` bytes at `start`, except for the first cache line, which is already being
/// loaded. A masked load cannot request the other lines until the first has arrived, because its
/// mask depends on the set's length, which is in that line.
#[inline(always)]
pub(in crate::kernel) fn prefetch_short<T>(start: *const T, size: usize) {
    for line in 1..=size.div_ceil(64) {
        prefetch::<-1>(start.wrapping_byte_add(size.min(64 * line)).cast());
    }
}

/// Prefetches `len` members, which take 256 to 1024 bytes in all. It prefetches a fixed number of
/// cache lines from each end, which may overlap, so it needs no loop.
#[inline(always)]
pub(in crate::kernel) fn prefetch_all<const W: usize>(start: *const Member<W>, len: usize) {
    let (start, end) = (start.cast::<u8>(), start.wrapping_add(len).cast::<u8>());
    prefetch_ends(start, end);
    if len * W > 512 {
        prefetch_ends(start.wrapping_add(256), end.wrapping_sub(256));
    }
}

/// Prefetches four cache lines from `start` onwards, and the four before `end`.
#[inline(always)]
fn prefetch_ends(start: *const u8, end: *const u8) {
    prefetch::<0>(start);
    prefetch::<-1>(end);
    prefetch::<64>(start);
    prefetch::<-65>(end);
    prefetch::<128>(start);
    prefetch::<-129>(end);
    prefetch::<192>(start);
    prefetch::<-193>(end);
}

/// Marks the branch that calls it as seldom taken. `core::hint::cold_path` needs Rust 1.95.
#[cold]
#[inline]
pub(in crate::kernel) fn cold_path() {}

/// Returns `pointer`, but hides its value from the optimizer. Among other things, this keeps the
/// compiler from vectorizing a loop with gathers, which are slower than the scalar loads that they
/// replace.
#[inline(always)]
#[allow(unused_mut, reason = "other CPUs and Miri need no such hint")]
pub(in crate::kernel) fn opaque<const W: usize>(mut pointer: *const Member<W>) -> *const Member<W> {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {} */", inout(reg) pointer, options(pure, readonly, nostack, preserves_flags));
    }
    pointer
}

/// Makes the compiler compute both arguments at this point, rather than later where they are used.
#[inline(always)]
pub(in crate::kernel) fn compute_here(_a: usize, _b: usize) {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {} {} */", in(reg) _a, in(reg) _b, options(nomem, nostack, preserves_flags));
    }
}

/// Returns `mask`, but hides its value from the optimizer, which then can neither constant-fold it
/// nor combine it with another mask.
#[inline(always)]
#[allow(unused_mut, reason = "other CPUs and Miri need no such hint")]
pub(in crate::kernel) fn opaque_mask(mut mask: u32) -> u32 {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {:e} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags));
    }
    mask
}
