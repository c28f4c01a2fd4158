//! Intersection and difference: one set's members, sifted through each of the others.

use core::ops::ControlFlow;

use super::mixed::{clip, filter_mixed, is_lopsided};
use super::{SMALL_RESULT, cap, filter_by};
use crate::blob::{Buffer, Stack};
use crate::kernel::{self, Keep};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

/// Members that pass through all the other sets together, on the stack.
const PIECE: usize = 512;

/// The set that is sifted, and which of its members stay.
struct Sieve<'a, S> {
    sets: &'a [S],
    source: usize,
    keep: Keep,
}

impl<'a, S: AsRef<IntSetView>> Sieve<'a, S> {
    /// An intersection starts from the smallest set, so the time follows that one.
    #[inline]
    fn intersection(sets: &'a [S]) -> Result<Self, Error> {
        let source = (0..sets.len()).min_by_key(|&i| sets[i].as_ref().len());
        Ok(Self { sets, source: source.ok_or(Error::Argument)?, keep: Keep::INTERSECTION })
    }

    #[inline]
    fn difference(sets: &'a [S]) -> Result<Self, Error> {
        sets.first()
            .map(|_| Self { sets, source: 0, keep: Keep::DIFFERENCE })
            .ok_or(Error::Argument)
    }

    fn source(&self) -> &'a IntSetView {
        self.sets[self.source].as_ref()
    }

    /// The other set, if there is just one.
    fn only_other(&self) -> Option<&'a IntSetView> {
        (self.sets.len() == 2).then(|| self.sets[1 - self.source].as_ref())
    }

    #[inline]
    fn collect(&self) -> Result<IntSet, Error> {
        by_width!(self.source().width(), W => self.collect_as::<W>())
    }

    #[inline(never)]
    fn collect_as<const W: usize>(&self) -> Result<IntSet, Error> {
        let members = self.source().members::<W>();
        let mut stack = Stack::<W, SMALL_RESULT>::new();
        let mut out = stack.buffer_for(members.len())?;
        match self.only_other() {
            Some(other) => filter_by(members, other, self.keep, &mut out),
            None => self.sift(members, &mut |kept| {
                out.append(kept);
                ControlFlow::Continue(())
            }),
        }
        IntSet::from_buffer(out)
    }

    fn count(&self, limit: u64) -> u64 {
        let len = self.source().len() as u64;
        // A long set less a short one: counting what they share takes the short one's time.
        if self.keep == Keep::DIFFERENCE
            && self.only_other().is_some_and(|other| (other.len() as u64) < len)
            && cap(limit) >= len
        {
            return len - Self { sets: self.sets, source: 1, keep: Keep::INTERSECTION }.count(0);
        }
        self.count_first(usize::MAX, limit)
    }

    /// How many of the source's first `len` members stay, up to `limit`.
    fn count_first(&self, len: usize, limit: u64) -> u64 {
        let (source, len) = (self.source(), self.source().len().min(len));
        by_width!(source.width(), W => self.count_among(&source.members::<W>()[..len], cap(limit)))
    }

    fn count_among<const W: usize>(&self, members: &[Member<W>], limit: u64) -> u64 {
        // Two sets that are alike need no members written.
        if let Some(other) = self.only_other()
            && other.width().bytes() == W
            && limit >= members.len() as u64
            && !is_lopsided(members.len(), other.members::<W>())
        {
            let shared = kernel::count_shared(members, other.members());
            return if self.keep == Keep::INTERSECTION { shared } else { members.len() - shared }
                as u64;
        }
        let mut count = 0;
        self.sift(members, &mut |kept| {
            count += kept.len() as u64;
            if count < limit { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        count.min(limit)
    }

    /// Hands the members that stay to `sink`, a piece at a time. A piece that has nothing left
    /// skips the remaining sets. Nothing is allocated.
    #[inline(never)]
    fn sift<const W: usize>(&self, members: &[Member<W>], sink: &mut Sink<W>) {
        let (mut first, mut second) = (Stack::<W, PIECE>::new(), Stack::<W, PIECE>::new());
        let (mut kept, mut spare) = (first.buffer(), second.buffer());
        for piece in members.chunks(PIECE) {
            kept.truncate(0);
            kept.append(piece);
            for (i, other) in self.sets.iter().enumerate() {
                if kept.is_empty() {
                    break;
                }
                if i != self.source {
                    sift_once(&mut kept, other.as_ref(), self.keep, &mut spare);
                }
            }
            if sink(&kept).is_break() {
                return;
            }
        }
    }
}

type Sink<'a, const W: usize> = dyn FnMut(&[Member<W>]) -> ControlFlow<()> + 'a;

/// Filters `kept`, which is not empty, by the stretch of `other` that it spans.
fn sift_once<'a, const W: usize>(
    kept: &mut Buffer<'a, W>,
    other: &IntSetView,
    keep: Keep,
    spare: &mut Buffer<'a, W>,
) {
    let (first, last) = (kept[0].get(), kept[kept.len() - 1].get());
    by_width!(other.width(), B => {
        let stretch = clip(other.members::<B>(), first, last);
        if keep == Keep::INTERSECTION || !stretch.is_empty() {
            spare.truncate(0);
            filter_mixed(kept, stretch, keep, spare);
            core::mem::swap(kept, spare);
        }
    })
}

/// The mean length of all but the first set, if they are many and short. Sifting a long set
/// through each of those would cost the product of the sizes, so they are united first.
#[inline]
fn many_short_others<S: AsRef<IntSetView>>(sets: &[S]) -> Option<usize> {
    let (first, others) = sets.split_first().filter(|(_, others)| others.len() >= 8)?;
    let total: u64 = others.iter().map(|set| set.as_ref().len() as u64).sum();
    let mean = u32::try_from(total).ok()? as usize / others.len();
    (mean < first.as_ref().len() / 16).then_some(mean)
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
    #[inline]
    pub fn intersection_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        Sieve::intersection(sets)?.collect()
    }

    /// The members of the first of `sets` that are in none of the others.
    #[inline]
    pub fn difference_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        if many_short_others(sets).is_some() {
            return Self::difference_of(&[sets[0].as_ref(), &Self::union_of(&sets[1..])?]);
        }
        Sieve::difference(sets)?.collect()
    }

    /// The size of the intersection. A `limit` above 0 caps the answer and ends the work early.
    pub fn intersection_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        Ok(Sieve::intersection(sets)?.count(limit))
    }

    /// The size of the difference. A `limit` above 0 caps the answer and ends the work early.
    pub fn difference_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        let sieve = Sieve::difference(sets)?;
        let Some(mean) = many_short_others(sets) else { return Ok(sieve.count(limit)) };
        // Sifting this many members costs about as much as the union, and may reach the limit.
        if limit > 0 && sieve.count_first(mean.max(PIECE), limit) == limit {
            return Ok(limit);
        }
        Ok(count_difference(sieve.source(), &Self::union_of(&sets[1..])?, limit))
    }
}

/// The size of `a` less `b`, up to `limit`.
pub(super) fn count_difference(a: &IntSetView, b: &IntSetView, limit: u64) -> u64 {
    Sieve { sets: &[a, b], source: 0, keep: Keep::DIFFERENCE }.count(limit)
}
