//! The four operations on two sorted slices of one width.
//!
//! A [`Job`] runs the method that `method.rs` picks from the table below. Each method hands members
//! to a [`Sink`] in ascending order, and the sink writes or counts those that the operation
//! [keeps](Keep).
//!
//! | file | the pairs that it suits |
//! |---|---|
//! | `tiny` | A few members on each side |
//! | `lopsided` | One side far longer than the other |
//! | `masked` | One side several times as long as the other, in a union or a difference |
//! | `merge` | Any. It gallops over runs, and elsewhere takes the steps in `stream` |
//! | `two_streams` | Long sides that interleave. It takes the same steps, in two places at once |
//!
//! # The way of one union
//!
//! Take two sets of 1,000 scattered 32-bit members, on AVX2.
//!
//! 1. [`combine`] makes a `Sink` that writes to the result's buffer, and a `Job` of it and the sides.
//! 2. `Job::run`, in `job`, asks `method::for_pair`. The lengths are alike, so the answer is to merge.
//!    Up to here the code is the same for every CPU.
//! 3. `Job::merge`, in `merge`, jumps to the back end. There `method::for_merge` knows the number of
//!    lanes and picks two streams, which `Job::merge_by` starts.
//! 4. `Job::in_two_streams`, in `two_streams`, cuts both sides at one value. It makes a `Stream` of the
//!    parts before the cut and another of the rest. Each gets its own part of the sink.
//! 5. `Stream::in_turn`, in the same file, steps both until one comes near its end or meets a run.
//! 6. `Stream::step`, in `stream`, loads a vector of each side. Its `vector_step` counts the lanes that
//!    it may take, and merges the vectors with a network from `sort/`.
//! 7. `Sink::take_merged`, in `sink`, drops the repeats and stores the rest. Nearly all the time goes
//!    to steps 6 and 7.
//! 8. Back in step 4, what is left of the first stream is a job again. It starts from step 2 with
//!    `Cuts::None`, so this time `Stream::finish`, in `merge`, takes it in one stream. That gallops
//!    over runs, pads the last steps, and copies the side that is left over.
//! 9. The second stream's members move down behind the first one's. What is left of its sides is cut
//!    again, or is finished as in step 8 once it is too short.
//!
//! An intersection or a difference goes the same way, with `Sink::take_filtered` in step 7. A count
//! does too, with a sink that writes nothing. With `VP2INTERSECT` those three stay in one stream,
//! where `Stream::finish` takes each `double_step`.

mod copy;
mod cursor;
mod job;
mod keep;
mod lopsided;
mod masked;
mod merge;
pub(crate) mod shape;
mod sink;
mod stream;
#[cfg(test)]
mod tests;
mod tiny;
mod two_streams;

use job::{Cuts, Job};
pub(crate) use keep::Keep;
use sink::{Side, Sink};

use crate::IntSetView;
use crate::blob::{Buffer, Stack};
use crate::member::Member;

/// Appends the kept members to `out`, which must have the room that [`Keep::room`] says.
#[inline(always)]
pub(crate) fn combine<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    write_to(out, a, b, keep, |job| job.run_outlined(Cuts::Any));
}

/// As [`combine`], for slices that [`shape::is_tiny`] has accepted.
#[inline(always)]
pub(crate) fn combine_tiny<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    write_to(out, a, b, keep, |job| job.in_registers());
}

#[inline(always)]
fn write_to<const W: usize>(
    out: &mut Buffer<W>,
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    run: impl FnOnce(&Job<W, true>) -> usize,
) {
    let sink = Sink::writer(out, keep.room(a.len(), b.len()), keep);
    // SAFETY: the writer has the room that it needs, and has written as many members as it counts.
    unsafe { out.advance(run(&Job::new(a, b, sink))) }
}

/// As [`combine`] for an intersection or a difference, with a far longer `b` of another width.
#[inline(always)]
pub(crate) fn filter_by_searching<const W: usize, const B: usize>(
    a: &[Member<W>],
    b: &[Member<B>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    // SAFETY: only members of `a` are written, each once, and the writer counts them.
    unsafe {
        let mut writer = Sink::writer(out, a.len(), keep);
        writer.take_searched(Side { members: a, kept: keep.only_a }, b);
        out.advance(writer.count());
    }
}

/// As [`count_shared`], for two whole sets of width `W`.
#[inline(always)]
pub(crate) fn count_shared_by_sets<const W: usize>(a: &IntSetView, b: &IntSetView) -> usize {
    tiny::count_tiny::<W>(a, b).unwrap_or_else(|| count_shared(a.members::<W>(), b.members()))
}

/// How many members of `a` are in `b`. Never more than `a` has.
#[inline(never)]
pub(crate) fn count_shared<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> usize {
    if shape::is_tiny(a, b) {
        let mut stack = Stack::<W, { shape::TINY * 8 }>::new();
        let mut shared = stack.buffer();
        combine_tiny(a, b, Keep::INTERSECTION, &mut shared);
        return shared.len();
    }
    // Unsorted members may be counted in more than one step.
    counting(a, b).run(Cuts::Any).min(a.len())
}

#[inline(always)]
fn counting<'a, const W: usize>(a: &'a [Member<W>], b: &'a [Member<W>]) -> Job<'a, W, false> {
    // SAFETY: a counter writes nothing, so it has room for anything.
    unsafe { Job::new(a, b, Sink::COUNTER) }
}
