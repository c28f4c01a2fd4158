//! Iteration.

use core::iter::FusedIterator;
use core::ops::Range;

use crate::member::by_width;
use crate::{IntSet, IntSetView};

/// The members of a set, ascending.
#[derive(Clone)]
pub struct Iter<'a> {
    set: &'a IntSetView,
    positions: Range<usize>,
}

impl<'a> Iter<'a> {
    pub(super) fn new(set: &'a IntSetView, positions: Range<usize>) -> Self {
        Self { set, positions }
    }
}

impl IntSetView {
    /// The members, ascending.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter::new(self, 0..self.len())
    }
}

impl Iterator for Iter<'_> {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        self.set.get(self.positions.next()?)
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<i64> {
        self.set.get(self.positions.nth(n)?)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }

    #[inline]
    fn count(self) -> usize {
        self.len()
    }

    #[inline]
    fn fold<B, F: FnMut(B, i64) -> B>(self, initial: B, f: F) -> B {
        by_width!(self.set.width(), W => {
            self.set.members::<W>()[self.positions].iter().map(|m| m.get()).fold(initial, f)
        })
    }
}

impl DoubleEndedIterator for Iter<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<i64> {
        self.set.get(self.positions.next_back()?)
    }
}

impl ExactSizeIterator for Iter<'_> {}

impl FusedIterator for Iter<'_> {}

impl<'a> IntoIterator for &'a IntSetView {
    type Item = i64;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a IntSet {
    type Item = i64;
    type IntoIter = Iter<'a>;

    fn into_iter(self) -> Iter<'a> {
        self.iter()
    }
}

/// The members of a set that it owns, ascending.
pub struct IntoIter {
    set: IntSet,
    positions: Range<usize>,
}

impl IntoIterator for IntSet {
    type Item = i64;
    type IntoIter = IntoIter;

    fn into_iter(self) -> IntoIter {
        IntoIter { positions: 0..self.len(), set: self }
    }
}

impl Iterator for IntoIter {
    type Item = i64;

    #[inline]
    fn next(&mut self) -> Option<i64> {
        self.set.get(self.positions.next()?)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl DoubleEndedIterator for IntoIter {
    #[inline]
    fn next_back(&mut self) -> Option<i64> {
        self.set.get(self.positions.next_back()?)
    }
}

impl ExactSizeIterator for IntoIter {}

impl FusedIterator for IntoIter {}
