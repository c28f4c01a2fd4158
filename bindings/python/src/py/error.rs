//! Raising and catching exceptions.

use std::fmt::Display;
use std::io::Write;

use intset::Error;
use pyo3_ffi::{self as ffi, PyObject};

use super::thread::Python;

#[derive(Clone, Copy)]
pub enum Failure {
    /// The thread has an exception. Pass it up or `catch` it before any other call into Python.
    Raised,
    /// It becomes an exception on the way out of the module.
    Library(Error),
}

pub type Result<T, E = Failure> = std::result::Result<T, E>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Library(error)
    }
}

shared_objects! {
    Exception -> *mut PyObject {
        Any = ffi::PyExc_Exception,
        Arithmetic = ffi::PyExc_ArithmeticError,
        Attribute = ffi::PyExc_AttributeError,
        Buffer = ffi::PyExc_BufferError,
        Index = ffi::PyExc_IndexError,
        Key = ffi::PyExc_KeyError,
        Memory = ffi::PyExc_MemoryError,
        Name = ffi::PyExc_NameError,
        Overflow = ffi::PyExc_OverflowError,
        Runtime = ffi::PyExc_RuntimeError,
        Type = ffi::PyExc_TypeError,
        Value = ffi::PyExc_ValueError,
    }
}

impl Python {
    /// A message that is too long is cut short.
    #[cold]
    pub fn raise(self, exception: Exception, message: impl Display) -> Failure {
        let mut text = [0_u8; 256];
        let _ = write!(&mut text[..255], "{message}");
        // SAFETY: the GIL is held, and the last byte of the text is still zero.
        unsafe { ffi::PyErr_Format(exception.as_ptr(), c"%s".as_ptr(), text.as_ptr()) };
        Failure::Raised
    }

    /// None in place of any of these `exceptions`.
    pub fn catch<T>(self, result: Result<T>, exceptions: &[Exception]) -> Result<Option<T>> {
        // SAFETY: the GIL is held.
        let matches = |each: &Exception| unsafe { ffi::PyErr_ExceptionMatches(each.as_ptr()) != 0 };
        if matches!(result, Err(Failure::Raised)) && exceptions.iter().any(matches) {
            // SAFETY: as above.
            unsafe { ffi::PyErr_Clear() };
            return Ok(None);
        }
        result.map(Some)
    }

    /// A result as Python takes it: if there is none, the thread has an exception.
    #[inline(always)]
    pub fn deliver<T>(self, result: Result<T>) -> Option<T> {
        if let Err(Failure::Library(error)) = result {
            let exception = match error {
                Error::NoMemory => Exception::Memory,
                Error::Full => Exception::Overflow,
                _ => Exception::Value,
            };
            self.raise(exception, error);
        }
        result.ok()
    }

    /// For a call whose `value` does not tell whether it failed.
    pub(super) fn unless_raised<T>(self, value: T) -> Result<T> {
        // SAFETY: the GIL is held.
        if unsafe { ffi::PyErr_Occurred() }.is_null() { Ok(value) } else { Err(Failure::Raised) }
    }

    /// Runs the handlers of any signals that have come, such as Ctrl-C's.
    pub fn check_signals(self) -> Result<()> {
        // SAFETY: the GIL is held.
        if unsafe { ffi::PyErr_CheckSignals() } == 0 { Ok(()) } else { Err(Failure::Raised) }
    }
}
