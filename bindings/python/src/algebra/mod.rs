//! Operations on a set and any others: our own sets, ranges, built-in sets and iterables.

pub mod change;
pub mod compare;
mod job;
mod operand;
mod operation;
mod stream;
mod table;

pub use operation::Operation;
pub use table::set_len;

use intset::{IntSet, IntSetView};
use pyo3::prelude::*;

use crate::object::Set;
use crate::output::OrRaise;
use job::Job;
use operand::{Operand, short_pair};

pub fn make<'py>(
    set: Set<'_, 'py>,
    operation: Operation,
    others: &[Bound<'py, PyAny>],
) -> PyResult<IntSet> {
    if let Some(other) = short_pair(set, operation, others) {
        return set.read_with(&other, |a, b| operation.make(&[a, b])).or_raise(set.py());
    }
    Job::new(set, operation, &mut Operand::all(set, operation, others)?)?.run(set.py(), Job::make)
}

/// The size of what `make` would give.
pub fn count<'py>(
    set: Set<'_, 'py>,
    operation: Operation,
    others: &[Bound<'py, PyAny>],
) -> PyResult<u128> {
    if let Some(other) = short_pair(set, operation, others) {
        return set.read_with(&other, |a, b| operation.count(&[a, b])).or_raise(set.py());
    }
    Job::new(set, operation, &mut Operand::all(set, operation, others)?)?.run(set.py(), Job::count)
}

/// The sizes of the intersection and of the union, at one moment.
pub fn overlap<'py>(set: Set<'_, 'py>, other: &Bound<'py, PyAny>) -> PyResult<(u128, u128)> {
    let others = std::slice::from_ref(other);
    if let Some(other) = short_pair(set, Operation::Intersection, others) {
        let sizes = |a: &IntSetView, b: &IntSetView| {
            let shared = Operation::Intersection.count(&[a, b])?;
            Ok((shared, (a.len() + b.len()) as u128 - shared))
        };
        return set.read_with(&other, sizes).or_raise(set.py());
    }
    let job = Job::new(set, Operation::Union, &mut Operand::all(set, Operation::Union, others)?)?;
    job.run(set.py(), |job| job.count().map(|union| (job.total_len() - union, union)))
}
