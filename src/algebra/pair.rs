//! Operations on exactly two sets. This is the commonest case, so it takes the most direct path to
//! the kernels.

use core::hint::select_unpredictable;

use super::{RESULT_ON_STACK, clip};
use crate::blob::{Buffer, KIB, Part, Stack, same_width};
use crate::kernel::shape::{self, TINY};
use crate::kernel::{self, Keep, method};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

/// The bytes of stack for a set that is converted to another set's width. Any set within Redis's
/// default limit fits.
const CONVERTED: usize = 4 * KIB;

/// Returns the two sets, if there are exactly two and they have the same width.
#[inline(always)]
pub(super) fn of<S: AsRef<IntSetView>>(sets: &[S]) -> Option<[&IntSetView; 2]> {
    let [a, b] = sets else { return None };
    (a.as_ref().width() == b.as_ref().width()).then(|| [a.as_ref(), b.as_ref()])
}

#[inline(always)]
pub(super) fn make([a, b]: [&IntSetView; 2], keep: Keep) -> Result<IntSet, Error> {
    by_width!(a.width(), W => make_from(a.members::<W>(), b.members(), keep))
}

#[inline(always)]
pub(super) fn count_shared([a, b]: [&IntSetView; 2]) -> u64 {
    by_width!(a.width(), W => kernel::count_shared_by_sets::<W>(a, b)) as u64
}

/// Returns the shorter set, and then the longer.
#[inline(always)]
pub(super) fn by_length<'a>(a: &'a IntSetView, b: &'a IntSetView) -> [&'a IntSetView; 2] {
    if a.len() < b.len() { [a, b] } else { [b, a] }
}

/// Returns whether an intersection should filter the longer of two parts, and not the shorter. The
/// other part is converted to the filtered one's width, and a vector holds more narrow members.
#[inline(always)]
pub(super) fn suits_long_side(short: Part, long: Part) -> bool {
    long.width() < short.width() && long.len() / 2 <= short.len()
}

/// Two sets of different widths, of which one is short enough to be converted on the stack.
#[derive(Clone, Copy)]
pub(super) struct Mixed<'a> {
    /// This set has the result's width.
    base: Part<'a>,
    other: Part<'a>,
    keep: Keep,
}

impl<'a> Mixed<'a> {
    /// Returns `None` unless there are two sets of different widths, and converting one of them is
    /// the fastest method.
    #[inline(always)]
    pub fn of<S: AsRef<IntSetView>>(sets: &'a [S], keep: Keep) -> Option<Self> {
        let [a, b] = sets else { return None };
        Self::new(a.as_ref().into(), b.as_ref().into(), keep)
    }

    #[inline(always)]
    pub fn new(a: Part<'a>, b: Part<'a>, keep: Keep) -> Option<Self> {
        // A vector holds more narrow members than wide ones, so an intersection uses the narrower
        // width.
        let swaps =
            keep != Keep::DIFFERENCE && (a.width() < b.width()) != (keep == Keep::INTERSECTION);
        let (base, other) = select_unpredictable(swaps, (b, a), (a, b));
        let fits = other.len() <= CONVERTED / base.width().bytes();
        let suits = other.len() <= TINY
            || !method::searches_other_width(base.len(), other.len() * other.width().bytes());
        (fits && suits && a.width() != b.width()).then_some(Self { base, other, keep })
    }

    #[inline(never)]
    pub fn make(self) -> Result<IntSet, Error> {
        by_width!(self.base.width(), W => self.make_as::<W>())
    }

    /// Builds the result. It does not call `make_any`, whose buffer would take too much stack
    /// together with the converted set. It uses a smaller buffer for the result instead.
    #[inline(always)]
    fn make_as<const W: usize>(self) -> Result<IntSet, Error> {
        let (mut room, mut result) = (Stack::<W, CONVERTED>::new(), Stack::<W, CONVERTED>::new());
        let room = &mut room.buffer();
        let (a, b) = (self.base.members(), convert(self.other, room));
        if shape::is_tiny(a, b) {
            return make_tiny(a, b, self.keep);
        }
        let (a, b) = shorter_first(a, b, self.keep);
        let mut out = result.buffer_for(self.keep.room(a.len(), b.len()))?;
        kernel::combine(a, b, self.keep, &mut out);
        IntSet::from_buffer(out)
    }

    /// Counts the members that the sets share. The count never exceeds the length of either set,
    /// even if the sets are unsorted.
    #[inline(never)]
    pub fn count_shared(self) -> u64 {
        by_width!(self.base.width(), W => {
            let mut stack = Stack::<W, CONVERTED>::new();
            let room = &mut stack.buffer();
            kernel::count_shared(self.base.members(), convert(self.other, room)).min(self.other.len()) as u64
        })
    }
}

/// Returns the members of `set` that fit in `W` bytes. If the set has another width, they are
/// converted into `room`, which must be empty.
#[inline(never)]
pub(super) fn convert<'a, const W: usize>(
    set: Part<'a>,
    room: &'a mut Buffer<W>,
) -> &'a [Member<W>] {
    by_width!(set.width(), F => {
        let members = set.members::<F>();
        if F == W {
            return same_width(members);
        } else if members.len() <= TINY {
            return kernel::recode_few(members, room);
        }
        kernel::append_recoded(if F > W { clip(members, Member::<W>::MIN, Member::<W>::MAX) } else { members }, room);
    });
    room
}

#[inline(always)]
pub(super) fn make_from<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
) -> Result<IntSet, Error> {
    let (a, b) = shorter_first(a, b, keep);
    if shape::is_tiny(a, b) { make_tiny(a, b, keep) } else { make_any(a, b, keep) }
}

/// Puts the shorter slice first for an intersection, because the output needs room for all of the
/// first slice.
#[inline(always)]
fn shorter_first<'a, T>(a: &'a [T], b: &'a [T], keep: Keep) -> (&'a [T], &'a [T]) {
    if keep == Keep::INTERSECTION && b.len() < a.len() { (b, a) } else { (a, b) }
}

/// Combines two tiny slices. It is separate from `make_any`, so that it has no large stack frame to
/// probe and no method to choose.
#[inline(never)]
fn make_tiny<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
) -> Result<IntSet, Error> {
    let mut stack = Stack::<W, { 2 * TINY * 8 }>::new();
    let mut out = stack.buffer();
    kernel::combine_tiny(a, b, keep, &mut out);
    IntSet::from_buffer_inline(out)
}

#[inline(never)]
fn make_any<const W: usize>(a: &[Member<W>], b: &[Member<W>], keep: Keep) -> Result<IntSet, Error> {
    if keep == Keep::DIFFERENCE && core::ptr::eq(a, b) {
        return IntSet::from_slice(&[]);
    }
    let mut stack = Stack::<W, RESULT_ON_STACK>::new();
    let mut out = stack.buffer_for(keep.room(a.len(), b.len()))?;
    kernel::combine(a, b, keep, &mut out);
    IntSet::from_buffer_inline(out)
}
