//! `&`, `|`, `-` and `^`, on owned and borrowed sets on either side, and their assigning forms.
//!
//! Every result has the narrowest width that holds it, whether it was built anew or in place.

use core::mem;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::or_panic;
use crate::{IntSet, IntSetView};

impl IntSet {
    /// Moves every member of `other` into this set, which ends with the narrowest width that holds
    /// them all.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// let (mut a, mut b) = (IntSet::from([1, 2]), IntSet::from([2, 3]));
    /// a.append(&mut b);
    /// assert_eq!((a.len(), b.len()), (3, 0));
    /// ```
    pub fn append(&mut self, other: &mut Self) {
        self.swap_if_shorter(other);
        *self |= &*other;
        other.clear();
    }

    fn swap_if_shorter(&mut self, other: &mut Self) {
        if self.len() < other.len() {
            mem::swap(self, other);
        }
    }

    fn intersect(&mut self, other: &IntSetView) {
        self.retain_set(other);
        self.compact();
    }

    fn unite(&mut self, other: &IntSetView) {
        self.compact();
        or_panic(self.insert_set(other));
    }

    fn subtract(&mut self, other: &IntSetView) {
        self.remove_set(other);
        self.compact();
    }

    fn toggle(&mut self, other: &IntSetView) {
        or_panic(self.toggle_set(other));
        self.compact();
    }
}

/// Implements the forms of one operator that have a reference on the right.
macro_rules! borrowed {
    ($Right:ty, $Op:ident::$op:ident => $make:ident,
     $Assign:ident::$assign:ident => $edit:ident) => {
        impl<S: AsRef<IntSetView> + ?Sized> $Assign<$Right> for IntSet {
            fn $assign(&mut self, other: $Right) {
                self.$edit(S::as_ref(other))
            }
        }

        impl<S: AsRef<IntSetView> + ?Sized> $Op<$Right> for &IntSetView {
            type Output = IntSet;

            fn $op(self, other: $Right) -> IntSet {
                or_panic(IntSet::$make(&[self, S::as_ref(other)]))
            }
        }

        impl<S: AsRef<IntSetView> + ?Sized> $Op<$Right> for &IntSet {
            type Output = IntSet;

            fn $op(self, other: $Right) -> IntSet {
                $Op::$op(&**self, other)
            }
        }

        impl<S: AsRef<IntSetView> + ?Sized> $Op<$Right> for IntSet {
            type Output = IntSet;

            fn $op(mut self, other: $Right) -> IntSet {
                $Assign::$assign(&mut self, other);
                self
            }
        }
    };
}

/// Implements all the forms of one operator. An owned left operand is reused for the result. An
/// owned right operand can be reused only if the operation `commutes`.
macro_rules! operator {
    ($Op:ident::$op:ident => $make:ident, $Assign:ident::$assign:ident => $edit:ident,
     commutes: $commutes:literal) => {
        borrowed!(&S, $Op::$op => $make, $Assign::$assign => $edit);
        // Rust coerces `&mut` to `&` only if an operator has a single implementation, so `&mut`
        // needs its own.
        borrowed!(&mut S, $Op::$op => $make, $Assign::$assign => $edit);

        impl $Assign<IntSet> for IntSet {
            fn $assign(&mut self, mut other: IntSet) {
                if $commutes && other.dwarfs(self) {
                    other.$edit(self);
                    *self = other;
                } else {
                    self.$edit(&other);
                }
            }
        }

        impl $Op<IntSet> for &IntSetView {
            type Output = IntSet;

            fn $op(self, other: IntSet) -> IntSet {
                if $commutes { $Op::$op(other, self) } else { $Op::$op(self, &other) }
            }
        }

        impl $Op<IntSet> for &IntSet {
            type Output = IntSet;

            fn $op(self, other: IntSet) -> IntSet {
                $Op::$op(&**self, other)
            }
        }

        impl $Op<IntSet> for IntSet {
            type Output = IntSet;

            fn $op(mut self, other: IntSet) -> IntSet {
                $Assign::$assign(&mut self, other);
                self
            }
        }
    };
}

operator!(
    BitAnd::bitand => intersection_of, BitAndAssign::bitand_assign => intersect, commutes: true
);
operator!(BitOr::bitor => union_of, BitOrAssign::bitor_assign => unite, commutes: true);
operator!(Sub::sub => difference_of, SubAssign::sub_assign => subtract, commutes: false);
operator!(
    BitXor::bitxor => symmetric_difference_of, BitXorAssign::bitxor_assign => toggle, commutes: true
);
