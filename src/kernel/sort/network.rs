//! Bitonic networks, which sort and merge within registers, with no branch.
//!
//! A sequence is bitonic if it rises and then falls, or is a rotation of such a sequence. To
//! *order* two lanes is to put the smaller value in the first. Ordering each lane with the lane
//! half the length away gives two bitonic halves, with all the smaller values in the first half.
//! Repeating that in each half sorts the sequence. So two sorted vectors are merged by reversing
//! the second, which makes the whole sequence bitonic:
//!
//! ```text
//! a, and b reversed   1 4 6 7   9 5 4 2
//! distance 4          1 4 4 2   9 5 6 7
//! distance 2          1 2 4 4   6 5 9 7
//! distance 1          1 2 4 4   5 6 7 9
//! ```
#![forbid(unsafe_code)]

use crate::kernel::cpu::{Mask, Vector};

/// Entry `k` is the mask of the lanes whose index has bit `k` set.
const LANES_WITH_BIT: [Mask; 5] = [0xaaaa_aaaa, 0xcccc_cccc, 0xf0f0_f0f0, 0xff00_ff00, 0xffff_0000];

/// Orders each pair of lanes `i` and `i ^ distance`.
#[inline(always)]
fn order_pairs<const W: usize, V: Vector<W>>(v: V, distance: usize) -> V {
    let (low, high) = v.min_max(v.exchange(distance));
    low.blend(high, V::fixed(LANES_WITH_BIT[distance.ilog2() as usize]))
}

/// Sorts each group of `2^bits` lanes, given that it is bitonic. The stages are spelled out
/// because the compiler must see each distance as a constant.
#[inline(always)]
fn sort_bitonic<const W: usize, V: Vector<W>>(mut v: V, bits: u32) -> V {
    v = if bits > 4 { order_pairs(v, 16) } else { v };
    v = if bits > 3 { order_pairs(v, 8) } else { v };
    v = if bits > 2 { order_pairs(v, 4) } else { v };
    v = if bits > 1 { order_pairs(v, 2) } else { v };
    if bits > 0 { order_pairs(v, 1) } else { v }
}

/// Merges each pair of adjacent sorted groups of `2^bits` lanes. It does nothing if a vector holds
/// fewer than two such groups.
#[inline(always)]
fn merge_groups<const W: usize, V: Vector<W>>(v: V, bits: u32) -> V {
    if bits < V::LANES.ilog2() { sort_bitonic(order_pairs(v, (2 << bits) - 1), bits) } else { v }
}

#[inline(always)]
pub(in crate::kernel) fn sort_lanes<const W: usize, V: Vector<W>>(v: V) -> V {
    merge_groups(merge_groups(merge_groups(merge_groups(merge_groups(v, 0), 1), 2), 3), 4)
}

#[inline(always)]
fn sort_bitonic_pair<const W: usize, V: Vector<W>>(a: V, b: V) -> [V; 2] {
    let (low, high) = a.min_max(b);
    match V::sort_bitonic([low, high]) {
        Some(sorted) => sorted,
        None => [sort_bitonic(low, V::LANES.ilog2()), sort_bitonic(high, V::LANES.ilog2())],
    }
}

#[inline(always)]
fn reverse<const W: usize, V: Vector<W>>(v: V) -> V {
    v.exchange(V::LANES - 1)
}

/// Merges two sorted vectors.
#[inline(always)]
pub(in crate::kernel) fn merge_two<const W: usize, V: Vector<W>>(a: V, b: V) -> [V; 2] {
    sort_bitonic_pair(a, reverse(b))
}

/// Merges four sorted vectors.
#[inline(always)]
pub(in crate::kernel) fn merge_four<const W: usize, V: Vector<W>>([a, b, c, d]: [V; 4]) -> [V; 4] {
    merge_pairs(merge_two(a, b), merge_two(c, d))
}

/// Merges two sorted sequences of two vectors each.
#[inline(always)]
pub(in crate::kernel) fn merge_pairs<const W: usize, V: Vector<W>>(
    [a, b]: [V; 2],
    [c, d]: [V; 2],
) -> [V; 4] {
    let ((a, d), (b, c)) = (a.min_max(reverse(d)), b.min_max(reverse(c)));
    let ([a, b], [c, d]) = (sort_bitonic_pair(a, b), sort_bitonic_pair(d, c));
    [a, b, c, d]
}
