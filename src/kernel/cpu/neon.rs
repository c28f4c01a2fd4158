//! 32-byte vectors, each a pair of 16-byte registers: one would hold only two 64-bit lanes.

use core::arch::aarch64::*;

use super::lane_table::{SELECTED_LANES, byte_numbers};
use super::{Backend, Cpu, Mask, Vector};
use crate::kernel::Kernel;
use crate::member::Member;

/// NEON is part of the target, so there is nothing to detect or to enable.
pub(in crate::kernel) fn run<K: Kernel, A: Into<K>>(argument: A) -> K::Output {
    argument.into().run::<Neon>()
}

struct Neon;

impl Cpu for Neon {
    const BACKEND: Backend = Backend::Neon;
    type Vector<const W: usize> = Pair<W>;
    type Narrow<const W: usize> = Pair<W>;
}

/// One register of members of `W` bytes.
#[derive(Clone, Copy)]
struct Half<const W: usize>(uint8x16_t);

impl<const W: usize> Half<W> {
    const LANES: usize = 16 / W;

    /// Byte `i` holds `f(i)`. This is a constant after inlining.
    #[inline(always)]
    fn from_bytes(f: impl Fn(usize) -> usize) -> Self {
        let bytes = byte_numbers::<16>().map(|i| f(i.into()) as u8);
        // SAFETY: the target has NEON, and the array has 16 bytes.
        Self(unsafe { vld1q_u8(bytes.as_ptr()) })
    }

    /// All ones in each lane that is equal.
    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        // SAFETY: the target has NEON.
        Self(unsafe {
            match W {
                2 => vreinterpretq_u8_u16(vceqq_u16(
                    vreinterpretq_u16_u8(a),
                    vreinterpretq_u16_u8(b),
                )),
                4 => vreinterpretq_u8_u32(vceqq_u32(
                    vreinterpretq_u32_u8(a),
                    vreinterpretq_u32_u8(b),
                )),
                _ => vreinterpretq_u8_u64(vceqq_u64(
                    vreinterpretq_u64_u8(a),
                    vreinterpretq_u64_u8(b),
                )),
            }
        })
    }

    /// All ones in each lane that is less.
    #[inline(always)]
    fn less(self, other: Self) -> Self {
        let (a, b) = (self.0, other.0);
        // SAFETY: the target has NEON.
        Self(unsafe {
            match W {
                2 => vreinterpretq_u8_u16(vcltq_s16(
                    vreinterpretq_s16_u8(a),
                    vreinterpretq_s16_u8(b),
                )),
                4 => vreinterpretq_u8_u32(vcltq_s32(
                    vreinterpretq_s32_u8(a),
                    vreinterpretq_s32_u8(b),
                )),
                _ => vreinterpretq_u8_u64(vcltq_s64(
                    vreinterpretq_s64_u8(a),
                    vreinterpretq_s64_u8(b),
                )),
            }
        })
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vorrq_u8(self.0, other.0) })
    }

    /// `yes` in the lanes that are all ones, and `no` in those that are zero.
    #[inline(always)]
    fn choose(self, yes: Self, no: Self) -> Self {
        // SAFETY: the target has NEON.
        Self(unsafe { vbslq_u8(self.0, yes.0, no.0) })
    }

    /// Moves the lanes in the low bits of `mask` to the front.
    #[inline(always)]
    fn compress(self, mask: Mask) -> Self {
        let lanes = &SELECTED_LANES[mask as usize & ((1 << Self::LANES) - 1)];
        let (lane_of_byte, byte_in_lane) =
            (Self::from_bytes(|i| i / W), Self::from_bytes(|i| i % W));
        // SAFETY: the target has NEON, and the table's entry has the eight bytes that are read.
        Self(unsafe {
            let lanes = vld1_u8(lanes.as_ptr());
            let source_lanes = vqtbl1q_u8(vcombine_u8(lanes, lanes), lane_of_byte.0);
            vqtbl1q_u8(self.0, vmlaq_u8(byte_in_lane.0, source_lanes, vdupq_n_u8(W as u8)))
        })
    }
}

#[derive(Clone, Copy)]
struct Pair<const W: usize>([Half<W>; 2]);

impl<const W: usize> Pair<W> {
    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(Half<W>, Half<W>) -> Half<W>) -> Self {
        Self([f(self.0[0], other.0[0]), f(self.0[1], other.0[1])])
    }

    /// For lanes of all ones or zero. NEON has no instruction for this, so each lane is cut down
    /// to its own bit and the lanes are summed.
    #[inline(always)]
    fn mask(self) -> Mask {
        let bits = |half: usize| {
            Half::<W>::from_bytes(|i| {
                1 << (i / W + half * Half::<W>::LANES) >> (8 * (i % W).min(2))
            })
        };
        // SAFETY: the target has NEON.
        unsafe {
            let kept = vorrq_u8(vandq_u8(self.0[0].0, bits(0).0), vandq_u8(self.0[1].0, bits(1).0));
            vaddvq_u16(vreinterpretq_u16_u8(kept)).into()
        }
    }
}

impl<const W: usize> Vector<W> for Pair<W> {
    const LANES: usize = 32 / W;

    #[inline(always)]
    fn splat(member: Member<W>) -> Self {
        // SAFETY: the target has NEON.
        let half = Half(unsafe {
            match W {
                2 => vreinterpretq_u8_s16(vdupq_n_s16(member.get() as i16)),
                4 => vreinterpretq_u8_s32(vdupq_n_s32(member.get() as i32)),
                _ => vreinterpretq_u8_s64(vdupq_n_s64(member.get())),
            }
        });
        Self([half; 2])
    }

    #[inline(always)]
    unsafe fn load(from: *const Member<W>) -> Self {
        let from = from.cast::<u8>();
        // SAFETY: the caller vouches for 32 bytes.
        unsafe { Self([Half(vld1q_u8(from)), Half(vld1q_u8(from.add(16)))]) }
    }

    #[inline(always)]
    unsafe fn store_selected(self, mask: Mask, to: *mut Member<W>) {
        let ([low, high], lanes) = (self.0, Half::<W>::LANES);
        // SAFETY: the caller vouches for 32 bytes, and the second half starts at most 16 in.
        unsafe {
            vst1q_u8(to.cast(), low.compress(mask).0);
            let second = to.add(Self::count(mask & super::first_lanes(lanes)));
            vst1q_u8(second.cast(), high.compress(mask >> lanes).0);
        }
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Mask {
        self.zip(other, Half::equal).mask()
    }

    #[inline(always)]
    fn less(self, other: Self) -> Mask {
        self.zip(other, Half::less).mask()
    }

    /// Compares all pairs.
    #[inline(always)]
    fn found_in(self, sorted: Self) -> Mask {
        let mut found = Self::splat(Member::wrap(0));
        for distance in 0..Self::LANES {
            found = found.zip(self.zip(sorted.exchange(distance), Half::equal), Half::or);
        }
        found.mask()
    }

    #[inline(always)]
    fn min_max(self, other: Self) -> (Self, Self) {
        (
            self.zip(other, |a, b| a.less(b).choose(a, b)),
            self.zip(other, |a, b| a.less(b).choose(b, a)),
        )
    }

    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        let (bytes, [low, high]) = (distance * W, self.0);
        let order = Half::<W>::from_bytes(|i| (i ^ bytes) % 16);
        // SAFETY: the target has NEON.
        let shuffle = |half: Half<W>| Half(unsafe { vqtbl1q_u8(half.0, order.0) });
        Self(if bytes < 16 { [shuffle(low), shuffle(high)] } else { [shuffle(high), shuffle(low)] })
    }

    #[inline(always)]
    fn blend(self, other: Self, mask: Mask) -> Self {
        let blend_half = |half: usize| {
            let taken = Half::from_bytes(|i| (mask as usize >> ((i + 16 * half) / W) & 1) * 0xff);
            taken.choose(other.0[half], self.0[half])
        };
        Self([blend_half(0), blend_half(1)])
    }

    #[inline(always)]
    fn shift_in(self, before: Self) -> Self {
        // SAFETY: the target has NEON.
        Self([before.0[1], self.0[0]]).zip(self, |lower, half| unsafe {
            match W {
                2 => Half(vextq_u8::<14>(lower.0, half.0)),
                4 => Half(vextq_u8::<12>(lower.0, half.0)),
                _ => Half(vextq_u8::<8>(lower.0, half.0)),
            }
        })
    }

    #[inline(always)]
    fn found_among<const N: usize>(self, members: [&[Member<W>; N]; 2]) -> Mask {
        let mut found = Self::splat(Member::wrap(0));
        for &member in members.into_iter().flatten() {
            found = found.zip(self.zip(Self::splat(member), Half::equal), Half::or);
        }
        found.mask()
    }

    #[inline(always)]
    fn either_holds(self, other: Self, key: Member<W>) -> bool {
        let key = Self::splat(key);
        let [low, high] = self.zip(key, Half::equal).zip(other.zip(key, Half::equal), Half::or).0;
        // SAFETY: the target has NEON.
        unsafe { vmaxvq_u32(vreinterpretq_u32_u8(low.or(high).0)) != 0 }
    }
}
