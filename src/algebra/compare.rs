//! Comparing two sets by their members. Nothing here allocates.

use super::count::count_pair;
use crate::IntSetView;
use crate::kernel::Keep;

impl IntSetView {
    /// Returns whether every member is also in `other`.
    pub fn is_subset(&self, other: &IntSetView) -> bool {
        // Most sets are not subsets, and one search often shows that.
        let Some(first) = self.first() else { return true };
        self.len() <= other.len()
            && other.contains(first)
            && count_pair(self, other, Keep::DIFFERENCE, 1, 1) == 0
    }

    /// Returns whether every member of `other` is also in this set.
    pub fn is_superset(&self, other: &IntSetView) -> bool {
        other.is_subset(self)
    }

    /// Returns whether no member is in both sets.
    pub fn is_disjoint(&self, other: &IntSetView) -> bool {
        crate::IntSet::intersection_len(&[self, other], 1) == Ok(0)
    }

    pub(crate) fn same_members(&self, other: &IntSetView) -> bool {
        if self.width() == other.width() {
            self.as_bytes() == other.as_bytes()
        } else {
            self.len() == other.len() && self.is_subset(other)
        }
    }
}
