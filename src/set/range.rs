//! The members between two values.

use core::ops::{Bound, Range, RangeBounds};

use super::Iter;
use crate::member::by_width;
use crate::{IntSet, IntSetView};

impl IntSetView {
    /// The members within `values`, ascending. A reversed range is empty.
    ///
    /// ```
    /// let set = intset::IntSet::from([10, 20, 30, 40]);
    /// assert_eq!(set.range(15..=30).collect::<Vec<_>>(), [20, 30]);
    /// assert_eq!(set.range(20..).len(), 3); // two searches, no counting
    /// ```
    pub fn range(&self, values: impl RangeBounds<i64>) -> Iter<'_> {
        Iter::new(self, self.positions(values))
    }

    fn positions(&self, values: impl RangeBounds<i64>) -> Range<usize> {
        let before = |value: i64| self.search(value).unwrap_or_else(|at| at);
        let through = |value: i64| self.search(value).map_or_else(|at| at, |at| at + 1);
        let start = match values.start_bound() {
            Bound::Included(&value) => before(value),
            Bound::Excluded(&value) => through(value),
            Bound::Unbounded => 0,
        };
        let end = match values.end_bound() {
            Bound::Included(&value) => through(value),
            Bound::Excluded(&value) => before(value),
            Bound::Unbounded => self.len(),
        };
        start..end.max(start)
    }
}

impl IntSet {
    /// Removes the members within `values`, and returns how many there were.
    pub fn remove_range(&mut self, values: impl RangeBounds<i64>) -> usize {
        let positions = self.positions(values);
        let removed = positions.len();
        if removed > 0 {
            by_width!(self.width(), W => self.0.remove::<W>(positions));
        }
        removed
    }
}
