//! The named methods on several sets. Each takes any iterables.

use std::slice::from_ref;

use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::bases::{Common, Mutable};
use crate::algebra::Operation::{self, Difference, Intersection, SymmetricDifference, Union};
use crate::algebra::{self, change, compare};
use crate::object::Set;
use crate::output::{self, Object, OrRaise};

/// Calls `work` with the items of a tuple, which the limited API does not lend as a slice.
#[inline]
fn with_items<'py, T>(
    tuple: &Bound<'py, PyTuple>,
    work: impl FnOnce(&[Bound<'py, PyAny>]) -> PyResult<T>,
) -> PyResult<T> {
    if tuple.len() == 1 {
        return work(&[tuple.get_item(0)?]);
    }
    let mut items = output::with_capacity(tuple.len()).or_raise(tuple.py())?;
    items.extend(tuple);
    work(&items)
}

fn make<'py>(
    slf: &Bound<'py, Common>,
    how: Operation,
    others: &Bound<'py, PyTuple>,
) -> Object<'py> {
    let set = Set::of(slf)?;
    set.wrap(with_items(others, |others| algebra::make(set, how, others))?)
}

fn count<'py>(
    slf: &Bound<'py, Common>,
    how: Operation,
    others: &Bound<'py, PyTuple>,
) -> Object<'py> {
    output::count(
        slf.py(),
        with_items(others, |others| algebra::count(Set::of(slf)?, how, others))?,
    )
}

fn assign<'py>(
    slf: &Bound<'py, Mutable>,
    how: Operation,
    others: &Bound<'py, PyTuple>,
) -> PyResult<()> {
    with_items(others, |others| change::assign(Set::mutable(slf)?, how, others))
}

#[pymethods]
impl Common {
    /// A new set of the members of this set and of all the others.
    #[pyo3(signature = (*others))]
    fn union<'py>(slf: &Bound<'py, Self>, others: &Bound<'py, PyTuple>) -> Object<'py> {
        make(slf, Union, others)
    }

    /// A new set of the members that are also in each of the others.
    #[pyo3(signature = (*others))]
    fn intersection<'py>(slf: &Bound<'py, Self>, others: &Bound<'py, PyTuple>) -> Object<'py> {
        make(slf, Intersection, others)
    }

    /// A new set of the members that are in none of the others.
    #[pyo3(signature = (*others))]
    fn difference<'py>(slf: &Bound<'py, Self>, others: &Bound<'py, PyTuple>) -> Object<'py> {
        make(slf, Difference, others)
    }

    /// A new set of the values that are in this set or in `other`, but not in both.
    fn symmetric_difference<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> Object<'py> {
        let set = Set::of(slf)?;
        set.wrap(algebra::make(set, SymmetricDifference, from_ref(other))?)
    }

    /// The size of `union`, without building it.
    #[pyo3(signature = (*others))]
    fn union_len<'py>(slf: &Bound<'py, Self>, others: &Bound<'py, PyTuple>) -> Object<'py> {
        count(slf, Union, others)
    }

    /// The size of `intersection`, without building it.
    #[pyo3(signature = (*others))]
    fn intersection_len<'py>(slf: &Bound<'py, Self>, others: &Bound<'py, PyTuple>) -> Object<'py> {
        count(slf, Intersection, others)
    }

    /// The size of `difference`, without building it.
    #[pyo3(signature = (*others))]
    fn difference_len<'py>(slf: &Bound<'py, Self>, others: &Bound<'py, PyTuple>) -> Object<'py> {
        count(slf, Difference, others)
    }

    /// The size of `symmetric_difference`, without building it.
    fn symmetric_difference_len<'py>(
        slf: &Bound<'py, Self>,
        other: &Bound<'py, PyAny>,
    ) -> Object<'py> {
        let (shared, either) = algebra::overlap(Set::of(slf)?, other)?;
        output::count(slf.py(), either - shared)
    }

    /// The size of the intersection over the size of the union. Two empty sets give 1.0.
    fn jaccard_index<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> PyResult<f64> {
        let (shared, either) = algebra::overlap(Set::of(slf)?, other)?;
        Ok(if either == 0 { 1.0 } else { shared as f64 / either as f64 })
    }

    /// Whether no member is in `other`.
    fn isdisjoint(slf: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> PyResult<bool> {
        compare::is_disjoint(Set::of(slf)?, other)
    }

    /// Whether every member is in `other`.
    fn issubset<'py>(slf: &Bound<'py, Self>, other: &Bound<'py, PyAny>) -> PyResult<bool> {
        compare::is_subset(Set::of(slf)?, other)
    }

    /// Whether every value of `other` is a member.
    fn issuperset(slf: &Bound<'_, Self>, other: &Bound<'_, PyAny>) -> PyResult<bool> {
        compare::is_superset(Set::of(slf)?, other)
    }
}

#[pymethods]
impl Mutable {
    /// Adds the values of all the others.
    #[pyo3(signature = (*others))]
    fn update<'py>(slf: &Bound<'py, Self>, others: &Bound<'py, PyTuple>) -> PyResult<()> {
        assign(slf, Union, others)
    }

    /// Keeps only the members that are also in each of the others.
    #[pyo3(signature = (*others))]
    fn intersection_update<'py>(
        slf: &Bound<'py, Self>,
        others: &Bound<'py, PyTuple>,
    ) -> PyResult<()> {
        assign(slf, Intersection, others)
    }

    /// Removes the values of all the others.
    #[pyo3(signature = (*others))]
    fn difference_update<'py>(
        slf: &Bound<'py, Self>,
        others: &Bound<'py, PyTuple>,
    ) -> PyResult<()> {
        assign(slf, Difference, others)
    }

    /// Removes the values of `other` that are members, and adds the rest.
    fn symmetric_difference_update<'py>(
        slf: &Bound<'py, Self>,
        other: &Bound<'py, PyAny>,
    ) -> PyResult<()> {
        change::assign(Set::mutable(slf)?, SymmetricDifference, from_ref(other))
    }
}
