//! Turning C's pointers into references.
//!
//! # Safety
//! Each function's pointers obey the contract in `intset.h`, for as long as its result is used.

use core::mem::ManuallyDrop;
use core::ptr::NonNull;
use core::slice;

use super::fatal::fatal;
use super::{intset, intsetStatus};
use crate::blob::{Blob, SetRef, Slot};
use crate::{Error, IntSet, IntSetView};

#[inline(always)]
pub(super) unsafe fn view<'a>(is: *const intset) -> Result<&'a IntSetView, Error> {
    let blob = NonNull::new(is.cast_mut()).ok_or(Error::Argument)?;
    // SAFETY: by the contract, a pointer that is not NULL is to a blob.
    unsafe { IntSetView::from_raw(blob.cast()) }
}

/// Borrows the set as [`view`] does, but a bad set is a fatal error. This is for a `function` that
/// cannot return an error. The name is a `&&str` so that it takes one register instead of two.
#[inline(always)]
pub(super) unsafe fn view_or_die<'a>(function: &'static &str, is: *const intset) -> &'a IntSetView {
    // SAFETY: the contract in `intset.h`.
    unsafe { view(is) }.unwrap_or_else(|_| bad_set(is, function))
}

#[cold]
#[inline(never)]
fn bad_set(is: *const intset, function: &&str) -> ! {
    fatal(function, if is.is_null() { c"the set is NULL" } else { Error::Encoding.message() })
}

#[inline(always)]
pub(super) fn or_die<T>(function: &str, result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| fatal(function, error.message()))
}

/// Runs `edit` on a set that C still owns. Returns the set's address afterwards, and the result of
/// `edit`.
///
/// # Safety
/// [`view`] has accepted `is`.
#[inline(always)]
pub(super) unsafe fn edit_checked<T>(
    is: *mut intset,
    edit: impl FnOnce(&mut IntSet) -> T,
) -> (*mut intset, T) {
    // SAFETY: the caller vouches for the blob.
    debug_assert!(unsafe { view(is) }.is_ok());
    // SAFETY: `is` is a blob. By the contract, the hooks allocated it, and nothing else accesses it
    // during this call.
    let mut set =
        ManuallyDrop::new(IntSet(unsafe { Blob::from_raw(NonNull::new_unchecked(is).cast()) }));
    let result = edit(&mut set);
    (into_raw(ManuallyDrop::into_inner(set)), result)
}

/// Runs `edit` on `**is`, and updates `*is` if the set moves.
#[inline(always)]
pub(super) unsafe fn edit<T>(
    is: *mut *mut intset,
    edit: impl FnOnce(&mut IntSet) -> Result<T, Error>,
) -> Result<T, Error> {
    // SAFETY: the contract, and `view` checks the set first.
    unsafe {
        let slot = required(is)?;
        view(slot.read())?;
        let (moved, result) = edit_checked(slot.read(), edit);
        slot.write(moved);
        result
    }
}

#[inline(always)]
pub(super) fn into_raw(set: IntSet) -> *mut intset {
    set.0.into_raw().as_ptr().cast()
}

#[inline(always)]
pub(super) fn required<T>(pointer: *mut T) -> Result<NonNull<T>, Error> {
    NonNull::new(pointer).ok_or(Error::Argument)
}

/// Checks and returns the start of an array of `n` items, which may be NULL if `n` is 0.
#[inline(always)]
fn start_of<T>(items: *mut T, n: usize) -> Result<NonNull<T>, Error> {
    match n {
        0 => Ok(NonNull::dangling()),
        // No array can be this long. The caller's count has probably overflowed.
        _ if n > isize::MAX as usize / size_of::<T>() => Err(Error::Argument),
        _ => required(items),
    }
}

#[inline(always)]
pub(super) unsafe fn array<'a, T>(items: *const T, n: usize) -> Result<&'a [T], Error> {
    // SAFETY: by the contract, there are `n` items.
    Ok(unsafe { slice::from_raw_parts(start_of(items.cast_mut(), n)?.as_ptr(), n) })
}

/// Borrows an output array, which the C caller need not have initialised.
#[inline(always)]
pub(super) unsafe fn slots<'a, T: Copy>(
    items: *mut T,
    n: usize,
) -> Result<&'a mut [Slot<T>], Error> {
    // SAFETY: by the contract, there is room for `n` items that no other argument overlaps.
    Ok(unsafe { slice::from_raw_parts_mut(start_of(items, n)?.as_ptr().cast(), n) })
}

/// Writes `value` to an optional output pointer. Does nothing if `out` is NULL.
#[inline(always)]
pub(super) unsafe fn report<T>(out: *mut T, value: T) {
    if !out.is_null() {
        // SAFETY: by the contract, a pointer that is not NULL can be written.
        unsafe { out.write(value) }
    }
}

/// Runs `job`, and writes its result to `out`. If `out` is NULL, returns an error without running
/// `job`.
#[inline(always)]
pub(super) unsafe fn produce<T>(
    out: *mut T,
    job: impl FnOnce() -> Result<T, Error>,
) -> intsetStatus {
    // SAFETY: by the contract, a pointer that is not NULL can be written.
    required(out).and_then(|out| job().map(|value| unsafe { out.write(value) })).into()
}

/// Checks a C array of sets.
#[inline(always)]
pub(super) unsafe fn sets<'a>(
    sets: *const *const intset,
    n: usize,
) -> Result<&'a [SetRef<'a>], Error> {
    // SAFETY: the contract in `intset.h`. Two sets are the commonest case, and passing 2 as a
    // constant lets the compiler remove the loop.
    unsafe { if n == 2 { check_each(sets, 2) } else { check_each(sets, n) } }
}

#[inline(always)]
unsafe fn check_each<'a>(sets: *const *const intset, n: usize) -> Result<&'a [SetRef<'a>], Error> {
    // SAFETY: the contract. A `SetRef` is a non-NULL pointer to a checked set, and every entry is
    // checked before the cast.
    unsafe {
        array(sets, n)?.iter().try_for_each(|&set| view(set).map(drop))?;
        array(sets.cast(), n)
    }
}
