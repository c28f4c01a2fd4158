//! Several sets at once.

use super::arguments::{self, into_raw, produce, view_or_die};
use super::{intset, intsetStatus};
use crate::IntSet;

/// Makes a set of the members that are in all of the `n` sets.
#[inline(never)]
pub unsafe extern "C" fn intsetInter(
    sets: *const *const intset,
    n: usize,
    out: *mut *mut intset,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::intersection_of(arguments::sets(sets, n)?).map(into_raw)) }
}

/// Makes a set of the members that are in any of the `n` sets.
#[inline(never)]
pub unsafe extern "C" fn intsetUnion(
    sets: *const *const intset,
    n: usize,
    out: *mut *mut intset,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::union_of(arguments::sets(sets, n)?).map(into_raw)) }
}

/// Makes a set of the members of the first set that are in none of the others.
#[inline(never)]
pub unsafe extern "C" fn intsetDiff(
    sets: *const *const intset,
    n: usize,
    out: *mut *mut intset,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::difference_of(arguments::sets(sets, n)?).map(into_raw)) }
}

/// Makes a set of the members that are in an odd number of the `n` sets.
#[inline(never)]
pub unsafe extern "C" fn intsetSymDiff(
    sets: *const *const intset,
    n: usize,
    out: *mut *mut intset,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        produce(out, || IntSet::symmetric_difference_of(arguments::sets(sets, n)?).map(into_raw))
    }
}

/// The size of intsetInter's result. A `limit` above 0 caps it and ends the work early.
#[inline(never)]
pub unsafe extern "C" fn intsetInterCard(
    sets: *const *const intset,
    n: usize,
    limit: u64,
    out: *mut u64,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::intersection_len(arguments::sets(sets, n)?, limit)) }
}

/// The size of intsetUnion's result. A `limit` above 0 caps it and ends the work early.
#[inline(never)]
pub unsafe extern "C" fn intsetUnionCard(
    sets: *const *const intset,
    n: usize,
    limit: u64,
    out: *mut u64,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::union_len(arguments::sets(sets, n)?, limit)) }
}

/// The size of intsetDiff's result. A `limit` above 0 caps it and ends the work early.
#[inline(never)]
pub unsafe extern "C" fn intsetDiffCard(
    sets: *const *const intset,
    n: usize,
    limit: u64,
    out: *mut u64,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::difference_len(arguments::sets(sets, n)?, limit)) }
}

/// The size of intsetSymDiff's result. A `limit` above 0 caps it, and for two sets ends the work
/// early.
#[inline(never)]
pub unsafe extern "C" fn intsetSymDiffCard(
    sets: *const *const intset,
    n: usize,
    limit: u64,
    out: *mut u64,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::symmetric_difference_len(arguments::sets(sets, n)?, limit)) }
}

/// Returns 1 if the sets have the same members, whatever their widths, else 0.
#[inline(always)]
pub unsafe extern "C" fn intsetEquals(a: *const intset, b: *const intset) -> u8 {
    // SAFETY: the contract in `intset.h`.
    unsafe { view_or_die(&"intsetEquals", a).same_members(view_or_die(&"intsetEquals", b)) }.into()
}

/// Returns 1 if every member of `a` is in `b`, whatever their widths, else 0.
#[inline(always)]
pub unsafe extern "C" fn intsetIsSubset(a: *const intset, b: *const intset) -> u8 {
    // SAFETY: the contract in `intset.h`.
    unsafe { view_or_die(&"intsetIsSubset", a).is_subset(view_or_die(&"intsetIsSubset", b)) }.into()
}
