//! The four operations on two sets as iterators, which allocate nothing and can stop early.

use core::fmt;
use core::iter::FusedIterator;

use super::iter::{Iter, ascending, show};
use crate::{IntSet, IntSetView};

/// The remaining members of two sets. The constants say which members the operation keeps: those
/// only in `a`, those only in `b`, and those in both.
#[derive(Clone)]
struct Merge<'a, const ONLY_A: bool, const ONLY_B: bool, const BOTH: bool> {
    a: Iter<'a>,
    b: Iter<'a>,
}

impl<const ONLY_A: bool, const ONLY_B: bool, const BOTH: bool> Merge<'_, ONLY_A, ONLY_B, BOTH> {
    /// Implements `nth`, or `nth_back` if `BACK`. It skips a run of members that are in only one
    /// set without visiting each.
    #[inline(always)]
    fn nth<const BACK: bool>(&mut self, mut n: usize) -> Option<i64> {
        loop {
            let found = match (peek::<BACK>(&self.a, 0), peek::<BACK>(&self.b, 0)) {
                (Some(a), Some(b)) if a == b => {
                    take::<BACK>(&mut self.a, 0);
                    take::<BACK>(&mut self.b, 0);
                    let found = (BOTH && n == 0).then_some(a);
                    n = n.saturating_sub(BOTH.into());
                    found
                }
                (Some(a), b) if b.is_none_or(|b| precedes::<BACK>(a, b)) => {
                    pass_run::<BACK>(&mut self.a, ONLY_A, b, &mut n)
                }
                (a, Some(_)) => pass_run::<BACK>(&mut self.b, ONLY_B, a, &mut n),
                (_, None) => return None,
            };
            if found.is_some() {
                return found;
            }
        }
    }

    /// Returns how many members the operation keeps, if `a` and `b` have `shared` members in
    /// common.
    fn len_given(&self, shared: usize) -> usize {
        // Neither side has more than `isize::MAX` members, so the sum fits.
        let own = |side: &Iter<'_>, kept| if kept { side.len().saturating_sub(shared) } else { 0 };
        own(&self.a, ONLY_A) + own(&self.b, ONLY_B) + if BOTH { shared } else { 0 }
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let (apart, nested) = (self.len_given(0), self.len_given(self.a.len().min(self.b.len())));
        (apart.min(nested), Some(apart.max(nested)))
    }

    fn count(self) -> usize {
        let whole = self.a.whole_set().zip(self.b.whole_set());
        let shared = match whole.map(|(a, b)| IntSet::intersection_len(&[a, b], 0)) {
            Some(Ok(shared)) => shared as usize,
            _ => {
                let mut both = Merge::<false, false, true> { a: self.a.clone(), b: self.b.clone() };
                core::iter::from_fn(|| both.nth::<false>(0)).count()
            }
        };
        self.len_given(shared)
    }
}

/// Advances `side` through the run of members before `bound`, which has at least one member. If the
/// run is `kept` and has an `n`th member, stops at that member and returns it. Otherwise skips the
/// whole run and returns `None`, after subtracting the run's length from `n` if the run is `kept`.
#[inline(always)]
fn pass_run<const BACK: bool>(
    side: &mut Iter<'_>,
    kept: bool,
    bound: Option<i64>,
    n: &mut usize,
) -> Option<i64> {
    if kept && *n == 0 {
        return take::<BACK>(side, 0);
    }
    let run = bound.map_or(side.len(), |bound| run_before::<BACK>(side, bound));
    if kept && *n < run {
        return take::<BACK>(side, *n);
    }
    take::<BACK>(side, run - 1);
    *n -= if kept { run } else { 0 };
    None
}

#[inline]
fn take<const BACK: bool>(side: &mut Iter<'_>, n: usize) -> Option<i64> {
    if BACK { side.nth_back(n) } else { side.nth(n) }
}

#[inline]
fn peek<const BACK: bool>(side: &Iter<'_>, n: usize) -> Option<i64> {
    take::<BACK>(&mut side.clone(), n)
}

#[inline]
fn precedes<const BACK: bool>(a: i64, b: i64) -> bool {
    if BACK { a > b } else { a < b }
}

/// Returns how many members come before `bound`. The first member must come before it. This is a
/// galloping search, so its time depends on the answer and not on the length of `side`.
#[inline]
fn run_before<const BACK: bool>(side: &Iter<'_>, bound: i64) -> usize {
    let reaches = |len| peek::<BACK>(side, len - 1).is_some_and(|m| precedes::<BACK>(m, bound));
    let mut run = 1;
    while reaches(2 * run) {
        run *= 2;
    }
    let mut step = run / 2;
    while step > 0 {
        run += if reaches(run + step) { step } else { 0 };
        step /= 2;
    }
    run
}

/// Defines one operation's iterator type, and the method that returns it.
macro_rules! operation {
    ($(#[$doc:meta])+ $method:ident -> $Name:ident {
        only_a: $only_a:literal, only_b: $only_b:literal, both: $both:literal
    }) => {
        #[doc = concat!("The iterator of [`IntSetView::", stringify!($method), "`].")]
        #[derive(Clone)]
        #[must_use = "this is an iterator, and changes neither set"]
        pub struct $Name<'a>(Merge<'a, $only_a, $only_b, $both>);

        impl IntSetView {
            $(#[$doc])+
            #[inline]
            pub fn $method<'a>(&'a self, other: &'a IntSetView) -> $Name<'a> {
                $Name(Merge { a: self.iter(), b: other.iter() })
            }
        }

        impl Iterator for $Name<'_> {
            type Item = i64;

            #[inline]
            fn next(&mut self) -> Option<i64> {
                self.0.nth::<false>(0)
            }

            #[inline]
            fn nth(&mut self, n: usize) -> Option<i64> {
                self.0.nth::<false>(n)
            }

            #[inline]
            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }

            #[inline]
            fn count(self) -> usize {
                self.0.count()
            }

            ascending!();
        }

        impl DoubleEndedIterator for $Name<'_> {
            #[inline]
            fn next_back(&mut self) -> Option<i64> {
                self.0.nth::<true>(0)
            }

            #[inline]
            fn nth_back(&mut self, n: usize) -> Option<i64> {
                self.0.nth::<true>(n)
            }
        }

        impl FusedIterator for $Name<'_> {}

        impl fmt::Debug for $Name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                show(f, stringify!($Name), self.clone())
            }
        }
    };
}

operation! {
    /// Yields the members that are in either set, ascending. To make a set of them, `a | b` is
    /// faster.
    ///
    /// ```
    /// use intset::IntSet;
    ///
    /// let (a, b) = (IntSet::from([1, 2, 3]), IntSet::from([3, 4]));
    /// assert!(a.union(&b).eq([1, 2, 3, 4]));
    /// assert!(a.intersection(&b).eq([3]));
    /// assert!(a.difference(&b).eq([1, 2]));
    /// assert!(a.symmetric_difference(&b).rev().eq([4, 2, 1]));
    /// ```
    union -> Union { only_a: true, only_b: true, both: true }
}

operation! {
    /// Yields the members that are in both sets, ascending. To make a set of them, `a & b` is
    /// faster.
    intersection -> Intersection { only_a: false, only_b: false, both: true }
}

operation! {
    /// Yields the members that are not in `other`, ascending. To make a set of them, `a - b` is
    /// faster.
    difference -> Difference { only_a: true, only_b: false, both: false }
}

operation! {
    /// Yields the members that are in just one set, ascending. To make a set of them, `a ^ b` is
    /// faster.
    symmetric_difference -> SymmetricDifference { only_a: true, only_b: true, both: false }
}
