//! Intersection and difference: one set's members, filtered by each of the others.

use core::mem::MaybeUninit;
use core::ops::Range;

use super::direction::Direction;
use super::mixed::{between, filter_mixed};
use super::pair::Mixed;
use super::plan::{Plan, Sets, shortest};
use super::{cap, filter_by, pair};
use crate::blob::{Buffer, KIB, SLACK, Stack};
use crate::kernel::{Keep, method};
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
    /// Sets up an intersection. The source is the shortest set, so that the time depends on the
    /// shortest length. For two sets of similar length the source is the narrower set, because the
    /// other set is converted to the source's width.
    #[inline]
    fn intersection<S: AsRef<IntSetView>>(sets: &'a &[S]) -> Result<Self, Error> {
        let mut source = shortest(sets).ok_or(Error::Argument)?;
        if let [_, _] = sets {
            let (short, long) = (sets[source].as_ref(), sets[1 - source].as_ref());
            if long.width() < short.width() && long.len() / 2 <= short.len() {
                source = 1 - source;
            }
        }
        Ok(Self { sets, source, required: sets.len() })
    }

    #[inline]
    fn difference(sets: &'a dyn Sets) -> Result<Self, Error> {
        (sets.len() > 0).then_some(Self { sets, source: 0, required: 1 }).ok_or(Error::Argument)
    }

    fn source(&self) -> &'a IntSetView {
        self.sets.nth(self.source)
    }

    /// Returns whether the `n`th set is intersected with the source or subtracted from it.
    fn keep(&self, n: usize) -> Keep {
        if n < self.required { Keep::INTERSECTION } else { Keep::DIFFERENCE }
    }

    /// Returns the set that is not the source, if there are exactly two sets. `self.keep(1)` gives
    /// the operation, whichever of the two is the source.
    fn only_other(&self) -> Option<&'a IntSetView> {
        (self.sets.len() == 2).then(|| self.sets.nth(1 - self.source))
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
        match self.only_other() {
            Some(other) => filter_by(members, other.into(), self.keep(1), &mut out),
            None => {
                self.in_order::<W>(members.len(), u64::MAX, &mut |kept| out.append(kept));
            }
        }
        IntSet::from_buffer(out)
    }

    #[inline(never)]
    fn count(&self, limit: u64) -> u64 {
        let len = self.source().len() as u64;
        // If stopping at the limit would save no work, count the shared members in one call, which
        // needs no pieces and writes no members.
        if let Some(other) = self.only_other()
            && (cap(limit) >= len || method::counts_past_limit(self.source().len(), other.len()))
            && let Some(shared) = pair::try_count_shared([self.source(), other])
        {
            let stay = if self.keep(1) == Keep::INTERSECTION { shared } else { len - shared };
            return stay.min(cap(limit));
        }
        // To subtract a short set from a long source, count the members that they share. The time
        // for that depends on the short set.
        if self.keep(1) == Keep::DIFFERENCE
            && self.only_other().is_some_and(|other| (other.len() as u64) < len)
            && cap(limit) >= len
        {
            return len - Self { sets: self.sets, source: 1, required: 2 }.count(0);
        }
        self.count_first(usize::MAX, limit)
    }

    /// Returns how many of the source's first `len` members stay, up to `limit`.
    fn count_first(&self, len: usize, limit: u64) -> u64 {
        let len = self.source().len().min(len);
        by_width!(self.source().width(), W => self.in_order::<W>(len, cap(limit), &mut |_| ()))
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
        let mut room = if others > 1 && end - at > 2 * most { method::TRIAL_PIECE } else { most };
        let mut steps = [MaybeUninit::uninit(); _];
        let mut plan = Plan::new(self.sets, self.source, self.required, &mut steps);
        let (mut tried, mut found) = (0, 0);
        while at < end && found < limit {
            let len = method::next_piece(tried, found, limit).min(room).min(end - at);
            let [mut spare, mut filtered] = scratch.split(len);
            let mut kept = &members[direction.indices(members.len(), at..at + len)];
            let [_, last_key] = direction.keys(kept[0].get(), kept[len - 1].get());
            (at, tried, room) = (at + len, tried + len, most);

            let progress = at as f32 / members.len() as f32;
            let (mut next, mut gap_in) = (plan.first(), None);
            while let Some(place) = next {
                let (set, keep, before) = (self.sets.nth(place), self.keep(place), kept.len());
                match filter_piece(kept, set, keep, direction, progress, &mut spare) {
                    Outcome::AllStay => {}
                    Outcome::InGap => (kept, gap_in) = (&[], Some(set)),
                    Outcome::Filtered => {
                        core::mem::swap(&mut filtered, &mut spare);
                        kept = &filtered;
                    }
                }
                if at < end && others > 1 {
                    plan.learn(place, method::worth(before, kept.len(), members.len(), set.len()));
                }
                next = if kept.is_empty() { None } else { plan.next() };
            }
            if let Some(set) = gap_in.filter(|_| at < end) {
                // The required `set` has no members in this piece's range. No member of the source
                // can stay until the next member of `set`, so skip ahead to that key.
                let Some(key) =
                    direction.key_at(set.into(), direction.seek_past(set.into(), last_key))
                else {
                    break;
                };
                let skipped = direction.seek(direction.split(self.source().into(), at)[1], key);
                at += skipped;
                tried -= if method::is_long_skip(skipped, len) { len } else { 0 };
            }
            receive(kept);
            found += kept.len() as u64;
        }
        found.min(limit)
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

/// Filters `piece`, which is not empty, by `other`. `progress` is the fraction of the source that
/// the walk has passed, including this piece.
#[inline(always)]
fn filter_piece<const W: usize>(
    piece: &[Member<W>],
    other: &IntSetView,
    keep: Keep,
    direction: Direction,
    progress: f32,
    out: &mut Buffer<W>,
) -> Outcome {
    let (first, last) = (piece[0].get(), piece[piece.len() - 1].get());
    out.truncate(0);
    if piece.len() == 1 {
        let stays = other.contains(first) == (keep == Keep::INTERSECTION);
        return if stays { Outcome::AllStay } else { Outcome::Filtered };
    }
    let stretch = stretch_of(other, [first, last], piece.len(), direction, progress);
    if stretch.is_empty() {
        return if keep == Keep::INTERSECTION { Outcome::InGap } else { Outcome::AllStay };
    }
    by_width!(other.width(), B => filter_mixed(piece, &other.members::<B>()[stretch], keep, out));
    Outcome::Filtered
}

/// Returns a range of indices that includes all the members of `set` from `first` to `last`, and
/// may include others. `first` and `last` are the ends of a piece of `len` members.
#[inline(never)]
fn stretch_of(
    set: &IntSetView,
    [first, last]: [i64; 2],
    len: usize,
    direction: Direction,
    progress: f32,
) -> Range<usize> {
    let mut indices = 0..set.len();
    if let Some(reach) = method::likely_reach(progress, set.len())
        && direction.key_at(set.into(), reach) > Some(direction.keys(first, last)[1])
    {
        indices = direction.indices(set.len(), 0..reach);
    }
    if !method::clips(len, indices.len()) {
        return indices;
    }
    let start = indices.start;
    let within = by_width!(set.width(), W => between(&set.members::<W>()[indices], first, last));
    start + within.start..start + within.end
}

/// Returns whether the first set appears again in the list, in which case the difference is empty.
fn repeats_first<S: AsRef<IntSetView>>(sets: &[S]) -> bool {
    sets.iter().skip(1).any(|set| core::ptr::addr_eq(set.as_ref(), sets[0].as_ref()))
}

/// Decides whether a difference should unite the sets after the first, and subtract that union. If
/// so, returns the total number of members in those sets.
#[inline]
fn to_unite_first<S: AsRef<IntSetView>>(sets: &[S]) -> Option<u64> {
    let (first, others) = sets.split_first()?;
    let members = others.iter().map(|set| set.as_ref().len() as u64).sum();
    // With more than `u32::MAX` members in total, the union might be too large for a set.
    let may_unite = !others.is_empty() && members <= u32::MAX.into();
    (may_unite && method::unites_first(first.as_ref().len(), others.len(), members))
        .then_some(members)
}

#[inline(never)]
fn intersect<S: AsRef<IntSetView>>(sets: &[S]) -> Result<IntSet, Error> {
    match Mixed::of(sets, Keep::INTERSECTION) {
        Some(pair) => pair.make(),
        None => Filter::intersection(&sets)?.collect(),
    }
}

#[inline(never)]
fn subtract<S: AsRef<IntSetView>>(sets: &[S]) -> Result<IntSet, Error> {
    if let Some(pair) = Mixed::of(sets, Keep::DIFFERENCE) {
        return pair.make();
    }
    if repeats_first(sets) {
        return IntSet::from_slice(&[]);
    }
    if to_unite_first(sets).is_some() {
        let others = IntSet::union_of(&sets[1..])?;
        return Filter::difference(&[sets[0].as_ref(), &others].as_slice())?.collect();
    }
    Filter::difference(&sets)?.collect()
}

#[inline(never)]
fn count_intersection<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
    match Mixed::of(sets, Keep::INTERSECTION) {
        Some(pair) if limit == 0 => Ok(pair.count_shared()),
        _ => Ok(Filter::intersection(&sets)?.count(limit)),
    }
}

impl IntSet {
    /// Returns the members that are in every one of `sets`, which must not be empty.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// let sets = [IntSet::from([1, 2, 3]), IntSet::from([2, 3, 1 << 40]), IntSet::from([3, 4])];
    /// assert_eq!(IntSet::intersection_of(&sets)?, IntSet::from([3]));
    /// assert_eq!(IntSet::difference_of(&sets)?, IntSet::from([1]));
    /// assert_eq!(IntSet::union_len(&sets, 0)?, 5);
    /// # Ok::<(), intset::Error>(())
    /// ```
    #[inline(always)]
    pub fn intersection_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::INTERSECTION),
            None => intersect(sets),
        }
    }

    /// Returns the members of the first of `sets` that are in none of the others.
    #[inline(always)]
    pub fn difference_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::DIFFERENCE),
            None => subtract(sets),
        }
    }

    /// Returns the size of the intersection. A `limit` above 0 caps the answer and ends the work
    /// early.
    #[inline(always)]
    pub fn intersection_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        match pair::of(sets) {
            Some(pair) if limit == 0 => Ok(pair::count_shared(pair)),
            _ => count_intersection(sets, limit),
        }
    }

    /// Returns the size of the difference. A `limit` above 0 caps the answer and ends the work
    /// early.
    pub fn difference_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        let filter = Filter::difference(&sets)?;
        if repeats_first(sets) {
            return Ok(0);
        }
        let Some(members) = to_unite_first(sets) else { return Ok(filter.count(limit)) };
        let first = method::to_filter_before_uniting(sets.len() - 1, members);
        if limit > 0 && filter.count_first(first, limit) == limit {
            return Ok(limit);
        }
        Ok(count_difference(filter.source(), &Self::union_of(&sets[1..])?, limit))
    }
}

/// Returns how many members of `a` are not in `b`, up to `limit`. A limit of 0 means no limit.
pub(super) fn count_difference(a: &IntSetView, b: &IntSetView, limit: u64) -> u64 {
    Filter { sets: &[a, b].as_slice(), source: 0, required: 1 }.count(limit)
}
