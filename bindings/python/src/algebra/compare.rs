//! Questions about a set and any other. Each stops as soon as it has its answer.
#![forbid(unsafe_code)]

use intset::IntSetView;
use pyo3::basic::CompareOp;
use pyo3::prelude::*;

use super::job::Job;
use super::operand::Operand;
use super::operation::Operation;
use super::table::{Table, set_len};
use crate::input::Builder;
use crate::input::Progression;
use crate::input::items::Items;
use crate::input::value::Role;
use crate::object::Set;
use crate::output::OrRaise;
use crate::store::{self, LONG, Snapshot};

/// Asks about two of our sets. Every question takes the time of the smaller.
#[inline]
fn ask(
    a: Set<'_, '_>,
    b: Set<'_, '_>,
    question: impl FnOnce(&IntSetView, &IntSetView) -> bool + Send,
) -> PyResult<bool> {
    if a.len().min(b.len()) < LONG {
        return Ok(a.read_with(&b, question));
    }
    let py = a.py();
    let (a, b) = (a.snapshot().or_raise(py)?, b.snapshot().or_raise(py)?);
    Ok(py.detach(|| question(&a, &b)))
}

fn snapshot(set: Set<'_, '_>) -> PyResult<Snapshot> {
    set.snapshot().or_raise(set.py())
}

pub fn is_disjoint(set: Set<'_, '_>, other: &Bound<'_, PyAny>) -> PyResult<bool> {
    if let Some(other) = Set::cast(other) {
        return ask(set, other, IntSetView::is_disjoint);
    }
    let members = snapshot(set)?;
    if let Some(range) = Progression::cast(other)? {
        let work = range.size().min(members.len());
        return Ok(store::run(set.py(), work, || range.is_disjoint(&members)));
    }
    if let Some(table) = Table::larger_than(other, members.len()) {
        return table.answers_all(&members, false);
    }
    Items::of(other)?
        .all(Role::Sought(set), |value| Ok(!value.is_some_and(|v| members.contains(v))))
}

pub fn is_superset(set: Set<'_, '_>, other: &Bound<'_, PyAny>) -> PyResult<bool> {
    match Set::cast(other) {
        Some(other) => ask(set, other, IntSetView::is_superset),
        None => holds_all(set, &snapshot(set)?, other),
    }
}

fn holds_all(set: Set<'_, '_>, members: &IntSetView, other: &Bound<'_, PyAny>) -> PyResult<bool> {
    if let Some(range) = Progression::cast(other)? {
        let work = range.size().min(members.len());
        return Ok(store::run(set.py(), work, || range.is_within(members)));
    }
    Items::of(other)?.all(Role::Sought(set), |value| Ok(value.is_some_and(|v| members.contains(v))))
}

pub fn is_subset<'py>(set: Set<'_, 'py>, other: &Bound<'py, PyAny>) -> PyResult<bool> {
    if let Some(other) = Set::cast(other) {
        return ask(set, other, IntSetView::is_subset);
    }
    if Table::cast(other).is_some() {
        let members = snapshot(set)?;
        return Ok(members.len() <= set_len(other)? && lies_in(set, &members, other)?);
    }
    let (operation, others) = (Operation::Intersection, std::slice::from_ref(other));
    let job = Job::new(set, operation, &mut Operand::all(set, operation, others)?)?;
    Ok(job.run(set.py(), Job::count)? == job.base().len() as u128)
}

fn lies_in(set: Set<'_, '_>, members: &IntSetView, other: &Bound<'_, PyAny>) -> PyResult<bool> {
    if let Some(table) = Table::cast(other) {
        return table.answers_all(members, true);
    }
    let values = Builder::collect(other, Role::Sought(set))?;
    Ok(store::run(set.py(), members.len(), || members.is_subset(&values)))
}

/// `set < other` and the like, where `other` is any kind of set.
pub fn order(set: Set<'_, '_>, other: &Bound<'_, PyAny>, op: CompareOp) -> PyResult<bool> {
    if let Some(other) = Set::cast(other) {
        return ask(set, other, move |a, b| match op {
            CompareOp::Eq => a == b,
            CompareOp::Ne => a != b,
            CompareOp::Lt | CompareOp::Le => op.matches(a.len().cmp(&b.len())) && a.is_subset(b),
            CompareOp::Gt | CompareOp::Ge => op.matches(a.len().cmp(&b.len())) && a.is_superset(b),
        });
    }
    let members = snapshot(set)?;
    let sizes_agree = op.matches(members.len().cmp(&set_len(other)?));
    Ok(match op {
        CompareOp::Ne => sizes_agree || !holds_all(set, &members, other)?,
        CompareOp::Lt | CompareOp::Le => sizes_agree && lies_in(set, &members, other)?,
        _ => sizes_agree && holds_all(set, &members, other)?,
    })
}
