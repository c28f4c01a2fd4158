//! One page of an intersection less other sets, without making the whole result.

use core::ops::{ControlFlow, RangeBounds};

use super::clip;
use super::filter::{Filter, Sets};
use crate::blob::KIB;
use crate::member::{Member, by_width};
use crate::set::inclusive;
use crate::{Error, IntSetView};

/// Each piece costs searches and a merge's set-up, so it is as large as the limit on the stack allows.
const ROOM: usize = 10 * KIB;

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
    /// A member is in each of these sets. There must be at least one.
    pub all: &'a [S],
    /// A member is in none of these sets.
    pub none: &'a [S],
    /// Whether the largest members come first.
    pub descending: bool,
}

impl<S: AsRef<IntSetView>> Query<'_, S> {
    /// Fills `page` with the first members that lie within `values`, and returns how many it wrote.
    /// It allocates nothing, and takes time only for the members that it passes.
    pub fn select(&self, values: impl RangeBounds<i64>, page: &mut [i64]) -> Result<usize, Error> {
        let (min, max) = inclusive(values).unwrap_or((1, 0));
        self.write(min, max, page)
    }

    /// As [`select`](Self::select), for C's arrays too.
    pub(crate) fn write(
        &self,
        min: i64,
        max: i64,
        page: &mut [impl From<i64>],
    ) -> Result<usize, Error> {
        // The source is the set that has the fewest members to pass.
        let in_range = |&i: &usize| self.nth(i).range(min..=max).len();
        let source = (0..self.all.len()).min_by_key(in_range).ok_or(Error::Argument)?;
        let (filter, set) =
            (Filter { sets: self, source, required: self.all.len() }, self.nth(source));
        Ok(by_width!(set.width(), W => {
            fill(&filter, clip(set.members::<W>(), min, max), self.descending, page)
        }))
    }
}

impl<S: AsRef<IntSetView>> Sets for Query<'_, S> {
    fn len(&self) -> usize {
        self.all.len() + self.none.len()
    }

    fn nth(&self, n: usize) -> &IntSetView {
        self.all.get(n).unwrap_or_else(|| &self.none[n - self.all.len()]).as_ref()
    }
}

fn fill<const W: usize>(
    filter: &Filter,
    members: &[Member<W>],
    descending: bool,
    page: &mut [impl From<i64>],
) -> usize {
    let mut written = 0;
    filter.in_pieces::<W, ROOM>(members, page.len() as u64, descending, &mut |kept| {
        let slots = page[written..].iter_mut();
        let write = |(slot, member): (&mut _, &Member<W>)| *slot = member.get().into();
        match descending {
            false => slots.zip(kept).for_each(write),
            true => slots.zip(kept.iter().rev()).for_each(write),
        }
        written = page.len().min(written + kept.len());
        if written < page.len() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    written
}
