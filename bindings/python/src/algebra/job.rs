//! An operation on every operand as it was at one moment. It needs nothing more from Python.
#![forbid(unsafe_code)]

use intset::{Error, IntSet, IntSetView};
use pyo3::prelude::*;

use super::operand::Operand;
use super::operation::Operation;
use crate::input::Progression;
use crate::object::Set;
use crate::output::{OrRaise, push, with_capacity};
use crate::store::{self, Snapshot};

pub struct Job {
    operation: Operation,
    /// The set itself, then the operands that are ours, then the other sets.
    sets: Vec<Snapshot>,
    ranges: Vec<Progression>,
}

impl Job {
    pub fn new(
        set: Set<'_, '_>,
        operation: Operation,
        operands: &mut [Operand<'_, '_>],
    ) -> PyResult<Self> {
        let py = set.py();
        let (mut sets, mut ranges) = (with_capacity(1 + operands.len()).or_raise(py)?, Vec::new());
        for each in live(set, operands) {
            sets.push(each.snapshot().or_raise(py)?);
        }
        // Python code may run from here on.
        for operand in operands {
            match operand {
                Operand::Fixed(values) => sets.push(values.clone()),
                Operand::Range(range) => push(&mut ranges, *range).or_raise(py)?,
                _ => {
                    let shared = operand.narrow(set, &sets[0])?.map(Snapshot::new);
                    sets.extend(shared.transpose().or_raise(py)?);
                }
            }
        }
        Ok(Self { operation, sets, ranges })
    }

    /// Whether none of our sets has been written to since the job was made of them.
    pub fn is_current(&self, set: Set<'_, '_>, operands: &[Operand<'_, '_>]) -> bool {
        live(set, operands).zip(&self.sets).all(|(each, then)| each.still_is(then))
    }

    pub fn base(&self) -> &IntSetView {
        &self.sets[0]
    }

    /// The one operand, if it is a set.
    pub fn only_set(&self) -> Option<&IntSetView> {
        (self.sets.len() == 2 && self.ranges.is_empty()).then(|| &*self.sets[1])
    }

    /// The one operand, if it is a range.
    pub fn only_range(&self) -> Option<Progression> {
        (self.sets.len() == 1 && self.ranges.len() == 1).then(|| self.ranges[0])
    }

    /// The lengths of the set and its operands, added up.
    pub fn total_len(&self) -> u128 {
        let sets = self.sets.iter().map(|set| set.len() as u128);
        sets.chain(self.ranges.iter().map(|range| range.len())).sum()
    }

    /// Calls `work`, without the GIL if the job is long.
    pub fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Self) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let smallest = self.sets.iter().map(|set| set.len()).min().unwrap_or(0);
        let all = self.total_len().try_into().unwrap_or(usize::MAX);
        let count = self.sets.len() + self.ranges.len();
        let members = self.operation.work(self.base().len(), smallest, all, count);
        store::run(py, members, || work(self)).or_raise(py)
    }

    fn views(&self) -> Result<Vec<&IntSetView>, Error> {
        let mut views = with_capacity(self.sets.len())?;
        views.extend(self.sets.iter().map(|set| &**set));
        Ok(views)
    }

    pub fn make(&self) -> Result<IntSet, Error> {
        if let (Operation::Intersection, Some(range)) = (self.operation, self.only_range()) {
            return range.intersect(self.base());
        }
        let mut result = self.operation.make(&self.views()?)?;
        for range in &self.ranges {
            match self.operation {
                Operation::Union => range.insert_into(&mut result)?,
                operation => result = operation.make(&[&result, &*range.intersect(&result)?])?,
            }
        }
        Ok(result)
    }

    pub fn count(&self) -> Result<u128, Error> {
        let Some(range) = self.only_range() else {
            return match self.ranges.is_empty() {
                true => self.operation.count(&self.views()?),
                false => self.make().map(|result| result.len() as u128),
            };
        };
        let shared = range.count_in(self.base()) as u128;
        Ok(match self.operation {
            Operation::Intersection => shared,
            Operation::Difference => self.base().len() as u128 - shared,
            Operation::Union => self.total_len() - shared,
            Operation::SymmetricDifference => self.total_len() - 2 * shared,
        })
    }
}

fn live<'a, 'py>(
    set: Set<'a, 'py>,
    operands: &[Operand<'a, 'py>],
) -> impl Iterator<Item = Set<'a, 'py>> {
    let others = operands.iter().filter_map(|operand| match operand {
        Operand::Live(other) => Some(*other),
        _ => None,
    });
    std::iter::once(set).chain(others)
}
