//! Changing one set by the members of another. The set is edited in place if that is faster, or if
//! there is not enough memory for a new set. Otherwise a new set replaces it.

use super::narrowest;
use super::short::SHORT;
use crate::blob::SetRef;
use crate::kernel::Keep;
use crate::{Error, IntSet, IntSetView, algebra, hooks};

/// A set is edited in place if it is at least this many times as long as the other set. Below this
/// ratio, one merge into a new set is faster than the in-place code in `bulk.rs`.
const FAR_LONGER: usize = 256;

/// This lower ratio is enough if the other set's range covers at most half of this set's members,
/// because the members outside that range may not have to move.
const LONGER: usize = 16;

/// `insert_set` may first drop the members of `other` that the set already has, if the set is this
/// many times as long. At this ratio, looking them up takes about a quarter of the time of a merge.
const WORTH_SIFTING: usize = 64;

/// `insert_set` skips that step if `other` has no more members than this.
const FEW: usize = 32;

impl IntSetView {
    /// Returns whether this set is so much longer than `other` that editing it in place is faster
    /// than building a new set. The thresholds change with the kernels, so this method is public
    /// only for the Python package, which keeps the GIL for an edit in place.
    #[doc(hidden)]
    #[inline]
    pub fn dwarfs(&self, other: &IntSetView) -> bool {
        if self.len() / LONGER < other.len() {
            return false;
        }
        self.len() / FAR_LONGER >= other.len()
            || (other.first().zip(other.last()))
                .is_some_and(|(first, last)| self.range(first..=last).len() <= self.len() / 2)
    }
}

impl IntSet {
    /// Adds the members of `other`, and returns how many were new. Unlike `|=`, it never narrows
    /// the set.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// let mut set = IntSet::from([1, 2]);
    /// assert_eq!(set.insert_set(&IntSet::from([2, 3, 4])), Ok(2));
    /// assert_eq!(set.remove_set(&IntSet::from([1, 9])), 1);
    /// assert_eq!(set.retain_set(&IntSet::from([2, 3])), 1);
    /// set.toggle_set(&IntSet::from([3, 5]))?;
    /// assert_eq!(set, IntSet::from([2, 5]));
    /// # Ok::<(), intset::Error>(())
    /// ```
    #[inline]
    pub fn insert_set(&mut self, other: &IntSetView) -> Result<usize, Error> {
        match self.insert_short(other)? {
            Some(added) => Ok(added),
            None => self.insert_long(other),
        }
    }

    #[inline(never)]
    fn insert_long(&mut self, other: &IntSetView) -> Result<usize, Error> {
        // Only the new members of `other` have to be inserted. If its middle member is already in
        // the set, many others may be too, so first reduce `other` to its new members.
        let fresh = (other.len() > FEW
            && self.len() / WORTH_SIFTING >= other.len()
            && other.get(other.len() / 2).is_some_and(|member| self.contains(member))
            && other.ascends_outlined())
        .then(|| combined(other, self, Keep::DIFFERENCE));
        let other = if let Some(Ok(Some(fresh))) = &fresh { &**fresh } else { other };
        // Short sets of different widths are edited in place, which allocates only to add a member.
        if self.len() + other.len() > SHORT
            && !self.dwarfs(other)
            && narrowest(self) == self.width()
            && let Some(union) = combined(self, other, Keep::UNION)?
            && let Some(added) = self.adopt(union, Some(other))
        {
            return Ok(added);
        }
        self.insert_in_place(other)
    }

    /// Removes the members of `other`, and returns how many were removed. If any were, the set is
    /// narrowed to the smallest width that holds its members. This cannot fail.
    pub fn remove_set(&mut self, other: &IntSetView) -> usize {
        if self.len() > SHORT
            && !self.dwarfs(other)
            && other.width() <= self.width()
            && let Ok(Some(rest)) = combined(self, other, Keep::DIFFERENCE)
            && let Some(removed) = self.adopt(rest, None)
        {
            return removed;
        }
        self.filter_and_narrow(other, Keep::DIFFERENCE)
    }

    /// Removes the members that are not in `other`. The return value and the final width are as for
    /// [`remove_set`](Self::remove_set).
    pub fn retain_set(&mut self, other: &IntSetView) -> usize {
        // The time to build a new set depends only on the shorter set.
        if self.len() > SHORT
            && let Ok(Some(shared)) = combined(self, other, Keep::INTERSECTION)
            && let Some(removed) = self.adopt(shared, None)
        {
            return removed;
        }
        self.filter_and_narrow(other, Keep::INTERSECTION)
    }

    /// Removes the members of `other` that are in this set, and adds those that are not. Unless
    /// `other` is empty, the set ends with the narrowest width that holds its members.
    pub fn toggle_set(&mut self, other: &IntSetView) -> Result<(), Error> {
        if other.is_empty() {
            return Ok(());
        }
        // The in-place method briefly holds the whole union, so avoid it if the union could have
        // more than `u32::MAX` members.
        if (!self.dwarfs(other) || u32::try_from(self.len() + other.len()).is_err())
            && let Some(set) = combined(self, other, Keep::SYMMETRIC_DIFFERENCE)?
            && self.merges_safely(Some(other))
        {
            *self = set;
            return Ok(());
        }
        // Remove the shared members last. That step cannot fail, so an error leaves the set
        // unchanged.
        let mut shared = other.try_to_owned()?;
        shared.retain(|&member| self.contains(member));
        self.insert_in_place(other)?;
        self.filter_in_place(&shared, Keep::DIFFERENCE);
        self.compact();
        Ok(())
    }

    /// Returns whether this set is in order, and `added` too, whose members a merge adds to it.
    /// Otherwise the merge may have lost members. Ask after the merge, when they are in the cache.
    fn merges_safely(&self, added: Option<&IntSetView>) -> bool {
        self.ascends_outlined() && added.is_none_or(IntSetView::ascends_outlined)
    }

    /// Replaces the set with `result`, which is a subset or a superset of it, unless the two have
    /// the same length. Returns the number of members that were added or removed, or `None` if the
    /// merge that made `result` was not [safe](Self::merges_safely).
    #[inline]
    fn adopt(&mut self, result: Self, added: Option<&IntSetView>) -> Option<usize> {
        let change = self.len().abs_diff(result.len());
        if change > 0 {
            *self = self.merges_safely(added).then_some(result)?;
        }
        Some(change)
    }

    fn filter_and_narrow(&mut self, other: &IntSetView, keep: Keep) -> usize {
        let removed = self.filter_in_place(other, keep);
        if removed > 0 {
            self.compact();
        }
        removed
    }
}

/// Combines two sets into a new one, which only speeds the caller up. Returns `None` if memory ran
/// out, so that the caller can use a method that does not need that set.
#[inline(never)]
fn combined(a: &IntSetView, b: &IntSetView, keep: Keep) -> Result<Option<IntSet>, Error> {
    match hooks::keeping_errno(|| algebra::combine([a, b].map(SetRef::from), keep)) {
        Err(Error::NoMemory) => Ok(None),
        result => result.map(Some),
    }
}
