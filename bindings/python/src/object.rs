//! An `IntSet` or a `FrozenIntSet` in memory, and a checked reference to one.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::mem::{self, offset_of};
use std::ptr::{self, null_mut};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use intset::IntSet;
use pyo3::exceptions::PyTypeError;
use pyo3::ffi::{self, PyObject, PyTypeObject};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::output::Object;
use crate::store::Store;

#[repr(C)]
pub struct Layout {
    header: PyObject,
    weak_references: *mut PyObject,
    store: Store,
    hash: Cell<Option<isize>>,
}

pub const WEAK_REFERENCES: usize = offset_of!(Layout, weak_references);

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Mutable,
    Frozen,
}

static CLASSES: [AtomicPtr<PyTypeObject>; 2] = [const { AtomicPtr::new(null_mut()) }; 2];

impl Kind {
    const ALL: [Self; 2] = [Self::Mutable, Self::Frozen];

    /// # Safety
    /// The instances of `class` are a [`Layout`], made by this file and freed by [`dealloc`].
    pub unsafe fn register(self, class: &Bound<'_, PyType>) {
        CLASSES[self as usize].store(class.clone().into_ptr().cast(), Relaxed);
    }

    #[inline(always)]
    fn class(self) -> *mut PyTypeObject {
        CLASSES[self as usize].load(Relaxed)
    }

    /// The kind whose very class this is.
    #[inline(always)]
    pub fn exactly(class: *mut PyTypeObject) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.class() == class)
    }

    /// # Safety
    /// `class` is a live type, and the thread is attached.
    #[inline]
    unsafe fn of(class: *mut PyTypeObject) -> Option<Self> {
        // SAFETY: both are types.
        let derives = |kind: &Self| unsafe { ffi::PyType_IsSubtype(class, kind.class()) != 0 };
        Self::exactly(class).or_else(|| Self::ALL.into_iter().find(derives))
    }

    /// A new set of this kind, or null with an exception.
    #[inline]
    pub fn wrap_raw(self, _attached: Python<'_>, set: IntSet) -> *mut PyObject {
        // SAFETY: the class was registered.
        unsafe { allocate(self.class(), Some(set)) }
    }

    pub fn wrap(self, py: Python<'_>, set: IntSet) -> Object<'_> {
        // SAFETY: that is a new reference, or null with an exception.
        unsafe { Bound::from_owned_ptr_or_err(py, self.wrap_raw(py, set)) }
    }
}

/// An instance of `class`, which may be a subclass, without calling its `__new__` or `__init__`.
pub fn instance_of<'py>(class: &Bound<'py, PyType>, set: IntSet) -> Object<'py> {
    // SAFETY: the class is live, and is checked before it is instantiated.
    unsafe {
        Kind::of(class.as_type_ptr()).ok_or_else(not_a_set)?;
        Bound::from_owned_ptr_or_err(class.py(), allocate(class.as_type_ptr(), Some(set)))
    }
}

/// # Safety
/// `class` derives from a registered class, and the thread is attached.
#[inline]
pub unsafe fn allocate(class: *mut PyTypeObject, set: Option<IntSet>) -> *mut PyObject {
    // SAFETY: the new object is zeroed, and has room for a `Layout`.
    unsafe {
        let object = ffi::PyType_GenericAlloc(class, 0).cast::<Layout>();
        if !object.is_null() {
            (&raw mut (*object).store).write(Store::new(set));
            (&raw mut (*object).hash).write(Cell::new(None));
        }
        object.cast()
    }
}

/// The collector tracks instances of subclasses, and leaves their class for this to report.
///
/// # Safety
/// Only Python calls this, as `tp_traverse`.
pub unsafe extern "C" fn traverse(
    object: *mut PyObject,
    visit: ffi::visitproc,
    argument: *mut c_void,
) -> c_int {
    // SAFETY: an instance holds a reference to its class.
    unsafe { visit(ffi::Py_TYPE(object).cast(), argument) }
}

/// # Safety
/// Only Python calls this, as `tp_dealloc`.
pub unsafe extern "C" fn dealloc(object: *mut PyObject) {
    // SAFETY: this is the last use of a `Layout`, which holds a reference to its class.
    unsafe {
        let (layout, class) = (object.cast::<Layout>(), ffi::Py_TYPE(object));
        if !(*layout).weak_references.is_null() {
            ffi::PyObject_ClearWeakRefs(object);
        }
        ptr::drop_in_place(&raw mut (*layout).store);
        let free: ffi::freefunc = match Kind::exactly(class) {
            Some(_) => ffi::PyObject_Free,
            None => mem::transmute::<*mut c_void, ffi::freefunc>(ffi::PyType_GetSlot(
                class,
                ffi::Py_tp_free,
            )),
        };
        free(object.cast());
        ffi::Py_DECREF(class.cast());
    }
}

/// # Safety
/// `object` is a set that outlives `'a`, and the thread is attached whenever it uses the store.
#[inline(always)]
pub unsafe fn store_of<'a>(object: *mut PyObject) -> &'a Store {
    // SAFETY: every set is a `Layout`.
    unsafe { &(*object.cast::<Layout>()).store }
}

#[cold]
fn not_a_set() -> PyErr {
    PyTypeError::new_err("expected an IntSet or a FrozenIntSet")
}

/// An object that is known to be one of our sets. It dereferences to its [`Store`].
#[derive(Clone, Copy)]
pub struct Set<'a, 'py> {
    object: &'a Bound<'py, PyAny>,
    kind: Kind,
}

impl<'a, 'py> Set<'a, 'py> {
    #[inline]
    pub fn cast(object: &'a Bound<'py, PyAny>) -> Option<Self> {
        // SAFETY: a live object has a live type.
        unsafe { Kind::of(object.get_type_ptr()) }.map(|kind| Self { object, kind })
    }

    /// The receiver of a method.
    #[inline]
    pub fn of<T>(object: &'a Bound<'py, T>) -> PyResult<Self> {
        Self::cast(object.as_any()).ok_or_else(not_a_set)
    }

    /// The receiver of a method that changes it.
    #[inline]
    pub fn mutable<T>(object: &'a Bound<'py, T>) -> PyResult<Self> {
        let set = Self::cast(object.as_any()).filter(|set| set.kind == Kind::Mutable);
        set.ok_or_else(|| PyTypeError::new_err("expected an IntSet"))
    }

    pub fn py(self) -> Python<'py> {
        self.object.py()
    }

    pub fn object(self) -> &'a Bound<'py, PyAny> {
        self.object
    }

    pub fn is_of_subclass(self) -> bool {
        self.object.get_type_ptr() != self.kind.class()
    }

    /// Whether it can stand for a copy of itself.
    pub fn is_plain_frozen(self) -> bool {
        self.kind == Kind::Frozen && !self.is_of_subclass()
    }

    /// A result of this set's kind. As with `set`, it is never of a subclass.
    pub fn wrap(self, set: IntSet) -> Object<'py> {
        self.kind.wrap(self.py(), set)
    }

    pub fn known_hash(self) -> &'a Cell<Option<isize>> {
        // SAFETY: the object is a `Layout`, and is borrowed for `'a`.
        unsafe { &(*self.object.as_ptr().cast::<Layout>()).hash }
    }
}

impl std::ops::Deref for Set<'_, '_> {
    type Target = Store;

    #[inline(always)]
    fn deref(&self) -> &Store {
        // SAFETY: the object is a set, and a `Bound` is used only by an attached thread.
        unsafe { store_of(self.object.as_ptr()) }
    }
}
