//! Binary search, with no branch that depends on a member. Each step narrows the range with a
//! conditional move, and the last step compares whole vectors.
//!
//! | file | its answer |
//! |---|---|
//! | `find` | Whether one value is a member |
//! | `rank` | Where one value is or would go |
//! | `many` | Whether each of many values is a member |
//!
//! Khuong and Morin measure such searches, with and without prefetching, in "Array Layouts for
//! Comparison-Based Searching" (2017).

pub(crate) mod find;
mod many;
mod rank;

pub(crate) use many::contains_each;
pub(crate) use rank::{count_below, gallop, rank};
