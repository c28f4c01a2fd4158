//! Looks members up in a built-in set, so that a large one need not be read.
#![forbid(unsafe_code)]

use intset::{IntSet, IntSetView};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFrozenSet, PySet};

use crate::imports;
use crate::output::{self, OrRaise};

/// A built-in hash table, which can be asked for a member in constant time.
#[derive(Clone, Copy)]
pub struct Table<'a, 'py>(pub &'a Bound<'py, PyAny>);

impl<'a, 'py> Table<'a, 'py> {
    pub fn cast(value: &'a Bound<'py, PyAny>) -> Option<Self> {
        let is_table = value.is_instance_of::<PySet>()
            || value.is_instance_of::<PyFrozenSet>()
            || value.is_exact_instance_of::<PyDict>()
            || value.is_exact_instance(imports::get().dict_keys.bind(value.py()));
        is_table.then_some(Self(value))
    }

    /// The table, if it has more than `len` items, so that looking up that many is quicker.
    pub fn larger_than(value: &'a Bound<'py, PyAny>, len: usize) -> Option<Self> {
        Self::cast(value).filter(|_| set_len(value).is_ok_and(|items| items > len))
    }

    pub fn contains(self, member: i64) -> PyResult<bool> {
        let member = output::int(self.0.py(), member)?;
        if let Ok(set) = self.0.cast::<PySet>() {
            return set.contains(member);
        }
        match self.0.cast::<PyFrozenSet>() {
            Ok(set) => set.contains(member),
            Err(_) => self.0.contains(member),
        }
    }

    /// Whether `contains` gives `answer` for every member of `set`.
    pub fn answers_all(self, set: &IntSetView, answer: bool) -> PyResult<bool> {
        for member in set {
            if self.contains(member)? != answer {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn intersect(self, set: &IntSetView) -> PyResult<IntSet> {
        let mut shared = Vec::new();
        for member in set {
            if self.contains(member)? {
                output::push(&mut shared, member).or_raise(self.0.py())?;
            }
        }
        IntSet::from_slice(&shared).or_raise(self.0.py())
    }
}

/// `len(value)`, ignoring what a subclass of `set` has overridden.
pub fn set_len(value: &Bound<'_, PyAny>) -> PyResult<usize> {
    if let Ok(set) = value.cast::<PySet>() {
        return Ok(set.len());
    }
    value.cast::<PyFrozenSet>().map_or_else(|_| value.len(), |set| Ok(set.len()))
}
