//! Two slices of a few members, held in registers. Only their lengths decide a branch.
//!
//! An intersection or a difference compares all of one side with each member of the other. A union
//! sorts both sides together with a merging network, and drops the repeats.

use super::job::Job;
use super::shape::{TINY, is_tiny};
use super::stream::Stream;
use crate::kernel::cpu::hint::prefetch_short;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::kernel::sort::network::{merge_pairs, merge_two};
use crate::member::Member;

impl<const W: usize, const WRITES: bool> Job<'_, W, WRITES> {
    /// The pair must be [tiny](is_tiny).
    #[inline(always)]
    pub fn in_registers(&self) -> usize {
        prefetch_short(self.a.as_ptr(), TINY * W);
        prefetch_short(self.b.as_ptr(), TINY * W);
        dispatch(Tiny(self))
    }

    /// Compares all of `a` with every member of `b`, which its two ends cover between them.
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
                // SAFETY: each end fills a vector, and the instruction has just been tested for.
                true => unsafe {
                    vector.found_at_once(V::load(ends[0].as_ptr()))
                        | vector.found_at_once(V::load(ends[1].as_ptr()))
                },
                false => vector.found_among(ends),
            };
            let kept = sink.keep().lanes(a.len().min(V::LANES), found);
            // SAFETY: these lanes are members of `a`, and are cut from it below.
            unsafe { sink.take_lanes(vector, kept) };
            if V::LANES >= TINY || a.len() <= V::LANES {
                return sink.count();
            }
            a = &a[V::LANES..];
        }
    }
}

/// A kernel of its own, so that it does not pay for the registers and the stack of the merge.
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
        // SAFETY: a job's sink has room for its slices, and each arm hands them over once.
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

/// A vector of the slice. The padding is the largest value, so it sorts last.
#[inline(always)]
fn nth<const W: usize, V: Vector<W>>(members: &[Member<W>], n: usize) -> V {
    V::load_padded(&members[members.len().min(n * V::LANES)..], Member::wrap(Member::<W>::MAX))
}
