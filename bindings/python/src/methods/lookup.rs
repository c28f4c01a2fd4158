//! Membership.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyBool;

use super::bases::Common;
use crate::input::items::Items;
use crate::input::value::{self, Role};
use crate::object::Set;
use crate::output::{self, Object, OrRaise};
use crate::store;

#[pymethods]
impl Common {
    fn __contains__(slf: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
        let set = Set::of(slf)?;
        Ok(value::key(value, set)?.is_some_and(|key| set.contains(key)))
    }

    /// `[value in self for value in values]`, in one call.
    fn contains_many<'py>(slf: &Bound<'py, Self>, values: &Bound<'py, PyAny>) -> Object<'py> {
        let (py, set) = (slf.py(), Set::of(slf)?);
        let (mut keys, mut foreign) = (Vec::new(), Vec::new());
        if let Some(other) = Set::cast(values) {
            keys = output::zeros(other.len()).or_raise(py)?;
            other.read(|other| other.get_many(0, &mut keys));
        } else {
            Items::of(values)?.all(Role::Sought(set), |key| {
                if key.is_none() {
                    output::push(&mut foreign, keys.len()).or_raise(py)?;
                }
                output::push(&mut keys, key.unwrap_or(0)).or_raise(py).map(|()| true)
            })?;
        }
        let members = set.snapshot().or_raise(py)?;
        let mut found = output::zeros::<bool>(keys.len()).or_raise(py)?;
        store::run(py, keys.len(), || members.contains_many(&keys, &mut found));
        foreign.into_iter().for_each(|place| found[place] = false);
        output::list(py, found.len(), |place| {
            Ok(PyBool::new(py, found[place]).to_owned().into_any())
        })
    }

    /// The position of a member. Raises ValueError if `value` is none.
    fn index(slf: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<usize> {
        let set = Set::of(slf)?;
        match value::key(value, set)?.and_then(|key| set.read(|set| set.search(key).ok())) {
            Some(position) => Ok(position),
            None => Err(PyValueError::new_err(format!("{} is not in the IntSet", value.repr()?))),
        }
    }
}
