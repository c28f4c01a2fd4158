//! Iteration. An iterator is a set and a range of positions, so it can skip to any position in
//! constant time.

use core::fmt;
use core::iter::FusedIterator;
use core::ops::Range;

use crate::member::by_width;
use crate::{IntSet, IntSetView};

/// The members of a set, ascending.
///
/// `len`, `count`, `nth`, `nth_back`, `last`, `min`, `max` and `is_sorted` take constant time.
#[derive(Clone)]
pub struct Iter<'a> {
    set: &'a IntSetView,
    positions: Range<usize>,
}

/// An iterator that owns a set, and yields its members in ascending order. The same methods take
/// constant time as in [`Iter`].
#[derive(Clone)]
pub struct IntoIter {
    set: IntSet,
    positions: Range<usize>,
}

impl<'a> Iter<'a> {
    pub(super) fn new(set: &'a IntSetView, positions: Range<usize>) -> Self {
        Self { set, positions }
    }

    /// Returns the set, if the iterator still has all of the set's members to yield.
    pub(super) fn whole_set(&self) -> Option<&'a IntSetView> {
        (self.len() == self.set.len()).then_some(self.set)
    }
}

impl IntSetView {
    /// Returns an iterator over the members, in ascending order.
    #[inline]
    pub fn iter(&self) -> Iter<'_> {
        Iter::new(self, 0..self.len())
    }
}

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

impl IntoIterator for IntSet {
    type Item = i64;
    type IntoIter = IntoIter;

    fn into_iter(self) -> IntoIter {
        IntoIter { positions: 0..self.len(), set: self }
    }
}

impl Default for Iter<'_> {
    fn default() -> Self {
        IntSetView::from_bytes_shallow(&[2, 0, 0, 0, 0, 0, 0, 0]).expect("an empty blob").iter()
    }
}

impl Default for IntoIter {
    fn default() -> Self {
        IntSet::new().into_iter()
    }
}

/// Implements the iterator traits, for both [`Iter`] and [`IntoIter`].
macro_rules! by_position {
    ($Iterator:ty, $name:literal) => {
        impl Iterator for $Iterator {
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

            ascending!();
        }

        impl DoubleEndedIterator for $Iterator {
            #[inline]
            fn next_back(&mut self) -> Option<i64> {
                self.set.get(self.positions.next_back()?)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<i64> {
                self.set.get(self.positions.nth_back(n)?)
            }

            #[inline]
            fn rfold<B, F: FnMut(B, i64) -> B>(self, initial: B, f: F) -> B {
                by_width!(self.set.width(), W => {
                    let members = &self.set.members::<W>()[self.positions];
                    members.iter().map(|m| m.get()).rfold(initial, f)
                })
            }
        }

        impl ExactSizeIterator for $Iterator {}

        impl FusedIterator for $Iterator {}

        impl fmt::Debug for $Iterator {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                show(f, $name, Iter::new(&self.set, self.positions.clone()))
            }
        }
    };
}

/// Implements `min`, `max`, `last` and `is_sorted` without a loop, for a double-ended iterator
/// whose items ascend.
macro_rules! ascending {
    () => {
        #[inline]
        fn min(mut self) -> Option<i64> {
            self.next()
        }

        #[inline]
        fn max(mut self) -> Option<i64> {
            self.next_back()
        }

        #[inline]
        fn last(mut self) -> Option<i64> {
            self.next_back()
        }

        #[inline]
        fn is_sorted(self) -> bool {
            true
        }
    };
}
pub(super) use ascending;

by_position!(Iter<'_>, "Iter");
by_position!(IntoIter, "IntoIter");

/// Formats an iterator as its name and its remaining items: `Iter([1, 2])`.
pub(super) fn show(
    f: &mut fmt::Formatter<'_>,
    name: &str,
    rest: impl Iterator<Item = i64> + Clone,
) -> fmt::Result {
    struct List<I>(I);
    impl<I: Iterator<Item = i64> + Clone> fmt::Debug for List<I> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.debug_list().entries(self.0.clone()).finish()
        }
    }
    f.debug_tuple(name).field(&List(rest)).finish()
}
