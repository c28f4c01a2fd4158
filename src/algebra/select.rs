//! Reading one page of a query's result, without building the whole result. A query intersects some
//! sets, and subtracts others.

use core::ops::{Range, RangeBounds};

use super::direction::Direction;
use super::filter::Filter;
use super::mixed::between;
use super::page::Page;
use super::plan::{Sets, shortest};
use super::{cap, groups, pair, thresholds};
use crate::blob::{KIB, SLACK, Stack};
use crate::kernel::shape::{TINY, is_tiny};
use crate::kernel::{self, Keep};
use crate::member::by_width;
use crate::set::inclusive;
use crate::{Error, IntSet, IntSetView};

/// The bytes of stack for the pieces that are being filtered. Each piece costs some searches and
/// the set-up of a merge, so the pieces are as large as the limit on stack use allows.
const ROOM: usize = 8 * KIB + SLACK;

/// The members that are in all of some sets and in none of some others, to be read a page at a time.
///
/// ```
/// use intset::{IntSet, Query};
///
/// let [red, round, sold] = [1..100, 50..200, 98..99].map(IntSet::from_iter);
/// let query = Query { all: &[&red, &round], none: &[&sold], descending: true };
/// let mut page = [0; 3];
/// assert_eq!(query.select(.., &mut page), Ok(3));
/// assert_eq!(page, [99, 97, 96]);
/// assert_eq!(query.select(..page[2], &mut page), Ok(3));
/// assert_eq!(page, [95, 94, 93]);
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Query<'a, S> {
    /// A member is in each of these sets. There must be at least one, unless a group is given.
    pub all: &'a [S],
    /// A member is in none of these sets.
    pub none: &'a [S],
    /// Whether the largest members come first.
    pub descending: bool,
}

impl<S: AsRef<IntSetView>> Query<'_, S> {
    /// Fills `page` with the first members that lie within `values`, and returns how many it wrote.
    /// It allocates nothing. At worst, it looks up each member that it passes in each set.
    pub fn select(&self, values: impl RangeBounds<i64>, page: &mut [i64]) -> Result<usize, Error> {
        self.select_any(&[], values, page)
    }

    /// As [`select`](Self::select), but a member must also be in at least one set of each of the
    /// `groups`. An empty group matches nothing.
    ///
    /// With a group, it may allocate scratch space whose size depends on the number of sets, and not
    /// on their sizes. If an allocation fails, part of `page` may have been written.
    ///
    /// ```
    /// use intset::{IntSet, Query};
    ///
    /// let [red, blue, in_stock, sold] = [1..4, 8..12, 2..10, 8..9].map(IntSet::from_iter);
    /// let query = Query { all: &[&in_stock], none: &[&sold], descending: false };
    /// let mut page = [0; 2];
    /// assert_eq!(query.select_any(&[&[&red, &blue]], .., &mut page), Ok(2));
    /// assert_eq!(page, [2, 3]);
    /// assert_eq!(query.count_any(&[&[&red, &blue]], .., 0), Ok(3));
    /// ```
    pub fn select_any(
        &self,
        groups: &[&[S]],
        values: impl RangeBounds<i64>,
        page: &mut [i64],
    ) -> Result<usize, Error> {
        let (min, max) = inclusive(values).unwrap_or((1, 0));
        self.run(groups, [min, max], page.len() as u64, page).map(|written| written as usize)
    }

    /// Returns how many members [`select_any`](Self::select_any) would find. `groups` may be empty.
    /// A `limit` above 0 caps the answer and ends the work early.
    pub fn count_any(
        &self,
        groups: &[&[S]],
        values: impl RangeBounds<i64>,
        limit: u64,
    ) -> Result<u64, Error> {
        let (min, max) = inclusive(values).unwrap_or((1, 0));
        self.run(groups, [min, max], cap(limit), &mut [0_i64; 0])
    }

    /// Counts up to `limit` members of the result, and writes as many of them as `page` holds.
    #[inline]
    pub(crate) fn run(
        &self,
        groups: &[impl AsRef<[S]>],
        [min, max]: [i64; 2],
        limit: u64,
        slots: &mut [impl From<i64>],
    ) -> Result<u64, Error> {
        let mut page = Page { slots, descending: self.descending };
        if let [group] = groups
            && let sets @ [_, ..] = group.as_ref()
            && self.len() == 0
            && (min, max) == (i64::MIN, i64::MAX)
            && page.is_full()
            && limit > 0
        {
            return IntSet::union_len(sets, limit);
        }
        if !groups.is_empty() {
            return groups::select(self, groups, [min, max], limit, &mut page);
        }
        if self.len() == 2 && !self.all.is_empty() {
            let keep = if self.none.is_empty() { Keep::INTERSECTION } else { Keep::DIFFERENCE };
            let (a, b) = (self.nth(0), self.nth(1));
            if a.len() <= TINY && b.len() <= TINY {
                return Ok(
                    by_width!(a.width(), W => select_tiny::<W>(&mut page, a, b, keep, [min, max]))
                        .min(limit),
                );
            }
        }
        self.without_groups(min, max, limit, &mut page)
    }

    /// Runs a query that has no groups. It is not inlined, so that its large buffer is not on the
    /// stack during a query with groups.
    #[inline(never)]
    fn without_groups(
        &self,
        min: i64,
        max: i64,
        limit: u64,
        page: &mut Page<impl From<i64>>,
    ) -> Result<u64, Error> {
        let direction = Direction::new(self.descending);
        // The source, which the other sets filter, is the required set with the fewest members in
        // the range.
        let mut source = shortest(self.all).ok_or(Error::Argument)?;
        let mut indices = within(self.all[source].as_ref(), min, max);
        if (min, max) != (i64::MIN, i64::MAX)
            && thresholds::compares_in_range(indices.len(), self.all.len())
        {
            let shortest = source;
            for (place, set) in self.all.iter().enumerate().filter(|&(place, _)| place != shortest)
            {
                let others = within(set.as_ref(), min, max);
                if others.len() < indices.len() {
                    (source, indices) = (place, others);
                }
            }
        }
        let (filter, set) =
            (Filter { sets: self, source, required: self.all.len() }, self.all[source].as_ref());
        Ok(by_width!(set.width(), W => {
            let mut stack = Stack::<W, ROOM>::new();
            filter.in_pieces(indices, limit, direction, &mut stack.buffer(), &mut |kept| page.add(kept))
        }))
    }
}

/// Returns the indices of the members from `min` to `max`.
#[inline(never)]
fn within(set: &IntSetView, min: i64, max: i64) -> Range<usize> {
    by_width!(set.width(), W => between(set.members::<W>(), min, max))
}

impl<S: AsRef<IntSetView>> Sets for Query<'_, S> {
    fn len(&self) -> usize {
        self.all.len() + self.none.len()
    }

    fn nth(&self, n: usize) -> &IntSetView {
        self.all.get(n).unwrap_or_else(|| &self.none[n - self.all.len()]).as_ref()
    }
}

/// Writes the result for two sets of up to [`TINY`] members each, and returns its size. Such
/// sets need no plan, no pieces and no large stack frame. `W` is the width of `a`.
#[inline(never)]
fn select_tiny<const W: usize>(
    page: &mut Page<impl From<i64>>,
    a: &IntSetView,
    b: &IntSetView,
    keep: Keep,
    [min, max]: [i64; 2],
) -> u64 {
    let mut stacks = [const { Stack::<W, { TINY * 8 }>::new() }; 2];
    let [mut converted, mut kept] = stacks.each_mut().map(Stack::buffer);
    let b =
        if b.width() == a.width() { b.members() } else { pair::convert(b.into(), &mut converted) };
    match is_tiny(a.members(), b) {
        true => kernel::combine_tiny(a.members(), b, keep, &mut kept),
        false => kernel::combine(a.members(), b, keep, &mut kept),
    }
    let kept = &kept[between(&kept, min, max)];
    page.add(kept);
    kept.len() as u64
}
