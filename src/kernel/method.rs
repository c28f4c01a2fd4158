//! Chooses the kernel for each operation of the set algebra, and gives the reason for each
//! threshold. Each `match ()` is a decision table, in which the first row that applies wins.
//!
//! No choice here can make a call unsafe or wrong, because the code that runs a method checks that
//! method's preconditions. `pair/tests.rs` forces each [`Pair`] and [`Merge`] on every kind of
//! pair, sorted or not.
#![forbid(unsafe_code)]

use super::cpu::backend::{self, ALL};
use super::pair::block_for;
use super::pair::shape::{TINY, interleave, is_tiny, overlap};
use super::{Backend, Keep};
use crate::blob::KIB;
use crate::member::Member;

// ---- One member added or removed

/// The most bytes of members that are edited in registers. AVX2 has too few registers for more.
const SHORT_BYTES: usize = 256;

/// Returns whether this back end edits short sets in registers. NEON would execute more
/// instructions than a search and a `memmove` do, and the one-lane portable back end would be far
/// slower.
#[inline(always)]
pub(super) fn has_short_edits(backend: Backend) -> bool {
    match backend {
        Backend::Avx512 | Backend::Avx2 => true,
        Backend::Neon | Backend::Portable => false,
    }
}

/// Returns whether to add or remove a member in registers. Otherwise the caller searches for its
/// position, and moves the members after it.
#[inline(always)]
pub(super) fn edits_in_registers<const W: usize>(members: &[Member<W>]) -> bool {
    (1..=SHORT_BYTES / W).contains(&members.len())
        && ALL.get(backend::chosen()).is_some_and(|&backend| has_short_edits(backend))
}

// ---- Two slices of one width

#[derive(Clone, Copy, Debug)]
pub(super) enum Pair {
    /// The ranges do not overlap, so this copies whichever sides are kept, one after the other.
    Apart,
    /// Holds both sides in registers.
    Tiny,
    /// Searches the long side for each member of the short one.
    SearchEach,
    /// Does the same as `SearchEach`, with many searches interleaved. It cannot output the members
    /// that only the long side has, so an operation that keeps those uses `Merge` instead.
    SearchInGroups,
    /// Cuts both sides down to the range that they share, and chooses again.
    Trim,
    /// Passes over both sides, with the method that [`for_merge`] picks.
    Merge,
}

/// Two slices whose lengths are within this ratio can be merged without reading their last members
/// first. Those reads would cost cache misses and disturb the CPU's prefetcher.
const ALIKE: usize = 8;

/// This many searches take no longer than setting up a merge.
pub(crate) const FEW: usize = 4;

/// A search costs about as much as merging this many bytes.
const BYTES_PER_SEARCH: usize = 1024;

/// Trimming a side takes two searches. It changes the best method enough to be worth them if at
/// least `1 / OVERHANG` of the side lies before or after the other side's range.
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

/// Returns whether `short` searches are quicker than a pass over `long_bytes` bytes of members.
#[inline(always)]
fn is_lopsided(short: usize, long_bytes: usize) -> bool {
    long_bytes / BYTES_PER_SEARCH > short
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Merge {
    /// Builds an index of the long side, a section at a time, and looks up each member of the short
    /// side in that index.
    Index,
    /// Looks members up as `Index` does, and records their positions in a bit mask. Then it copies
    /// the section, and drops or inserts members at those positions.
    Masked,
    /// Places one member of the short side per step, and copies the long side up to that member.
    Linear,
    /// Cuts the pair in two, and merges both parts in alternating steps. It repeats this for as
    /// long as [`cuts`] returns true.
    TwoStreams { shortest: usize },
    /// Takes branch-free steps where the sides interleave, and gallops over runs. A run is a
    /// stretch of one side that lies wholly before the other side's next member.
    OneStream,
    /// Does the same as `OneStream`, but a step takes four vectors of the long side.
    Wide,
}

/// Chooses how to merge `sides`, which are the short side and then the long side. `doubles` says
/// whether `OneStream` would take double steps, which load two vectors of each side.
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
    // `Masked` and `Linear` search the long side and copy it. If it has 512 bytes or more per short
    // member, `OneStream` copies the runs faster than either. With one lane, both are always
    // slower.
    let copies = lanes > 1 && long_is_kept && long / (512 / W) < short;
    // In `Masked`, placing a short member costs about as much as merging half a vector of long
    // members with single steps, or a whole vector with double steps. A symmetric difference would
    // need two masks and two passes. On long runs of 16-bit members, the shuffles of the masked
    // copy cost more than its search saves.
    let masks = has_masked_merge(backend)
        && keep != Keep::SYMMETRIC_DIFFERENCE
        && long / (if doubles { lanes } else { lanes / 2 + 3 }) > short
        && (W > 2 || long / (3 * lanes) < short);
    // With about one short member per vector of long members, or fewer, the CPU cannot predict
    // `OneStream`'s test for a run. `Linear` has no such branch.
    let is_linear = long / lanes > short;
    // Double steps gain more than a second stream, and need no cut.
    let splits =
        !doubles && has_two_vector_streams(backend, W, unites) || !uses_vectors(backend, W);
    let filters = lanes > 1 && !long_is_kept;
    // Making the cut and finishing a second stream cost about as much as two streams save on this
    // many members.
    let shortest = (32 * lanes).clamp(64, 256);
    // Beyond this ratio of lengths, one stream is quicker, since it gallops over the long side's
    // runs.
    let most_ratio = if lanes > 1 && !unites { 12 } else { ALIKE };
    match () {
        _ if filters && is_wide::<W>(short, long, lanes, doubles) => Merge::Wide,
        // A look-up in the index costs about a quarter of a merge step.
        _ if filters && long / (lanes / 4).max(3) > short => Merge::Index,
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

/// Returns whether sides of these lengths suit wide steps.
#[inline(always)]
fn is_wide<const W: usize>(short: usize, long: usize, lanes: usize, doubles: bool) -> bool {
    // Below a ratio of about two, most of a step's long members lie beyond its short ones.
    let least_quarters = if W == 2 { 7 } else { 9 };
    // Beyond this ratio, a step has so few short members that the index looks them up sooner. But
    // the index needs a whole section of the long side.
    let most = (3 + lanes as u64 * 3 / 4).min(24) + if doubles && W == 4 { 7 } else { 0 };
    4 * long as u64 > least_quarters * short as u64
        && short >= lanes
        && ((long as u64) < most * short as u64 || long < block_for(W).pow(2))
}

/// Returns whether the first members of `short` are clustered: about a third or more of the gaps
/// between them are no larger than the mean gap of `long`. One merge step takes such a cluster at
/// once, whereas `Masked` and `Linear` search for each member.
#[inline(always)]
fn is_clustered<const W: usize>([short, long]: [&[Member<W>]; 2]) -> bool {
    let [first, .., last] = long else { return false };
    let gap = |low: &Member<W>, high: &Member<W>| high.get().wrapping_sub(low.get()) as u64;
    let (mean, sample) = (gap(first, last) / long.len() as u64, &short[..short.len().min(TINY)]);
    3 * sample.windows(2).filter(|two| gap(&two[0], &two[1]) <= mean).count() >= sample.len()
}

/// Returns whether this back end uses `Merge::Masked`. On NEON it would execute up to a third more
/// instructions than `Merge::Linear`.
#[inline(always)]
pub(super) fn has_masked_merge(backend: Backend) -> bool {
    match backend {
        Backend::Avx512 | Backend::Avx2 => true,
        Backend::Neon | Backend::Portable => false,
    }
}

/// Returns whether merging and sorting use vectors. A NEON register has only two 64-bit lanes, too
/// few to be worth the shuffles. The choices for NEON come from models of two ARM cores, not from
/// timings.
#[inline(always)]
pub(super) fn uses_vectors(backend: Backend, width: usize) -> bool {
    backend != Backend::Portable && (backend != Backend::Neon || width < 8)
}

/// Returns whether a second stream speeds up vector steps, as it always does scalar steps. It does
/// not where one stream already keeps the vector units busy: with 16-bit lanes, in most unions, and
/// on Neoverse N1.
#[inline(always)]
pub(super) fn has_two_vector_streams(backend: Backend, width: usize, unites: bool) -> bool {
    match backend {
        Backend::Avx512 => width > 2 && !unites,
        Backend::Avx2 => width == 4 || width == 8 && !unites,
        Backend::Neon | Backend::Portable => false,
    }
}

/// Returns whether a padded load is one masked load, and not a copy.
#[inline(always)]
pub(super) fn pads_quickly(backend: Backend) -> bool {
    match backend {
        Backend::Avx512 | Backend::Avx2 => true,
        Backend::Neon | Backend::Portable => false,
    }
}

/// Returns whether to count the shared members of a tiny pair by padding both sides to `TINY`
/// members. That needs masked loads, and for 64-bit members AVX2 would need 64 comparisons.
#[inline(always)]
pub(super) fn pads_tiny_counts(backend: Backend, width: usize) -> bool {
    match backend {
        Backend::Avx512 => true,
        Backend::Avx2 => width < 8,
        Backend::Neon | Backend::Portable => false,
    }
}

/// A kept run of at least this many members is found by galloping, and then copied in one call. A
/// shorter run is copied a few blocks at a time, as it is read.
pub(super) const LONG_RUN: usize = 4096;

/// The default *reach*, which is the most members of each side that the first of two streams gets.
/// It is small enough that the second stream's output is still in the nearest caches when it is
/// moved down to follow the first stream's output.
pub(super) const STREAM: usize = 1024;

/// Returns the reach for the next cut. `ended` is false if the two streams stopped at a run. The
/// next cut then lies further on, so that a pair that consists of runs is cut only a few times.
#[inline(always)]
pub(super) fn next_reach(reach: usize, ended: bool) -> usize {
    if ended { STREAM } else { reach.saturating_mul(8) }
}

/// Returns whether to cut the rest of a pair into two streams. Normally each side needs `least`
/// members. If the sides do not interleave at their start, or the last streams stopped at a run, a
/// cut is worth trying only if each side has twice `reach` members left.
#[inline(always)]
pub(super) fn cuts<const W: usize>(sides: [&[Member<W>]; 2], least: usize, reach: usize) -> bool {
    let short = sides[0].len().min(sides[1].len());
    short / 2 >= reach || short >= least && reach == STREAM && interleave(sides[0], sides[1], 32)
}

/// Returns whether to copy this many bytes with a vector loop instead of `memcpy`. For these sizes
/// glibc on x86 uses `rep movsb`. On Zen that runs at as little as half the speed of a vector loop
/// if the source and the destination are aligned differently, as a set and a result are.
#[inline(always)]
pub(super) fn copies_with_vectors(bytes: usize) -> bool {
    cfg!(target_arch = "x86_64") && (2 * KIB..1024 * KIB).contains(&bytes)
}

// ---- Members filtered by a slice of another width

/// Returns whether to search the other slice, in its own width, for each of `len` members.
/// Otherwise the other slice is converted to their width, a piece at a time, and each piece filters
/// them as in a pair of one width.
#[inline(always)]
pub(crate) fn searches_other_width(len: usize, other_bytes: usize) -> bool {
    len <= FEW || is_lopsided(len, other_bytes)
}

// ---- The union or symmetric difference of many sets

// There are three methods. A tree merges the sets two at a time, and so moves each member once per
// level. A byte map marks each member once, but must then be read value by value. Very short sets
// are copied together and sorted. The costs below are in *moves*: one move is the time that one
// level of the tree spends on one member.

/// Returns whether `sets` sets with `members` members in all are so short that sorting all their
/// members is quicker than merging the sets.
#[inline]
pub(crate) fn sorts_sets(sets: usize, members: usize) -> bool {
    sets > 2 && members / 32 < sets
}

/// The most values in one tile of the byte map. Each set costs two branch mispredictions per tile,
/// so a map that fits the L2 cache is quicker than a smaller map that fits L1.
pub(super) const TILE: usize = 256 * KIB;

/// How many values the map can read in the time of one move: when it lists the members, and when it
/// only counts them.
const LISTED_PER_MOVE: u64 = 6;
const COUNTED_PER_MOVE: u64 = 16;

/// The cost, in moves, of one tile's visit to one set: a cache miss and the branch mispredictions.
/// Each tile visits every set.
const MOVES_PER_VISIT: u64 = 64;

/// Each merge of the tree splits its sets and chooses a method, which costs this many moves.
const MOVES_PER_MERGE: u64 = 64;

/// Placing one member among those of a far longer set costs this many moves. However, such a merge
/// never costs more than 1.5 moves per member of all the sets.
const MOVES_PER_SHORT_MEMBER: u64 = 16;

/// The cost of setting up the map, in moves.
const MAP_SET_UP: u64 = 256;

/// With fewer sets than this, the map saves no moves. The caller then need not read each set's last
/// member to find the span, which would cost cache misses.
pub(crate) const FEWEST_FOR_MAP: usize = 4;

/// Returns about `len` × log₂ `len`. The tree moves the members of a set about log₂(total / `len`)
/// times. So the tree's number of moves is the weight of the total, minus the weight of each set.
#[inline]
fn weight(len: u64) -> u64 {
    let Some(whole) = len.checked_ilog2() else { return 0 };
    // The four bits after the leading 1 approximate the fractional part of the logarithm.
    let sixteenths = 16 * u64::from(whole) + (len << len.leading_zeros() >> 59 & 15);
    len.saturating_mul(sixteenths) / 16
}

/// Returns whether the byte map is quicker than the tree. The sets have the lengths `lens`, which
/// add up to `members`, and their largest member is `span` above their smallest. `counts` says that
/// the result is only counted.
#[inline]
pub(crate) fn uses_byte_map(
    lens: impl ExactSizeIterator<Item = u64>,
    members: u64,
    span: u64,
    counts: bool,
) -> bool {
    let reading = span / if counts { COUNTED_PER_MOVE } else { LISTED_PER_MOVE };
    // Without vectors, the tree slows down more than reading the map does, and a visit does not
    // slow down at all. So on the portable back end a visit costs fewer moves, and the tree costs
    // more.
    let is_portable = Backend::active() == Backend::Portable;
    let sets = lens.len() as u64;
    let per_visit = if is_portable { MOVES_PER_VISIT / 2 } else { MOVES_PER_VISIT };
    let visits = (span / TILE as u64).saturating_mul(per_visit * sets);
    // Marking a member costs about one move.
    let map = (reading + MAP_SET_UP).saturating_add(visits).saturating_add(members);
    // The tree has fewer than 64 levels, so it wins if the map costs over 64 moves per member.
    if map / 64 > members {
        return false;
    }
    let (weights, longest) =
        lens.fold((0_u64, 0), |(sum, most), len| (sum.saturating_add(weight(len)), len.max(most)));
    // The weights underestimate the cost of merging one long set with a few short sets.
    let uneven = (members - longest).saturating_mul(MOVES_PER_SHORT_MEMBER).min(members / 2 * 3);
    let tree = weight(members)
        .saturating_sub(weights)
        .max(uneven)
        .saturating_add(sets.saturating_sub(FEWEST_FOR_MAP as u64) * MOVES_PER_MERGE);
    tree.saturating_add(if is_portable { tree / 2 } else { 0 }) > map
}
