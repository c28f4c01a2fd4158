//! Walks through several sets together, one *window* at a time. A window is a range of values that
//! holds a limited number of members, so the scratch space for it is small and stays in the cache.

use super::direction::Direction;
use super::unite::extent;
use crate::blob::{KIB, List, Part};

/// Returns the most members that a window should aim to hold. Each window visits every set, so this
/// limit grows with the number of sets.
pub(super) fn largest_window(sets: usize) -> usize {
    sets.saturating_mul(128).saturating_add(16 * KIB)
}

#[inline(never)]
pub(super) fn total(parts: &[Part]) -> usize {
    parts.iter().map(|part| part.len()).fold(0, usize::saturating_add)
}

/// Drops the members whose keys are below `key` from `rests`, which are the unread parts of some
/// sets. Returns the first key that is left.
#[inline(never)]
pub(super) fn skip_to(rests: &mut [Part], direction: Direction, key: i64) -> Option<i64> {
    let next_key = |rest: &mut Part| {
        *rest = direction.split(*rest, direction.seek(*rest, key))[1];
        direction.key_at(*rest, 0)
    };
    rests.iter_mut().filter_map(next_key).min()
}

pub(super) struct Windows {
    direction: Direction,
    last_key: i64,
    /// The latest estimate of the density: `members` members in a range of `values` values. It is
    /// used to choose the width of the next window.
    members: usize,
    values: u64,
}

impl Windows {
    /// Starts a walk over the members of `rests` whose keys are at most `last_key`.
    #[inline(never)]
    pub fn new(rests: &[Part], direction: Direction, last_key: i64) -> Self {
        let [min, max] = extent(rests);
        Self {
            direction,
            last_key,
            members: total(rests),
            values: max.abs_diff(min).saturating_add(1),
        }
    }

    /// Moves the members of the next window from `rests` to `parts`, or returns false at the end.
    /// The window has about `wanted` members, counting duplicates. In sorted sets it has at most
    /// twice as many, unless it is a single value.
    #[inline(never)]
    pub fn next<'a>(
        &mut self,
        rests: &mut [Part<'a>],
        wanted: usize,
        parts: &mut List<Part<'a>>,
    ) -> bool {
        let direction = self.direction;
        let first = rests.iter().filter_map(|&rest| direction.key_at(rest, 0)).min();
        let Some(first) = first.filter(|&first| first <= self.last_key) else { return false };
        parts.clear();
        rests.iter().for_each(|&rest| parts.push(rest));
        // Narrow the window until it is small enough, each time by the density just measured.
        let (mut last, mut members) = (i64::MAX, total(parts));
        while last > self.last_key || members / 2 > wanted && last > first {
            let values = self.values as f64 * wanted as f64 / self.members as f64;
            last = first.saturating_add_unsigned(values as u64).min(last - 1).min(self.last_key);
            for part in parts.iter_mut() {
                *part = direction.split(*part, direction.seek_past(*part, last))[0];
            }
            members = total(parts);
            (self.members, self.values) = (members, last.abs_diff(first).saturating_add(1));
        }
        for (rest, part) in rests.iter_mut().zip(&**parts) {
            *rest = direction.split(*rest, part.len())[1];
        }
        true
    }
}
