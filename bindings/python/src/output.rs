//! Results and errors as Python objects. Unlike PyO3's conversions, these raise `MemoryError`
//! when an allocation fails.

use std::slice;

use intset::{Error, IntSetView};
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;

use crate::imports;

pub type Object<'py> = PyResult<Bound<'py, PyAny>>;

/// Turns the library's errors into Python's.
pub trait OrRaise<T> {
    fn or_raise(self, py: Python<'_>) -> PyResult<T>;
}

impl<T> OrRaise<T> for Result<T, Error> {
    #[inline]
    fn or_raise(self, py: Python<'_>) -> PyResult<T> {
        self.map_err(|error| exception(py, error))
    }
}

#[cold]
fn exception(py: Python<'_>, error: Error) -> PyErr {
    match error {
        Error::NoMemory => {
            // `new_err` would allocate, and abort if it could not.
            // SAFETY: the thread is attached, and the message is a C string.
            unsafe { ffi::PyErr_SetString(ffi::PyExc_MemoryError, c"out of memory".as_ptr()) };
            PyErr::fetch(py)
        }
        Error::Full => PyOverflowError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(capacity).map_err(|_| Error::NoMemory)?;
    Ok(values)
}

pub fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>, Error> {
    let mut values = with_capacity(len)?;
    values.resize(len, T::default());
    Ok(values)
}

pub fn push<T>(values: &mut Vec<T>, value: T) -> Result<(), Error> {
    values.try_reserve(1).map_err(|_| Error::NoMemory)?;
    values.push(value);
    Ok(())
}

#[inline]
pub fn int(py: Python<'_>, value: i64) -> Object<'_> {
    // SAFETY: the call returns a new reference, or null with an exception.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromLongLong(value)) }
}

/// A size. Only one that counts a huge range needs the limited API's slow way to 128 bits.
pub fn count(py: Python<'_>, count: u128) -> Object<'_> {
    match count.try_into() {
        Ok(count) => int(py, count),
        Err(_) => Ok(count.into_pyobject(py)?.into_any()),
    }
}

pub fn bytes<'py>(py: Python<'py>, data: &[u8]) -> Object<'py> {
    // SAFETY: the call copies the slice, and returns a new reference or null with an exception.
    unsafe {
        let object = ffi::PyBytes_FromStringAndSize(data.as_ptr().cast(), data.len() as _);
        Bound::from_owned_ptr_or_err(py, object)
    }
}

/// A list of `item(0)` to `item(len - 1)`. `item` must run no Python code.
#[inline]
pub fn list<'py>(
    py: Python<'py>,
    len: usize,
    mut item: impl FnMut(usize) -> Object<'py>,
) -> Object<'py> {
    // SAFETY: each place of the new list is given one reference, before Python can see it.
    unsafe {
        let list = Bound::from_owned_ptr_or_err(py, ffi::PyList_New(len as _))?;
        for place in 0..len {
            ffi::PyList_SetItem(list.as_ptr(), place as _, item(place)?.into_ptr());
        }
        Ok(list)
    }
}

pub fn list_of_ints<'py>(py: Python<'py>, values: &[i64]) -> Object<'py> {
    list(py, values.len(), |place| int(py, values[place]))
}

/// A list of `len` members, from position `start` on by `step`.
pub fn slice<'py>(
    py: Python<'py>,
    set: &IntSetView,
    start: usize,
    step: isize,
    len: usize,
) -> Object<'py> {
    list(py, len, |place| {
        let position = start.wrapping_add_signed(place as isize * step);
        int(py, set.get(position).expect("the slice is within the set"))
    })
}

/// An `array` of type "q", which `fill` writes in place.
pub fn array(py: Python<'_>, len: usize, fill: impl FnOnce(&mut [i64])) -> Object<'_> {
    let array = imports::get().array.bind(py).call1(("q", (0,)))?.mul(len)?;
    let (address, room): (usize, usize) = array.call_method0("buffer_info")?.extract()?;
    if room > 0 {
        // SAFETY: the array has that many aligned 64-bit integers there, and nobody else has it.
        fill(unsafe { slice::from_raw_parts_mut(address as *mut i64, room) });
    }
    Ok(array)
}
