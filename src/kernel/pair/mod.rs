//! Intersection, difference, union and symmetric difference of two sorted slices of one width. The
//! two slices are the *sides* of a *pair*.
//!
//! A [`Job`] runs the method that `method.rs` picks from the table below. Each method passes
//! members to a [`Sink`] in ascending order, and the sink writes or counts those that the operation
//! [keeps](Keep). A *run* is a stretch of one side that lies wholly before the other side's next
//! member.
//!
//! | file | the pairs that it suits |
//! |---|---|
//! | `tiny` | A few members on each side |
//! | `lopsided` | One side far longer than the other |
//! | `masked` | One side several times as long as the other, in a union or a difference |
//! | `wide` | The same, in an intersection, or if the short side is the first of a difference |
//! | `merge` | Any. It gallops over runs, and elsewhere takes the merge steps in `stream` |
//! | `two_streams` | Long sides that interleave. It merges two parts of the pair at once |
//!
//! `absent` is no job. It tells whether one short side adds anything to another.
//!
//! # One union, step by step
//!
//! Take two sets of 1,000 scattered 32-bit members, on AVX2.
//!
//! 1. [`combine`] makes a `Sink` that writes to the result's buffer, and a `Job` that holds the
//!    sink and the two sides.
//! 2. `Job::run`, in `job`, calls `method::for_pair`. The lengths are similar, so it chooses to
//!    merge. Up to here the code is the same for every CPU.
//! 3. `Job::merge`, in `merge`, dispatches to the back end. There `method::for_merge` knows the
//!    number of lanes, and chooses two streams, which `Job::merge_by` starts.
//! 4. `Job::in_two_streams`, in `two_streams`, cuts both sides at one value. It makes one `Stream`,
//!    a merge in progress, for the members before the cut, and another for the rest. Each stream
//!    writes to its own part of the sink.
//! 5. `Stream::in_turn`, in the same file, steps the two streams alternately, until either comes
//!    near its end or meets a run.
//! 6. `Stream::step`, in `stream`, loads a vector of each side. It calls `vector_step`, which
//!    counts the lanes that this step can take, and merges the vectors with a network from `sort/`.
//! 7. `Sink::take_merged`, in `sink`, drops the duplicates and stores the rest. Nearly all the time
//!    is spent in steps 6 and 7.
//! 8. Back in `Job::in_two_streams`, the rest of the first stream becomes a new job. That job
//!    starts from step 2 with `Cuts::None`, so this time `Stream::finish`, in `merge`, merges it in
//!    one stream. `finish` gallops over runs, pads the vectors of the last steps, and copies the
//!    side that is left over.
//! 9. The second stream's output is moved down to follow the first stream's output. The rest of the
//!    second stream is cut again or, once it is too short, is finished as in step 8.
//!
//! An intersection or a difference takes the same path, with `Sink::take_filtered` in step 7. So
//! does a count, with a sink that writes nothing. With `VP2INTERSECT`, these three operations stay
//! in one stream, and `Stream::finish` merges them with `double_step`.

mod absent;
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
mod wide;

pub(crate) use absent::{Absent, absent};
use job::{Cuts, Job};
pub(crate) use keep::Keep;
pub(super) use lopsided::block_for;
use sink::{Side, Sink};

use crate::IntSetView;
use crate::blob::{Buffer, Stack};
use crate::member::Member;

/// Appends the members that `keep` selects to `out`, which must have room for [`Keep::room`] more.
#[inline(always)]
pub(crate) fn combine<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    write_to(out, a, b, keep, |job| job.run_outlined(Cuts::Any));
}

/// Does the same as [`combine`], for slices that [`shape::is_tiny`] has accepted.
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
    // SAFETY: the sink has room for both slices, and `run` returns how many members it has written.
    unsafe { out.advance(run(&Job::new(a, b, sink))) }
}

/// Does the same as [`combine`] for an intersection or a difference, where `b` is far longer than
/// `a` and has another width.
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

/// Does the same as [`count_shared`], for two whole sets of width `W`.
#[inline(always)]
pub(crate) fn count_shared_by_sets<const W: usize>(a: &IntSetView, b: &IntSetView) -> usize {
    tiny::count_tiny::<W>(a, b).unwrap_or_else(|| count_shared(a.members::<W>(), b.members()))
}

/// Returns how many members of `a` are in `b`. The result never exceeds `a.len()`.
#[inline(never)]
pub(crate) fn count_shared<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> usize {
    if shape::is_tiny(a, b) {
        let mut stack = Stack::<W, { shape::TINY * 8 }>::new();
        let mut shared = stack.buffer();
        combine_tiny(a, b, Keep::INTERSECTION, &mut shared);
        return shared.len();
    }
    // If the members are unsorted, several steps may count the same member, so cap the count.
    counting(a, b).run(Cuts::Any).min(a.len())
}

#[inline(always)]
fn counting<'a, const W: usize>(a: &'a [Member<W>], b: &'a [Member<W>]) -> Job<'a, W, false> {
    // SAFETY: a counter writes nothing, so it has room for anything.
    unsafe { Job::new(a, b, Sink::COUNTER) }
}
