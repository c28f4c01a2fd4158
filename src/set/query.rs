//! Reading one set: validation, membership and positions.

use crate::blob::Blob;
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView, kernel};

/// Returns `Ok` with the position of `member`, or `Err` with the position where it would go.
#[inline(always)]
pub(super) fn position<const W: usize>(
    members: &[Member<W>],
    member: Member<W>,
) -> Result<usize, usize> {
    let at = kernel::rank(members, member);
    if members.get(at) == Some(&member) { Ok(at) } else { Err(at) }
}

impl IntSetView {
    /// Checks a blob fully, and borrows it. An empty set is accepted.
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Result<&Self, Error> {
        let set = Self::from_bytes_shallow(bytes)?;
        if set.ascends() { Ok(set) } else { Err(Error::Order) }
    }

    /// Checks and borrows the set at the front of `bytes`, as [`from_bytes`](Self::from_bytes)
    /// does. Also returns the bytes that follow it, so sets can be stored one after another.
    ///
    /// ```
    /// use intset::{IntSet, IntSetView};
    ///
    /// let file = [IntSet::from([1, 2]).as_bytes(), IntSet::new().as_bytes()].concat();
    /// let (first, rest) = IntSetView::from_prefix(&file)?;
    /// let (second, rest) = IntSetView::from_prefix(rest)?;
    /// assert_eq!((first.len(), second.len(), rest.len()), (2, 0, 0));
    /// # Ok::<(), intset::Error>(())
    /// ```
    #[inline]
    pub fn from_prefix(bytes: &[u8]) -> Result<(&Self, &[u8]), Error> {
        let (set, rest) = Self::from_prefix_shallow(bytes)?;
        if set.ascends() { Ok((set, rest)) } else { Err(Error::Order) }
    }

    #[inline(always)]
    pub(crate) fn ascends(&self) -> bool {
        by_width!(self.width(), W => kernel::ascends(self.members::<W>()))
    }

    /// Calls [`ascends`](Self::ascends) without inlining it, which keeps the C library smaller.
    #[inline(never)]
    pub(crate) fn ascends_outlined(&self) -> bool {
        self.ascends()
    }

    /// Returns a byte-for-byte copy.
    pub fn try_to_owned(&self) -> Result<IntSet, Error> {
        by_width!(self.width(), W => Blob::new(self.members::<W>())).map(IntSet)
    }

    /// Returns whether `value` is a member.
    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        kernel::find::contains(self, value) != 0
    }

    /// Returns `Ok` if `value` is a member and `Err` if not. Both hold the number of smaller
    /// members.
    ///
    /// ```
    /// let set = intset::IntSet::from([10, 20, 30]);
    /// assert_eq!(set.search(20), Ok(1));
    /// assert_eq!(set.search(25), Err(2));
    /// ```
    #[inline]
    pub fn search(&self, value: i64) -> Result<usize, usize> {
        by_width!(self.width(), W => match Member::<W>::exact(value) {
            Some(key) => position(self.members(), key),
            None => Err(if value < 0 { 0 } else { self.len() }),
        })
    }

    /// Returns the smallest member.
    #[inline]
    pub fn first(&self) -> Option<i64> {
        self.get(0)
    }

    /// Returns the largest member.
    #[inline]
    pub fn last(&self) -> Option<i64> {
        self.get(self.len().checked_sub(1)?)
    }
}
