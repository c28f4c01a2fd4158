//! Looks members up in a built-in set, which is quicker than converting a large one.
//!
//! An item can stand for an integer that it does not equal, as an enum with an `__index__` does.
//! No lookup finds that. So once a member is missing, the table is searched for such items too.

use crate::input::value;
use crate::prelude::*;

/// A built-in hash table, which can be asked for a member in constant time.
#[derive(Clone, Copy)]
pub struct Table<'a>(pub &'a Object);

impl<'a> Table<'a> {
    pub fn cast(value: &'a Object) -> Option<Self> {
        let is_dict = value.is_exactly(Builtin::Dict) || value.is_exactly(Builtin::DictKeys);
        (is_dict || value.is_builtin_set()).then_some(Self(value))
    }

    /// The table, if it has more than `len` items, so that looking up that many is quicker.
    pub fn larger_than(value: &'a Object, len: usize) -> Result<Option<Self>> {
        let Some(table) = Self::cast(value) else { return Ok(None) };
        Ok((value.len()? > len).then_some(table))
    }

    fn contains(self, member: i64) -> Result<bool> {
        self.0.contains(&self.0.py().int(member)?)
    }

    /// Adds to `found` the members of `set` that a lookup may miss.
    fn with_disguised(self, set: &IntSetView, mut found: Vec<i64>) -> Result<IntSet> {
        let items = self.0.iter()?;
        while let Some(item) = items.next()? {
            if let Some(value) = value::disguised(&item)?.filter(|&value| set.contains(value)) {
                push(&mut found, value)?;
            }
        }
        Ok(IntSet::from_slice(&found)?)
    }

    pub fn is_disjoint(self, set: &IntSetView) -> Result<bool> {
        for member in set {
            if self.contains(member)? {
                return Ok(false);
            }
        }
        Ok(set.is_empty() || self.with_disguised(set, Vec::new())?.is_empty())
    }

    pub fn includes(self, set: &IntSetView) -> Result<bool> {
        let mut disguised = None;
        for member in set {
            if !self.contains(member)? {
                let found = disguised.map_or_else(|| self.with_disguised(set, Vec::new()), Ok)?;
                if !found.contains(member) {
                    return Ok(false);
                }
                disguised = Some(found);
            }
        }
        Ok(true)
    }

    pub fn intersect(self, set: &IntSetView) -> Result<IntSet> {
        let mut found = Vec::new();
        for member in set {
            if self.contains(member)? {
                push(&mut found, member)?;
            }
        }
        let all = found.len() == set.len();
        if all { Ok(set.try_to_owned()?) } else { self.with_disguised(set, found) }
    }
}
