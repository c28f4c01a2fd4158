//! Makes the classes. Each interpreter gets its own.

use std::ffi::{CStr, c_int, c_ulong, c_void};
use std::ptr::{null, null_mut};

use pyo3_ffi as ffi;

use crate::methods::{self, creation, lookup, operators, order, storage};
use crate::py::{self, Builtin, Object, Result};
use crate::{iterator, set};

const INT_SET: &CStr = c"IntSet(values=(), /)\n--\n\n\
An ordered set of integers from -2**63 to 2**63 - 1 that acts like `set`.\n\n\
Each method is atomic, so threads may share a set, and one that raises changes nothing.";

const FROZEN_INT_SET: &CStr = c"FrozenIntSet(values=(), /)\n--\n\n\
An IntSet that cannot change. It hashes and compares as the `frozenset` of its members.";

/// With these, Python code has no way to make an instance.
const SEALED: c_ulong = ffi::Py_TPFLAGS_DISALLOW_INSTANTIATION | ffi::Py_TPFLAGS_IMMUTABLETYPE;

/// The base class, `IntSet`, `FrozenIntSet` and the iterator.
pub fn make(module: &Object) -> Result<[Object; 4]> {
    let object = module.py().class(Builtin::Object);
    // A set has its list of weak references straight after the header.
    let weak_list = ffi::PyMemberDef {
        name: c"__weaklistoffset__".as_ptr(),
        type_code: ffi::Py_T_PYSSIZET,
        offset: size_of::<ffi::PyObject>() as _,
        flags: ffi::Py_READONLY,
        doc: null(),
    };
    let members = [weak_list, ffi::PyMemberDef::default()];
    let common: &[Slot] = &[
        (ffi::Py_tp_doc, c"What IntSet and FrozenIntSet share.".as_ptr().cast()),
        (ffi::Py_tp_members, members.as_ptr().cast()),
        (ffi::Py_tp_methods, methods::COMMON.as_ptr().cast()),
        (ffi::Py_tp_repr, storage::repr as _),
        (ffi::Py_tp_richcompare, operators::compare as _),
        (ffi::Py_tp_iter, iterator::start as _),
        (ffi::Py_sq_length, lookup::len as _),
        (ffi::Py_mp_length, lookup::len as _),
        (ffi::Py_sq_contains, lookup::contains as _),
        (ffi::Py_sq_item, order::item as _),
        (ffi::Py_mp_subscript, order::subscript as _),
        (ffi::Py_nb_or, operators::binary::<0> as _),
        (ffi::Py_nb_and, operators::binary::<1> as _),
        (ffi::Py_nb_subtract, operators::binary::<2> as _),
        (ffi::Py_nb_xor, operators::binary::<3> as _),
    ];
    // A set refers to no object, so the collector need not track it.
    let public: &[Slot] =
        &[(ffi::Py_tp_dealloc, set::dealloc as _), (ffi::Py_tp_traverse, set::traverse as _)];
    let mutable: &[Slot] = &[
        (ffi::Py_tp_doc, INT_SET.as_ptr().cast()),
        (ffi::Py_tp_methods, methods::MUTABLE.as_ptr().cast()),
        (ffi::Py_tp_new, creation::new_mutable as _),
        (ffi::Py_tp_init, creation::init as _),
        (ffi::Py_nb_inplace_or, operators::assigning::<0> as _),
        (ffi::Py_nb_inplace_and, operators::assigning::<1> as _),
        (ffi::Py_nb_inplace_subtract, operators::assigning::<2> as _),
        (ffi::Py_nb_inplace_xor, operators::assigning::<3> as _),
    ];
    let frozen: &[Slot] = &[
        (ffi::Py_tp_doc, FROZEN_INT_SET.as_ptr().cast()),
        (ffi::Py_tp_methods, methods::FROZEN.as_ptr().cast()),
        (ffi::Py_tp_new, creation::new_frozen as _),
        // A class that has its own hash inherits no comparisons.
        (ffi::Py_tp_hash, lookup::hash as _),
        (ffi::Py_tp_richcompare, operators::compare as _),
    ];
    let cursor: &[Slot] = &[
        (ffi::Py_tp_methods, methods::ITERATOR.as_ptr().cast()),
        (ffi::Py_tp_dealloc, iterator::dealloc as _),
        (ffi::Py_tp_traverse, iterator::traverse as _),
        (ffi::Py_tp_iter, ffi::PyObject_SelfIter as _),
        (ffi::Py_tp_iternext, iterator::next as _),
    ];

    let make = |name: &'static CStr, base: &Object, size: usize, flags, parts: &[&[Slot]]| {
        let mut slots = [ffi::PyType_Slot { slot: 0, pfunc: null_mut() }; 16];
        for (place, &(slot, value)) in parts.iter().copied().flatten().enumerate() {
            slots[..15][place] = ffi::PyType_Slot { slot, pfunc: value.cast_mut() };
        }
        let mut spec = ffi::PyType_Spec {
            name: name.as_ptr(),
            basicsize: size as _,
            itemsize: 0,
            flags: (ffi::Py_TPFLAGS_DEFAULT | flags) as _,
            slots: slots.as_mut_ptr(),
        };
        // SAFETY: each slot has a function of its type, written for the instances of its class, and
        // those of the base class are all of a public one. What Python does not copy is static.
        unsafe { py::own(ffi::PyType_FromModuleAndSpec(module.as_ptr(), &mut spec, base.as_ptr())) }
    };
    let (open, size) = (ffi::Py_TPFLAGS_BASETYPE, size_of::<set::Layout>());
    let base =
        make(c"libintset._native._Common", &object, set::BASE_SIZE, SEALED | open, &[common])?;
    let mutable = make(c"libintset.IntSet", &base, size, open, &[public, mutable])?;
    let frozen = make(c"libintset.FrozenIntSet", &base, size, open, &[public, frozen])?;
    let (flags, size) = (SEALED | ffi::Py_TPFLAGS_HAVE_GC, size_of::<iterator::Layout>());
    let cursor = make(c"libintset.IntSetIterator", &object, size, flags, &[cursor])?;
    Ok([base, mutable, frozen, cursor])
}

type Slot = (c_int, *const c_void);
