//! Redis's integer set: a sorted array of 16-, 32- or 64-bit integers behind an 8-byte header,
//! widened when a value needs it. The bytes are Redis's; search and algebra run on vector code.
//!
//! ```
//! use intset::{IntSet, IntSetView, Width};
//!
//! let mut tags = IntSet::from([10, 5, 12]);
//! assert_eq!(tags.width(), Width::I16);
//! tags.insert(70_000);
//! assert_eq!(tags.width(), Width::I32);
//!
//! let common = &tags & &IntSet::from([5, 6, 70_000]);
//! assert_eq!(common.iter().collect::<Vec<_>>(), [5, 70_000]);
//!
//! // The blob is all there is: store it, and read it in place later.
//! let stored = tags.as_bytes().to_vec();
//! assert!(IntSetView::from_bytes(&stored)?.contains(12));
//! # Ok::<(), intset::Error>(())
//! ```
//!
//! [`IntSet`] owns a set and [`IntSetView`] borrows one. Methods that return a `Result` change
//! nothing when they fail. The others, and the operators, panic if memory runs out or a set would
//! pass `u32::MAX` members. Memory comes from libc's `malloc`, not from Rust's global allocator.
//!
//! The `capi` feature also exports the C interface, `intset.h`.
#![no_std]

// For the Rust interface alone. The C libraries have no Rust allocator.
extern crate alloc;

mod algebra;
mod blob;
mod error;
#[cfg(feature = "capi")]
pub mod ffi;
mod hooks;
mod kernel;
mod member;
mod set;

pub use blob::IntSetView;
pub use error::Error;
#[cfg(feature = "capi")]
#[doc(hidden)]
pub use ffi::fatal::report_panic;
pub use kernel::Backend;
pub use member::Width;
pub use set::*;
