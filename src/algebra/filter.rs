//! Filters one set's members by each of several others, a piece at a time.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::direction::Direction;
use super::mixed::{clip_part, filter_by};
use super::plan::{Plan, Sets};
use super::thresholds;
use crate::blob::{Buffer, KIB, Part, SLACK, Stack};
use crate::kernel::Keep;
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

/// The bytes of stack for the pieces that are being filtered. The result's buffer is on the stack
/// at the same time.
const ROOM: usize = 4 * KIB + SLACK;

/// An intersection or a difference. The set at index `source` of `sets` is called the source, and
/// each of the other sets filters its members.
pub(super) struct Filter<'a> {
    pub sets: &'a dyn Sets,
    pub source: usize,
    /// A member stays if it is in each of the first `required` sets, and in none of the rest.
    pub required: usize,
}

impl<'a> Filter<'a> {
    fn source(&self) -> &'a IntSetView {
        self.sets.nth(self.source)
    }

    /// Returns whether the `n`th set is intersected with the source or subtracted from it.
    fn keep(&self, n: usize) -> Keep {
        if n < self.required { Keep::INTERSECTION } else { Keep::DIFFERENCE }
    }

    #[inline(never)]
    pub fn collect(&self) -> Result<IntSet, Error> {
        by_width!(self.source().width(), W => self.collect_as::<W>())
    }

    #[inline(never)]
    fn collect_as<const W: usize>(&self) -> Result<IntSet, Error> {
        let members = self.source().members::<W>();
        let mut stack = Stack::<W, { 2 * KIB }>::new();
        let mut out = stack.buffer_for(members.len())?;
        if self.sets.len() == 2 {
            // Set 1 gives the operation, whichever of the two is the source.
            filter_by(members, self.sets.nth(1 - self.source).into(), self.keep(1), &mut out);
        } else {
            self.in_order::<W>(members.len(), u64::MAX, &mut |kept| out.append(kept));
        }
        IntSet::from_buffer(out)
    }

    /// Returns how many of the source's first `len` members stay, up to `limit`.
    #[inline(never)]
    pub fn count(&self, len: usize, limit: u64) -> u64 {
        let len = self.source().len().min(len);
        by_width!(self.source().width(), W => self.in_order::<W>(len, limit, &mut |_| ()))
    }

    /// Runs [`in_pieces`](Self::in_pieces) on the first `len` members, in ascending order, with
    /// scratch space on the stack.
    #[inline(never)]
    fn in_order<const W: usize>(
        &self,
        len: usize,
        limit: u64,
        receive: &mut dyn FnMut(&[Member<W>]),
    ) -> u64 {
        let mut stack = Stack::<W, ROOM>::new();
        self.in_pieces(0..len, limit, Direction::ASCENDING, &mut stack.buffer(), receive)
    }

    /// Filters the source's members at `indices`, a piece at a time in `scratch`, and passes the
    /// members that stay to `receive`. The pieces come in the order of `direction`, but the members
    /// within each piece ascend. Stops once `limit` members have stayed, and returns their number,
    /// up to `limit`. Nothing is allocated.
    #[inline(never)]
    pub fn in_pieces<const W: usize>(
        &self,
        indices: Range<usize>,
        limit: u64,
        direction: Direction,
        scratch: &mut Buffer<W>,
        receive: &mut dyn FnMut(&[Member<W>]),
    ) -> u64 {
        let members = self.source().members::<W>();
        let Range { start: mut at, end } = direction.indices(members.len(), indices);
        // Each set filters the piece from one half of `scratch` into the other half. With just one
        // other set, a single buffer is enough, so the piece can fill all of `scratch`.
        let others = self.sets.len() - 1;
        let most = if others < 2 { scratch.spare() } else { scratch.half() };
        let mut room =
            if others > 1 && end - at > 2 * most { thresholds::TRIAL_PIECE } else { most };
        let mut steps = [MaybeUninit::uninit(); _];
        let mut plan = Plan::new(self.sets, self.source, self.required, &mut steps);
        // With just one other set, each piece after the first reads on in it from where the last ended.
        let mut unread = (others == 1).then(|| Part::from(self.sets.nth(1 - self.source)));
        let (mut tried, mut idle, mut found) = (0, 0, 0);
        while at < end && found < limit {
            let len = thresholds::next_piece(tried, idle, found, limit).min(room).min(end - at);
            let [mut spare, mut filtered] = scratch.split(len);
            let mut kept = &members[direction.indices(members.len(), at..at + len)];
            let [_, last_key] = direction.keys(kept[0].get(), kept[len - 1].get());
            (at, tried, room) = (at + len, tried + len, most);

            let progress = at as f32 / members.len() as f32;
            let (mut next, mut gap_in) = (plan.first(len), None);
            while let Some(place) = next {
                let (set, keep, before) = (self.sets.nth(place), self.keep(place), kept.len());
                let stretch = |[min, max]: [i64; 2]| match &mut unread {
                    Some(rest) if tried > len => direction.take(rest, min, max),
                    _ => stretch_of(set.into(), [min, max], before, direction, progress),
                };
                match filter_piece(kept, set, keep, stretch, &mut spare) {
                    Outcome::AllStay => {}
                    Outcome::InGap => (kept, gap_in) = (&[], Some(set)),
                    Outcome::Filtered => {
                        core::mem::swap(&mut filtered, &mut spare);
                        kept = &filtered;
                    }
                }
                if at < end && others > 1 {
                    plan.learn(
                        place,
                        thresholds::worth(before, kept.len(), members.len(), set.len()),
                    );
                }
                next = if kept.is_empty() { None } else { plan.next(kept.len()) };
            }
            if let Some(set) = gap_in.filter(|_| at < end) {
                // The required `set` has no members in this piece's range. No member of the source
                // can stay until the next member of `set`, so skip ahead to that key.
                let Some(skipped) = self.gap_after(at, set, direction, last_key) else { break };
                at += skipped;
                tried -= if thresholds::is_long_skip(skipped, len) { len } else { 0 };
            }
            receive(kept);
            found += kept.len() as u64;
            idle = if kept.is_empty() && gap_in.is_none() { len } else { 0 };
        }
        found.min(limit)
    }

    /// Returns how many of the source's members, from position `at` on, come before the first key of
    /// `set` that is above `key`. Returns `None` if `set` has no such key.
    #[inline(never)]
    fn gap_after(
        &self,
        at: usize,
        set: &IntSetView,
        direction: Direction,
        key: i64,
    ) -> Option<usize> {
        let next = direction.key_at(set.into(), direction.seek_past(set.into(), key))?;
        Some(direction.seek(direction.split(self.source().into(), at)[1], next))
    }
}

/// The result of filtering a piece by one set.
enum Outcome {
    AllStay,
    /// No member stays, because the set is required and has no members in the piece's range.
    InGap,
    /// The members that stay have been written to the output buffer.
    Filtered,
}

/// Filters `piece`, which is not empty, by `other`. `stretch` returns a part of `other` that covers
/// a range of values.
#[inline(always)]
fn filter_piece<'a, const W: usize>(
    piece: &[Member<W>],
    other: &IntSetView,
    keep: Keep,
    stretch: impl FnOnce([i64; 2]) -> Part<'a>,
    out: &mut Buffer<W>,
) -> Outcome {
    let (first, last) = (piece[0].get(), piece[piece.len() - 1].get());
    out.truncate(0);
    if piece.len() == 1 {
        let stays = other.contains(first) == (keep == Keep::INTERSECTION);
        return if stays { Outcome::AllStay } else { Outcome::Filtered };
    }
    let stretch = stretch([first, last]);
    if stretch.is_empty() {
        return if keep == Keep::INTERSECTION { Outcome::InGap } else { Outcome::AllStay };
    }
    filter_by(piece, stretch, keep, out);
    Outcome::Filtered
}

/// Returns a part of `set` that includes all its members from `min` to `max`, and may include others.
/// `min` and `max` are the ends of a piece of `len` members. `progress` is the fraction of the source that
/// the walk has passed, including that piece.
#[inline(never)]
fn stretch_of(
    mut set: Part<'_>,
    [min, max]: [i64; 2],
    len: usize,
    direction: Direction,
    progress: f32,
) -> Part<'_> {
    let is_past_piece =
        |position| direction.key_at(set, position) > Some(direction.keys(min, max)[1]);
    if is_past_piece(0) {
        return set.slice(0..0);
    }
    if let Some(reach) =
        thresholds::likely_reach(progress, set.len()).filter(|&at| is_past_piece(at))
    {
        [set, _] = direction.split(set, reach);
    }
    if thresholds::clips(len, set.len()) { clip_part(set, min, max) } else { set }
}
