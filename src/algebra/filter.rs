//! Intersection and difference: one set's members, filtered by each of the others.

use core::ops::ControlFlow;

use super::mixed::{clip, filter_mixed};
use super::{cap, filter_by, pair};
use crate::blob::{Buffer, KIB, SLACK, Stack};
use crate::kernel::{Keep, method};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

/// Bytes of stack for the members that pass through all the other sets together, beside a result.
const ROOM: usize = 4 * KIB + SLACK;

/// A list of any kind of set, so that the code below is compiled only once.
pub(super) trait Sets {
    fn len(&self) -> usize;
    fn nth(&self, n: usize) -> &IntSetView;
}

impl<S: AsRef<IntSetView>> Sets for &[S] {
    fn len(&self) -> usize {
        <[S]>::len(self)
    }

    fn nth(&self, n: usize) -> &IntSetView {
        self[n].as_ref()
    }
}

/// The set that is filtered, and which of its members stay.
pub(super) struct Filter<'a> {
    pub sets: &'a dyn Sets,
    pub source: usize,
    /// A member stays if it is in each of the first so many sets, and in none of the rest.
    pub required: usize,
}

impl<'a> Filter<'a> {
    /// An intersection starts from the smallest set, so the time follows that one.
    #[inline]
    fn intersection(sets: &'a dyn Sets) -> Result<Self, Error> {
        let source = (0..sets.len()).min_by_key(|&i| sets.nth(i).len());
        Ok(Self { sets, source: source.ok_or(Error::Argument)?, required: sets.len() })
    }

    #[inline]
    fn difference(sets: &'a dyn Sets) -> Result<Self, Error> {
        (sets.len() > 0).then_some(Self { sets, source: 0, required: 1 }).ok_or(Error::Argument)
    }

    fn source(&self) -> &'a IntSetView {
        self.sets.nth(self.source)
    }

    /// What the `n`th set does to the source.
    fn keep(&self, n: usize) -> Keep {
        if n < self.required { Keep::INTERSECTION } else { Keep::DIFFERENCE }
    }

    /// The other set, if there is just one. It does what [`keep`](Self::keep) says of set 1.
    fn only_other(&self) -> Option<&'a IntSetView> {
        (self.sets.len() == 2).then(|| self.sets.nth(1 - self.source))
    }

    #[inline(never)]
    fn collect(&self) -> Result<IntSet, Error> {
        by_width!(self.source().width(), W => self.collect_as::<W>())
    }

    #[inline(never)]
    fn collect_as<const W: usize>(&self) -> Result<IntSet, Error> {
        let members = self.source().members::<W>();
        let mut stack = Stack::<W, { 4 * KIB }>::new();
        let mut out = stack.buffer_for(members.len())?;
        match self.only_other() {
            Some(other) => filter_by(members, other, self.keep(1), &mut out),
            None => self.in_pieces::<W, ROOM>(members, u64::MAX, false, &mut |kept| {
                out.append(kept);
                ControlFlow::Continue(())
            }),
        }
        IntSet::from_buffer(out)
    }

    #[inline(never)]
    fn count(&self, limit: u64) -> u64 {
        let len = self.source().len() as u64;
        // With no limit in reach there is no need for pieces, and no member is written.
        if let Some(other) = self.only_other()
            && let Some(pair) = pair::of(&[self.source(), other])
            && cap(limit) >= len
        {
            let shared = pair::count_shared(pair);
            return if self.keep(1) == Keep::INTERSECTION { shared } else { len - shared };
        }
        // A long set less a short one: counting what they share takes the short one's time.
        if self.keep(1) == Keep::DIFFERENCE
            && self.only_other().is_some_and(|other| (other.len() as u64) < len)
            && cap(limit) >= len
        {
            return len - Self { sets: self.sets, source: 1, required: 2 }.count(0);
        }
        self.count_first(usize::MAX, limit)
    }

    /// How many of the source's first `len` members stay, up to `limit`.
    fn count_first(&self, len: usize, limit: u64) -> u64 {
        let (source, len) = (self.source(), self.source().len().min(len));
        by_width!(source.width(), W => self.count_among(&source.members::<W>()[..len], cap(limit)))
    }

    fn count_among<const W: usize>(&self, members: &[Member<W>], limit: u64) -> u64 {
        let mut count = 0;
        self.in_pieces::<W, ROOM>(members, limit, false, &mut |kept| {
            count += kept.len() as u64;
            if count < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        count.min(limit)
    }

    /// Hands the members that stay to `receive`, a piece at a time, in `BYTES` of stack. The first
    /// pieces are small if it wants only `limit`. The pieces may come `backwards`, but each one
    /// ascends. A piece that has nothing left skips the remaining sets. Nothing is allocated.
    #[inline(never)]
    pub fn in_pieces<const W: usize, const BYTES: usize>(
        &self,
        all: &[Member<W>],
        limit: u64,
        backwards: bool,
        receive: &mut Receiver<W>,
    ) {
        // A piece passes from one buffer to another. With just one other set it needs only one.
        let (mut stack, mut rest) = (Stack::<W, BYTES>::new(), all);
        let most = match self.sets.len() {
            ..=2 => Stack::<W, BYTES>::CAPACITY,
            _ => Stack::<W, BYTES>::HALF,
        };
        while !rest.is_empty() {
            let len = method::next_piece(all.len() - rest.len(), limit).clamp(1, most);
            let [mut spare, mut filtered] = stack.split(len);
            let mut kept;
            match backwards {
                false => (kept, rest) = rest.split_at(len.min(rest.len())),
                true => (rest, kept) = rest.split_at(rest.len().saturating_sub(len)),
            }
            for i in 0..self.sets.len() {
                if kept.is_empty() {
                    break;
                }
                if i != self.source
                    && filter_piece(kept, self.sets.nth(i), self.keep(i), &mut spare)
                {
                    core::mem::swap(&mut filtered, &mut spare);
                    kept = &filtered;
                }
            }
            if receive(kept).is_break() {
                return;
            }
        }
    }
}

type Receiver<'a, const W: usize> = dyn FnMut(&[Member<W>]) -> ControlFlow<()> + 'a;

/// Filters `piece`, which is not empty, by the stretch of `other` that it spans. False if it plainly
/// stays whole, and otherwise `out` has what stays.
fn filter_piece<const W: usize>(
    piece: &[Member<W>],
    other: &IntSetView,
    keep: Keep,
    out: &mut Buffer<W>,
) -> bool {
    let (first, last) = (piece[0].get(), piece[piece.len() - 1].get());
    out.truncate(0);
    if piece.len() == 1 {
        // One search, where finding the stretch would take two.
        return other.contains(first) != (keep == Keep::INTERSECTION);
    }
    by_width!(other.width(), B => {
        let stretch = clip(other.members::<B>(), first, last);
        let may_change = keep == Keep::INTERSECTION || !stretch.is_empty();
        if may_change {
            filter_mixed(piece, stretch, keep, out);
        }
        may_change
    })
}

/// Whether the first set is given again, so that its difference is empty.
fn repeats_first<S: AsRef<IntSetView>>(sets: &[S]) -> bool {
    sets.iter().skip(1).any(|set| core::ptr::addr_eq(set.as_ref(), sets[0].as_ref()))
}

/// How many members the sets after the first have, if those are best united first.
#[inline]
fn to_unite_first<S: AsRef<IntSetView>>(sets: &[S]) -> Option<u64> {
    let (first, others) = sets.split_first()?;
    let members = others.iter().map(|set| set.as_ref().len() as u64).sum();
    // A union of more members might be too large for a set.
    let may_unite = !others.is_empty() && members <= u32::MAX.into();
    (may_unite && method::unites_first(first.as_ref().len(), others.len(), members))
        .then_some(members)
}

#[inline(never)]
fn subtract<S: AsRef<IntSetView>>(sets: &[S]) -> Result<IntSet, Error> {
    if repeats_first(sets) {
        return IntSet::from_slice(&[]);
    }
    if to_unite_first(sets).is_some() {
        return Filter::difference(&[sets[0].as_ref(), &IntSet::union_of(&sets[1..])?].as_slice())?
            .collect();
    }
    Filter::difference(&sets)?.collect()
}

#[inline(never)]
fn count_intersection<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
    Ok(Filter::intersection(&sets)?.count(limit))
}

impl IntSet {
    /// The members that are in every one of `sets`, which must not be empty.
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
            None => Filter::intersection(&sets)?.collect(),
        }
    }

    /// The members of the first of `sets` that are in none of the others.
    #[inline(always)]
    pub fn difference_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::DIFFERENCE),
            None => subtract(sets),
        }
    }

    /// The size of the intersection. A `limit` above 0 caps the answer and ends the work early.
    #[inline(always)]
    pub fn intersection_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        match pair::of(sets) {
            Some(pair) if limit == 0 => Ok(pair::count_shared(pair)),
            _ => count_intersection(sets, limit),
        }
    }

    /// The size of the difference. A `limit` above 0 caps the answer and ends the work early.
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

/// The size of `a` less `b`, up to `limit`.
pub(super) fn count_difference(a: &IntSetView, b: &IntSetView, limit: u64) -> u64 {
    Filter { sets: &[a, b].as_slice(), source: 0, required: 1 }.count(limit)
}
