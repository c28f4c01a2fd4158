//! `Keep` describes each of the four set operations by the members that it keeps.
#![forbid(unsafe_code)]

use crate::kernel::cpu::{Mask, first_lanes};

/// An operation on slices `a` and `b`. The fields say whether the result keeps the members that are
/// only in `a`, those that are only in `b`, and those that are in both.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(align(4))] // So that it is copied as one word.
pub(crate) struct Keep {
    pub(in crate::kernel) only_a: bool,
    pub(in crate::kernel) only_b: bool,
    pub(in crate::kernel) both: bool,
}

impl Keep {
    pub const INTERSECTION: Self = Self { only_a: false, only_b: false, both: true };
    pub const DIFFERENCE: Self = Self { only_a: true, only_b: false, both: false };
    pub const UNION: Self = Self { only_a: true, only_b: true, both: true };
    pub const SYMMETRIC_DIFFERENCE: Self = Self { only_a: true, only_b: true, both: false };

    /// Returns which of the first `count` lanes of `a` an intersection or a difference keeps.
    /// `shared` is the mask of the lanes whose values are also in `b`.
    #[inline(always)]
    pub(super) fn lanes(self, count: usize, shared: Mask) -> Mask {
        (shared ^ Mask::from(self.both).wrapping_sub(1)) & first_lanes(count)
    }

    /// Calls `run` with this operation as a constant, so that the compiler generates a separate
    /// loop for each operation.
    #[inline(always)]
    pub(super) fn as_constant<T>(self, mut run: impl FnMut(Self) -> T) -> T {
        match (self.only_b, self.both) {
            (false, true) => run(Self::INTERSECTION),
            (false, false) => run(Self::DIFFERENCE),
            (true, true) => run(Self::UNION),
            (true, false) => run(Self::SYMMETRIC_DIFFERENCE),
        }
    }

    /// Returns the most members that a result can have, even if the slices are unsorted.
    #[inline(always)]
    pub fn room(self, a_len: usize, b_len: usize) -> usize {
        a_len + if self.only_b { b_len } else { 0 }
    }
}
