//! Methods for a pair in which one side is far longer than the other. Each method places one member
//! of the short side per step. The least lopsided pairs use an index or a linear search, and more
//! lopsided pairs use binary searches in groups. A short side of only a few members uses a separate
//! binary search for each member.
//!
//! Comparing one member with whole vectors of the long side is the idea of Lemire, Boytsov and
//! Kurz, "SIMD Compression and the Intersection of Sorted Integers" (2014).

use super::job::Job;
use super::sink::{Side, Sink};
use crate::kernel::cpu::Vector;
use crate::kernel::cpu::hint::{opaque, prefetch_ahead};
use crate::kernel::search::{contains_each, count_below, gallop, rank};
use crate::member::Member;

/// The number of members of the short side that are looked up together.
const GROUP: usize = 64;

/// Returns the number of members in each block of an index, which is also the most blocks that one
/// index has.
pub(in crate::kernel) const fn block_for(width: usize) -> usize {
    if width == 2 { 32 } else { 16 }
}

/// Builds the index of a non-empty section, which consists of the last member of each block. If
/// there are fewer blocks than an index can have, the remaining entries repeat the section's last
/// member.
#[inline(always)]
pub(super) fn lasts_of<const W: usize>(section: &[Member<W>]) -> [Member<W>; 32] {
    let block = block_for(W);
    let mut lasts = [section[section.len() - 1]; 32];
    for (last, members) in lasts[..block].iter_mut().zip(section.chunks_exact(block)) {
        let place = opaque(&members[block - 1]);
        prefetch_ahead(place, block * W);
        // SAFETY: `place` points to a member.
        *last = unsafe { *place };
    }
    lasts
}

impl<const W: usize, const WRITES: bool> Job<'_, W, WRITES> {
    /// Searches the whole long side for each member of the short side, so that no search depends on
    /// the previous one.
    #[inline(never)]
    pub fn search_each(&self) -> usize {
        let ([long, short], mut sink) = (self.sides(), self.sink);
        let (both, mut done) = (sink.keep().both, 0);
        for &key in short.members {
            // Even if the keys are unsorted, never go back to members that have been consumed.
            let at = rank(long.members, key).max(done);
            let shared = long.members.get(at) == Some(&key);
            // SAFETY: each key is taken once, and `done` moves past the long members that are
            // taken.
            unsafe {
                if long.kept {
                    sink.take_all(&long.members[done..at]);
                }
                sink.take_one(key, shared & both | !shared & short.kept);
            }
            done = at + usize::from(shared);
        }
        if long.kept {
            // SAFETY: the members from `done` on have not been taken yet.
            unsafe { sink.take_all(&long.members[done..]) };
        }
        sink.count()
    }

    /// Looks up the members of the short side in groups. The operation must not keep the members
    /// that only the long side has.
    #[inline(never)]
    pub fn search_in_groups(&self) -> usize {
        let ([long, short], mut sink) = (self.sides(), self.sink);
        // SAFETY: a job's sink has room for `a`, which is no shorter than the short side.
        unsafe { sink.take_searched(short, long.members) };
        sink.count()
    }
}

impl<const W: usize, const WRITES: bool> Sink<W, WRITES> {
    /// Looks up each member of the short side in an index of the long side, which must not be kept.
    /// It divides a section of the long side into blocks, and holds the last member of each block in
    /// registers. Each short member is compared with those last members, and then with one block.
    /// No look-up depends on the previous one. It stops near the end of the long side.
    ///
    /// # Safety
    /// The sink has [room](Sink) for both sides.
    #[inline(always)]
    pub unsafe fn take_indexed<V: Vector<W>>(&mut self, long: &mut Side<W>, short: &mut Side<W>) {
        let (block, both) = (block_for(W), self.keep().both);
        while let Some((section, rest)) = long.members.split_at_checked(block * block)
            && let Some(&next) = short.members.first()
        {
            long.members = rest;
            let last = section[block * block - 1];
            if last < next {
                long.members = &rest[gallop(rest, 0, next)..];
                continue;
            }
            let lasts = lasts_of(section);
            // With sorted keys, no more keys can be found than the section has members. The limit on
            // `found` enforces that for repeated keys too, so that the total never exceeds the
            // length of the long side.
            let mut found = 0;
            while let Some((&key, after)) = short.members.split_first()
                && key <= last
                && found < block * block
            {
                // The last of `lasts` is not less than the key, so this is a block of the section.
                let start = block * V::index_rank(&lasts[..block], key).min(block - 1);
                let shared = V::block_holds(&section[start..][..block], key);
                // SAFETY: the key is removed from the short side below.
                unsafe { self.take_one(key, shared & both | !shared & short.kept) };
                (found, short.members) = (found + usize::from(shared), after);
            }
        }
    }

    /// Compares the next member of the short side with the next four vectors of the long side, and
    /// advances the long side past the members that are smaller, with no branch. It repeats this
    /// until the short side ends, or the long side is near its end.
    ///
    /// # Safety
    /// The sink has [room](Sink) for both sides.
    #[inline(always)]
    pub unsafe fn take_linear<V: Vector<W>>(&mut self, long: &mut Side<W>, short: &mut Side<W>) {
        let (reach, both) = (4 * V::LANES, self.keep().both);
        while let (true, Some(&key)) = (long.members.len() > reach, short.members.first()) {
            prefetch_ahead(long.members.as_ptr(), reach * W);
            let smaller = V::block_rank(&long.members[..reach], key);
            let placed = smaller < reach;
            let shared = placed & (long.members[smaller] == key);
            // SAFETY: each member that is kept is removed from its side below.
            unsafe {
                if long.kept {
                    self.take_block(&long.members[..reach], smaller);
                }
                self.take_one(key, shared & both | placed & !shared & short.kept);
            }
            long.members = &long.members[smaller + usize::from(shared)..];
            short.members = &short.members[usize::from(placed)..];
        }
    }

    /// Looks up the members of the short side in groups. The long side must not be kept, and may
    /// have another width. Each group searches only the part of the long side that its range spans.
    /// So a member costs about log(long / short) steps, and the loads of different searches
    /// overlap.
    ///
    /// # Safety
    /// The sink has [room](Sink) for all of the short side.
    #[inline(never)]
    pub unsafe fn take_searched<const L: usize>(
        &mut self,
        mut short: Side<W>,
        mut long: &[Member<L>],
    ) {
        let (mut values, mut found) = ([0; GROUP], [0_u8; GROUP]);
        while !short.members.is_empty() {
            let (group, stretch);
            (group, short.members) = short.members.split_at(short.members.len().min(GROUP));
            let end =
                short.members.first().map_or(long.len(), |next| count_below(long, next.get()));
            (stretch, long) = long.split_at(end);
            contains_each(stretch, widen(group, &mut values), &mut found);
            // SAFETY: each group is taken once.
            unsafe { self.take_flagged(Side { members: group, kept: short.kept }, &found) };
        }
    }

    /// Takes the members of `group` that the operation keeps. `shared` flags those that the long
    /// side has too. Like `widen`, this is not inlined, so that it is not duplicated for each pair
    /// of widths.
    ///
    /// # Safety
    /// The sink has [room](Sink) for all of the group.
    #[inline(never)]
    unsafe fn take_flagged(&mut self, group: Side<W>, shared: &[u8]) {
        let mut local = *self;
        for (&member, &flag) in group.members.iter().zip(shared) {
            // SAFETY: each member is taken once.
            unsafe {
                local.take_one(member, if flag != 0 { local.keep().both } else { group.kept })
            };
        }
        *self = local;
    }
}

#[inline(never)]
fn widen<'a, const W: usize>(group: &[Member<W>], values: &'a mut [i64; GROUP]) -> &'a [i64] {
    values.iter_mut().zip(group).for_each(|(value, member)| *value = member.get());
    &values[..group.len()]
}
