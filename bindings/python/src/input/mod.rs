//! Turns Python's values into integers and sets.
//!
//! A value is either *stored*, and must be a 64-bit integer, or only *sought*, and may be anything
//! that `set` could look for. All of this can run Python code, so it comes before any set is touched.

mod buffer;
mod builder;
pub mod items;
mod progression;
pub mod value;

pub use builder::Builder;
pub use progression::Progression;

use intset::{IntSet, IntSetView};
use pyo3::prelude::*;

use crate::object::Set;
use crate::output::OrRaise;
use value::Role;

/// An argument that may be left out. Unlike an `Option`, it does not take `None` for that.
pub struct Given<'py>(pub Option<Bound<'py, PyAny>>);

impl<'py> FromPyObject<'_, 'py> for Given<'py> {
    type Error = std::convert::Infallible;

    fn extract(value: Borrowed<'_, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Self(Some(value.to_owned())))
    }
}

/// A new set of the `values` of any iterable.
pub fn stored(values: &Bound<'_, PyAny>) -> PyResult<IntSet> {
    let py = values.py();
    if let Some(set) = Set::cast(values) {
        return set.scan(py, IntSetView::try_to_owned).or_raise(py);
    }
    match Progression::cast(values)? {
        Some(range) => range.stored()?.to_set(py),
        None => Builder::collect(values, Role::Stored),
    }
}
