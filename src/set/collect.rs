//! Filling a set from an iterator.

use alloc::vec::Vec;

use super::or_panic;
use crate::IntSet;

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Vec::from_iter(values).into()
    }
}

impl Extend<i64> for IntSet {
    fn extend<I: IntoIterator<Item = i64>>(&mut self, values: I) {
        or_panic(self.insert_many(&Vec::from_iter(values)));
    }
}

impl<'a> Extend<&'a i64> for IntSet {
    fn extend<I: IntoIterator<Item = &'a i64>>(&mut self, values: I) {
        self.extend(values.into_iter().copied());
    }
}
