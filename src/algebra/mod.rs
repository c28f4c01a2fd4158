//! The safe API on several sets, of any widths.
#![forbid(unsafe_code)]

mod compare;
mod mixed;
mod sieve;
mod union;

pub(crate) use mixed::{clip, filter_by, filter_mixed};

/// A result of up to this many members is built on the stack, and so allocated only once.
const SMALL_RESULT: usize = 1024;

/// A limit of 0 means none.
fn cap(limit: u64) -> u64 {
    if limit == 0 { u64::MAX } else { limit }
}
