//! The NEON back end. A vector is a pair of 16-byte registers, because a single register would hold
//! only two 64-bit lanes.
//!
//! Moving a result to a general register takes a chain of several dependent instructions. So the
//! results of comparisons are combined in vector registers, and moved only once.

mod half;
mod tables;

use super::{Backend, Cpu, Mask, Vector, positions};
use crate::blob::bytes_of;
use crate::kernel::cpu::Kernel;
use crate::member::Member;
use half::Half;
use tables::{SELECTED_16, SELECTED_32, SELECTED_64, count_bits};

/// Runs a kernel with NEON, which is part of the target, so there is nothing to detect or enable.
pub(in crate::kernel) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Neon>()
}

struct Neon;

impl Cpu for Neon {
    const BACKEND: Backend = Backend::Neon;
    type Vector<const W: usize> = Double<W>;
    type ShortVector<const W: usize> = Double<W>;

    #[inline(always)]
    fn marked(bytes: &[u8; 64]) -> u64 {
        let bits = |i: usize| Half::<8>::of(bytes.as_chunks().0[i]).stagger();
        let fours = bits(0).add_neighbours(bits(1)).add_neighbours(bits(2).add_neighbours(bits(3)));
        fours.add_neighbours(fours).low_word()
    }
}

/// Two registers that act as one vector.
#[derive(Clone, Copy)]
struct Double<const W: usize>([Half<W>; 2]);

impl<const W: usize> Double<W> {
    /// Lane `i` holds `1 << i`, which is its bit in a mask.
    const BITS: Self = Self([Half::bits_from(0), Half::bits_from(Half::<W>::LANES)]);

    #[inline(always)]
    fn zip(self, other: Self, f: impl Fn(Half<W>, Half<W>) -> Half<W>) -> Self {
        Self([f(self.0[0], other.0[0]), f(self.0[1], other.0[1])])
    }

    #[inline(always)]
    fn fold(self, f: impl Fn(Half<W>, Half<W>) -> Half<W>) -> Half<W> {
        f(self.0[0], self.0[1])
    }

    /// Turns the result of a comparison into a mask. NEON has no instruction for this, so each lane
    /// is ANDed with its own bit of the mask, and the lanes are summed.
    #[inline(always)]
    fn mask(self) -> Mask {
        let bits = self.zip(Self::BITS, Half::and).fold(Half::or).sum();
        if W == 2 { (bits as u16).into() } else { bits as Mask }
    }

    /// Takes the lane-wise minimum and maximum of the two registers, and interleaves them. That
    /// lines up the lanes that the next stage of a bitonic sort compares, so no stage needs a
    /// blend.
    #[inline(always)]
    fn order_and_interleave(self) -> Self {
        let (low, high) = (self.fold(Half::min), self.fold(Half::max));
        Self([low.zip_low(high), low.zip_high(high)])
    }
}

/// Does the work of [`Vector::found_in`] for one register of keys. Every lane runs its own binary
/// search, and reads `sorted` with a byte-wise table look-up.
#[inline(always)]
fn search<const W: usize>(keys: Half<W>, sorted: Double<W>) -> Half<W> {
    // Each lane searches `sorted` for the first value that is not less than its key. `at` holds the
    // byte indices of the highest lane that can still be the answer.
    let mut at = Half::PLACES.or(Half::splat_byte(32 - W));
    for bit in (W.ilog2() + 1..5).rev() {
        let bit = Half::splat_byte(1 << bit);
        at = bit.choose(at.xor(bit).look_up(sorted.0).less(keys), at);
    }
    // Two candidates are left. Comparing with both takes as many instructions as another round, but
    // they can run in parallel.
    let before = at.xor(Half::splat_byte(W));
    at.look_up(sorted.0).equal(keys).or(before.look_up(sorted.0).equal(keys))
}

/// Loads up to 16 bytes, and fills the rest of the register from `padding`. Two loads, one from
/// each end of `bytes`, cover all of them.
#[inline(always)]
fn load_short<const W: usize>(bytes: &[u8], padding: Half<W>) -> Half<W> {
    let size = bytes.len();
    // First the bytes are put at the end of a register.
    let at_end = if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let first = u64::from_le_bytes(first).wrapping_shl(8 * (16 - size as u32));
        Half::of_words(first, u64::from_le_bytes(last))
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let (first, last) = (u32::from_le_bytes(first), u32::from_le_bytes(last));
        Half::of_words(0, u64::from(first) << (8 * (8 - size)) | u64::from(last) << 32)
    } else if let Some(&only) = bytes.first_chunk() {
        Half::of_words(0, u64::from(u16::from_le_bytes(only)) << 48)
    } else {
        return padding;
    };
    at_end.drop_first(16 - size, padding)
}

impl<const W: usize> Vector<W> for Double<W> {
    const LANES: usize = 32 / W;

    #[inline(always)]
    fn splat(member: Member<W>) -> Self {
        Self([Half::splat(member); 2])
    }

    #[inline(always)]
    unsafe fn load(from: *const Member<W>) -> Self {
        let from = from.cast::<u8>();
        // SAFETY: the caller vouches for 32 bytes.
        unsafe { Self([Half::load(from), Half::load(from.add(16))]) }
    }

    #[inline(always)]
    unsafe fn store_selected(self, mask: Mask, to: *mut Member<W>) {
        let [low, high] = [mask as u8, (mask >> 8) as u8];
        // SAFETY: the caller vouches for 32 bytes, and the second half starts at most 16 bytes in.
        unsafe {
            if W == 2 {
                // A table for sixteen lanes would be too large, so each half is stored by itself.
                Half::of(SELECTED_16[usize::from(low)][0]).look_up_in(self.0[0]).store(to);
                Half::of(SELECTED_16[usize::from(high)][0])
                    .look_up_in(self.0[1])
                    .store(to.add(count_bits(low)));
            } else {
                let order = if W == 4 {
                    &SELECTED_32[usize::from(low)]
                } else {
                    &SELECTED_64[usize::from(low % 16)]
                };
                Half::of(order[0]).look_up(self.0).store(to);
                Half::of(order[1]).look_up(self.0).store(to.add(Half::<W>::LANES));
            }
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

    #[inline(always)]
    fn found_in(self, sorted: Self) -> Mask {
        Self([search(self.0[0], sorted), search(self.0[1], sorted)]).mask()
    }

    #[inline(always)]
    fn count_found_in(self, sorted: Self) -> usize {
        search(self.0[0], sorted).add(search(self.0[1], sorted)).tally()
    }

    #[inline(always)]
    fn min_max(self, other: Self) -> (Self, Self) {
        (self.zip(other, Half::min), self.zip(other, Half::max))
    }

    #[inline(always)]
    fn exchange(self, distance: usize) -> Self {
        let bytes = distance * W;
        let (low, high) = (self.0[0].exchange(bytes % 16), self.0[1].exchange(bytes % 16));
        Self(if bytes < 16 { [low, high] } else { [high, low] })
    }

    #[inline(always)]
    fn blend(self, other: Self, mask: Mask) -> Self {
        let bits = Self::splat(Member::wrap(mask.into())).zip(Self::BITS, Half::and);
        let [low, high] = bits.zip(Self::BITS, Half::equal).0;
        Self([low.choose(other.0[0], self.0[0]), high.choose(other.0[1], self.0[1])])
    }

    #[inline(always)]
    fn shift_in(self, before: Self) -> Self {
        self.zip(Self([before.0[1], self.0[0]]), Half::shift_in)
    }

    #[inline(always)]
    fn sort_bitonic([mut a, mut b]: [Self; 2]) -> Option<[Self; 2]> {
        for _ in 0..Self::LANES.ilog2() {
            (a, b) = (a.order_and_interleave(), b.order_and_interleave());
        }
        Some([a, b])
    }

    #[inline(always)]
    fn load_padded(members: &[Member<W>], padding: Member<W>) -> Self {
        let (bytes, padding) = (bytes_of(members), Half::splat(padding));
        let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) else {
            return Self([load_short(bytes, padding), padding]);
        };
        if bytes.len() >= 32 {
            // SAFETY: `members` fills a vector.
            return unsafe { Self::load(members.as_ptr()) };
        }
        Self([Half::of(first), Half::of(last).drop_first(32 - bytes.len(), padding)])
    }

    #[inline(always)]
    unsafe fn store_positions(bits: u64, first: Member<W>, to: *mut Member<W>) {
        // SAFETY: the caller vouches for the room.
        unsafe { positions::by_table(bits, first, to, count_bits) }
    }

    #[inline(always)]
    fn found_among<const N: usize>(self, members: [&[Member<W>; N]; 2]) -> Mask {
        let mut found = Self::splat(Member::wrap(0));
        for (&first, &last) in members[0].iter().zip(members[1]) {
            found = found.zip(self.zip(Self::splat(first), Half::equal), Half::or);
            found = found.zip(self.zip(Self::splat(last), Half::equal), Half::or);
        }
        found.mask()
    }

    #[inline(always)]
    fn either_holds(self, other: Self, key: Member<W>) -> bool {
        let key = Self::splat(key);
        self.zip(key, Half::equal).zip(other.zip(key, Half::equal), Half::or).fold(Half::or).any()
    }

    #[inline(always)]
    fn short_holds(members: &[Member<W>], key: Member<W>) -> bool {
        // Two loads, one from each end, together cover all the members.
        let (bytes, keys) = (bytes_of(members), Half::splat(key));
        if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            Half::of(first).equal(keys).or(Half::of(last).equal(keys)).any()
        } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
            Half::of_words(u64::from_le_bytes(first), u64::from_le_bytes(last)).equal(keys).any()
        } else if let (Some(&first), Some(&last)) = (members.first(), members.last()) {
            (first == key) | (members[members.len() / 2] == key) | (last == key)
        } else {
            false
        }
    }

    #[inline(always)]
    fn short_rank(members: &[Member<W>], key: Member<W>) -> usize {
        Self::load_padded(members, key).count_less(Self::splat(key))
    }

    #[inline(always)]
    fn block_holds(block: &[Member<W>], key: Member<W>) -> bool {
        let mut hits = Half::splat_byte(0);
        for chunk in block.chunks_exact(Self::LANES) {
            // SAFETY: the chunk fills a vector.
            let vector = unsafe { Self::load(chunk.as_ptr()) };
            hits = hits.or(vector.zip(Self::splat(key), Half::equal).fold(Half::or));
        }
        hits.any()
    }

    #[inline(always)]
    fn block_rank(block: &[Member<W>], key: Member<W>) -> usize {
        let mut sums = Half::splat_byte(0);
        for chunk in block.chunks_exact(Self::LANES) {
            // SAFETY: the chunk fills a vector.
            let vector = unsafe { Self::load(chunk.as_ptr()) };
            sums = sums.add(vector.zip(Self::splat(key), Half::less).fold(Half::add));
        }
        sums.tally()
    }

    #[inline(always)]
    fn rising(so_far: Mask, first: Member<W>, members: &[Member<W>]) -> Mask {
        let (mut before, mut rising) = (Self::splat(first), Self::splat(Member::wrap(-1)));
        for chunk in members.chunks_exact(Self::LANES) {
            let vector = Self::load_padded(chunk, first);
            rising = rising.zip(vector.shift_in(before).zip(vector, Half::less), Half::and);
            before = vector;
        }
        so_far & rising.mask()
    }

    #[inline(always)]
    fn count_less(self, other: Self) -> usize {
        let count = self.zip(other, Half::less).fold(Half::add).tally();
        // SAFETY: each lane counts once at most. The compiler cannot see that through the sum.
        unsafe { core::hint::assert_unchecked(count <= Self::LANES) };
        count
    }

    #[inline(always)]
    fn count(mask: Mask) -> usize {
        count_bits(mask as u8) + if W == 2 { count_bits((mask >> 8) as u8) } else { 0 }
    }
}
