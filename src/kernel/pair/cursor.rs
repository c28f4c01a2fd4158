//! The unread members of one side of a merge, in the form that is quickest to advance.

use core::hint::select_unpredictable;
use core::marker::PhantomData;

use crate::kernel::cpu::hint::opaque;
use crate::member::Member;

/// The members from `start + index` up to `end`. Advancing a cursor changes one register, whereas
/// advancing a slice would change two.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a, const W: usize> {
    start: *const Member<W>,
    index: usize,
    end: *const Member<W>,
    members: PhantomData<&'a [Member<W>]>,
}

/// Whether `skip_if` advances `start` rather than `index`. Each load of a scalar merge waits for
/// the previous advance. On x86 the quickest advance is a conditional move of the pointer. Other
/// CPUs add a condition to an index in one instruction, and scale the index at no cost in the load.
const MOVES_POINTER: bool = cfg!(target_arch = "x86_64");

impl<'a, const W: usize> Cursor<'a, W> {
    #[inline(always)]
    pub fn new(members: &'a [Member<W>]) -> Self {
        let (start, end) = (members.as_ptr(), members.as_ptr_range().end);
        Self { start, index: 0, end, members: PhantomData }
    }

    #[inline(always)]
    pub fn place(self) -> *const Member<W> {
        self.start.wrapping_add(if MOVES_POINTER { 0 } else { self.index })
    }

    #[inline(always)]
    pub fn rest(self) -> &'a [Member<W>] {
        // SAFETY: both pointers are in one slice, and `place()` never passes `end`.
        unsafe {
            core::slice::from_raw_parts(self.place(), self.end.offset_from_unsigned(self.place()))
        }
    }

    /// Returns whether at least `count` members are left.
    #[inline(always)]
    pub fn has(self, count: usize) -> bool {
        self.end.addr() - self.place().addr() >= count * W
    }

    /// # Safety
    /// `count` members are left.
    #[inline(always)]
    pub unsafe fn skip(&mut self, count: usize) {
        debug_assert!(self.has(count));
        self.start = self.start.wrapping_add(count);
    }

    /// Skips one member or none, with no branch.
    ///
    /// # Safety
    /// A member is left.
    #[inline(always)]
    pub unsafe fn skip_if(&mut self, condition: bool) {
        debug_assert!(self.has(1));
        if MOVES_POINTER {
            // Without `opaque`, the compiler would turn the condition into a number and add it,
            // instead of using a conditional move.
            let next = opaque(self.start.wrapping_add(1));
            self.start = select_unpredictable(condition, next, self.start);
        } else {
            self.index += usize::from(condition);
        }
    }
}
