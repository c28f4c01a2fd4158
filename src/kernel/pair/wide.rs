//! Wide steps, for an intersection, or the short side minus the long side, when the long side is
//! about 2 to 20 times as long.
//!
//! A wide step looks up one vector of the short side in four vectors of the long side. On x86 it
//! transposes the four, so that each lane has a group of four consecutive members:
//!
//! ```text
//! long side   1 2 4 6   7 9 10 12   15 16 18 19   21 22 25 26
//!
//! firsts      1   7  15  21
//! seconds     2   9  16  22
//! thirds      4  10  18  25
//! lasts       6  12  19  26
//! ```
//!
//! One binary search in `lasts` then finds the group of every short member at once, and four
//! permutes and comparisons test the groups.

use super::cursor::Cursor;
use super::stream::Stream;
use crate::kernel::cpu::hint::{compute_here, opaque, prefetch_ahead};
use crate::kernel::cpu::{Vector, first_lanes};

impl<const W: usize, const WRITES: bool> Stream<'_, W, WRITES> {
    /// Returns whether the operation and the members that are left allow a wide step.
    #[inline(always)]
    pub fn suits_wide_steps<V: Vector<W>>(&self) -> bool {
        !self.sink.keep().only_b && self.a.has(V::LANES) && self.b.has(4 * V::LANES)
    }

    /// Takes wide steps until a side ends or has a run. The first step always advances a side, even
    /// if the members are unsorted.
    ///
    /// # Safety
    /// [`suits_wide_steps`](Self::suits_wide_steps) is true.
    #[inline(always)]
    pub unsafe fn take_wide_steps<V: Vector<W>>(&mut self) {
        let (short, long, keep) = (self.a.rest(), self.b.rest(), self.sink.keep());
        let (lanes, wide) = (V::LANES, 4 * V::LANES);
        debug_assert!(self.suits_wide_steps::<V>());
        // `taken` members of the short side are done with, and the rest are greater than `passed`
        // members of the long side. A step loads from `start` and `at`. Those are the same
        // positions, except that near the end of a side they move back to keep the loads within it.
        let (mut taken, mut start, mut at) = (0, 0, 0);
        let mut passed;
        loop {
            // SAFETY: a vector of members follows `start`, and four follow `at`. The kept lanes are
            // among those that this step adds to `taken`.
            unsafe {
                let (keys, members) = (short.as_ptr().add(start), long.as_ptr().add(at));
                prefetch_ahead(members, wide * W);
                let vector = V::load(keys);
                let load = |i: usize| members.add(i * lanes);
                let four = [V::load(load(0)), V::load(load(1)), V::load(load(2)), V::load(load(3))];
                let last_key = *opaque(keys).add(lanes - 1);
                let [middle, last] = [wide / 2, wide].map(|end| *opaque(members).add(end - 1));
                let old = first_lanes(taken - start);
                let count = lanes - V::count(V::splat(last).less(vector) & !old);
                // Advancing by halves takes two scalar comparisons. An exact count would save a few
                // steps, but would delay each of them.
                let halves = usize::from(middle < last_key) + usize::from(last < last_key);
                compute_here(count, halves);
                self.sink.take_lanes(vector, keep.lanes(count, vector.found_in_four(four)) & !old);
                (taken, passed) = (start + count, at + halves * wide / 2);
            }
            let Some(&next) = short.get(taken) else { break };
            (start, at) = (taken.min(short.len() - lanes), passed.min(long.len() - wide));
            // Random members seldom form runs this long, so these tests are well predicted.
            let far = (at + 2 * wide).min(long.len());
            if long[far - 1] < next {
                passed = far;
                break;
            }
            if short.get(taken + 64 / W).is_some_and(|&member| member < long[at]) {
                break;
            }
        }
        (self.a, self.b) = (Cursor::new(&short[taken..]), Cursor::new(&long[passed..]));
    }
}
