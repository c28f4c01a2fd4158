//! Copies a long run of members, with a vector loop at the sizes where that beats `memcpy`.
#![forbid(unsafe_code)]

use crate::blob::Slot;
use crate::kernel::cpu::hint::prefetch_ahead;
use crate::kernel::cpu::{Backend, Cpu, Kernel, dispatch};
use crate::kernel::method;

/// The number of bytes that one iteration of the loop copies.
const STEP: usize = 128;

#[inline(never)]
pub(super) fn copy(from: &[u8], to: &mut [Slot<u8>]) {
    if method::copies_with_vectors(from.len()) {
        dispatch(LongCopy { from, to });
    } else {
        Slot::copy(from, to);
    }
}

struct LongCopy<'a> {
    from: &'a [u8],
    to: &'a mut [Slot<u8>],
}

impl Kernel for LongCopy<'_> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self) {
        let Self { from, to } = self;
        if C::BACKEND == Backend::Portable || from.len() < STEP {
            return Slot::copy(from, to);
        }
        // The loop writes whole, aligned cache lines. One extra copy of `STEP` bytes at each end
        // covers the remaining bytes, and may overlap the loop's writes.
        let (line, last) = (STEP - to.as_ptr().addr() % 64, from.len() - STEP);
        Slot::copy(&from[..STEP], to);
        for (from, to) in from[line..].chunks_exact(STEP).zip(to[line..].chunks_exact_mut(STEP)) {
            prefetch_ahead(from.as_ptr(), STEP);
            Slot::copy(from, to);
        }
        Slot::copy(&from[last..], &mut to[last..]);
    }
}
