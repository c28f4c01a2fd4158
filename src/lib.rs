#![doc = include_str!("../docs/rust.md")]
#![no_std]

// For the Rust interface alone. The C libraries have no Rust allocator.
extern crate alloc;
#[cfg(test)]
extern crate std;

mod algebra;
mod blob;
mod error;
#[cfg(feature = "capi")]
pub mod ffi;
mod hooks;
mod kernel;
mod member;
mod set;

pub use algebra::Query;
pub use blob::IntSetView;
pub use error::Error;
#[cfg(feature = "capi")]
#[doc(hidden)]
pub use ffi::fatal::report_panic;
pub use kernel::Backend;
pub use member::Width;
pub use set::*;
