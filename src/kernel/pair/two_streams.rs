//! The merge in two streams.
//!
//! A step cannot load its vectors until the previous step has counted the lanes that it took, so
//! one stream leaves the CPU idle for much of the time. Cutting both sides at one value gives two
//! independent merges. Their steps alternate, so that one merge runs while the other waits:
//!
//! ```text
//!          first stream    second stream
//! a        1 4 6           7 9 12 15 ...
//! b        2 4 5           9 10 15 ...
//! union    1 2 4 5 6 _ _   7 9 10 12 15 ...
//! ```
//!
//! The second stream writes after all the space that the first might need, and its output is moved
//! down afterwards. A long pair is cut repeatedly, so that this output is still in the cache when
//! it is moved.

use super::Keep;
use super::job::{Cuts, Job};
use super::shape::interleave;
use super::sink::Sink;
use super::stream::Stream;
use crate::kernel::cpu::{Cpu, Kernel, Vector, dispatch};
use crate::kernel::{method, rank};
use crate::member::Member;

/// A run of at least this many members stops the two streams. This is also the most members of a
/// side that the steps consume between two tests for a run. Stepping through a shorter run costs
/// less than cutting again.
const ROUND: usize = 128;

impl<const W: usize, const WRITES: bool> Job<'_, W, WRITES> {
    /// Merges the sides, and returns how many members it kept. It cuts the remaining members into
    /// two streams for as long as [`method::cuts`] returns true.
    #[inline(never)]
    pub fn in_two_streams(&self, shortest: usize) -> usize {
        let junk = Sink::<W, WRITES>::JUNK;
        let (Job { mut a, mut b, sink }, mut count, mut reach) = (*self, 0, method::STREAM);
        debug_assert!(sink.count() == 0 && sink.fits(sink.keep().room(a.len(), b.len()) + junk));
        while !(a.is_empty() || b.is_empty())
            && method::cuts([a, b], shortest, reach)
            && let [a_cut, b_cut] = cut(a, b, reach)
            && a_cut + b_cut > 0
        {
            // The first stream may also write a vector of junk after its members.
            let room = sink.keep().room(a_cut, b_cut) + junk;
            // SAFETY: the job's sink has room for the rest of the sides, and for junk from both
            // streams. Each part of the sides is passed to a sink once, and the second stream's
            // output is moved down only after the first stream has finished.
            unsafe {
                let first = Stream::new(&a[..a_cut], &b[..b_cut], sink.part(count, Some(room)));
                let second = Stream::new(&a[a_cut..], &b[b_cut..], sink.part(count + room, None));
                let mut streams = [first, second];
                let ended = dispatch(InTurn(&mut streams));
                let [first, second] = &streams;
                count +=
                    Job::new(first.a.rest(), first.b.rest(), first.sink).run_outlined(Cuts::None);
                count += second.sink.move_to(sink.part(count, None));
                (a, b) = (second.a.rest(), second.b.rest());
                reach = method::next_reach(reach, ended);
            }
        }
        // SAFETY: the job's sink has room for what is left.
        count + unsafe { Job::new(a, b, sink.part(count, None)) }.run_outlined(Cuts::None)
    }
}

/// Returns the index at which to cut each side, so that both are cut at the same value. The cuts
/// are near the middle, but at most `reach` members from the start.
#[inline(always)]
fn cut<const W: usize>(a: &[Member<W>], b: &[Member<W>], reach: usize) -> [usize; 2] {
    let (i, j) = (reach.min(a.len() / 2), reach.min(b.len() / 2));
    if a[i] <= b[j] { [i, rank(&b[..j], a[i])] } else { [rank(&a[..i], b[j]), j] }
}

/// Steps the two streams alternately. Returns true if either came near its end. Returns false if
/// either met a long run or a stretch where both sides are identical, which a single stream handles
/// faster.
struct InTurn<'a, 'b, const W: usize, const WRITES: bool>(&'a mut [Stream<'b, W, WRITES>; 2]);

impl<const W: usize, const WRITES: bool> Kernel for InTurn<'_, '_, W, WRITES> {
    type Output = bool;

    #[inline(always)]
    fn run<C: Cpu>(self) -> bool {
        self.0[0].sink.keep().as_constant(
            #[inline(always)]
            |keep| match method::has_two_vector_streams(C::BACKEND, W, keep.only_b) {
                true => Stream::in_turn::<C::Vector<W>>(self.0, keep),
                false => Stream::scalar_in_turn(self.0),
            },
        )
    }
}

impl<const W: usize, const WRITES: bool> Stream<'_, W, WRITES> {
    /// Runs `in_turn` with scalar steps. It is not inlined, so that the back ends share one copy.
    #[inline(never)]
    fn scalar_in_turn(streams: &mut [Self; 2]) -> bool {
        streams[0].sink.keep().as_constant(
            #[inline(always)]
            |keep| Self::in_turn::<Member<W>>(streams, keep),
        )
    }

    /// Does the work of [`InTurn`] with vectors of type `V`. `keep` must equal each sink's
    /// `keep()`.
    #[inline(always)]
    fn in_turn<V: Vector<W>>(streams: &mut [Self; 2], keep: Keep) -> bool {
        assert!(keep == streams[0].sink.keep() && keep == streams[1].sink.keep());
        // Work on local copies, which can stay in registers.
        let ([mut first, mut second], block) = (*streams, V::LANES.max(4));
        let ended = 'rounds: loop {
            if first.meets_run() || second.meets_run() {
                break false;
            }
            for _ in 0..ROUND / block {
                if !(first.has(block) && second.has(block)) {
                    break 'rounds true;
                }
                first.prefetch();
                second.prefetch();
                for _ in 0..block / V::LANES {
                    // SAFETY: all sides have a block, and a step takes at most a vector of each.
                    unsafe { (first.step::<V>(keep), second.step::<V>(keep)) };
                }
            }
        };
        *streams = [first, second];
        ended
    }

    #[inline(always)]
    fn meets_run(&self) -> bool {
        self.has(ROUND) && !interleave(self.a.rest(), self.b.rest(), ROUND)
    }
}
