//! The C interface: check the pointers, call the safe API, map the errors.
//!
//! Each `pub extern "C"` function goes into `intset.h` with its doc comment, which is therefore
//! written for a C reader. `symbols.rs` exports it. What every caller must guarantee is stated
//! once, as "the contract" at the top of that header, whose text is in `cbindgen.toml`.
#![allow(non_camel_case_types, non_snake_case, clippy::missing_safety_doc)]

mod arguments;
pub(crate) mod fatal;
mod libintset_debug_marker;
mod symbols;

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
