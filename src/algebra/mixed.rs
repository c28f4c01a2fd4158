//! Filtering a slice of members by a second slice, which may have any width and any length.

use core::ops::Range;

use crate::blob::{self, Buffer, KIB, Part, Stack};
use crate::kernel::{self, Keep, method};
use crate::member::{Member, by_width};

/// Returns the part of `members` from `first` to `last`, both included.
#[inline(never)]
pub(crate) fn clip<const W: usize>(members: &[Member<W>], first: i64, last: i64) -> &[Member<W>] {
    &members[between(members, first, last)]
}

/// Does the same as [`clip`], for a part of any width.
#[inline(never)]
pub(super) fn clip_part(part: Part<'_>, first: i64, last: i64) -> Part<'_> {
    part.slice(by_width!(part.width(), W => between(part.members::<W>(), first, last)))
}

#[inline(always)]
pub(super) fn count_below(part: Part, value: i64) -> usize {
    by_width!(part.width(), W => kernel::count_below(part.members::<W>(), value))
}

/// Returns the indices of the members from `first` to `last`, both included.
#[inline(always)]
pub(super) fn between<const W: usize>(
    members: &[Member<W>],
    first: i64,
    last: i64,
) -> Range<usize> {
    // Both searches cover the whole slice. So neither waits for the other's result, and their first
    // probes are the same in every call and stay in the cache. A bound of `i64::MIN` or `i64::MAX`
    // needs no search.
    let start = if first == i64::MIN { 0 } else { kernel::count_below(members, first) };
    let end = last.checked_add(1).map_or(members.len(), |end| kernel::count_below(members, end));
    start..end.max(start)
}

/// Runs [`filter_mixed`] with the members of `b`.
#[inline(never)]
pub(crate) fn filter_by<const W: usize>(a: &[Member<W>], b: Part, keep: Keep, out: &mut Buffer<W>) {
    by_width!(b.width(), B => filter_mixed(a, b.members::<B>(), keep, out))
}

/// Appends to `out` the members of `a` that are in `b` for an intersection, or that are not in `b`
/// for a difference. `out` must have room for all of `a`.
#[inline(never)]
pub(crate) fn filter_mixed<const W: usize, const B: usize>(
    a: &[Member<W>],
    b: &[Member<B>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    if const { W == B } {
        return kernel::combine(a, blob::same_width(b), keep, out);
    }
    if method::searches_other_width(a.len(), size_of_val(b)) {
        kernel::filter_by_searching(a, b, keep, out)
    } else {
        by_converting(a, b, keep, out)
    }
}

type Converted<const W: usize> = Stack<W, { 2 * KIB }>;

/// Filters `a` by converting `b` to `a`'s width, a piece at a time. The members of `b` that do not
/// fit that width cannot match, and are skipped.
#[inline(never)]
fn by_converting<const W: usize, const B: usize>(
    mut a: &[Member<W>],
    b: &[Member<B>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    let mut b = if B > W { clip(b, Member::<W>::MIN, Member::<W>::MAX) } else { b };
    let mut stack = Converted::<W>::new();
    while !a.is_empty() {
        let (piece, stretch);
        (piece, b) = b.split_at(b.len().min(Converted::<W>::CAPACITY));
        (stretch, a) =
            a.split_at(b.first().map_or(a.len(), |next| kernel::count_below(a, next.get())));
        let mut converted = stack.buffer();
        kernel::append_recoded(piece, &mut converted);
        kernel::combine(stretch, &converted, keep, out);
    }
}
