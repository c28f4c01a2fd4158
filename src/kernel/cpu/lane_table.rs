//! Tables of indices for the back ends' shuffles.
#![forbid(unsafe_code)]

/// Returns an array in which byte `i` holds `i`.
pub const fn byte_numbers<const N: usize>() -> [u8; N] {
    let mut numbers = [0; N];
    let mut i = 0;
    while i < N {
        numbers[i] = i as u8;
        i += 1;
    }
    numbers
}

/// For each 8-bit mask, the indices of its set bits, packed at the front. A shuffle by these
/// indices replaces a compress instruction on CPUs that have none.
pub static SELECTED_LANES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut mask = 0;
    while mask < table.len() {
        let (mut left, mut count) = (mask, 0);
        while left != 0 {
            table[mask][count] = left.trailing_zeros() as u8;
            left &= left - 1;
            count += 1;
        }
        mask += 1;
    }
    table
};

/// For each 8-bit mask and each lane, the number of set bits below that lane. A shuffle by these
/// indices replaces an expand instruction.
#[cfg(target_arch = "x86_64")]
pub static EXPANDED_LANES: [[u8; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut i = 0;
    while i < 256 * 8 {
        let (mask, lane) = (i / 8, i % 8);
        table[mask][lane] = (mask % (1 << lane)).count_ones() as u8;
        i += 1;
    }
    table
};
