//! An iterable of unknown length that is only sought. It can be read just once, and may not end.
#![forbid(unsafe_code)]

use intset::{IntSet, IntSetView};
use pyo3::prelude::*;
use pyo3::types::{PyIterator, PyList};

use super::operation::Operation;
use crate::input::Builder;
use crate::input::items::Items;
use crate::input::value::Role;
use crate::object::Set;
use crate::output::{self, OrRaise};

pub struct Stream<'py> {
    items: Items<'py>,
    kept: Builder,
    /// Whether values that are no members are kept too.
    keeps_all: bool,
    /// As with `set`, an intersection ends once every member has come up.
    ends_early: bool,
}

impl<'py> Stream<'py> {
    /// None if `value` has a length.
    pub fn cast(value: &Bound<'py, PyAny>, operation: Operation) -> PyResult<Option<Self>> {
        if value.is_instance_of::<PyList>()
            || (!value.is_instance_of::<PyIterator>() && value.hasattr("__len__")?)
        {
            return Ok(None);
        }
        let (items, ends_early) = (Items::of(value)?, operation == Operation::Intersection);
        Ok(Some(Self { items, kept: Builder::default(), keeps_all: false, ends_early }))
    }

    /// A change needs every value, since any of them could become a member before it is done.
    pub fn remember(&mut self) {
        self.keeps_all = true;
    }

    /// Those of `members`, which are `set`'s, that come up.
    pub fn intersect(&mut self, set: Set<'_, '_>, members: &IntSetView) -> PyResult<IntSet> {
        let py = set.py();
        let (mut found, mut hits, mut missing) = (Vec::<u64>::new(), 0, members.len());
        self.items.all(Role::Sought(set), |value| {
            let Some(value) = value else { return Ok(true) };
            let is_member = members.contains(value);
            if is_member || self.keeps_all {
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
                found = output::zeros(members.len().div_ceil(64)).or_raise(py)?;
                self.kept.merged(py)?.iter().for_each(|value| mark(&mut found, value));
            } else if hits > members.len() {
                mark(&mut found, value);
            }
            Ok(missing > 0)
        })?;
        IntSet::intersection_of(&[members, self.kept.merged(py)?]).or_raise(py)
    }

    /// Every value, with those that `intersect` has left unread.
    pub fn finish(&mut self, set: Set<'_, '_>) -> PyResult<IntSet> {
        self.kept.read(set.py(), &self.items, Role::Sought(set))?;
        self.kept.finish(set.py())
    }
}
