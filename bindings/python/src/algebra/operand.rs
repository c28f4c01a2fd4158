//! The other side of an operation. What is only sought is read no further than it must be.

use super::operation::Operation;
use super::stream::Stream;
use super::table;
use crate::input::value::Role;
use crate::input::{Builder, Progression};
use crate::prelude::*;

/// The only other set, if it is one of ours and the work is short. That needs no preparation.
#[inline(always)]
pub fn short_pair<'a>(set: &Set, operation: Operation, others: &'a [Object]) -> Option<&'a Set> {
    let [other] = others else { return None };
    let is_short = |a: usize, b| a + b < LONG || operation.work(a, a.min(b), a + b, 2) < LONG;
    set.cast_other(other).filter(|other| is_short(set.len(), other.len()))
}

pub enum Operand<'a> {
    /// One of our sets, which may yet change.
    Live(&'a Set),
    Fixed(Snapshot),
    Range(Progression),
    /// A table that is larger than the set.
    Table(&'a Object),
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
        if table::is_larger(value, set.len())? {
            return Ok(Self::Table(value));
        }
        let collect = || Self::fixed(Builder::collect(value, Role::of_operand(value, set)?)?);
        Stream::cast(value, operation)?.map_or_else(collect, |stream| Ok(Self::Stream(stream)))
    }

    fn fixed(set: IntSet) -> Result<Self> {
        Ok(Self::Fixed(Snapshot::new(|| set)?))
    }

    /// Reads all of a table or a stream, so that no more Python code has to run.
    pub fn settle(&mut self, set: &Set) -> Result<()> {
        *self = Self::fixed(match self {
            Self::Table(table) => Builder::collect(table, Role::Matched(set))?,
            Self::Stream(stream) => stream.finish(set)?,
            _ => return Ok(()),
        })?;
        Ok(())
    }
}
