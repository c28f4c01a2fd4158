//! The other side of an operation. What is only sought is read no further than it must be.

use super::operation::Operation;
use super::stream::Stream;
use super::table::Table;
use crate::input::value::Role;
use crate::input::{Builder, Progression};
use crate::prelude::*;

/// The only other set, if it is one of ours and the work is short. That needs no preparation.
#[inline(always)]
pub fn short_pair<'a>(set: &Set, operation: Operation, others: &'a [Object]) -> Option<&'a Set> {
    let [other] = others else { return None };
    set.cast_other(other).filter(|other| operation.is_short(set.len(), other.len()))
}

pub enum Operand<'a> {
    /// One of our sets, which may yet change.
    Live(&'a Set),
    Fixed(Snapshot),
    Range(Progression),
    /// A table that is larger than the set.
    Table(Table<'a>),
    Stream(Stream<'a>),
}

impl<'a> Operand<'a> {
    pub fn all(set: &Set, operation: Operation, values: &'a [Object]) -> Result<Vec<Self>> {
        let mut operands = with_capacity(values.len())?;
        for value in values {
            operands.push(Self::new(set, operation, value)?);
        }
        Ok(operands)
    }

    fn new(set: &Set, operation: Operation, value: &'a Object) -> Result<Self> {
        let py = set.py();
        if let Some(other) = set.cast_other(value) {
            return Ok(Self::Live(other));
        }
        if let Some(range) = Progression::cast(value)? {
            return match operation {
                Operation::Union => range.stored(py).map(Self::Range),
                Operation::SymmetricDifference => Self::fixed(range.stored(py)?.to_set(py)?),
                _ => Ok(Self::Range(range)),
            };
        }
        if operation.stores() {
            return Self::fixed(Builder::collect(value, Role::Stored)?);
        }
        if let Some(table) = Table::larger_than(value, set.len())? {
            return Ok(Self::Table(table));
        }
        let collect = || Self::fixed(Builder::collect(value, Role::Sought(set))?);
        Stream::cast(value, operation)?.map_or_else(collect, |stream| Ok(Self::Stream(stream)))
    }

    fn fixed(set: IntSet) -> Result<Self> {
        Ok(Self::Fixed(Snapshot::new(|| set)?))
    }

    /// Gets ready to change `set`, `alone` or with other operands.
    pub fn prepare_change(&mut self, set: &Set, operation: Operation, alone: bool) {
        match self {
            Self::Stream(stream) => stream.keeps_all = true,
            // The crate edits by a set or by one run. Without room for the set, the range will do.
            Self::Range(range)
                if operation != Operation::Intersection
                    && (!range.is_run() || operation == Operation::Union && !alone)
                    && range.size() <= set.len() =>
            {
                if let Ok(Ok(values)) = range.to_set(set.py()).map(Self::fixed) {
                    *self = values;
                }
            }
            _ => {}
        }
    }

    /// Reads all of a table or a stream, so that no more Python code has to run.
    pub fn settle(&mut self, set: &Set) -> Result<()> {
        *self = Self::fixed(match self {
            Self::Table(table) => Builder::collect(table.0, Role::Sought(set))?,
            Self::Stream(stream) => stream.finish(set)?,
            _ => return Ok(()),
        })?;
        Ok(())
    }
}
