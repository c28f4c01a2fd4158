//! The kernels: loops over borrowed slices of members. Each is written once, generic over the width
//! and over [`cpu::Vector`], and [`cpu::dispatch`] runs it on the chosen back end.
//!
//! | place | its job |
//! |---|---|
//! | `search/` | Finds one value, or many, in one set |
//! | `pair/` | Intersects, subtracts or unites two sets |
//! | `sort/` | Turns values in any order into members |
//! | `linear/` | Makes one pass, to validate, change the width, pick a page or unite dense sets |
//! | `text/` | Reads and writes decimals |
//! | `cpu/` | The `Vector` trait, each back end, and the choice between them |
//! | `method.rs` | Chooses the method (the algorithm) that suits each input |
//!
//! Members may be unsorted. So no memory access here relies on their order to stay in bounds, and
//! every loop advances whatever the results of its comparisons. Where possible, each assumption of
//! `unsafe` code is also checked by a `debug_assert`.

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
    Absent, Keep, absent, combine, combine_tiny, count_shared, count_shared_by_sets,
    filter_by_searching, shape,
};
pub(crate) use search::*;
pub(crate) use sort::{Survey, append_sorted, sort_into};
