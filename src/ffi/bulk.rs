//! The functions on one set that Redis does not have: ranges, and many values at once.

use core::ffi::{c_int, c_void};

use super::arguments::{
    array, edit, into_raw, or_die, produce, report, required, slots, view_or_die,
};
use super::{intset, intsetStatus};
use crate::blob::Slot;
use crate::{IntSet, IntSetView};

/// Returns 1 if `value` is a member, else 0. `*pos` becomes the number of smaller members;
/// `pos` may be NULL.
#[inline(always)]
pub unsafe extern "C" fn intsetSearch(is: *const intset, value: i64, pos: *mut u32) -> u8 {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        let outcome = view_or_die(&"intsetSearch", is).search(value);
        report(pos, outcome.unwrap_or_else(|at| at) as u32);
        outcome.is_ok().into()
    }
}

/// Returns the number of members from `min` to `max`, both included; 0 if min > max.
#[inline(always)]
pub unsafe extern "C" fn intsetCountRange(is: *const intset, min: i64, max: i64) -> u32 {
    // SAFETY: the contract in `intset.h`.
    unsafe { view_or_die(&"intsetCountRange", is) }.range(min..=max).len() as u32
}

/// Adds every value from `min` to `max`, both included; none if min > max. `added` may be NULL.
/// A range that would overfill the set gives INTSET_ERR_FULL before anything is allocated.
#[inline(never)]
pub unsafe extern "C" fn intsetAddRange(
    is: *mut *mut intset,
    min: i64,
    max: i64,
    added: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { edit(is, |set| set.insert_range(min..=max)).map(|count| report(added, count)) }.into()
}

/// Removes the members from `min` to `max`, both included. `removed` may be NULL.
#[inline(always)]
pub unsafe extern "C" fn intsetRemoveRange(
    is: *mut *mut intset,
    min: i64,
    max: i64,
    removed: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { edit(is, |set| Ok(set.remove_range(min..=max))).map(|count| report(removed, count)) }
        .into()
}

/// Narrows the set to the smallest width that holds its members.
#[inline(always)]
pub unsafe extern "C" fn intsetCompact(is: *mut *mut intset) -> intsetStatus {
    let compact = |set: &mut IntSet| {
        set.compact();
        Ok(())
    };
    // SAFETY: the contract in `intset.h`.
    unsafe { edit(is, compact) }.into()
}

/// Makes a set of `n` values, which may come in any order and repeat.
#[inline(always)]
pub unsafe extern "C" fn intsetFromArray(
    values: *const i64,
    n: usize,
    out: *mut *mut intset,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::from_slice(array(values, n)?).map(into_raw)) }
}

/// Adds `n` values, leaving the same bytes as a loop of intsetAdd. `added` may be NULL.
#[inline(never)]
pub unsafe extern "C" fn intsetAddMany(
    is: *mut *mut intset,
    values: *const i64,
    n: usize,
    added: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { edit(is, |set| set.insert_many(array(values, n)?)).map(|count| report(added, count)) }
        .into()
}

/// Removes `n` values, leaving the same bytes as a loop of intsetRemove. `removed` may be NULL.
#[inline(always)]
pub unsafe extern "C" fn intsetRemoveMany(
    is: *mut *mut intset,
    values: *const i64,
    n: usize,
    removed: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        edit(is, |set| set.remove_many(array(values, n)?)).map(|count| report(removed, count))
    }
    .into()
}

/// Looks up `n` values and returns how many are members. `found[i]` becomes 1 or 0 for each;
/// `found` may be NULL.
#[inline(never)]
pub unsafe extern "C" fn intsetFindMany(
    is: *const intset,
    values: *const i64,
    n: usize,
    found: *mut u8,
) -> usize {
    // SAFETY: the contract in `intset.h`.
    let (set, values, found) =
        unsafe { (view_or_die(&"intsetFindMany", is), array(values, n), slots(found, n)) };
    let values = or_die("intsetFindMany", values);
    if let Ok(found) = found {
        return set.contains_many(values, found);
    }
    let mut unwanted = [Slot::from(0_u8); 256];
    values.chunks(256).map(|values| set.contains_many(values, &mut unwanted[..values.len()])).sum()
}

/// Copies up to `n` members to `values`, starting at `pos`, and returns how many it wrote.
#[inline(always)]
pub unsafe extern "C" fn intsetGetMany(
    is: *const intset,
    pos: u32,
    n: usize,
    values: *mut i64,
) -> usize {
    // SAFETY: the contract; only the entries that will be written are borrowed.
    unsafe {
        let set = view_or_die(&"intsetGetMany", is);
        let values = slots(values, n.min(set.len().saturating_sub(pos as usize)));
        set.copy_to(pos as usize, or_die("intsetGetMany", values))
    }
}

/// Copies the next page of the set to `values`, which has room for `n`, and returns the page's size.
/// A page has about n / 2 members, and may be empty. Start with `*cursor` at 0; it is 0 again after
/// the last page. The set may change between calls, and a member that is there throughout comes
/// exactly once. Each call passes over the whole set.
///
/// Pages follow a hash of the values, and members with the same hash always share a page. If more
/// than `n` have one hash, the call returns a number above `n` and leaves `*cursor` alone: call it
/// again with that much room. `salt` is any number, the same for a whole scan. With a random salt,
/// nobody can choose values that have one hash.
#[inline(never)]
pub unsafe extern "C" fn intsetScan(
    is: *const intset,
    salt: u32,
    cursor: *mut u32,
    n: usize,
    values: *mut i64,
) -> usize {
    const NAME: &str = "intsetScan";
    // SAFETY: the contract; only the entries that may be written are borrowed.
    unsafe {
        let set = view_or_die(&NAME, is);
        let values = or_die(NAME, slots(values, n.min(set.len())));
        crate::kernel::page::next(set, salt, or_die(NAME, required(cursor)).as_mut(), values)
    }
}

/// Checks `size` untrusted bytes fully and copies them into a new set of the same width.
/// An empty set is accepted.
#[inline(always)]
pub unsafe extern "C" fn intsetFromBlob(
    blob: *const c_void,
    size: usize,
    out: *mut *mut intset,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || IntSet::from_bytes(array(blob.cast(), size)?).map(into_raw)) }
}

/// Checks the set at the front of `size` untrusted bytes, and points `*out` at it. Nothing is copied,
/// so do not free the set, and do not let the bytes change while you use it. An empty set is
/// accepted, and so are bytes after the set: intsetBlobLen tells where it ends. With `deep`, the
/// members must also ascend strictly.
#[inline(always)]
pub unsafe extern "C" fn intsetView(
    bytes: *const c_void,
    size: usize,
    deep: c_int,
    out: *mut *const intset,
) -> intsetStatus {
    let check = if deep == 0 { IntSetView::from_prefix_shallow } else { IntSetView::from_prefix };
    // SAFETY: the contract in `intset.h`.
    unsafe { produce(out, || check(array(bytes.cast(), size)?).map(|_| bytes.cast())) }
}
