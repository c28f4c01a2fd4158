//! Finding values: halve without branching until two vectors cover what is left, then compare.

use core::hint::select_unpredictable;

use super::cpu::{Cpu, Vector};
use super::{Kernel, dispatch};
use crate::member::Member;

/// Whether `key` is a member.
#[inline(always)]
pub(crate) fn contains<const W: usize>(members: &[Member<W>], key: Member<W>) -> bool {
    dispatch(Contains(members), key.get())
}

/// How many members are less than `key`. Never more than there are.
#[inline(always)]
pub(crate) fn rank<const W: usize>(members: &[Member<W>], key: Member<W>) -> usize {
    dispatch(Rank(members), key.get())
}

/// Sets each of `found` to whether the value in the same place is a member, and counts the hits.
#[inline]
pub(crate) fn contains_each<const W: usize, F: From<bool>>(
    members: &[Member<W>],
    values: &[i64],
    found: &mut [F],
) -> usize {
    dispatch(ContainsEach(members), (values, found))
}

/// Halves `members` for `N` keys in step, so that their loads overlap. Returns a start for each
/// key and one length, from one vector to two. Each such window lies within `members`, and holds
/// its key if anything does.
///
/// # Safety
/// `members` fills at least one vector.
#[inline(always)]
unsafe fn windows<const W: usize, V: Vector<W>, const N: usize>(
    members: &[Member<W>],
    keys: [Member<W>; N],
) -> ([*const Member<W>; N], usize) {
    let (mut starts, mut len) = ([members.as_ptr(); N], members.len());
    while len > 2 * V::LANES {
        let half = len / 2;
        for (start, key) in starts.iter_mut().zip(keys) {
            // SAFETY: `start + len` is within `members`, and stays so whichever half is kept.
            unsafe {
                let middle = start.add(half);
                *start = select_unpredictable(*middle <= key, middle, *start);
            }
        }
        len -= half;
    }
    (starts, len)
}

/// Whether each key is a member.
#[inline(always)]
pub(super) fn probe<const W: usize, V: Vector<W>, const N: usize>(
    members: &[Member<W>],
    keys: [Member<W>; N],
) -> [bool; N] {
    let mut found = [false; N];
    if members.len() < V::LANES {
        for i in 0..N {
            found[i] = V::short_holds(members, keys[i]);
        }
        return found;
    }
    // SAFETY: `members` fills a vector, and so does each window. Its two vectors may overlap.
    unsafe {
        let (starts, len) = windows::<W, V, N>(members, keys);
        for i in 0..N {
            let last = V::load(starts[i].add(len - V::LANES));
            found[i] = V::load(starts[i]).either_holds(last, keys[i]);
        }
    }
    found
}

/// Below this size a random key is often out of range, so a test for that would mispredict.
const RANGE_TEST_FROM: usize = 17;

struct Contains<'a, const W: usize>(&'a [Member<W>]);

impl<const W: usize> Kernel<i64> for Contains<'_, W> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cpu>(self, key: i64) -> bool {
        let (members, key) = (self.0, Member::wrap(key));
        if members.len() >= RANGE_TEST_FROM.max(2 * C::Vector::<W>::LANES + 1)
            && (key > members[members.len() - 1] || key < members[0])
        {
            return false;
        }
        probe::<W, C::Vector<W>, 1>(members, [key])[0]
    }
}

struct Rank<'a, const W: usize>(&'a [Member<W>]);

impl<const W: usize> Kernel<i64> for Rank<'_, W> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self, key: i64) -> usize {
        rank_with::<W, C::Vector<W>>(self.0, Member::wrap(key))
    }
}

#[inline(always)]
pub(super) fn rank_with<const W: usize, V: Vector<W>>(
    members: &[Member<W>],
    key: Member<W>,
) -> usize {
    if members.len() < V::LANES {
        return V::short_rank(members, key);
    }
    if members.len() >= RANGE_TEST_FROM && key > members[members.len() - 1] {
        return members.len();
    }
    // SAFETY: `members` fills a vector, and so does the window, which lies within it.
    unsafe {
        let ([start], len) = windows::<W, V, 1>(members, [key]);
        let (key, second) = (V::splat(key), len - V::LANES);
        let in_first = V::load(start).count_less(key);
        let in_second = V::load(start.add(second)).count_less(key);
        let within = select_unpredictable(in_second > 0, second + in_second, in_first);
        start.offset_from_unsigned(members.as_ptr()) + within
    }
}

/// How many searches run in step.
pub(super) const BATCH: usize = 8;

struct ContainsEach<'a, const W: usize>(&'a [Member<W>]);

impl<const W: usize, F: From<bool>> Kernel<(&[i64], &mut [F])> for ContainsEach<'_, W> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self, (values, found): (&[i64], &mut [F])) -> usize {
        let (batches, rest) = values.as_chunks::<BATCH>();
        let (batches_found, rest_found) = found[..values.len()].as_chunks_mut::<BATCH>();
        let mut hits = 0;
        for (values, found) in batches.iter().zip(batches_found) {
            hits += probe_values::<W, C::Vector<W>, F, BATCH>(self.0, values, found);
        }
        for (values, found) in rest.as_chunks().0.iter().zip(rest_found.as_chunks_mut().0) {
            hits += probe_values::<W, C::Vector<W>, F, 1>(self.0, values, found);
        }
        hits
    }
}

#[inline(always)]
fn probe_values<const W: usize, V: Vector<W>, F: From<bool>, const N: usize>(
    members: &[Member<W>],
    values: &[i64; N],
    found: &mut [F; N],
) -> usize {
    let keys = values.map(Member::wrap);
    let matched = probe::<W, V, N>(members, keys);
    let mut hits = 0;
    for i in 0..N {
        // A value that is too wide was searched for in its wrapped form, and does not count.
        let hit = matched[i] & (keys[i].get() == values[i]);
        found[i] = hit.into();
        hits += usize::from(hit);
    }
    hits
}
