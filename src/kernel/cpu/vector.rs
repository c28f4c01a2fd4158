//! The operations on a vector of members, which each back end supplies.

use super::positions;
use crate::member::Member;

/// A bit for each lane, lane 0 lowest. Bits past the last lane are clear.
pub(in crate::kernel) type Mask = u32;

/// Returns the mask of the first `count` lanes, for `count` up to 32.
#[inline(always)]
pub(in crate::kernel) fn first_lanes(count: usize) -> Mask {
    debug_assert!(count <= 32);
    ((1u64 << count) - 1) as Mask
}

/// A vector of `LANES` signed members, each of `W` bytes.
pub(in crate::kernel) trait Vector<const W: usize>: Copy {
    /// A power of two up to 32. A vector is at most 64 bytes.
    const LANES: usize;

    fn splat(member: Member<W>) -> Self;

    /// # Safety
    /// `LANES` members can be read at `from`.
    unsafe fn load(from: *const Member<W>) -> Self;

    /// Loads consecutive members into the lanes in `mask`, in order. The other lanes hold junk.
    ///
    /// # Safety
    /// `LANES` members can be read at `from`.
    #[inline(always)]
    unsafe fn load_expanded(from: *const Member<W>, mask: Mask) -> Self {
        // This default is slow, so each back end that uses the masked merge overrides it.
        let lanes: [_; 32] = core::array::from_fn(|lane| {
            let before = (mask & first_lanes(lane.min(Self::LANES - 1))).count_ones();
            // SAFETY: `before` is less than `LANES`.
            unsafe { from.add(before as usize).read() }
        });
        // SAFETY: no vector has more than 32 lanes.
        unsafe { Self::load(lanes.as_ptr()) }
    }

    /// Writes the lanes in `mask` consecutively at `to`, and may write junk after them.
    ///
    /// # Safety
    /// `LANES` members can be written at `to`.
    unsafe fn store_selected(self, mask: Mask, to: *mut Member<W>);

    /// # Safety
    /// `LANES` members can be written at `to`.
    #[inline(always)]
    unsafe fn store(self, to: *mut Member<W>) {
        const { assert!(size_of::<Self>() == Self::LANES * W) };
        // SAFETY: a vector is its lanes, in order, and the caller vouches for the room.
        unsafe { to.cast::<Self>().write_unaligned(self) }
    }

    /// Returns, for each lane, `self` if it is less than `bound`, and `otherwise` if it is not.
    #[inline(always)]
    fn if_less(self, bound: Self, otherwise: Self) -> Self {
        otherwise.blend(self, self.less(bound))
    }

    fn equal(self, other: Self) -> Mask;

    fn less(self, other: Self) -> Mask;

    /// Returns whether, in each pair, every lane of the first vector is less than the second's.
    #[inline(always)]
    fn all_less(pairs: &[[Self; 2]]) -> bool {
        let mut all = first_lanes(Self::LANES);
        for &[low, high] in pairs {
            all &= low.less(high);
        }
        all == first_lanes(Self::LANES)
    }

    /// Returns the mask of the lanes whose value occurs in any lane of `sorted`.
    fn found_in(self, sorted: Self) -> Mask;

    /// Does the same as `found_in`, but searches a sorted sequence that fills two vectors.
    #[inline(always)]
    fn found_in_two(self, [low, high]: [Self; 2]) -> Mask {
        self.found_in(low) | self.found_in(high)
    }

    /// Does the same as `found_in`, but searches a sorted sequence that fills four vectors.
    #[inline(always)]
    fn found_in_four(self, [a, b, c, d]: [Self; 4]) -> Mask {
        self.found_in_two([a, b]) | self.found_in_two([c, d])
    }

    /// Returns whether this CPU compares every lane of a vector with every lane of another in one
    /// quick instruction.
    #[inline(always)]
    fn finds_at_once() -> bool {
        false
    }

    /// Does the same as `found_in`, with the instruction that `finds_at_once` tests for.
    ///
    /// # Safety
    /// [`finds_at_once`](Self::finds_at_once) has returned true.
    #[inline(always)]
    unsafe fn found_at_once(self, sorted: Self) -> Mask {
        self.found_in(sorted)
    }

    /// Returns how many lanes have a value that is somewhere in `sorted`.
    #[inline(always)]
    fn count_found_in(self, sorted: Self) -> usize {
        Self::count(self.found_in(sorted))
    }

    /// Returns the lane-wise minimum and maximum of the two vectors.
    fn min_max(self, other: Self) -> (Self, Self);

    /// Moves lane `i ^ distance` to lane `i`, for every `i`. `distance` is a constant after
    /// inlining.
    fn exchange(self, distance: usize) -> Self;

    /// Takes the lanes in `mask` from `other`, and the rest from `self`. If `mask` is not a
    /// constant, this is quick only on AVX-512.
    fn blend(self, other: Self, mask: Mask) -> Self;

    /// Returns a constant `mask` in the form that makes [`blend`](Self::blend) quickest.
    #[inline(always)]
    fn fixed(mask: Mask) -> Mask {
        mask
    }

    /// Moves each lane up by one; lane 0 takes the last lane of `before`.
    fn shift_in(self, before: Self) -> Self;

    /// Sorts each of two bitonic vectors. Returns `None` if the back end has no quicker way to do
    /// that than the generic network of exchanges and blends.
    #[inline(always)]
    fn sort_bitonic(_vectors: [Self; 2]) -> Option<[Self; 2]> {
        None
    }

    /// Loads the first `LANES` of `members`. If there are fewer, `padding` fills the other lanes.
    ///
    /// On x86 this is a masked load, which takes about 100 ns if its unused lanes reach into a page
    /// that was never touched. That is too rare to be worth testing the address in every call.
    #[inline(always)]
    fn load_padded(members: &[Member<W>], padding: Member<W>) -> Self {
        let mut lanes = [padding; 32];
        if members.len() >= Self::LANES {
            // SAFETY: `members` fills a vector.
            return unsafe { Self::load(members.as_ptr()) };
        }
        lanes[..members.len()].copy_from_slice(members);
        // SAFETY: no vector has more than 32 lanes.
        unsafe { Self::load(lanes.as_ptr()) }
    }

    /// Does the same as `load_padded`, but fills two vectors.
    #[inline(always)]
    fn load_two_padded(members: &[Member<W>], padding: Member<W>) -> [Self; 2] {
        let rest = &members[members.len().min(Self::LANES)..];
        [Self::load_padded(members, padding), Self::load_padded(rest, padding)]
    }

    /// Writes `first + i` for each set bit `i` of `bits`, consecutively at `to`. It may write junk
    /// after them.
    ///
    /// # Safety
    /// 64 members can be written at `to`.
    #[inline(always)]
    unsafe fn store_positions(bits: u64, first: Member<W>, to: *mut Member<W>) {
        // SAFETY: the caller vouches for the room.
        unsafe { positions::by_bits(bits, first, to) }
    }

    /// Returns the mask of the lanes whose value is in either array. This takes more instructions
    /// than `found_in`, but its comparisons do not depend on each other.
    #[inline(always)]
    fn found_among<const N: usize>(self, members: [&[Member<W>; N]; 2]) -> Mask {
        let mut found = 0;
        for (&first, &last) in members[0].iter().zip(members[1]) {
            found |= self.equal(Self::splat(first)) | self.equal(Self::splat(last));
        }
        found
    }

    /// Returns whether `key` is in either vector.
    #[inline(always)]
    fn either_holds(self, other: Self, key: Member<W>) -> bool {
        let key = Self::splat(key);
        self.equal(key) | other.equal(key) != 0
    }

    /// Returns whether `key` is in `members`, which has at most `LANES` members.
    #[inline(always)]
    fn short_holds(members: &[Member<W>], key: Member<W>) -> bool {
        members.iter().fold(false, |hit, &member| hit | (member == key))
    }

    /// Returns how many of `members` are less than `key`. There must be fewer than `LANES` members.
    #[inline(always)]
    fn short_rank(members: &[Member<W>], key: Member<W>) -> usize {
        members.iter().filter(|&&member| member < key).count()
    }

    /// Returns whether `key` is in a block of a few whole vectors.
    #[inline(always)]
    fn block_holds(block: &[Member<W>], key: Member<W>) -> bool {
        let mut hits = 0;
        for chunk in block.chunks_exact(Self::LANES) {
            // SAFETY: the chunk fills a vector.
            let vector = unsafe { Self::load(chunk.as_ptr()) };
            hits |= vector.equal(Self::splat(key));
        }
        hits != 0
    }

    /// Does the same as `block_rank`, for a block of the index in `pair/lopsided.rs`: 32 members of
    /// 16 bits, or 16 wider members. The CPU overlaps many of these calls, so an implementation
    /// should minimize the number of instructions rather than the latency.
    #[inline(always)]
    fn index_rank(block: &[Member<W>], key: Member<W>) -> usize {
        Self::block_rank(block, key)
    }

    /// Returns how many members of a block of a few whole vectors are less than `key`.
    #[inline(always)]
    fn block_rank(block: &[Member<W>], key: Member<W>) -> usize {
        let mut count = 0;
        for chunk in block.chunks_exact(Self::LANES) {
            // SAFETY: the chunk fills a vector.
            let vector = unsafe { Self::load(chunk.as_ptr()) };
            count += vector.count_less(Self::splat(key));
        }
        count
    }

    /// Compares each member with the one before it, a vector at a time, and returns `rising` with a
    /// lane's bit cleared if any member in that lane is not the greater of the two. `first` is the
    /// member before `members[0]`. Members after the last whole vector are ignored.
    #[inline(always)]
    fn rising(mut rising: Mask, first: Member<W>, members: &[Member<W>]) -> Mask {
        let mut before = Self::splat(first);
        for i in 0..members.len() / Self::LANES {
            // SAFETY: this is one of the whole vectors.
            let vector = unsafe { Self::load(members.as_ptr().add(i * Self::LANES)) };
            rising &= vector.shift_in(before).less(vector);
            before = vector;
        }
        rising
    }

    /// Returns how many lanes are less than those of `other`.
    #[inline(always)]
    fn count_less(self, other: Self) -> usize {
        Self::count(self.less(other))
    }

    /// Returns how many lanes are in `mask`.
    #[inline(always)]
    fn count(mask: Mask) -> usize {
        mask.count_ones() as usize
    }
}
