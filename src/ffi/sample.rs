//! Uniform draws.

use super::arguments::{edit, produce, required, slots, view};
use super::{intset, intsetStatus};
use crate::Error;
use crate::blob::Slot;

/// Borrows the first `min(n, len)` entries of `values`, which are all that distinct draws from a
/// set of `len` members can fill.
///
/// # Safety
/// The contract in `intset.h`.
unsafe fn draws<'a>(values: *mut i64, n: usize, len: usize) -> Result<&'a mut [Slot<i64>], Error> {
    if n > 0 {
        required(values)?;
    }
    // SAFETY: the contract in `intset.h`.
    unsafe { slots(values, n.min(len)) }
}

/// Draws min(n, length) distinct members uniformly, in random order; `*written` becomes their
/// number. `*seed` is the generator's state: any value will do, and the call advances it.
#[inline(always)]
pub unsafe extern "C" fn intsetSample(
    is: *const intset,
    n: usize,
    seed: *mut u64,
    values: *mut i64,
    written: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        produce(written, || {
            let set = view(is)?;
            set.sample_into(required(seed)?.as_mut(), draws(values, n, set.len())?)
        })
    }
}

/// Makes `n` independent, uniform draws, so members may repeat. `seed` is as for intsetSample.
/// An empty set gives INTSET_ERR_EMPTY unless `n` is 0.
#[inline(always)]
pub unsafe extern "C" fn intsetChoose(
    is: *const intset,
    n: usize,
    seed: *mut u64,
    values: *mut i64,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe { view(is).and_then(|set| set.choose_into(required(seed)?.as_mut(), slots(values, n)?)) }
        .into()
}

/// As intsetSample, and removes the members that it drew.
#[inline(always)]
pub unsafe extern "C" fn intsetPop(
    is: *mut *mut intset,
    n: usize,
    seed: *mut u64,
    values: *mut i64,
    written: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract in `intset.h`.
    unsafe {
        produce(written, || {
            edit(is, |set| {
                set.pop(required(seed)?.as_mut(), Slot::fill(draws(values, n, set.len())?, 0))
            })
        })
    }
}
