//! The `libintset._native` extension module. Calls go down this list.
//!
//! | place | its job |
//! |---|---|
//! | `types/` | Makes the public types, and answers their commonest calls directly |
//! | `methods/` | Every method, on the base classes that the public types inherit |
//! | `algebra/` | Operations on several sets, ranges and iterables |
//! | `input/` | Turns Python's values into integers and sets |
//! | `iterator`, `object` | The instances in memory |
//! | `store` | A set's members, and how threads share them without a lock |
//! | `output`, `imports`, `hash` | Results and errors; what is needed from Python; `frozenset`'s hash |

mod algebra;
mod hash;
mod imports;
mod input;
mod iterator;
mod methods;
mod object;
mod output;
mod store;
mod types;

use intset::Backend;
use pyo3::exceptions::PyImportError;
use pyo3::prelude::*;

/// The instruction set in use: "avx512", "avx2", "neon" or "portable".
#[pyfunction]
fn backend() -> String {
    format!("{:?}", Backend::active()).to_lowercase()
}

/// The native part of libintset.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    let py = module.py();
    // The GIL is all that guards a set, and such a build can be told to run without it.
    if py.import("sys")?.getattr("abiflags").is_ok_and(|flags| flags.to_string().contains('t')) {
        return Err(PyImportError::new_err("libintset does not support free-threaded Python"));
    }
    imports::load(py)?;
    types::add_to(module)?;
    module.add_function(wrap_pyfunction!(backend, module)?)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
