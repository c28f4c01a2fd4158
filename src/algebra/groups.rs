//! A query whose members must also be in at least one set of each of some groups.
//!
//! The candidates are the members of the smallest group or required set. `windows` produces them,
//! one short range of values at a time. They are filtered by the query's `all` and `none` sets, and
//! then by each of the other groups.

use super::direction::Direction;
use super::filter::Filter;
use super::plan::Sets;
use super::tree::{Ranked, by_length};
use super::windows::{Part, Windows, unite};
use crate::blob::{List, SetRef, Stack};
use crate::kernel::{Keep, method};
use crate::{Error, IntSet, IntSetView, Query};

/// Passes the result's members from `min` to `max` to `receive`, as one set for each window. Stops
/// once it has found `limit` members, and returns their number, up to `limit`.
#[inline(never)]
pub(super) fn select<S: AsRef<IntSetView>>(
    query: &Query<S>,
    groups: &[impl AsRef<[S]>],
    direction: Direction,
    [min, max]: [i64; 2],
    limit: u64,
    receive: &mut dyn FnMut(&IntSetView),
) -> Result<u64, Error> {
    if min > max || limit == 0 {
        return Ok(0);
    }
    // Treat each set in `query.all` as a group that has only that set.
    let count = groups.len() + query.all.len();
    let group = |n: usize| match n.checked_sub(groups.len()) {
        None => groups[n].as_ref(),
        Some(n) => &query.all[n..=n],
    };
    let size =
        |n| group(n).iter().map(|set| set.as_ref().len() as u64).fold(0, u64::saturating_add);
    let mut stack = Stack::new();
    let order = by_length((0..count).map(size), &mut stack)?;
    if order.len() < count {
        // `by_length` leaves out empty groups, and an empty group matches nothing.
        return Ok(0);
    }
    let smallest_first = order.iter().rev().map(|&entry| Ranked::from(entry).place);
    let source = Ranked::from(order[count - 1]).place;
    let sets =
        groups.iter().map(|group| group.as_ref().len()).fold(query.len(), usize::saturating_add);

    let mut windows = Windows::new(group(source), direction, direction.keys(min, max))?;
    let (mut tried, mut found) = (0_usize, 0);
    while found < limit {
        // Each window allocates, so plan for at least 16 members even if the limit is lower.
        let wanted = method::next_piece(tried, found, limit.max(16));
        let wanted = wanted.min(method::largest_window(sets));
        let Some((mut kept, last_key)) = windows.next(wanted)? else { break };
        tried = tried.saturating_add(wanted);
        if query.len() > 0 {
            let sets = &WithSource(&kept, query);
            kept = Filter { sets, source: 0, required: 1 + query.all.len() }.collect()?;
        }
        for n in smallest_first.clone().filter(|&n| n != source && n < groups.len()) {
            kept = in_any_of(kept, group(n))?;
        }
        receive(&kept);
        found += kept.len() as u64;
        if kept.is_empty() {
            // A member of the result is in every group. So skip to the largest of the other groups'
            // next keys, or stop if one of those groups has no more members.
            let mut nexts = (0..count)
                .filter(|&n| n != source)
                .map(|n| next_key(group(n), direction, last_key));
            let Some(key) = nexts.try_fold(last_key, |key, next| Some(key.max(next?))) else {
                break;
            };
            windows.skip_to(key);
        }
    }
    Ok(found.min(limit))
}

/// Returns the `candidates` that are in at least one of `sets`. Subtracting all the sets leaves the
/// candidates that are in none, and those are then subtracted from `candidates`.
fn in_any_of<S: AsRef<IntSetView>>(candidates: IntSet, sets: &[S]) -> Result<IntSet, Error> {
    let (Some(min), Some(max)) = (candidates.first(), candidates.last()) else {
        return Ok(candidates);
    };
    let united;
    let (mut missing, mut short_members) = (None::<IntSet>, 0);
    // Each set that is subtracted costs a pass over the candidates. So first unite the short sets:
    // those with fewer members in the candidates' range than there are candidates.
    let (mut short, mut operands) = (List::on_heap(sets.len())?, List::on_heap(sets.len() + 2)?);
    operands.push(SetRef::from(&*candidates));
    for set in sets.iter().map(AsRef::as_ref) {
        match set.positions(min..=max) {
            indices if indices.is_empty() => {}
            indices if indices.len() < candidates.len() => {
                short_members += indices.len();
                short.push(Part::new(set, indices));
            }
            _ => operands.push(set.into()),
        }
        // Uniting copies the members. To bound that memory, subtract many short sets in batches.
        if short_members / 2 > method::largest_window(sets.len()) {
            let source = missing.as_deref().unwrap_or(&candidates);
            missing = Some(filter_pair(source, &unite(&short)?, Keep::DIFFERENCE)?);
            short.clear();
            short_members = 0;
        }
    }
    united = unite(&short)?;
    match &missing {
        Some(missing) => operands[0] = (&**missing).into(),
        None if operands.len() == 1 => {
            return filter_pair(&candidates, &united, Keep::INTERSECTION);
        }
        None => {}
    }
    operands.push((&*united).into());
    let missing = Filter { sets: &&*operands, source: 0, required: 1 }.collect()?;
    filter_pair(&candidates, &missing, Keep::DIFFERENCE)
}

/// Returns the intersection of two sets, or their difference.
fn filter_pair(source: &IntSetView, other: &IntSetView, keep: Keep) -> Result<IntSet, Error> {
    let required = if keep == Keep::INTERSECTION { 2 } else { 1 };
    Filter { sets: &[source, other].as_slice(), source: 0, required }.collect()
}

/// Returns the first key above `key` in any of `sets`.
fn next_key<S: AsRef<IntSetView>>(sets: &[S], direction: Direction, key: i64) -> Option<i64> {
    sets.iter().filter_map(|set| direction.key_after(set.as_ref(), key)).min()
}

/// A list of sets that has the source first, followed by the sets of a query.
struct WithSource<'a, S>(&'a IntSetView, &'a Query<'a, S>);

impl<S: AsRef<IntSetView>> Sets for WithSource<'_, S> {
    fn len(&self) -> usize {
        1 + self.1.len()
    }

    fn nth(&self, n: usize) -> &IntSetView {
        n.checked_sub(1).map_or(self.0, |n| self.1.nth(n))
    }
}
