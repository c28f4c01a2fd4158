//! Filling a set from an iterator of `i64` or of `&i64`.
//!
//! With one `FromIterator` for each, `words.map(|word| word.parse().unwrap()).collect::<IntSet>()`
//! would not compile, as nothing else says what to parse. So there is a single one, whose bound
//! makes `i64` the default.

use alloc::vec::Vec;
use core::borrow::Borrow;

use super::or_panic;
use crate::IntSet;

/// `dyn Item<i64>` has this trait for `i64`, as any trait object has its own, and for `&i64` by the
/// implementation below. To find `Is` for an unknown `T`, the compiler takes the object's own.
pub trait Item<T> {
    type Is;
}

impl<S: ?Sized> Item<&i64> for S {
    type Is = ();
}

/// `T` is `i64` or `&i64`. Where nothing says which, it is `i64`.
impl<T: Borrow<i64>> FromIterator<T> for IntSet
where
    dyn Item<i64, Is = ()>: Item<T, Is = ()>,
{
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Vec::from_iter(values.into_iter().map(|value| *value.borrow())).into()
    }
}

/// What can be collected. A bound on the iterator waits for its type, where one on the item would
/// take the default before the argument has been looked at.
pub trait Values {
    fn into_set(self) -> IntSet;
}

impl<I: IntoIterator> Values for I
where
    IntSet: FromIterator<I::Item>,
{
    fn into_set(self) -> IntSet {
        self.into_iter().collect()
    }
}

impl IntSet {
    /// A set of `values`, which is anything that iterates over `i64` or `&i64`.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// assert_eq!(IntSet::from_iter(&[9, 1]), [9, 1].iter().collect::<IntSet>());
    /// ```
    #[expect(clippy::should_implement_trait, reason = "it does; this one infers `&i64` too")]
    pub fn from_iter<I: Values>(values: I) -> Self {
        values.into_set()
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
