//! Uniting many sets through a window of consecutive values, with a byte for each.
//!
//! Marking a byte is one store, which waits for no other. With a bit for each value, the members
//! of a cluster would queue up to change the same word.

use super::cpu::{Cpu, Vector};
use super::hint::{AHEAD, prefetch};
use super::{Keep, Kernel, dispatch};
use crate::Error;
use crate::blob::{Buffer, KIB, bytes_mut, bytes_of};
use crate::member::Member;

/// Members that are marked, and values that are read, in one step.
const MARKED: usize = 16;
const READ: usize = 64;

pub(crate) struct ByteMap {
    /// A power of two of bytes, each 0 or 1, and `READ` more for steps that end past them.
    storage: Buffer<'static, 8>,
    /// Whether a value that is marked again is unmarked.
    toggles: bool,
    /// The window's first and last values.
    first: i64,
    last: i64,
    /// This many bytes at the start are known to be marked, and to stay so.
    full: usize,
}

impl ByteMap {
    /// The most values in a window.
    pub const WINDOW: usize = 64 * KIB;

    /// For a union or a symmetric difference whose largest member is `span` above its smallest.
    pub fn new(span: u64, keep: Keep) -> Result<Self, Error> {
        let size = (span.min(Self::WINDOW as u64 - 1) as usize + 1).next_power_of_two().max(READ);
        let storage = Buffer::zeroed((size + READ) / 8)?;
        Ok(Self { storage, toggles: keep != Keep::UNION, first: 0, last: 0, full: 0 })
    }

    /// Moves the empty window to start at `first`, and returns its last value: `most` or less.
    pub fn move_to(&mut self, first: i64, most: i64) -> i64 {
        assert!(first <= most);
        let size = size_of_val(&*self.storage) - READ;
        (self.first, self.last) = (first, first.saturating_add(size as i64 - 1).min(most));
        self.full = 0;
        self.last
    }

    /// Marks the leading members that are not past the window, and returns how many they are. If
    /// they are unsorted it may mark other values, but never more than it returns.
    pub fn mark<const W: usize>(&mut self, members: &[Member<W>]) -> usize {
        let (first, last) = (self.first, self.last);
        let mut rest = if self.toggles { members } else { self.past_full(members) };
        let bytes = bytes_mut(&mut self.storage);
        // The mask keeps an unsorted member within the storage.
        let mask = bytes.len() - READ - 1;
        let start = bytes.as_mut_ptr();
        let at = |member: Member<W>| {
            start.wrapping_add(member.get().wrapping_sub(first) as usize & mask)
        };
        while let Some((step, after)) = rest.split_first_chunk::<MARKED>()
            && step[MARKED - 1].get() <= last
        {
            prefetch(rest, AHEAD);
            let is_run = step[MARKED - 1].get().wrapping_sub(step[0].get()) == MARKED as i64 - 1;
            // SAFETY: `at` is at most `mask` bytes in, and `READ` more follow, which a run fits.
            unsafe {
                match (self.toggles, is_run) {
                    (false, false) => step.iter().for_each(|&member| *at(member) = 1),
                    (false, true) => at(step[0]).write_bytes(1, MARKED),
                    (true, false) => step.iter().for_each(|&member| *at(member) ^= 1),
                    (true, true) => (0..MARKED).for_each(|i| *at(step[0]).add(i) ^= 1),
                }
            }
            rest = after;
        }
        while let Some((&member, after)) = rest.split_first()
            && member.get() <= last
        {
            // SAFETY: as above.
            unsafe { *at(member) = if self.toggles { *at(member) ^ 1 } else { 1 } };
            rest = after;
        }
        members.len() - rest.len()
    }

    /// Dense sets soon fill the window, and the members in its full part need no marks.
    fn past_full<'a, const W: usize>(&mut self, members: &'a [Member<W>]) -> &'a [Member<W>] {
        let values = self.values();
        let bytes = bytes_of(&self.storage);
        while self.full < values && bytes[self.full] == 1 {
            self.full += if bytes[self.full..][..READ] == [1; READ] { READ } else { 1 };
        }
        let Some(offset) = self.full.min(values).checked_sub(1) else { return members };
        &members[members.partition_point(|member| member.get() <= self.first + offset as i64)..]
    }

    /// Empties the window, and returns how many values were marked.
    pub fn count(&mut self) -> usize {
        dispatch(Count(self))
    }

    /// Empties the window into `out`, which must have room for the marked values.
    pub fn drain<const W: usize>(&mut self, out: &mut Buffer<W>) {
        dispatch(Drain { map: self, out })
    }

    fn values(&self) -> usize {
        self.last.abs_diff(self.first) as usize + 1
    }

    /// The bytes of the window, in whole steps. Those past its last value are cleared.
    #[inline(always)]
    fn steps(&mut self) -> &mut [[u8; READ]] {
        let values = self.values();
        let bytes = &mut bytes_mut(&mut self.storage)[..values.next_multiple_of(READ)];
        bytes[values..].fill(0);
        bytes.as_chunks_mut().0
    }
}

struct Count<'a>(&'a mut ByteMap);

impl Kernel for Count<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let mut count = 0;
        for step in self.0.steps() {
            count += C::marked(step).count_ones() as usize;
            *step = [0; READ];
        }
        count
    }
}

struct Drain<'a, 'b, const W: usize> {
    map: &'a mut ByteMap,
    out: &'a mut Buffer<'b, W>,
}

impl<const W: usize> Kernel for Drain<'_, '_, W> {
    type Output = ();

    #[inline(always)]
    fn run<C: Cpu>(self) {
        let mut first = self.map.first;
        let (to, room, mut count) = (self.out.room_for(0), self.out.spare(), 0);
        for step in self.map.steps() {
            let marked = C::marked(step);
            *step = [0; READ];
            let end = count + marked.count_ones() as usize;
            assert!(end <= room);
            // SAFETY: there is room for them, and a buffer has a vector to spare.
            unsafe { C::Vector::<W>::store_positions(marked, Member::wrap(first), to.add(count)) };
            (first, count) = (first.wrapping_add(READ as i64), end);
        }
        // SAFETY: the loop wrote that many members.
        unsafe { self.out.advance(count) }
    }
}
