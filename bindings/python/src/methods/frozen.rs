//! Making and hashing a `FrozenIntSet`, and what `collections.abc.Set` gives its subclasses.

use intset::IntSet;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

use super::bases::{Common, Frozen};
use crate::object::{self, Kind, Set};
use crate::output::{Object, OrRaise};
use crate::{hash, imports, input};

fn hash_of(set: Set<'_, '_>) -> PyResult<isize> {
    set.scan(set.py(), |members| Ok(hash::of_set(members))).or_raise(set.py())
}

#[pymethods]
impl Frozen {
    #[new]
    #[classmethod]
    #[pyo3(signature = (values=input::Given(None), /, **keywords))]
    fn new<'py>(
        class: &Bound<'py, PyType>,
        values: input::Given<'py>,
        keywords: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, Self>> {
        let py = class.py();
        // As with `frozenset`, keywords are left for a subclass's own `__init__`.
        if keywords.is_some()
            && class.getattr("__init__")?.is(py.get_type::<PyAny>().getattr("__init__")?)
        {
            return Err(PyTypeError::new_err("FrozenIntSet() takes no keyword arguments"));
        }
        let members = match values.0 {
            Some(values)
                if Kind::exactly(class.as_type_ptr()).is_some()
                    && Set::cast(&values).is_some_and(Set::is_plain_frozen) =>
            {
                return Ok(values.cast_into()?);
            }
            Some(values) => input::stored(&values)?,
            None => IntSet::try_new().or_raise(py)?,
        };
        Ok(object::instance_of(class, members)?.cast_into()?)
    }

    fn __hash__(slf: &Bound<'_, Self>) -> PyResult<isize> {
        let set = Set::of(slf)?;
        let hash = set.known_hash().get().map_or_else(|| hash_of(set), Ok)?;
        set.known_hash().set(Some(hash));
        Ok(hash)
    }
}

#[pymethods]
impl Common {
    /// The hash of the `frozenset` of the members, for a subclass, as in `collections.abc.Set`.
    fn _hash(slf: &Bound<'_, Self>) -> PyResult<isize> {
        hash_of(Set::of(slf)?)
    }

    /// `cls(it)`, as in `collections.abc.Set`.
    #[classmethod]
    fn _from_iterable<'py>(class: &Bound<'py, PyType>, it: &Bound<'py, PyAny>) -> Object<'py> {
        class.call1((it,))
    }

    /// Allows `IntSet[int]` in annotations.
    #[classmethod]
    #[pyo3(signature = (item, /))]
    fn __class_getitem__<'py>(class: &Bound<'py, PyType>, item: &Bound<'py, PyAny>) -> Object<'py> {
        imports::get().generic_alias.bind(class.py()).call1((class, item))
    }
}
