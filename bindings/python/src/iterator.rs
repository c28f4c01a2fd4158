//! The iterator in memory. It keeps positions, and reads each member from the set itself.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use pyo3::exceptions::{PyRuntimeError, PyTypeError};
use pyo3::ffi::{self, PyObject, PyTypeObject};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::object::{Set, store_of};
use crate::output::Object;
use crate::store::Store;

const CHANGED: &std::ffi::CStr = c"IntSet changed during iteration";

#[repr(C)]
pub struct Layout {
    header: PyObject,
    cursor: Cursor,
}

struct Cursor {
    /// A reference to the set, or null once the end has been reached.
    set: Cell<*mut PyObject>,
    version: Cell<u64>,
    position: Cell<usize>,
    /// The position after the last one. Going backwards it may wrap below zero.
    end: usize,
    step: isize,
}

impl Cursor {
    /// Whether the set has the members that it had when the iterator started.
    #[inline(always)]
    fn follows(&self, store: &Store) -> bool {
        if store.version() != self.version.get() && store.is_refilled(self.version.get()) {
            self.version.set(store.start_iterating());
        }
        store.version() == self.version.get()
    }
}

static CLASS: AtomicPtr<PyTypeObject> = AtomicPtr::new(null_mut());

/// # Safety
/// The instances of `class` are a [`Layout`], and its slots are this file's functions.
pub unsafe fn register(class: &Bound<'_, PyType>) {
    CLASS.store(class.clone().into_ptr().cast(), Relaxed);
}

/// # Safety
/// `set` is a set, and the thread is attached.
#[inline]
unsafe fn allocate(
    set: *mut PyObject,
    version: u64,
    positions: Range<usize>,
    backward: bool,
) -> *mut PyObject {
    let (position, end, step) = match backward {
        false => (positions.start, positions.end, 1),
        true => (positions.end.wrapping_sub(1), positions.start.wrapping_sub(1), -1),
    };
    // SAFETY: the class was registered, so the new object has room for a `Layout`.
    unsafe {
        let object = ffi::PyType_GenericAlloc(CLASS.load(Relaxed), 0).cast::<Layout>();
        if !object.is_null() {
            ffi::Py_INCREF(set);
            let cursor = Cursor {
                set: set.into(),
                version: version.into(),
                position: position.into(),
                end,
                step,
            };
            (&raw mut (*object).cursor).write(cursor);
        }
        object.cast()
    }
}

/// An iterator over the members that are now at `positions`.
pub fn over<'py>(set: Set<'_, 'py>, positions: Range<usize>, backward: bool) -> Object<'py> {
    // SAFETY: that is a set, and the result is a new reference or null with an exception.
    unsafe {
        let object = allocate(set.object().as_ptr(), set.start_iterating(), positions, backward);
        Bound::from_owned_ptr_or_err(set.py(), object)
    }
}

/// What an iterator has yet to yield: `len` members of `set`, from `position` on by `step`.
pub struct Rest<'py> {
    pub set: Bound<'py, PyAny>,
    pub position: usize,
    pub step: isize,
    pub len: usize,
}

/// None at the end, and `RuntimeError` if the set has changed.
pub fn rest<'py>(iterator: &Bound<'py, PyAny>) -> PyResult<Option<Rest<'py>>> {
    if iterator.get_type_ptr() != CLASS.load(Relaxed) {
        return Err(PyTypeError::new_err("expected the iterator of an IntSet"));
    }
    // SAFETY: the type was checked, and the cursor's pointer is null or a reference.
    let (cursor, set) = unsafe {
        let cursor = cursor_of(iterator.as_ptr());
        (cursor, Bound::from_borrowed_ptr_or_opt(iterator.py(), cursor.set.get()))
    };
    let Some(set) = set else { return Ok(None) };
    if !cursor.follows(&*Set::of(&set)?) {
        return Err(PyRuntimeError::new_err(CHANGED.to_string_lossy()));
    }
    let (position, step) = (cursor.position.get(), cursor.step);
    let len = (cursor.end.wrapping_sub(position) as isize).unsigned_abs();
    Ok(Some(Rest { set, position, step, len }))
}

/// # Safety
/// `iterator` is one of ours that outlives `'a`, and the thread is attached.
#[inline(always)]
unsafe fn cursor_of<'a>(iterator: *mut PyObject) -> &'a Cursor {
    // SAFETY: it is a `Layout`.
    unsafe { &(*iterator.cast::<Layout>()).cursor }
}

/// # Safety
/// Only Python calls this, as a set's `tp_iter`.
pub unsafe extern "C" fn start(set: *mut PyObject) -> *mut PyObject {
    // SAFETY: Python passes a set.
    unsafe { allocate(set, store_of(set).start_iterating(), 0..store_of(set).len(), false) }
}

/// # Safety
/// Only Python calls this, as `tp_iternext`.
pub unsafe extern "C" fn next(iterator: *mut PyObject) -> *mut PyObject {
    // SAFETY: Python passes an iterator, which keeps its set alive until it lets go here.
    unsafe {
        let cursor = cursor_of(iterator);
        let (set, position) = (cursor.set.get(), cursor.position.get());
        if set.is_null() {
            return null_mut();
        }
        if !cursor.follows(store_of(set)) {
            ffi::PyErr_SetString(ffi::PyExc_RuntimeError, CHANGED.as_ptr());
        } else if position != cursor.end
            && let Some(member) = store_of(set).read(|set| set.get(position))
        {
            cursor.position.set(position.wrapping_add_signed(cursor.step));
            return ffi::PyLong_FromLongLong(member);
        } else {
            ffi::Py_DECREF(cursor.set.replace(null_mut()));
        }
        null_mut()
    }
}

/// An instance of a subclass can hold its own iterator, so the collector must see the reference.
///
/// # Safety
/// Only Python calls this, as `tp_traverse`.
pub unsafe extern "C" fn traverse(
    iterator: *mut PyObject,
    visit: ffi::visitproc,
    argument: *mut c_void,
) -> c_int {
    // SAFETY: Python passes an iterator, which holds a reference to each of these.
    unsafe {
        let held = [ffi::Py_TYPE(iterator).cast(), cursor_of(iterator).set.get()];
        let mut results = held.into_iter().filter(|o| !o.is_null()).map(|o| visit(o, argument));
        results.find(|&result| result != 0).unwrap_or(0)
    }
}

/// # Safety
/// Only Python calls this, as `tp_dealloc`.
pub unsafe extern "C" fn dealloc(iterator: *mut PyObject) {
    // SAFETY: this is the last use of an iterator, which came from the collector's allocator.
    unsafe {
        let (class, set) = (ffi::Py_TYPE(iterator), cursor_of(iterator).set.get());
        ffi::PyObject_GC_UnTrack(iterator.cast());
        ffi::PyObject_GC_Del(iterator.cast());
        ffi::Py_XDECREF(set);
        ffi::Py_DECREF(class.cast());
    }
}
