//! Positions, and the members between two values.

use std::ops::Range;

use crate::input::Progression;
use crate::prelude::*;
use crate::{iterator, output};

/// How many members are less than `value`.
fn count_below(set: &IntSetView, value: i128) -> usize {
    let Ok(value) = i64::try_from(value) else { return if value < 0 { 0 } else { set.len() } };
    set.search(value).unwrap_or_else(|position| position)
}

/// Where the members from `low` to `high` are, both included.
fn positions(set: &Set, low: i128, high: i128) -> Range<usize> {
    set.read(|set| {
        let start = count_below(set, low);
        start..count_below(set, high + 1).max(start)
    })
}

fn member_at(set: &Set, position: i128) -> Result<Object> {
    let (py, member) = (set.py(), set.read(|set| set.get(position.try_into().ok()?)));
    py.int(member.ok_or_else(|| py.raise(Exception::Index, "IntSet index out of range"))?)
}

/// For C code. Python has already counted a negative position from the end.
pub extern "C" fn item(set: Lent<Set>, position: isize) -> Option<Object> {
    set.py().deliver(member_at(&set, position as i128))
}

pub extern "C" fn subscript(set: Lent<Set>, position: Lent<Object>) -> Option<Object> {
    let py = set.py();
    let get = || {
        if position.is_exactly(Builtin::Slice) {
            let members = set.snapshot()?;
            let (start, step, len) = position.within(members.len())?;
            return output::list(py, &members, start, step, len);
        }
        let position = position.index()?;
        member_at(&set, if position < 0 { position + set.len() as i128 } else { position })
    };
    py.deliver(get())
}

pub fn irange(set: &Set, OrNone(arguments): OrNone<4>) -> Result<Object> {
    let (py, [minimum, maximum, inclusive, reverse]) = (set.py(), arguments);
    let mut low = minimum.given().map_or(Ok(-1 << 64), Object::index)?;
    let mut high = maximum.given().map_or(Ok(1 << 64), Object::index)?;
    if let Some(ends) = inclusive.given() {
        if ends.len()? != 2 {
            return Err(py.raise(Exception::Value, "inclusive must have two items"));
        }
        low += i128::from(!ends.item(0)?.is_truthy()?);
        high -= i128::from(!ends.item(1)?.is_truthy()?);
    }
    let backward = reverse.is_truthy()?;
    iterator::over(set, positions(set, low, high), backward)
}

pub fn end(set: &Set, name: &str, end: fn(View) -> Option<i64>) -> Result<i64> {
    let empty = || set.py().raise(Exception::Value, format_args!("{name}() of an empty IntSet"));
    set.read(end).ok_or_else(empty)
}

pub fn rank(set: &Set, value: &Object) -> Result<usize> {
    let value = value.index()?;
    Ok(set.read(|set| count_below(set, value)))
}

pub fn between(set: &Set, [low, high]: [&Object; 2]) -> Result<Object> {
    let (range, members) = (Progression::between(low, high)?, set.snapshot()?);
    set.wrap(run(set.py(), range.count_in(&members), || range.intersect(&members))?)
}

pub fn count_range(set: &Set, [low, high]: [&Object; 2]) -> Result<usize> {
    Ok(positions(set, low.index()?, high.index()?).len())
}
