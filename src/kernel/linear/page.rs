//! Reading a set in pages, with no state but a cursor.
//!
//! Each value has a fixed *place*, which is a 32-bit hash of it, and a page consists of the members
//! in one range of places. Paging in order of value would avoid a pass over the whole set for each
//! page. But the scan might then never end, if a writer kept adding larger values ahead of the
//! cursor.
#![forbid(unsafe_code)]

use crate::IntSetView;
use crate::blob::Slot;
use crate::kernel::cpu::{Cpu, Kernel, dispatch, hint};
use crate::member::{Member, by_width};

const PLACES: u64 = 1 << 32;

/// Returns the place of `value`, which does not depend on the set's width. Two values that fit in
/// 32 bits never have the same place. Which larger values collide depends on `factor`, an odd
/// number.
#[inline(always)]
fn place(value: i64, factor: u32) -> u32 {
    let excess = (value.wrapping_sub((value as i32).into()) >> 32) as u32;
    let folded = value as u32 ^ excess.wrapping_mul(factor);
    (folded ^ folded >> 15).wrapping_mul(0x9e37_79b1)
}

/// Copies the page at `cursor` to `values`, advances the cursor, and returns the page's length. If
/// the page is longer than `values`, the cursor does not advance.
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
    // Aim to fill half of `values`, so that few pages overflow it by chance.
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
        // This range of places has more members than expected, so retry with a narrower range. That
        // happens when a reader removes the members that it has already seen.
        places = narrowed(places, found as u64);
    }
}

/// Counts the members whose places are from `first` to `first + span`, inclusive, and copies as
/// many of them as fit into `values`.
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
            // Use two loops. With one, the compiler makes far slower code for 64-bit members.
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
