//! The safe API on one set. This file is the core: create, add, remove and change width.
//!
//! A set whose header alone was checked may be unsorted. A search in such a set may miss, but no
//! edit drops, repeats or alters a member that it was not asked about. The merging kernels do not
//! promise that, so an edit checks the order of whatever it gives them.
#![forbid(unsafe_code)]

mod bulk;
mod collect;
mod convert;
mod edit;
mod iter;
mod lazy;
mod operators;
mod query;
mod range;
mod remove;
mod sample;
#[cfg(feature = "serde")]
mod serialize;
mod short;
mod traits;

pub use iter::{IntoIter, Iter};
pub use lazy::{Difference, Intersection, SymmetricDifference, Union};
pub(crate) use range::inclusive;

use crate::blob::{self, Blob, Buffer};
use crate::member::{Member, by_width};
use crate::{Error, IntSetView, Width, kernel};

/// An ordered set of `i64`, held in one allocation with the bytes that Redis would hold.
///
/// It dereferences to [`IntSetView`], which has the operations that only read.
///
/// The operators `&`, `|`, `-` and `^` take owned and borrowed sets on either side, and their
/// result has the narrowest width that holds it. If a set is passed by value or assigned to, and is
/// far longer than the other operand, it is edited in place. That costs as much as a bulk call such
/// as [`insert_many`](Self::insert_many).
///
/// ```
/// use intset::IntSet;
///
/// let (a, b, c) = (IntSet::from([1, 2]), IntSet::from([2, 3]), IntSet::from([9]));
/// let mut all = &a | &b | &c;
/// all -= a & b;
/// assert_eq!(Vec::from(all), [1, 3, 9]);
/// ```
#[repr(transparent)]
pub struct IntSet(pub(crate) Blob);

/// Unwraps `result`, for the methods that panic instead of returning an error.
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| panic!("intset: {error}"))
}

impl IntSet {
    /// Returns an empty set.
    pub fn new() -> Self {
        or_panic(Self::try_new())
    }

    /// Returns an empty set, or an error where [`new`](Self::new) would panic.
    #[inline]
    pub fn try_new() -> Result<Self, Error> {
        Blob::new::<2>(&[]).map(Self)
    }

    /// Checks a blob fully, and copies it. The width is kept, and an empty set is accepted.
    ///
    /// ```
    /// use intset::{Error, IntSet};
    ///
    /// let blob = [2, 0, 0, 0, 2, 0, 0, 0, 0xff, 0xff, 7, 0];
    /// assert_eq!(IntSet::from_bytes(&blob)?, IntSet::from([-1, 7]));
    /// assert_eq!(IntSet::from_bytes(&blob[..11]), Err(Error::Truncated));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        // Do not make a view here. A view would read the header a second time, and another process
        // may have changed the header since it was checked.
        let (width, contents) = blob::check_header(bytes)?;
        by_width!(width, W => match blob::members_of::<W>(contents) {
            members if kernel::ascends(members) => Blob::new(members).map(Self),
            _ => Err(Error::Order),
        })
    }

    /// Adds `value`, widening the set if it must. Returns false if `value` was already a member.
    pub fn insert(&mut self, value: i64) -> bool {
        or_panic(self.try_insert(value))
    }

    /// Adds `value` as [`insert`](Self::insert) does, but returns an error instead of panicking.
    #[inline(always)]
    pub fn try_insert(&mut self, value: i64) -> Result<bool, Error> {
        by_width!(self.width(), W => {
            let Some(member) = Member::<W>::exact(value) else {
                return self.insert_wider(value).map(|()| true);
            };
            // Values often arrive in order.
            if self.members().last().is_none_or(|&last| member > last) {
                return self.push(member);
            }
            kernel::insert_short(&mut self.0, member).unwrap_or_else(|| self.search_and_insert(member))
        })
    }

    #[inline(never)]
    fn push<const W: usize>(&mut self, member: Member<W>) -> Result<bool, Error> {
        self.0.insert(self.len(), member).map(|()| true)
    }

    #[inline(never)]
    fn search_and_insert<const W: usize>(&mut self, member: Member<W>) -> Result<bool, Error> {
        let Err(at) = query::position(self.members(), member) else { return Ok(false) };
        self.0.insert(at, member).map(|()| true)
    }

    /// Widens the set and adds `value`, which does not fit the current width. Such a value is below
    /// or above every member, so it goes at one end.
    #[inline(never)]
    fn insert_wider(&mut self, value: i64) -> Result<(), Error> {
        let (width, len) = (Width::of(value), self.len());
        self.grow(width, len + 1)?;
        by_width!(width, W => {
            let members = self.0.members_mut::<W>();
            members[len] = Member::wrap(value);
            if value < 0 && len > 0 {
                members.copy_within(..len, 1);
                members[0] = Member::wrap(value);
            }
        });
        Ok(())
    }

    /// Removes `value`, and keeps the width. Returns false if `value` was not a member.
    #[inline(always)]
    pub fn remove(&mut self, value: i64) -> bool {
        by_width!(self.width(), W => {
            let Some(member) = Member::<W>::exact(value) else { return false };
            kernel::remove_short(&mut self.0, member).unwrap_or_else(|| self.search_and_remove(member))
        })
    }

    #[inline(never)]
    fn search_and_remove<const W: usize>(&mut self, member: Member<W>) -> bool {
        let Ok(at) = query::position(self.members(), member) else { return false };
        self.0.remove::<W>(at..at + 1);
        true
    }

    /// Narrows the set to the smallest width that holds its members.
    ///
    /// ```
    /// use intset::{IntSet, Width};
    ///
    /// let mut set = IntSet::from([1, 65535]);
    /// set.remove(65535);
    /// assert_eq!(set.width(), Width::I32);
    /// set.compact();
    /// assert_eq!(set.width(), Width::I16);
    /// ```
    pub fn compact(&mut self) {
        let needed = narrowest(self);
        if needed < self.width() {
            self.recode(self.width(), needed, self.len());
            self.0.shrink(needed, self.len());
        }
    }

    /// Resizes the set once, to `len` members of `width`. The added members come last and are zero.
    fn grow(&mut self, width: Width, len: usize) -> Result<(), Error> {
        let (old_width, old_len) = (self.width(), self.len());
        self.0.grow(width, len)?;
        if old_width < width && old_len > 0 {
            self.recode(old_width, width, old_len);
        }
        Ok(())
    }

    #[inline(never)]
    fn recode(&mut self, from: Width, to: Width, len: usize) {
        let contents = self.0.contents_mut();
        by_width!(from, F => by_width!(to, T => kernel::recode_in_place::<F, T>(contents, len)));
    }

    /// Returns a new set of these members, in the narrowest width that holds them.
    #[inline(never)]
    pub(crate) fn from_buffer<const W: usize>(members: Buffer<W>) -> Result<Self, Error> {
        Self::from_buffer_inline(members)
    }

    #[inline(always)]
    pub(crate) fn from_buffer_inline<const W: usize>(members: Buffer<W>) -> Result<Self, Error> {
        if members.is_empty() {
            return Self::try_new();
        }
        let too_wide = width_of_ends(&members).bytes() < W;
        let mut set = Self(members.into_blob()?);
        if too_wide {
            set.compact();
        }
        Ok(set)
    }
}

/// Returns the narrowest width that holds the members, or their own width if they are unsorted.
#[inline]
fn narrowest(set: &IntSetView) -> Width {
    let needed = by_width!(set.width(), W => width_of_ends(set.members::<W>()));
    if needed < set.width() && set.ascends_outlined() { needed } else { set.width() }
}

#[inline]
fn width_of_ends<const W: usize>(members: &[Member<W>]) -> Width {
    let width_of = |end: Option<&Member<W>>| Width::of(end.map_or(0, |member| member.get()));
    width_of(members.first()).max(width_of(members.last()))
}

impl Default for IntSet {
    fn default() -> Self {
        Self::new()
    }
}

impl core::ops::Deref for IntSet {
    type Target = IntSetView;

    #[inline]
    fn deref(&self) -> &IntSetView {
        self.0.view()
    }
}

impl AsRef<IntSetView> for IntSet {
    #[inline]
    fn as_ref(&self) -> &IntSetView {
        self
    }
}

impl AsRef<IntSetView> for IntSetView {
    #[inline]
    fn as_ref(&self) -> &IntSetView {
        self
    }
}
