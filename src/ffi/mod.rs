//! The C interface: check the pointers, call the safe API, map the errors.
//!
//! The doc comments on the exports become `intset.h`, so they are written for a C reader. What
//! every caller must guarantee is stated once, at the top of that header (`cbindgen.toml`). The
//! `SAFETY` comments here call it the contract.
#![allow(non_camel_case_types, non_snake_case, clippy::missing_safety_doc)]

mod arguments;
pub(crate) mod fatal;

// The header lists the exports in this order.
mod redis;

mod host;

mod bulk;

mod algebra;

mod sample;

mod text;

pub use algebra::*;
pub use bulk::*;
pub use host::*;
pub use redis::*;
pub use sample::*;
pub use text::*;

/// A set, as C sees it. `cbindgen.toml` has the declaration, since Rust cannot spell a flexible
/// array member.
#[repr(C)]
pub struct intset {
    _blob: [u8; 0],
}
