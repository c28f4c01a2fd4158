//! A slice of a set's members, whose width is known only at run time.

use core::marker::PhantomData;
use core::ops::Range;
use core::ptr::NonNull;
use core::slice;

use super::{HEADER, IntSetView};
use crate::member::{Member, Width};

/// Consecutive members of a borrowed set. Parts of sets of different widths can share a list.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    /// The first of `len` members. It lies in a blob, so at least a header's bytes precede it.
    start: NonNull<u8>,
    len: u32,
    width: Width,
    set: PhantomData<&'a IntSetView>,
}

impl<'a> From<&'a IntSetView> for Part<'a> {
    #[inline(always)]
    fn from(set: &'a IntSetView) -> Self {
        // SAFETY: a view is a header and then its members.
        let start = unsafe { NonNull::from(set).cast::<u8>().add(HEADER) };
        Self { start, len: set.len() as u32, width: set.width(), set: PhantomData }
    }
}

impl<'a> Part<'a> {
    #[inline(always)]
    pub fn len(self) -> usize {
        self.len as usize
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn width(self) -> Width {
        self.width
    }

    /// Returns the member at `index`, in the same way as [`IntSetView::get`].
    #[inline(always)]
    pub fn get(self, index: usize) -> Option<i64> {
        let width = self.width.bytes();
        (index < self.len()).then(|| {
            // SAFETY: these 8 bytes end where the member ends. They start inside the blob, because
            // the header has 8 bytes.
            let word =
                unsafe { self.start.add((index + 1) * width).sub(8).cast::<[u8; 8]>().read() };
            i64::from_le_bytes(word) >> (64 - 8 * width)
        })
    }

    /// Returns the first member and the last, unless there are none.
    #[inline(always)]
    pub fn ends(self) -> Option<[i64; 2]> {
        Some([self.get(0)?, self.get(self.len() - 1)?])
    }

    /// Returns the members at `indices`.
    #[inline(always)]
    pub fn slice(self, indices: Range<usize>) -> Self {
        assert!(indices.start <= indices.end && indices.end <= self.len());
        // SAFETY: the new start is within the members, or just past them.
        let start = unsafe { self.start.add(indices.start * self.width.bytes()) };
        Self { start, len: (indices.end - indices.start) as u32, ..self }
    }

    /// Returns the members. The width must be `W`.
    #[inline(always)]
    pub fn members<const W: usize>(self) -> &'a [Member<W>] {
        assert!(self.width.bytes() == W);
        // SAFETY: there are `len` members of this width, which are borrowed for `'a`.
        unsafe { slice::from_raw_parts(self.start.cast().as_ptr(), self.len()) }
    }
}
