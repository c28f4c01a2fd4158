//! An iterable of unknown length that is only sought. It can be read just once, and may not end.

use super::operation::Operation;
use crate::input::Builder;
use crate::input::items::Items;
use crate::input::value::Role;
use crate::prelude::*;

pub struct Stream<'a> {
    items: Items<'a>,
    kept: Builder,
    /// As with `set`, an intersection ends once every member has come up.
    pub ends_early: bool,
}

impl<'a> Stream<'a> {
    /// None if `value` has a length.
    pub fn cast(value: &'a Object, operation: Operation) -> Result<Option<Self>> {
        let is_common = value.is_exactly(Builtin::List) || value.is_builtin_set();
        if is_common || (!value.is_iterator() && value.has_attribute(c"__len__")?) {
            return Ok(None);
        }
        let (items, ends_early) = (Items::of(value)?, operation == Operation::Intersection);
        Ok(Some(Self { items, kept: Builder::default(), ends_early }))
    }

    /// Those of `members`, which are `set`'s, that come up. For an operation that `changes` the
    /// set, every value is kept, since any could become a member before it is done.
    pub fn intersect(&mut self, set: &Set, members: View, changes: bool) -> Result<IntSet> {
        if self.ends_early && members.is_empty() {
            return Ok(IntSet::try_new()?);
        }
        let py = set.py();
        let (mut found, mut hits, mut missing) = (Vec::<u64>::new(), 0, members.len());
        self.items.all(Role::Sought(set), |value| {
            let Some(value) = value else { return Ok(true) };
            let is_member = members.contains(value);
            if is_member || changes {
                self.kept.push(py, value)?;
            }
            if !(is_member && self.ends_early) {
                return Ok(true);
            }
            // A bit for each member is worth its cost only once enough of them could have come up.
            hits += 1;
            let mut mark = |found: &mut [u64], value| {
                let Ok(position) = members.search(value) else { return };
                let (word, bit) = (&mut found[position / 64], 1 << (position % 64));
                missing -= usize::from(*word & bit == 0);
                *word |= bit;
            };
            if hits == members.len() {
                found = zeros(members.len().div_ceil(64))?;
                self.kept.merged(py)?.iter().for_each(|value| mark(&mut found, value));
            } else if hits > members.len() {
                mark(&mut found, value);
            }
            Ok(missing > 0)
        })?;
        Ok(IntSet::intersection_of(&[members, self.kept.merged(py)?])?)
    }

    /// Every value, with those that `intersect` has left unread.
    pub fn finish(&mut self, set: &Set) -> Result<IntSet> {
        self.kept.read(set.py(), &self.items, Role::Sought(set))?;
        self.kept.finish(set.py())
    }
}
