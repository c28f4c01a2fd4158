//! Uniting sets by marking their members in a byte map, a window of values at a time.

use crate::blob::{Buffer, KIB, Stack};
use crate::kernel::{ByteMap, Keep};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

/// The total number of members in some sets, and the smallest and the largest member among them.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    pub members: u64,
    first: i64,
    last: i64,
}

impl Extent {
    pub fn of<S: AsRef<IntSetView>>(sets: &[S]) -> Self {
        let (mut members, mut first, mut last) = (0_u64, i64::MAX, i64::MIN);
        for set in sets.iter().map(AsRef::as_ref) {
            members = members.saturating_add(set.len() as u64);
            first = set.first().map_or(first, |member| member.min(first));
            last = set.last().map_or(last, |member| member.max(last));
        }
        Self { members, first, last }
    }

    pub fn span(self) -> u64 {
        self.last.abs_diff(self.first)
    }
}

/// Builds the union or the symmetric difference of `sets`. `W` is the widest width among them.
pub(super) fn make<const W: usize, S: AsRef<IntSetView>>(
    sets: &[S],
    extent: Extent,
    keep: Keep,
) -> Result<IntSet, Error> {
    // The result has no more members than the sets have in total, and no more than there are values
    // in the extent. Both bounds hold for unsorted sets too: a member makes at most one mark,
    // though perhaps for a later window, and the windows never overlap.
    let most =
        extent.members.min(extent.span().saturating_add(1)).saturating_add(ByteMap::SPARE as u64);
    let mut out = Buffer::<W>::on_heap(usize::try_from(most).map_err(|_| Error::NoMemory)?)?;
    each_window(sets, extent, keep, &mut |map| {
        map.drain(&mut out);
        true
    })?;
    IntSet::from_buffer(out)
}

/// Returns the size of the union. It may stop early, and return a partial count, once the count has
/// reached `enough`.
pub(super) fn count<S: AsRef<IntSetView>>(
    sets: &[S],
    extent: Extent,
    enough: u64,
) -> Result<u64, Error> {
    let mut count = 0;
    each_window(sets, extent, Keep::UNION, &mut |map| {
        count += map.count() as u64;
        count < enough
    })?;
    Ok(count)
}

/// For each window that has members, in ascending order, marks those members in the map and calls
/// `empty`, which must read and clear the map. Stops if `empty` returns false. The windows never
/// overlap or leave the extent, even if the sets are unsorted.
fn each_window<S: AsRef<IntSetView>>(
    sets: &[S],
    extent: Extent,
    keep: Keep,
    empty: &mut dyn FnMut(&mut ByteMap) -> bool,
) -> Result<(), Error> {
    let mut map = ByteMap::new(extent.span(), keep)?;
    // For each set, the position of its first member that is not marked yet.
    let mut stack = Stack::<8, { 2 * KIB }>::new();
    let mut positions = stack.buffer_for(sets.len())?;
    sets.iter().for_each(|_| positions.push(Member::wrap(0)));
    let mut start = Some(extent.first);
    while let Some(first) = start.filter(|&first| first <= extent.last) {
        let (last, mut next) = (map.move_to(first, extent.last), None);
        for (set, position) in sets.iter().map(AsRef::as_ref).zip(positions.iter_mut()) {
            let mut at = position.get() as usize;
            if set.get(at).is_some_and(|member| member <= last) {
                at += by_width!(set.width(), W => map.mark(&set.members::<W>()[at..]));
                *position = Member::wrap(at as i64);
            }
            // The set's next unmarked member is past this window. The smallest such member starts
            // the next window.
            if let Some(member) = set.get(at) {
                next = Some(member.min(next.unwrap_or(member)));
            }
        }
        start = next;
        if !empty(&mut map) {
            break;
        }
    }
    Ok(())
}
