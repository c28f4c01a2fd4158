//! Finds a value's rank, which is the number of members that are less than it. Each step narrows
//! the search to a quarter, until two vectors cover the *bracket* that remains. The search then counts
//! the lanes of those vectors that are less than the value.
//!
//! The two vectors may overlap. With four lanes, and 8 as the key:
//!
//! ```text
//! bracket  1 3 5 7 9 11
//! first    1 3 5 7         4 lanes are less
//! second       5 7 9 11    2 lanes are less, and it starts at 2, so the rank is 2 + 2
//! ```

use core::hint::select_unpredictable;

use crate::kernel::cpu::hint::prefetch_all;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::member::Member;

/// Returns how many members are less than `key`. The result never exceeds `members.len()`.
#[inline(always)]
pub(crate) fn rank<const W: usize>(members: &[Member<W>], key: Member<W>) -> usize {
    dispatch(Rank { members, key })
}

/// Narrows the search to a bracket of one to two vectors, and returns its start and length. The
/// bracket lies within `members`, and holds `key` if `key` is a member.
///
/// # Safety
/// `members` fills at least one vector.
#[inline(always)]
pub(super) unsafe fn bracket<const W: usize, V: Vector<W>>(
    members: &[Member<W>],
    key: Member<W>,
) -> (*const Member<W>, usize) {
    debug_assert!(members.len() >= V::LANES);
    let (mut start, mut len) = (members.as_ptr(), members.len());
    // SAFETY: `start + len` is within `members`, and stays so whichever part is kept.
    unsafe {
        // A server's set is seldom in the cache. Once the bracket is down to a kilobyte, prefetch
        // all of it, so that the remaining steps wait for memory only once.
        if len * W > 256 {
            while len * W > 1024 {
                (start, len) = keep_quarter(start, len, key);
            }
            prefetch_all(start, len);
        }
        while len > 4 * V::LANES {
            (start, len) = keep_quarter(start, len, key);
        }
        if len > 2 * V::LANES {
            start = advance(start, start.add(len / 2), key);
            len -= len / 2;
        }
    }
    debug_assert!(start.wrapping_add(len) <= members.as_ptr_range().end);
    (start, len)
}

/// Narrows a bracket to the quarter where `key` belongs, and returns its start and length. The three
/// loads are independent, so the chain of dependent loads is half as long as with halving.
///
/// # Safety
/// There are `len` members at `base`, and at least one.
#[inline(always)]
unsafe fn keep_quarter<const W: usize>(
    base: *const Member<W>,
    len: usize,
    key: Member<W>,
) -> (*const Member<W>, usize) {
    debug_assert!(len > 0);
    let (mut start, quarter) = (base, len / 4);
    for k in 1..4 {
        // SAFETY: the caller vouches for `len` members, and for at least one.
        start = unsafe { advance(start, base.add(k * quarter), key) };
    }
    (start, len - 3 * quarter)
}

/// Returns `cut` if the member there is at most `key`, and otherwise `start`.
///
/// # Safety
/// `cut` points to a member.
#[inline(always)]
pub(super) unsafe fn advance<const W: usize>(
    start: *const Member<W>,
    cut: *const Member<W>,
    key: Member<W>,
) -> *const Member<W> {
    // SAFETY: the caller passes a `cut` that points to a member.
    select_unpredictable(unsafe { *cut } <= key, cut, start)
}

/// Returns whether `key` is in a bracket of one to two vectors. The two loads may overlap.
///
/// # Safety
/// There are `len` members at `start`, and they fill a vector.
#[inline(always)]
pub(super) unsafe fn bracket_holds<const W: usize, V: Vector<W>>(
    start: *const Member<W>,
    len: usize,
    key: Member<W>,
) -> bool {
    debug_assert!(len >= V::LANES);
    // SAFETY: a bracket fills a vector.
    unsafe { V::load(start).either_holds(V::load(start.add(len - V::LANES)), key) }
}

struct Rank<'a, const W: usize> {
    members: &'a [Member<W>],
    key: Member<W>,
}

impl<const W: usize> Kernel for Rank<'_, W> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        rank_with::<W, C::Vector<W>>(self.members, self.key)
    }
}

#[inline(always)]
fn rank_with<const W: usize, V: Vector<W>>(members: &[Member<W>], key: Member<W>) -> usize {
    if members.len() < V::LANES {
        return V::short_rank(members, key);
    }
    // SAFETY: `members` fills a vector, and so does the bracket, which lies within it.
    unsafe {
        let (start, len) = bracket::<W, V>(members, key);
        let (key, second) = (V::splat(key), len - V::LANES);
        let in_first = V::load(start).count_less(key);
        let in_second = V::load(start.add(second)).count_less(key);
        let within = select_unpredictable(in_second > 0, second + in_second, in_first);
        start.offset_from_unsigned(members.as_ptr()) + within
    }
}

/// Does the same as [`rank`], given that the first `known` members are less than `key`. It gallops:
/// it probes four times as far each time, and then searches the last interval. So its time depends
/// on the result, not on the length of `members`.
#[inline(never)]
pub(crate) fn gallop<const W: usize>(
    members: &[Member<W>],
    mut known: usize,
    key: Member<W>,
) -> usize {
    let mut end = known.max(64).saturating_mul(4);
    while members.get(end).is_some_and(|&member| member < key) {
        (known, end) = (end, end.saturating_mul(4));
    }
    known + rank(&members[known..members.len().min(end)], key)
}

/// Does the same as [`rank`], for a value of any width. It checks the first and last members before
/// it searches, since they often give the answer.
#[inline(never)]
pub(crate) fn count_below<const W: usize>(members: &[Member<W>], value: i64) -> usize {
    match members {
        [first, ..] if value <= first.get() => 0,
        [.., last] if value <= last.get() => rank(members, Member::wrap(value)),
        _ => members.len(),
    }
}
