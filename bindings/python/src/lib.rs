//! The `libintset._native` extension module. Calls go down this list.
//!
//! | place | its job |
//! |---|---|
//! | `classes` | Makes the classes, and fills their slots |
//! | `methods/` | Every method and operator. `methods/mod.rs` lists the methods |
//! | `algebra/` | Operations on several sets, ranges and iterables |
//! | `input/`, `output` | Turn Python's values into integers and sets, and back |
//! | `iterator`, `set` | The instances in memory |
//! | `store` | A set's members, and how threads share them without a lock |
//! | `state`, `memory`, `hash` | An interpreter's objects; allocation; `frozenset`'s hash |
//! | `py/` | Python's C API, made safe |

mod algebra;
mod classes;
mod hash;
mod input;
mod iterator;
mod memory;
mod methods;
mod output;
mod prelude;
mod py;
mod set;
mod state;
mod store;

use std::ffi::c_int;
use std::ptr::null_mut;

use pyo3_ffi::{self as ffi, PyObject};

use py::{Lent, Object, Result};

/// With no slot that says otherwise, Python refuses an interpreter that has a GIL of its own.
const SLOTS: &[ffi::PyModuleDef_Slot] = &[
    ffi::PyModuleDef_Slot { slot: ffi::Py_mod_exec, value: execute as _ },
    ffi::PyModuleDef_Slot { slot: 0, value: null_mut() },
];

static mut DEFINITION: ffi::PyModuleDef = ffi::PyModuleDef {
    m_base: ffi::PyModuleDef_HEAD_INIT,
    m_name: c"libintset._native".as_ptr(),
    m_doc: c"The native part of libintset.".as_ptr(),
    m_size: size_of::<state::State>() as _,
    m_methods: null_mut(),
    m_slots: SLOTS.as_ptr().cast_mut(),
    m_traverse: Some(state::traverse),
    m_clear: None,
    m_free: Some(state::free),
};

#[unsafe(no_mangle)]
unsafe extern "C" fn PyInit__native() -> *mut PyObject {
    // SAFETY: only Python calls this, and only Python touches the definition.
    unsafe { ffi::PyModuleDef_Init(&raw mut DEFINITION) }
}

extern "C" fn execute(module: Lent<Object>) -> c_int {
    module.py().deliver(fill(&module)).map_or(-1, |()| 0)
}

fn fill(module: &Object) -> Result<()> {
    let py = module.py();
    let [base, mutable, frozen, iterator] = classes::make(module)?;
    let namespace = module.attribute(c"__dict__")?.attribute(c"__setitem__")?;
    // SAFETY: that is this module and its iterator. The interpreter lends its dictionary.
    let shared = unsafe {
        state::fill(module, &iterator)?;
        let shared = ffi::PyInterpreterState_GetDict(ffi::PyInterpreterState_Get());
        (!shared.is_null()).then(|| py::lend(shared)).ok_or(intset::Error::NoMemory)?
    };
    // A second import must give the same classes, so the interpreter keeps the first ones.
    let key = py.tuple(&[&py.name(c"libintset")?, &py.int(&raw const DEFINITION as i64)?])?;
    let made = py.tuple(&[&base, &mutable, &frozen])?;
    let classes = shared.attribute(c"setdefault")?.call([&key, &made])?.iter()?;
    while let Some(class) = classes.next()? {
        namespace.call([&class.attribute(c"__name__")?, &class])?;
    }
    namespace.call([&py.name(c"__version__")?, &py.str(env!("CARGO_PKG_VERSION").as_bytes())?])?;
    let mut backend = memory::with_capacity(32)?;
    _ = std::io::Write::write_fmt(&mut backend, format_args!("{:?}", intset::Backend::active()));
    namespace.call([&py.name(c"_backend")?, &py.str(&backend)?]).map(drop)
}
