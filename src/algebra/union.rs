//! Union and symmetric difference.

use super::dense::{self, Extent};
use super::filter::count_difference;
use super::{cap, pair, tree};
use crate::kernel::{Keep, method};
use crate::member::by_width;
use crate::{Error, IntSet, IntSetView, Width};

impl IntSet {
    /// Returns the members that are in any of `sets`, which must not be empty.
    #[inline(always)]
    pub fn union_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::UNION),
            None => make(sets, Keep::UNION),
        }
    }

    /// Returns the members that are in an odd number of `sets`, which must not be empty.
    #[inline(always)]
    pub fn symmetric_difference_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        match pair::of(sets) {
            Some(pair) => pair::make(pair, Keep::SYMMETRIC_DIFFERENCE),
            None => make(sets, Keep::SYMMETRIC_DIFFERENCE),
        }
    }

    /// Returns the size of the union. A `limit` above 0 caps the answer and ends the work early.
    pub fn union_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        let (width, limit) = (widest(sets)?, cap(limit));
        if sets.iter().any(|set| set.as_ref().len() as u64 >= limit) {
            return Ok(limit);
        }
        if let [a, b] = sets {
            let (a, b) = (a.as_ref(), b.as_ref());
            let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
            return Ok(long.len() as u64 + count_difference(short, long, limit - long.len() as u64));
        }
        let len = match for_byte_map(sets, true) {
            None => by_width!(width, W => tree::count::<W, S>(sets, limit)),
            Some(extent) => dense::count(sets, extent, limit),
        };
        Ok(len?.min(limit))
    }
}

#[inline]
fn widest<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Width, Error> {
    sets.iter().map(|set| set.as_ref().width()).max().ok_or(Error::Argument)
}

/// Returns the sets' extent if a byte map is faster than a tree of merges, or else `None`. `counts`
/// says that only the size of the union is wanted.
#[inline]
fn for_byte_map<S: AsRef<IntSetView>>(sets: &[S], counts: bool) -> Option<Extent> {
    let extent = (sets.len() >= method::FEWEST_FOR_MAP).then(|| Extent::of(sets))?;
    let lens = sets.iter().map(|set| set.as_ref().len() as u64);
    method::uses_byte_map(lens, extent.members, extent.span(), counts).then_some(extent)
}

#[inline(never)]
fn make<S: AsRef<IntSetView>>(sets: &[S], keep: Keep) -> Result<IntSet, Error> {
    if let Some(pair) = pair::Mixed::of(sets, keep) {
        return pair.make();
    }
    let width = widest(sets)?;
    match for_byte_map(sets, false) {
        None => by_width!(width, W => tree::make::<W, S>(sets, keep)),
        Some(extent) => by_width!(width, W => dense::make::<W, S>(sets, extent, keep)),
    }
}
