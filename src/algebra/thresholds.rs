//! The thresholds of the planner, each with its reason. The planner passes one set, the *source*,
//! through the others a *piece* at a time. No choice here can make an answer wrong.

use crate::blob::KIB;
use crate::kernel::method::FEW;
use crate::kernel::shape::TINY;

// ---- The size of a piece

/// Returns how many members of the source to filter next. So far `tried` members have been
/// filtered, `found` of them were kept, and `limit` are wanted in all. `idle` is the length of the last
/// piece if none of it was kept, and otherwise 0.
#[inline(never)]
pub(super) fn next_piece(tried: usize, idle: usize, found: u64, limit: u64) -> usize {
    let (tried, missing) = (tried as u64, (limit - found).min(u32::MAX.into()));
    let expected = match () {
        // For a small limit, try one member at a time. If one member in four is kept, a few single
        // searches reach the limit.
        _ if limit <= FEW as u64 && tried < 4 * limit => return 1,
        // Each piece costs two searches in every set, so grow the pieces fast until a member is
        // kept.
        _ if found == 0 => missing.max(tried.saturating_mul(16)),
        // The rate so far may not last. With an eighth of `tried` as the least, the pieces grow
        // whatever comes, and the work past the limit stays small beside the work before it.
        // After a piece that kept nothing they grow faster.
        _ => (missing.saturating_mul(tried) / found).max(tried / 8).max(3 * idle as u64),
    };
    // Take a quarter more than expected. That is nearly always enough, and costs less than another
    // piece would.
    usize::try_from(expected.saturating_add(expected / 4 + 2)).unwrap_or(usize::MAX)
}

/// The first of several pieces has only this many members. It shows which sets remove the most
/// members, before much time is spent on applying the sets in a bad order.
pub(super) const TRIAL_PIECE: usize = 64;

/// Returns whether so many members were skipped after a piece that the sets seem to consist of
/// runs. Such a piece says nothing about the fraction of members that are kept, so it should not
/// make the next piece larger.
#[inline]
pub(super) fn is_long_skip(skipped: usize, piece: usize) -> bool {
    skipped > piece.max(TRIAL_PIECE)
}

/// Returns how many bytes a pair must have for each piece of `len` members that a count with a
/// limit may cut from it. The cuts then add at most about a third to the time of a whole count.
/// Without vectors a count is far slower, so more cuts are worth trying.
#[inline]
pub(super) fn bytes_per_cut(len: usize, has_vectors: bool) -> usize {
    (if len == 1 { 512 } else { 4 * KIB }) / if has_vectors { 1 } else { 4 }
}

// ---- The stretch of another set that a piece needs

/// Estimates how many leading members of a set of `len` cover the current piece's range. `progress`
/// is the fraction of the source that has been read, and from 1/16 on this returns `None`. The
/// caller checks the estimate by reading one member, so the first page of a query avoids the cache
/// misses of searching the whole set.
#[inline]
pub(super) fn likely_reach(progress: f32, len: usize) -> Option<usize> {
    (progress < 1.0 / 16.0).then(|| (2.0 * progress * len as f32) as u32 as usize + 8)
}

/// Returns whether to narrow a set to a piece's range before filtering the piece by it. Both
/// arguments are lengths. Narrowing takes two searches, which are not worth it for a piece of a few
/// members or for a short set.
#[inline]
pub(super) fn clips(piece: usize, set: usize) -> bool {
    piece > FEW && set > 4 * TINY
}

// ---- The order of the sets

/// Returns whether a query with a range should search every set, to find the one with the fewest
/// members in that range. Otherwise the source is the shortest set, because filtering its
/// `in_range` members takes less time than those searches would.
#[inline]
pub(super) fn compares_in_range(in_range: usize, sets: usize) -> bool {
    in_range / 32 > sets
}

/// Returns how much time may be spent on trying a list of `sets` in the caller's order, counted in
/// lengths that could be read. Reading a few dozen takes less time than one set that is not in the
/// cache takes to filter anything, so a short list is never tried.
#[inline]
pub(super) fn lengths_to_gamble(sets: usize) -> usize {
    sets.saturating_sub(64) / 2
}

/// Returns about how many sets' lengths can be read in the time that one set takes to filter a
/// piece of `len` members.
#[inline]
pub(super) fn lengths_per_filter(len: usize) -> usize {
    16 + len / 4
}

/// Scores a set of `len` members as a filter, so that sets with higher scores can be applied first.
/// The score is the fraction of a piece that the set removed, divided by the set's cost. The set
/// reduced the piece from `before` members to `after`, and the source has `source_len` members.
#[inline(never)]
pub(super) fn worth(before: usize, after: usize, source_len: usize, len: usize) -> u32 {
    if after >= before {
        return 0;
    }
    // Add 2 so that a set does not score highly for removing the only member of a piece.
    let share = (before - after) as f32 / (before + 2) as f32;
    // One member of the source takes about as long as eight members of the set. Once the set is
    // about 120 times as long as the source, it is searched instead, and its length hardly matters.
    let cost = 8.0 + (len as f32 / source_len as f32).min(120.0);
    (1e6 * share / cost) as u32
}

/// Returns whether a set with the score `worth` should move ahead of the set that is applied before
/// it. It must score a quarter more, so that random variation does not swap two similar sets.
#[inline]
pub(super) fn overtakes(worth: u32, worth_before: u32) -> bool {
    worth > worth_before + worth_before / 4
}

// ---- One set minus many others

/// Returns how many members `others` sets may have in all, if a difference is to unite them first
/// and subtract that union from a set of `first` members.
///
/// Filtering costs the first set's length for each other set. Uniting costs the other sets' total
/// length for each level of a tree. So uniting wins only if there are many other sets, and they are
/// far shorter than the first.
#[inline]
pub(super) fn most_to_unite(first: usize, others: usize) -> usize {
    // A union of more members might be too large for a set.
    if others < 8 { 0 } else { (first / 16).saturating_mul(others).min(u32::MAX as usize) }
}

/// Returns how many members a count with a limit should filter before it falls back on uniting the
/// other sets. Filtering that many may reach the limit, and costs about as much as the union, or as
/// one piece if that is more.
#[inline]
pub(super) fn to_filter_before_uniting(others: usize, their_members: usize) -> usize {
    (their_members / others).max(512)
}
