//! Several sets at once.

use core::ffi::c_int;
use core::marker::PhantomData;

use super::arguments::{self, array, edit, into_raw, produce, report, slots, view, view_or_die};
use super::{intset, intsetStatus};
use crate::blob::SetRef;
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

/// Computes the size of intsetInter's result. A `limit` above 0 caps it and ends the work early.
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

/// Computes the size of intsetUnion's result. A `limit` above 0 caps it and ends the work early.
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

/// Computes the size of intsetDiff's result. A `limit` above 0 caps it and ends the work early.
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

/// Computes the size of intsetSymDiff's result. A `limit` above 0 caps it and ends the work early.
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

/// Runs `change` on `**is`, and writes the number that it returns to `count`. If `other` is the
/// same set as `*is`, `change` gets `None` for it, because a set must not change while a view
/// borrows it.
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
    /// A member is in each of these sets. There must be at least one, unless a group is given.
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
/// It allocates nothing. At worst, it looks up each member that it passes in each set.
#[inline(never)]
pub unsafe extern "C" fn intsetSelect(
    query: *const intsetQuery,
    min: i64,
    max: i64,
    n: usize,
    values: *mut i64,
    written: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(written, || select(query, &[], [min, max], n, Some(values))) }
}

/// A group of sets for intsetSelectAny. A member matches if it is in any of them.
#[repr(C)]
pub struct intsetGroup {
    /// A member is in at least one of these sets.
    pub sets: *const *const intset,
    /// The number of sets.
    pub n: usize,
}

/// As intsetSelect, but a member must also be in at least one set of each group. An empty group
/// matches nothing. With a group, the query's `all` may be empty. If `values` is NULL, the call
/// only counts, up to `n`. With a group it may allocate scratch space, whose size depends on the
/// number of sets and not on their sizes.
#[inline(never)]
pub unsafe extern "C" fn intsetSelectAny(
    query: *const intsetQuery,
    groups: *const intsetGroup,
    n_groups: usize,
    min: i64,
    max: i64,
    n: usize,
    values: *mut i64,
    written: *mut usize,
) -> intsetStatus {
    let values = (!values.is_null()).then_some(values);
    // SAFETY: the contract in `intset.h`.
    unsafe {
        produce(written, || select(query, check_groups(groups, n_groups)?, [min, max], n, values))
    }
}

/// Checks the query, and runs it. Without `values` it only counts.
#[inline(always)]
unsafe fn select(
    query: *const intsetQuery,
    groups: &[CheckedGroup],
    range: [i64; 2],
    n: usize,
    values: Option<*mut i64>,
) -> Result<usize, Error> {
    // SAFETY: the contract in `intset.h`. Only the entries that may be written are borrowed.
    unsafe {
        let query = query.as_ref().ok_or(Error::Argument)?;
        let all = arguments::sets(query.all, query.n_all)?;
        let none = arguments::sets(query.none, query.n_none)?;
        let len = |set: &SetRef| set.as_ref().len();
        let total =
            |group: &CheckedGroup| group.as_ref().iter().map(len).fold(0, usize::saturating_add);
        let most = all.iter().map(len).chain(groups.iter().map(total)).fold(n, usize::min);
        let values = values.map_or(Ok(&mut [][..]), |values| slots(values, most))?;
        let query = Query { all, none, descending: query.descending != 0 };
        query.run(groups, range, most as u64, values).map(|count| count as usize)
    }
}

/// An entry of a C array of groups, once [`check_groups`] has checked its sets.
#[repr(transparent)]
struct CheckedGroup<'a>(intsetGroup, PhantomData<SetRef<'a>>);

impl<'a> AsRef<[SetRef<'a>]> for CheckedGroup<'a> {
    #[inline(always)]
    fn as_ref(&self) -> &[SetRef<'a>] {
        // SAFETY: `check_groups` has checked the array and each of its sets.
        unsafe { array(self.0.sets.cast(), self.0.n) }.unwrap_or_default()
    }
}

unsafe fn check_groups<'a>(
    groups: *const intsetGroup,
    n: usize,
) -> Result<&'a [CheckedGroup<'a>], Error> {
    // SAFETY: the contract in `intset.h`. A `CheckedGroup` has the layout of a group.
    unsafe {
        array(groups, n)?
            .iter()
            .try_for_each(|group| arguments::sets(group.sets, group.n).map(drop))?;
        array(groups.cast(), n)
    }
}
