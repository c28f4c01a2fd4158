//! RESP with AVX2, four values at a time.
//!
//! A batch takes three passes: find the magnitudes, make their [`digits`], and shuffle each value's
//! digits into its [`Layout`]. As one loop, the chain of dependent instructions would be too long
//! for the CPU to overlap one step with the next.

mod digits;
mod layout;

use core::arch::x86_64::*;
use core::mem::{MaybeUninit, transmute};

use crate::blob::Slot;
use crate::kernel::text::digits::{ASCII, E8};
use digits::{Words, splat, up_to_8, up_to_10, up_to_16, up_to_19};
use layout::{LITERAL, Layout, TOP};

const LANES: usize = 4;
const BATCH: usize = 128;

/// Implements [`super::write_resp`] with AVX2. This wrapper enables no target features, so that the
/// code that it calls cannot be inlined into any back end. AVX-512 and AVX2 therefore run the same
/// copy.
///
/// # Safety
/// The CPU has AVX2, BMI1 and BMI2.
#[inline(never)]
pub(super) unsafe fn write(values: &[i64], text: &mut [Slot<u8>]) -> usize {
    // SAFETY: the caller vouches for the CPU.
    unsafe { write_batches(values, text) }
}

#[target_feature(enable = "avx2,bmi1,bmi2")]
fn write_batches(values: &[i64], text: &mut [Slot<u8>]) -> usize {
    let mut end = 0;
    for values in values.chunks(BATCH) {
        let (mut magnitudes, mut bits) = ([MaybeUninit::uninit(); BATCH / LANES], splat(0));
        let mut note = |at: usize, four: [i64; LANES]| {
            let signs = _mm256_cmpgt_epi64(splat(0), vector(four));
            let magnitude = _mm256_sub_epi64(_mm256_xor_si256(vector(four), signs), signs);
            bits = _mm256_or_si256(bits, *magnitudes[at].write(magnitude));
        };
        let (fours, rest) = values.as_chunks();
        fours.iter().enumerate().for_each(|(at, &four)| note(at, four));
        if let [first, ..] = *rest {
            note(fours.len(), [first, rest[rest.len() / 2], rest[rest.len() - 1], 0]);
        }
        // SAFETY: the code above wrote this many vectors.
        let magnitudes = unsafe { written(&magnitudes[..values.len().div_ceil(LANES)]) };
        // The OR of the magnitudes is at least the largest magnitude, and less than twice as large.
        let bound = lanes(&bits).iter().fold(0, |bits, &lane| bits | lane as u64);
        let text = &mut text[end..];
        end += match bound / E8 {
            0 => write_batch::<8, _>(values, magnitudes, text, |four| up_to_8(four)),
            1..100 => write_batch::<10, _>(values, magnitudes, text, |four| up_to_10(four)),
            100..E8 => write_batch::<16, _>(values, magnitudes, text, |four| up_to_16(four)),
            E8.. => write_batch::<19, _>(values, magnitudes, text, |four| up_to_19(four)),
        };
    }
    end
}

/// Writes the strings of a batch, and returns their size. No value has more than `DIGITS` digits,
/// and `spell` converts four magnitudes to their characters.
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn write_batch<const DIGITS: usize, const N: usize>(
    values: &[i64],
    magnitudes: &[__m256i],
    text: &mut [Slot<u8>],
    spell: impl Fn(__m256i) -> Words<N>,
) -> usize {
    let mut words = [MaybeUninit::uninit(); BATCH / LANES];
    let words = &mut words[..magnitudes.len()];
    for (words, &four) in words.iter_mut().zip(magnitudes) {
        words.write(spell(four));
    }
    // SAFETY: all were written above.
    let words = unsafe { written(words) };

    assert!(size_of::<__m256i>() * values.len() <= text.len());
    let mut end = 0;
    let mut put = |words: &Words<N>, lane: usize, layout: &Layout| {
        let string = arrange(words, lane, layout);
        debug_assert!(end + size_of::<__m256i>() <= text.len());
        // SAFETY: this is called once for each value, and no string is longer than a vector.
        unsafe { store::<DIGITS>(text.as_mut_ptr().add(end).cast(), string, layout.size) };
        end += layout.size;
    };
    let (fours, rest) = values.as_chunks::<LANES>();
    let mut at = 0;
    while at < fours.len() {
        let layouts = [0, 1, 2, 3].map(|lane| layout(&words[at], lane, fours[at][lane]));
        (0..LANES).for_each(|lane| put(&words[at], lane, layouts[lane]));
        at += 1;
        // In ascending values, long stretches share a layout. So reuse the last value's layout,
        // which stays in registers, for as long as it applies.
        let layout = layouts[LANES - 1];
        while at < fours.len() && all_have(fours[at], layout) {
            (0..LANES).for_each(|lane| put(&words[at], lane, layout));
            at += 1;
        }
    }
    for (lane, &value) in rest.iter().enumerate() {
        put(&words[at], lane, layout(&words[at], lane, value));
    }
    end
}

/// # Safety
/// Every item has been written.
#[inline(always)]
unsafe fn written<T>(items: &[MaybeUninit<T>]) -> &[T] {
    // SAFETY: the two types have one layout, and the caller vouches for the contents.
    unsafe { core::slice::from_raw_parts(items.as_ptr().cast(), items.len()) }
}

/// Returns the layout of `value`, whose digits are those of number `lane` in `words`.
#[target_feature(enable = "avx2,bmi1,bmi2")]
fn layout<const N: usize>(words: &Words<N>, lane: usize, value: i64) -> &'static Layout {
    let nonzero = |words| _mm256_movemask_epi8(_mm256_cmpgt_epi8(words, splat(ASCII))) as u32;
    let pair = nonzero(words[lane % 2 % N]) >> (lane / 2 * 16);
    let single = nonzero(words[N - 1]) >> (8 * lane);
    let row = match N {
        1 => single,
        2 => pair,
        // The top word has only three digits.
        _ => single & 0b1110_0000 | pair << 8,
    };
    // The last digit counts even if it is 0.
    Layout::of(8 * N - (row | 1 << (8 * N - 1)).trailing_zeros() as usize, value < 0)
}

#[target_feature(enable = "avx2")]
fn all_have(four: [i64; LANES], layout: &Layout) -> bool {
    let below = _mm256_cmpgt_epi64(_mm256_set1_epi64x(layout.min), vector(four));
    let above = _mm256_cmpgt_epi64(vector(four), _mm256_set1_epi64x(layout.max));
    _mm256_movemask_epi8(_mm256_or_si256(below, above)) == 0
}

/// Returns the bulk string of number `lane` in `words`, followed by junk.
#[target_feature(enable = "avx2")]
fn arrange<const N: usize>(words: &Words<N>, lane: usize, layout: &Layout) -> __m256i {
    // SAFETY: all these types are 32 plain bytes.
    let (pattern, pairs) = unsafe {
        let pairs = transmute::<&__m256i, &[__m128i; 2]>(&words[lane % 2 % N]);
        (transmute::<[u8; 32], __m256i>(layout.pattern), pairs)
    };
    // The shuffle writes zero for each `LITERAL` entry of the pattern, and ignores the `TOP` bit.
    let pair = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(pairs[lane / 2]), pattern);
    let single = _mm256_shuffle_epi8(_mm256_set1_epi64x(lanes(&words[N - 1])[lane]), pattern);
    let is_top = _mm256_slli_epi16::<{ TOP.leading_zeros() as i32 }>(pattern);
    let digits = match N {
        1 => single,
        2 => pair,
        _ => _mm256_blendv_epi8(pair, single, is_top),
    };
    _mm256_or_si256(digits, _mm256_subs_epu8(pattern, _mm256_set1_epi8(LITERAL as i8)))
}

/// Writes a string of `size` bytes. For up to ten digits it stores only half of the vector, since
/// that unaligned store takes half as long. Only the final `\r\n` may then be missing, and it is
/// written separately.
///
/// # Safety
/// A vector can be written at `to`, and `size` is the size of a `Layout`.
#[target_feature(enable = "avx2")]
unsafe fn store<const DIGITS: usize>(to: *mut u8, string: __m256i, size: usize) {
    // SAFETY: the caller vouches for the room.
    unsafe {
        match DIGITS {
            ..=10 => _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(string)),
            _ => _mm256_storeu_si256(to.cast(), string),
        }
        if DIGITS == 10 {
            to.add(size - 2).cast::<[u8; 2]>().write(*b"\r\n");
        }
    }
}

#[target_feature(enable = "avx2")]
fn vector([a, b, c, d]: [i64; LANES]) -> __m256i {
    _mm256_setr_epi64x(a, b, c, d)
}

fn lanes(vector: &__m256i) -> &[i64; LANES] {
    // SAFETY: both types are 32 plain bytes.
    unsafe { transmute(vector) }
}
