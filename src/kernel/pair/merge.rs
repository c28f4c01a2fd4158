//! The merge in one stream. It looks at the next block of each side, and finds one of four cases:
//!
//! ```text
//! a run            a  1 2 3 4 5 6 7 8 9 ...    gallop to the end of the run, and copy or skip it
//!                  b  50 ...
//! alike            a  1 2 3 4 5 6 7 8 ...      take whole blocks for as long as they are equal
//!                  b  1 2 3 4 5 6 7 8 ...
//! interleaved      a  1 4 6 7 9 ...            take steps, which have no branch
//!                  b  2 4 5 9 12 ...
//! near an end      a  1 4                      take steps with padding
//! ```
//!
//! In the first two cases, the CPU would predict every branch of an ordinary branching merge, which
//! would therefore beat the branch-free steps. That is why those cases have their own code.

use super::Keep;
use super::cursor::Cursor;
use super::job::Job;
use super::shape::{interleave, start_alike};
use super::sink::Sink;
use super::stream::Stream;
use crate::blob::bytes_of;
use crate::kernel::cpu::hint::{prefetch_ahead, prefetch_starts};
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::kernel::gallop;
use crate::kernel::method::{self, Merge};
use crate::member::Member;

/// Returns the number of members in a block: a cache line's worth, or eight if vectors have one
/// lane. Random members seldom form a run or an identical stretch this long, so the tests for those
/// cases are well predicted.
const fn block_of(lanes: usize, width: usize) -> usize {
    if lanes > 1 { 64 / width } else { 8 }
}

/// The end of a run of up to this many blocks is found without a branch.
const NEAR: usize = 8;

/// The number of double steps between two tests for a run. A test after every step would slow the
/// merge by about a twentieth.
const DOUBLE_STEPS: usize = 4;

impl<const W: usize, const WRITES: bool> Job<'_, W, WRITES> {
    #[inline(never)]
    pub fn merge(&self, may_cut: bool) -> usize {
        // The parts of a pair that has been cut are in the cache already.
        if may_cut {
            prefetch_starts(bytes_of(self.a), bytes_of(self.b));
        }
        dispatch(ChooseAndMerge(self, may_cut))
    }

    /// Runs `method`, and merges whatever it leaves in one stream. If the pair does not meet the
    /// method's preconditions, all of it is merged in one stream, which handles any pair.
    #[inline(always)]
    pub fn merge_by<C: Cpu>(&self, method: Merge, may_cut: bool) -> usize {
        let ([mut long, mut short], mut sink) = (self.sides(), self.sink);
        let has_lanes = C::Vector::<W>::LANES > 1;
        let wide = matches!(method, Merge::Wide) && has_lanes && !long.kept;
        // SAFETY: a job's sink has room for its slices, and each method removes the members that it
        // takes from `long` and `short`.
        let stream = unsafe {
            match method {
                Merge::TwoStreams { shortest } if may_cut => return self.in_two_streams(shortest),
                Merge::Index if has_lanes && !long.kept => {
                    sink.take_indexed::<C::Vector<W>>(&mut long, &mut short)
                }
                Merge::Masked if has_lanes && long.kept && sink.keep().both == short.kept => {
                    sink.take_masked::<C::Vector<W>>(&mut long, &mut short)
                }
                Merge::Linear if has_lanes && long.kept => {
                    sink.take_linear::<C::Vector<W>>(&mut long, &mut short)
                }
                _ => {}
            }
            // Wide steps need the short side first. That swaps the sides only of an intersection.
            let is_first = self.a.len() < self.b.len() || wide;
            let (a, b) = if is_first { (short, long) } else { (long, short) };
            Stream::new(a.members, b.members, sink)
        };
        match method::uses_vectors(C::BACKEND, W) {
            true => stream.finish::<C::Vector<W>>(wide),
            false => stream.finish::<Member<W>>(false),
        }
    }
}

/// A job, and whether it may be cut into two streams.
struct ChooseAndMerge<'a, const W: usize, const WRITES: bool>(&'a Job<'a, W, WRITES>, bool);

impl<const W: usize, const WRITES: bool> Kernel for ChooseAndMerge<'_, W, WRITES> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let (Self(job, may_cut), lanes) = (self, C::Vector::<W>::LANES);
        let ([long, short], keep) = (job.sides(), job.sink.keep());
        let sides = [short.members, long.members];
        let doubles = !keep.only_b && C::Vector::<W>::finds_at_once();
        let method = method::for_merge(C::BACKEND, lanes, sides, long.kept, keep, doubles);
        job.merge_by::<C>(method, may_cut)
    }
}

impl<const W: usize, const WRITES: bool> Stream<'_, W, WRITES> {
    /// Takes all that is left of the stream, and returns the sink's count. `wide` allows wide steps.
    #[inline(always)]
    fn finish<V: Vector<W>>(mut self, wide: bool) -> usize {
        let (block, keep, start) = (block_of(V::LANES, W), self.sink.keep(), self.a.place());
        while let (a @ &[a_first, ..], b @ &[b_first, ..]) = (self.a.rest(), self.b.rest()) {
            // SAFETY: the sink has room for the sides, and each arm skips the members that it
            // takes. Each has tested the lengths that it needs.
            unsafe {
                if b.len() >= block && b[block - 1] < a_first {
                    self.b.skip(self.sink.take_run(b, keep.only_b, block, a_first));
                } else if a.len() >= block && a[block - 1] < b_first {
                    self.a.skip(self.sink.take_run(a, keep.only_a, block, b_first));
                } else if wide && self.suits_wide_steps::<V>() && !start_alike(a, b, block) {
                    // Another run or an identical stretch often follows a run. Only an ordinary
                    // step lines the sides up exactly, as the test for such a stretch needs.
                    if self.a.place() != start {
                        self.step::<V>(keep);
                        if !interleave(self.a.rest(), self.b.rest(), V::LANES) {
                            continue;
                        }
                    }
                    if self.suits_wide_steps::<V>() {
                        self.take_wide_steps::<V>();
                    }
                } else if !self.has(block) && V::LANES > 1 {
                    self.padded_step::<V>();
                } else if !self.has(block) {
                    // Merge at most one block of the longer side, since a run may follow that
                    // block.
                    let (a_len, b_len) = (a.len().min(block), b.len().min(block));
                    (self.a, self.b) = (Cursor::new(&a[..a_len]), Cursor::new(&b[..b_len]));
                    self.scalar_merge();
                    self.a = Cursor::new(&a[a_len - self.a.rest().len()..]);
                    self.b = Cursor::new(&b[b_len - self.b.rest().len()..]);
                } else if start_alike(a, b, block) {
                    let (mut a, mut b) = (a, b);
                    while start_alike(a, b, block) {
                        prefetch_ahead(a.as_ptr(), 1);
                        prefetch_ahead(b.as_ptr(), 1);
                        if keep.both {
                            self.sink.take_block(&a[..block], block);
                        }
                        (a, b) = (&a[block..], &b[block..]);
                    }
                    (self.a, self.b) = (Cursor::new(a), Cursor::new(b));
                } else if !keep.only_b && self.has(2 * block) && V::finds_at_once() {
                    self.take_double_steps::<V>(keep, 2 * block);
                } else if V::LANES > 1 {
                    self.take_steps::<V>(keep, block);
                } else {
                    keep.as_constant(
                        #[inline(always)]
                        |keep| self.take_steps::<V>(keep, block),
                    );
                }
            }
        }
        self.take_rest()
    }

    /// Takes `block / LANES` steps, and repeats that for as long as the sides interleave.
    ///
    /// # Safety
    /// Both sides have `block` members left, and `keep` equals the sink's `keep()`.
    #[inline(always)]
    unsafe fn take_steps<V: Vector<W>>(&mut self, keep: Keep, block: usize) {
        loop {
            self.prefetch();
            for _ in 0..block / V::LANES {
                // SAFETY: both sides have a block, and a step takes at most a vector of each.
                unsafe { self.step::<V>(keep) };
            }
            if !interleave(self.a.rest(), self.b.rest(), block) {
                return;
            }
        }
    }

    /// Does the same as `take_steps`, with double steps. `block` is the length of two vectors.
    ///
    /// # Safety
    /// The conditions of [`double_step`](Self::double_step) hold, so that at least one step is
    /// taken.
    #[inline(always)]
    unsafe fn take_double_steps<V: Vector<W>>(&mut self, keep: Keep, block: usize) {
        loop {
            for _ in 0..DOUBLE_STEPS {
                if !self.has(block) {
                    return;
                }
                prefetch_ahead(self.a.place(), block * W);
                prefetch_ahead(self.b.place(), block * W);
                // SAFETY: both sides have a block, and the caller vouches for the rest.
                unsafe { self.double_step::<V>(keep) };
            }
            if !interleave(self.a.rest(), self.b.rest(), block) {
                return;
            }
        }
    }
}

impl<const W: usize, const WRITES: bool> Sink<W, WRITES> {
    /// Consumes some or all of the leading `members` that are less than `bound`, keeps them if
    /// `kept` is true, and returns their number. The caller has checked that the first block is
    /// less than `bound`.
    ///
    /// # Safety
    /// The sink has [room](Sink) for the members, if they are `kept`.
    #[inline(always)]
    unsafe fn take_run(
        &mut self,
        members: &[Member<W>],
        kept: bool,
        block: usize,
        bound: Member<W>,
    ) -> usize {
        let reaches =
            |len: usize| members.get(len.wrapping_sub(1)).is_some_and(|&last| last < bound);
        let Some(near) = members.get(..NEAR * block) else {
            if kept {
                // SAFETY: here and below, the caller vouches for the room.
                unsafe { self.take_block(&members[..block], block) };
            }
            return block;
        };
        if reaches(near.len()) && (!kept || reaches(method::LONG_RUN)) {
            let run = gallop(members, near.len(), bound);
            if kept {
                // SAFETY: as above.
                unsafe { self.take_all(&members[..run]) };
            }
            return run;
        }
        let run = block * (1 + (2..=NEAR).filter(|i| near[i * block - 1] < bound).count());
        prefetch_ahead(near.as_ptr(), size_of_val(near));
        if kept {
            // SAFETY: as above.
            unsafe { self.take_block(near, run) };
        }
        run
    }
}
