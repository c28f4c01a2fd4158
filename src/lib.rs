#![doc = include_str!("../docs/rust.md")]
#![no_std]

// Only the Rust interface uses `alloc`. The C libraries have no Rust allocator.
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

impl IntSet {
    /// Copies a blob that another process may be writing, without creating a Rust reference to its
    /// bytes. Only the header is checked, as by [`IntSetView::from_bytes_shallow`]. This exists for
    /// the Python package.
    ///
    /// # Safety
    /// `size` bytes can be read at `start`.
    #[doc(hidden)]
    pub unsafe fn copy_shallow(start: *const u8, size: usize) -> Result<Self, Error> {
        // SAFETY: the caller vouches for the bytes.
        unsafe { blob::Blob::copy_from(start, size) }.map(Self)
    }
}
