//! Questions about a set and any other. Each stops as soon as it has its answer.

use super::operation::Operation;
use super::plan::Plan;
use super::table::Table;
use crate::input::items::Items;
use crate::input::value::Role;
use crate::input::{Builder, Progression};
use crate::prelude::*;

/// Asks about two of our sets. Every question takes the time of the smaller.
fn ask(a: &Set, b: &Set, question: impl FnOnce(View, View) -> bool + Send) -> Result<bool> {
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
    if let Some(table) = Table::larger_than(other, members.len())? {
        return table.is_disjoint(&members);
    }
    Items::of(other)?
        .all(Role::Sought(set), |value| Ok(!value.is_some_and(|v| members.contains(v))))
}

pub fn is_superset(set: &Set, other: &Object) -> Result<bool> {
    match set.cast_other(other) {
        Some(other) => ask(set, other, IntSetView::is_superset),
        None => holds_all(set, &set.snapshot()?, other),
    }
}

fn holds_all(set: &Set, members: &IntSetView, other: &Object) -> Result<bool> {
    if let Some(range) = Progression::cast(other)? {
        let work = range.size().min(members.len());
        return Ok(run(set.py(), work, || range.is_within(members)));
    }
    Items::of(other)?.all(Role::Sought(set), |value| Ok(value.is_some_and(|v| members.contains(v))))
}

pub fn is_subset(set: &Set, other: &Object) -> Result<bool> {
    if let Some(other) = set.cast_other(other) {
        return ask(set, other, IntSetView::is_subset);
    }
    if Table::cast(other).is_some() {
        let members = set.snapshot()?;
        return Ok(members.len() <= other.len()? && lies_in(set, &members, other)?);
    }
    let plan = Plan::of(set, Operation::Intersection, std::slice::from_ref(other))?;
    Ok(plan.run(set.py(), Plan::count)? == plan.base().len() as u128)
}

fn lies_in(set: &Set, members: &IntSetView, other: &Object) -> Result<bool> {
    if let Some(table) = Table::cast(other) {
        return table.includes(members);
    }
    let values = Builder::collect(other, Role::Sought(set))?;
    Ok(run(set.py(), members.len(), || members.is_subset(&values)))
}

/// `set < other` and the like, where `other` is any kind of set.
pub fn order(set: &Set, other: &Object, how: Comparison) -> Result<bool> {
    if let Some(other) = set.cast_other(other) {
        return ask(set, other, move |a, b| match how {
            Comparison::Eq | Comparison::Ne => (a == b) == (how == Comparison::Eq),
            Comparison::Lt | Comparison::Le => how.holds(a.len(), b.len()) && a.is_subset(b),
            Comparison::Gt | Comparison::Ge => how.holds(a.len(), b.len()) && a.is_superset(b),
        });
    }
    let members = set.snapshot()?;
    let holds_for_sizes = how.holds(members.len(), other.len()?);
    Ok(match how {
        Comparison::Ne => holds_for_sizes || !holds_all(set, &members, other)?,
        Comparison::Lt | Comparison::Le => holds_for_sizes && lies_in(set, &members, other)?,
        _ => holds_for_sizes && holds_all(set, &members, other)?,
    })
}
