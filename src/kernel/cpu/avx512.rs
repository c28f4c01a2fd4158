//! The AVX-512 back end, with 64-byte vectors. Its masked loads read a short slice without touching
//! the memory after it.

use core::arch::x86_64::*;

use super::{Backend, Cpu, Mask, Vector, first_lanes, vp2intersect};
use crate::kernel::cpu::Kernel;
use crate::member::Member;

pub fn is_supported() -> bool {
    cpufeatures::new!(features, "avx512f", "avx512bw", "avx512vl", "avx512vbmi", "avx512vbmi2");
    super::avx2::is_supported() && features::get()
}

#[target_feature(enable = "avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx512>()
}

struct Avx512;

impl Cpu for Avx512 {
    const BACKEND: Backend = Backend::Avx512;
    const MASKS_LOADS: bool = true;
    type Vector<const W: usize> = Zmm<W>;
    type ShortVector<const W: usize> = super::avx2::Ymm<W, true>;

    #[inline(always)]
    fn marked(bytes: &[u8; 64]) -> u64 {
        // SAFETY: the CPU has AVX-512, and the array has the 64 bytes that are read.
        unsafe {
            let bytes = _mm512_loadu_si512(bytes.as_ptr().cast());
            _mm512_test_epi8_mask(bytes, bytes)
        }
    }

    #[cfg(feature = "capi")]
    #[inline(always)]
    fn number(digits: &[u8]) -> Option<u64> {
        use crate::kernel::text::digits::E8;
        if digits.len() > 19 {
            return None;
        }
        // Right-align the digits in 32 byte lanes, with leading zeros before them.
        let (mask, end) = (!(u32::MAX >> digits.len()), digits.as_ptr_range().end);
        // SAFETY: the CPU has AVX-512, and the mask limits the load to `digits`.
        unsafe {
            let text = _mm256_maskz_loadu_epi8(mask, end.wrapping_sub(32).cast());
            let ones = _mm256_maskz_sub_epi8(mask, text, _mm256_set1_epi8(b'0' as i8));
            if _mm256_cmpgt_epu8_mask(ones, _mm256_set1_epi8(9)) != 0 {
                return None;
            }
            // Each multiply-add combines neighbours: 1 2 3 4 5 6 7 8, then 12 34 56 78, then 1234
            // 5678.
            let pairs = _mm256_maddubs_epi16(ones, _mm256_set1_epi16(1 << 8 | 10));
            let fours = _mm256_madd_epi16(pairs, _mm256_set1_epi32(1 << 16 | 100));
            let fours = _mm256_cvtepi32_epi16(fours);
            let eights = _mm_madd_epi16(fours, _mm_set1_epi32(1 << 16 | 10_000));
            let (high, low) =
                (_mm_cvtsi128_si64(eights) as u64, _mm_extract_epi64::<1>(eights) as u64);
            Some((high >> 32) * (E8 * E8) + u64::from(low as u32) * E8 + (low >> 32))
        }
    }
}

#[derive(Clone, Copy)]
struct Zmm<const W: usize>(__m512i);

/// Returns a vector in which byte `i` holds `i`.
#[inline(always)]
fn byte_numbers() -> __m512i {
    const NUMBERS: [u8; 64] = super::lane_table::byte_numbers();
    // SAFETY: both types are 64 plain bytes.
    unsafe { core::mem::transmute(NUMBERS) }
}

impl<const W: usize> Zmm<W> {
    /// Returns a vector whose lane `i` is `self[lanes[i]]`.
    #[inline(always)]
    fn permute(self, lanes: Self) -> Self {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        Self(unsafe {
            match W {
                2 => _mm512_permutexvar_epi16(lanes.0, self.0),
                4 => _mm512_permutexvar_epi32(lanes.0, self.0),
                _ => _mm512_permutexvar_epi64(lanes.0, self.0),
            }
        })
    }

    /// Returns the even lanes of `self` and then of `other`, and likewise the odd lanes.
    #[inline(always)]
    fn unzip(self, other: Self) -> [Self; 2] {
        let evens: [_; 32] = core::array::from_fn(|lane| Member::wrap(2 * lane as i64));
        // SAFETY: the array fills a vector.
        let evens = unsafe { Self::load(evens.as_ptr()) };
        [self.permute_two(other, evens), self.permute_two(other, evens.flip(1))]
    }

    /// Does the same as `permute`, on the lanes of `self` followed by those of `other`.
    #[inline(always)]
    fn permute_two(self, other: Self, lanes: Self) -> Self {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        Self(unsafe {
            match W {
                2 => _mm512_permutex2var_epi16(self.0, lanes.0, other.0),
                4 => _mm512_permutex2var_epi32(self.0, lanes.0, other.0),
                _ => _mm512_permutex2var_epi64(self.0, lanes.0, other.0),
            }
        })
    }

    /// Runs a binary search of `sorted` in every lane, for the first value that is not less than
    /// the lane's own. Returns the highest index that can still be the answer, once only
    /// `candidates` indices are left.
    #[inline(always)]
    fn search(self, sorted: Self, candidates: usize) -> Self {
        let mut at = Self::splat(Member::wrap(Self::LANES as i64 - 1));
        for bit in (candidates.ilog2()..Self::LANES.ilog2()).rev() {
            let middle = at.flip(1 << bit);
            at = middle.blend(at, sorted.permute(middle).less(self));
        }
        at
    }

    /// XORs every lane with `bits`.
    #[inline(always)]
    fn flip(self, bits: usize) -> Self {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        Self(unsafe { _mm512_xor_si512(self.0, Self::splat(Member::wrap(bits as i64)).0) })
    }
}

impl<const W: usize> Vector<W> for Zmm<W> {
    const LANES: usize = 64 / W;

    #[inline(always)]
    fn splat(member: Member<W>) -> Self {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        Self(unsafe {
            match W {
                2 => _mm512_set1_epi16(member.get() as i16),
                4 => _mm512_set1_epi32(member.get() as i32),
                _ => _mm512_set1_epi64(member.get()),
            }
        })
    }

    #[inline(always)]
    unsafe fn load(from: *const Member<W>) -> Self {
        // SAFETY: the caller vouches for 64 bytes.
        Self(unsafe { _mm512_loadu_si512(from.cast()) })
    }

    #[inline(always)]
    unsafe fn load_expanded(from: *const Member<W>, mask: Mask) -> Self {
        // SAFETY: the CPU has AVX-512, and the caller vouches for 64 bytes.
        Self(unsafe {
            let Self(members) = Self::load(from);
            match W {
                2 => _mm512_mask_expand_epi16(members, mask, members),
                4 => _mm512_mask_expand_epi32(members, mask as u16, members),
                _ => _mm512_mask_expand_epi64(members, mask as u8, members),
            }
        })
    }

    #[inline(always)]
    unsafe fn store_selected(self, mask: Mask, to: *mut Member<W>) {
        // Compressing straight to memory is microcoded on Zen 4, and merging into `self` avoids
        // a false dependency on the destination register.
        // SAFETY: the CPU has AVX-512, and the caller vouches for 64 bytes.
        unsafe {
            let packed = match W {
                2 => _mm512_mask_compress_epi16(self.0, mask, self.0),
                4 => _mm512_mask_compress_epi32(self.0, mask as u16, self.0),
                _ => _mm512_mask_compress_epi64(self.0, mask as u8, self.0),
            };
            _mm512_storeu_si512(to.cast(), packed);
        }
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Mask {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        unsafe {
            match W {
                2 => _mm512_cmpeq_epi16_mask(self.0, other.0),
                4 => _mm512_cmpeq_epi32_mask(self.0, other.0).into(),
                _ => _mm512_cmpeq_epi64_mask(self.0, other.0).into(),
            }
        }
    }

    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        unsafe {
            match W {
                2 => _mm512_cmplt_epi16_mask(self.0, other.0),
                4 => _mm512_cmplt_epi32_mask(self.0, other.0).into(),
                _ => _mm512_cmplt_epi64_mask(self.0, other.0).into(),
            }
        }
    }

    #[inline(always)]
    fn finds_at_once() -> bool {
        W > 2 && vp2intersect::is_in_use()
    }

    #[inline(always)]
    unsafe fn found_at_once(self, sorted: Self) -> Mask {
        // SAFETY: `finds_at_once` has returned true, so the instruction is in use and `W` is 4 or
        // 8.
        unsafe { vp2intersect::found_in::<W>(self.0, sorted.0) }
    }

    /// Without `VP2INTERSECT`, every lane runs its own binary search, with a permute as the table
    /// look-up. That takes log2(LANES) rounds where comparing all pairs takes LANES.
    #[inline(always)]
    fn found_in(self, sorted: Self) -> Mask {
        if Self::finds_at_once() {
            // SAFETY: `finds_at_once` has just returned true.
            return unsafe { self.found_at_once(sorted) };
        }
        let at = self.search(sorted, 2);
        // Two candidates are left. Comparing with both takes as many instructions as another round,
        // but they can run in parallel.
        sorted.permute(at).equal(self) | sorted.exchange(1).permute(at).equal(self)
    }

    /// Runs the same search as `found_in`. For 64-bit lanes, one more round covers both vectors.
    #[inline(always)]
    fn found_in_two(self, [low, high]: [Self; 2]) -> Mask {
        if W < 8 || Self::finds_at_once() {
            return self.found_in(low) | self.found_in(high);
        }
        let mut at = Self::splat(Member::wrap(15));
        for bit in [8, 4, 2] {
            let middle = at.flip(bit);
            at = middle.blend(at, low.permute_two(high, middle).less(self));
        }
        low.permute_two(high, at).equal(self) | low.permute_two(high, at.flip(1)).equal(self)
    }

    /// Without `VP2INTERSECT`, this searches the transposed vectors, as `pair/wide.rs` shows.
    #[inline(always)]
    fn found_in_four(self, [a, b, c, d]: [Self; 4]) -> Mask {
        if Self::finds_at_once() {
            // SAFETY: `finds_at_once` has just returned true.
            return unsafe {
                self.found_at_once(a)
                    | self.found_at_once(b)
                    | self.found_at_once(c)
                    | self.found_at_once(d)
            };
        }
        let ([low_evens, low_odds], [high_evens, high_odds]) = (a.unzip(b), c.unzip(d));
        let [firsts, thirds] = low_evens.unzip(high_evens);
        let [seconds, lasts] = low_odds.unzip(high_odds);
        let (group, mut found) = (self.search(lasts, 1), 0);
        for members in [firsts, seconds, thirds, lasts] {
            found |= members.permute(group).equal(self);
        }
        found
    }

    #[inline(always)]
    fn min_max(self, other: Self) -> (Self, Self) {
        let (a, b) = (self.0, other.0);
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        unsafe {
            match W {
                2 => (Self(_mm512_min_epi16(a, b)), Self(_mm512_max_epi16(a, b))),
                4 => (Self(_mm512_min_epi32(a, b)), Self(_mm512_max_epi32(a, b))),
                _ => (Self(_mm512_min_epi64(a, b)), Self(_mm512_max_epi64(a, b))),
            }
        }
    }

    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        Self(unsafe {
            let bytes = _mm512_xor_si512(byte_numbers(), _mm512_set1_epi8((distance * W) as i8));
            // A shuffle that stays within 16 bytes takes a third of the time or less.
            match distance * W {
                4 => _mm512_shuffle_epi32::<0xb1>(self.0),
                8 => _mm512_shuffle_epi32::<0x4e>(self.0),
                ..16 => _mm512_shuffle_epi8(self.0, bytes),
                16 => _mm512_permutex_epi64::<0x4e>(self.0),
                32 => _mm512_shuffle_i64x2::<0x4e>(self.0, self.0),
                _ => _mm512_permutexvar_epi8(bytes, self.0),
            }
        })
    }

    #[inline(always)]
    fn blend(self, other: Self, mask: Mask) -> Self {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        Self(unsafe {
            match W {
                2 => _mm512_mask_blend_epi16(mask, self.0, other.0),
                4 => _mm512_mask_blend_epi32(mask as u16, self.0, other.0),
                _ => _mm512_mask_blend_epi64(mask as u8, self.0, other.0),
            }
        })
    }

    /// Hides the constant from the compiler, which would load it by writing only the low bits of a
    /// register. Such a write depends on the register's previous value, so each step of a merge
    /// would wait for the end of the step before it.
    #[inline(always)]
    fn fixed(mask: Mask) -> Mask {
        super::hint::opaque_mask(mask)
    }

    #[inline(always)]
    fn shift_in(self, before: Self) -> Self {
        // SAFETY: the CPU has AVX-512; see `Cpu`.
        Self(unsafe {
            let bytes = _mm512_add_epi8(byte_numbers(), _mm512_set1_epi8((64 - W) as i8));
            match W {
                2 => _mm512_permutex2var_epi8(before.0, bytes, self.0),
                4 => _mm512_alignr_epi32::<15>(self.0, before.0),
                _ => _mm512_alignr_epi64::<7>(self.0, before.0),
            }
        })
    }

    #[inline(always)]
    fn load_padded(members: &[Member<W>], padding: Member<W>) -> Self {
        let mask = first_lanes(members.len().min(Self::LANES));
        let (padding, from) = (Self::splat(padding).0, members.as_ptr());
        // SAFETY: the CPU has AVX-512, and it does not read the lanes outside the mask.
        Self(unsafe {
            match W {
                2 => _mm512_mask_loadu_epi16(padding, mask, from.cast()),
                4 => _mm512_mask_loadu_epi32(padding, mask as u16, from.cast()),
                _ => _mm512_mask_loadu_epi64(padding, mask as u8, from.cast()),
            }
        })
    }

    /// Packs the indices of the set bits as bytes, and then widens them to members, a vector at a
    /// time.
    #[inline(always)]
    unsafe fn store_positions(bits: u64, first: Member<W>, to: *mut Member<W>) {
        // SAFETY: the CPU has AVX-512. The loop ends with the 64th member at the latest.
        unsafe {
            let mut numbers = _mm512_mask_compress_epi8(byte_numbers(), bits, byte_numbers());
            let (first, mut at) = (Self::splat(first).0, 0);
            loop {
                let (half, quarter) =
                    (_mm512_castsi512_si256(numbers), _mm512_castsi512_si128(numbers));
                let members = match W {
                    2 => _mm512_add_epi16(first, _mm512_cvtepu8_epi16(half)),
                    4 => _mm512_add_epi32(first, _mm512_cvtepu8_epi32(quarter)),
                    _ => _mm512_add_epi64(first, _mm512_cvtepu8_epi64(quarter)),
                };
                _mm512_storeu_si512(to.add(at).cast(), members);
                at += Self::LANES;
                // Always write at least 32 members, since an earlier exit would often be
                // mispredicted.
                if at >= (bits.count_ones() as usize).max(32) {
                    break;
                }
                numbers = match W {
                    2 => _mm512_alignr_epi64::<4>(numbers, numbers),
                    4 => _mm512_alignr_epi64::<2>(numbers, numbers),
                    _ => _mm512_alignr_epi64::<1>(numbers, numbers),
                };
            }
        }
    }

    #[inline(always)]
    fn short_holds(members: &[Member<W>], key: Member<W>) -> bool {
        let (key, from) = (Self::splat(key).0, members.as_ptr());
        // SAFETY: the CPU has AVX-512 and BMI2, and it does not read the lanes outside the mask.
        unsafe {
            let mask = _bzhi_u32(!0, members.len() as u32);
            let loaded = match W {
                2 => _mm512_maskz_loadu_epi16(mask, from.cast()),
                4 => _mm512_maskz_loadu_epi32(mask as u16, from.cast()),
                _ => _mm512_maskz_loadu_epi64(mask as u8, from.cast()),
            };
            match W {
                2 => _mm512_mask_cmpeq_epi16_mask(mask, key, loaded) != 0,
                4 => _mm512_mask_cmpeq_epi32_mask(mask as u16, key, loaded) != 0,
                _ => _mm512_mask_cmpeq_epi64_mask(mask as u8, key, loaded) != 0,
            }
        }
    }

    /// Combines the masks of the comparisons, so that only one has to be moved to a general
    /// register and counted.
    #[inline(always)]
    fn index_rank(block: &[Member<W>], key: Member<W>) -> usize {
        let (key, mut less) = (Self::splat(key), 0);
        for (i, chunk) in block.chunks_exact(Self::LANES).enumerate() {
            // SAFETY: the chunk fills a vector.
            less |= unsafe { Self::load(chunk.as_ptr()) }.less(key) << (i * Self::LANES);
        }
        Self::count(less)
    }

    #[inline(always)]
    fn short_rank(members: &[Member<W>], key: Member<W>) -> usize {
        Self::load_padded(members, key).count_less(Self::splat(key))
    }
}
