//! A query whose members must also be in at least one set of each of some groups.
//!
//! A required set is treated as a group of one set, and the excluded sets as one more group. The
//! *candidates* are the members of the smallest required group. They are united a window at a time,
//! and then filtered by each of the other groups.

use core::mem::{MaybeUninit, swap};

use super::direction::Direction;
use super::mixed::{clip_part, filter_by, filter_mixed};
use super::page::Page;
use super::thresholds;
use super::union::{self, FEW_PARTS, widest};
use super::unite::Union;
use super::windows::{Windows, largest_window, skip_to, total};
use crate::blob::{Buffer, KIB, List, Part, SLACK, Stack};
use crate::kernel::Keep;
use crate::member::{Member, by_width};
use crate::{Error, IntSetView, Query, Width};

/// A list of up to this many groups is on the stack, and this many are put in order of size.
const FEW_GROUPS: usize = 8;

#[derive(Clone, Copy)]
struct Group {
    /// The indices of the group's sets in [`Walk::rests`].
    start: usize,
    end: usize,
    members: usize,
    /// Whether the candidates are intersected with the group, or the group is subtracted from them.
    keep: Keep,
    /// The value of [`thresholds::worth`] for the last window that this group filtered.
    worth: u32,
}

struct Walk<'l, 'a> {
    /// The unread part of every set.
    rests: &'l mut [Part<'a>],
    /// The first group supplies the candidates.
    groups: &'l mut [Group],
    /// The parts of one group that lie in the current window.
    parts: List<'l, Part<'a>>,
    direction: Direction,
    width: Width,
}

/// Adds the result's members from `min` to `max` to `page`. Stops once it has found `limit` members,
/// and returns their number, up to `limit`.
#[inline(never)]
pub(super) fn select<S: AsRef<IntSetView>>(
    query: &Query<S>,
    any: &[impl AsRef<[S]>],
    [min, max]: [i64; 2],
    limit: u64,
    page: &mut Page<impl From<i64>>,
) -> Result<u64, Error> {
    let required = query.all.chunks(1).chain(any.iter().map(AsRef::as_ref));
    let sets = required.clone().map(<[S]>::len).fold(query.none.len(), usize::saturating_add);
    let mut slots = ([MaybeUninit::uninit(); FEW_PARTS], [MaybeUninit::uninit(); FEW_GROUPS]);
    let (count, mut rests) =
        (query.all.len() + any.len(), List::with_capacity(&mut slots.0, sets)?);
    let mut groups = List::with_capacity(&mut slots.1, count + 1)?;
    for sets in required.chain((!query.none.is_empty()).then_some(query.none)) {
        let start = rests.len();
        sets.iter().for_each(|set| rests.push(set.as_ref().into()));
        let keep = if groups.len() < count { Keep::INTERSECTION } else { Keep::DIFFERENCE };
        groups.push(Group {
            start,
            end: rests.len(),
            members: total(&rests[start..]),
            keep,
            worth: 0,
        });
    }
    for at in 0..count.min(FEW_GROUPS) {
        let smallest = (at..count).min_by_key(|&place| groups[place].members).unwrap_or(at);
        groups.swap(at, smallest);
    }
    if min > max || limit == 0 || groups[0].members == 0 {
        return Ok(0);
    }
    if groups.len() == 1 && page.is_full() {
        rests.iter_mut().for_each(|rest| *rest = clip_part(*rest, min, max));
        return match rests.iter().any(|rest| rest.len() as u64 >= limit) {
            true => Ok(limit),
            false => union::count(&mut rests, Keep::UNION, limit),
        };
    }
    let (direction, width) = (Direction::new(query.descending), widest(&rests)?);
    let mut slots = [MaybeUninit::uninit(); FEW_PARTS];
    let parts = List::with_capacity(&mut slots, sets)?;
    let mut walk = Walk { rests: &mut rests, groups: &mut groups, parts, direction, width };
    by_width!(width, W => walk.run::<W>(direction.keys(min, max), limit, &mut |kept| page.add(kept)))
}

impl Walk<'_, '_> {
    #[inline(never)]
    fn run<const W: usize>(
        &mut self,
        [first_key, last_key]: [i64; 2],
        limit: u64,
        receive: &mut dyn FnMut(&[Member<W>]),
    ) -> Result<u64, Error> {
        let (source, direction) = (self.groups[0].start..self.groups[0].end, self.direction);
        let mut windows = Windows::new(&self.rests[source.clone()], direction, last_key);
        skip_to(&mut self.rests[source.clone()], direction, first_key);
        let mut stack = Stack::<W, { 4 * KIB }>::new();
        let (mut work, mut tried, mut found) = (stack.buffer(), 0_usize, 0);
        while found < limit {
            // A window visits every set, so it is never worth opening one for a single member.
            let wanted = thresholds::next_piece(tried, 0, found, limit.max(8));
            let wanted = wanted.min(largest_window(self.rests.len()));
            if !windows.next(&mut self.rests[source.clone()], wanted, &mut self.parts) {
                break;
            }
            let members = total(&self.parts);
            let mut union = Union::new(&mut self.parts, Keep::UNION, self.width, None);
            // Filtering takes two more buffers for the candidates, and room to unite other parts.
            let room = if self.groups.len() > 1 { 5 * (members + SLACK / W) } else { 0 };
            work.truncate(0);
            work.reserve(room.max(union.room::<W>()))?;
            union.append_to(&mut work)?;
            let kept = self.filter(&mut work, receive)?;
            (tried, found) = (tried.saturating_add(members), found + kept as u64);
            if kept == 0 {
                let Some(skipped) = self.leap() else { break };
                tried -= if thresholds::is_long_skip(skipped, members) { members } else { 0 };
            }
        }
        Ok(found.min(limit))
    }

    /// Filters the candidates in `work` by the other groups, and passes on those that stay. Returns
    /// their number.
    #[inline(always)]
    fn filter<const W: usize>(
        &mut self,
        work: &mut Buffer<W>,
        receive: &mut dyn FnMut(&[Member<W>]),
    ) -> Result<usize, Error> {
        if self.groups.len() == 1 {
            receive(work);
            return Ok(work.len());
        }
        let [mut kept, mut missing, mut spare, mut united] = work.split_like();
        for place in 1..self.groups.len() {
            let (Some(first), Some(last)) = (kept.first(), kept.last()) else { break };
            let (keep, before) = (self.cut(place, first.get(), last.get()), kept.len());
            // Subtract the parts, a batch at a time, to find the candidates that are in none.
            let (mut parts, mut is_first) = (&mut self.parts[..], true);
            let mut step = Keep::DIFFERENCE;
            while let from @ [_, ..] = if is_first { &*kept } else { &*missing }
                && (is_first || !parts.is_empty())
            {
                let batch;
                (batch, parts) = parts.split_at_mut(batch_for(parts, from.len()));
                step = if is_first && parts.is_empty() { keep } else { Keep::DIFFERENCE };
                filter_by_batch(from, batch, step, self.width, [&mut united, &mut spare])?;
                swap(&mut missing, &mut spare);
                is_first = false;
            }
            if step != keep {
                spare.truncate(0);
                filter_mixed(&kept, &missing, Keep::DIFFERENCE, &mut spare);
                swap(&mut missing, &mut spare);
            }
            swap(&mut kept, &mut missing);
            self.learn(place, before, kept.len());
        }
        receive(&kept);
        Ok(kept.len())
    }

    /// Moves the members from `min` to `max` of the group at `place` to `self.parts`, and drops those
    /// that the walk has passed. Returns the group's operation.
    #[inline(never)]
    fn cut(&mut self, place: usize, min: i64, max: i64) -> Keep {
        let (Group { start, end, keep, .. }, direction) = (self.groups[place], self.direction);
        self.parts.clear();
        for rest in &mut self.rests[start..end] {
            let part = direction.take(rest, min, max);
            if !part.is_empty() {
                self.parts.push(part);
            }
        }
        keep
    }

    /// Records that the group at `place` has reduced the candidates from `before` to `after`, and
    /// moves it ahead of the groups that did worse.
    #[inline(never)]
    fn learn(&mut self, mut place: usize, before: usize, after: usize) {
        let groups = &mut *self.groups;
        groups[place].worth =
            thresholds::worth(before, after, groups[0].members, groups[place].members);
        while place > 1 && thresholds::overtakes(groups[place].worth, groups[place - 1].worth) {
            groups.swap(place, place - 1);
            place -= 1;
        }
    }

    /// Skips the values that some required group lacks. Each group in turn skips to the next key of
    /// the one before it, for as long as that skips many candidates. Returns how many it skipped, or
    /// `None` if a group has run out.
    #[inline(never)]
    fn leap(&mut self) -> Option<usize> {
        let source = self.groups[0].start..self.groups[0].end;
        let unread = total(&self.rests[source.clone()]);
        let mut key = skip_to(&mut self.rests[source.clone()], self.direction, i64::MIN)?;
        let mut left = unread;
        loop {
            let others = self.groups[1..].iter().filter(|group| group.keep == Keep::INTERSECTION);
            for group in others.chain(&self.groups[..1]) {
                key = skip_to(&mut self.rests[group.start..group.end], self.direction, key)?;
            }
            let before = core::mem::replace(&mut left, total(&self.rests[source.clone()]));
            if !thresholds::is_long_skip(before - left, 0) {
                return Some(unread - left);
            }
        }
    }
}

/// Filters `candidates` into `out` by the union of `batch`, which it builds in `united`.
#[inline(never)]
fn filter_by_batch<'b, const W: usize>(
    candidates: &[Member<W>],
    batch: &mut [Part],
    keep: Keep,
    width: Width,
    [united, out]: [&mut Buffer<'b, W>; 2],
) -> Result<(), Error> {
    out.truncate(0);
    if let [only] = *batch {
        filter_by(candidates, only, keep, out);
    } else {
        united.truncate(0);
        Union::new(batch, Keep::UNION, width, None).append_to(united)?;
        filter_mixed(candidates, united, keep, out);
    }
    Ok(())
}

/// Returns how many of `parts` to unite before they filter `candidates` members. Each batch costs a
/// pass over the candidates, so it takes short parts until it has as many members as that.
#[inline(never)]
fn batch_for(parts: &[Part], candidates: usize) -> usize {
    let mut members = 0;
    let fits = |part: &&Part| {
        members += part.len();
        members <= candidates
    };
    parts.iter().take_while(fits).count().max(1).min(parts.len())
}
