//! Two sets of one width: the commonest call, so it has the fewest layers.

use super::RESULT_ON_STACK;
use crate::blob::Stack;
use crate::kernel::{self, Keep};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

/// A result of up to this many bytes needs no large stack frame, whose pages must be probed.
const SHORT_RESULT: usize = 512;

/// The two sets, if there are two and they have one width.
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
    by_width!(a.width(), W => kernel::count_shared(a.members::<W>(), b.members())) as u64
}

#[inline(always)]
pub(super) fn make_from<const W: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
) -> Result<IntSet, Error> {
    // An intersection needs room for its first side.
    let (a, b) = if keep == Keep::INTERSECTION && b.len() < a.len() { (b, a) } else { (a, b) };
    if keep.room(a.len(), b.len()) <= SHORT_RESULT / W {
        make_on_stack::<W, SHORT_RESULT>(a, b, keep)
    } else {
        make_on_stack::<W, RESULT_ON_STACK>(a, b, keep)
    }
}

/// Builds the result on a stack of this size, or on the heap if it might not fit.
#[inline(never)]
fn make_on_stack<const W: usize, const BYTES: usize>(
    a: &[Member<W>],
    b: &[Member<W>],
    keep: Keep,
) -> Result<IntSet, Error> {
    let mut stack = Stack::<W, BYTES>::new();
    let mut out = if BYTES == SHORT_RESULT {
        stack.buffer()
    } else {
        stack.buffer_for(keep.room(a.len(), b.len()))?
    };
    if BYTES == SHORT_RESULT {
        kernel::combine_inline(a, b, keep, &mut out)
    } else {
        kernel::combine(a, b, keep, &mut out)
    }
    IntSet::from_buffer(out)
}
