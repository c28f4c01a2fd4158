//! Union and symmetric difference.

use core::mem::MaybeUninit;

use super::count::count_difference;
use super::direction::Direction;
use super::unite::Union;
use super::windows::{Windows, largest_window, total};
use super::{cap, pair, thresholds};
use crate::blob::{Buffer, KIB, List, Part, SLACK, Stack};
use crate::kernel::{ByteMap, Keep};
use crate::member::by_width;
use crate::{Error, IntSet, IntSetView, Width};

/// A list of up to this many parts is on the stack.
pub(super) const FEW_PARTS: usize = 32;

/// A result gets room for all the members of the sets at once, up to this many bytes. Beyond that it
/// grows as it fills, because the sets may overlap so much that it needs far less.
const RESERVED_AT_ONCE: usize = 32 * KIB * KIB;

type Work<const W: usize> = Stack<W, { 4 * KIB }>;

impl IntSet {
    /// Returns the members that are in any of `sets`, which must not be empty.
    #[inline(always)]
    pub fn union_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::UNION),
            None => make(sets, Keep::UNION),
        }
    }

    /// Returns the members that are in an odd number of `sets`, which must not be empty.
    #[inline(always)]
    pub fn symmetric_difference_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::SYMMETRIC_DIFFERENCE),
            None => make(sets, Keep::SYMMETRIC_DIFFERENCE),
        }
    }

    /// Returns the size of the union. A `limit` above 0 caps the answer and ends the work early.
    #[inline(never)]
    pub fn union_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        let limit = cap(limit);
        if sets.iter().any(|set| set.as_ref().len() as u64 >= limit) {
            return Ok(limit);
        }
        let [a, b] = sets else { return count_sets(sets, Keep::UNION, limit) };
        let [short, long] = pair::by_length(a.as_ref(), b.as_ref());
        Ok(long.len() as u64 + count_difference(short, long, limit - long.len() as u64))
    }

    /// Returns the size of the symmetric difference. A `limit` above 0 caps the answer and ends the
    /// work early.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// let sets = [IntSet::from([1, 2, 3]), IntSet::from([2, 3, 4]), IntSet::from([3])];
    /// assert_eq!(IntSet::symmetric_difference_len(&sets, 0), Ok(3)); // 1, 3 and 4
    /// assert_eq!(IntSet::symmetric_difference_len(&sets, 2), Ok(2));
    /// ```
    pub fn symmetric_difference_len<S: AsRef<IntSetView>>(
        sets: &[S],
        limit: u64,
    ) -> Result<u64, Error> {
        let limit = cap(limit);
        // However the sets overlap, the longest keeps its surplus over all the others.
        let lens = sets.iter().map(|set| set.as_ref().len() as u64);
        let (longest, total) = lens.fold((0, 0), |(most, sum), len| (len.max(most), sum + len));
        let surplus = longest.saturating_sub(total - longest);
        if surplus >= limit {
            return Ok(limit);
        }
        let [a, b] = sets else { return count_sets(sets, Keep::SYMMETRIC_DIFFERENCE, limit) };
        // If `own` members are only in the shorter set, then `own + surplus` are only in the longer
        // set. So only `own` is counted, and the time depends on the shorter set.
        let [short, long] = pair::by_length(a.as_ref(), b.as_ref());
        let own = count_difference(short, long, (limit - surplus).div_ceil(2));
        Ok(limit.min(surplus + 2 * own))
    }
}

#[inline(always)]
fn list_of<'a, S: AsRef<IntSetView>>(
    sets: &'a [S],
    slots: &'a mut [MaybeUninit<Part<'a>>; FEW_PARTS],
) -> Result<List<'a, Part<'a>>, Error> {
    let mut parts = List::with_capacity(slots, sets.len())?;
    sets.iter().for_each(|set| parts.push(set.as_ref().into()));
    Ok(parts)
}

#[inline(never)]
pub(super) fn widest(parts: &[Part]) -> Result<Width, Error> {
    parts.iter().map(|part| part.width()).max().ok_or(Error::Argument)
}

#[inline(never)]
pub(super) fn make<S: AsRef<IntSetView>>(sets: &[S], keep: Keep) -> Result<IntSet, Error> {
    match pair::Mixed::of(sets, keep) {
        Some(pair) => pair.make(),
        None => make_many(sets, keep),
    }
}

#[inline(never)]
fn make_many<S: AsRef<IntSetView>>(sets: &[S], keep: Keep) -> Result<IntSet, Error> {
    let mut slots = [MaybeUninit::uninit(); _];
    let parts = &mut *list_of(sets, &mut slots)?;
    let width = widest(parts)?;
    by_width!(width, W => {
        let mut stack = Work::<W>::new();
        let (mut out, members) = (stack.buffer(), total(parts));
        // One block holds the result and, after it, the scratch space of any window.
        let scratch = (ByteMap::scratch_for(u64::MAX) / W).min(members / 2).max(2 * largest_window(parts.len()));
        let mut room = members.min(RESERVED_AT_ONCE / W) + scratch + ByteMap::SPARE + SLACK / W;
        each_window(parts, keep, width, None, &mut |union, is_whole| {
            out.reserve(if is_whole { 0 } else { core::mem::take(&mut room) })?;
            union.append_to(&mut out).map(|()| out.len() as u64)
        })?;
        IntSet::from_buffer(out)
    })
}

#[inline(never)]
fn count_sets<S: AsRef<IntSetView>>(sets: &[S], keep: Keep, limit: u64) -> Result<u64, Error> {
    count(&mut list_of(sets, &mut [MaybeUninit::uninit(); _])?, keep, limit)
}

/// Returns the size of the union or the symmetric difference of `parts`, up to `limit`.
#[inline(never)]
pub(super) fn count(parts: &mut [Part], keep: Keep, limit: u64) -> Result<u64, Error> {
    let (width, mut count) = (widest(parts)?, 0);
    by_width!(width, W => {
        let mut stack = Work::<W>::new();
        let mut work: Buffer<W> = stack.buffer();
        each_window(parts, keep, width, Some(limit), &mut |union, _| {
            count += union.count(limit - count, &mut work)?;
            Ok(count)
        })
    })?;
    Ok(count)
}

/// Calls `run` with the union of each window in ascending order. `run` returns the size of the result
/// so far, and the walk ends once that reaches `limit`. If all of `parts` need little scratch space,
/// they are one window, and the second argument of `run` says so.
#[inline(never)]
fn each_window(
    parts: &mut [Part],
    keep: Keep,
    width: Width,
    limit: Option<u64>,
    run: &mut dyn FnMut(&mut Union, bool) -> Result<u64, Error>,
) -> Result<(), Error> {
    let largest = largest_window(parts.len());
    // A count of a symmetric difference cannot stop within a merge, so its windows are sized for the
    // limit, as those of a query are.
    let size = |tried, found| match limit.filter(|_| keep != Keep::UNION) {
        Some(limit) => thresholds::next_piece(tried, 0, found, limit.max(8)).min(largest),
        None => largest,
    };
    let (mut wanted, mut tried) = (size(0, 0), 0_usize);
    // Each window visits every set, so small ones pay only if they may skip most of the members.
    if wanted == largest || total(parts) / 16 <= wanted + 64 * parts.len() {
        let mut whole = Union::new(parts, keep, width, limit);
        if whole.fits(2 * largest) {
            return run(&mut whole, true).map(drop);
        }
    }
    let mut slots = [MaybeUninit::uninit(); FEW_PARTS];
    let mut window = List::with_capacity(&mut slots, parts.len())?;
    let mut windows = Windows::new(parts, Direction::ASCENDING, i64::MAX);
    while windows.next(parts, wanted, &mut window) {
        let found = run(&mut Union::new(&mut window, keep, width, limit), false)?;
        if limit.is_some_and(|limit| found >= limit) {
            break;
        }
        tried = tried.saturating_add(wanted);
        wanted = size(tried, found);
    }
    Ok(())
}
