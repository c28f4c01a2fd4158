//! Looks members up in a large built-in set, so that the time follows the smaller side.

use crate::prelude::*;

/// The size of `value`, if it is a built-in hash table, which answers a lookup in constant time.
pub fn len(value: &Object) -> Result<Option<usize>> {
    let is_dict = value.is_exactly(Builtin::Dict) || value.is_exactly(Builtin::DictKeys);
    (is_dict || value.is_builtin_set()).then(|| value.len()).transpose()
}

/// Whether `value` is a table in which it is better to look this many `members` up.
pub fn is_larger(value: &Object, members: usize) -> Result<bool> {
    Ok(len(value)?.is_some_and(|len| len > members))
}

/// The first member of `set` for which `member in table` gives `answer`.
pub fn find(table: &Object, set: &IntSetView, answer: bool) -> Result<Option<i64>> {
    for member in set {
        if table.contains(&table.py().int(member)?)? == answer {
            return Ok(Some(member));
        }
    }
    Ok(None)
}

pub fn intersect(table: &Object, set: &IntSetView) -> Result<IntSet> {
    let mut found = Vec::new();
    for member in set {
        if table.contains(&table.py().int(member)?)? {
            push(&mut found, member)?;
        }
    }
    Ok(IntSet::from_slice(&found)?)
}
