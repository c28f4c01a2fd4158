//! Looks for the members of one short slice that another lacks, and stops at the second. Each vector
//! of the first slice is looked up wherever it could lie in the other, so no step waits for the one
//! before.

use super::count_shared;
use super::shape::is_tiny;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch, first_lanes};
use crate::kernel::{method, rank};
use crate::member::Member;

/// The search takes the product of the two lengths, so beyond this many vectors a merge is quicker.
const MOST_VECTORS: usize = 10;

/// The members of one slice that are not in another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Absent {
    None,
    One(i64),
    /// There may be any number, so the caller must merge the slices to learn which.
    Unknown,
}

/// Returns which of `given` are not in `members`.
#[inline(always)]
pub(crate) fn absent<const W: usize>(given: &[Member<W>], members: &[Member<W>]) -> Absent {
    dispatch(Search(&[given, members]))
}

struct Search<'a, const W: usize>(&'a [&'a [Member<W>]; 2]);

impl<const W: usize> Kernel for Search<'_, W> {
    type Output = Absent;

    #[inline(always)]
    fn run<C: Cpu>(self) -> Absent {
        let [given, members] = *self.0;
        if method::pads_quickly(C::BACKEND) && members.len() <= MOST_VECTORS * C::Vector::<W>::LANES
        {
            search::<W, C::Vector<W>>(given, members)
        } else {
            count(given, members)
        }
    }
}

/// Counts the shared members, unless one search shows that a member is absent. A tiny pair is not
/// counted, because the caller can merge it in about the same time.
#[inline(never)]
fn count<const W: usize>(given: &[Member<W>], members: &[Member<W>]) -> Absent {
    let is_member = |key: &Member<W>| members.get(rank(members, *key)) == Some(key);
    match !is_tiny(given, members)
        && given.get(given.len() / 2).is_none_or(is_member)
        && count_shared(given, members) == given.len()
    {
        true => Absent::None,
        false => Absent::Unknown,
    }
}

#[inline(always)]
fn search<const W: usize, V: Vector<W>>(given: &[Member<W>], members: &[Member<W>]) -> Absent {
    // Repeating the last member keeps the vectors sorted, and adds no value to them.
    let Some(&last) = members.last() else {
        return if given.is_empty() { Absent::None } else { Absent::Unknown };
    };
    let mut absent = Absent::None;
    // In a subset, the member at position `i` is found at `i`, or later by at most the difference
    // of the lengths. One absent member widens that range by one on each side. With more, the search
    // may also miss members that are present, but the answer is then `Unknown` anyway.
    let reach = (members.len() + 1).saturating_sub(given.len()) + V::LANES;
    for (keys, at) in given.chunks(V::LANES).zip((0_usize..).step_by(V::LANES)) {
        let vector = V::load_padded(keys, last);
        let end = members.len().min(at + reach);
        let members = &members[at.saturating_sub(1).min(end)..end];
        let mut found = 0;
        if members.len() <= V::LANES {
            found = vector.found_in(V::load_padded(members, last));
        } else {
            for part in members.chunks(4 * V::LANES) {
                let [a, b] = V::load_two_padded(part, last);
                let [c, d] = V::load_two_padded(&part[part.len().min(2 * V::LANES)..], last);
                found |= vector.found_in_four([a, b, c, d]);
            }
        }
        let missed = !found & first_lanes(keys.len());
        if missed != 0 {
            if !missed.is_power_of_two() || absent != Absent::None {
                return Absent::Unknown;
            }
            absent = Absent::One(keys[missed.trailing_zeros() as usize].get());
        }
    }
    absent
}
