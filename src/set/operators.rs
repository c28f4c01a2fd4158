//! `&`, `|`, `-` and `^`, on owned and borrowed sets on either side, and their assigning forms.
//!
//! Every result has the narrowest width that holds it, whether it was built anew or in place.

use alloc::vec::Vec;
use core::mem;
use core::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, Sub, SubAssign};

use super::or_panic;
use crate::{Error, IntSet, IntSetView};

/// A set is edited in place if it is this many times as long as the other. Short of that, one merge
/// into a new set takes less time than the bulk calls do.
const FAR_LONGER: usize = 256;

/// This ratio is enough if the other spans at most half of the set, as the rest may not even move.
const LONGER: usize = 16;

/// This many members are handed to a bulk call with no allocation.
const FEW: usize = 32;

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

    /// An intersection takes the shorter set's time already, so it is never made in place.
    fn intersect(&mut self, other: &IntSetView) -> Result<(), Error> {
        Self::intersection_of(&[self, other]).map(|set| *self = set)
    }

    fn unite(&mut self, other: &IntSetView) -> Result<(), Error> {
        if !self.dwarfs(other) {
            return Self::union_of(&[self, other]).map(|set| *self = set);
        }
        with_values(other, |values| self.insert_many(values))?;
        self.compact();
        Ok(())
    }

    fn subtract(&mut self, other: &IntSetView) -> Result<(), Error> {
        if !self.dwarfs(other) {
            return Self::difference_of(&[self, other]).map(|set| *self = set);
        }
        self.remove_set(other);
        self.compact();
        Ok(())
    }

    fn toggle(&mut self, other: &IntSetView) -> Result<(), Error> {
        // In place, the set holds the whole union for a moment.
        if !self.dwarfs(other) || u32::try_from(self.len() + other.len()).is_err() {
            return Self::symmetric_difference_of(&[self, other]).map(|set| *self = set);
        }
        // The step that cannot fail comes last.
        let shared = Self::intersection_of(&[self, other])?;
        with_values(other, |values| self.insert_many(values))?;
        self.remove_set(&shared);
        self.compact();
        Ok(())
    }

    /// Whether an edit in place beats a new set.
    fn dwarfs(&self, other: &IntSetView) -> bool {
        let Some((first, last)) = other.first().zip(other.last()) else { return true };
        self.len() / FAR_LONGER >= other.len()
            || self.len() / LONGER >= other.len()
                && self.range(first..=last).len() <= self.len() / 2
    }
}

/// Runs a bulk call on the members of `set`.
fn with_values(
    set: &IntSetView,
    call: impl FnOnce(&[i64]) -> Result<usize, Error>,
) -> Result<usize, Error> {
    if set.len() <= FEW {
        let mut values = [0; FEW];
        let len = set.get_many(0, &mut values);
        return call(&values[..len]);
    }
    let mut values = Vec::new();
    values.try_reserve_exact(set.len()).map_err(|_| Error::NoMemory)?;
    set.iter().for_each(|member| values.push(member));
    call(&values)
}

/// The forms of one operator that have a reference on the right.
macro_rules! borrowed {
    ($Right:ty, $Op:ident::$op:ident => $make:ident,
     $Assign:ident::$assign:ident => $edit:ident) => {
        impl<S: AsRef<IntSetView> + ?Sized> $Assign<$Right> for IntSet {
            fn $assign(&mut self, other: $Right) {
                or_panic(self.$edit(S::as_ref(other)))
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

/// One operator in all its forms. An owned operand is reused for the result; one on the right only
/// if the operation `commutes`.
macro_rules! operator {
    ($Op:ident::$op:ident => $make:ident, $Assign:ident::$assign:ident => $edit:ident,
     commutes: $commutes:literal) => {
        borrowed!(&S, $Op::$op => $make, $Assign::$assign => $edit);
        // Rust turns `&mut` into `&` only for an operator that has a single form.
        borrowed!(&mut S, $Op::$op => $make, $Assign::$assign => $edit);

        impl $Assign<IntSet> for IntSet {
            fn $assign(&mut self, mut other: IntSet) {
                if $commutes && other.dwarfs(self) {
                    or_panic(other.$edit(self));
                    *self = other;
                } else {
                    or_panic(self.$edit(&other));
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
