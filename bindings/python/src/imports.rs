//! What the module needs from Python, fetched when it is imported. Fetching on first use would
//! fail during exit, and would take a lock that a fork could copy while it is held.
#![forbid(unsafe_code)]

use std::sync::OnceLock;

use pyo3::panic::PanicException;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyType};

pub struct Imports {
    pub abstract_set: Py<PyAny>,
    pub added_attributes: Py<PyAny>,
    pub array: Py<PyAny>,
    pub as_array: Py<PyAny>,
    pub call_on_array: Py<PyAny>,
    pub dict_keys: Py<PyType>,
    pub generic_alias: Py<PyAny>,
    pub index: Py<PyAny>,
    pub iter: Py<PyAny>,
    pub random: Py<PyModule>,
}

static IMPORTS: OnceLock<Imports> = OnceLock::new();

pub fn load(py: Python<'_>) -> PyResult<()> {
    let from = |module: &str, name: &str| py.import(module)?.getattr(name).map(Bound::unbind);
    let imports = Imports {
        abstract_set: from("collections.abc", "Set")?,
        added_attributes: from("libintset._state", "added_attributes")?,
        array: from("array", "array")?,
        as_array: from("libintset._numpy", "as_array")?,
        call_on_array: from("libintset._numpy", "call_on_array")?,
        dict_keys: PyDict::new(py).call_method0("keys")?.get_type().unbind(),
        generic_alias: from("types", "GenericAlias")?,
        index: from("operator", "index")?,
        iter: from("builtins", "iter")?,
        random: py.import("random")?.unbind(),
    };
    IMPORTS.get_or_init(|| imports);
    // PyO3 would make this class when it first handles an exception.
    py.get_type::<PanicException>();
    Ok(())
}

pub fn get() -> &'static Imports {
    IMPORTS.get().expect("loaded with the module")
}

/// Whether `value` is a `collections.abc.Set`.
pub fn is_abstract_set(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    value.is_instance(get().abstract_set.bind(value.py()))
}
