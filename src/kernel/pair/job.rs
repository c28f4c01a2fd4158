//! `Job` holds two slices and a sink, and runs the method that suits them.

use super::shape::{is_tiny, overlap};
use super::sink::{Side, Sink};
use crate::kernel::method::{self, Pair};
use crate::kernel::rank;
use crate::member::Member;

/// Two slices whose members have yet to be processed, and a sink that has [room](Sink) for them.
/// Other code in this folder reads the fields, but makes a job only with [`new`](Self::new).
/// Running a job works on a copy of its sink, and leaves the job unchanged.
///
/// A job is passed by reference. Copying it would use wider loads than the stores that have just
/// written it, which stalls the CPU for a third of a tiny job's time.
#[derive(Clone, Copy)]
pub(super) struct Job<'a, const W: usize, const WRITES: bool> {
    pub a: &'a [Member<W>],
    pub b: &'a [Member<W>],
    pub sink: Sink<W, WRITES>,
}

/// How a job may still be cut.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cuts {
    /// It may be trimmed, or cut into streams.
    Any,
    /// It has been trimmed, and may still be cut into streams.
    Streams,
    /// It is merged in one piece.
    None,
}

impl<'a, const W: usize, const WRITES: bool> Job<'a, W, WRITES> {
    /// # Safety
    /// `sink` has [room](Sink) for the slices. Unless the job will be run with [`Cuts::None`], the
    /// sink must also be empty, and have room for the junk that a second stream may write.
    #[inline(always)]
    pub unsafe fn new(a: &'a [Member<W>], b: &'a [Member<W>], sink: Sink<W, WRITES>) -> Self {
        debug_assert!(sink.fits(sink.keep().room(a.len(), b.len())));
        Self { a, b, sink }
    }

    /// Chooses a method, runs it, and returns the sink's count. Some methods cut the pair into
    /// parts and run each part as a new job. `cuts` keeps those jobs from being cut in the same way
    /// again.
    #[inline(always)]
    pub fn run(&self, cuts: Cuts) -> usize {
        self.run_by(method::for_pair(self.a, self.b, cuts == Cuts::Any), cuts)
    }

    /// Runs `method`. If the pair does not meet that method's preconditions, falls back on the
    /// merge, which handles any pair.
    #[inline(always)]
    pub fn run_by(&self, method: Pair, cuts: Cuts) -> usize {
        match method {
            Pair::Apart if !overlap(self.a, self.b) => self.apart(),
            Pair::Tiny if WRITES && is_tiny(self.a, self.b) => self.in_registers(),
            Pair::SearchEach => self.search_each(),
            Pair::Trim if cuts == Cuts::Any && overlap(self.a, self.b) => self.trim(),
            Pair::SearchInGroups if !self.sides()[0].kept => self.search_in_groups(),
            _ => self.merge(cuts != Cuts::None),
        }
    }

    #[inline(never)]
    pub fn run_outlined(&self, cuts: Cuts) -> usize {
        self.run(cuts)
    }

    /// Handles slices whose ranges do not overlap, by taking each kept side whole. Either slice may
    /// be empty.
    #[inline(always)]
    fn apart(&self) -> usize {
        let ([a, b], mut sink) = (Side::both(self.a, self.b, self.sink.keep()), self.sink);
        for side in if a.members.first() < b.members.first() { [a, b] } else { [b, a] } {
            if side.kept && !side.members.is_empty() {
                // SAFETY: a job's sink has room for its slices.
                unsafe { sink.take_all(side.members) };
            }
        }
        sink.count()
    }

    /// Splits off the members that lie outside the other slice's range, and runs the overlapping
    /// parts as a new job. Neither slice may be empty.
    #[inline(never)]
    fn trim(&self) -> usize {
        let Self { a, b, sink } = *self;
        let ([a_head, a, a_tail], [b_head, b, b_tail]) = (split_by(a, b), split_by(b, a));
        // At most one of the heads has members, and likewise the tails, so `apart` can handle them.
        // SAFETY: each of the three parts of each slice is passed to the sink once.
        unsafe {
            let mut count = Self::new(a_head, b_head, sink).apart();
            count += Self::new(a, b, sink.part(count, None)).run_outlined(Cuts::Streams);
            count + Self::new(a_tail, b_tail, sink.part(count, None)).apart()
        }
    }

    /// Returns the longer side, and then the shorter.
    #[inline(always)]
    pub fn sides(&self) -> [Side<'a, W>; 2] {
        let [a, b] = Side::both(self.a, self.b, self.sink.keep());
        if self.a.len() < self.b.len() { [b, a] } else { [a, b] }
    }
}

/// Splits `members` into those before the range of `other`, those within it, and those after it.
#[inline(never)]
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
