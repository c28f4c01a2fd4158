//! An `IntSet` or a `FrozenIntSet` in memory, and a checked reference to one.

use std::cell::Cell;
use std::ffi::{CStr, c_int, c_void};
use std::mem::{offset_of, transmute};
use std::ptr::{self, null_mut};

use intset::IntSet;
use pyo3_ffi::{self as ffi, PyObject, PyTypeObject};

use crate::py::{self, Builtin, Exception, Object, Python, Result};
use crate::state;
use crate::store::Store;

/// The header, the list of weak references, and the rest.
#[repr(C)]
pub struct Layout(PyObject, *mut PyObject, Data);

#[repr(C)]
pub struct Data {
    store: Store,
    /// Python never lets `__class__` change this, as it frees a subclass's instances another way.
    pub of_subclass: bool,
    /// -1 until it is known.
    pub hash: Cell<isize>,
}

/// The size that the base class claims. As each public class adds to it, Python lets no class
/// derive from both, and no instance of one become the other.
pub const BASE_SIZE: usize = offset_of!(Layout, 2.hash);

/// `IntSet` or `FrozenIntSet`, if the live type `class` is one or derives from one. They are known
/// by their destructor, which is the same in every interpreter.
unsafe fn public_class(mut class: *mut PyTypeObject) -> Option<*mut PyTypeObject> {
    // SAFETY: a type keeps its base alive, and every chain of bases ends at `object`.
    unsafe {
        while ffi::PyType_GetSlot(class, ffi::Py_tp_dealloc) != dealloc as *mut c_void {
            class = ffi::PyType_GetSlot(class, ffi::Py_tp_base).cast();
            (class != Builtin::Object.as_ptr() && !class.is_null()).then_some(())?;
        }
    }
    Some(class)
}

/// `class` must be a public class, or derive from one if `sub`.
#[inline(always)]
unsafe fn allocate(class: *mut PyTypeObject, set: Option<IntSet>, sub: bool) -> Result<Object> {
    // SAFETY: the new object has room for a `Layout`. What a subclass adds to that is zeroed.
    unsafe {
        let new = if sub { ffi::PyType_GenericAlloc(class, 0) } else { ffi::PyObject_New(class) };
        let (object, layout) = (py::own(new)?, new.cast::<Layout>());
        (&raw mut (*layout).1).write(null_mut());
        let data = Data { store: Store::new(set), of_subclass: sub, hash: Cell::new(-1) };
        (&raw mut (*layout).2).write(data);
        Ok(object)
    }
}

/// An instance of `class`, without a call to `__new__` or `__init__`.
pub fn instance(class: &Object, set: Option<IntSet>) -> Result<Object> {
    let (py, class) = (class.py(), class.as_ptr().cast::<PyTypeObject>());
    // SAFETY: the class is checked before it is instantiated. `object` has a `tp_new`.
    unsafe {
        let public = (ffi::PyType_Check(class.cast()) != 0).then(|| public_class(class)).flatten();
        let public =
            public.ok_or_else(|| py.raise(Exception::Type, "expected IntSet or FrozenIntSet"))?;
        if class != public && ffi::PyType_GetFlags(class) & ffi::Py_TPFLAGS_IS_ABSTRACT != 0 {
            // `object.__new__` refuses the class, and names its abstract methods.
            let new = ffi::PyType_GetSlot(Builtin::Object.as_ptr(), ffi::Py_tp_new);
            let (new, none) =
                (transmute::<*mut c_void, ffi::newfunc>(new), py.tuple::<Object>(&[])?);
            return py::own(new(class, none.as_ptr(), null_mut()));
        }
        allocate(class, set, class != public)
    }
}

/// The collector tracks instances of subclasses, and leaves their class for this to report.
pub extern "C" fn traverse(set: py::Lent<Set>, visit: ffi::visitproc, to: *mut c_void) -> c_int {
    // SAFETY: only Python calls this, and an instance holds a reference to its class.
    unsafe { visit(set.0.class_ptr().cast(), to) }
}

#[inline(never)]
pub unsafe extern "C" fn dealloc(object: *mut PyObject) {
    // SAFETY: Python calls this for the last use of a `Layout`, which has a reference to its class.
    unsafe {
        let (layout, class) = (object.cast::<Layout>(), ffi::Py_TYPE(object));
        if !(*layout).1.is_null() {
            ffi::PyObject_ClearWeakRefs(object);
        }
        let free = (*layout).2.of_subclass.then(|| ffi::PyType_GetSlot(class, ffi::Py_tp_free));
        let free = free.map(|free| transmute::<*mut c_void, ffi::freefunc>(free));
        ptr::drop_in_place(&raw mut (*layout).2);
        free.unwrap_or(ffi::PyObject_Free)(object.cast());
        ffi::Py_DECREF(class.cast());
    }
}

/// An object that is known to be one of our sets. It dereferences to its [`Store`].
#[repr(transparent)]
pub struct Set(Object);

impl Set {
    pub fn cast(object: &Object) -> Option<&Self> {
        // SAFETY: a live object has a live type, and `Self` is transparent.
        unsafe { public_class(object.class_ptr()).map(|_| &*ptr::from_ref(object).cast()) }
    }

    /// As `cast`, but quicker for an object of this set's class.
    pub fn cast_other<'a>(&self, object: &'a Object) -> Option<&'a Self> {
        let is_set = object.class_ptr() == self.0.class_ptr() || Self::cast(object).is_some();
        // SAFETY: it is a set, and `Self` is transparent.
        is_set.then(|| unsafe { &*ptr::from_ref(object).cast() })
    }

    pub fn object(&self) -> &Object {
        &self.0
    }

    pub fn py(&self) -> Python {
        self.0.py()
    }

    pub fn data(&self) -> &Data {
        // SAFETY: every set is a `Layout`, and this thread holds the GIL.
        unsafe { &(*self.0.as_ptr().cast::<Layout>()).2 }
    }

    fn public_class(&self) -> *mut PyTypeObject {
        let class = self.0.class_ptr();
        // SAFETY: a live object has a live type.
        if self.data().of_subclass { unsafe { public_class(class) }.expect("a set") } else { class }
    }

    /// A result of this set's kind. As with `set`, it is never of a subclass.
    #[inline(always)]
    pub fn wrap(&self, set: IntSet) -> Result<Object> {
        // SAFETY: that is a public class.
        unsafe { allocate(self.public_class(), Some(set), false) }
    }

    /// A part of the state of the interpreter that this set belongs to.
    pub fn state(&self, part: state::Part) -> Result<Object> {
        // SAFETY: the module made the public classes.
        unsafe { state::get(self.py(), self.public_class(), part) }
    }

    /// A global of `libintset._support`.
    pub fn support(&self, name: &CStr) -> Result<Object> {
        self.state(|state| &state.support)?.get(&self.py().name(name)?)
    }

    /// Whether `value` is a `collections.abc.Set`.
    #[inline(always)]
    pub fn takes_for_set(&self, value: &Object) -> Result<bool> {
        if self.cast_other(value).is_some()
            || value.is_builtin_set()
            || value.is_exactly(Builtin::DictKeys)
        {
            return Ok(true);
        }
        // Late in exit the `abc` module has lost its globals, and fails in these ways.
        let answer = value.is_instance(&self.support(c"Set")?);
        Ok(self.py().catch(answer, &[Exception::Type, Exception::Name])?.unwrap_or(false))
    }
}

impl std::ops::Deref for Set {
    type Target = Store;

    fn deref(&self) -> &Store {
        &self.data().store
    }
}
