//! Removing members by their position, or by a predicate. These methods keep the set's width.

use core::ops::Range;

use crate::IntSet;
use crate::member::by_width;

impl IntSet {
    /// Removes every member, and keeps the width.
    pub fn clear(&mut self) {
        self.remove_at(0..self.len());
    }

    /// Removes the smallest member and returns it.
    ///
    /// All the others move down. To take many from the front, read them with
    /// [`iter`](crate::IntSetView::iter) and then call [`remove_range`](Self::remove_range).
    pub fn pop_first(&mut self) -> Option<i64> {
        self.first().inspect(|_| self.remove_at(0..1))
    }

    /// Removes the largest member and returns it. No other member moves.
    pub fn pop_last(&mut self) -> Option<i64> {
        self.last().inspect(|_| self.remove_at(self.len() - 1..self.len()))
    }

    /// Keeps only the members for which `keep` returns true. `keep` is called once for each member,
    /// in ascending order. If it panics, the members that it has rejected are removed and the rest
    /// remain.
    ///
    /// ```
    /// let mut set: intset::IntSet = (1..=6).collect();
    /// set.retain(|&member| member % 2 == 0);
    /// assert_eq!(set, intset::IntSet::from([2, 4, 6]));
    /// ```
    pub fn retain<F: FnMut(&i64) -> bool>(&mut self, mut keep: F) {
        let mut gap = Gap { set: self, positions: 0..0 };
        by_width!(gap.set.width(), W => {
            let (members, gap) = (gap.set.0.members_mut::<W>(), &mut gap.positions);
            while let Some(&member) = members.get(gap.end) {
                members[gap.start] = member;
                gap.start += usize::from(keep(&member.get()));
                gap.end += 1;
            }
        });
    }

    /// Runs [`retain`](Self::retain) on an unsorted set, and returns how many members it removed.
    #[cold]
    #[inline(never)]
    pub(super) fn retain_damaged(&mut self, keep: &dyn Fn(i64) -> bool) -> usize {
        let len = self.len();
        self.retain(|&member| keep(member));
        len - self.len()
    }

    #[inline]
    pub(super) fn remove_at(&mut self, positions: Range<usize>) {
        if !positions.is_empty() {
            by_width!(self.width(), W => self.0.remove::<W>(positions));
        }
    }
}

/// The unused positions between the members that `retain` has kept and those that it has not yet
/// tested. Dropping the `Gap` removes those positions, so the set is valid even after a panic.
struct Gap<'a> {
    set: &'a mut IntSet,
    positions: Range<usize>,
}

impl Drop for Gap<'_> {
    fn drop(&mut self) {
        self.set.remove_at(self.positions.clone());
    }
}
