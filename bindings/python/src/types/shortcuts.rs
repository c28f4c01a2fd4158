//! The commonest calls, which Python makes straight into these functions. Each handles a plain
//! `int` or two short sets, and passes every other case, failures too, to the base class's version.
//!
//! Only Python calls them, so the thread is attached and the arguments are what the slot promises.

use std::ffi::{CStr, CString, c_int, c_void};
use std::mem::transmute;
use std::sync::OnceLock;

use pyo3::exceptions::PyImportError;
use pyo3::ffi::{self, Py_ssize_t, PyObject, PyTypeObject};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::algebra::Operation;
use crate::input::value::plain_int;
use crate::object::{self, Kind, store_of};

const OPERATORS: [(c_int, Operation); 4] = [
    (ffi::Py_nb_or, Operation::Union),
    (ffi::Py_nb_and, Operation::Intersection),
    (ffi::Py_nb_subtract, Operation::Difference),
    (ffi::Py_nb_xor, Operation::SymmetricDifference),
];

const ADD: usize = 0;
const DISCARD: usize = 1;
const REMOVE: usize = 2;
const METHODS: [(&CStr, ffi::PyCFunctionFastWithKeywords); 3] =
    [(c"add", edit::<ADD>), (c"discard", edit::<DISCARD>), (c"remove", edit::<REMOVE>)];
const METHOD_FLAGS: c_int = ffi::METH_FASTCALL | ffi::METH_KEYWORDS;

/// The base class's versions.
struct General {
    contains: ffi::objobjproc,
    operators: [ffi::binaryfunc; 4],
}

static GENERAL: OnceLock<General> = OnceLock::new();
static GENERAL_METHODS: [OnceLock<Py<PyAny>>; 3] = [const { OnceLock::new() }; 3];

pub fn find_general_versions(base: &Bound<'_, PyType>) -> PyResult<()> {
    // SAFETY: each slot holds a function of its own type, or null.
    let general = unsafe {
        let slot = |slot| ffi::PyType_GetSlot(base.as_type_ptr(), slot);
        let operators = OPERATORS.map(|(id, _)| transmute::<*mut c_void, Option<_>>(slot(id)));
        (transmute::<*mut c_void, Option<_>>(slot(ffi::Py_sq_contains)), operators)
    };
    let (Some(contains), [Some(or), Some(and), Some(sub), Some(xor)]) = general else {
        return Err(PyImportError::new_err("libintset's base class lacks an operator"));
    };
    GENERAL.get_or_init(|| General { contains, operators: [or, and, sub, xor] });
    Ok(())
}

#[cold]
fn general() -> &'static General {
    GENERAL.get().expect("found before the types are made")
}

pub fn slots() -> [(c_int, *mut c_void); 7] {
    [
        (ffi::Py_sq_length, len as _),
        (ffi::Py_mp_length, len as _),
        (ffi::Py_sq_contains, contains as _),
        (OPERATORS[0].0, operator::<0> as _),
        (OPERATORS[1].0, operator::<1> as _),
        (OPERATORS[2].0, operator::<2> as _),
        (OPERATORS[3].0, operator::<3> as _),
    ]
}

/// The methods of `IntSet` itself, with the docstrings of the base class's.
pub fn methods(base: &Bound<'_, PyType>) -> PyResult<Vec<ffi::PyMethodDef>> {
    let mut methods = Vec::new();
    for ((c_name, function), general) in METHODS.into_iter().zip(&GENERAL_METHODS) {
        let name = c_name.to_string_lossy();
        let method = base.getattr(&*name)?;
        let (signature, doc) = (method.getattr("__text_signature__")?, method.getattr("__doc__")?);
        methods.push(ffi::PyMethodDef {
            ml_name: c_name.as_ptr(),
            ml_meth: ffi::PyMethodDefPointer { PyCFunctionFastWithKeywords: function },
            ml_flags: METHOD_FLAGS,
            ml_doc: CString::new(format!("{name}{signature}\n--\n\n{doc}"))?.into_raw(),
        });
        general.get_or_init(|| method.unbind());
    }
    Ok(methods)
}

/// `IntSet.__new__`, which leaves the arguments to `__init__`.
///
/// # Safety
/// Only Python calls this, as `tp_new`.
pub unsafe extern "C" fn new(
    class: *mut PyTypeObject,
    _arguments: *mut PyObject,
    _keywords: *mut PyObject,
) -> *mut PyObject {
    // SAFETY: Python has checked that the class derives from `IntSet`.
    unsafe { object::allocate(class, None) }
}

unsafe extern "C" fn len(set: *mut PyObject) -> Py_ssize_t {
    // SAFETY: see the top of the file.
    unsafe { store_of(set).len() as Py_ssize_t }
}

unsafe extern "C" fn contains(set: *mut PyObject, value: *mut PyObject) -> c_int {
    // SAFETY: see the top of the file.
    unsafe {
        match plain_int(value) {
            Some(value) => store_of(set).contains(value).into(),
            None => (general().contains)(set, value),
        }
    }
}

unsafe extern "C" fn operator<const N: usize>(a: *mut PyObject, b: *mut PyObject) -> *mut PyObject {
    // SAFETY: see the top of the file. Either operand may be of any type, so both are checked.
    unsafe {
        if let (Some(kind), Some(_)) =
            (Kind::exactly(ffi::Py_TYPE(a)), Kind::exactly(ffi::Py_TYPE(b)))
            && OPERATORS[N].1.is_short(store_of(a).len(), store_of(b).len())
            && let Ok(result) =
                store_of(a).read_with(store_of(b), |a, b| OPERATORS[N].1.make(&[a, b]))
        {
            return kind.wrap_raw(Python::assume_attached(), result);
        }
        (general().operators[N])(a, b)
    }
}

unsafe extern "C" fn edit<const METHOD: usize>(
    set: *mut PyObject,
    arguments: *const *mut PyObject,
    count: Py_ssize_t,
    keywords: *mut PyObject,
) -> *mut PyObject {
    // SAFETY: see the top of the file.
    unsafe {
        if count == 1
            && keywords.is_null()
            && let Some(value) = plain_int(*arguments)
            && match METHOD {
                ADD => store_of(set).insert(value).is_ok(),
                DISCARD => store_of(set).remove(value).is_ok(),
                _ => store_of(set).remove(value) == Ok(true),
            }
        {
            return Python::assume_attached().None().into_ptr();
        }
        general_method(set, arguments, count, keywords, METHOD)
    }
}

/// # Safety
/// The first four arguments are those of a call to a method of `IntSet`.
#[cold]
#[inline(never)]
unsafe fn general_method(
    set: *mut PyObject,
    arguments: *const *mut PyObject,
    count: Py_ssize_t,
    keywords: *mut PyObject,
    method: usize,
) -> *mut PyObject {
    let descriptor = GENERAL_METHODS[method].get().expect("found before the types are made");
    // The limited API of Python 3.10 has no vectorcall, but a bound method gives up its function.
    // SAFETY: a method descriptor has `tp_descr_get`, and the function's flags tell its type.
    unsafe {
        let bind = ffi::PyType_GetSlot(ffi::Py_TYPE(descriptor.as_ptr()), ffi::Py_tp_descr_get);
        let bind = transmute::<*mut c_void, ffi::descrgetfunc>(bind);
        let bound = bind(descriptor.as_ptr(), set, ffi::Py_TYPE(set).cast());
        if bound.is_null() {
            return bound;
        }
        let (function, flags) =
            (ffi::PyCFunction_GetFunction(bound), ffi::PyCFunction_GetFlags(bound));
        ffi::Py_DECREF(bound);
        assert_eq!(flags, METHOD_FLAGS);
        transmute::<Option<ffi::PyCFunction>, ffi::PyCFunctionFastWithKeywords>(function)(
            set, arguments, count, keywords,
        )
    }
}
