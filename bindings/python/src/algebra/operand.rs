//! The other side of an operation. What is only sought is read no further than it must be.
#![forbid(unsafe_code)]

use intset::{IntSet, IntSetView};
use pyo3::prelude::*;

use super::operation::Operation;
use super::stream::Stream;
use super::table::Table;
use crate::input::value::Role;
use crate::input::{Builder, Progression};
use crate::object::Set;
use crate::output::{self, OrRaise};
use crate::store::Snapshot;

/// The only other set, if it is one of ours and the work is short. That needs no preparation.
#[inline]
pub fn short_pair<'a, 'py>(
    set: Set<'_, '_>,
    operation: Operation,
    others: &'a [Bound<'py, PyAny>],
) -> Option<Set<'a, 'py>> {
    let [other] = others else { return None };
    Set::cast(other).filter(|other| operation.is_short(set.len(), other.len()))
}

pub enum Operand<'a, 'py> {
    /// One of our sets, which may yet change.
    Live(Set<'a, 'py>),
    Fixed(Snapshot),
    Range(Progression),
    /// A table that is larger than the set.
    Table(Table<'a, 'py>),
    Stream(Stream<'py>),
}

impl<'a, 'py> Operand<'a, 'py> {
    pub fn all(
        set: Set<'_, 'py>,
        operation: Operation,
        values: &'a [Bound<'py, PyAny>],
    ) -> PyResult<Vec<Self>> {
        let mut operands = output::with_capacity(values.len()).or_raise(set.py())?;
        for value in values {
            operands.push(Self::new(set, operation, value)?);
        }
        Ok(operands)
    }

    fn new(
        set: Set<'_, 'py>,
        operation: Operation,
        value: &'a Bound<'py, PyAny>,
    ) -> PyResult<Self> {
        let py = set.py();
        if let Some(other) = Set::cast(value) {
            return Ok(Self::Live(other));
        }
        if let Some(range) = Progression::cast(value)? {
            return match operation {
                Operation::Union => range.stored().map(Self::Range),
                Operation::SymmetricDifference => Self::fixed(py, range.stored()?.to_set(py)?),
                _ => Ok(Self::Range(range)),
            };
        }
        if operation.stores() {
            return Self::fixed(py, Builder::collect(value, Role::Stored)?);
        }
        if let Some(table) = Table::larger_than(value, set.len()) {
            return Ok(Self::Table(table));
        }
        if let Some(stream) = Stream::cast(value, operation)? {
            return Ok(Self::Stream(stream));
        }
        Self::fixed(py, Builder::collect(value, Role::Sought(set))?)
    }

    fn fixed(py: Python<'_>, set: IntSet) -> PyResult<Self> {
        Snapshot::new(set).map(Self::Fixed).or_raise(py)
    }

    /// For a table or a stream: a set that agrees with it on each of `members`, which are `set`'s.
    pub fn narrow(&mut self, set: Set<'_, '_>, members: &IntSetView) -> PyResult<Option<IntSet>> {
        match self {
            Self::Table(table) => table.intersect(members).map(Some),
            Self::Stream(stream) => stream.intersect(set, members).map(Some),
            _ => Ok(None),
        }
    }

    /// Makes it possible to `settle` after `narrow`.
    pub fn remember(&mut self) {
        if let Self::Stream(stream) = self {
            stream.remember();
        }
    }

    /// Reads all of a table or a stream, so that no more Python code has to run.
    pub fn settle(&mut self, set: Set<'_, '_>) -> PyResult<()> {
        let values = match self {
            Self::Table(table) => Builder::collect(table.0, Role::Sought(set))?,
            Self::Stream(stream) => stream.finish(set)?,
            _ => return Ok(()),
        };
        *self = Self::fixed(set.py(), values)?;
        Ok(())
    }
}
