//! Changing an `IntSet` by one value or one range.

use crate::algebra::change;
use crate::input::{Progression, value};
use crate::prelude::*;

/// Whether `value` was a member.
#[inline(always)]
pub fn take(set: &Set, value: &Object) -> Result<bool> {
    let Some(key) = value::sought(value, set)? else { return Ok(false) };
    Ok(set.remove(key)?)
}

pub fn remove(set: &Set, value: &Object) -> Result<()> {
    if take(set, value)? { Ok(()) } else { Err(set.py().raise_with(Exception::Key, value)) }
}

pub fn add_range(set: &Set, [low, high]: [&Object; 2]) -> Result<Object> {
    let range = Progression::between(low, high)?.stored(set.py())?;
    change::add_range(set, range)
}

pub fn remove_range(set: &Set, [low, high]: [&Object; 2]) -> Result<Object> {
    let values = Progression::between(low, high)?.span();
    // The result is made first, so that the set is as it was if that fails.
    let count = set.py().int(set.read(|set| set.range(values.clone()).len()) as i64)?;
    set.edit(|set| Ok(set.remove_range(values) > 0))?;
    Ok(count)
}

pub fn pop(set: &Set, (): ()) -> Result<Object> {
    let (py, last) = (set.py(), set.read(|set| set.last()));
    let member = py.int(last.ok_or_else(|| py.raise(Exception::Key, "pop from an empty set"))?)?;
    set.edit(|set| Ok(set.pop_last().is_some()))?;
    Ok(member)
}

pub fn clear(set: &Set, (): ()) -> Result<()> {
    set.clear();
    Ok(())
}
