//! Shuffle indices and bit counts for masks of up to eight lanes. They are in tables because NEON
//! is slow to compute them.
#![forbid(unsafe_code)]

use crate::kernel::cpu::lane_table::SELECTED_LANES;

/// Builds a table that gives, for each mask, the byte indices of the selected lanes, packed at the
/// front of `REGISTERS` registers. A lane has `width` bytes.
const fn selected_bytes<const REGISTERS: usize, const MASKS: usize>(
    width: usize,
) -> [[[u8; 16]; REGISTERS]; MASKS] {
    let mut table = [[[0; 16]; REGISTERS]; MASKS];
    let mut i = 0;
    while i < 16 * REGISTERS * MASKS {
        let (mask, byte) = (i / (16 * REGISTERS), i % (16 * REGISTERS));
        let lane = SELECTED_LANES[mask][byte / width] as usize;
        table[mask][byte / 16][byte % 16] = (lane * width + byte % width) as u8;
        i += 1;
    }
    table
}

pub static SELECTED_16: [[[u8; 16]; 1]; 256] = selected_bytes(2);
pub static SELECTED_32: [[[u8; 16]; 2]; 256] = selected_bytes(4);
pub static SELECTED_64: [[[u8; 16]; 2]; 16] = selected_bytes(8);

/// Returns the number of set bits, from a table. The instruction that counts bits works only in a
/// vector register, and moving the byte there and back takes longer than a load.
#[inline(always)]
pub fn count_bits(byte: u8) -> usize {
    static COUNTS: [u8; 256] = {
        let mut table = [0; _];
        let mut byte = 0;
        while byte < table.len() {
            table[byte] = byte.count_ones() as u8;
            byte += 1;
        }
        table
    };
    COUNTS[usize::from(byte)].into()
}
