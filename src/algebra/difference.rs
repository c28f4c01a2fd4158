//! Difference, and its size.

use super::count::count_difference;
use super::filter::Filter;
use super::pair::{self, Mixed};
use super::{cap, thresholds};
use crate::kernel::Keep;
use crate::{Error, IntSet, IntSetView};

impl IntSet {
    /// Returns the members of the first of `sets` that are in none of the others.
    #[inline(always)]
    pub fn difference_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::DIFFERENCE),
            None => make(sets),
        }
    }

    /// Returns the size of the difference. A `limit` above 0 caps the answer and ends the work
    /// early.
    pub fn difference_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        let ((first, others), limit) = (sets.split_first().ok_or(Error::Argument)?, cap(limit));
        let (first, filter) = (first.as_ref(), Filter { sets: &sets, source: 0, required: 1 });
        if is_among(first, others) {
            return Ok(0);
        }
        if let [other] = others {
            return Ok(count_difference(first, other.as_ref(), limit));
        }
        let Some(members) = to_unite_first(first, others) else {
            return Ok(filter.count(usize::MAX, limit));
        };
        let len = thresholds::to_filter_before_uniting(others.len(), members);
        if limit <= len as u64 && filter.count(len, limit) == limit {
            return Ok(limit);
        }
        Ok(count_difference(first, &Self::union_of(others)?, limit))
    }
}

#[inline(never)]
pub(super) fn make<S: AsRef<IntSetView>>(sets: &[S]) -> Result<IntSet, Error> {
    if let Some(pair) = Mixed::of(sets, Keep::DIFFERENCE) {
        return pair.make();
    }
    let (first, others) = sets.split_first().ok_or(Error::Argument)?;
    if is_among(first.as_ref(), others) {
        return IntSet::from_slice(&[]);
    }
    if to_unite_first(first.as_ref(), others).is_some() {
        let united = IntSet::union_of(others)?;
        let sets = [first.as_ref(), &united];
        return Filter { sets: &sets.as_slice(), source: 0, required: 1 }.collect();
    }
    Filter { sets: &sets, source: 0, required: 1 }.collect()
}

/// Returns whether `first` appears again in the list, in which case the difference is empty.
fn is_among<S: AsRef<IntSetView>>(first: &IntSetView, others: &[S]) -> bool {
    others.iter().any(|set| core::ptr::addr_eq(set.as_ref(), first))
}

/// Returns the total number of members in `others`, if they are best united before they are
/// subtracted from `first`.
#[inline]
fn to_unite_first<S: AsRef<IntSetView>>(first: &IntSetView, others: &[S]) -> Option<usize> {
    let most = thresholds::most_to_unite(first.len(), others.len());
    let add =
        |members: usize, set: &S| members.checked_add(set.as_ref().len()).filter(|&sum| sum < most);
    others.iter().try_fold(0, add).filter(|_| most > 0)
}
