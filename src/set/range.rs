//! The members between two values.

use core::borrow::Borrow;
use core::ops::{Bound, Range, RangeBounds};

use super::{Iter, or_panic};
use crate::blob::Blob;
use crate::member::by_width;
use crate::{Error, IntSet, IntSetView, Width, kernel};

/// Returns the least and the greatest value in the range, or `None` if the range is empty.
pub(crate) fn inclusive(values: impl RangeBounds<i64>) -> Option<(i64, i64)> {
    let included = |bound: Bound<&i64>, inwards: i64, furthest: i64| match bound {
        Bound::Included(&value) => Some(value),
        Bound::Excluded(&value) => value.checked_add(inwards),
        Bound::Unbounded => Some(furthest),
    };
    let min = included(values.start_bound(), 1, i64::MIN)?;
    included(values.end_bound(), -1, i64::MAX).filter(|&max| min <= max).map(|max| (min, max))
}

impl IntSetView {
    /// Yields the members within `values`, ascending. A reversed range is empty.
    ///
    /// ```
    /// let set = intset::IntSet::from([10, 20, 30, 40]);
    /// assert_eq!(set.range(15..=30).collect::<Vec<_>>(), [20, 30]);
    /// assert_eq!(set.range(20..).len(), 3); // two searches, no counting
    /// ```
    pub fn range(&self, values: impl RangeBounds<i64>) -> Iter<'_> {
        Iter::new(self, self.positions(values))
    }

    pub(crate) fn positions(&self, values: impl RangeBounds<i64>) -> Range<usize> {
        let before = |value: i64| self.count_up_to(value, false);
        let through = |value: i64| self.count_up_to(value, true);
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

    /// Returns the number of members below `value`, counting `value` too if `included`. It is not
    /// inlined, so that the C library has one copy of the search for every kind of bound.
    #[inline(never)]
    fn count_up_to(&self, value: i64, included: bool) -> usize {
        self.search(value).map_or_else(|at| at, |at| at + usize::from(included))
    }
}

impl IntSet {
    /// Adds every value within `values`, and returns how many were new. A reversed range is empty.
    ///
    /// The set is resized once, and no other memory is used. If the result would be too large, this
    /// returns [`Error::Full`] before anything is allocated.
    ///
    /// ```
    /// let mut set = intset::IntSet::from([2, 9]);
    /// assert_eq!(set.insert_range(1..4), Ok(2));
    /// assert_eq!(set, intset::IntSet::from([1, 2, 3, 9]));
    /// assert_eq!(set.insert_range(0..), Err(intset::Error::Full));
    /// ```
    pub fn insert_range(&mut self, values: impl RangeBounds<i64>) -> Result<usize, Error> {
        match inclusive(values) {
            None => Ok(0),
            Some((min, max)) if min == max => self.try_insert(min).map(usize::from),
            Some((min, max)) => self.insert_between(min, max),
        }
    }

    #[inline(never)]
    fn insert_between(&mut self, min: i64, max: i64) -> Result<usize, Error> {
        let (len, mut present) = (self.len(), self.positions(min..=max));
        // The set already has the whole range. Only a damaged set can seem to have more than that.
        if present.len() as u64 > max.abs_diff(min) {
            return Ok(0);
        }
        if !self.all_lie_within(present.clone(), min, max) {
            // The set is unsorted. Insert the whole range, and overwrite nothing.
            present.end = present.start;
        }
        let new_len = max.abs_diff(min).saturating_add(1 + (len - present.len()) as u64);
        let new_len = u32::try_from(new_len).map_err(|_| Error::Full)? as usize;
        let width = self.width().max(Width::of(min)).max(Width::of(max));
        self.grow(width, new_len)?;
        let end = present.end + (new_len - len);
        let (contents, width) = (self.0.contents_mut(), width.bytes());
        contents.copy_within(present.end * width..len * width, end * width);
        write_run(&mut contents[present.start * width..end * width], width, min);
        Ok(new_len - len)
    }

    /// Removes the members within `values`, and returns how many there were.
    pub fn remove_range(&mut self, values: impl RangeBounds<i64>) -> usize {
        let Some((min, max)) = inclusive(values) else { return 0 };
        let positions = self.positions(min..=max);
        if !self.all_lie_within(positions.clone(), min, max) {
            return self.retain_damaged(&|member| member < min || member > max);
        }
        let removed = positions.len();
        self.remove_at(positions);
        removed
    }

    /// Returns whether the members at `positions` ascend, and lie from `min` to `max`. For the
    /// positions that a search has found, that is false only in a damaged set.
    #[inline(never)]
    fn all_lie_within(&self, positions: Range<usize>, min: i64, max: i64) -> bool {
        positions.is_empty()
            || self.get(positions.start) >= Some(min)
                && self.get(positions.end - 1) <= Some(max)
                && by_width!(self.width(), W => kernel::ascends(&self.members::<W>()[positions]))
    }

    /// Moves the members that are at least `value` to a new set, of the narrowest width that holds
    /// them. `value` is an `i64` or a reference to an `i64`.
    ///
    /// ```
    /// let mut low = intset::IntSet::from([1, 2, 3, 17]);
    /// let high = low.split_off(3);
    /// assert_eq!((low.last(), high.first()), (Some(2), Some(3)));
    /// ```
    pub fn split_off(&mut self, value: impl Borrow<i64>) -> Self {
        let moved = self.positions(*value.borrow()..);
        let blob = by_width!(self.width(), W => Blob::new(&self.members::<W>()[moved.start..]));
        let mut high = Self(or_panic(blob));
        high.compact();
        self.remove_at(moved);
        high
    }
}

/// Fills `bytes` with consecutive members, starting at `value`. Each store writes eight bytes, and
/// the next store overwrites the excess, so one small loop serves every width.
fn write_run(mut bytes: &mut [u8], width: usize, mut value: i64) {
    while !bytes.is_empty() {
        match bytes.first_chunk_mut() {
            Some(word) => *word = value.to_le_bytes(),
            None => bytes.iter_mut().zip(value.to_le_bytes()).for_each(|(to, byte)| *to = byte),
        }
        (bytes, value) = (&mut bytes[width..], value.wrapping_add(1));
    }
}
