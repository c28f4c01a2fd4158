//! A buffer of integers of any size, stride and byte order. The limited API of Python 3.10 has no
//! buffer functions, so it is read in pieces through a `memoryview`.
//!
//! While there is a view, another thread that resized the buffer would get an error, and one that
//! wrote to it would be half seen. So nothing here lets one run, and `visit` must not either.
#![forbid(unsafe_code)]

use super::value::{Role, Visit};
use crate::prelude::*;

/// The items that are copied at a time.
const PIECE: usize = 1 << 14;

/// A signal's handler is Python code, so it waits for this many items: about a second.
const BETWEEN_SIGNALS: usize = 1 << 28;

#[derive(Clone, Copy)]
struct Format {
    size: i128,
    signed: bool,
    big_endian: bool,
}

/// As `Items::all`. None if `values` is no buffer of integers, or may iterate over other values.
pub fn all(values: &Object, role: Role, visit: &mut impl Visit) -> Result<Option<bool>> {
    let py = values.py();
    if !iterates_its_buffer(values)? {
        return Ok(None);
    }
    let view =
        py.catch(py.view(values), &[Exception::Buffer, Exception::Type, Exception::Value])?;
    let Some(view) = view else { return Ok(None) };
    let Some(format) = Format::of(&view)? else { return Ok(None) };
    for start in (0..view.len()?).step_by(PIECE) {
        let copy = || view.part(start, start + PIECE)?.attribute(c"tobytes")?.call([]);
        let piece = py.without_collector(copy)?;
        let went_on = match format.size {
            1 => format.all::<1>(&piece, role, visit),
            2 => format.all::<2>(&piece, role, visit),
            4 => format.all::<4>(&piece, role, visit),
            _ => format.all::<8>(&piece, role, visit),
        };
        if !went_on? {
            return Ok(Some(false));
        }
        if (start + PIECE).is_multiple_of(BETWEEN_SIGNALS) {
            py.check_signals()?;
        }
    }
    Ok(Some(true))
}

/// False if Python code has a say in the items or in the buffer, so that the two may differ. The
/// buffer of a masked array, for example, includes the hidden values.
fn iterates_its_buffer(values: &Object) -> Result<bool> {
    if values.has_immutable_class() {
        return Ok(true);
    }
    // The arrays of NumPy and of ctypes iterate by calling `__getitem__`.
    for name in [c"__iter__", c"__getitem__", c"__buffer__"] {
        let method = values.py().catch(values.class().attribute(name), &[Exception::Attribute])?;
        if let Some(method) = method
            && !method.is_exactly(Builtin::SlotWrapper)
            && !is_memmap_getitem(&method)?
        {
            return Ok(false);
        }
    }
    Ok(true)
}

/// `numpy.memmap` has a `__getitem__` in Python, but that only chooses the class of a slice.
fn is_memmap_getitem(method: &Object) -> Result<bool> {
    let ask = || {
        Ok(method.attribute(c"__qualname__")?.bytes()? == b"memmap.__getitem__"
            && method.attribute(c"__module__")?.bytes()?.starts_with(b"numpy."))
    };
    Ok(method.py().catch(ask(), &[Exception::Attribute, Exception::Type])?.unwrap_or(false))
}

impl Format {
    fn of(view: &Object) -> Result<Option<Self>> {
        match view.attribute(c"ndim")?.index()? {
            0 => return Ok(None),
            1 => {}
            _ => return Err(view.py().raise(Exception::Type, "an array must be one-dimensional")),
        }
        let (big_endian, code) = match *view.attribute(c"format")?.bytes()? {
            [code] | [b'@' | b'=', code] => (cfg!(target_endian = "big"), code),
            [b'<', code] => (false, code),
            [b'>' | b'!', code] => (true, code),
            _ => return Ok(None),
        };
        let size = view.attribute(c"itemsize")?.index()?;
        let integers = b"bBhHiIlLqQnN".contains(&code) && matches!(size, 1 | 2 | 4 | 8);
        Ok(integers.then_some(Self { size, signed: code.is_ascii_lowercase(), big_endian }))
    }

    fn all<const N: usize>(self, piece: &Object, role: Role, to: &mut impl Visit) -> Result<bool> {
        let py = piece.py();
        let (spare, Self { signed, big_endian, .. }) = (64 - 8 * N, self);
        for item in piece.bytes()?.as_chunks::<N>().0 {
            let mut word = [0; 8];
            word[..N].copy_from_slice(item);
            let word = u64::from_le_bytes(word);
            // With the item in the top bytes, one shift extends it by its sign or by zeros.
            let top = if big_endian { word.swap_bytes() } else { word << spare };
            let value = if signed { top as i64 >> spare } else { (top >> spare) as i64 };
            if !to(if signed || value >= 0 { Some(value) } else { role.too_large(py)? })? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
