//! Unites many sets with a map that has one byte for each value in a *tile* of consecutive
//! values. Each set marks the bytes of its members, and the marks are then read out in order:
//!
//! ```text
//! value             8 9 10 11 12 13
//! after 8 11        1 0  0  1  0  0
//! after 9 11 13     1 1  0  1  0  1    the union is 8 9 11 13
//! ```
//!
//! A symmetric difference flips each byte instead. Marking a byte is one store, which depends on no
//! other store. With one bit per value, nearby members would update the same word, and each update
//! would wait for the previous one.

use crate::blob::{Buffer, bytes_mut};
use crate::kernel::Keep;
use crate::kernel::cpu::hint::prefetch_ahead;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::kernel::method::TILE;
use crate::member::Member;

/// How many members are marked in one step, and how many bytes of the map are read in one step.
const MARKED: usize = 16;
const READ: usize = 64;

pub(crate) struct ByteMap<'a> {
    /// The map's bytes, each 0 or 1, and then `READ` spare bytes. They start on a cache line.
    bytes: &'a mut [u8],
    /// The number of bytes in the map: a power of two. A value's low bits are the index of its
    /// byte.
    size: usize,
    /// Whether a value that is marked again is unmarked.
    toggles: bool,
    /// The tile's first and last values, which differ only in those low bits.
    first: i64,
    last: i64,
    /// The bytes from the tile's first value up to this index are all marked, and will stay
    /// marked.
    full_to: usize,
}

impl<'a> ByteMap<'a> {
    /// How many members of room [`drain`](Self::drain) needs in addition to the marked values.
    pub const SPARE: usize = READ;

    /// Returns how many bytes of scratch space [`new`](Self::new) needs.
    pub fn scratch_for(span: u64) -> usize {
        (span.min(TILE as u64 - 1) as usize + 1).next_power_of_two().max(READ) + 2 * READ
    }

    /// Makes a map for a union or a symmetric difference of sets whose largest member is `span`
    /// above their smallest.
    pub fn new<const W: usize>(span: u64, keep: Keep, scratch: &'a mut Buffer<W>) -> Self {
        let size = Self::scratch_for(span) - 2 * READ;
        scratch.truncate(0);
        scratch.append_zeros(Self::scratch_for(span) / W);
        let all = bytes_mut(scratch);
        let gap = all.as_ptr().addr().wrapping_neg() % READ;
        let bytes = &mut all[gap..][..size + READ];
        Self { bytes, size, toggles: keep != Keep::UNION, first: 0, last: 0, full_to: 0 }
    }

    /// Moves the empty tile to start at `first`, and returns its last value, which is at most
    /// `most`.
    pub fn move_to(&mut self, first: i64, most: i64) -> i64 {
        assert!(first <= most);
        (self.first, self.last) = (first, most.min(first | (self.size as i64 - 1)));
        self.full_to = self.place(first);
        self.last
    }

    #[inline(always)]
    fn place(&self, value: i64) -> usize {
        value as usize & (self.size - 1)
    }

    /// Marks the leading members that are not past the tile's end, and returns their number. If
    /// the members are unsorted, it may mark wrong values, but never more values than the number it
    /// returns.
    #[inline(never)]
    pub fn mark<const W: usize>(&mut self, members: &[Member<W>]) -> usize {
        let mut rest = if self.toggles { members } else { self.past_full(members) };
        let (last, mask, toggles) = (self.last, self.size - 1, self.toggles);
        let start = self.bytes[..mask + MARKED].as_mut_ptr();
        let at = |member: Member<W>| start.wrapping_add(member.get() as usize & mask);
        while let Some((step, after)) = rest.split_first_chunk::<MARKED>()
            && step[MARKED - 1].get() <= last
        {
            prefetch_ahead(rest.as_ptr(), 1);
            let is_run = step[MARKED - 1].get().wrapping_sub(step[0].get()) == MARKED as i64 - 1;
            // SAFETY: `at` points at most `mask` bytes past `start`, and the slice that `start`
            // came from has `mask + MARKED` bytes.
            unsafe {
                match (toggles, is_run) {
                    (false, false) => step.iter().for_each(|&member| *at(member) = 1),
                    (false, true) => at(step[0]).write_bytes(1, MARKED),
                    (true, false) => step.iter().for_each(|&member| *at(member) ^= 1),
                    (true, true) => {
                        let run = at(step[0]).cast::<u128>();
                        run.write_unaligned(
                            run.read_unaligned() ^ u128::from_ne_bytes([1; MARKED]),
                        );
                    }
                }
            }
            rest = after;
        }
        while let Some((&member, after)) = rest.split_first()
            && member.get() <= last
        {
            // SAFETY: as above.
            unsafe { *at(member) = if toggles { *at(member) ^ 1 } else { 1 } };
            rest = after;
        }
        members.len() - rest.len()
    }

    /// Returns `members` without those in the fully marked start of the tile, which need not be
    /// marked again. Dense sets soon mark the whole tile.
    fn past_full<'m, const W: usize>(&mut self, members: &'m [Member<W>]) -> &'m [Member<W>] {
        let (first, last, mut full_to) =
            (self.place(self.first), self.place(self.last), self.full_to);
        let bytes = &*self.bytes;
        while full_to <= last && bytes[full_to] == 1 {
            full_to += if bytes[full_to..][..READ] == [1; READ] { READ } else { 1 };
        }
        self.full_to = full_to;
        let Some(offset) = (full_to.min(last + 1) - first).checked_sub(1) else { return members };
        &members[members.partition_point(|member| member.get() <= self.first + offset as i64)..]
    }

    /// Empties the tile, and returns how many values were marked.
    pub fn count(&mut self) -> usize {
        dispatch(Count(self))
    }

    /// Empties the tile into `out`, which must have room for the marked values and `SPARE` more.
    pub fn drain<const W: usize>(&mut self, out: &mut Buffer<W>) {
        dispatch(Drain { map: self, out })
    }

    /// Returns the tile's bytes, extended to whole chunks of `READ` bytes, and the value that the
    /// first byte stands for.
    #[inline(always)]
    fn steps(&mut self) -> (&mut [[u8; READ]], i64) {
        let (first, end) = (self.place(self.first), self.place(self.last) + 1);
        let (skipped, value) = (first % READ, self.first & -(READ as i64));
        let bytes = &mut self.bytes[first - skipped..end.next_multiple_of(READ)];
        // Clear the bytes outside the tile. Only unsorted members can have marked them.
        bytes[..skipped].fill(0);
        bytes[skipped + end - first..].fill(0);
        (bytes.as_chunks_mut().0, value)
    }
}

struct Count<'a, 'm>(&'a mut ByteMap<'m>);

impl Kernel for Count<'_, '_> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let mut count = 0;
        for step in self.0.steps().0 {
            count += C::marked(step).count_ones() as usize;
            *step = [0; READ];
        }
        count
    }
}

struct Drain<'a, 'b, 'm, const W: usize> {
    map: &'a mut ByteMap<'m>,
    out: &'a mut Buffer<'b, W>,
}

impl<const W: usize> Kernel for Drain<'_, '_, '_, W> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self) {
        let (steps, mut first) = self.map.steps();
        let (to, room, mut count) = (self.out.room_for(0), self.out.spare(), 0);
        for step in steps {
            let marked = C::marked(step);
            *step = [0; READ];
            let end = count + marked.count_ones() as usize;
            assert!(count + READ <= room);
            // SAFETY: the assertion above shows that there is room for `READ` members.
            unsafe { C::Vector::<W>::store_positions(marked, Member::wrap(first), to.add(count)) };
            (first, count) = (first.wrapping_add(READ as i64), end);
        }
        // SAFETY: the loop wrote that many members.
        unsafe { self.out.advance(count) }
    }
}
