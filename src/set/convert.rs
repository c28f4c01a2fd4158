//! Conversions to and from other collections, and from a blob.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::or_panic;
use crate::{Error, IntSet, IntSetView};

impl From<&[i64]> for IntSet {
    fn from(values: &[i64]) -> Self {
        or_panic(Self::from_slice(values))
    }
}

impl<const N: usize> From<[i64; N]> for IntSet {
    fn from(values: [i64; N]) -> Self {
        values.as_slice().into()
    }
}

impl<const N: usize> From<&[i64; N]> for IntSet {
    fn from(values: &[i64; N]) -> Self {
        values.as_slice().into()
    }
}

impl From<Vec<i64>> for IntSet {
    fn from(values: Vec<i64>) -> Self {
        values.as_slice().into()
    }
}

impl From<BTreeSet<i64>> for IntSet {
    fn from(values: BTreeSet<i64>) -> Self {
        Self::from_iter(values)
    }
}

impl From<&BTreeSet<i64>> for IntSet {
    fn from(values: &BTreeSet<i64>) -> Self {
        values.iter().copied().collect()
    }
}

impl From<&IntSetView> for IntSet {
    fn from(set: &IntSetView) -> Self {
        or_panic(set.try_to_owned())
    }
}

/// The bytes are a blob, as for [`IntSet::from_bytes`].
impl TryFrom<&[u8]> for IntSet {
    type Error = Error;

    fn try_from(bytes: &[u8]) -> Result<Self, Error> {
        Self::from_bytes(bytes)
    }
}

/// The bytes are a blob, as for [`IntSetView::from_bytes`].
impl<'a> TryFrom<&'a [u8]> for &'a IntSetView {
    type Error = Error;

    fn try_from(bytes: &'a [u8]) -> Result<Self, Error> {
        IntSetView::from_bytes(bytes)
    }
}

impl From<&IntSetView> for Vec<i64> {
    fn from(set: &IntSetView) -> Self {
        let mut values = alloc::vec![0; set.len()];
        set.get_many(0, &mut values);
        values
    }
}

impl From<&IntSet> for Vec<i64> {
    fn from(set: &IntSet) -> Self {
        Self::from(&**set)
    }
}

impl From<IntSet> for Vec<i64> {
    fn from(set: IntSet) -> Self {
        Self::from(&*set)
    }
}

impl From<&IntSetView> for BTreeSet<i64> {
    fn from(set: &IntSetView) -> Self {
        Self::from_iter(set)
    }
}

impl From<&IntSet> for BTreeSet<i64> {
    fn from(set: &IntSet) -> Self {
        Self::from_iter(set)
    }
}

impl From<IntSet> for BTreeSet<i64> {
    fn from(set: IntSet) -> Self {
        Self::from_iter(set)
    }
}
