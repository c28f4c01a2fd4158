//! Parses decimal digits, eight at a time, in a general register. The characters are loaded as a
//! little-endian word, so the first digit is in the lowest byte.
//!
//! Lemire explains the method in "SWAR explained: parsing eight digits" (2022).
#![forbid(unsafe_code)]

/// 10^8, the smallest number with more than eight digits.
pub(in crate::kernel) const E8: u64 = 100_000_000;

/// XOR with this turns eight digits, one per byte, into their ASCII characters, and back.
pub(in crate::kernel) const ASCII: u64 = u64::from_le_bytes([b'0'; 8]);

/// Parses one or more characters as a decimal number. Returns `None` if any of them is not a digit,
/// or if there are more than 19.
#[inline(always)]
pub(in crate::kernel) fn number_by_words(digits: &[u8]) -> Option<u64> {
    let len = digits.len();
    let word_at = |at: usize| Some(u64::from_le_bytes(*digits[at..].first_chunk()?));
    // Values of one width mostly take the same arm, so this branch is usually predicted.
    Some(match len {
        ..=8 => value_of(short_word(digits)?, len)?,
        9..=16 => value_of(word_at(0)?, len - 8)? * E8 + value_of(word_at(len - 8)?, 8)?,
        17..=19 => {
            let high = value_of(word_at(0)?, len - 16)? * E8 + value_of(word_at(len - 16)?, 8)?;
            high * E8 + value_of(word_at(len - 8)?, 8)?
        }
        _ => return None,
    })
}

/// Loads one to eight bytes as a little-endian word, with loads that may overlap.
#[inline(always)]
fn short_word(bytes: &[u8]) -> Option<u64> {
    let len = bytes.len();
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let [first, last] = [first, last].map(|half| u64::from(u32::from_le_bytes(half)));
        return Some(first | last << (8 * (len - 4)));
    }
    let byte = |at: usize| Some(u64::from(*bytes.get(at)?) << (8 * at));
    Some(byte(0)? | byte(len / 2)? | byte(len - 1)?)
}

/// Parses the first `count` characters of `word`. Returns `None` if any of them is not a digit.
#[inline(always)]
fn value_of(word: u64, count: usize) -> Option<u64> {
    // The shift drops the other characters, and brings in leading zeros.
    let digits = (word ^ ASCII) << (64 - 8 * count);
    // Adding 118 sets the top bit of any byte from 10 to 127.
    if (digits | digits.wrapping_add(0x7676_7676_7676_7676)) & 0x8080_8080_8080_8080 != 0 {
        return None;
    }
    // Each multiplication combines neighbours: 1 2 3 4 5 6 7 8, then 12 34 56 78, then 1234 5678.
    let pairs = digits.wrapping_mul(10 << 8 | 1) >> 8 & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100 << 16 | 1) >> 16 & 0x0000_ffff_0000_ffff;
    Some(fours.wrapping_mul(10_000 << 32 | 1) >> 32)
}
