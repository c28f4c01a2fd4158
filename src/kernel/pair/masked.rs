//! The masked merge, for a union or a difference that keeps the long side, when that side is about
//! 8 to 100 times as long as the short side.
//!
//! It processes the long side one *section* at a time. First it finds the position of each short
//! member in the section, with an index as in `lopsided`, and sets a bit for that position. These
//! searches do not depend on each other. Then it copies the section a vector at a time, and the bits
//! say which lanes to drop or to leave open:
//!
//! ```text
//! section      1 2 4 6 7 9      the short side has 4 and 5
//! difference   1 2 6 7 9        the bit of 4 drops it
//! union        1 2 4 _ 6 7 9    the bit of 5 leaves a place open, and 5 is then written there
//! ```

use core::mem::MaybeUninit;

use super::lopsided::{block_for, lasts_of};
use super::sink::{Side, Sink};
use crate::blob::List;
use crate::kernel::cpu::hint::opaque;
use crate::kernel::cpu::{Mask, Vector, first_lanes};
use crate::kernel::search::gallop;
use crate::member::Member;

/// The most members of the short side, called keys, that are placed in one section.
const KEYS: usize = 256;

/// A bit for each member of the largest section, and for each short member that is added to it.
struct Bits([u64; 32]);

impl Bits {
    #[inline(always)]
    fn set_if(&mut self, position: usize, condition: bool) {
        self.0[position / 64 % 32] |= u64::from(condition) << (position % 64);
    }

    /// Calls `each` for every whole vector in the first `len` positions. It passes the vector's
    /// first position, and the mask of its lanes whose bits are clear.
    #[inline(always)]
    fn each_vector<const W: usize, V: Vector<W>>(
        &self,
        len: usize,
        mut each: impl FnMut(usize, Mask),
    ) {
        // One word of bits serves a group of vectors.
        let (lanes, group) = (V::LANES, if W == 2 { 2 } else { 4 } * V::LANES);
        let mut start = 0;
        while start + group <= len {
            let clear = !self.0[start / 64 % 32] >> (start % 64);
            for i in (0..group).step_by(lanes) {
                each(start + i, (clear >> i) as Mask & first_lanes(lanes));
            }
            start += group;
        }
        while start + lanes <= len {
            each(start, self.clear_lanes(start, lanes));
            start += lanes;
        }
    }

    /// Returns a mask of the clear bits among the `lanes` bits from position `start` on. Those bits
    /// must lie in one word.
    #[inline(always)]
    fn clear_lanes(&self, start: usize, lanes: usize) -> Mask {
        !(self.0[start / 64 % 32] >> (start % 64)) as Mask & first_lanes(lanes)
    }
}

impl<const W: usize, const WRITES: bool> Sink<W, WRITES> {
    /// Runs the masked merge, and advances both sides past the members that it has processed. It
    /// stops when the short side ends, or near the end of the long side.
    ///
    /// # Safety
    /// The sink has [room](Sink) for both sides. Its operation is a union, or the long side minus
    /// the short side.
    #[inline(always)]
    pub unsafe fn take_masked<V: Vector<W>>(&mut self, long: &mut Side<W>, short: &mut Side<W>) {
        let block = block_for(W);
        // Leave a vector of members after the section, so that a vector can be loaded from any
        // position in the section.
        while let blocks @ 1.. = (long.members.len().saturating_sub(V::LANES) / block).min(block)
            && let Some(&next) = short.members.first()
        {
            let (members, len) = (long.members, blocks * block);
            // SAFETY: the section consists of whole blocks, and a vector of members follows it. The
            // members that each arm takes are removed from the sides below.
            let [passed, placed] = unsafe {
                if members[len - 1] < next {
                    let run = gallop(members, len, next);
                    self.take_all(&members[..run]);
                    [run, 0]
                } else {
                    let section = Section { members, len, lasts: lasts_of(&members[..len]) };
                    let keys = &short.members[..short.members.len().min(KEYS)];
                    if short.kept {
                        self.unite::<V>(&section, keys)
                    } else {
                        self.subtract::<V>(&section, keys)
                    }
                }
            };
            (long.members, short.members) = (&members[passed..], &short.members[placed..]);
        }
    }

    /// Keeps the members of the section that are not among `keys`. Returns how many members of the
    /// section, and how many keys, it has consumed.
    ///
    /// # Safety
    /// The sink has room for the section.
    #[inline(always)]
    unsafe fn subtract<V: Vector<W>>(
        &mut self,
        section: &Section<W>,
        keys: &[Member<W>],
    ) -> [usize; 2] {
        let (mut dropped, mut placed, mut end) = (Bits([0; _]), 0, 0);
        while let Some(&key) = keys.get(placed).filter(|&&key| key <= section.last()) {
            // SAFETY: the key is not above the section's last member.
            let (at, shared) = unsafe { section.find::<V>(key, 0) };
            dropped.set_if(at, shared);
            (placed, end) = (placed + 1, at);
        }
        // If all `KEYS` keys were used, later keys may also fall in this section. So end the section
        // at the last key that was used.
        let len = if placed == KEYS {
            end + usize::from(dropped.clear_lanes(end, 1) == 0)
        } else {
            section.len
        };
        // SAFETY: each load starts within the section, and only its lanes are kept.
        unsafe {
            let from = section.members.as_ptr();
            dropped.each_vector::<W, V>(
                len,
                #[inline(always)]
                |start, lanes| self.take_lanes(V::load(from.add(start)), lanes),
            );
            if let rest @ 1.. = len % V::LANES {
                self.take_lanes(
                    V::load(from.add(len - rest)),
                    dropped.clear_lanes(len - rest, rest),
                );
            }
        }
        [len, placed]
    }

    /// Keeps the union of the section and the keys in its range. It returns the same counts as
    /// [`subtract`](Self::subtract).
    ///
    /// # Safety
    /// The sink has room for the section and the keys.
    #[inline(always)]
    unsafe fn unite<V: Vector<W>>(
        &mut self,
        section: &Section<W>,
        keys: &[Member<W>],
    ) -> [usize; 2] {
        let mut storage = [MaybeUninit::uninit(); KEYS];
        let (mut positions, mut open) = (List::<u16>::within(&mut storage), Bits([0; _]));
        let (mut at, mut added) = (0, 0);
        while let Some(&key) = keys.get(positions.len()).filter(|&&key| key <= section.last()) {
            let shared;
            // SAFETY: the key is not above the section's last member. Passing `at` keeps the
            // positions from decreasing, since two unsorted keys could otherwise get the same open
            // position.
            (at, shared) = unsafe { section.find::<V>(key, at) };
            positions.push((at + added) as u16);
            open.set_if(at + added, !shared);
            added += usize::from(!shared);
        }
        let len = if positions.len() == KEYS {
            usize::from(positions[KEYS - 1]) + 1
        } else {
            section.len + added
        };
        // SAFETY: there is room for `len` members, and a vector of junk. Each added key has its own
        // open position, so no load starts past the section's end.
        unsafe {
            let (mut from, to) = (section.members.as_ptr(), self.end());
            open.each_vector::<W, V>(
                len + V::LANES - 1,
                #[inline(always)]
                |start, lanes| {
                    debug_assert!(from <= section.members[section.len..].as_ptr());
                    V::load_expanded(from, lanes).store(to.add(start));
                    from = from.wrapping_add(V::count(lanes));
                },
            );
            for (&key, &position) in keys.iter().zip(&*positions) {
                debug_assert!(usize::from(position) < len);
                opaque(to.add(position.into())).cast_mut().write(key);
            }
            self.take_written(len);
        }
        [len - added, positions.len()]
    }
}

/// The first `len` of `members`. They form whole blocks, and at least a vector of other members
/// follows them. `lasts` is their index, from `lasts_of`.
struct Section<'a, const W: usize> {
    members: &'a [Member<W>],
    len: usize,
    lasts: [Member<W>; 32],
}

impl<const W: usize> Section<'_, W> {
    #[inline(always)]
    fn last(&self) -> Member<W> {
        self.lasts[block_for(W) - 1]
    }

    /// Returns the position in the section where `key` belongs, or `least` if that is greater, and
    /// whether the member at that position equals `key`.
    ///
    /// # Safety
    /// The key is not above the last member, and `least` is within the section.
    #[inline(always)]
    unsafe fn find<V: Vector<W>>(&self, key: Member<W>, least: usize) -> (usize, bool) {
        let block = block_for(W);
        let start = block * V::index_rank(&self.lasts[..block], key);
        debug_assert!(start + block <= self.len);
        // SAFETY: even if the members are unsorted, the entries of `lasts` from the last block on
        // are not less than the key. So `start` is the start of a block in the section. `at` is
        // below `len`, since the last block's last member is not less than the key either.
        unsafe {
            let at = least
                .max(start + V::index_rank(self.members.get_unchecked(start..start + block), key));
            (at, *self.members.get_unchecked(at) == key)
        }
    }
}
