//! Several sets at once.

use core::ffi::c_int;

use super::arguments::{self, edit, into_raw, produce, report, slots, view, view_or_die};
use super::{intset, intsetStatus};
use crate::kernel::Keep;
use crate::{Error, IntSet, IntSetView, Query};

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

/// Adds the members of `other`, leaving the same bytes as a loop of intsetAdd. `other` may be `*is`,
/// and `added` may be NULL.
#[inline(never)]
pub unsafe extern "C" fn intsetAddSet(
    is: *mut *mut intset,
    other: *const intset,
    added: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        edit_by(is, other, added, |set, other| other.map_or(Ok(0), |other| set.insert_set(other)))
    }
}

/// Removes the members of `other`, leaving the same bytes as a loop of intsetRemove. `other` may be
/// `*is`, and `removed` may be NULL. It never runs out of memory.
#[inline(never)]
pub unsafe extern "C" fn intsetRemoveSet(
    is: *mut *mut intset,
    other: *const intset,
    removed: *mut usize,
) -> intsetStatus {
    let remove = |set: &mut IntSet, other: Option<&IntSetView>| match other {
        Some(other) => Ok(set.filter_in_place(other, Keep::DIFFERENCE)),
        None => Ok(set.remove_range(..)),
    };
    // SAFETY: the contract in `intset.h`.
    unsafe { edit_by(is, other, removed, remove) }
}

/// As intsetRemoveSet, but removes the members that are not in `other`.
#[inline(never)]
pub unsafe extern "C" fn intsetRetainSet(
    is: *mut *mut intset,
    other: *const intset,
    removed: *mut usize,
) -> intsetStatus {
    let retain = |set: &mut IntSet, other: Option<&IntSetView>| {
        Ok(other.map_or(0, |other| set.filter_in_place(other, Keep::INTERSECTION)))
    };
    // SAFETY: the contract in `intset.h`.
    unsafe { edit_by(is, other, removed, retain) }
}

/// Runs `change` on `**is` and reports its count. It gets no view of `other` if that is the same
/// set, since a view must not see a change.
#[inline(always)]
unsafe fn edit_by(
    is: *mut *mut intset,
    other: *const intset,
    count: *mut usize,
    change: impl FnOnce(&mut IntSet, Option<&IntSetView>) -> Result<usize, Error>,
) -> intsetStatus {
    // SAFETY: by the contract, `other` is the set itself or does not overlap it.
    unsafe {
        let changed = edit(is, |set| {
            let is_itself = core::ptr::addr_eq(set.as_bytes(), other);
            change(set, if is_itself { None } else { Some(view(other)?) })
        });
        changed.map(|changed| report(count, changed)).into()
    }
}

/// What intsetSelect looks for: the members that are in all of some sets, and in none of others.
#[repr(C)]
pub struct intsetQuery {
    /// A member is in each of these sets. There must be at least one.
    pub all: *const *const intset,
    /// The number of sets in `all`.
    pub n_all: usize,
    /// A member is in none of these sets.
    pub none: *const *const intset,
    /// The number of sets in `none`.
    pub n_none: usize,
    /// Unless this is 0, the largest members come first.
    pub descending: c_int,
}

/// Writes the first `n` members of the query's result that lie from `min` to `max`, both included;
/// none if min > max. `*written` becomes their number, which is less than `n` only if there are no
/// more. For the next page, call again with `min` one above the last member written, or for a
/// descending query with `max` one below it; stop if that member is `max`, or `min`, itself.
/// It allocates nothing, and takes time only for the members that it passes.
#[inline(never)]
pub unsafe extern "C" fn intsetSelect(
    query: *const intsetQuery,
    min: i64,
    max: i64,
    n: usize,
    values: *mut i64,
    written: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract; only the entries that may be written are borrowed.
    unsafe {
        produce(written, || {
            let query = query.as_ref().ok_or(Error::Argument)?;
            let all = arguments::sets(query.all, query.n_all)?;
            let none = arguments::sets(query.none, query.n_none)?;
            let most = all.iter().map(|set| set.as_ref().len()).fold(n, usize::min);
            let values = slots(values, most)?;
            Query { all, none, descending: query.descending != 0 }.write(min, max, values)
        })
    }
}
