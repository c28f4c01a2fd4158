//! Which method does a job. Every threshold between two methods of the algebra is here, with its
//! reason. In each table the first row that fits decides.
//!
//! The choices read the ends of slices that may be unsorted. So they affect only the time: every
//! method is safe on any input.
#![forbid(unsafe_code)]

use super::Keep;
use crate::blob::KIB;
use crate::member::Member;

// ---- Two slices of one width

pub(super) enum Pair {
    /// Copies one side after the other.
    Apart,
    /// Holds both sides in registers.
    Tiny,
    /// Searches the long side for each member of the short one.
    SearchEach,
    /// The same, with many searches in step.
    SearchInGroups,
    /// Cuts both sides down to the range that they share, and chooses again.
    Trim,
    /// Goes through both sides, in the way that [`for_merge`] picks.
    Merge,
}

/// A tiny intersection compares every member of one side with all of the other. Past this many,
/// that costs more than setting up a merge.
pub(crate) const TINY: usize = 16;

/// Lengths within this ratio are merged without a look at the far ends of the slices, which would
/// cost cache misses and upset the CPU's prefetcher.
const ALIKE: usize = 8;

/// This many searches take no longer than setting up a merge.
const FEW: usize = 4;

/// A search costs about as much as scanning this many bytes.
const BYTES_A_SEARCH: usize = 1024;

/// Cutting a side takes two searches. It changes the best method enough to repay them if at least
/// one part in this many lies outside the other side's range.
const OVERHANG: usize = 4;

#[inline(always)]
pub(super) fn for_pair<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    may_trim: bool,
) -> Pair {
    let (short, long) = (a.len().min(b.len()), a.len().max(b.len()));
    match () {
        _ if short > TINY && long / ALIKE < short && start_together(a, b) => Pair::Merge,
        _ if !overlap(a, b) => Pair::Apart,
        _ if is_tiny(a, b) => Pair::Tiny,
        _ if short <= FEW => Pair::SearchEach,
        _ if may_trim && (overhangs(a, b) || overhangs(b, a)) => Pair::Trim,
        // A long side that is kept must be read anyway, and is read fastest in order.
        _ if is_lopsided(short, long * W) && !keep.keeps_longer(a.len(), b.len()) => {
            Pair::SearchInGroups
        }
        _ => Pair::Merge,
    }
}

#[inline(always)]
pub(crate) fn is_tiny<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    a.len().wrapping_sub(1) < TINY && b.len().wrapping_sub(1) < TINY
}

/// The cases of [`Pair::Apart`] that need no look at the first row of [`for_pair`].
#[inline(always)]
pub(super) fn is_short_and_apart<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    (a.len() <= TINY || b.len() <= TINY) && !overlap(a, b)
}

#[inline(always)]
fn start_together<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    a[TINY] >= b[0] && b[TINY] >= a[0]
}

#[inline(always)]
fn overlap<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    !a.is_empty() && !b.is_empty() && a[a.len() - 1] >= b[0] && b[b.len() - 1] >= a[0]
}

#[inline(always)]
fn overhangs<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    let part = a.len() / OVERHANG;
    part > TINY && (a[part] < b[0] || a[a.len() - 1 - part] > b[b.len() - 1])
}

/// Whether searching for `short` members beats going through `long_bytes`.
#[inline(always)]
fn is_lopsided(short: usize, long_bytes: usize) -> bool {
    long_bytes / BYTES_A_SEARCH > short
}

#[derive(Clone, Copy)]
pub(super) enum Merge {
    /// Looks up each member of the short side in an index of a window of the long one.
    Index,
    /// Takes one member of the short side a step, and copies the long side up to it.
    Scan,
    /// Takes a vector of each side a step, and leaps over runs.
    Walk,
}

#[inline(always)]
pub(super) fn for_merge(short: usize, long: usize, long_is_kept: bool, lanes: usize) -> Merge {
    // From about one short member a vector, whether the walk can leap is a coin toss, and the scan
    // has no such branch. Far past that, the leaps predict well again. With one lane the scan
    // compares member by member, so its range is narrow.
    let scans = if lanes > 1 { lanes..16 * lanes } else { 16..32 };
    // A look-up in the index costs about a quarter of a step of the walk.
    let indexes = lanes > 1 && !long_is_kept;
    match () {
        _ if indexes && long / (lanes / 4).max(3) > short => Merge::Index,
        _ if indexes => Merge::Walk,
        _ if long / scans.start > short && long / scans.end < short => Merge::Scan,
        _ => Merge::Walk,
    }
}

// ---- Members filtered by a slice of another width

pub(crate) enum Mixed {
    /// Searches the other slice in its own width.
    Search,
    /// Converts the other slice, a piece at a time, and treats each as a pair.
    Convert,
}

#[inline(always)]
pub(crate) fn for_mixed(len: usize, other_bytes: usize) -> Mixed {
    if len <= FEW || is_lopsided(len, other_bytes) { Mixed::Search } else { Mixed::Convert }
}

// ---- A count that may stop at a limit

/// How many members to filter next, when `done` have not reached the limit.
#[inline]
pub(crate) fn next_piece(done: usize, limit: u64) -> usize {
    let limit = usize::try_from(limit).unwrap_or(usize::MAX);
    match () {
        // Where one member in four stays, a few single searches decide.
        _ if limit <= FEW && done < 4 * limit => 1,
        // Each piece costs two searches in every set, so the pieces grow fast.
        _ => limit.saturating_mul(2).max(done.saturating_mul(16)),
    }
}

// ---- The union or symmetric difference of many sets

pub(crate) enum Union {
    /// Merges them two at a time. Each member is moved once for each level.
    Tree,
    /// Marks each member in a map with a byte for each value, and reads the map.
    ByteMap,
}

/// The most values in a window of the map. Each set costs two mispredictions a window, so a map
/// that fits the second cache beats one that fits the first.
pub(super) const WINDOW: usize = 256 * KIB;

/// In the time that one level of the tree moves a member, the map passes over this many values.
const VALUES_A_MOVE: u64 = 16;

/// Setting up the map, in moves.
const MAP_SET_UP: u64 = 256;

/// Fewer sets save no move, so their far ends, which cost cache misses, need not be read.
pub(crate) const FEWEST_FOR_MAP: usize = 4;

/// The sets have `members` in all, and their largest is `span` above their smallest.
#[inline]
pub(crate) fn for_union(sets: usize, members: u64, span: u64) -> Union {
    // Marking a member costs about one move, and so does a level.
    let saved = members.saturating_mul(u64::from(sets.ilog2()).saturating_sub(1));
    // Each window looks at every set, which also costs about a move.
    let visits = (span / WINDOW as u64).saturating_mul(sets as u64);
    let spent = (span / VALUES_A_MOVE + MAP_SET_UP).saturating_add(visits);
    if saved > spent { Union::ByteMap } else { Union::Tree }
}

// ---- One set less many others

pub(crate) enum Difference {
    /// Passes each piece of the first set through all the others. Allocates no scratch space.
    Filter,
    /// Unites the others, and subtracts that.
    UniteFirst,
}

/// Filtering costs the first set's length for each other set, and uniting costs the others' length
/// for each level of a tree. So it takes many others, and far shorter ones, to repay the union.
const MANY_OTHERS: usize = 8;
const FAR_SHORTER: u64 = 16;

#[inline]
pub(crate) fn for_difference(first: usize, others: usize, their_members: u64) -> Difference {
    match () {
        _ if others < MANY_OTHERS => Difference::Filter,
        // Their union might be too large for a set.
        _ if their_members > u32::MAX.into() => Difference::Filter,
        _ if their_members / (others as u64) < first as u64 / FAR_SHORTER => Difference::UniteFirst,
        _ => Difference::Filter,
    }
}
