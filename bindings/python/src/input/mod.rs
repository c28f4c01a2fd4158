//! Turns Python's values into integers and sets.
//!
//! A value is either *stored*, and must be a 64-bit integer, or only *sought*, and may be anything
//! that `set` could look for. `value::Role` has the rules. All of this can run Python code, so it
//! precedes any use of a set.

mod buffer;
mod builder;
pub mod items;
mod progression;
pub mod value;

pub use builder::Builder;
pub use progression::Progression;

use crate::prelude::*;
use value::Role;

/// A new set of the `values` of any iterable.
pub fn stored(values: &Object) -> Result<IntSet> {
    let py = values.py();
    if let Some(set) = Set::cast(values) {
        return Ok(set.scan(py, IntSetView::try_to_owned)?);
    }
    match Progression::cast(values)? {
        Some(range) => Ok(range.stored(py)?.to_set(py)?),
        None => Builder::collect(values, Role::Stored),
    }
}
