//! Reading a set in pages, with no state but a cursor.
//!
//! Each value has a fixed place, a 32-bit hash, and a page is the members in one range of places.
//! Pages in the order of the values would need no pass over the set. But a writer that keeps adding
//! larger values could then stay ahead of the cursor for ever.
#![forbid(unsafe_code)]

use crate::IntSetView;
use crate::blob::Slot;
use crate::kernel::cpu::{Cpu, Kernel, dispatch, hint};
use crate::member::{Member, by_width};

const PLACES: u64 = 1 << 32;

/// It does not depend on the set's width, and values that fit 32 bits never share one. Which larger
/// values do share one depends on `factor`, an odd number.
#[inline(always)]
fn place(value: i64, factor: u32) -> u32 {
    let excess = (value.wrapping_sub((value as i32).into()) >> 32) as u32;
    let folded = value as u32 ^ excess.wrapping_mul(factor);
    (folded ^ folded >> 15).wrapping_mul(0x9e37_79b1)
}

/// Copies the page at `cursor` to `values`, advances the cursor, and returns the page's length.
/// If that is more than `values` holds, the cursor stays.
pub(crate) fn next(
    set: &IntSetView,
    salt: u32,
    cursor: &mut u32,
    values: &mut [Slot<i64>],
) -> usize {
    let (room, first) = (values.len() as u64, *cursor);
    if room == 0 && !set.is_empty() {
        return 1;
    }
    let factor = salt.wrapping_mul(0x4f1b_bcda).wrapping_add(0x85eb_ca6b);
    // Aiming at half of the room, few pages overflow it by chance.
    let narrowed = |places: u64, members: u64| (places * room / (2 * members)).max(1);
    let mut places = PLACES - u64::from(first);
    if set.len() as u64 > room {
        places = places.min(narrowed(PLACES, set.len() as u64));
    }
    loop {
        let span = (places - 1) as u32;
        let found = by_width!(set.width(), W => {
            dispatch(Pick { members: set.members::<W>(), factor, first, span, values })
        });
        if found <= values.len() {
            *cursor = first.wrapping_add(places as u32);
            return found;
        }
        if places == 1 {
            return found;
        }
        // The members crowd here, as they do when a reader removes those that it has seen.
        places = narrowed(places, found as u64);
    }
}

/// Counts the members from place `first` to `first + span`, and copies as many as fit.
struct Pick<'a, const W: usize> {
    members: &'a [Member<W>],
    factor: u32,
    first: u32,
    span: u32,
    values: &'a mut [Slot<i64>],
}

impl<const W: usize> Kernel for Pick<'_, W> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let Self { members, factor, first, span, values } = self;
        let is_picked =
            |member: &Member<W>| place(member.get(), factor).wrapping_sub(first) <= span;
        let mut found = 0;
        let mut take = |member: &Member<W>| {
            if let Some(value) = values.get_mut(found) {
                *value = member.get().into();
            }
            found += 1;
        };
        let (blocks, rest) = members.as_chunks::<64>();
        for block in blocks {
            hint::prefetch_ahead(block, size_of_val(block));
            // With a single loop, the compiler makes far slower code for 64-bit members.
            let (mut places, mut marks) = ([0; 64], [0; 64]);
            for (slot, member) in places.iter_mut().zip(block) {
                *slot = place(member.get(), factor);
            }
            for (mark, place) in marks.iter_mut().zip(places) {
                *mark = (place.wrapping_sub(first) <= span).into();
            }
            let mut bits = C::marked(&marks);
            while bits != 0 {
                take(&block[bits.trailing_zeros() as usize]);
                bits &= bits - 1;
            }
        }
        rest.iter().filter(|member| is_picked(member)).for_each(take);
        found
    }
}
