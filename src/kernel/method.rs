//! Which method does a job of the algebra, with the reason for each threshold. In each table the
//! first row that fits decides.
//!
//! No choice here can make a call unsafe or wrong: the code that runs a method checks what that
//! method needs. `pair/tests.rs` forces each [`Pair`] and [`Merge`] on every kind of pair, sorted
//! or not.
#![forbid(unsafe_code)]

use super::cpu::backend::{self, ALL};
use super::pair::shape::{TINY, interleave, is_tiny, overlap};
use super::{Backend, Keep};
use crate::blob::KIB;
use crate::member::Member;

// ---- One member added or removed

/// The most bytes of members that are edited in registers. AVX2 has no registers for more.
const SHORT_BYTES: usize = 256;

/// NEON would execute more instructions than a search and a `memmove` do, and one lane is far slower.
#[inline(always)]
pub(super) fn has_short_edits(backend: Backend) -> bool {
    match backend {
        Backend::Avx512 | Backend::Avx2 => true,
        Backend::Neon | Backend::Portable => false,
    }
}

/// Whether to edit these members in registers. Otherwise they are searched, and then moved.
#[inline(always)]
pub(super) fn edits_in_registers<const W: usize>(members: &[Member<W>]) -> bool {
    (1..=SHORT_BYTES / W).contains(&members.len())
        && ALL.get(backend::chosen()).is_some_and(|&backend| has_short_edits(backend))
}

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
const BYTES_PER_SEARCH: usize = 1024;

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
    long_bytes / BYTES_PER_SEARCH > short
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Merge {
    /// Looks up each member of the short side in an index of a window of the long one.
    Index,
    /// The same, but then copies the window, as a mask of the short side's positions says.
    Masked,
    /// Takes one member of the short side a step, and copies the long side up to it.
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
    keep: Keep,
    doubles: bool,
) -> Merge {
    let [short, long] = sides.map(<[_]>::len);
    let unites = keep.only_b;
    // From 512 bytes for each short member, one stream copies the runs faster than any search moves.
    // With one lane the searches always lose.
    let copies = lanes > 1 && long_is_kept && long / (512 / W) < short;
    // Placing a short member costs about as much as the steps take for half a vector of long ones, or
    // the double steps for a whole one. A symmetric difference would need two masks and two passes,
    // and on long runs of 16-bit members a mask's shuffles cost more than the search saves.
    let masks = has_masked_merge(backend)
        && keep != Keep::SYMMETRIC_DIFFERENCE
        && long / (if doubles { lanes } else { lanes / 2 + 3 }) > short
        && (W > 2 || long / (3 * lanes) < short);
    // From about one short member a vector, whether a run comes next is a coin toss, and the linear
    // search has no such branch.
    let is_linear = long / lanes > short;
    // Double steps gain more than a second stream, and need no cut.
    let splits =
        !doubles && has_two_vector_streams(backend, W, unites) || !uses_vectors(backend, W);
    // A look-up in the index costs about a quarter of a step, and more beside double steps or two
    // 32-bit streams.
    let indexes = lanes > 1 && !long_is_kept;
    let members_per_look_up = if doubles || splits && W == 4 { 5 } else { (lanes / 4).max(3) };
    // The cut and a second end cost about as much as the streams save on this many members.
    let shortest = (32 * lanes).clamp(64, 256);
    // Beyond this ratio, one stream gains more by passing the long side's runs.
    let most_ratio = if lanes > 1 && !unites { 12 } else { ALIKE };
    match () {
        _ if indexes && long / members_per_look_up > short => Merge::Index,
        _ if copies && (masks || is_linear) => match () {
            _ if is_clustered(sides) => Merge::OneStream,
            _ if masks => Merge::Masked,
            _ => Merge::Linear,
        },
        _ if !splits || long / most_ratio >= short => Merge::OneStream,
        _ if cuts(sides, shortest, STREAM) => Merge::TwoStreams { shortest },
        _ => Merge::OneStream,
    }
}

/// Whether a third of the first gaps in `short` are within the mean gap of `long`. A step passes
/// such a cluster at once, where the other methods search for each member.
#[inline(always)]
fn is_clustered<const W: usize>([short, long]: [&[Member<W>]; 2]) -> bool {
    let [first, .., last] = long else { return false };
    let gap = |low: &Member<W>, high: &Member<W>| high.get().wrapping_sub(low.get()) as u64;
    let (mean, sample) = (gap(first, last) / long.len() as u64, &short[..short.len().min(TINY)]);
    3 * sample.windows(2).filter(|two| gap(&two[0], &two[1]) <= mean).count() >= sample.len()
}

/// On NEON it would execute up to a third more instructions than the linear search.
#[inline(always)]
pub(super) fn has_masked_merge(backend: Backend) -> bool {
    match backend {
        Backend::Avx512 | Backend::Avx2 => true,
        Backend::Neon | Backend::Portable => false,
    }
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

/// Whether the count of a tiny pair pads both sides. That needs masked loads, and AVX2 would need 64
/// comparisons for 64-bit members.
#[inline(always)]
pub(super) fn pads_tiny_counts(backend: Backend, width: usize) -> bool {
    match backend {
        Backend::Avx512 => true,
        Backend::Avx2 => width < 8,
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

// ---- One set filtered by several others, a piece at a time

/// How many members to filter next, when `found` of those that were `tried` have stayed, and `limit`
/// are wanted.
#[inline]
pub(crate) fn next_piece(tried: usize, found: u64, limit: u64) -> usize {
    let (tried, missing) = (tried as u64, (limit - found).min(u32::MAX.into()));
    let expected = match () {
        // Where one member in four stays, a few single searches decide.
        _ if limit <= FEW as u64 && tried < 4 * limit => return 1,
        // Each piece costs two searches in every set, so without a hit the pieces grow fast.
        _ if found == 0 => missing.max(tried.saturating_mul(16)),
        _ => missing.saturating_mul(tried) / found,
    };
    // A quarter more than expected seldom falls short, and costs less than another piece.
    usize::try_from(expected.saturating_add(expected / 4 + 2)).unwrap_or(usize::MAX)
}

/// The first of several pieces has only this many members. It shows which sets remove the most
/// before much time has gone to a bad order.
pub(crate) const TRIAL_PIECE: usize = 64;

/// Whether so many members were skipped after a piece that the sets seem to be made of runs. Such a
/// piece says nothing about the share of members that stay, so the next one is no larger.
#[inline]
pub(crate) fn is_long_skip(skipped: usize, piece: usize) -> bool {
    skipped > piece.max(TRIAL_PIECE)
}

/// Early in a walk, how many of a set's `len` members probably cover the piece, if the walk has passed
/// this share of the source. Testing that with one member spares a first page the cache misses of
/// searching the whole set.
#[inline]
pub(crate) fn likely_reach(progress: f32, len: usize) -> Option<usize> {
    (progress < 1.0 / 16.0).then(|| (2.0 * progress * len as f32) as u32 as usize + 8)
}

/// Whether to cut a set down to a piece's range before it filters the piece. That takes two searches,
/// which a few members of the piece, or a short set, do not repay.
#[inline]
pub(crate) fn clips(piece: usize, set: usize) -> bool {
    piece > FEW && set > 4 * TINY
}

/// How early a set of `len` members should filter: the share of a piece's members that it removed,
/// divided by its cost. It left `after` of `before` members, from a source of `source_len`.
#[inline]
pub(crate) fn worth(before: usize, after: usize, source_len: usize, len: usize) -> u32 {
    // The two extra members keep a set from looking good for having removed one member of one.
    let share = (before - after) as f32 / (before + 2) as f32;
    // A member of the source takes about as long as eight of the set. From about 120 to 1 on, the
    // set is searched, and its length hardly matters.
    let cost = 8.0 + (len as f32 / source_len as f32).min(120.0);
    (1e6 * share / cost) as u32
}

/// Whether a query with a range compares the sets by their members in that range. Otherwise it
/// starts from the shortest set, whose `in_range` members take less time than a search of each.
#[inline]
pub(crate) fn compares_in_range(in_range: usize, sets: usize) -> bool {
    in_range / 32 > sets
}

/// Whether a set overtakes the one that filters before it. The margin keeps chance from swapping
/// two sets that are alike.
#[inline]
pub(crate) fn overtakes(worth: u32, worth_before: u32) -> bool {
    worth > worth_before + worth_before / 4
}

// ---- A query with groups, a window of values at a time

/// The most members that a window aims at. Each window visits every set, so it grows with their
/// number.
#[inline]
pub(crate) fn largest_window(sets: usize) -> usize {
    sets.saturating_mul(64).saturating_add(16 * KIB)
}

/// Whether a window's parts are so short that sorting their members beats merging the parts.
#[inline]
pub(crate) fn sorts_parts(parts: usize, members: usize) -> bool {
    members / 32 < parts
}

/// Whether two sets are so short that counting all they share is quicker than stopping at a limit.
#[inline]
pub(crate) fn counts_past_limit(a: usize, b: usize) -> bool {
    a.max(b) <= 4 * TINY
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
const LISTED_PER_MOVE: u64 = 6;
const COUNTED_PER_MOVE: u64 = 16;

/// Each window visits every set. That costs a cache miss and the mispredictions, in moves.
const MOVES_PER_VISIT: u64 = 64;

/// Each merge of the tree allocates a buffer and chooses a method, which costs this many moves.
const MOVES_PER_MERGE: u64 = 64;

/// Placing one member among those of a far longer set costs this many moves. The whole merge costs no
/// more than one and a half for each member.
const MOVES_PER_SHORT_MEMBER: u64 = 16;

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
    let reading = span / if counts { COUNTED_PER_MOVE } else { LISTED_PER_MOVE };
    // Without vectors the tree slows down more than the reading does, and a visit not at all.
    let is_portable = Backend::active() == Backend::Portable;
    let sets = lens.len() as u64;
    let per_visit = if is_portable { MOVES_PER_VISIT / 2 } else { MOVES_PER_VISIT };
    let visits = (span / WINDOW as u64).saturating_mul(per_visit * sets);
    // Marking a member costs about one move.
    let map = (reading + MAP_SET_UP).saturating_add(visits).saturating_add(members);
    // No tree has 64 levels, so sparse sets need no closer look.
    if map / 64 > members {
        return false;
    }
    let (weights, longest) =
        lens.fold((0_u64, 0), |(sum, most), len| (sum.saturating_add(weight(len)), len.max(most)));
    // The weights underprice merging one long set with a few short ones.
    let uneven = (members - longest).saturating_mul(MOVES_PER_SHORT_MEMBER).min(members / 2 * 3);
    let tree = weight(members)
        .saturating_sub(weights)
        .max(uneven)
        .saturating_add(sets.saturating_sub(FEWEST_FOR_MAP as u64) * MOVES_PER_MERGE);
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
