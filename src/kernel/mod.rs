//! The loops, on borrowed members. Each is written once, over the width and over [`cpu::Vector`],
//! and [`cpu::dispatch`] runs it on the chosen back end.
//!
//! | place | its job |
//! |---|---|
//! | `search/` | Finds one value, or many, in one set |
//! | `pair/` | Intersects, subtracts or unites two sets |
//! | `sort/` | Turns values in any order into members |
//! | `linear/` | Passes over every member: validates, changes the width, cuts pages, unites dense sets |
//! | `text/` | Reads and writes decimals |
//! | `cpu/` | The `Vector` trait, each back end, and the choice between them |
//! | `method.rs` | Says which method suits which input |
//!
//! Members may be unsorted. So no bound here depends on their values, and every loop advances
//! whatever its comparisons say. What `unsafe` code assumes is also a `debug_assert`, where it can
//! be.

mod cpu;
mod linear;
pub(crate) mod method;
mod pair;
mod search;
mod sort;
#[cfg(feature = "capi")]
pub(crate) mod text;

pub use cpu::Backend;
pub(crate) use linear::*;
pub(crate) use pair::{
    Keep, combine, combine_tiny, count_shared, count_shared_by_sets, filter_by_searching, shape,
};
pub(crate) use search::*;
pub(crate) use sort::{Survey, sort_in_place, sort_into};
