//! The safe API on several sets, of any widths.
#![forbid(unsafe_code)]

mod compare;
mod count;
mod difference;
mod direction;
mod filter;
mod groups;
mod intersection;
mod mixed;
mod page;
mod pair;
mod plan;
mod select;
mod thresholds;
mod tree;
mod union;
mod unite;
mod windows;

pub(crate) use mixed::{clip, filter_by, filter_mixed};
pub use select::Query;

use crate::blob::{KIB, SetRef};
use crate::kernel::Keep;
use crate::{Error, IntSet};

/// A result of up to this many bytes is built on the stack, and so allocated only once. The union
/// of any two sets within Redis's default limit fits.
const RESULT_ON_STACK: usize = 8 * KIB;

/// Converts a limit of 0, which means no limit, to `u64::MAX`.
fn cap(limit: u64) -> u64 {
    if limit == 0 { u64::MAX } else { limit }
}

/// Returns the members of two sets that `keep` selects.
#[inline(always)]
pub(crate) fn combine(sets: [SetRef; 2], keep: Keep) -> Result<IntSet, Error> {
    match (pair::of(&sets), keep) {
        (Some(pair), _) => pair::make(pair, keep),
        (None, Keep::INTERSECTION) => intersection::make(&sets),
        (None, Keep::DIFFERENCE) => difference::make(&sets),
        (None, _) => union::make(&sets, keep),
    }
}
