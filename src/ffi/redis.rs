//! The functions of Redis and Valkey. They have no way to report an error, so errors are fatal.

use core::ffi::{c_int, c_uchar};
use core::num::NonZero;
use core::ptr::NonNull;

use super::arguments::{array, edit_checked, into_raw, or_die, report, view, view_or_die};
use super::fatal::fatal;
use super::intset;
use crate::blob::ThinView;
use crate::{Error, IntSet, IntSetView, hooks, kernel};

/// Returns a new, empty set of width 2.
#[inline(always)]
pub extern "C" fn intsetNew() -> *mut intset {
    into_raw(or_die("intsetNew", IntSet::try_new()))
}

/// Adds `value`, widening the set if it must, and returns the set, which may have moved.
/// `*success` becomes 1 if the value was added and 0 if it was there; `success` may be NULL.
#[inline(never)]
pub unsafe extern "C" fn intsetAdd(is: *mut intset, value: i64, success: *mut u8) -> *mut intset {
    // SAFETY: the contract, and the set is checked first.
    unsafe {
        view_or_die(&"intsetAdd", is);
        let (is, added) = edit_checked(is, |set| set.try_insert(value));
        report(success, or_die("intsetAdd", added).into());
        is
    }
}

/// Removes `value` and returns the set, which may have moved. The width never narrows.
/// `*success` becomes 1 if the value was removed and 0 if not; `success` may be NULL.
#[inline(never)]
pub unsafe extern "C" fn intsetRemove(
    is: *mut intset,
    value: i64,
    success: *mut c_int,
) -> *mut intset {
    // SAFETY: the contract, and the set is checked first.
    unsafe {
        view_or_die(&"intsetRemove", is);
        let (is, removed) = edit_checked(is, |set| set.remove(value));
        report(success, removed.into());
        is
    }
}

/// Returns 1 if `value` is a member, else 0.
#[inline(always)]
pub unsafe extern "C" fn intsetFind(is: *mut intset, value: i64) -> u8 {
    // SAFETY: the contract in `intset.h`.
    unsafe { find(is, value) as u8 }
}

/// Implements `intsetFind`. It returns `u32`, as the exported symbols do, so that they need not
/// convert the result and can end in a tail call.
#[inline(always)]
pub(super) unsafe fn find(is: *mut intset, value: i64) -> u32 {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        let set = NonNull::new(is).map(|blob| ThinView::from_raw(blob.cast()));
        let found = set.and_then(|set| kernel::find::contains_quickly(set, value));
        found.unwrap_or_else(|| find_checked(is, value))
    }
}

/// The slow path of `intsetFind`, which checks the set and chooses a search. It is not inlined, so
/// that `intsetFind` needs no stack frame.
#[cold]
#[inline(never)]
unsafe extern "C" fn find_checked(is: *mut intset, value: i64) -> u32 {
    // SAFETY: the contract in `intset.h`.
    kernel::find::choose_search(unsafe { view_or_die(&"intsetFind", is) }, value)
}

/// Stores the member at `pos`, counting from the smallest, in `*value` and returns 1.
/// If there is none, returns 0 and leaves `*value` alone.
#[inline(always)]
pub unsafe extern "C" fn intsetGet(is: *mut intset, pos: u32, value: *mut i64) -> u8 {
    // SAFETY: the contract in `intset.h`.
    unsafe { get(is, pos, value) as u8 }
}

/// Implements `intsetGet`. It returns `u32` for the same reason as [`find`].
#[inline(always)]
pub(super) unsafe fn get(is: *mut intset, pos: u32, value: *mut i64) -> u32 {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        let member = view(is).ok().and_then(|set| set.get(pos as usize));
        let (Some(member), false) = (member, value.is_null()) else { return get_failed(is, pos) };
        value.write(member);
    }
    1
}

/// Handles a bad set, a position past the end or a NULL `value` for `intsetGet`. Reaching this by a
/// tail call saves `intsetGet` a stack frame, which is a tenth of its time.
#[cold]
#[inline(never)]
unsafe extern "C" fn get_failed(is: *mut intset, pos: u32) -> u32 {
    // SAFETY: the contract in `intset.h`.
    if (pos as usize) < unsafe { view_or_die(&"intsetGet", is) }.len() {
        fatal("intsetGet", c"value is NULL");
    }
    // Hide the 0 from the optimiser. Otherwise it would move the constant into the caller, and the
    // call would no longer be a tail call.
    core::hint::black_box(0)
}

/// Returns the number of members.
#[inline(always)]
pub unsafe extern "C" fn intsetLen(is: *const intset) -> u32 {
    // SAFETY: the contract in `intset.h`.
    unsafe { view_or_die(&"intsetLen", is) }.len() as u32
}

/// Returns the member at `rand() % length`. So that all members are equally likely, it draws again
/// if `rand` lands in the last, partial round of `length` numbers. A set with more members than
/// `rand` has results takes several calls for one draw. An empty set is fatal.
#[inline(always)]
pub unsafe extern "C" fn intsetRandom(is: *mut intset) -> i64 {
    // SAFETY: the contract in `intset.h`.
    let set = unsafe { view_or_die(&"intsetRandom", is) };
    let member = NonZero::new(set.len() as u64).and_then(|len| set.get(random_below(len) as usize));
    or_die("intsetRandom", member.ok_or(Error::Empty))
}

#[inline(always)]
fn random_below(len: NonZero<u64>) -> u64 {
    const RESULTS: u64 = libc::RAND_MAX as u64 + 1;
    // SAFETY: rand has no preconditions.
    let rand = || unsafe { libc::rand() } as u64;
    loop {
        let (mut draw, mut outcomes) = (rand(), RESULTS);
        while outcomes < len.get() {
            (draw, outcomes) = (draw * RESULTS + rand(), outcomes * RESULTS);
        }
        let position = draw % len;
        if draw - position + len.get() <= outcomes {
            return position;
        }
    }
}

/// Returns the smallest member. An empty set is fatal.
#[inline(always)]
pub unsafe extern "C" fn intsetMin(is: *mut intset) -> i64 {
    // SAFETY: the contract in `intset.h`.
    or_die("intsetMin", unsafe { view_or_die(&"intsetMin", is) }.first().ok_or(Error::Empty))
}

/// Returns the largest member. An empty set is fatal.
#[inline(always)]
pub unsafe extern "C" fn intsetMax(is: *mut intset) -> i64 {
    // SAFETY: the contract in `intset.h`.
    or_die("intsetMax", unsafe { view_or_die(&"intsetMax", is) }.last().ok_or(Error::Empty))
}

/// Returns the size of the blob in bytes: 8 + length * encoding.
#[inline(always)]
pub unsafe extern "C" fn intsetBlobLen(is: *mut intset) -> usize {
    // SAFETY: the contract in `intset.h`.
    unsafe { view_or_die(&"intsetBlobLen", is) }.as_bytes().len()
}

/// Returns 1 if the `size` bytes at `p` are a set that Redis would load: the width is 2, 4 or 8,
/// the size is exact, and there is at least one member. With `deep`, the members must also ascend
/// strictly. Otherwise returns 0, as it does for NULL.
#[inline(always)]
pub unsafe extern "C" fn intsetValidateIntegrity(
    p: *const c_uchar,
    size: usize,
    deep: c_int,
) -> c_int {
    // SAFETY: the contract in `intset.h`.
    let Ok(set) = (unsafe { array(p, size) }).and_then(IntSetView::from_bytes_shallow) else {
        return 0;
    };
    (!set.is_empty() && (deep == 0 || set.ascends())).into()
}

/// Returns the same number as intsetBlobLen.
#[inline(always)]
pub unsafe extern "C" fn intsetAllocSize(is: *mut intset) -> usize {
    // SAFETY: the contract in `intset.h`.
    unsafe { view_or_die(&"intsetAllocSize", is) }.as_bytes().len()
}

/// Frees the set through the `release` hook. NULL does nothing.
#[inline(always)]
pub unsafe extern "C" fn intsetFree(is: *mut intset) {
    if let Some(block) = NonNull::new(is) {
        // SAFETY: by the contract the hooks allocated the set, and the caller gives it up.
        unsafe { hooks::release(block.cast()) }
    }
}

/// Returns a byte-for-byte copy. NULL gives a new, empty set.
#[inline(never)]
pub unsafe extern "C" fn intsetDup(is: *mut intset) -> *mut intset {
    let copy = if is.is_null() {
        IntSet::try_new()
    } else {
        // SAFETY: the contract in `intset.h`.
        unsafe { view_or_die(&"intsetDup", is) }.try_to_owned()
    };
    into_raw(or_die("intsetDup", copy))
}
