//! Converts four numbers at once to decimal characters, with leading zeros.
//!
//! Each group of digits is split in half until single digits remain: 12345678, then 1234 5678, then
//! 12 34 56 78. Vectors have no integer division, so each split multiplies by the divisor's
//! reciprocal.
#![forbid(unsafe_code)]

use core::arch::x86_64::*;

use crate::kernel::text::digits::{ASCII, E8};

/// `N` words of eight characters for each of four numbers. If `N` is 2 or 3, the last two words of
/// each number are adjacent: in the first vector for numbers 0 and 2, and in the second for numbers
/// 1 and 3. If `N` is 1 or 3, the last vector holds the first word of each of the four numbers.
pub(super) type Words<const N: usize> = [__m256i; N];

#[target_feature(enable = "avx2")]
pub(super) fn up_to_8(numbers: __m256i) -> Words<1> {
    [spell_eights(numbers)]
}

/// Converts numbers of up to ten digits, with two thirds of the work of `up_to_16`. This case has
/// its own code because nearly all 32-bit values have nine or ten digits.
#[target_feature(enable = "avx2")]
pub(super) fn up_to_10(numbers: __m256i) -> Words<2> {
    // 2^8 divides 10^8, so the shift loses nothing.
    let inverse = splat((1_u64 << 53).div_ceil(E8));
    let high = _mm256_srli_epi64::<45>(_mm256_mul_epu32(_mm256_srli_epi64::<8>(numbers), inverse));
    let low = _mm256_sub_epi64(numbers, _mm256_mul_epu32(high, splat(E8)));
    side_by_side(spell_twos(_mm256_slli_epi64::<48>(high)), spell_eights(low))
}

#[target_feature(enable = "avx2")]
pub(super) fn up_to_16(numbers: __m256i) -> Words<2> {
    let (high, low) = divide::<E8, 22>(numbers);
    side_by_side(spell_eights(high), spell_eights(low))
}

#[target_feature(enable = "avx2")]
pub(super) fn up_to_19(numbers: __m256i) -> Words<3> {
    let (top, rest) = divide::<{ E8 * E8 }, 32>(numbers);
    let [even, odd] = up_to_16(rest);
    [even, odd, spell_fours(_mm256_slli_epi64::<32>(top))]
}

/// Divides each number by `D`, and returns the quotients and the remainders. Each number must fit
/// in 32 bits after a right shift by `DROP`.
#[target_feature(enable = "avx2")]
fn divide<const D: u64, const DROP: i32>(numbers: __m256i) -> (__m256i, __m256i) {
    // Vectors multiply only 32 bits by 32, so both factors are truncated. That lowers the quotient
    // by at most 2^DROP / D, plus the quotient divided by 2^31. The total is less than 1, so
    // `guess` is either right or 1 too small.
    let scale = 32 + D.ilog2();
    let inverse = splat(((1_u128 << scale) / u128::from(D)) as u64);
    let product = _mm256_mul_epu32(_mm256_srli_epi64::<DROP>(numbers), inverse);
    let guess = _mm256_srlv_epi64(product, splat(u64::from(scale) - DROP as u64));
    let high = _mm256_slli_epi64::<32>(_mm256_mul_epu32(guess, splat(D >> 32)));
    let rest = _mm256_sub_epi64(numbers, _mm256_add_epi64(high, _mm256_mul_epu32(guess, splat(D))));
    let short = _mm256_cmpgt_epi64(rest, splat(D - 1));
    (_mm256_sub_epi64(guess, short), _mm256_sub_epi64(rest, _mm256_and_si256(short, splat(D))))
}

#[target_feature(enable = "avx2")]
fn spell_eights(eights: __m256i) -> __m256i {
    let high = _mm256_srli_epi64::<40>(_mm256_mul_epu32(eights, splat(109_951_163)));
    let low = _mm256_sub_epi64(eights, _mm256_mul_epu32(high, splat(10_000)));
    spell_fours(_mm256_or_si256(high, _mm256_slli_epi64::<32>(low)))
}

#[target_feature(enable = "avx2")]
fn spell_fours(fours: __m256i) -> __m256i {
    let high = _mm256_srli_epi16::<3>(_mm256_mulhi_epu16(fours, _mm256_set1_epi16(5243)));
    let low = _mm256_sub_epi16(fours, _mm256_mullo_epi16(high, _mm256_set1_epi16(100)));
    spell_twos(_mm256_or_si256(high, _mm256_slli_epi32::<16>(low)))
}

#[target_feature(enable = "avx2")]
fn spell_twos(twos: __m256i) -> __m256i {
    let high = _mm256_mulhi_epu16(twos, _mm256_set1_epi16(6554));
    // After `twos` is shifted to the upper byte, adding this product subtracts ten times the tens
    // digit there, and puts the tens digit in the lower byte.
    let moved = _mm256_mullo_epi16(high, _mm256_set1_epi16(1 - (10 << 8)));
    _mm256_or_si256(_mm256_add_epi16(_mm256_slli_epi16::<8>(twos), moved), splat(ASCII))
}

#[target_feature(enable = "avx2")]
fn side_by_side(high: __m256i, low: __m256i) -> Words<2> {
    [_mm256_unpacklo_epi64(high, low), _mm256_unpackhi_epi64(high, low)]
}

#[target_feature(enable = "avx2")]
pub(super) fn splat(number: u64) -> __m256i {
    _mm256_set1_epi64x(number as i64)
}
