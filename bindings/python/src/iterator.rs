//! The iterator. It keeps positions, and reads each member from the set itself.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::ops::Range;
use std::ptr::null_mut;

use pyo3_ffi::{self as ffi, PyObject};

use crate::py::{self, Exception, Failure, Lent, Object, Result};
use crate::set::Set;
use crate::{output, state};

#[repr(C)]
pub struct Layout(PyObject, Cursor);

struct Cursor {
    /// A reference to the set, or null once the end has been reached.
    set: Cell<*mut PyObject>,
    /// The set's version when the iterator started.
    version: u64,
    position: Cell<usize>,
    left: Cell<usize>,
    step: isize,
}

impl Cursor {
    /// The set, until the end. It is only lent, so it must not be used after any Python code.
    fn set(&self) -> Option<Lent<Set>> {
        // SAFETY: the pointer is null or a set, and a `Set` is a pointer that is never null.
        unsafe { std::mem::transmute::<*mut PyObject, Option<Set>>(self.set.get()) }.map(Lent::new)
    }

    /// Whether the set has not changed since the iterator started.
    #[inline(always)]
    fn follows(&self, set: &Set) -> bool {
        self.version == set.version()
    }

    fn finish(&self) {
        if let Some(set) = self.set() {
            self.set.set(null_mut());
            drop(Lent::into_inner(set));
        }
    }
}

fn changed(set: &Set) -> Failure {
    set.py().raise(Exception::Runtime, "IntSet changed during iteration")
}

/// An object that is known to be one of our iterators.
#[repr(transparent)]
pub struct SetIterator(Object);

impl SetIterator {
    fn cursor(&self) -> &Cursor {
        // SAFETY: it is a `Layout`, and this thread holds the GIL.
        unsafe { &(*self.0.as_ptr().cast::<Layout>()).1 }
    }
}

/// An iterator over the members that are now at `positions`.
pub fn over(set: &Set, positions: Range<usize>, backward: bool) -> Result<Object> {
    let (left, last) = (positions.len().into(), positions.end.wrapping_sub(1));
    let (position, step) = if backward { (last, -1) } else { (positions.start, 1) };
    // The version comes first, since an allocation can run a finalizer that changes the set.
    let (class, version) = (set.state(|state| &state.iterator_class)?, set.version());
    // SAFETY: an instance of that class is a `Layout`, and it is whole before it is tracked.
    unsafe {
        let new = ffi::PyObject_GC_New::<PyObject>(class.as_ptr().cast());
        let (object, layout) = (py::own(new)?, new.cast::<Layout>());
        let (held, position) = (set.object().clone().into_ptr().into(), position.into());
        (&raw mut (*layout).1).write(Cursor { set: held, version, position, left, step });
        // Only an instance of a subclass can hold its own iterator.
        if set.data().of_subclass {
            ffi::PyObject_GC_Track(new.cast());
        }
        Ok(object)
    }
}

pub extern "C" fn start(set: Lent<Set>) -> Option<Object> {
    over(&set, 0..set.len(), false).ok()
}

pub extern "C" fn next(iterator: Lent<SetIterator>) -> Option<Object> {
    let cursor = iterator.cursor();
    let (set, position) = (cursor.set()?, cursor.position.get());
    if !cursor.follows(&set) {
        changed(&set);
    } else if let Some(left) = cursor.left.get().checked_sub(1) {
        let member = set.py().int(set.read(|set| set.get(position))?).ok()?;
        cursor.position.set(position.wrapping_add_signed(cursor.step));
        cursor.left.set(left);
        return Some(member);
    } else {
        cursor.finish();
    }
    None
}

pub fn length_hint(iterator: &SetIterator, (): ()) -> Result<usize> {
    let cursor = iterator.cursor();
    Ok(cursor.set().filter(|set| cursor.follows(set)).map_or(0, |_| cursor.left.get()))
}

pub fn reduce(iterator: &SetIterator, (): ()) -> Result<Object> {
    let (py, it) = (iterator.0.py(), iterator.cursor());
    let members = match it.set() {
        None => py.list(0, |_| ())?,
        Some(set) if !it.follows(&set) => return Err(changed(&set)),
        Some(set) => output::list(py, &set.snapshot()?, it.position.get(), it.step, it.left.get())?,
    };
    // SAFETY: the module made the iterator's class, which has no subclasses.
    let support = unsafe { state::get(py, iterator.0.class_ptr(), |state| &state.support) }?;
    py.tuple(&[support.get(&py.name(c"iter")?)?, py.tuple(&[members])?])
}

pub extern "C" fn traverse(it: Lent<SetIterator>, visit: ffi::visitproc, to: *mut c_void) -> c_int {
    let held =
        [it.0.class_ptr().cast(), it.cursor().set.get()].into_iter().filter(|o| !o.is_null());
    // SAFETY: only Python calls this, and the iterator holds a reference to each of these.
    held.map(|object| unsafe { visit(object, to) }).find(|&result| result != 0).unwrap_or(0)
}

pub unsafe extern "C" fn dealloc(iterator: *mut PyObject) {
    // SAFETY: Python calls this for the last use of an iterator, which the collector allocated.
    unsafe {
        let (layout, class) = (iterator.cast::<Layout>(), ffi::Py_TYPE(iterator));
        ffi::PyObject_GC_UnTrack(iterator.cast());
        (*layout).1.finish();
        ffi::PyObject_GC_Del(iterator.cast());
        ffi::Py_DECREF(class.cast());
    }
}
