//! The description of a type, as `PyType_FromSpec` takes it.

use std::ffi::{CStr, c_int, c_ulong, c_void};
use std::ptr::{null, null_mut};

use pyo3::exceptions::PyImportError;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyType;

pub struct Spec {
    name: &'static CStr,
    size: usize,
    flags: c_ulong,
    slots: Vec<ffi::PyType_Slot>,
}

impl Spec {
    pub fn new<Layout>(name: &'static CStr, flags: c_ulong) -> Self {
        Self { name, size: size_of::<Layout>(), flags, slots: Vec::new() }
    }

    pub fn slot(&mut self, slot: c_int, pfunc: *mut c_void) {
        self.slots.push(ffi::PyType_Slot { slot, pfunc });
    }

    pub fn methods(&mut self, mut methods: Vec<ffi::PyMethodDef>) {
        methods.push(ffi::PyMethodDef::zeroed());
        self.slot(ffi::Py_tp_methods, methods.leak().as_mut_ptr().cast());
    }

    pub fn weak_references_at(&mut self, offset: usize) {
        let member = ffi::PyMemberDef {
            name: c"__weaklistoffset__".as_ptr(),
            type_code: ffi::Py_T_PYSSIZET,
            offset: offset as _,
            flags: ffi::Py_READONLY,
            doc: null(),
        };
        let members = vec![member, ffi::PyMemberDef::default()];
        self.slot(ffi::Py_tp_members, members.leak().as_mut_ptr().cast());
    }

    /// # Safety
    /// Every slot holds what Python expects there, for instances of the layout.
    pub unsafe fn make<'py>(mut self, base: &Bound<'py, PyType>) -> PyResult<Bound<'py, PyType>> {
        // The layouts start with a bare header, so the base class must keep nothing after it.
        if base.getattr("__basicsize__")?.ne(size_of::<ffi::PyObject>())? {
            return Err(PyImportError::new_err("libintset was built with an unsuitable PyO3"));
        }
        self.slot(ffi::Py_tp_base, base.as_ptr().cast());
        self.slot(0, null_mut());
        let mut spec = ffi::PyType_Spec {
            name: self.name.as_ptr(),
            basicsize: self.size as _,
            itemsize: 0,
            flags: (ffi::Py_TPFLAGS_DEFAULT | self.flags) as _,
            slots: self.slots.as_mut_ptr(),
        };
        // SAFETY: the caller vouches for the slots, and all that Python keeps of them is static.
        let class =
            unsafe { Bound::from_owned_ptr_or_err(base.py(), ffi::PyType_FromSpec(&mut spec)) };
        Ok(class?.cast_into()?)
    }
}
