//! The items of any iterable as integers, one at a time.

use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyFrozenSet, PyIterator, PyList, PySet, PyTuple};

use super::buffer::Buffer;
use super::value::{Role, plain_int};

/// Ctrl-C is looked for after this many items.
const BETWEEN_SIGNALS: usize = 1 << 14;

pub enum Items<'py> {
    List(Bound<'py, PyList>),
    Tuple(Bound<'py, PyTuple>),
    Buffer(Buffer<'py>),
    Iterator(Bound<'py, PyIterator>),
}

/// Iterates over `values`. As `set` does, it ignores what a subclass of `set` has overridden.
pub fn iterate<'py>(values: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyIterator>> {
    let py = values.py();
    let base = if values.is_exact_instance_of::<PySet>() {
        return values.try_iter();
    } else if values.is_instance_of::<PySet>() {
        py.get_type::<PySet>()
    } else if values.is_instance_of::<PyFrozenSet>() {
        py.get_type::<PyFrozenSet>()
    } else {
        return values.try_iter();
    };
    base.call_method1("__iter__", (values,))?.try_iter()
}

impl<'py> Items<'py> {
    #[inline]
    pub fn of(values: &Bound<'py, PyAny>) -> PyResult<Self> {
        if let Ok(list) = values.cast_exact::<PyList>() {
            return Ok(Self::List(list.clone()));
        }
        if let Ok(tuple) = values.cast_exact::<PyTuple>() {
            return Ok(Self::Tuple(tuple.clone()));
        }
        let iterator = iterate(values)?;
        // SAFETY: the type is live. A slot that it lacks is null, with no exception.
        let exports = unsafe { ffi::PyType_GetSlot(values.get_type_ptr(), GET_BUFFER) };
        let buffer = if exports.is_null() { None } else { Buffer::of(values)? };
        Ok(buffer.map_or(Self::Iterator(iterator), Self::Buffer))
    }

    /// Gives `visit` each item for as long as it returns true, and tells whether it always did.
    /// An item is None if it is sought and can be no member.
    #[inline]
    pub fn all(
        &self,
        role: Role<'_, '_>,
        mut visit: impl FnMut(Option<i64>) -> PyResult<bool>,
    ) -> PyResult<bool> {
        match self {
            Self::List(list) => all_by_place(list, ffi::PyList_GetItem, role, visit),
            Self::Tuple(tuple) => all_by_place(tuple, ffi::PyTuple_GetItem, role, visit),
            Self::Buffer(buffer) => buffer.all(role, visit),
            Self::Iterator(iterator) => {
                for (place, item) in iterator.clone().enumerate() {
                    if !visit(role.convert(&item?)?)? {
                        return Ok(false);
                    }
                    if place % BETWEEN_SIGNALS == BETWEEN_SIGNALS - 1 {
                        iterator.py().check_signals()?;
                    }
                }
                Ok(true)
            }
        }
    }
}

/// `Py_bf_getbuffer`, which the limited API of Python 3.10 answers for but does not name.
const GET_BUFFER: std::ffi::c_int = 1;

/// Reads a list or a tuple without touching the reference count of a plain `int`.
#[inline(always)]
fn all_by_place(
    sequence: &Bound<'_, PyAny>,
    get: unsafe extern "C" fn(*mut PyObject, ffi::Py_ssize_t) -> *mut PyObject,
    role: Role<'_, '_>,
    mut visit: impl FnMut(Option<i64>) -> PyResult<bool>,
) -> PyResult<bool> {
    let (py, mut place) = (sequence.py(), 0);
    // An item's `__index__` may resize a list, so its size is read for each item.
    // SAFETY: a list and a tuple both have their size in the header.
    while place < unsafe { ffi::Py_SIZE(sequence.as_ptr()) } {
        // SAFETY: `get` suits the sequence, and lends an item at any place below the size. The
        // item gets a reference of its own before any Python code runs.
        let value = unsafe {
            let item = get(sequence.as_ptr(), place);
            match plain_int(item) {
                None => role.convert(&Bound::from_borrowed_ptr(py, item))?,
                value => value,
            }
        };
        if !visit(value)? {
            return Ok(false);
        }
        place += 1;
    }
    Ok(true)
}
