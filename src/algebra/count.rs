//! Counts the intersection or the difference of two sets of any widths, up to a limit. Nothing here
//! allocates.

use super::direction::Direction;
use super::mixed::filter_by;
use super::pair::{self, Mixed};
use super::thresholds;
use crate::IntSetView;
use crate::blob::{KIB, Part, Stack};
use crate::kernel::{self, Backend, Keep};
use crate::member::by_width;

const UP: Direction = Direction::ASCENDING;

/// Returns how many members of `a` are not in `b`, up to `limit`.
pub(super) fn count_difference(a: &IntSetView, b: &IntSetView, limit: u64) -> u64 {
    // However many members the sets share, the surplus of `a` is left.
    let surplus = a.len().saturating_sub(b.len()) as u64;
    if surplus >= limit { limit } else { count_pair(a, b, Keep::DIFFERENCE, 0, limit) }
}

/// Returns how many members of `a` stay if it is intersected with `b`, or `b` is subtracted, up to
/// `limit`. The caller may know that the first `tried` of them do not stay.
///
/// It cuts pieces from `a` in the hope of reaching the limit early. Once the cuts have cost a good
/// share of a whole count, or a piece would be most of the rest, it counts all the rest at once.
#[inline(never)]
pub(super) fn count_pair(
    a: &IntSetView,
    b: &IntSetView,
    keep: Keep,
    mut tried: usize,
    limit: u64,
) -> u64 {
    let stay = |len: usize, shared: u64| {
        if keep == Keep::INTERSECTION { shared } else { len as u64 - shared }
    };
    let (mut found, mut idle, mut others) = (0, 0, Part::from(b));
    if limit < a.len() as u64 {
        let has_vectors = Backend::active() != Backend::Portable;
        let mut credit = a.as_bytes().len().saturating_add(b.as_bytes().len());
        credit = credit.saturating_sub(tried * thresholds::bytes_per_cut(1, has_vectors));
        while let len = thresholds::next_piece(tried, idle, found, limit)
            && len <= (a.len() - tried) / 2
            && let Some(left) = credit.checked_sub(thresholds::bytes_per_cut(len, has_vectors))
        {
            let piece = Part::from(a).slice(tried..tried + len);
            let last = piece.get(len - 1).unwrap_or(i64::MAX);
            let kept = stay(
                len,
                if len == 1 {
                    b.contains(last).into()
                } else {
                    shared(piece, UP.take(&mut others, i64::MIN, last))
                },
            );
            (found, idle) = (found + kept, if kept == 0 { len } else { 0 });
            if found >= limit {
                return limit;
            }
            (tried, credit) = (tried + len, left);
        }
    }
    // A few members at the start take no time, and whole sets have the quickest path.
    if others.len() == b.len()
        && let Some(pair) = pair::of(&[a, b])
    {
        return stay(a.len(), pair::count_shared(pair)).min(limit);
    }
    let rest = Part::from(a).slice(tried..a.len());
    (found + stay(rest.len(), shared(rest, others))).min(limit)
}

/// Returns how many members two parts share. That is never more than either has, even if they are
/// unsorted.
#[inline(never)]
fn shared(a: Part, b: Part) -> u64 {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    if a.width() == b.width() {
        return by_width!(a.width(), W => kernel::count_shared::<W>(short.members(), long.members()))
            as u64;
    }
    if let Some(pair) = Mixed::new(a, b, Keep::INTERSECTION) {
        return pair.count_shared();
    }
    let (source, other) =
        if pair::suits_long_side(short, long) { (long, short) } else { (short, long) };
    by_width!(source.width(), W => shared_in_pieces::<W>(source, other)).min(short.len()) as u64
}

/// Counts the members that two parts of different widths share, by filtering `source` on the stack.
#[inline(never)]
fn shared_in_pieces<const W: usize>(source: Part, mut other: Part) -> usize {
    let (mut stack, mut count) = (Stack::<W, { 4 * KIB }>::new(), 0);
    for piece in source.members::<W>().chunks(Stack::<W, { 4 * KIB }>::CAPACITY) {
        let mut kept = stack.buffer();
        filter_by(
            piece,
            UP.take(&mut other, i64::MIN, piece[piece.len() - 1].get()),
            Keep::INTERSECTION,
            &mut kept,
        );
        count += kept.len();
    }
    count
}
