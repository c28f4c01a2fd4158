//! Quick tests on the lengths and the ends of two slices. The methods rely on these tests.
#![forbid(unsafe_code)]

use crate::blob::bytes_of;
use crate::member::Member;

/// The most members that a side of a tiny pair has.
pub(crate) const TINY: usize = 16;

/// Returns whether each slice has from 1 to [`TINY`] members.
#[inline(always)]
pub(crate) fn is_tiny<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    a.len().wrapping_sub(1) < TINY && b.len().wrapping_sub(1) < TINY
}

/// Returns whether the value ranges of the two slices overlap.
#[inline(always)]
pub(crate) fn overlap<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    !a.is_empty() && !b.is_empty() && a[a.len() - 1] >= b[0] && b[b.len() - 1] >= a[0]
}

/// Returns whether both slices have at least `block` members, and those first blocks overlap in
/// range without being identical.
#[inline(always)]
pub(crate) fn interleave<const W: usize>(a: &[Member<W>], b: &[Member<W>], block: usize) -> bool {
    let meet = a.len() >= block && b.len() >= block && b[block - 1] >= a[0] && a[block - 1] >= b[0];
    // Compare the first 32 bytes first: they nearly always decide, and are cheap even without
    // vectors.
    meet && !(start_alike(a, b, block.min(32 / W)) && start_alike(a, b, block))
}

#[inline(always)]
pub(super) fn start_alike<const W: usize>(a: &[Member<W>], b: &[Member<W>], count: usize) -> bool {
    a.len() >= count && b.len() >= count && bytes_of(&a[..count]) == bytes_of(&b[..count])
}
