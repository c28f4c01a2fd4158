//! Turning values in any order into members.
//!
//! | file | its job |
//! |---|---|
//! | `survey` | Finds the width that the values need, and whether they are in order already |
//! | `quicksort` | Sorts them, and drops the repeats |
//! | `heapsort` | Takes over where the quicksort's pivots keep failing |
//! | `network` | Sorts and merges a few vectors in registers. The unions in `pair/` use it too |

mod heapsort;
pub(super) mod network;
mod quicksort;
mod survey;

pub(crate) use quicksort::{append_sorted, sort_into};
pub(crate) use survey::Survey;
