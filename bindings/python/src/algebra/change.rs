//! Replaces a set's members with the result of an operation, all at once or not at all.
//!
//! A long change is worked out on snapshots, while other threads run. If one of them has written
//! to a set that it depends on, it is worked out once more, this time holding the GIL.
#![forbid(unsafe_code)]

use intset::{Error, IntSet, IntSetView, Width};
use pyo3::prelude::*;

use super::job::Job;
use super::operand::{Operand, short_pair};
use super::operation::Operation;
use crate::input::Progression;
use crate::object::Set;
use crate::output::{OrRaise, zeros};
use crate::store::LONG;

/// Whether an operand is so much smaller than the set that an edit in place beats a new set.
fn is_slight(operation: Operation, set: usize, operand: usize) -> bool {
    matches!(operation, Operation::Union | Operation::Difference) && operand < LONG.min(set / 64)
}

pub fn assign<'py>(
    set: Set<'_, 'py>,
    operation: Operation,
    others: &[Bound<'py, PyAny>],
) -> PyResult<()> {
    if let Some(other) = short_pair(set, operation, others)
        && !is_slight(operation, set.len(), other.len())
    {
        let result = set.read_with(&other, |a, b| operation.make(&[a, b])).or_raise(set.py())?;
        if set.read(|old| is_change(operation, old, &result)) {
            set.replace(Some(result));
        }
        return Ok(());
    }
    apply(set, operation, &mut Operand::all(set, operation, others)?).map(drop)
}

/// Returns how many members were new.
pub fn add_range(set: Set<'_, '_>, range: Progression) -> PyResult<usize> {
    apply(set, Operation::Union, &mut [Operand::Range(range.stored()?)])
}

/// Returns by how much the length changed.
fn apply<'a, 'py>(
    set: Set<'a, 'py>,
    operation: Operation,
    operands: &mut [Operand<'a, 'py>],
) -> PyResult<usize> {
    let py = set.py();
    // Adding values never narrows a set, as in Redis. The result of set algebra is narrowest.
    let narrows = operation != Operation::Union
        || operands.iter().all(|operand| matches!(operand, Operand::Live(_)));
    let work_out = |job: &Job| {
        let mut result = job.make()?;
        if !narrows {
            widen(&mut result, job.base().width())?;
        }
        Ok(is_change(operation, job.base(), &result).then_some(result))
    };

    operands.iter_mut().for_each(Operand::remember);
    let job = Job::new(set, operation, operands)?;
    py.check_signals()?;
    if job.is_current(set, operands)
        && let Some(edit) = Edit::of(operation, &job).or_raise(py)?
    {
        drop(job);
        return set.edit(|set| edit.apply(set, narrows)).or_raise(py);
    }
    let mut result = job.run(py, work_out)?;
    // Ctrl-C during the work must leave the set as it was.
    py.check_signals()?;
    if !job.is_current(set, operands) {
        drop((job, result));
        operands.iter_mut().try_for_each(|operand| operand.settle(set))?;
        result = work_out(&Job::new(set, operation, operands)?).or_raise(py)?;
    }
    let len = set.len();
    if result.is_some() {
        set.replace(result);
    }
    Ok(len.abs_diff(set.len()))
}

fn is_change(operation: Operation, old: &IntSetView, new: &IntSetView) -> bool {
    old.len() != new.len() || (operation == Operation::SymmetricDifference && old != new)
}

/// A value that needs `width` cannot be a member yet, and removing it keeps the width.
fn widen(set: &mut IntSet, width: Width) -> Result<(), Error> {
    if set.width() < width {
        let largest = i64::MAX >> (64 - 8 * width.bytes());
        set.try_insert(largest)?;
        set.remove(largest);
    }
    Ok(())
}

/// A change that is short enough to make in place, with the GIL.
enum Edit {
    Insert(Vec<i64>),
    InsertRange(Progression),
    Remove(Vec<i64>),
}

impl Edit {
    fn of(operation: Operation, job: &Job) -> Result<Option<Self>, Error> {
        if let (Operation::Union, Some(range)) = (operation, job.only_range()) {
            let short = range.size() < LONG && range.inserts_at_once();
            return Ok(short.then_some(Self::InsertRange(range)));
        }
        let slight = job.only_set().filter(|set| is_slight(operation, job.base().len(), set.len()));
        let Some(other) = slight else { return Ok(None) };
        let mut values = zeros(other.len())?;
        other.get_many(0, &mut values);
        Ok(Some(if operation.stores() { Self::Insert(values) } else { Self::Remove(values) }))
    }

    fn apply(self, set: &mut IntSet, narrows: bool) -> Result<usize, Error> {
        let len = set.len();
        match self {
            Self::Insert(values) => set.insert_many(&values).map(drop),
            Self::InsertRange(range) => range.insert_into(set),
            Self::Remove(values) => set.remove_many(&values).map(drop),
        }?;
        if narrows && set.len() != len {
            set.compact();
        }
        Ok(len.abs_diff(set.len()))
    }
}
