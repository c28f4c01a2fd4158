//! Intersection and difference: the members of `a` that are, or are not, in `b`.

use core::marker::PhantomData;

use super::cpu::{Cpu, Mask, Vector, first_lanes};
use super::search::{BATCH, probe, rank_with};
use super::walk::{Visitor, walk};
use super::{Kernel, dispatch};
use crate::blob::Buffer;
use crate::member::Member;

/// Which members of `a` a filter keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Keep {
    Shared,
    Unshared,
}

/// Appends the kept members to `out`, which must have room for all of `a`.
#[inline]
pub(crate) fn filter<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    let count = dispatch(Filter::<W, true> { to: out.room_for(a.len()), keep }, (a, b));
    // SAFETY: the kernel wrote `count` members, at most one for each of `a`.
    unsafe { out.advance(count) }
}

/// How many members of `a` are in `b`.
#[inline]
pub(crate) fn count_shared<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> usize {
    dispatch(Filter::<W, false> { to: core::ptr::null_mut(), keep: Keep::Shared }, (a, b))
}

/// If `WRITE`, `to` has room for all of `a` and one more vector.
struct Filter<const W: usize, const WRITE: bool> {
    to: *mut Member<W>,
    keep: Keep,
}

impl<const W: usize, const WRITE: bool> Kernel<(&[Member<W>], &[Member<W>])> for Filter<W, WRITE> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self, (a, b): (&[Member<W>], &[Member<W>])) -> usize {
        let keep_shared = !WRITE || self.keep == Keep::Shared;
        let mut kept = Kept::<W, C::Vector<W>, WRITE> {
            to: self.to,
            count: 0,
            keep_shared,
            vector: PhantomData,
        };
        // A search costs about as much as walking past one vector.
        if b.len() / C::Vector::<W>::LANES > a.len() {
            kept.search(a, b);
        } else {
            let (rest, _) = walk(a, b, &mut kept);
            if !keep_shared && !rest.is_empty() {
                // SAFETY: `count` is at most the members of `a` before `rest`.
                unsafe {
                    self.to.add(kept.count).copy_from_nonoverlapping(rest.as_ptr(), rest.len())
                };
                kept.count += rest.len();
            }
        }
        kept.count
    }
}

/// The output so far. `count` never exceeds the members of `a` that have been seen, so a vector
/// always fits at `to + count`.
struct Kept<const W: usize, V, const WRITE: bool> {
    to: *mut Member<W>,
    count: usize,
    keep_shared: bool,
    vector: PhantomData<V>,
}

/// Members of `a` that are looked up in one stretch of `b`.
const GROUP: usize = 8 * BATCH;

impl<const W: usize, V: Vector<W>, const WRITE: bool> Kept<W, V, WRITE> {
    /// For a far shorter `a`. Each group leaps to the stretch of `b` that it spans, and searches
    /// only there, so a member costs about log(b / a) steps.
    #[inline(always)]
    fn search(&mut self, a: &[Member<W>], mut b: &[Member<W>]) {
        let mut groups = a.chunks(GROUP).peekable();
        while let Some(group) = groups.next() {
            let end = match groups.peek() {
                Some(next) => rank_with::<W, V>(b, next[0]),
                None => b.len(),
            };
            let stretch;
            (stretch, b) = b.split_at(end);
            let (batches, rest) = group.as_chunks::<BATCH>();
            for &batch in batches {
                self.look_up(batch, stretch);
            }
            for &member in rest {
                self.look_up([member], stretch);
            }
        }
    }

    #[inline(always)]
    fn look_up<const N: usize>(&mut self, members: [Member<W>; N], b: &[Member<W>]) {
        let found = probe::<W, V, N>(b, members);
        for i in 0..N {
            if WRITE {
                // SAFETY: see `Kept`.
                unsafe { self.to.add(self.count).write(members[i]) };
            }
            self.count += usize::from(found[i] == self.keep_shared);
        }
    }

    #[inline(always)]
    fn keep_all(&mut self, members: V) {
        if WRITE {
            // SAFETY: see `Kept`.
            unsafe { members.store(self.to.add(self.count)) };
        }
        self.count += V::LANES;
    }
}

impl<const W: usize, V: Vector<W>, const WRITE: bool> Visitor<W, V> for Kept<W, V, WRITE> {
    #[inline(always)]
    fn only_a(&mut self, members: V) {
        if !self.keep_shared {
            self.keep_all(members);
        }
    }

    #[inline(always)]
    fn only_b(&mut self, _: V) {}

    #[inline(always)]
    fn both(&mut self, members: V) {
        if self.keep_shared {
            self.keep_all(members);
        }
    }

    #[inline(always)]
    fn mixed(&mut self, a: V, a_count: usize, b: V, _: usize) {
        let invert = if self.keep_shared { 0 } else { Mask::MAX };
        let mask = (a.found_in(b) ^ invert) & first_lanes(a_count);
        if WRITE {
            // SAFETY: see `Kept`.
            unsafe { a.store_selected(mask, self.to.add(self.count)) };
        }
        self.count += V::count(mask);
    }
}
