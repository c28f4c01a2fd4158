//! The operations on a vector of members, which each back end supplies.

use super::positions;
use crate::member::Member;

/// A bit for each lane, lane 0 lowest. Bits past the last lane are clear.
pub(in crate::kernel) type Mask = u32;

/// The mask of the first `count` lanes, for `count` up to 32.
#[inline(always)]
pub(in crate::kernel) fn first_lanes(count: usize) -> Mask {
    debug_assert!(count <= 32);
    ((1u64 << count) - 1) as Mask
}

/// `LANES` signed members of `W` bytes.
pub(in crate::kernel) trait Vector<const W: usize>: Copy {
    /// A power of two up to 32. A vector is at most 64 bytes.
    const LANES: usize;

    fn splat(member: Member<W>) -> Self;

    /// # Safety
    /// `LANES` members can be read at `from`.
    unsafe fn load(from: *const Member<W>) -> Self;

    /// Loads members that lie side by side into the lanes in `mask`. The other lanes hold junk.
    ///
    /// # Safety
    /// `LANES` members can be read at `from`.
    #[inline(always)]
    unsafe fn load_expanded(from: *const Member<W>, mask: Mask) -> Self {
        // This is slow, so a back end that has a masked merge brings its own.
        let lanes: [_; 32] = core::array::from_fn(|lane| {
            let before = (mask & first_lanes(lane.min(Self::LANES - 1))).count_ones();
            // SAFETY: `before` is less than `LANES`.
            unsafe { from.add(before as usize).read() }
        });
        // SAFETY: no vector has more than 32 lanes.
        unsafe { Self::load(lanes.as_ptr()) }
    }

    /// Writes the lanes in `mask` side by side at `to`, and may write junk after them.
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

    /// Each lane that is less than that of `bound`, and elsewhere the lane of `otherwise`.
    #[inline(always)]
    fn if_less(self, bound: Self, otherwise: Self) -> Self {
        otherwise.blend(self, self.less(bound))
    }

    fn equal(self, other: Self) -> Mask;

    fn less(self, other: Self) -> Mask;

    /// The lanes whose value is somewhere in `sorted`.
    fn found_in(self, sorted: Self) -> Mask;

    /// As `found_in`, for sorted lanes that fill two vectors.
    #[inline(always)]
    fn found_in_two(self, [low, high]: [Self; 2]) -> Mask {
        self.found_in(low) | self.found_in(high)
    }

    /// Whether this CPU compares every lane of a vector with every lane of another in one quick
    /// instruction.
    #[inline(always)]
    fn finds_at_once() -> bool {
        false
    }

    /// As `found_in`, with that instruction.
    ///
    /// # Safety
    /// [`finds_at_once`](Self::finds_at_once) has been true.
    #[inline(always)]
    unsafe fn found_at_once(self, sorted: Self) -> Mask {
        self.found_in(sorted)
    }

    /// How many lanes have a value that is somewhere in `sorted`.
    #[inline(always)]
    fn count_found_in(self, sorted: Self) -> usize {
        Self::count(self.found_in(sorted))
    }

    /// The smaller and the larger value of each lane.
    fn min_max(self, other: Self) -> (Self, Self);

    /// Lane `i` takes lane `i ^ distance`. `distance` is a constant after inlining.
    fn exchange(self, distance: usize) -> Self;

    /// Takes the lanes in `mask` from `other`. Only AVX-512 is quick if `mask` is no constant.
    fn blend(self, other: Self, mask: Mask) -> Self;

    /// A constant mask, in the form that [`blend`](Self::blend) is quickest with.
    #[inline(always)]
    fn fixed(mask: Mask) -> Mask {
        mask
    }

    /// Moves each lane up by one; lane 0 takes the last lane of `before`.
    fn shift_in(self, before: Self) -> Self;

    /// Sorts each of two vectors of bitonic lanes, if the back end has a quicker way than exchanges
    /// and blends.
    #[inline(always)]
    fn sort_bitonic(_vectors: [Self; 2]) -> Option<[Self; 2]> {
        None
    }

    /// The first `LANES` of `members`. If there are fewer, `padding` fills the other lanes.
    ///
    /// On x86 this is a masked load, which takes about 100 ns if its unused lanes reach into a page
    /// that was never touched. That is too rare to repay a test of the address in every call.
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

    /// As `load_padded`, for two vectors.
    #[inline(always)]
    fn load_two_padded(members: &[Member<W>], padding: Member<W>) -> [Self; 2] {
        let rest = &members[members.len().min(Self::LANES)..];
        [Self::load_padded(members, padding), Self::load_padded(rest, padding)]
    }

    /// Writes `first + i` for each bit `i` of `bits`, side by side, and may write junk after them.
    ///
    /// # Safety
    /// 64 members can be written at `to`.
    #[inline(always)]
    unsafe fn store_positions(bits: u64, first: Member<W>, to: *mut Member<W>) {
        // SAFETY: the caller vouches for the room.
        unsafe { positions::by_bits(bits, first, to) }
    }

    /// The lanes whose value is in either array. This is more work than `found_in`, but no step of
    /// it waits for another.
    #[inline(always)]
    fn found_among<const N: usize>(self, members: [&[Member<W>; N]; 2]) -> Mask {
        let mut found = 0;
        for (&first, &last) in members[0].iter().zip(members[1]) {
            found |= self.equal(Self::splat(first)) | self.equal(Self::splat(last));
        }
        found
    }

    /// Whether `key` is in either vector.
    #[inline(always)]
    fn either_holds(self, other: Self, key: Member<W>) -> bool {
        let key = Self::splat(key);
        self.equal(key) | other.equal(key) != 0
    }

    /// Whether `key` is among at most `LANES` members.
    #[inline(always)]
    fn short_holds(members: &[Member<W>], key: Member<W>) -> bool {
        members.iter().fold(false, |hit, &member| hit | (member == key))
    }

    /// How many of fewer than `LANES` members are less than `key`.
    #[inline(always)]
    fn short_rank(members: &[Member<W>], key: Member<W>) -> usize {
        members.iter().filter(|&&member| member < key).count()
    }

    /// Whether `key` is in a block of a few whole vectors.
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

    /// As `block_rank`, for a block of an index: 32 members of 16 bits, or 16 wider ones. Many such
    /// counts run at once, so this one has the fewest instructions, and not the shortest wait.
    #[inline(always)]
    fn index_rank(block: &[Member<W>], key: Member<W>) -> usize {
        Self::block_rank(block, key)
    }

    /// How many members of a block of a few whole vectors are less than `key`.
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

    /// Clears each lane of `rising` in which a whole vector of `members` has a member that is not
    /// above the one before it. `first` stands before them all.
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

    /// How many lanes are less than those of `other`.
    #[inline(always)]
    fn count_less(self, other: Self) -> usize {
        Self::count(self.less(other))
    }

    /// How many lanes are in `mask`.
    #[inline(always)]
    fn count(mask: Mask) -> usize {
        mask.count_ones() as usize
    }
}
