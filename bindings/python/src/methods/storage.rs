//! Copies of the members: as bytes, text, a list, an array, a pickle or another set.

use std::fmt::Write;

use intset::{Error, IntSet, IntSetView};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PyString, PyType};

use super::bases::Common;
use crate::object::{self, Set};
use crate::output::{self, Object, OrRaise};
use crate::{imports, store};

/// The longest member in decimal, with the separator before it and the brackets after it.
const ROOM: usize = ", -9223372036854775808})".len();

fn describe(name: &str, set: &IntSetView) -> Result<String, Error> {
    let mut text = format!("{name}(");
    for (position, member) in set.iter().enumerate() {
        text.try_reserve(ROOM).map_err(|_| Error::NoMemory)?;
        text.push_str(if position == 0 { "{" } else { ", " });
        write!(text, "{member}").map_err(|_| Error::NoMemory)?;
    }
    text.push_str(if set.is_empty() { ")" } else { "})" });
    Ok(text)
}

#[pymethods]
impl Common {
    /// Reads a Redis intset blob. Raises ValueError, with the cause, if it is damaged.
    #[classmethod]
    fn from_bytes<'py>(class: &Bound<'py, PyType>, data: &Bound<'py, PyAny>) -> Object<'py> {
        // Any other buffer is copied first, as it could change while it is checked.
        let data = match data.cast_exact::<PyBytes>() {
            Ok(bytes) => bytes.clone(),
            Err(_) => PyMemoryView::from(data)?.call_method0("tobytes")?.cast_into()?,
        };
        let (py, blob) = (class.py(), data.as_bytes());
        let set = store::run(py, blob.len() / 4, || IntSet::from_bytes(blob));
        object::instance_of(class, set.or_raise(py)?)
    }

    /// The set as a Redis intset blob.
    fn __bytes__<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        output::bytes(slf.py(), Set::of(slf)?.snapshot().or_raise(slf.py())?.as_bytes())
    }

    /// Pickles as the blob, with the attributes that a subclass has added.
    fn __reduce__<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        let load = slf.get_type().getattr("from_bytes")?;
        let blob = slf.py().get_type::<PyBytes>().call1((slf,))?;
        Ok((load, (blob,), slf.call_method0("__getstate__")?).into_pyobject(slf.py())?.into_any())
    }

    /// The attributes that a subclass has added.
    fn __getstate__<'py>(slf: &Bound<'py, Self>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let added = || imports::get().added_attributes.bind(slf.py()).call1((slf,));
        Set::of(slf)?.is_of_subclass().then(added).transpose()
    }

    /// A set with the same members.
    fn copy<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        let (py, set) = (slf.py(), Set::of(slf)?);
        if set.is_plain_frozen() {
            return Ok(set.object().clone());
        }
        set.wrap(set.scan(py, IntSetView::try_to_owned).or_raise(py)?)
    }

    /// The bytes that the object and its members take.
    fn __sizeof__(slf: &Bound<'_, Self>) -> PyResult<usize> {
        let object: usize = slf.get_type().getattr("__basicsize__")?.extract()?;
        Ok(object + Set::of(slf)?.read(|set| set.as_bytes().len()))
    }

    fn __repr__<'py>(slf: &Bound<'py, Self>) -> PyResult<Bound<'py, PyString>> {
        let (py, name) = (slf.py(), slf.get_type().name()?);
        let name = name.to_str()?;
        let text = Set::of(slf)?.scan(py, |set| describe(name, set)).or_raise(py)?;
        PyString::from_bytes(py, text.as_bytes())
    }

    /// The members, ascending.
    fn tolist<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        let members = Set::of(slf)?.snapshot().or_raise(slf.py())?;
        output::slice(slf.py(), &members, 0, 1, members.len())
    }

    /// The members, ascending, as an `array` of type "q".
    fn to_array<'py>(slf: &Bound<'py, Self>) -> Object<'py> {
        let py = slf.py();
        let members = Set::of(slf)?.snapshot().or_raise(py)?;
        output::array(py, members.len(), |values| {
            store::run(py, values.len(), || members.get_many(0, values));
        })
    }
}
