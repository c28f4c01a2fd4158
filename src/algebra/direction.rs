//! Walking through members in ascending or descending order, with one piece of code for both.

use core::ops::Range;

use crate::IntSetView;
use crate::kernel::count_below;
use crate::member::{Member, by_width};

/// A seek often skips only a few members, so it first probes at these distances ahead.
const NEAR: [usize; 2] = [16, 256];

/// The order of a walk through a set. An *index* counts members from the smallest, and a *position*
/// counts them from the walk's start. A member's *key* rises along the walk: it is the member
/// itself, or its bitwise complement if the walk descends.
#[derive(Clone, Copy)]
pub(super) struct Direction {
    descends: bool,
}

impl Direction {
    pub const ASCENDING: Self = Self::new(false);

    pub const fn new(descends: bool) -> Self {
        Self { descends }
    }

    /// Converts a value to its key, or a key to its value. The two conversions are the same.
    #[inline(always)]
    pub fn key(self, value: i64) -> i64 {
        if self.descends { !value } else { value }
    }

    /// Returns the first and the last key of the values from `min` to `max`.
    #[inline(always)]
    pub fn keys(self, min: i64, max: i64) -> [i64; 2] {
        if self.descends { [!max, !min] } else { [min, max] }
    }

    /// Converts a range of positions to a range of indices, in a set of `len` members. The same
    /// call converts indices to positions.
    #[inline(always)]
    pub fn indices(self, len: usize, positions: Range<usize>) -> Range<usize> {
        if self.descends { len - positions.end..len - positions.start } else { positions }
    }

    /// Returns the members at `positions`. The slice ascends, whatever the direction.
    #[inline(always)]
    pub fn part<const W: usize>(
        self,
        members: &[Member<W>],
        positions: Range<usize>,
    ) -> &[Member<W>] {
        &members[self.indices(members.len(), positions)]
    }

    /// Returns the key at `position`.
    #[inline(always)]
    pub fn key_at(self, set: &IntSetView, position: usize) -> Option<i64> {
        set.get(self.index(set.len(), position)).map(|member| self.key(member))
    }

    /// Converts a position to an index. A position past the end gives an index of `len` or more.
    #[inline(always)]
    fn index(self, len: usize, position: usize) -> usize {
        if self.descends { len.wrapping_add(!position) } else { position }
    }

    /// Returns the first position, from `start` on, whose key is at least `key`. Returns the set's
    /// length if there is none.
    #[inline(never)]
    pub fn seek(self, set: &IntSetView, start: usize, key: i64) -> usize {
        let reaches = |position| self.key_at(set, position).is_some_and(|found| found >= key);
        if start == set.len() || reaches(start) {
            return start;
        }
        // If the key is not near, search the whole set, and not only the part after `start`. The
        // first probes are then the same in every call, so they stay in the cache.
        let near = NEAR.into_iter().map(|ahead| start + ahead).find(|&end| reaches(end));
        let positions = near.map_or(0..set.len(), |end| start..end);
        // The key at `start` is less than `key`, so `key - 1` cannot overflow.
        let value = if self.descends { !(key - 1) } else { key };
        let below = by_width!(set.width(), W => count_below(self.part(set.members::<W>(), positions.clone()), value));
        start.max(if self.descends { positions.end - below } else { positions.start + below })
    }

    /// Returns the first key in `set` that is above `key`.
    pub fn key_after(self, set: &IntSetView, key: i64) -> Option<i64> {
        self.key_at(set, self.seek(set, 0, key.checked_add(1)?))
    }
}
