//! The four operations on two sorted slices of one width.
//!
//! [`method`] picks one of the files here. Each hands every member of both slices to a [`Sink`]
//! once, in ascending order, and the sink writes or counts those that the operation keeps.

mod lopsided;
mod sink;
mod tiny;
mod walk;

pub(crate) use sink::Keep;

use super::cpu::{Cpu, Vector};
use super::method::{self, Merge, Pair};
use super::{Kernel, dispatch, rank};
use crate::blob::Buffer;
use crate::member::Member;
use sink::{Counter, Side, Sink, Writer};

/// Appends the kept members to `out`, which must have the room that [`Keep::room`] says.
#[inline(never)]
pub(crate) fn combine<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    combine_inline(a, b, keep, out);
}

/// As [`combine`], for a caller whose slices are so short that a call would show.
#[inline(always)]
pub(crate) fn combine_inline<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
) {
    // SAFETY: the writer has that room, and has written as many members as it counts.
    unsafe {
        let writer = Writer::new(out.room_for(keep.room(a.len(), b.len())), keep);
        out.advance(Job { a, b, sink: writer }.run(true));
    }
}

/// How many members of `a` are in `b`. Never more than `a` has.
#[inline(always)]
pub(crate) fn count_shared<const W: usize>(a: &[Member<W>], b: &[Member<W>]) -> usize {
    Job { a, b, sink: Counter::default() }.run(true)
}

/// The members that are still to be handed to the sink, which has room for those it may keep.
struct Job<'a, const W: usize, S> {
    a: &'a [Member<W>],
    b: &'a [Member<W>],
    sink: S,
}

impl<'a, const W: usize, S: Sink<W>> Job<'a, W, S> {
    /// Returns the sink's count.
    #[inline(always)]
    fn run(mut self, may_trim: bool) -> usize {
        match method::for_pair(self.a, self.b, may_trim) {
            Pair::Apart => {
                self.sink.take_apart(self.a, self.b);
                self.sink.count()
            }
            Pair::Tiny => dispatch(TinyKernel(self)),
            Pair::Search => self.search(),
            Pair::Trim => self.trim(),
            Pair::Merge => dispatch(MergeKernel(self)),
        }
    }

    #[inline(never)]
    fn search(mut self) -> usize {
        let [long, short] = self.sides();
        lopsided::search(long, short, &mut self.sink);
        self.sink.count()
    }

    /// Neither slice is empty.
    #[inline(never)]
    fn trim(self) -> usize {
        let Self { a, b, mut sink } = self;
        let ([a_head, a, a_tail], [b_head, b, b_tail]) = (split_by(a, b), split_by(b, a));
        sink.take_apart(a_head, b_head);
        sink.set_count(Self { a, b, sink }.run(false));
        sink.take_apart(a_tail, b_tail);
        sink.count()
    }

    /// The longer side, and then the shorter.
    #[inline(always)]
    fn sides(&self) -> [Side<'a, W>; 2] {
        let [a, b] = self.sink.keep().sides(self.a, self.b);
        if self.a.len() < self.b.len() { [b, a] } else { [a, b] }
    }
}

/// The members before the range of `other`, those within it, and those after it.
#[inline(always)]
fn split_by<'a, const W: usize>(
    members: &'a [Member<W>],
    other: &[Member<W>],
) -> [&'a [Member<W>]; 3] {
    let (first, last) = (other[0], other[other.len() - 1]);
    let (head, rest) = members.split_at(if members[0] < first { rank(members, first) } else { 0 });
    let end = match rest.last() {
        // There is a larger member, so adding 1 cannot wrap.
        Some(&largest) if largest > last => rank(rest, Member::wrap(last.get() + 1)),
        _ => rest.len(),
    };
    [head, &rest[..end], &rest[end..]]
}

// Two kernels, so that the tiny jobs do not pay for the registers and the stack of the merge.

struct TinyKernel<'a, const W: usize, S>(Job<'a, W, S>);

impl<const W: usize, S: Sink<W>> Kernel for TinyKernel<'_, W, S> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let Job { a, b, mut sink } = self.0;
        tiny::in_registers::<W, C>(a, b, &mut sink);
        sink.count()
    }
}

struct MergeKernel<'a, const W: usize, S>(Job<'a, W, S>);

impl<const W: usize, S: Sink<W>> Kernel for MergeKernel<'_, W, S> {
    type Output = usize;

    #[inline(always)]
    fn run<C: Cpu>(self) -> usize {
        let ([mut long, mut short], Job { mut a, mut b, mut sink }) = (self.0.sides(), self.0);
        walk::prefetch_starts(a, b);
        let lanes = C::Vector::<W>::LANES;
        if let Merge::Scan = method::for_merge(short.members.len(), long.members.len(), lanes) {
            // The scan stops short of the end, and the walk finishes.
            lopsided::scan::<W, C::Vector<W>>(&mut long, &mut short, &mut sink);
            let (long, short) = (long.members, short.members);
            (a, b) = if a.len() < b.len() { (short, long) } else { (long, short) };
        }
        walk::walk::<W, C::Vector<W>>(a, b, &mut sink);
        sink.count()
    }
}
