//! The size of a symmetric difference, computed from the size of a difference.

use super::cap;
use super::filter::count_difference;
use crate::{Error, IntSet, IntSetView};

impl IntSet {
    /// Returns the size of the symmetric difference. A `limit` above 0 caps the answer.
    ///
    /// For two sets nothing is allocated, and the limit ends the work early. With more sets, any of
    /// them can still remove members from the result, so all of them are read.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// let sets = [IntSet::from([1, 2, 3]), IntSet::from([2, 3, 4]), IntSet::from([3])];
    /// assert_eq!(IntSet::symmetric_difference_len(&sets, 0), Ok(3)); // 1, 3 and 4
    /// assert_eq!(IntSet::symmetric_difference_len(&sets, 2), Ok(2));
    /// ```
    pub fn symmetric_difference_len<S: AsRef<IntSetView>>(
        sets: &[S],
        limit: u64,
    ) -> Result<u64, Error> {
        let limit = cap(limit);
        match sets {
            [] => Err(Error::Argument),
            [only] => Ok(limit.min(only.as_ref().len() as u64)),
            [a, b] => Ok(count_unshared(a.as_ref(), b.as_ref(), limit)),
            [first, rest @ ..] => {
                let rest = Self::symmetric_difference_of(rest)?;
                Ok(count_unshared(first.as_ref(), &rest, limit))
            }
        }
    }
}

/// Returns how many members are in exactly one of the two sets, up to `limit`.
///
/// If `own` members are only in the shorter set, then `own + surplus` are only in the longer set,
/// where `surplus` is the difference in length. So only `own` is counted, and the time depends on
/// the shorter set.
#[inline(never)]
fn count_unshared(a: &IntSetView, b: &IntSetView, limit: u64) -> u64 {
    let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
    let surplus = (long.len() - short.len()) as u64;
    if surplus >= limit {
        return limit;
    }
    let own = count_difference(short, long, (limit - surplus).div_ceil(2));
    limit.min(surplus + 2 * own)
}
