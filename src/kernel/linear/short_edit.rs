//! Adding one member to a short set, or removing one, in registers.
//!
//! A search and a `memmove` branch on the set's length and on the member's position. When calls go
//! to many different sets, the CPU predicts neither branch. But each member of the edited set can
//! be computed from the key and two adjacent members of the old set, so a fixed number of vector
//! operations can rewrite the whole set:
//!
//! ```text
//! low          1 3 5 7     all but the last member
//! high         3 5 7 9     all but the first
//! adding 6     3 5 6 7     the middle one of low, high and the key. 1 and 9 go around these
//! removing 5   1 3 7 9     low where that is less than the key, and otherwise high
//! ```
//!
//! The vectors are loaded from both ends of the set and overlap in the middle, so none reaches past
//! the members. Masked loads and stores would need no branch at all, but measured no quicker than a
//! search.
//!
//! This is right only if the members ascend. So each lane of `low` is also compared with `high`,
//! and an unsorted set is left to the search and the `memmove`, which keep every member.

use crate::Error;
use crate::blob::Blob;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::kernel::method;
use crate::member::Member;

/// Adds `key`, and returns whether it was new. Returns `None` if this set or this CPU does not suit
/// an edit in registers, so that the caller must search instead.
#[inline(always)]
pub(crate) fn insert_short<const W: usize>(
    blob: &mut Blob,
    key: Member<W>,
) -> Option<Result<bool, Error>> {
    let suits = method::edits_in_registers(blob.view().members::<W>());
    if suits { dispatch(Edit::<W, true>(blob, key.get())) } else { None }
}

/// Removes `key`, and returns whether it was a member. Returns `None` in the same cases as
/// [`insert_short`].
#[inline(always)]
pub(crate) fn remove_short<const W: usize>(blob: &mut Blob, key: Member<W>) -> Option<bool> {
    let suits = method::edits_in_registers(blob.view().members::<W>());
    if suits { dispatch(Edit::<W, false>(blob, key.get())) } else { None }
        .map(|done| done == Ok(true))
}

/// Adds or removes a key. The key fits in `W` bytes, but is held as an `i64` so that it is passed
/// in a register.
struct Edit<'a, const W: usize, const ADDS: bool>(&'a mut Blob, i64);

impl<const W: usize, const ADDS: bool> Kernel for Edit<'_, W, ADDS> {
    type Output = Option<Result<bool, Error>>;
    const USES_AVX512: bool = false;

    #[inline(always)]
    fn run<C: Cpu>(self) -> Self::Output {
        if !method::has_short_edits(C::BACKEND) || C::Vector::<W>::LANES * W != 32 {
            return None;
        }
        // The size of `low`, which is all the members but the last. In each arm, one part is no
        // larger than `low`, and there are enough parts to cover `low`.
        let bytes = (self.0.view().members::<W>().len() * W).wrapping_sub(W);
        // SAFETY: each arm that has parts runs only if `low` is at least as large as one part. For
        // an empty set `bytes` wraps around, and the first arm returns.
        unsafe {
            match bytes {
                257.. => None,
                129.. => self.in_parts::<C::Vector<W>, 32, 8>(),
                32.. => self.in_parts::<C::Vector<W>, 32, 4>(),
                8.. if W < 8 => self.in_parts::<C::Vector<W>, 8, 4>(),
                1.. => self.in_parts::<Member<W>, W, 3>(),
                0 => self.in_parts::<Member<W>, W, 0>(),
            }
        }
    }
}

impl<const W: usize, const ADDS: bool> Edit<'_, W, ADDS> {
    /// Edits the set by covering `low`, which is all the members but the last, with `PARTS` parts
    /// of `BYTES` bytes each. The parts may overlap. A vector holds either one part or four. Returns
    /// `None`, with the set unchanged, if the members do not ascend.
    ///
    /// # Safety
    /// The blob has width `W` and at least one member. Unless `PARTS` is 0, `low` has at least
    /// `BYTES` bytes.
    #[inline(always)]
    unsafe fn in_parts<V: Vector<W>, const BYTES: usize, const PARTS: usize>(
        self,
    ) -> Option<Result<bool, Error>> {
        let (blob, key) = (self.0, Member::wrap(self.1));
        let (width, members) = (blob.view().width(), blob.view().members::<W>());
        let (len, keys) = (members.len(), V::splat(key));
        debug_assert!((BYTES * PARTS.min(1)..=PARTS * BYTES).contains(&((len - 1) * W)));
        let parts = Parts::<W, BYTES> { last_start: len.wrapping_sub(1 + BYTES / W) };
        let vectors = PARTS * BYTES / size_of::<V>();
        // SAFETY: each part lies within `low`, so it is still within the members when it is shifted
        // up by one member. `blob.insert` preserves the existing members. All parts are loaded
        // before any is stored.
        unsafe {
            let (start, first, last) =
                (members.as_ptr(), *members.get_unchecked(0), *members.get_unchecked(len - 1));
            let mut is_member = last == key;
            for i in 0..vectors.div_ceil(2) {
                is_member |=
                    parts.load::<V>(start, i).either_holds(parts.load(start, vectors - 1 - i), key);
            }
            if is_member == ADDS {
                return Some(Ok(false));
            }
            if ADDS && let Err(error) = blob.insert(len, last.max(key)) {
                return Some(Err(error));
            }
            let (start, mut new) = (blob.members_mut::<W>().as_mut_ptr(), [keys; PARTS]);
            let mut pairs = [[keys; 2]; PARTS];
            for (i, vector) in new[..vectors].iter_mut().enumerate() {
                let (low, high) = (parts.load::<V>(start, i), parts.load(start.add(1), i));
                pairs[i] = [low, high];
                *vector = if ADDS {
                    low.min_max(keys).1.min_max(high).0
                } else {
                    low.if_less(keys, high)
                };
            }
            // The order is tested here, where the members are in registers already.
            if !V::all_less(&pairs[..vectors]) {
                cut_back(blob, len);
                return None;
            }
            for (i, &vector) in new[..vectors].iter().enumerate() {
                parts.store(vector, start.add(ADDS.into()), i);
            }
            if ADDS {
                start.write(first.min(key));
            }
        }
        if !ADDS {
            blob.shrink(width, len - 1);
        }
        Some(Ok(true))
    }
}

/// Drops the member that an abandoned edit has appended, if there is one, so that `len` are left.
#[cold]
#[inline(never)]
fn cut_back(blob: &mut Blob, len: usize) {
    if blob.view().len() > len {
        blob.shrink(blob.view().width(), len);
    }
}

/// The positions of parts of `BYTES` bytes each. Successive parts alternate between the two ends of
/// `low`, and move towards the middle.
#[derive(Clone, Copy)]
struct Parts<const W: usize, const BYTES: usize> {
    /// The highest member index at which a part may start.
    last_start: usize,
}

impl<const W: usize, const BYTES: usize> Parts<W, BYTES> {
    #[inline(always)]
    fn start_of(self, part: usize) -> usize {
        let inwards = (part / 2 * BYTES / W).min(self.last_start);
        if part.is_multiple_of(2) { inwards } else { self.last_start - inwards }
    }

    /// Loads the part, or the four parts, of the `n`th vector.
    ///
    /// # Safety
    /// A part can be read at `members + i` for every `i` up to `last_start`.
    #[inline(always)]
    unsafe fn load<V: Vector<W>>(self, members: *const Member<W>, n: usize) -> V {
        // SAFETY: the caller vouches for the parts. A vector that is larger than one part has 32
        // bytes, which the four 8-byte words fill.
        unsafe {
            if BYTES == size_of::<V>() {
                return V::load(members.add(self.start_of(n)));
            }
            debug_assert!(BYTES == 8 && size_of::<V>() == 32);
            let words = [0, 1, 2, 3]
                .map(|part| members.add(self.start_of(part)).cast::<u64>().read_unaligned());
            V::load(words.as_ptr().cast())
        }
    }

    /// # Safety
    /// As for [`load`](Self::load), but the parts can be written.
    #[inline(always)]
    unsafe fn store<V: Vector<W>>(self, vector: V, members: *mut Member<W>, n: usize) {
        // SAFETY: as in `load`.
        unsafe {
            if BYTES == size_of::<V>() {
                return vector.store(members.add(self.start_of(n)));
            }
            let mut words = [0_u64; 4];
            vector.store(words.as_mut_ptr().cast());
            for (part, word) in words.into_iter().enumerate() {
                members.add(self.start_of(part)).cast::<u64>().write_unaligned(word);
            }
        }
    }
}
