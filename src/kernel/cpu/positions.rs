//! Two ways to write `first + i` for each set bit `i` of a word. Both write the members
//! consecutively, and may write junk after them.

use crate::member::Member;

/// Writes the members in a loop over the set bits, so the time is proportional to their number.
///
/// # Safety
/// 64 members can be written at `to`.
#[inline(always)]
pub unsafe fn by_bits<const W: usize>(mut bits: u64, first: Member<W>, mut to: *mut Member<W>) {
    // Write eight at a time, since the exit of a loop over single bits would be mispredicted.
    while bits != 0 {
        for _ in 0..8 {
            let member = Member::wrap(first.get().wrapping_add(bits.trailing_zeros().into()));
            // SAFETY: each write either consumes a set bit or pads the last group of eight, so
            // there are at most 64 writes.
            unsafe {
                to.write(member);
                to = to.add(1);
            }
            bits &= bits.wrapping_sub(1);
        }
    }
}

/// Writes the members with a table look-up for each byte of `bits`. The compiler turns this into
/// vector code with no branch.
///
/// # Safety
/// 64 members can be written at `to`, and `count` returns the number of set bits in a byte.
#[cfg(any(target_arch = "x86_64", neon))]
#[inline(always)]
pub unsafe fn by_table<const W: usize>(
    bits: u64,
    first: Member<W>,
    mut to: *mut Member<W>,
    count: impl Fn(u8) -> usize,
) {
    for (i, byte) in bits.to_le_bytes().into_iter().enumerate() {
        let first = first.get().wrapping_add(8 * i as i64);
        // SAFETY: each byte before this one has added at most eight members.
        unsafe {
            for (k, &lane) in super::lane_table::SELECTED_LANES[byte as usize].iter().enumerate() {
                to.add(k).write(Member::wrap(first.wrapping_add(lane.into())));
            }
            to = to.add(count(byte));
        }
    }
}
