//! Comparing two sets by their members. Nothing here allocates.

use super::filter::count_difference;
use crate::IntSetView;

impl IntSetView {
    /// Whether every member is also in `other`.
    pub fn is_subset(&self, other: &IntSetView) -> bool {
        self.len() <= other.len() && count_difference(self, other, 1) == 0
    }

    /// Whether every member of `other` is also in this set.
    pub fn is_superset(&self, other: &IntSetView) -> bool {
        other.is_subset(self)
    }

    /// Whether no member is in both sets.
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
