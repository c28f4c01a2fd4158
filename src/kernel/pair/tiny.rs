//! Operations on two slices of a few members, held in registers. Branches depend only on the
//! lengths.
//!
//! An intersection or a difference compares all of one side with each member of the other. A union
//! sorts both sides together with a merging network, and drops the repeats.

use core::hint::select_unpredictable;

use super::counting;
use super::job::Job;
use super::shape::{TINY, is_tiny, overlap};
use super::stream::Stream;
use crate::IntSetView;
use crate::blob::ThinView;
use crate::kernel::cpu::hint::prefetch_short;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch, first_lanes};
use crate::kernel::method;
use crate::kernel::sort::network::{merge_pairs, merge_two};
use crate::member::Member;

impl<const W: usize, const WRITES: bool> Job<'_, W, WRITES> {
    /// Runs the job in registers, and returns the sink's count. The pair must be [tiny](is_tiny).
    #[inline(always)]
    pub fn in_registers(&self) -> usize {
        prefetch_short(self.a.as_ptr(), TINY * W);
        prefetch_short(self.b.as_ptr(), TINY * W);
        dispatch(Tiny(self))
    }

    /// Runs an intersection or a difference, by comparing all of `a` with every member of `b`. It
    /// reads `b` as two arrays of a fixed size, one from each end, which may overlap.
    #[inline(always)]
    fn filter<V: Vector<W>>(self) -> usize {
        let (b, len) = (self.b, self.b.len());
        if let (Some(first), Some(last), 9..) = (b.first_chunk(), b.last_chunk(), len) {
            self.filter_by::<V, { TINY / 2 }>([first, last])
        } else if let (Some(first), Some(last)) = (b.first_chunk(), b.last_chunk()) {
            self.filter_by::<V, 4>([first, last])
        } else {
            self.filter_by::<V, 2>([&[b[0], b[len / 2]], &[b[len - 1]; 2]])
        }
    }

    #[inline(always)]
    fn filter_by<V: Vector<W>, const N: usize>(self, ends: [&[Member<W>; N]; 2]) -> usize {
        let Self { mut a, mut sink, .. } = self;
        loop {
            let vector = V::load_padded(a, Member::wrap(0));
            let found = match N == V::LANES && V::finds_at_once() {
                // SAFETY: each array fills a vector, and `finds_at_once` has just returned true.
                true => unsafe {
                    vector.found_at_once(V::load(ends[0].as_ptr()))
                        | vector.found_at_once(V::load(ends[1].as_ptr()))
                },
                false => vector.found_among(ends),
            };
            let kept = sink.keep().lanes(a.len().min(V::LANES), found);
            // SAFETY: these lanes are members of `a`, and are removed from `a` below.
            unsafe { sink.take_lanes(vector, kept) };
            if V::LANES >= TINY || a.len() <= V::LANES {
                return sink.count();
            }
            a = &a[V::LANES..];
        }
    }
}

/// Runs a tiny job. This is a separate kernel, so that it avoids the cost of saving the registers
/// and setting up the stack frame that the general merge needs.
struct Tiny<'a, const W: usize, const WRITES: bool>(&'a Job<'a, W, WRITES>);

impl<const W: usize, const WRITES: bool> Kernel for Tiny<'_, W, WRITES> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let job @ Job { a, b, mut sink } = *self.0;
        assert!(is_tiny(a, b));
        let (short, wide) = (C::ShortVector::<W>::LANES, C::Vector::<W>::LANES);
        let (longer, count) = (a.len().max(b.len()), a.len() + b.len());
        let fits = |lanes: usize| wide > 1 && (lanes >= TINY || longer <= lanes);
        // SAFETY: a job's sink has room for its slices, and each arm passes them to the sink once.
        unsafe {
            if !sink.keep().only_b && short >= TINY {
                return job.filter::<C::ShortVector<W>>();
            } else if !sink.keep().only_b {
                return job.filter::<C::Vector<W>>();
            } else if fits(short) {
                sink.take_merged(merge_two(nth::<W, C::ShortVector<W>>(a, 0), nth(b, 0)), count);
            } else if wide > short && fits(wide) {
                sink.take_merged(merge_two(nth::<W, C::Vector<W>>(a, 0), nth(b, 0)), count);
            } else if fits(2 * wide) {
                let a = [nth::<W, C::Vector<W>>(a, 0), nth(a, 1)];
                sink.take_merged(merge_pairs(a, [nth(b, 0), nth(b, 1)]), count);
            } else {
                let mut stream = Stream::new(a, b, sink);
                stream.scalar_merge();
                return stream.take_rest();
            }
        }
        sink.count()
    }
}

/// Returns how many members two sets of width `W` share, or `None` unless they are [tiny](is_tiny).
#[inline(always)]
pub(super) fn count_tiny<const W: usize>(a: &IntSetView, b: &IntSetView) -> Option<usize> {
    let (ours, theirs) = (a.members::<W>(), b.members::<W>());
    is_tiny(ours, theirs).then(|| {
        prefetch_short(ours.as_ptr(), TINY * W);
        prefetch_short(theirs.as_ptr(), TINY * W);
        if overlap(ours, theirs) { dispatch(Count::<W>(a.thin(), b.thin())) } else { 0 }
    })
}

/// Counts the members that two tiny sets of width `W` share. Only [`count_tiny`] constructs this
/// kernel, after it has checked the widths and the lengths.
///
/// A count takes so little time that one mispredicted branch would double it. So, where the back
/// end allows, both sides are padded to [`TINY`] members, and each vector of the first side is
/// looked up in all of the second.
struct Count<'a, const W: usize>(ThinView<'a>, ThinView<'a>);

impl<const W: usize> Kernel for Count<'_, W> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        // SAFETY: `count_tiny` has tested the widths and the lengths.
        let (a, b) = unsafe {
            let (a, b) = (self.0.members::<W>(), self.1.members::<W>());
            core::hint::assert_unchecked(a.len().wrapping_sub(1) < TINY);
            core::hint::assert_unchecked(b.len().wrapping_sub(1) < TINY);
            (a, b)
        };
        match method::pads_tiny_counts(C::BACKEND, W) {
            true if W == 2 => count_padded::<W, C::ShortVector<W>>(a, b),
            true => count_padded::<W, C::Vector<W>>(a, b),
            false => {
                // Make `a` the shorter side. The loop over `a` then seldom has more than two
                // iterations, which is easier to predict.
                let (a, b) = select_unpredictable(a.len() < b.len(), (a, b), (b, a));
                counting(a, b).filter::<C::Vector<W>>()
            }
        }
    }
}

/// Counts the members of `a` that are in `b`, with both padded to whole vectors. One or two vectors
/// must hold [`TINY`] members.
#[inline(always)]
fn count_padded<const W: usize, V: Vector<W>>(a: &[Member<W>], b: &[Member<W>]) -> usize {
    // Repeating its last member keeps `b` sorted, and adds no value to it.
    let last = b[b.len() - 1];
    let found = if V::LANES >= TINY {
        V::load_padded(a, last).found_in(V::load_padded(b, last))
    } else {
        let ([low, high], theirs) = (V::load_two_padded(a, last), V::load_two_padded(b, last));
        low.found_in_two(theirs) | high.found_in_two(theirs) << V::LANES
    };
    (found & first_lanes(a.len())).count_ones() as usize
}

/// Loads the `n`th vector of `members`. The padding is the largest value, so it sorts last.
#[inline(always)]
fn nth<const W: usize, V: Vector<W>>(members: &[Member<W>], n: usize) -> V {
    V::load_padded(&members[members.len().min(n * V::LANES)..], Member::wrap(Member::<W>::MAX))
}
