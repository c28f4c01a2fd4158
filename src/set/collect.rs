//! Filling a set from an iterator of `i64` or of `&i64`.
//!
//! If there were one `FromIterator` implementation for each item type,
//! `words.map(|word| word.parse().unwrap()).collect::<IntSet>()` would not compile, because nothing
//! would say which type to parse. So there is a single generic implementation, with a bound that
//! makes the compiler infer `i64` by default.

use alloc::vec::Vec;
use core::borrow::Borrow;

use super::or_panic;
use crate::IntSet;

/// Makes type inference default to `i64`. `dyn Item<i64>` implements `Item<i64>`, because every
/// trait object implements its own trait, and it implements `Item<&i64>` through the `impl` below.
/// When the compiler must resolve `Is` for an unknown `T`, it prefers the trait object's own
/// implementation, and so infers that `T` is `i64`.
pub trait Item<T> {
    type Is;
}

impl<S: ?Sized> Item<&i64> for S {
    type Is = ();
}

/// `T` is `i64` or `&i64`. If nothing else decides the type, it is inferred as `i64`.
impl<T: Borrow<i64>> FromIterator<T> for IntSet
where
    dyn Item<i64, Is = ()>: Item<T, Is = ()>,
{
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Vec::from_iter(values.into_iter().map(|value| *value.borrow())).into()
    }
}

/// The argument of [`IntSet::from_iter`]. The bound is on the iterator's type, so the compiler
/// checks it only once that type is known. With a bound on the item type, the compiler would
/// default to `i64` before it had looked at the argument.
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
    /// Returns a set of `values`, which is anything that iterates over `i64` or `&i64`.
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
