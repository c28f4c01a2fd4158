//! One 16-byte register of members. Most of the `unsafe` blocks here require only that the CPU has
//! NEON, which is part of the target.

use core::arch::aarch64::*;
use core::mem::transmute;

use crate::kernel::cpu::lane_table::byte_numbers;
use crate::member::Member;

/// Half of a vector. A comparison gives all ones in the lanes where it is true, and zero elsewhere.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Half<const W: usize>(uint8x16_t);

/// Defines a lane-wise method, which calls one of three intrinsics according to the width.
macro_rules! lane_wise {
    ($name:ident, $on_16:ident, $on_32:ident, $on_64:ident) => {
        #[inline(always)]
        #[allow(clippy::missing_transmute_annotations)]
        pub fn $name(self, other: Self) -> Self {
            // SAFETY: the target has NEON, and each of these types is 16 plain bytes.
            unsafe {
                match W {
                    2 => transmute($on_16(transmute(self), transmute(other))),
                    4 => transmute($on_32(transmute(self), transmute(other))),
                    _ => transmute($on_64(transmute(self), transmute(other))),
                }
            }
        }
    };
}

impl<const W: usize> Half<W> {
    pub const LANES: usize = 16 / W;

    /// Byte `i` holds `i`.
    pub const NUMBERS: Self = Self::of(byte_numbers());

    /// Each byte holds its offset within its lane.
    pub const PLACES: Self = {
        let mut places = byte_numbers();
        let mut i = 0;
        while i < 16 {
            places[i] %= W as u8;
            i += 1;
        }
        Self::of(places)
    };

    #[inline(always)]
    pub const fn of(bytes: [u8; 16]) -> Self {
        // SAFETY: both types are 16 plain bytes.
        unsafe { transmute::<[u8; 16], Self>(bytes) }
    }

    #[inline(always)]
    pub fn of_words(low: u64, high: u64) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vcombine_u8(vcreate_u8(low), vcreate_u8(high)) })
    }

    #[inline(always)]
    pub fn splat(member: Member<W>) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe {
            match W {
                2 => vreinterpretq_u8_s16(vdupq_n_s16(member.get() as i16)),
                4 => vreinterpretq_u8_s32(vdupq_n_s32(member.get() as i32)),
                _ => vreinterpretq_u8_s64(vdupq_n_s64(member.get())),
            }
        })
    }

    #[inline(always)]
    pub fn splat_byte(byte: usize) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vdupq_n_u8(byte as u8) })
    }

    /// # Safety
    /// 16 bytes can be read at `from`.
    #[inline(always)]
    pub unsafe fn load(from: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes.
        Self(unsafe { vld1q_u8(from) })
    }

    /// # Safety
    /// 16 bytes can be written at `to`.
    #[inline(always)]
    pub unsafe fn store(self, to: *mut Member<W>) {
        // SAFETY: the caller vouches for the bytes.
        unsafe { vst1q_u8(to.cast(), self.0) }
    }

    lane_wise!(equal, vceqq_s16, vceqq_s32, vceqq_s64);
    lane_wise!(less, vcltq_s16, vcltq_s32, vcltq_s64);
    lane_wise!(add, vaddq_s16, vaddq_s32, vaddq_s64);
    lane_wise!(and, vandq_s16, vandq_s32, vandq_s64);
    lane_wise!(or, vorrq_s16, vorrq_s32, vorrq_s64);
    lane_wise!(xor, veorq_s16, veorq_s32, veorq_s64);
    lane_wise!(min, vminq_s16, vminq_s32, min_64);
    lane_wise!(max, vmaxq_s16, vmaxq_s32, max_64);
    lane_wise!(zip_low, vzip1q_s16, vzip1q_s32, vzip1q_s64);
    lane_wise!(zip_high, vzip2q_s16, vzip2q_s32, vzip2q_s64);

    /// Takes the bits of `yes` where `self` has ones, and the bits of `no` elsewhere.
    #[inline(always)]
    pub fn choose(self, yes: Self, no: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vbslq_u8(self.0, yes.0, no.0) })
    }

    /// Replaces each byte of `self` with the byte at that index in a table of two registers.
    #[inline(always)]
    pub fn look_up(self, [low, high]: [Self; 2]) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vqtbl2q_u8(uint8x16x2_t(low.0, high.0), self.0) })
    }

    /// Does the same as [`look_up`](Self::look_up), with a table of one register.
    #[inline(always)]
    pub fn look_up_in(self, table: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vqtbl1q_u8(table.0, self.0) })
    }

    /// Drops the first `count` bytes, up to 16, and fills the end from `padding`.
    #[inline(always)]
    pub fn drop_first(self, count: usize, padding: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe {
            vqtbx1q_u8(padding.0, self.0, vaddq_u8(Self::NUMBERS.0, vdupq_n_u8(count as u8)))
        })
    }

    /// Moves byte `i ^ bytes` to byte `i`, for every `i`. `bytes` is a constant below 16.
    #[inline(always)]
    pub fn exchange(self, bytes: usize) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe {
            // The special cases use instructions that need no register of shuffle indices.
            match bytes {
                0 => self.0,
                2 => vreinterpretq_u8_u16(vrev32q_u16(vreinterpretq_u16_u8(self.0))),
                4 => vreinterpretq_u8_u32(vrev64q_u32(vreinterpretq_u32_u8(self.0))),
                6 => vreinterpretq_u8_u16(vrev64q_u16(vreinterpretq_u16_u8(self.0))),
                8 => vextq_u8::<8>(self.0, self.0),
                _ => vqtbl1q_u8(self.0, Self::NUMBERS.xor(Self::splat_byte(bytes)).0),
            }
        })
    }

    /// Moves each lane up by one; lane 0 takes the last lane of `before`.
    #[inline(always)]
    pub fn shift_in(self, before: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe {
            match W {
                2 => vextq_u8::<14>(before.0, self.0),
                4 => vextq_u8::<12>(before.0, self.0),
                _ => vextq_u8::<8>(before.0, self.0),
            }
        })
    }

    /// Returns the sum of the lanes, wrapped to their width.
    #[inline(always)]
    pub fn sum(self) -> i64 {
        // SAFETY: the target has NEON.
        unsafe {
            match W {
                2 => vaddvq_s16(vreinterpretq_s16_u8(self.0)).into(),
                4 => vaddvq_s32(vreinterpretq_s32_u8(self.0)).into(),
                _ => vaddvq_s64(vreinterpretq_s64_u8(self.0)),
            }
        }
    }

    /// Given a lane-wise sum of comparison results, returns how many were true, over all lanes.
    /// Each true result is -1.
    #[inline(always)]
    pub fn tally(self) -> usize {
        -self.sum() as usize
    }

    /// Adds each pair of adjacent bytes. The sums from `self` come first, then those from `other`.
    #[inline(always)]
    pub fn add_neighbours(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vpaddq_u8(self.0, other.0) })
    }

    /// Shifts byte `i` left by `i % 8` bits.
    #[inline(always)]
    pub fn stagger(self) -> Self {
        let shifts = Self::NUMBERS.and(Self::splat_byte(7));
        // SAFETY: the target has NEON.
        Self(unsafe { vshlq_u8(self.0, vreinterpretq_s8_u8(shifts.0)) })
    }

    /// Returns the first eight bytes.
    #[inline(always)]
    pub fn low_word(self) -> u64 {
        // SAFETY: the target has NEON.
        unsafe { vgetq_lane_u64::<0>(vreinterpretq_u64_u8(self.0)) }
    }

    /// Returns whether `self`, the result of a comparison, is true in any lane.
    #[inline(always)]
    pub fn any(self) -> bool {
        // SAFETY: the target has NEON.
        unsafe {
            let bytes = vmovn_u16(vreinterpretq_u16_u8(self.0));
            vget_lane_u64::<0>(vreinterpret_u64_u8(bytes)) != 0
        }
    }

    /// Returns a register in which lane `i` holds `1 << (first + i)`.
    pub const fn bits_from(first: usize) -> Self {
        let mut bytes = [0; 16];
        let mut lane = 0;
        while lane < Self::LANES {
            bytes[W * lane + (first + lane) / 8] = 1 << ((first + lane) % 8);
            lane += 1;
        }
        Self::of(bytes)
    }
}

// NEON has no minimum or maximum of 64-bit lanes.

#[inline(always)]
fn min_64(a: int64x2_t, b: int64x2_t) -> int64x2_t {
    // SAFETY: the target has NEON.
    unsafe { vbslq_s64(vcltq_s64(a, b), a, b) }
}

#[inline(always)]
fn max_64(a: int64x2_t, b: int64x2_t) -> int64x2_t {
    // SAFETY: the target has NEON.
    unsafe { vbslq_s64(vcltq_s64(a, b), b, a) }
}
