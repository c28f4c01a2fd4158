//! Filtering members of one width by members of another.

use crate::IntSetView;
use crate::blob::{self, Buffer, Stack};
use crate::kernel::{self, Keep};
use crate::member::{Member, by_width};

/// Members converted on the stack at once.
const PIECE: usize = 256;

type Parts<'a, const W: usize> = (&'a [Member<W>], &'a [Member<W>], &'a [Member<W>]);

/// Splits `members` into those below `first`, those up to and including `last`, and the rest.
#[inline]
pub(super) fn split<const W: usize>(members: &[Member<W>], first: i64, last: i64) -> Parts<'_, W> {
    let below = |members: &[Member<W>], value: i64| match Member::exact(value) {
        Some(key) => kernel::rank(members, key),
        None if value < 0 => 0,
        None => members.len(),
    };
    let (low, rest) = members.split_at(below(members, first));
    let (middle, high) =
        rest.split_at(last.checked_add(1).map_or(rest.len(), |end| below(rest, end)));
    (low, middle, high)
}

/// Splits `members` into those below the range of width `T`, those within it, and those above.
#[inline]
pub(crate) fn split_to_fit<const W: usize, const T: usize>(members: &[Member<W>]) -> Parts<'_, W> {
    if const { W > T } {
        split(members, Member::<T>::MIN, Member::<T>::MAX)
    } else {
        (&[], members, &[])
    }
}

/// As [`kernel::filter`], with `b` a set of any width.
#[inline]
pub(crate) fn filter_by<const W: usize>(
    a: &[Member<W>],
    b: &IntSetView,
    keep: Keep,
    out: &mut Buffer<W>,
) {
    if b.width().bytes() == W {
        return kernel::filter(a, b.members(), keep, out);
    }
    by_width!(b.width(), B => filter_mixed(a, b.members::<B>(), keep, out))
}

/// As [`kernel::filter`], for any two widths. Only the part of `a` that fits `b`'s width can
/// match; it is converted a piece at a time. `b` is never converted, so it may be far longer.
#[inline(never)]
pub(crate) fn filter_mixed<const W: usize, const B: usize>(
    a: &[Member<W>],
    b: &[Member<B>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    if let Some(b) = blob::same_width(b) {
        return kernel::filter(a, b, keep, out);
    }
    let (low, middle, high) = match (b.first(), b.last()) {
        (Some(first), Some(last)) => split(a, first.get(), last.get()),
        _ => (a, &[][..], &[][..]),
    };
    if keep == Keep::Unshared {
        out.append(low);
    }
    let (mut piece_stack, mut kept_stack) = (Stack::<B, PIECE>::new(), Stack::<B, PIECE>::new());
    let mut rest = b;
    for piece in middle.chunks(PIECE) {
        let stretch;
        (_, stretch, rest) = split(rest, piece[0].get(), piece[piece.len() - 1].get());
        let (mut converted, mut kept) = (piece_stack.buffer(), kept_stack.buffer());
        kernel::append_recoded(piece, &mut converted);
        kernel::filter(&converted, stretch, keep, &mut kept);
        kernel::append_recoded(&kept, out);
    }
    if keep == Keep::Unshared {
        out.append(high);
    }
}
