//! A buffer of integers of any size, stride and byte order. The limited API of Python 3.10 has no
//! buffer functions, so it is read in pieces through a `memoryview`.
#![forbid(unsafe_code)]

use pyo3::exceptions::{PyBufferError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PySlice};

use super::value::Role;

/// The items that are copied at a time.
const PIECE: usize = 1 << 14;

pub struct Buffer<'py> {
    view: Bound<'py, PyMemoryView>,
    size: usize,
    signed: bool,
    big_endian: bool,
}

impl<'py> Buffer<'py> {
    /// None if `values` is no buffer of integers.
    pub fn of(values: &Bound<'py, PyAny>) -> PyResult<Option<Self>> {
        let py = values.py();
        // The buffer of a masked array includes the hidden values.
        if values.hasattr("mask")? {
            return Ok(None);
        }
        let view = match PyMemoryView::from(values) {
            Err(error)
                if error.is_instance_of::<PyBufferError>(py)
                    || error.is_instance_of::<PyTypeError>(py)
                    || error.is_instance_of::<PyValueError>(py) =>
            {
                return Ok(None);
            }
            view => view?,
        };
        match view.getattr("ndim")?.extract::<usize>()? {
            0 => return Ok(None),
            1 => {}
            _ => return Err(PyTypeError::new_err("an array of values must be one-dimensional")),
        }
        let (big_endian, code) = match *view.getattr("format")?.extract::<&str>()?.as_bytes() {
            [code] | [b'@' | b'=', code] => (cfg!(target_endian = "big"), code),
            [b'<', code] => (false, code),
            [b'>' | b'!', code] => (true, code),
            _ => return Ok(None),
        };
        let size = view.getattr("itemsize")?.extract()?;
        let integers = b"bBhHiIlLqQnN".contains(&code) && matches!(size, 1 | 2 | 4 | 8);
        Ok(integers.then_some(Self { view, size, signed: code.is_ascii_lowercase(), big_endian }))
    }

    /// As `Items::all`.
    pub fn all(
        &self,
        role: Role<'_, '_>,
        mut visit: impl FnMut(Option<i64>) -> PyResult<bool>,
    ) -> PyResult<bool> {
        let py = self.view.py();
        for start in (0..self.view.len()?).step_by(PIECE) {
            let part = PySlice::new(py, start as isize, (start + PIECE) as isize, 1);
            let piece = self.view.get_item(part)?.call_method0("tobytes")?;
            let bytes = piece.cast::<PyBytes>()?.as_bytes();
            let went_on = match self.size {
                1 => self.all_in::<1>(bytes, role, &mut visit),
                2 => self.all_in::<2>(bytes, role, &mut visit),
                4 => self.all_in::<4>(bytes, role, &mut visit),
                _ => self.all_in::<8>(bytes, role, &mut visit),
            };
            if !went_on? {
                return Ok(false);
            }
            py.check_signals()?;
        }
        Ok(true)
    }

    fn all_in<const SIZE: usize>(
        &self,
        bytes: &[u8],
        role: Role<'_, '_>,
        visit: &mut impl FnMut(Option<i64>) -> PyResult<bool>,
    ) -> PyResult<bool> {
        let (spare, signed, big_endian) = (64 - 8 * SIZE, self.signed, self.big_endian);
        for item in bytes.as_chunks::<SIZE>().0 {
            let mut word = [0; 8];
            word[..SIZE].copy_from_slice(item);
            let word = u64::from_le_bytes(word);
            // With the item in the top bytes, one shift extends it by its sign or by zeros.
            let top = if big_endian { word.swap_bytes() } else { word << spare };
            let value = if signed { top as i64 >> spare } else { (top >> spare) as i64 };
            if !visit(if signed || value >= 0 { Some(value) } else { role.too_large()? })? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
