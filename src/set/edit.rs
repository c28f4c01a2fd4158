//! Changing a set by another: in place if that is quicker, or if there is no room for a new set.

use super::narrowest;
use crate::blob::SetRef;
use crate::kernel::Keep;
use crate::member::by_width;
use crate::{Error, IntSet, IntSetView, hooks};

/// A set is edited in place if it is this many times as long as the other. Short of that, one merge
/// into a new set takes less time than the bulk calls do.
const FAR_LONGER: usize = 256;

/// This ratio is enough if the other spans at most half of the set, as the rest may not even move.
const LONGER: usize = 16;

/// At this ratio, looking up the other's members takes about a quarter of the time of a merge.
const WORTH_SIFTING: usize = 64;

/// So few members are not worth sifting.
const FEW: usize = 32;

impl IntSetView {
    /// Whether this set is so much longer than `other` that an edit in place beats a new set.
    /// Its thresholds change with the kernels, so it is public only for programs that call it
    /// already.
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
    pub fn insert_set(&mut self, other: &IntSetView) -> Result<usize, Error> {
        // Only the new members are work. If one in the middle is not new, many may not be.
        let fresh = (other.len() > FEW
            && self.len() / WORTH_SIFTING >= other.len()
            && other.get(other.len() / 2).is_some_and(|member| self.contains(member)))
        .then(|| unless_out_of_memory(|| Self::difference_of(&[other, &**self].map(SetRef::from))));
        let other = if let Some(Ok(Some(fresh))) = &fresh { &**fresh } else { other };
        if !self.dwarfs(other)
            && by_width!(self.width(), W => narrowest(self.members::<W>())) == self.width()
            && let Some(union) =
                unless_out_of_memory(|| Self::union_of(&[&**self, other].map(SetRef::from)))?
        {
            return Ok(self.adopt(union));
        }
        self.insert_in_place(other)
    }

    /// Removes the members of `other`, and returns how many there were. If there were any, the set
    /// ends with the narrowest width that holds it. It cannot fail.
    pub fn remove_set(&mut self, other: &IntSetView) -> usize {
        if !self.dwarfs(other)
            && let Ok(Some(rest)) =
                unless_out_of_memory(|| Self::difference_of(&[&**self, other].map(SetRef::from)))
        {
            return self.adopt(rest);
        }
        self.filter_and_narrow(other, Keep::DIFFERENCE)
    }

    /// As [`remove_set`](Self::remove_set), for the members that are not in `other`.
    pub fn retain_set(&mut self, other: &IntSetView) -> usize {
        // A new set takes only the shorter one's time.
        match unless_out_of_memory(|| Self::intersection_of(&[&**self, other].map(SetRef::from))) {
            Ok(Some(shared)) => self.adopt(shared),
            _ => self.filter_and_narrow(other, Keep::INTERSECTION),
        }
    }

    /// Removes the members of `other` that it has, and adds the rest. Unless `other` is empty, the
    /// set ends with the narrowest width that holds it.
    pub fn toggle_set(&mut self, other: &IntSetView) -> Result<(), Error> {
        if other.is_empty() {
            return Ok(());
        }
        // In place, the set holds the whole union for a moment.
        if (!self.dwarfs(other) || u32::try_from(self.len() + other.len()).is_err())
            && let Some(set) = unless_out_of_memory(|| {
                Self::symmetric_difference_of(&[&**self, other].map(SetRef::from))
            })?
        {
            *self = set;
            return Ok(());
        }
        // The step that cannot fail comes last.
        let shared = Self::intersection_of(&[&**self, other].map(SetRef::from))?;
        self.insert_in_place(other)?;
        self.filter_in_place(&shared, Keep::DIFFERENCE);
        self.compact();
        Ok(())
    }

    /// Becomes `result`, a subset or a superset, unless that is no change. Returns the difference.
    #[inline]
    fn adopt(&mut self, result: Self) -> usize {
        let change = self.len().abs_diff(result.len());
        if change > 0 {
            *self = result;
        }
        change
    }

    fn filter_and_narrow(&mut self, other: &IntSetView, keep: Keep) -> usize {
        let removed = self.filter_in_place(other, keep);
        if removed > 0 {
            self.compact();
        }
        removed
    }
}

/// Makes a set for a shortcut. `None` means that memory ran out, and the caller must do without.
#[inline(always)]
fn unless_out_of_memory(
    make: impl FnOnce() -> Result<IntSet, Error>,
) -> Result<Option<IntSet>, Error> {
    match hooks::keeping_errno(make) {
        Err(Error::NoMemory) => Ok(None),
        result => result.map(Some),
    }
}
