//! Writes the members that a query finds to the caller's array.

use crate::member::Member;

/// The part of the caller's array that is still to be filled.
pub(super) struct Page<'a, T> {
    pub slots: &'a mut [T],
    pub descending: bool,
}

impl<T: From<i64>> Page<'_, T> {
    /// Returns whether no more members can be written. A query that only counts starts out so.
    pub fn is_full(&self) -> bool {
        self.slots.is_empty()
    }

    /// Writes as many of the ascending `members` as fit, in the page's order.
    #[inline(never)]
    pub fn add<const W: usize>(&mut self, members: &[Member<W>]) {
        let (count, slots) =
            (members.len().min(self.slots.len()), core::mem::take(&mut self.slots));
        let (filled, rest) = slots.split_at_mut(count);
        let write = |(slot, member): (&mut _, &Member<W>)| *slot = member.get().into();
        match self.descending {
            false => filled.iter_mut().zip(members).for_each(write),
            true => filled.iter_mut().zip(members.iter().rev()).for_each(write),
        }
        self.slots = rest;
    }
}
