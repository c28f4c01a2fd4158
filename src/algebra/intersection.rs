//! Intersection, and its size.

use super::count::count_pair;
use super::filter::Filter;
use super::pair::{self, Mixed};
use super::{cap, plan};
use crate::kernel::Keep;
use crate::{Error, IntSet, IntSetView};

impl IntSet {
    /// Returns the members that are in every one of `sets`, which must not be empty.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// let sets = [IntSet::from([1, 2, 3]), IntSet::from([2, 3, 1 << 40]), IntSet::from([3, 4])];
    /// assert_eq!(IntSet::intersection_of(&sets)?, IntSet::from([3]));
    /// assert_eq!(IntSet::difference_of(&sets)?, IntSet::from([1]));
    /// assert_eq!(IntSet::union_len(&sets, 0)?, 5);
    /// # Ok::<(), intset::Error>(())
    /// ```
    #[inline(always)]
    pub fn intersection_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::INTERSECTION),
            None => make(sets),
        }
    }

    /// Returns the size of the intersection. A `limit` above 0 caps the answer and ends the work
    /// early.
    #[inline(always)]
    pub fn intersection_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        match pair::of(sets) {
            Some(pair) if limit == 0 => Ok(pair::count_shared(pair)),
            _ => count(sets, cap(limit)),
        }
    }
}

#[inline(never)]
pub(super) fn make<S: AsRef<IntSetView>>(sets: &[S]) -> Result<IntSet, Error> {
    match Mixed::of(sets, Keep::INTERSECTION) {
        Some(pair) => pair.make(),
        None => Filter { sets: &sets, source: source_of(sets)?, required: sets.len() }.collect(),
    }
}

#[inline(never)]
fn count<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
    if let [a, b] = sets {
        let [short, long] = pair::by_length(a.as_ref(), b.as_ref());
        return Ok(count_pair(short, long, Keep::INTERSECTION, 0, limit));
    }
    Ok(Filter { sets: &sets, source: source_of(sets)?, required: sets.len() }
        .count(usize::MAX, limit))
}

/// Returns the place of the set that the others filter. That is the shortest, so that the time
/// depends on the shortest length, unless a pair is better filtered in the other's width.
#[inline(always)]
fn source_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<usize, Error> {
    let shortest = plan::shortest(sets).ok_or(Error::Argument)?;
    Ok(match sets {
        [_, _]
            if pair::suits_long_side(
                sets[shortest].as_ref().into(),
                sets[1 - shortest].as_ref().into(),
            ) =>
        {
            1 - shortest
        }
        _ => shortest,
    })
}
