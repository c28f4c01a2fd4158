//! A `range`, handled by arithmetic and never item by item.
#![forbid(unsafe_code)]

use std::ops::RangeInclusive;

use intset::{Error, IntSet, IntSetView};
use pyo3::prelude::*;
use pyo3::types::PyRange;

use super::value::{exact_index, index, too_large};
use crate::output::{OrRaise, push, with_capacity};
use crate::store;

const MIN: i128 = i64::MIN as i128;
const MAX: i128 = i64::MAX as i128;

/// With a step above 1, at least this many values are inserted at a time.
const PIECE: usize = 1 << 12;

/// The 64-bit values of a range, ascending. There are none if `first > last`.
#[derive(Clone, Copy)]
pub struct Progression {
    first: i64,
    last: i64,
    step: u64,
    /// Whether the range has other values, which no set can hold.
    clipped: bool,
}

impl Progression {
    /// The values from `low` to `high`, both included.
    pub fn between(low: &Bound<'_, PyAny>, high: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (first, last) = (index(low)?, index(high)?);
        // Two ends that are both far out on one side look alike, whatever their order.
        if first == last
            && !(MIN..=MAX).contains(&first)
            && exact_index(low)?.gt(exact_index(high)?)?
        {
            return Ok(Self::new(1, 0, 1));
        }
        Ok(Self::new(first, last, 1))
    }

    /// `low` and `high` are both values of the range, unless it is empty.
    fn new(low: i128, high: i128, step: i128) -> Self {
        let clipped = low <= high && (low < MIN || high > MAX);
        let first = if low < MIN { MIN + (low - MIN).rem_euclid(step) } else { low };
        let last = if high > MAX { MAX - (MAX - high).rem_euclid(step) } else { high };
        let (first, last) = if first <= last { (first as i64, last as i64) } else { (1, 0) };
        Self { first, last, step: step.try_into().unwrap_or(1), clipped }
    }

    /// None if `values` is no `range`.
    #[inline]
    pub fn cast(values: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        values.cast_exact::<PyRange>().ok().map(|range| Self::of(range)).transpose()
    }

    fn of(range: &Bound<'_, PyAny>) -> PyResult<Self> {
        if !range.is_truthy()? {
            return Ok(Self::new(1, 0, 1));
        }
        let (mut low, mut high) = (range.get_item(0)?, range.get_item(-1)?);
        if low.gt(&high)? {
            (low, high) = (high, low);
        }
        let step = range.getattr("step")?.abs()?;
        let near = [index(&low)?, index(&high)?, index(&step)?];
        if near.iter().all(|number| (MIN..=MAX).contains(number)) {
            return Ok(Self::new(near[0], near[1], near[2]));
        }
        // The numbers may be of any size, so Python moves the ends inwards.
        let (below, above) = (near[0] < MIN, near[1] > MAX);
        let first = if below { low.sub(MIN)?.rem(&step)?.add(MIN)? } else { low };
        let last = if above { high.neg()?.add(MAX)?.rem(&step)?.neg()?.add(MAX)? } else { high };
        let step = if first.lt(&last)? { step.extract()? } else { 1 };
        Ok(Self { clipped: below || above, ..Self::new(index(&first)?, index(&last)?, step) })
    }

    /// Refuses values that no set can hold.
    pub fn stored(self) -> PyResult<Self> {
        if self.clipped { Err(too_large()) } else { Ok(self) }
    }

    /// From the first value to the last.
    pub fn span(self) -> RangeInclusive<i64> {
        self.first..=self.last
    }

    pub fn len(self) -> u128 {
        if self.first > self.last {
            return 0;
        }
        u128::from(self.last.abs_diff(self.first) / self.step) + 1
    }

    /// `len`, as a measure of work.
    pub fn size(self) -> usize {
        self.len().try_into().unwrap_or(usize::MAX)
    }

    /// Whether `insert_into` takes one step, and so changes nothing if it fails.
    pub fn inserts_at_once(self) -> bool {
        self.step == 1 || self.size() <= PIECE
    }

    fn values(self) -> impl Iterator<Item = i64> {
        (0..self.size() as u64).map(move |n| self.first.wrapping_add_unsigned(n * self.step))
    }

    /// The members of `set` that are in the range, found from the side that has fewer.
    fn shared(self, set: &IntSetView) -> impl Iterator<Item = i64> {
        let within = set.range(self.span());
        let (ours, theirs) =
            if self.size() < within.len() { (usize::MAX, 0) } else { (0, usize::MAX) };
        let on_step =
            move |m: &i64| self.step == 1 || m.abs_diff(self.first).is_multiple_of(self.step);
        let found = self.values().take(ours).filter(|&value| set.contains(value));
        found.chain(within.take(theirs).filter(on_step))
    }

    pub fn count_in(self, set: &IntSetView) -> usize {
        if self.step == 1 { set.range(self.span()).len() } else { self.shared(set).count() }
    }

    pub fn is_disjoint(self, set: &IntSetView) -> bool {
        self.shared(set).next().is_none()
    }

    pub fn is_within(self, set: &IntSetView) -> bool {
        !self.clipped && self.size() <= set.len() && self.count_in(set) == self.size()
    }

    pub fn intersect(self, set: &IntSetView) -> Result<IntSet, Error> {
        let (mut result, mut piece) = (IntSet::try_new()?, Vec::new());
        for member in self.shared(set) {
            push(&mut piece, member)?;
            if piece.len() == PIECE {
                result.insert_many(&piece)?;
                piece.clear();
            }
        }
        result.insert_many(&piece).map(|_| result)
    }

    /// A result past the member limit is refused before anything is added.
    pub fn insert_into(self, set: &mut IntSet) -> Result<(), Error> {
        if self.step == 1 {
            return set.insert_range(self.span()).map(drop);
        }
        let fits = |others: usize| self.len() + others as u128 <= u32::MAX.into();
        if !fits(set.len()) && !fits(set.len() - self.count_in(set)) {
            return Err(Error::Full);
        }
        // Each piece moves the members above it, so their number sets its size.
        let size = PIECE.max(set.range(self.first..).len() / 32);
        let (mut values, mut piece) = (self.values(), with_capacity(size.min(self.size()))?);
        loop {
            piece.clear();
            piece.extend(values.by_ref().take(size));
            if piece.is_empty() {
                return Ok(());
            }
            set.insert_many(&piece)?;
        }
    }

    pub fn to_set(self, py: Python<'_>) -> PyResult<IntSet> {
        let mut set = IntSet::try_new().or_raise(py)?;
        store::run(py, self.size(), || self.insert_into(&mut set)).or_raise(py)?;
        Ok(set)
    }
}
