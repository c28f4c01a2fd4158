//! Filling an `IntSet`, and changing it by one value or one range.

use pyo3::exceptions::PyKeyError;
use pyo3::prelude::*;

use super::bases::Mutable;
use crate::algebra::change;
use crate::input::value;
use crate::input::{self, Progression};
use crate::object::Set;
use crate::output::{self, Object, OrRaise};

/// Whether `value` was a member.
fn discard(set: Set<'_, '_>, value: &Bound<'_, PyAny>) -> PyResult<bool> {
    let Some(key) = value::sought(value, set)? else { return Ok(false) };
    set.remove(key).or_raise(set.py())
}

#[pymethods]
impl Mutable {
    #[pyo3(signature = (values=input::Given(None), /))]
    fn __init__(slf: &Bound<'_, Self>, values: input::Given<'_>) -> PyResult<()> {
        let set = Set::mutable(slf)?;
        let members = values.0.as_ref().map(input::stored).transpose()?;
        slf.py().check_signals()?;
        set.replace(members);
        Ok(())
    }

    /// Adds `value`, which must be an integer from -2**63 to 2**63 - 1.
    fn add(slf: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        Set::mutable(slf)?.insert(value::member(value)?).or_raise(slf.py())
    }

    /// Removes `value` if it is a member.
    fn discard(slf: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        discard(Set::mutable(slf)?, value).map(drop)
    }

    /// Removes `value`. Raises KeyError if it is no member.
    fn remove(slf: &Bound<'_, Self>, value: &Bound<'_, PyAny>) -> PyResult<()> {
        match discard(Set::mutable(slf)?, value)? {
            true => Ok(()),
            false => Err(PyKeyError::new_err((value.clone().unbind(),))),
        }
    }

    /// Adds the integers from `low` to `high`, both included, and returns how many were new.
    fn add_range(
        slf: &Bound<'_, Self>,
        low: &Bound<'_, PyAny>,
        high: &Bound<'_, PyAny>,
    ) -> PyResult<usize> {
        change::add_range(Set::mutable(slf)?, Progression::between(low, high)?)
    }

    /// Removes the members from `low` to `high`, both included, and returns how many.
    fn remove_range(
        slf: &Bound<'_, Self>,
        low: &Bound<'_, PyAny>,
        high: &Bound<'_, PyAny>,
    ) -> PyResult<usize> {
        let values = Progression::between(low, high)?.span();
        Set::mutable(slf)?.edit(|set| Ok(set.remove_range(values))).or_raise(slf.py())
    }

    /// Removes and returns the largest member. Raises KeyError if there is none.
    fn pop<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        let (py, set) = (slf.py(), Set::mutable(slf)?);
        let last = set.read(|set| set.last());
        let member =
            output::int(py, last.ok_or_else(|| PyKeyError::new_err("pop from an empty set"))?)?;
        set.edit(|set| Ok(set.pop_last())).or_raise(py)?;
        Ok(member)
    }

    /// Removes every member, and frees their memory.
    fn clear(slf: &Bound<'_, Self>) -> PyResult<()> {
        let set = Set::mutable(slf)?;
        if set.len() == 0 {
            return Self::compact(slf);
        }
        set.clear();
        Ok(())
    }

    /// Narrows the storage to the smallest width that holds the members.
    fn compact(slf: &Bound<'_, Self>) -> PyResult<()> {
        let compacted = Set::mutable(slf)?.edit(|set| {
            set.compact();
            Ok(())
        });
        compacted.or_raise(slf.py())
    }
}
