//! Writing values as RESP bulk strings: -12 is `$3\r\n-12\r\n`.

use super::{ASCII, E8};

/// The bytes that writing one value may touch. The longest string has 27.
pub(crate) const RESP_ROOM: usize = 32;

/// Writes the strings side by side and returns their size. `text` has `RESP_ROOM` for each value.
pub(crate) fn write_resp(values: &[i64], text: &mut [u8]) -> usize {
    values.iter().fold(0, |end, &value| {
        end + write_one(value, text[end..].first_chunk_mut().expect("room for each value"))
    })
}

#[inline(always)]
fn write_one(value: i64, room: &mut [u8; RESP_ROOM]) -> usize {
    // Neighbours in a set mostly take the same arm.
    match value.unsigned_abs() {
        n @ ..E8 => write_groups(value < 0, digits_of(n), [], room),
        n if n < E8 * 100 => write_groups(value < 0, two_digits_of(n / E8), [n % E8], room),
        n if n < E8 * E8 => write_groups(value < 0, digits_of(n / E8), [n % E8], room),
        n => write_groups(value < 0, digits_of(n / (E8 * E8)), [n / E8 % E8, n % E8], room),
    }
}

/// Writes the `leading` digits without their zeros, then eight digits for each of `rest`. Every
/// store is a whole word, whose excess the next one covers.
#[inline(always)]
fn write_groups<const N: usize>(
    negative: bool,
    leading: u64,
    rest: [u64; N],
    room: &mut [u8; RESP_ROOM],
) -> usize {
    // The last digit stays even if it is 0.
    let zeros = (leading | 1 << 56).trailing_zeros() as usize / 8;
    let len = usize::from(negative) + 8 - zeros + 8 * N;
    room[..8].copy_from_slice(&PREFIXES[len]);
    let mut end = 4 + usize::from(len >= 10) + usize::from(negative);
    room[end..][..8].copy_from_slice(&((leading | ASCII) >> (8 * zeros)).to_le_bytes());
    end += 8 - zeros;
    for group in rest {
        room[end..][..8].copy_from_slice(&(digits_of(group) | ASCII).to_le_bytes());
        end += 8;
    }
    room[end..][..2].copy_from_slice(b"\r\n");
    end + 2
}

/// For each length of a decimal: `$`, the length, a line end, and a minus sign that the digits of
/// a value that is not negative overwrite.
static PREFIXES: [[u8; 8]; 26] = {
    let mut table = [[0; 8]; 26];
    let mut len = 0;
    while len < table.len() {
        let (tens, ones) = (b'0' + len as u8 / 10, b'0' + len as u8 % 10);
        table[len] = match len {
            ..10 => [b'$', ones, b'\r', b'\n', b'-', 0, 0, 0],
            _ => [b'$', tens, ones, b'\r', b'\n', b'-', 0, 0],
        };
        len += 1;
    }
    table
};

/// For each number below 100, its two digits.
#[inline(always)]
fn two_digits_of(n: u64) -> u64 {
    let tens = (n * 103) >> 10;
    (tens | (n - tens * 10) << 8) << 48
}

/// The eight digits of a number below 10^8. Each step halves every part of the word at once:
/// 12345678, then 1234 5678, then 12 34 56 78. The products stand for divisions by 100 and by 10.
#[inline(always)]
fn digits_of(n: u64) -> u64 {
    let high = u64::from(n as u32 / 10_000);
    let fours = high | (n - high * 10_000) << 32;
    let hundreds = (fours * 10_486) >> 20 & 0x0000_007f_0000_007f;
    let pairs = hundreds | (fours - hundreds * 100) << 16;
    let tens = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
    tens | (pairs - tens * 10) << 8
}
