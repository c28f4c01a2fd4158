//! The AVX2 back end, with 32-byte vectors.

use core::arch::x86_64::*;

use super::lane_table::{EXPANDED_LANES, SELECTED_LANES};
use super::{Backend, Cpu, Mask, Vector, positions};
use crate::kernel::cpu::Kernel;
use crate::member::Member;

pub fn is_supported() -> bool {
    cpufeatures::new!(features, "avx2", "bmi1", "bmi2", "popcnt");
    features::get()
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub(in crate::kernel) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

struct Avx2;

impl Cpu for Avx2 {
    const BACKEND: Backend = Backend::Avx2;
    type Vector<const W: usize> = Ymm<W>;
    type ShortVector<const W: usize> = Ymm<W>;

    #[inline(always)]
    fn marked(bytes: &[u8; 64]) -> u64 {
        // SAFETY: the CPU has AVX2, and the array has the two vectors that are read.
        unsafe {
            let (low, high) = (bytes.as_ptr().cast(), bytes.as_ptr().add(32).cast());
            let low = Ymm::<2>(_mm256_slli_epi16::<7>(_mm256_loadu_si256(low))).byte_mask();
            let high = Ymm::<2>(_mm256_slli_epi16::<7>(_mm256_loadu_si256(high))).byte_mask();
            u64::from(low) | u64::from(high) << 32
        }
    }
}

/// A 32-byte vector. Only the AVX-512 back end sets `WITH_512`, which allows AVX-512 instructions.
#[derive(Clone, Copy)]
pub(super) struct Ymm<const W: usize, const WITH_512: bool = false>(__m256i);

/// Returns a vector in which byte `i` holds `i`.
#[inline(always)]
fn byte_numbers() -> __m256i {
    const NUMBERS: [u8; 32] = super::lane_table::byte_numbers();
    // SAFETY: both types are 32 plain bytes.
    unsafe { core::mem::transmute(NUMBERS) }
}

/// Returns the shuffle indices that move lanes of `W` bytes as `table[mask]` says. For 16-bit lanes
/// they are indices of bytes within each half of the vector. For wider lanes they are indices of
/// 32-bit lanes.
#[inline(always)]
fn shuffle_for<const W: usize>(table: &[[u8; 8]; 256], mask: Mask) -> __m256i {
    // A 64-bit lane moves as two 32-bit lanes, so this table doubles each bit of a 4-bit mask.
    const DOUBLED: [u8; 16] =
        [0, 3, 12, 15, 48, 51, 60, 63, 192, 195, 204, 207, 240, 243, 252, 255];
    let low = if W == 8 { DOUBLED[mask as usize & 15] } else { mask as u8 };
    // SAFETY: the CPU has AVX2, and each entry has the eight bytes that are read.
    unsafe {
        let lanes = _mm_loadl_epi64(table[usize::from(low)].as_ptr().cast());
        if W > 2 {
            return _mm256_cvtepu8_epi32(lanes);
        }
        let high = _mm_loadl_epi64(table[usize::from((mask >> 8) as u8)].as_ptr().cast());
        let lanes = _mm256_cvtepu8_epi16(_mm_unpacklo_epi64(lanes, high));
        _mm256_or_si256(
            _mm256_mullo_epi16(lanes, _mm256_set1_epi16(0x202)),
            _mm256_set1_epi16(0x100),
        )
    }
}

impl<const W: usize, const WITH_512: bool> Ymm<W, WITH_512> {
    /// Returns all ones in each lane where `self` equals `other`, and zero elsewhere.
    #[inline(always)]
    fn equal_lanes(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe {
            match W {
                2 => _mm256_cmpeq_epi16(self.0, other.0),
                4 => _mm256_cmpeq_epi32(self.0, other.0),
                _ => _mm256_cmpeq_epi64(self.0, other.0),
            }
        })
    }

    /// Returns all ones in each lane where `self` is less than `other`, and zero elsewhere.
    #[inline(always)]
    fn less_lanes(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe {
            match W {
                2 => _mm256_cmpgt_epi16(other.0, self.0),
                4 => _mm256_cmpgt_epi32(other.0, self.0),
                _ => _mm256_cmpgt_epi64(other.0, self.0),
            }
        })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe { _mm256_or_si256(self.0, other.0) })
    }

    /// Takes the lanes of `yes` where `self`, the result of a comparison, is true, and the lanes of
    /// `no` elsewhere.
    #[inline(always)]
    fn choose(self, yes: __m256i, no: __m256i) -> __m256i {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        unsafe { _mm256_blendv_epi8(no, yes, self.0) }
    }

    /// Returns all ones in each lane whose value occurs in `others`, by comparing all pairs of
    /// lanes. The permutations are split between `self` and `others`, so that few shuffles are
    /// needed.
    #[inline(always)]
    fn lanes_found_in<const N: usize>(self, others: [Self; N]) -> Self {
        let mut found = Self::splat(Member::wrap(0));
        for near in 0..Self::LANES / 4 {
            let ours = self.exchange(near);
            let mut hits = Self::splat(Member::wrap(0));
            for other in others {
                for far in 0..4 {
                    hits = hits.or(ours.equal_lanes(other.exchange(far * Self::LANES / 4)));
                }
            }
            found = found.or(if near == 0 { hits } else { hits.opaque().exchange(near) });
        }
        found
    }

    /// Divides the four vectors into groups of four consecutive units, and returns the first unit
    /// of every group, then the second, and so on. A unit is a 64-bit member, or else 32 bits. For
    /// 32-bit units the groups come out in the order 0 2 4 6 1 3 5 7, which needs no shuffle across
    /// the halves of a vector.
    #[inline(always)]
    fn transpose([Self(a), Self(b), Self(c), Self(d)]: [Self; 4]) -> [__m256i; 4] {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        unsafe {
            if W == 8 {
                let (ab0, ab1) = (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b));
                let (cd0, cd1) = (_mm256_unpacklo_epi64(c, d), _mm256_unpackhi_epi64(c, d));
                return [
                    _mm256_permute2x128_si256::<0x20>(ab0, cd0),
                    _mm256_permute2x128_si256::<0x20>(ab1, cd1),
                    _mm256_permute2x128_si256::<0x31>(ab0, cd0),
                    _mm256_permute2x128_si256::<0x31>(ab1, cd1),
                ];
            }
            let (ab0, ab1) = (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b));
            let (cd0, cd1) = (_mm256_unpacklo_epi32(c, d), _mm256_unpackhi_epi32(c, d));
            [
                _mm256_unpacklo_epi64(ab0, cd0),
                _mm256_unpackhi_epi64(ab0, cd0),
                _mm256_unpacklo_epi64(ab1, cd1),
                _mm256_unpackhi_epi64(ab1, cd1),
            ]
        }
    }

    /// Finds the group of each unit of `keys` by binary search, in the result of `transpose`.
    /// Returns all ones in each lane where `self` equals that lane of one of the group's units.
    #[inline(always)]
    fn lanes_found_in_groups(self, keys: __m256i, units: [__m256i; 4]) -> Self {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        unsafe {
            // `at` indexes 32-bit lanes, and starts at the last group. Flipping each of `bits` in
            // turn halves the range of groups.
            let (mut at, bits): (_, &[i32]) = match W {
                8 => (_mm256_set1_epi64x(7 << 32 | 6), &[4, 2]),
                _ => (_mm256_set1_epi32(7), &[2, 1, 4]),
            };
            for &bit in bits {
                let bit = _mm256_set1_epi32(bit);
                let last = _mm256_permutevar8x32_epi32(units[3], _mm256_xor_si256(at, bit));
                let beyond = match W {
                    8 => _mm256_cmpgt_epi64(keys, last),
                    _ => _mm256_cmpgt_epi32(keys, last),
                };
                at = _mm256_xor_si256(at, _mm256_andnot_si256(Self(beyond).opaque().0, bit));
            }
            let mut found = Self::splat(Member::wrap(0));
            for unit in units {
                found = found.or(self.equal_lanes(Self(_mm256_permutevar8x32_epi32(unit, at))));
            }
            found
        }
    }

    /// Returns `self`, but hides its value from the optimizer. The compiler would otherwise combine
    /// the next shuffle with the preceding comparison or shuffle, into more and slower
    /// instructions.
    #[inline(always)]
    fn opaque(self) -> Self {
        // Assembly can use a `ymm` register only in a function that enables the target feature.
        #[inline]
        #[target_feature(enable = "avx2")]
        fn hide(mut vector: __m256i) -> __m256i {
            // SAFETY: the assembly is only a comment.
            unsafe {
                core::arch::asm!(
                    "/* {} */",
                    inout(ymm_reg) vector,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            vector
        }
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe { hide(self.0) })
    }

    /// Returns a mask of the top bit of each byte.
    #[inline(always)]
    fn byte_mask(self) -> u32 {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        unsafe { _mm256_movemask_epi8(self.0) as u32 }
    }

    /// Returns a mask of the top bit of each lane.
    #[inline(always)]
    fn mask(self) -> Mask {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        (unsafe {
            match W {
                2 => _mm_movemask_epi8(_mm_packs_epi16(
                    _mm256_castsi256_si128(self.0),
                    _mm256_extracti128_si256::<1>(self.0),
                )),
                4 => _mm256_movemask_ps(_mm256_castsi256_ps(self.0)),
                _ => _mm256_movemask_pd(_mm256_castsi256_pd(self.0)),
            }
        }) as Mask
    }

    /// Loads the first and the last `half` bytes of `members`, which may overlap, into the two
    /// halves of a vector. `members` has 8 to 32 bytes. `half` is 8 or 16, and 8 bytes are repeated
    /// to fill their half of the vector.
    #[inline(always)]
    fn load_ends(members: &[Member<W>], half: usize) -> Self {
        let size = size_of_val(members);
        assert!(half <= size);
        // SAFETY: the CPU has AVX2, and both loads are of `half` bytes within `members`.
        Self(unsafe {
            let first = members.as_ptr().cast::<u8>();
            let last = first.add(size - half);
            if half == 16 {
                _mm256_loadu2_m128i(last.cast(), first.cast())
            } else {
                let word = |at: *const u8| at.cast::<i64>().read_unaligned();
                _mm256_setr_epi64x(word(first), word(first), word(last), word(last))
            }
        })
    }
}

impl<const W: usize, const WITH_512: bool> Vector<W> for Ymm<W, WITH_512> {
    const LANES: usize = 32 / W;

    #[inline(always)]
    fn splat(member: Member<W>) -> Self {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe {
            match W {
                2 => _mm256_set1_epi16(member.get() as i16),
                4 => _mm256_set1_epi32(member.get() as i32),
                _ => _mm256_set1_epi64x(member.get()),
            }
        })
    }

    #[inline(always)]
    unsafe fn load(from: *const Member<W>) -> Self {
        // SAFETY: the caller vouches for 32 bytes.
        Self(unsafe { _mm256_loadu_si256(from.cast()) })
    }

    #[inline(always)]
    unsafe fn load_expanded(from: *const Member<W>, mask: Mask) -> Self {
        let shuffle = shuffle_for::<W>(&EXPANDED_LANES, mask);
        // SAFETY: the CPU has AVX2. The caller vouches for 32 bytes, and the second half of a
        // vector of 16-bit lanes starts at most 16 bytes in.
        Self(unsafe {
            if W == 2 {
                let second = from.add(Self::count(mask & 0xff));
                _mm256_shuffle_epi8(_mm256_loadu2_m128i(second.cast(), from.cast()), shuffle)
            } else {
                _mm256_permutevar8x32_epi32(Self::load(from).0, shuffle)
            }
        })
    }

    #[inline(always)]
    unsafe fn store_selected(self, mask: Mask, to: *mut Member<W>) {
        // SAFETY: the CPU has AVX2, and AVX-512 if `WITH_512`. The caller vouches for 32 bytes, and
        // the second half of a 16-bit vector starts at most 16 bytes in.
        unsafe {
            if WITH_512 {
                let packed = match W {
                    2 => _mm256_mask_compress_epi16(self.0, mask as u16, self.0),
                    4 => _mm256_mask_compress_epi32(self.0, mask as u8, self.0),
                    _ => _mm256_mask_compress_epi64(self.0, mask as u8, self.0),
                };
                _mm256_storeu_si256(to.cast(), packed);
            } else if W == 2 {
                // AVX2 cannot shuffle 16-bit lanes across the two halves, so store each half
                // separately.
                let packed = _mm256_shuffle_epi8(self.0, shuffle_for::<W>(&SELECTED_LANES, mask));
                _mm_storeu_si128(to.cast(), _mm256_castsi256_si128(packed));
                let second = to.add(Self::count(mask & 0xff));
                _mm_storeu_si128(second.cast(), _mm256_extracti128_si256::<1>(packed));
            } else {
                let lanes = shuffle_for::<W>(&SELECTED_LANES, mask);
                _mm256_storeu_si256(to.cast(), _mm256_permutevar8x32_epi32(self.0, lanes));
            }
        }
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Mask {
        self.equal_lanes(other).mask()
    }

    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        self.less_lanes(other).mask()
    }

    #[inline(always)]
    fn all_less(pairs: &[[Self; 2]]) -> bool {
        let mut all = Self::splat(Member::wrap(-1));
        for &[low, high] in pairs {
            // SAFETY: the CPU has AVX2; see `Cpu`.
            all = Self(unsafe { _mm256_and_si256(all.0, low.less_lanes(high).0) });
        }
        all.byte_mask() == u32::MAX
    }

    #[inline(always)]
    fn found_in(self, sorted: Self) -> Mask {
        if WITH_512 && W == 2 {
            // AVX-512 can permute 16-bit lanes, so each lane runs its own binary search, as in
            // `avx512.rs`.
            // SAFETY: the CPU has AVX-512; see `Cpu`.
            return unsafe {
                let mut at = _mm256_set1_epi16(15);
                for bit in [8, 4, 2] {
                    let middle = _mm256_xor_si256(at, _mm256_set1_epi16(bit));
                    at = Self(_mm256_permutexvar_epi16(middle, sorted.0))
                        .less_lanes(self)
                        .choose(at, middle);
                }
                let before = _mm256_xor_si256(at, _mm256_set1_epi16(1));
                _mm256_cmpeq_epi16_mask(_mm256_permutexvar_epi16(at, sorted.0), self.0)
                    | _mm256_cmpeq_epi16_mask(_mm256_permutexvar_epi16(before, sorted.0), self.0)
            }
            .into();
        }
        self.lanes_found_in([sorted]).mask()
    }

    #[inline(always)]
    fn found_in_two(self, sorted: [Self; 2]) -> Mask {
        self.opaque().lanes_found_in([sorted[0].opaque(), sorted[1].opaque()]).opaque().mask()
    }

    /// Searches the transposed vectors, as `pair/wide.rs` shows.
    #[inline(always)]
    fn found_in_four(self, sorted: [Self; 4]) -> Mask {
        let units = Self::transpose(sorted);
        if W > 2 {
            return self.lanes_found_in_groups(self.0, units).opaque().mask();
        }
        // AVX2 cannot permute 16-bit lanes, so a unit holds two members, with the larger one in its
        // high half. The even lanes are searched for, and then the odd ones. Each value moves to the
        // high half of a key, where it is compared with the larger member. It is also repeated in
        // both halves, to be tested against both members.
        // SAFETY: the CPU has AVX2; see `Cpu`.
        unsafe {
            let evens = _mm256_slli_epi32::<16>(self.0);
            let odds = _mm256_and_si256(self.0, _mm256_set1_epi32(-1 << 16));
            let twice = |keys| Self(_mm256_or_si256(keys, _mm256_srli_epi32::<16>(keys)));
            let Self(evens) = twice(evens).lanes_found_in_groups(evens, units).opaque();
            let Self(odds) = twice(odds).lanes_found_in_groups(odds, units).opaque();
            let straight = Self(_mm256_blend_epi16::<0xaa>(evens, odds));
            let crossed = Self(_mm256_blend_epi16::<0xaa>(odds, evens));
            straight.or(crossed.exchange(1)).opaque().mask()
        }
    }

    #[inline(always)]
    fn min_max(self, other: Self) -> (Self, Self) {
        let (a, b) = (self.0, other.0);
        // SAFETY: the CPU has AVX2, and AVX-512 if `WITH_512`; see `Cpu`.
        unsafe {
            match W {
                8 if WITH_512 => (Self(_mm256_min_epi64(a, b)), Self(_mm256_max_epi64(a, b))),
                2 => (Self(_mm256_min_epi16(a, b)), Self(_mm256_max_epi16(a, b))),
                4 => (Self(_mm256_min_epi32(a, b)), Self(_mm256_max_epi32(a, b))),
                _ => {
                    let swap = other.less_lanes(self).0;
                    (Self(_mm256_blendv_epi8(a, b, swap)), Self(_mm256_blendv_epi8(b, a, swap)))
                }
            }
        }
    }

    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        let bytes = distance * W;
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe {
            let halves = if bytes < 16 { self.0 } else { _mm256_permute4x64_epi64::<0x4e>(self.0) };
            _mm256_shuffle_epi8(
                halves,
                _mm256_xor_si256(byte_numbers(), _mm256_set1_epi8(bytes as i8)),
            )
        })
    }

    #[inline(always)]
    fn blend(self, other: Self, mask: Mask) -> Self {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe {
            let bits = match W {
                2 => _mm256_setr_epi64x(
                    0x0008_0004_0002_0001,
                    0x0080_0040_0020_0010,
                    0x0800_0400_0200_0100,
                    0x8000_4000_2000_1000_u64 as i64,
                ),
                4 => _mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128),
                _ => _mm256_setr_epi64x(1, 2, 4, 8),
            };
            let set = Self(_mm256_and_si256(bits, Self::splat(Member::wrap(mask.into())).0));
            _mm256_blendv_epi8(self.0, other.0, set.equal_lanes(Self(bits)).0)
        })
    }

    #[inline(always)]
    fn shift_in(self, before: Self) -> Self {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        Self(unsafe {
            let lower = _mm256_permute2x128_si256::<0x21>(before.0, self.0);
            match W {
                2 => _mm256_alignr_epi8::<14>(self.0, lower),
                4 => _mm256_alignr_epi8::<12>(self.0, lower),
                _ => _mm256_alignr_epi8::<8>(self.0, lower),
            }
        })
    }

    /// Sorts both vectors at once. First `a` moves into the low halves of two registers, and `b`
    /// into the high halves. Each stage then takes the lane-wise minimum and maximum of the two
    /// registers, and interleaves them. That lines up the lanes that the next stage compares, so no
    /// stage needs a blend or a slow shuffle across halves.
    #[inline(always)]
    fn sort_bitonic([Self(a), Self(b)]: [Self; 2]) -> Option<[Self; 2]> {
        // SAFETY: the CPU has AVX2; see `Cpu`.
        unsafe {
            let mut x = _mm256_permute2x128_si256::<0x20>(a, b);
            let mut y = _mm256_permute2x128_si256::<0x31>(a, b);
            for _ in 0..Self::LANES.ilog2() {
                let (Self(low), Self(high)) = Self(x).min_max(Self(y));
                (x, y) = match W {
                    2 => (_mm256_unpacklo_epi16(low, high), _mm256_unpackhi_epi16(low, high)),
                    4 => (_mm256_unpacklo_epi32(low, high), _mm256_unpackhi_epi32(low, high)),
                    _ => (_mm256_unpacklo_epi64(low, high), _mm256_unpackhi_epi64(low, high)),
                };
            }
            let a = Self(_mm256_permute2x128_si256::<0x20>(x, y));
            Some([a.opaque(), Self(_mm256_permute2x128_si256::<0x31>(x, y)).opaque()])
        }
    }

    /// Uses a masked load. AVX2's masks select units of four bytes, so if the number of 16-bit
    /// members is odd, the last member is blended in separately.
    #[inline(always)]
    fn load_padded(members: &[Member<W>], padding: Member<W>) -> Self {
        let size = size_of_val(members).min(32);
        // SAFETY: the CPU has AVX2, and AVX-512 if `WITH_512`. It reads nothing outside the mask.
        Self(unsafe {
            if WITH_512 {
                let mask = _bzhi_u32(!0, size as u32);
                return Self(_mm256_mask_loadu_epi8(
                    Self::splat(padding).0,
                    mask,
                    members.as_ptr().cast(),
                ));
            }
            let within = _mm256_cmpgt_epi8(_mm256_set1_epi8(size as i8), byte_numbers());
            let mut loaded = _mm256_maskload_epi32(members.as_ptr().cast(), within);
            if W == 2 {
                let last = Self::splat(members.last().copied().unwrap_or(padding));
                loaded = _mm256_blendv_epi8(last.0, loaded, _mm256_srai_epi32::<31>(within));
            }
            _mm256_blendv_epi8(Self::splat(padding).0, loaded, within)
        })
    }

    /// For 32-bit members, computes both load masks from one broadcast of the length.
    #[inline(always)]
    fn load_two_padded(members: &[Member<W>], padding: Member<W>) -> [Self; 2] {
        if W != 4 {
            let rest = &members[members.len().min(Self::LANES)..];
            return [Self::load_padded(members, padding), Self::load_padded(rest, padding)];
        }
        let (from, padding) = (members.as_ptr().cast::<i32>(), Self::splat(padding).0);
        // SAFETY: the CPU has AVX2, and it reads nothing outside the masks.
        unsafe {
            let len = Self(_mm256_set1_epi32(members.len().min(16) as i32)).opaque().0;
            let low = Self(_mm256_cmpgt_epi32(len, _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7)));
            let high =
                Self(_mm256_cmpgt_epi32(len, _mm256_setr_epi32(8, 9, 10, 11, 12, 13, 14, 15)));
            [
                Self(low.choose(_mm256_maskload_epi32(from, low.0), padding)),
                Self(high.choose(_mm256_maskload_epi32(from.wrapping_add(8), high.0), padding)),
            ]
        }
    }

    #[inline(always)]
    fn if_less(self, bound: Self, otherwise: Self) -> Self {
        Self(self.less_lanes(bound).choose(self.0, otherwise.0))
    }

    #[inline(always)]
    unsafe fn store_positions(bits: u64, first: Member<W>, to: *mut Member<W>) {
        // SAFETY: the caller vouches for the room.
        unsafe { positions::by_table(bits, first, to, |byte| byte.count_ones() as usize) }
    }

    #[inline(always)]
    fn found_among<const N: usize>(self, members: [&[Member<W>; N]; 2]) -> Mask {
        let mut found = Self::splat(Member::wrap(0));
        for (&first, &last) in members[0].iter().zip(members[1]) {
            found = found
                .or(self.equal_lanes(Self::splat(first)).or(self.equal_lanes(Self::splat(last))));
        }
        if WITH_512 && W == 2 {
            // SAFETY: the CPU has AVX-512, whose comparisons produce this mask directly.
            return unsafe { _mm256_movepi16_mask(found.0) }.into();
        }
        // Without `opaque_mask`, the compiler may pack the 16-bit lanes twice where the paths of
        // several callers join.
        super::hint::opaque_mask(found.mask())
    }

    #[inline(always)]
    fn either_holds(self, other: Self, key: Member<W>) -> bool {
        let key = Self::splat(key);
        self.equal_lanes(key).or(other.equal_lanes(key)).byte_mask() != 0
    }

    #[inline(always)]
    fn short_holds(members: &[Member<W>], key: Member<W>) -> bool {
        let ends = match members.len() {
            0 => return false,
            len @ ..4 => {
                return (members[0] == key) | (members[len / 2] == key) | (members[len - 1] == key);
            }
            len if len * W < 16 => Self::load_ends(members, 8),
            _ => Self::load_ends(members, 16),
        };
        ends.either_holds(ends, key)
    }

    /// Packs the results of the comparisons into one vector, so that only one mask has to be
    /// counted.
    #[inline(always)]
    fn index_rank(block: &[Member<W>], key: Member<W>) -> usize {
        let (key, vectors) = (Self::splat(key), block.len() / Self::LANES);
        assert!(vectors == 2 || vectors == 4 && W == 8);
        let mut less = [key.0; 4];
        // SAFETY: the CPU has AVX2, and the block fills that many vectors.
        unsafe {
            for (i, lanes) in less[..vectors].iter_mut().enumerate() {
                *lanes = Self::load(block.as_ptr().add(i * Self::LANES)).less_lanes(key).0;
            }
            let mut packed = _mm256_packs_epi16(less[0], less[1]);
            if vectors == 4 {
                packed = _mm256_packs_epi16(packed, _mm256_packs_epi16(less[2], less[3]));
            }
            let bits = super::hint::opaque_mask(Self(packed).byte_mask()).count_ones() as usize;
            bits * block.len() / 32
        }
    }

    #[inline(always)]
    fn count_less(self, other: Self) -> usize {
        match W {
            // Count bytes and halve the count, which avoids packing the 16-bit lanes first.
            2 => self.less_lanes(other).byte_mask().count_ones() as usize / 2,
            _ => Self::count(self.less(other)),
        }
    }
}
