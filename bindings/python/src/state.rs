//! The objects that the module needs. Each interpreter has its own, so they live in the module's
//! state and never in a static. All are fetched on import, since importing fails during exit.

use std::ffi::{c_int, c_void};

use pyo3_ffi::{self as ffi, PyObject, PyTypeObject, visitproc as Visit};

use crate::py::{Exception, Failure, Object, Python, Result};

// Places in the state's tuple: the iterator's class, and then `libintset._support.KEPT`.
pub const ITERATOR_CLASS: usize = 0;
pub const ABSTRACT_SET: usize = 1;
pub const ARRAY: usize = 2;
pub const CALL_OVERRIDE: usize = 3;
pub const ITER: usize = 4;
pub const RANDOM: usize = 5;
/// From here on are the names of the methods behind the operators.
pub const NAMES: usize = 6;

/// It is none until the import has filled it.
pub type State = Option<Object>;

/// # Safety
/// `module` is this one, and `iterator` is the class of `iterator::Layout`.
pub unsafe fn fill(module: &Object, iterator: &Object) -> Result<()> {
    let support = module.py().import(c"libintset._support")?.attribute(c"KEPT")?;
    let kept = module.py().tuple(&[iterator])?.concat(&support)?;
    // SAFETY: Python has given the module a zeroed `State`.
    unsafe { *ffi::PyModule_GetState(module.as_ptr()).cast::<State>() = Some(kept) };
    Ok(())
}

/// # Safety
/// `class` is live, and is one that this module made.
pub unsafe fn get(py: Python, class: *mut PyTypeObject, place: usize) -> Result<Object> {
    // SAFETY: such a class leads to a `State`, or raises.
    let state = unsafe { ffi::PyType_GetModuleState(class).cast::<State>().as_ref() };
    let kept = state.ok_or(Failure::Raised)?.as_ref().and_then(|kept| kept.tuple_item(place as _));
    kept.ok_or_else(|| py.raise(Exception::Runtime, "libintset is not fully imported"))
}

pub unsafe extern "C" fn traverse(module: *mut PyObject, visit: Visit, to: *mut c_void) -> c_int {
    // SAFETY: only Python calls this, with the module once it has a state.
    unsafe {
        let state = &*ffi::PyModule_GetState(module).cast::<State>();
        state.as_ref().map_or(0, |kept| visit(kept.as_ptr(), to))
    }
}

/// There is no `m_clear`, as the collector breaks the cycle where a class refers to the module.
pub unsafe extern "C" fn free(module: *mut c_void) {
    // SAFETY: only Python calls this, for the last use of a module that has a state.
    unsafe { ffi::PyModule_GetState(module.cast()).cast::<State>().drop_in_place() }
}
