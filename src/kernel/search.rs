//! Finding values: narrow down without branching until two vectors cover what is left, then
//! compare all their lanes at once.

use core::hint::select_unpredictable;

use super::cpu::{Cpu, Vector};
use super::hint::prefetch_all;
use super::{Entries, Kernel, dispatch, entries, jump};
use crate::IntSetView;
use crate::blob::ThinView;
use crate::member::Member;

/// 1 if `value` is a member, else 0. This is the hottest call of all, so one jump selects both
/// the width and the back end, and the result has the C function's type, which lets that end in
/// the jump.
#[inline(always)]
pub(crate) fn contains(set: &IntSetView, value: i64) -> u8 {
    const fn by_width<'a>() -> [Entries<ThinView<'a>, i64, u8>; 3] {
        [
            entries::<Contains<2>, _, _>(),
            entries::<Contains<4>, _, _>(),
            entries::<Contains<8>, _, _>(),
        ]
    }
    jump(&const { &by_width() }[set.width().bytes() / 4], set.thin(), value)
}

/// How many members are less than `key`. Never more than there are.
#[inline(always)]
pub(crate) fn rank<const W: usize>(members: &[Member<W>], key: Member<W>) -> usize {
    dispatch(Rank, members, key)
}

/// Returns the start and length of a window of one to two vectors. It lies within `members`, and
/// holds `key` if anything does.
///
/// # Safety
/// `members` fills at least one vector.
#[inline(always)]
unsafe fn window<const W: usize, V: Vector<W>>(
    members: &[Member<W>],
    key: Member<W>,
) -> (*const Member<W>, usize) {
    let (mut start, mut len) = (members.as_ptr(), members.len());
    // SAFETY: `start + len` is within `members`, and stays so whichever part is kept.
    unsafe {
        // A server's set is seldom in the cache. Fetching the last kilobyte whole turns the
        // misses of the remaining steps into one wait.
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
    (start, len)
}

/// Loads three members at once, which makes the chain of loads half as long as halving would.
#[inline(always)]
unsafe fn keep_quarter<const W: usize>(
    base: *const Member<W>,
    len: usize,
    key: Member<W>,
) -> (*const Member<W>, usize) {
    let (mut start, quarter) = (base, len / 4);
    for k in 1..4 {
        // SAFETY: the caller vouches for `len` members, and for at least one.
        start = unsafe { advance(start, base.add(k * quarter), key) };
    }
    (start, len - 3 * quarter)
}

/// Moves `start` up to `cut`, unless that would pass `key`.
#[inline(always)]
pub(super) unsafe fn advance<const W: usize>(
    start: *const Member<W>,
    cut: *const Member<W>,
    key: Member<W>,
) -> *const Member<W> {
    // SAFETY: the caller passes a `cut` that points to a member.
    select_unpredictable(unsafe { *cut } <= key, cut, start)
}

/// Whether `key` is in a window, whose two vectors may overlap.
#[inline(always)]
pub(super) unsafe fn window_holds<const W: usize, V: Vector<W>>(
    start: *const Member<W>,
    len: usize,
    key: Member<W>,
) -> bool {
    // SAFETY: a window fills a vector.
    unsafe { V::load(start).either_holds(V::load(start.add(len - V::LANES)), key) }
}

/// Up to this size a random key is often out of range, so a test for that would mispredict.
const SMALL: usize = 16;

/// Takes a set whose width is `W`.
struct Contains<const W: usize>;

impl<const W: usize> Kernel<ThinView<'_>, i64> for Contains<W> {
    type Output = u8;

    #[inline(always)]
    fn run<C: Cpu>(set: ThinView, value: i64) -> u8 {
        // SAFETY: `contains` picks this kernel by the set's width.
        let members = unsafe { set.members::<W>() };
        Member::exact(value).is_some_and(|key| holds::<W, C::Vector<W>>(members, key)).into()
    }
}

#[inline(always)]
fn holds<const W: usize, V: Vector<W>>(members: &[Member<W>], key: Member<W>) -> bool {
    if members.len() < V::LANES {
        return V::short_holds(members, key);
    }
    if members.len() > SMALL.max(2 * V::LANES)
        && (key > members[members.len() - 1] || key < members[0])
    {
        return false;
    }
    // SAFETY: `members` fills a vector.
    unsafe {
        let (start, len) = window::<W, V>(members, key);
        window_holds::<W, V>(start, len, key)
    }
}

struct Rank;

impl<const W: usize> Kernel<&[Member<W>], Member<W>> for Rank {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(members: &[Member<W>], key: Member<W>) -> usize {
        rank_with::<W, C::Vector<W>>(members, key)
    }
}

#[inline(always)]
fn rank_with<const W: usize, V: Vector<W>>(members: &[Member<W>], key: Member<W>) -> usize {
    if members.len() < V::LANES {
        return V::short_rank(members, key);
    }
    // SAFETY: `members` fills a vector, and so does the window, which lies within it.
    unsafe {
        let (start, len) = window::<W, V>(members, key);
        let (key, second) = (V::splat(key), len - V::LANES);
        let in_first = V::load(start).count_less(key);
        let in_second = V::load(start.add(second)).count_less(key);
        let within = select_unpredictable(in_second > 0, second + in_second, in_first);
        start.offset_from_unsigned(members.as_ptr()) + within
    }
}
