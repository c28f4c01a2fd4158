//! The union of some sets, built one *window* at a time. A window is a short range of values.

use core::ops::Range;

use super::direction::Direction;
use crate::blob::{List, SetRef};
use crate::kernel::method;
use crate::{Error, IntSet, IntSetView};

/// How far one set has been read. Positions and keys are those of [`Direction`].
#[derive(Clone, Copy)]
struct Cursor<'a> {
    set: &'a IntSetView,
    /// The position of the first member that has not been read, and its key if there is one.
    passed: usize,
    next: Option<i64>,
    /// The position after the set's last member in the window.
    end: usize,
}

impl Cursor<'_> {
    fn move_to(&mut self, direction: Direction, position: usize) {
        self.passed = position;
        self.next = direction.key_at(self.set, position);
    }

    /// The first position, from the cursor on, whose key is at least `key`.
    fn seek(&self, direction: Direction, key: i64) -> usize {
        direction.seek(self.set, self.passed, key)
    }
}

pub(super) struct Windows<'a> {
    cursors: List<'a, Cursor<'a>>,
    direction: Direction,
    last_key: i64,
    /// The latest estimate of the density: `members` members in a range of `values` values. It is
    /// used to choose the width of the next window.
    members: usize,
    values: u64,
}

impl<'a> Windows<'a> {
    /// Starts a walk over the members of `sets` whose keys are from `first_key` to `last_key`.
    pub fn new<S: AsRef<IntSetView>>(
        sets: &'a [S],
        direction: Direction,
        [first_key, last_key]: [i64; 2],
    ) -> Result<Self, Error> {
        let mut cursors = List::on_heap(sets.len())?;
        let (mut members, mut lowest, mut highest) = (0_usize, i64::MAX, i64::MIN);
        for set in sets.iter().map(AsRef::as_ref) {
            let (Some(min), Some(max)) = (set.first(), set.last()) else { continue };
            let [first, last] = direction.keys(min, max);
            if last >= first_key && first <= last_key {
                cursors.push(Cursor { set, passed: 0, next: Some(first), end: 0 });
                members = members.saturating_add(set.len());
                (lowest, highest) = (lowest.min(first), highest.max(last));
            }
        }
        let values = highest.abs_diff(lowest).saturating_add(1);
        let mut windows = Self { cursors, direction, last_key, members, values };
        windows.skip_to(first_key);
        Ok(windows)
    }

    /// Skips the members whose keys are below `key`.
    pub fn skip_to(&mut self, key: i64) {
        for cursor in self.cursors.iter_mut().filter(|c| c.next.is_some_and(|next| next < key)) {
            cursor.move_to(self.direction, cursor.seek(self.direction, key));
        }
    }

    /// Returns the union of the sets in the next window, and that window's last key, or `None` at
    /// the end. The window is sized so that the sets have about `wanted` members in it, counting
    /// duplicates.
    pub fn next(&mut self, wanted: usize) -> Result<Option<(IntSet, i64)>, Error> {
        let first = self.cursors.iter().filter_map(|cursor| cursor.next).min();
        let Some(first) = first.filter(|&first| first <= self.last_key) else { return Ok(None) };
        // If the window has far too many members, try a narrower window, sized from the density
        // that was just measured.
        let last = loop {
            let values = self.values as f64 * wanted as f64 / self.members as f64;
            let last = first.saturating_add_unsigned(values as u64).min(self.last_key);
            self.values = last.abs_diff(first).saturating_add(1);
            self.members = self.find_ends(last);
            if self.members / 3 <= wanted || last == first {
                break last;
            }
        };
        let direction = self.direction;
        let mut parts = List::on_heap(self.cursors.len())?;
        for cursor in self.cursors.iter_mut().filter(|cursor| cursor.end > cursor.passed) {
            let set = cursor.set;
            parts.push(Part::new(set, direction.indices(set.len(), cursor.passed..cursor.end)));
            cursor.move_to(direction, cursor.end);
        }
        Ok(Some((unite(&parts)?, last)))
    }

    /// Sets each cursor's `end` for a window whose last key is `last`, and returns the total number
    /// of members in that window.
    fn find_ends(&mut self, last: i64) -> usize {
        let mut members = 0_usize;
        for cursor in self.cursors.iter_mut() {
            cursor.end = match last.checked_add(1) {
                _ if cursor.next.is_none_or(|next| next > last) => cursor.passed,
                // Take at least the next member, which is known to be in the window. Then the walk
                // advances, and so ends, even if the set is unsorted.
                Some(above) => cursor.seek(self.direction, above).max(cursor.passed + 1),
                None => cursor.set.len(),
            };
            members = members.saturating_add(cursor.end - cursor.passed);
        }
        members
    }
}

/// A range of consecutive members of a set.
#[derive(Clone, Copy)]
pub(super) struct Part<'a> {
    set: &'a IntSetView,
    start: usize,
    len: usize,
}

impl<'a> Part<'a> {
    pub fn new(set: &'a IntSetView, indices: Range<usize>) -> Self {
        Self { set, start: indices.start, len: indices.len() }
    }
}

/// Returns the union of the parts. It copies them, either into one array of values to sort, or into
/// one blob each for [`IntSet::union_of`].
pub(super) fn unite(parts: &[Part]) -> Result<IntSet, Error> {
    let members = parts.iter().map(|part| part.len).fold(0, usize::saturating_add);
    if parts.is_empty() || method::sorts_parts(parts.len(), members) {
        let mut values = List::on_heap(members)?;
        for &Part { set, start, len } in parts {
            (start..start + len).filter_map(|index| set.get(index)).for_each(|v| values.push(v));
        }
        return IntSet::from_slice(&values);
    }
    let blobs = parts.iter().map(|part| part.set.blob_of(part.start..part.start + part.len));
    let sizes = blobs.clone().map(|(header, members)| header.len() + members.len());
    let mut bytes = List::on_heap(sizes.fold(0, usize::saturating_add))?;
    for (header, members) in blobs {
        bytes.append(&header);
        bytes.append(members);
    }
    let (mut sets, mut rest) = (List::on_heap(parts.len())?, &*bytes);
    while !rest.is_empty() {
        let set;
        (set, rest) = IntSetView::from_prefix_shallow(rest)?;
        sets.push(SetRef::from(set));
    }
    IntSet::union_of(&sets)
}
