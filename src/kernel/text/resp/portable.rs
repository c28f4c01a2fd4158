//! RESP in plain Rust, for any CPU and byte order.
//!
//! Each value of a batch is first turned into a *row*: one to three 8-byte words of digits, with
//! leading zeros. The compiler vectorizes those loops. Each row is then copied, without its leading
//! zeros, after its RESP prefix.
#![forbid(unsafe_code)]

use crate::blob::Slot;
use crate::kernel::text::digits::{ASCII, E8};

/// The most bytes that writing one value may touch. The longest bulk string has 27 bytes.
pub(crate) const RESP_ROOM: usize = 32;

const E16: u64 = E8 * E8;

/// How many values are converted in one batch, and how many words of digits one call of `spell`
/// converts.
const BATCH: usize = 32;
const STEP: usize = 16;

/// Eight characters or, before `spell` has converted it, a number below 10^8.
type Word = [u8; 8];

/// The rows of a batch, and `STEP` spare words, because copying the last row may read past its end.
type Words = [Word; 3 * BATCH + STEP];

/// Implements [`super::write_resp`] for any CPU.
#[inline(never)]
pub(super) fn write(values: &[i64], text: &mut [Slot<u8>]) -> usize {
    let (mut words, mut end): (Words, _) = ([[0; 8]; _], 0);
    for values in values.chunks(BATCH) {
        // The OR of the magnitudes is at least the largest magnitude, and less than twice as large.
        end += match values.iter().fold(0, |bits, value| bits | value.unsigned_abs()) {
            ..E8 => write_batch::<1>(values, &mut words, &mut text[end..]),
            E8..E16 => write_batch::<2>(values, &mut words, &mut text[end..]),
            E16.. => write_batch::<3>(values, &mut words, &mut text[end..]),
        };
    }
    end
}

/// Writes the strings of a batch whose values have up to `8 * N` digits, and returns their size.
#[inline(always)]
fn write_batch<const N: usize>(values: &[i64], words: &mut Words, text: &mut [Slot<u8>]) -> usize {
    split::<N>(values, words);
    spell_steps(&mut words.as_chunks_mut().0[..(N * values.len()).div_ceil(STEP)]);
    write_rows::<N>(values, words, text)
}

/// Calls `spell` on each step. It is not inlined, so that the three sizes of row share one copy.
#[inline(never)]
fn spell_steps(steps: &mut [[Word; STEP]]) {
    steps.iter_mut().for_each(spell);
}

/// Splits each value's magnitude into a row of `N` numbers below 10^8, most significant first.
#[inline(always)]
fn split<const N: usize>(values: &[i64], words: &mut Words) {
    for (value, row) in values.iter().zip(words.as_chunks_mut::<N>().0) {
        let mut rest = value.unsigned_abs();
        for i in (1..N).rev() {
            (row[i], rest) = ((rest % E8).to_le_bytes(), rest / E8);
        }
        row[0] = rest.to_le_bytes();
    }
}

#[inline(always)]
fn write_rows<const N: usize>(values: &[i64], words: &Words, text: &mut [Slot<u8>]) -> usize {
    let mut end = 0;
    for (i, &value) in values.iter().enumerate().take(BATCH) {
        let zeros = leading_zeros(&words[N * i..][..N]);
        let digits = &words.as_flattened()[8 * N * i + zeros..][..8 * N];
        // Each store has a fixed size, and the next store overwrites any excess bytes.
        let room = &mut text[end..][..RESP_ROOM];
        let prefix = &PREFIXES[2 * (8 * N - zeros) + usize::from(value < 0)];
        Slot::copy(prefix, room);
        let start = usize::from(prefix[7]).min(6);
        Slot::copy(digits, &mut room[start..]);
        Slot::copy(b"\r\n", &mut room[start + 8 * N - zeros..]);
        end += start + 8 * N - zeros + 2;
    }
    end
}

/// Returns the number of leading zeros in a row. The last digit never counts as one, even if it is
/// 0.
#[inline(always)]
fn leading_zeros(row: &[Word]) -> usize {
    let digits = |i: usize| u64::from_le_bytes(row[i]) ^ ASCII;
    let mut bits = (digits(row.len() - 1) | 1 << 56).trailing_zeros();
    for i in (0..row.len() - 1).rev() {
        bits =
            core::hint::select_unpredictable(digits(i) == 0, 64 + bits, digits(i).trailing_zeros());
    }
    bits as usize / 8
}

/// Turns each number into its eight characters, by splitting its digits in half three times:
/// 12345678, then 1234 5678, then 12 34 56 78, then single digits.
#[inline(always)]
fn spell(words: &mut [Word; STEP]) {
    for word in words.iter_mut() {
        let number = u64::from_le_bytes(*word) as u32;
        // Divide by 10,000 with a multiplication and a shift, which vector instructions can do.
        let high = (u64::from(number) * 109_951_163) >> 40;
        let low = u64::from(number).wrapping_sub(high * 10_000);
        *word = (high | low << 32).to_le_bytes();
    }
    for four in words.as_flattened_mut().as_chunks_mut().0 {
        let number = u32::from_le_bytes(*four);
        let high = number.wrapping_mul(5243) >> 19;
        *four = (high | number.wrapping_sub(high * 100) << 16).to_le_bytes();
    }
    for two in words.as_flattened_mut().as_chunks_mut().0 {
        let number = u16::from_le_bytes(*two);
        let high = number / 10;
        *two = (high | (number - high * 10) << 8 | ASCII as u16).to_le_bytes();
    }
}

/// For each number of digits and each sign, the text that goes before the digits. The last byte of
/// each entry is the length of that text.
static PREFIXES: [Word; 2 * 25] = {
    let mut table = [[0; 8]; _];
    let mut i = 0;
    while i < table.len() {
        let (digits, sign) = (i as u8 / 2, i as u8 % 2);
        let (tens, ones) = (b'0' + (digits + sign) / 10, b'0' + (digits + sign) % 10);
        table[i] = match tens {
            b'0' => [b'$', ones, b'\r', b'\n', b'-', 0, 0, 4 + sign],
            _ => [b'$', tens, ones, b'\r', b'\n', b'-', 0, 5 + sign],
        };
        i += 1;
    }
    table
};
