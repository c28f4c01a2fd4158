//! Tests of the next block of two slices, for the stretches that need no merging.
#![forbid(unsafe_code)]

use crate::blob::bytes_of;
use crate::member::Member;

/// Random members seldom form a run or an equal stretch this long, so the tests predict well.
pub(super) const SHORTEST_BLOCK: usize = 8;

#[inline(always)]
pub(super) fn start_alike<const W: usize>(a: &[Member<W>], b: &[Member<W>], count: usize) -> bool {
    a.len() >= count && b.len() >= count && bytes_of(&a[..count]) == bytes_of(&b[..count])
}

/// Whether both slices have a block, and neither block lies below the other.
#[inline(always)]
pub(super) fn interleave<const W: usize>(a: &[Member<W>], b: &[Member<W>], block: usize) -> bool {
    a.len() >= block && b.len() >= block && b[block - 1] >= a[0] && a[block - 1] >= b[0]
}
