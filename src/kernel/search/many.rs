//! Finds many values at once. A single binary search waits for each of its loads, so 32 searches
//! run in lockstep, and their loads overlap.

use super::rank::{advance, bracket_holds};
use crate::kernel::cpu::hint::opaque;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::member::Member;

/// Sets `found[i]` to whether `values[i]` is a member, and returns how many of the values are
/// members.
#[inline]
pub(crate) fn contains_each<const W: usize, F: From<bool>>(
    members: &[Member<W>],
    values: &[i64],
    found: &mut [F],
) -> usize {
    dispatch(ContainsEach { members, values, found })
}

/// How many searches run in lockstep.
const BATCH: usize = 32;

struct ContainsEach<'a, const W: usize, F> {
    members: &'a [Member<W>],
    values: &'a [i64],
    found: &'a mut [F],
}

impl<const W: usize, F: From<bool>> Kernel for ContainsEach<'_, W, F> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let Self { members, values, found } = self;
        holds_each::<W, C::Vector<W>, F>(members, values, &mut found[..values.len()])
    }
}

#[inline(always)]
fn holds_each<const W: usize, V: Vector<W>, F: From<bool>>(
    members: &[Member<W>],
    values: &[i64],
    found: &mut [F],
) -> usize {
    let worth_an_index = V::LANES > 1 && members.len() > 2 * V::LANES && values.len() >= BATCH;
    let index = if worth_an_index { Some(Index::<W, V>::of(members)) } else { None };
    let mut hits = 0;
    for (values, found) in values.chunks(BATCH).zip(found.chunks_mut(BATCH)) {
        // Search `i` has narrowed its range to a bracket of `len` members from `starts[i]`. Every
        // bracket lies within `members`.
        let (mut starts, mut len) = ([members.as_ptr(); BATCH], members.len());
        if let Some(index) = &index {
            for (start, &value) in starts.iter_mut().zip(values) {
                *start = opaque(start.wrapping_add(index.part_of(Member::wrap(value))));
            }
            len = index.part_len;
        }
        while len > 2 * V::LANES {
            for (start, &value) in starts.iter_mut().zip(values) {
                // SAFETY: the middle is within the bracket, and so is either half.
                *start =
                    opaque(unsafe { advance(*start, start.add(len / 2), Member::wrap(value)) });
            }
            len -= len / 2;
        }
        for ((&start, &value), found) in starts.iter().zip(values).zip(found) {
            debug_assert!(start.wrapping_add(len) <= members.as_ptr_range().end);
            let key = Member::wrap(value);
            let matched = if len < V::LANES {
                V::short_holds(members, key)
            } else {
                // SAFETY: the bracket fills a vector.
                unsafe { bracket_holds::<W, V>(opaque(start), len, key) }
            };
            // A value that is too wide was searched for in its wrapped form, and does not count.
            let hit = matched & (key.get() == value);
            *found = hit.into();
            hits += usize::from(hit);
        }
    }
    hits
}

/// The members that divide a slice into equal parts, held in registers. Comparing a key with all of
/// them replaces the first four or five steps of a binary search.
struct Index<const W: usize, V> {
    /// Only the first `W / 2` vectors are used, so that every width has the same number of cuts.
    cuts: [V; 4],
    part_len: usize,
    last_part: usize,
}

impl<const W: usize, V: Vector<W>> Index<W, V> {
    const CUTS: usize = V::LANES * W / 2;

    /// Builds the index of `members`, which must fill at least one vector.
    #[inline(always)]
    fn of(members: &[Member<W>]) -> Self {
        let part_len = members.len().div_ceil(Self::CUTS + 1).max(V::LANES);
        let mut values = [members[0]; 32];
        for (i, value) in values[..Self::CUTS].iter_mut().enumerate() {
            *value = members[((i + 1) * part_len).min(members.len()) - 1];
        }
        let mut cuts = [V::splat(members[0]); 4];
        for (i, vector) in cuts[..W / 2].iter_mut().enumerate() {
            *vector = V::load_padded(&values[i * V::LANES..], members[0]);
        }
        Self { cuts, part_len, last_part: members.len() - part_len }
    }

    /// Returns the start of the part that holds `key`, if `key` is a member. For any key, the part
    /// ends within the members.
    #[inline(always)]
    fn part_of(&self, key: Member<W>) -> usize {
        let mut before = 0;
        for cuts in &self.cuts[..W / 2] {
            before += cuts.count_less(V::splat(key));
        }
        (before * self.part_len).min(self.last_part)
    }
}
