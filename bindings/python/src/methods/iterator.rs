//! What an iterator offers besides its next member.

use pyo3::prelude::*;
use pyo3::types::PyList;

use super::bases::Iterating;
use crate::object::Set;
use crate::output::{self, Object, OrRaise};
use crate::{imports, iterator};

#[pymethods]
impl Iterating {
    /// How many members are left.
    fn __length_hint__(slf: &Bound<'_, Self>) -> usize {
        iterator::rest(slf).ok().flatten().map_or(0, |rest| rest.len)
    }

    /// Pickles as an iterator over a list of the members that are left.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        let py = slf.py();
        let members = match iterator::rest(slf)? {
            None => PyList::empty(py).into_any(),
            Some(rest) => {
                let members = Set::of(&rest.set)?.snapshot().or_raise(py)?;
                output::slice(py, &members, rest.position, rest.step, rest.len)?
            }
        };
        Ok((&imports::get().iter, (members,)).into_pyobject(py)?.into_any())
    }
}
