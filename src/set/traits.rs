//! The standard traits and the operators. Sets compare and hash by their members, not their bytes.

use alloc::borrow::ToOwned;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::or_panic;
use crate::{IntSet, IntSetView};

impl ToOwned for IntSetView {
    type Owned = IntSet;

    fn to_owned(&self) -> IntSet {
        or_panic(self.try_to_owned())
    }
}

impl Borrow<IntSetView> for IntSet {
    fn borrow(&self) -> &IntSetView {
        self
    }
}

impl Clone for IntSet {
    fn clone(&self) -> Self {
        or_panic(self.try_to_owned())
    }
}

impl fmt::Debug for IntSetView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl fmt::Debug for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        IntSetView::fmt(self, f)
    }
}

impl<S: AsRef<IntSetView> + ?Sized> PartialEq<S> for IntSetView {
    fn eq(&self, other: &S) -> bool {
        self.same_members(other.as_ref())
    }
}

impl<S: AsRef<IntSetView> + ?Sized> PartialEq<S> for IntSet {
    fn eq(&self, other: &S) -> bool {
        self.same_members(other.as_ref())
    }
}

impl Eq for IntSetView {}

impl Eq for IntSet {}

impl Hash for IntSetView {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|member| member.hash(state));
    }
}

impl Hash for IntSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        IntSetView::hash(self, state);
    }
}

impl<const N: usize> From<[i64; N]> for IntSet {
    fn from(values: [i64; N]) -> Self {
        or_panic(Self::from_slice(&values))
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        or_panic(Self::from_slice(&Vec::from_iter(values)))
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

/// One operator, for owned and borrowed sets on either side, and its assigning form.
macro_rules! operator {
    ($Op:ident::$op:ident, $Assign:ident::$assign:ident, $function:path) => {
        impl<S: AsRef<IntSetView> + ?Sized> $Op<&S> for &IntSetView {
            type Output = IntSet;

            fn $op(self, other: &S) -> IntSet {
                or_panic($function(&[self, other.as_ref()]))
            }
        }

        impl<S: AsRef<IntSetView> + ?Sized> $Op<&S> for &IntSet {
            type Output = IntSet;

            fn $op(self, other: &S) -> IntSet {
                $Op::$op(&**self, other)
            }
        }

        impl<S: AsRef<IntSetView> + ?Sized> $Assign<&S> for IntSet {
            fn $assign(&mut self, other: &S) {
                *self = $Op::$op(&**self, other);
            }
        }
    };
}

operator!(BitAnd::bitand, BitAndAssign::bitand_assign, IntSet::intersection_of);
operator!(BitOr::bitor, BitOrAssign::bitor_assign, IntSet::union_of);
operator!(Sub::sub, SubAssign::sub_assign, IntSet::difference_of);
operator!(BitXor::bitxor, BitXorAssign::bitxor_assign, IntSet::symmetric_difference_of);
