//! One value as an integer.

use pyo3::exceptions::{
    PyArithmeticError, PyAttributeError, PyOverflowError, PyTypeError, PyValueError,
};
use pyo3::ffi::{self, PyObject};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyInt, PyString};

use crate::object::Set;
use crate::{hash, imports};

#[derive(Clone, Copy)]
pub enum Role<'a, 'py> {
    Stored,
    /// Only looked for, in this set.
    Sought(Set<'a, 'py>),
}

impl Role<'_, '_> {
    /// None if the value is sought and can be no member.
    #[inline]
    pub fn convert(self, value: &Bound<'_, PyAny>) -> PyResult<Option<i64>> {
        match self {
            Self::Stored => member(value).map(Some),
            Self::Sought(set) => sought(value, set),
        }
    }

    /// What becomes of an integer that needs more than 64 bits.
    pub fn too_large(self) -> PyResult<Option<i64>> {
        matches!(self, Self::Sought(_)).then_some(None).ok_or_else(too_large)
    }
}

#[cold]
pub fn too_large() -> PyErr {
    PyOverflowError::new_err("an IntSet holds integers from -2**63 to 2**63 - 1")
}

/// The value of a plain `int` that fits. This neither raises nor runs Python code.
///
/// # Safety
/// `value` is live, and the thread is attached.
#[inline(always)]
pub unsafe fn plain_int(value: *mut PyObject) -> Option<i64> {
    // SAFETY: the caller vouches for the object.
    unsafe {
        if ffi::PyLong_CheckExact(value) == 0 {
            return None;
        }
        let mut overflow = std::mem::MaybeUninit::uninit();
        let number = ffi::PyLong_AsLongLongAndOverflow(value, overflow.as_mut_ptr());
        (number != -1 || overflow.assume_init() == 0).then_some(number)
    }
}

/// `operator.index(value)`. Any integer that needs more than 64 bits becomes ±2⁶⁴.
#[inline]
pub fn index(value: &Bound<'_, PyAny>) -> PyResult<i128> {
    let mut overflow = 0;
    // SAFETY: the object is live, and the thread is attached.
    let number = unsafe { ffi::PyLong_AsLongLongAndOverflow(value.as_ptr(), &mut overflow) };
    if number != -1 {
        return Ok(number.into());
    }
    match overflow {
        0 => PyErr::take(value.py()).map_or(Ok(-1), Err),
        sign => Ok(i128::from(sign) << 64),
    }
}

/// `operator.index(value)`, of any size.
pub fn exact_index<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    imports::get().index.bind(value.py()).call1((value,))
}

/// A value that is to be stored.
#[inline]
pub fn member(value: &Bound<'_, PyAny>) -> PyResult<i64> {
    i64::try_from(index(value)?).map_err(|_| too_large())
}

/// The integer to look for in `set`, as 1.0 finds 1 in a `set`. None if it can be no member.
#[inline]
pub fn sought(value: &Bound<'_, PyAny>, set: Set<'_, '_>) -> PyResult<Option<i64>> {
    // SAFETY: the object is live, and the thread is attached.
    if unsafe { ffi::PyIndex_Check(value.as_ptr()) } != 0 {
        match index(value) {
            Err(error) if error.is_instance_of::<PyTypeError>(value.py()) => {}
            number => return Ok(number?.try_into().ok()),
        }
    }
    non_integer(value, set)
}

/// As [`sought`], but a value with no hash is refused even if it has an `__index__`.
pub fn key(value: &Bound<'_, PyAny>, set: Set<'_, '_>) -> PyResult<Option<i64>> {
    if hash_of(value)?.is_some() { sought(value, set) } else { Ok(None) }
}

/// None for an unhashable set, which may be looked for as `set` allows.
fn hash_of(value: &Bound<'_, PyAny>) -> PyResult<Option<isize>> {
    match value.hash() {
        Err(_) if imports::is_abstract_set(value)? => Ok(None),
        hash => hash.map(Some),
    }
}

#[inline(never)]
fn non_integer(value: &Bound<'_, PyAny>, set: Set<'_, '_>) -> PyResult<Option<i64>> {
    if let Ok(float) = value.cast_exact::<PyFloat>() {
        let whole = float.value() as i128;
        return Ok(i64::try_from(whole).ok().filter(|_| whole as f64 == float.value()));
    }
    if value.is_exact_instance_of::<PyString>() || value.is_exact_instance_of::<PyBytes>() {
        return Ok(None);
    }
    let (py, Some(hash)) = (value.py(), hash_of(value)?) else { return Ok(None) };
    match number(value) {
        Err(error)
            if error.is_instance_of::<PyArithmeticError>(py)
                || error.is_instance_of::<PyAttributeError>(py)
                || error.is_instance_of::<PyTypeError>(py)
                || error.is_instance_of::<PyValueError>(py) => {}
        number => return number,
    }
    // As `set` does, compare any other object with the members that have its hash.
    for member in hash::ints_with(hash) {
        if set.contains(member) && value.eq(member)? {
            return Ok(Some(member));
        }
    }
    Ok(None)
}

/// The integer that a number of any type equals.
fn number(value: &Bound<'_, PyAny>) -> PyResult<Option<i64>> {
    // The size is checked as a double. A narrow float would overflow if it were compared with the
    // limit, and a decimal with a huge exponent would take minutes to become an `int`.
    let real = value.getattr("real")?;
    if !(-1e19..1e19).contains(&real.extract::<f64>()?) {
        return Ok(None);
    }
    let whole = value.py().get_type::<PyInt>().call1((real,))?;
    Ok(if whole.eq(value)? { index(&whole)?.try_into().ok() } else { None })
}
