//! Walking through members in ascending or descending order, with one piece of code for both.

use core::ops::Range;

use super::mixed::count_below;
use crate::blob::Part;

/// A seek often skips only a few members, so it first probes at these distances ahead.
const NEAR: [usize; 3] = [16, 256, 4096];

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

    /// Splits `part` into its first `count` members along the walk, and the rest.
    #[inline(always)]
    pub fn split(self, part: Part<'_>, count: usize) -> [Part<'_>; 2] {
        [0..count, count..part.len()]
            .map(|positions| part.slice(self.indices(part.len(), positions)))
    }

    /// Returns the key at `position`.
    #[inline(always)]
    pub fn key_at(self, part: Part, position: usize) -> Option<i64> {
        // A position past the end gives an index of `len` or more.
        let index = if self.descends { part.len().wrapping_add(!position) } else { position };
        part.get(index).map(|member| self.key(member))
    }

    /// Returns how many members have a key below `key`. If the first has, it is counted even in an
    /// unsorted part, so that every walk advances.
    #[inline(always)]
    pub fn seek(self, part: Part, key: i64) -> usize {
        if self.key_at(part, 0).is_some_and(|first| first < key) {
            self.search(part, key)
        } else {
            0
        }
    }

    /// Returns how many members have a key of at most `key`, as [`seek`](Self::seek) would.
    #[inline(always)]
    pub fn seek_past(self, part: Part, key: i64) -> usize {
        key.checked_add(1).map_or(part.len(), |above| self.seek(part, above))
    }

    /// Returns the members of `rest` from `min` to `max`, and leaves in `rest` those that the walk
    /// reaches after them.
    #[inline(never)]
    pub fn take<'a>(self, rest: &mut Part<'a>, min: i64, max: i64) -> Part<'a> {
        let [first_key, last_key] = self.keys(min, max);
        let taken;
        [_, *rest] = self.split(*rest, self.seek(*rest, first_key));
        [taken, *rest] = self.split(*rest, self.seek_past(*rest, last_key));
        taken
    }

    #[inline(never)]
    fn search(self, part: Part, key: i64) -> usize {
        let reaches =
            |&position: &usize| self.key_at(part, position).is_none_or(|found| found >= key);
        let end = NEAR.into_iter().find(reaches).map_or(part.len(), |end| end.min(part.len()));
        let [near, _] = self.split(part, end);
        // The first key is less than `key`, so `key - 1` cannot overflow.
        if self.descends { end - count_below(near, !(key - 1)) } else { count_below(near, key) }
            .max(1)
    }
}
