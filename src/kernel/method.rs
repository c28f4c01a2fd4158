//! Which method does a job of the algebra, with the reason for each threshold. In each table the
//! first row that fits decides.
//!
//! No choice here can make a call unsafe or wrong: the code that runs a method checks what that
//! method needs. `pair/tests.rs` forces each [`Pair`] and [`Merge`] on every kind of pair, sorted
//! or not.
#![forbid(unsafe_code)]

use super::Backend;
use super::pair::shape::{TINY, interleave, is_tiny, overlap};
use crate::blob::KIB;
use crate::member::Member;

// ---- Two slices of one width

#[derive(Clone, Copy, Debug)]
pub(super) enum Pair {
    /// Copies one side after the other.
    Apart,
    /// Holds both sides in registers.
    Tiny,
    /// Searches the long side for each member of the short one.
    SearchEach,
    /// The same, with many searches in step. It cannot keep the long side, which is then merged.
    SearchInGroups,
    /// Cuts both sides down to the range that they share, and chooses again.
    Trim,
    /// Goes through both sides, in the way that [`for_merge`] picks.
    Merge,
}

/// Lengths within this ratio are merged without a look at the far ends of the slices, which would
/// cost cache misses and upset the CPU's prefetcher.
const ALIKE: usize = 8;

/// This many searches take no longer than setting up a merge.
const FEW: usize = 4;

/// A search costs about as much as merging this many bytes.
const BYTES_A_SEARCH: usize = 1024;

/// Cutting a side takes two searches. It changes the best method enough to repay them if at least
/// one part in this many lies outside the other side's range.
const OVERHANG: usize = 4;

#[inline(always)]
pub(super) fn for_pair<const W: usize>(a: &[Member<W>], b: &[Member<W>], may_trim: bool) -> Pair {
    let (short, long) = (a.len().min(b.len()), a.len().max(b.len()));
    match () {
        _ if short > TINY && long / ALIKE < short && start_together(a, b) => Pair::Merge,
        _ if !overlap(a, b) => Pair::Apart,
        _ if is_tiny(a, b) => Pair::Tiny,
        _ if short <= FEW => Pair::SearchEach,
        _ if may_trim && (overhangs(a, b) || overhangs(b, a)) => Pair::Trim,
        _ if is_lopsided(short, long * W) => Pair::SearchInGroups,
        _ => Pair::Merge,
    }
}

#[inline(always)]
fn start_together<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> bool {
    a[TINY] >= b[0] && b[TINY] >= a[0]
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

#[derive(Clone, Copy, Debug)]
pub(super) enum Merge {
    /// Looks up each member of the short side in an index of a window of the long one.
    Index,
    /// Takes one member of the short side a step, and passes or copies the long side up to it.
    Linear,
    /// Cuts the pair in two, and again for as long as [`cuts`] says so.
    TwoStreams { shortest: usize },
    /// Takes steps where the sides interleave, and gallops over runs.
    OneStream,
}

/// `doubles` says whether one stream would take double steps.
#[inline(always)]
pub(super) fn for_merge<const W: usize>(
    backend: Backend,
    lanes: usize,
    sides: [&[Member<W>]; 2],
    long_is_kept: bool,
    unites: bool,
    doubles: bool,
) -> Merge {
    let [short, long] = sides.map(<[_]>::len);
    // From about one short member a vector, whether a run comes next is a coin toss, and the linear
    // search has no such branch. From 512 bytes on, runs are copied faster than the search moves,
    // however wide its vectors are. With one lane the search always loses.
    let is_linear = lanes > 1 && long / lanes > short && long / (512 / W) < short;
    // Double steps gain more than a second stream, and need no cut.
    let splits =
        !doubles && has_two_vector_streams(backend, W, unites) || !uses_vectors(backend, W);
    // A look-up in the index costs about a quarter of a step, and more beside double steps or two
    // 32-bit streams.
    let indexes = lanes > 1 && !long_is_kept;
    let members_a_look_up = if doubles || splits && W == 4 { 5 } else { (lanes / 4).max(3) };
    // The cut and a second end cost about as much as the streams save on this many members.
    let shortest = (32 * lanes).clamp(64, 256);
    match () {
        _ if indexes && long / members_a_look_up > short => Merge::Index,
        _ if !indexes && is_linear => {
            if is_clustered(sides) {
                Merge::OneStream
            } else {
                Merge::Linear
            }
        }
        _ if !splits || long / ALIKE >= short => Merge::OneStream,
        _ if cuts(sides, shortest, STREAM) => Merge::TwoStreams { shortest },
        _ => Merge::OneStream,
    }
}

/// Whether a third of the first gaps in `short` are within the mean gap of `long`. A step passes
/// such a cluster at once, where the linear search takes one for each member.
#[inline(always)]
fn is_clustered<const W: usize>([short, long]: [&[Member<W>]; 2]) -> bool {
    let [first, .., last] = long else { return false };
    let gap = |low: &Member<W>, high: &Member<W>| high.get().wrapping_sub(low.get()) as u64;
    let (mean, sample) = (gap(first, last) / long.len() as u64, &short[..short.len().min(TINY)]);
    3 * sample.windows(2).filter(|two| gap(&two[0], &two[1]) <= mean).count() >= sample.len()
}

/// Whether merging and sorting use vectors. NEON has two 64-bit lanes to a register, which do not
/// repay their shuffles. Its choices come from models of two ARM cores, and not from timings.
#[inline(always)]
pub(super) fn uses_vectors(backend: Backend, width: usize) -> bool {
    backend != Backend::Portable && (backend != Backend::Neon || width < 8)
}

/// Whether vector steps gain from a second stream, as scalar ones always do. They do not where one
/// stream keeps the vector units busy: with 16-bit lanes, in most unions, and on Neoverse N1.
#[inline(always)]
pub(super) fn has_two_vector_streams(backend: Backend, width: usize, unites: bool) -> bool {
    match backend {
        Backend::Avx512 => width > 2 && !unites,
        Backend::Avx2 => width == 4 || width == 8 && !unites,
        Backend::Neon | Backend::Portable => false,
    }
}

/// A run that is kept is copied as it is read, unless it has this many members.
pub(super) const LONG_RUN: usize = 4096;

/// The usual reach: the most members of a side that the first of two streams gets. With so few, the
/// second one's result is still in the nearest caches when it is moved.
pub(super) const STREAM: usize = 1024;

/// After two streams have met a run, the next cut lies further on. So a pair that is all runs is
/// cut only a few times.
#[inline(always)]
pub(super) fn next_reach(reach: usize, ended: bool) -> usize {
    if ended { STREAM } else { reach.saturating_mul(8) }
}

/// Whether to cut what is left of a pair. If it does not interleave here, or has met a run before,
/// that is worth trying only if a long way is left.
#[inline(always)]
pub(super) fn cuts<const W: usize>(sides: [&[Member<W>]; 2], least: usize, reach: usize) -> bool {
    let short = sides[0].len().min(sides[1].len());
    short / 2 >= reach || short >= least && reach == STREAM && interleave(sides[0], sides[1], 32)
}

/// For these sizes glibc on x86 copies with `rep movsb`. On Zen that runs at as little as half the
/// speed of a vector loop when the two ends are aligned differently, as a set and a result are.
#[inline(always)]
pub(super) fn copies_with_vectors(bytes: usize) -> bool {
    cfg!(target_arch = "x86_64") && (2 * KIB..1024 * KIB).contains(&bytes)
}

// ---- Members filtered by a slice of another width

/// Whether to search the other slice in its own width. Otherwise it is converted, a piece at a
/// time, and each piece is one side of a pair.
#[inline(always)]
pub(crate) fn searches_other_width(len: usize, other_bytes: usize) -> bool {
    len <= FEW || is_lopsided(len, other_bytes)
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

// A tree merges them two at a time, and so moves each member once for each level. A byte map marks
// each member once, but must then be read value by value.

/// Whether the tree arranges the sets by length. If they are alike, the caller's order is as
/// good, and often has sets that overlap side by side. A few short sets do not repay the sort.
#[inline]
pub(crate) fn is_uneven(lens: impl ExactSizeIterator<Item = u64> + Clone) -> bool {
    let (sets, members) = (lens.len() as u64, lens.clone().sum::<u64>());
    sets > 2 && members > 256 && lens.max().unwrap_or(0) / 3 * 2 > members / sets
}

/// The most values in a window of the map. Each set costs two mispredictions a window, so a map
/// that fits the second cache beats one that fits the first.
pub(super) const WINDOW: usize = 256 * KIB;

/// In the time that one level of the tree moves a member, the map lists this many values, or counts
/// this many.
const LISTED_A_MOVE: u64 = 6;
const COUNTED_A_MOVE: u64 = 16;

/// Each window visits every set. That costs a cache miss and the mispredictions, in moves.
const MOVES_A_VISIT: u64 = 64;

/// Setting up the map, in moves.
const MAP_SET_UP: u64 = 256;

/// Fewer sets save no move, so their far ends, which cost cache misses, need not be read.
pub(crate) const FEWEST_FOR_MAP: usize = 4;

/// About `len` × log₂ `len`. The tree moves a set's members once for each time that their number
/// can double within the total. So its moves are the weight of the total, less that of each set.
#[inline]
fn weight(len: u64) -> u64 {
    let Some(whole) = len.checked_ilog2() else { return 0 };
    // The bits after the leading one stand in for the logarithm's fraction.
    let sixteenths = 16 * u64::from(whole) + (len << len.leading_zeros() >> 59 & 15);
    len.saturating_mul(sixteenths) / 16
}

/// Whether the map beats the tree. The sets have these `lens`, which add up to `members`, and their
/// largest member is `span` above their smallest.
#[inline]
pub(crate) fn uses_byte_map(
    lens: impl ExactSizeIterator<Item = u64>,
    members: u64,
    span: u64,
    counts: bool,
) -> bool {
    let reading = span / if counts { COUNTED_A_MOVE } else { LISTED_A_MOVE };
    // Without vectors the tree slows down more than the reading does, and a visit not at all.
    let is_portable = Backend::active() == Backend::Portable;
    let a_visit = if is_portable { MOVES_A_VISIT / 2 } else { MOVES_A_VISIT };
    let visits = (span / WINDOW as u64).saturating_mul(a_visit * lens.len() as u64);
    // Marking a member costs about one move.
    let map = (reading + MAP_SET_UP).saturating_add(visits).saturating_add(members);
    // No tree has 64 levels, so sparse sets need no closer look.
    if map / 64 > members {
        return false;
    }
    let tree = lens.map(weight).fold(weight(members), u64::saturating_sub);
    tree.saturating_add(if is_portable { tree / 2 } else { 0 }) > map
}

// ---- One set less many others

// Each piece of the first set can be filtered by all the others, which allocates no scratch space.
// Or the others can be united first, and that union subtracted.

/// Filtering costs the first set's length for each other set, and uniting costs the others' length
/// for each level of a tree. So it takes many others, and far shorter ones, to repay the union.
const MANY_OTHERS: usize = 8;
const FAR_SHORTER: u64 = 16;

#[inline]
pub(crate) fn unites_first(first: usize, others: usize, their_members: u64) -> bool {
    others >= MANY_OTHERS && their_members / (others as u64) < first as u64 / FAR_SHORTER
}

/// How many members a count with a limit filters before it unites the others after all. That costs
/// about as much as the union, or as one piece if that is more, and it may reach the limit.
#[inline]
pub(crate) fn to_filter_before_uniting(others: usize, their_members: u64) -> usize {
    (their_members as usize / others).max(512)
}
