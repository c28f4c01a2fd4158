//! Questions about a set and any other. Each stops as soon as it has its answer.

use super::operation::Operation;
use super::stream::Stream;
use super::table;
use crate::input::items::Items;
use crate::input::value::Role;
use crate::input::{Builder, Progression};
use crate::prelude::*;

/// Asks about two of our sets. Every question takes the time of the smaller.
pub fn ask(a: &Set, b: &Set, question: impl FnOnce(View, View) -> bool + Send) -> Result<bool> {
    if a.len().min(b.len()) < LONG {
        return Ok(a.read_with(b, question));
    }
    let (py, a, b) = (a.py(), a.snapshot()?, b.snapshot()?);
    Ok(py.detach(|| question(&a, &b)))
}

pub fn is_disjoint(set: &Set, other: &Object) -> Result<bool> {
    if let Some(other) = set.cast_other(other) {
        return ask(set, other, IntSetView::is_disjoint);
    }
    let members = set.snapshot()?;
    if let Some(range) = Progression::cast(other)? {
        let work = range.size().min(members.len());
        return Ok(run(set.py(), work, || range.is_disjoint(&members)));
    }
    if table::is_larger(other, members.len())? {
        return Ok(table::find(other, &members, true)?.is_none());
    }
    if members.is_empty() && Stream::cast(other, Operation::Intersection)?.is_some() {
        return Ok(true);
    }
    let role = Role::of_operand(other, set)?;
    Items::of(other)?.all(role, |value| Ok(!value.is_some_and(|v| members.contains(v))))
}

pub fn is_superset(set: &Set, other: &Object) -> Result<bool> {
    if let Some(other) = set.cast_other(other) {
        return ask(set, other, IntSetView::is_superset);
    }
    let members = set.snapshot()?;
    if let Some(range) = Progression::cast(other)? {
        let work = range.size().min(members.len());
        return Ok(run(set.py(), work, || range.is_within(&members)));
    }
    let role = Role::of_operand(other, set)?;
    Items::of(other)?.all(role, |value| Ok(value.is_some_and(|v| members.contains(v))))
}

pub fn is_subset(set: &Set, other: &Object) -> Result<bool> {
    if let Some(other) = set.cast_other(other) {
        return ask(set, other, IntSetView::is_subset);
    }
    let (py, members) = (set.py(), set.snapshot()?);
    if let Some(range) = Progression::cast(other)? {
        let work = range.size().min(members.len());
        return Ok(run(py, work, || range.count_in(&members)) == members.len());
    }
    if let Some(len) = table::len(other)? {
        return Ok(members.len() <= len && table::find(other, &members, false)?.is_none());
    }
    if let Some(mut stream) = Stream::cast(other, Operation::Intersection)? {
        return Ok(stream.intersect(set, &members, false)?.len() == members.len());
    }
    let values = Builder::collect(other, Role::of_operand(other, set)?)?;
    Ok(run(py, members.len().min(values.len()), || members.is_subset(&values)))
}
