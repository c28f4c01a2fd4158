//! The one loop behind all the algebra: two sorted slices, a vector of each at a time.

use super::cpu::{Vector, first_lanes};
use crate::member::Member;

/// Receives the members of `a` and `b` in ascending stretches. Each member is handed over once,
/// even if the input is unsorted, which is what bounds a visitor's output.
pub(super) trait Visitor<const W: usize, V: Vector<W>> {
    /// A whole vector that is only in `a`.
    fn only_a(&mut self, members: V);

    /// A whole vector that is only in `b`.
    fn only_b(&mut self, members: V);

    /// A whole vector that is in both.
    fn both(&mut self, members: V);

    /// The first `a_count` lanes of `a` and the first `b_count` of `b` cover the same stretch of
    /// values. The other lanes are no smaller than these.
    fn mixed(&mut self, a: V, a_count: usize, b: V, b_count: usize);
}

/// Walks until one slice is used up, and returns what is left of the other.
///
/// A mixed step takes from both sides every member up to the smaller of the two last lanes. That
/// is nearly two vectors a step, and equal members always meet in the same one. Runs and equal
/// stretches, where a scalar merge predicts every branch, take the cheap exits.
#[inline(always)]
pub(super) fn walk<'a, const W: usize, V: Vector<W>>(
    mut a: &'a [Member<W>],
    mut b: &'a [Member<W>],
    visitor: &mut impl Visitor<W, V>,
) -> (&'a [Member<W>], &'a [Member<W>]) {
    let lanes = V::LANES;
    while a.len() >= lanes && b.len() >= lanes {
        let (a_last, b_last) = (a[lanes - 1], b[lanes - 1]);
        // SAFETY: both slices fill a vector.
        let (va, vb) = unsafe { (V::load(a.as_ptr()), V::load(b.as_ptr())) };
        if b_last < a[0] {
            visitor.only_b(vb);
            b = &b[lanes..];
        } else if a_last < b[0] {
            visitor.only_a(va);
            a = &a[lanes..];
        } else if va.equal(vb) == first_lanes(lanes) {
            visitor.both(va);
            (a, b) = (&a[lanes..], &b[lanes..]);
        } else {
            // The side with the smaller last lane counts at least that lane, so the loop advances.
            let a_count = lanes - V::splat(b_last).count_less(va);
            let b_count = lanes - V::splat(a_last).count_less(vb);
            visitor.mixed(va, a_count, vb, b_count);
            (a, b) = (&a[a_count..], &b[b_count..]);
        }
    }
    // The same step for the ends, padded with the largest value so that the padding sorts last.
    let padding = Member::wrap(Member::<W>::MAX);
    while !a.is_empty() && !b.is_empty() {
        let (a_len, b_len) = (a.len().min(lanes), b.len().min(lanes));
        let (va, vb) = (V::load_padded(a, padding), V::load_padded(b, padding));
        let a_count = a_len.min(lanes - V::splat(b[b_len - 1]).count_less(va));
        let b_count = b_len.min(lanes - V::splat(a[a_len - 1]).count_less(vb));
        visitor.mixed(va, a_count, vb, b_count);
        (a, b) = (&a[a_count..], &b[b_count..]);
    }
    (a, b)
}
