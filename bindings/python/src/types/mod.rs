//! Makes the public types. Each adds its data, and the slots of `shortcuts`, to a base class that
//! PyO3 has made. PyO3's own entry to a method costs more than a search of a small set.

mod shortcuts;
mod spec;

use std::ffi::CStr;

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;

use crate::iterator;
use crate::methods::bases::{Frozen, Iterating, Mutable};
use crate::object::{self, Kind};
use spec::Spec;

const INT_SET: &CStr = c"IntSet(values=(), /)\n--\n\n\
An ordered set of integers from -2**63 to 2**63 - 1 that acts like `set`.\n\n\
Each method is atomic, so threads may share a set, and one that raises changes nothing.";

const FROZEN_INT_SET: &CStr = c"FrozenIntSet(values=(), /)\n--\n\n\
An IntSet that cannot change. It hashes and compares as the `frozenset` of its members.";

pub fn add_to(module: &Bound<'_, PyModule>) -> PyResult<()> {
    // A second import of the module must give the same types.
    static TYPES: PyOnceLock<[Py<PyType>; 2]> = PyOnceLock::new();
    let py = module.py();
    for class in TYPES.get_or_try_init(py, || make_all(py))? {
        module.add(class.bind(py).name()?, class)?;
    }
    Ok(())
}

fn make_all(py: Python<'_>) -> PyResult<[Py<PyType>; 2]> {
    let (mutable_base, frozen_base) = (py.get_type::<Mutable>(), py.get_type::<Frozen>());
    shortcuts::find_general_versions(&mutable_base)?;

    let mut mutable = set_spec(c"libintset.IntSet", INT_SET);
    mutable.slot(ffi::Py_tp_new, shortcuts::new as _);
    mutable.methods(shortcuts::methods(&mutable_base)?);
    let frozen = set_spec(c"libintset.FrozenIntSet", FROZEN_INT_SET);

    let flags = ffi::Py_TPFLAGS_HAVE_GC | ffi::Py_TPFLAGS_DISALLOW_INSTANTIATION;
    let mut cursor = Spec::new::<iterator::Layout>(c"libintset.IntSetIterator", flags);
    cursor.slot(ffi::Py_tp_dealloc, iterator::dealloc as _);
    cursor.slot(ffi::Py_tp_traverse, iterator::traverse as _);
    cursor.slot(ffi::Py_tp_iter, ffi::PyObject_SelfIter as _);
    cursor.slot(ffi::Py_tp_iternext, iterator::next as _);

    // SAFETY: each slot has a function of its type, written for the layout that it is paired with.
    let (mutable, frozen) = unsafe {
        let (mutable, frozen) = (mutable.make(&mutable_base)?, frozen.make(&frozen_base)?);
        iterator::register(&cursor.make(&py.get_type::<Iterating>())?);
        Kind::Mutable.register(&mutable);
        Kind::Frozen.register(&frozen);
        (mutable, frozen)
    };
    let abc = py.import("collections.abc")?;
    abc.getattr("MutableSet")?.call_method1("register", (&mutable,))?;
    abc.getattr("Set")?.call_method1("register", (&frozen,))?;
    Ok([mutable.unbind(), frozen.unbind()])
}

fn set_spec(name: &'static CStr, doc: &'static CStr) -> Spec {
    let mut spec = Spec::new::<object::Layout>(name, ffi::Py_TPFLAGS_BASETYPE);
    spec.slot(ffi::Py_tp_doc, doc.as_ptr() as _);
    spec.slot(ffi::Py_tp_dealloc, object::dealloc as _);
    // A set refers to no object, so the collector need not track it. Having a `tp_traverse` of its
    // own keeps the type from inheriting the base class's flag for that.
    spec.slot(ffi::Py_tp_traverse, object::traverse as _);
    spec.slot(ffi::Py_tp_free, ffi::PyObject_Free as _);
    spec.slot(ffi::Py_tp_iter, iterator::start as _);
    spec.weak_references_at(object::WEAK_REFERENCES);
    for (slot, function) in shortcuts::slots() {
        spec.slot(slot, function);
    }
    spec
}
