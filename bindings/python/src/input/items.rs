//! The items of any iterable as integers, one at a time.

use pyo3_ffi::{self as ffi, PyObject};

use super::buffer;
use super::value::{Role, Visit};
use crate::prelude::*;

/// Ctrl-C is looked for after this many items.
const BETWEEN_SIGNALS: usize = 1 << 14;

/// `Py_bf_getbuffer`, which the limited API of Python 3.10 answers for but does not name.
const GET_BUFFER: std::ffi::c_int = 1;

pub struct Items<'a> {
    values: &'a Object,
    /// None for a list or a tuple.
    iterator: Option<Iter>,
}

impl<'a> Items<'a> {
    pub fn of(values: &'a Object) -> Result<Self> {
        let by_place = values.is_exactly(Builtin::List) || values.is_exactly(Builtin::Tuple);
        Ok(Self { values, iterator: if by_place { None } else { Some(values.iter()?) } })
    }

    pub fn may_be_buffer(&self) -> bool {
        self.iterator.is_some() && !self.values.slot(GET_BUFFER).is_null()
    }

    /// Tells whether `visit` took every item.
    pub fn all(&self, role: Role, mut visit: impl Visit) -> Result<bool> {
        let Some(iterator) = &self.iterator else { return self.all_by_place(role, visit) };
        if self.may_be_buffer()
            && let Some(always) = buffer::all(self.values, role, &mut visit)?
        {
            return Ok(always);
        }
        let mut count = 0_usize;
        while let Some(item) = iterator.next()? {
            if !visit(role.convert(&item)?)? {
                return Ok(false);
            }
            count = count.wrapping_add(1);
            if count.is_multiple_of(BETWEEN_SIGNALS) {
                self.values.py().check_signals()?;
            }
        }
        Ok(true)
    }

    /// Reads a list or a tuple without touching the reference count of a plain `int`.
    #[inline(always)]
    fn all_by_place(&self, role: Role, mut visit: impl Visit) -> Result<bool> {
        let (sequence, mut place): (*mut PyObject, _) = (self.values.as_ptr(), 0);
        let is_list = self.values.is_exactly(Builtin::List);
        let get = if is_list { ffi::PyList_GetItem } else { ffi::PyTuple_GetItem };
        // An item's `__index__` may resize a list, so its size is read for each item.
        // SAFETY: a list and a tuple both have their size in the header.
        while place < unsafe { ffi::Py_SIZE(sequence) } {
            // SAFETY: `get` suits the sequence, and lends an item at any place below the size. The
            // item gets a reference of its own before any Python code runs.
            let item = unsafe { crate::py::lend(get(sequence, place)) };
            let value = match item.plain_int() {
                None => role.convert(&Object::clone(&item))?,
                value => value,
            };
            if !visit(value)? {
                return Ok(false);
            }
            place += 1;
        }
        Ok(true)
    }
}
