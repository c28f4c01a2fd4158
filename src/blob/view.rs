//! Borrowed views of a blob, which may be at any address.

use core::marker::PhantomData;
use core::ptr::{self, NonNull};
use core::slice;

use super::{HEADER, Header, check_header};
use crate::Error;
use crate::member::{Member, Width};

/// A borrowed set: what `str` is to `String`. It has every operation that only reads.
///
/// An [`IntSet`](crate::IntSet) dereferences to a view, and [`from_bytes`](Self::from_bytes) makes
/// a view of bytes at any address without copying them.
#[repr(C)]
pub struct IntSetView {
    header: Header,
    contents: [u8],
}

impl IntSetView {
    /// Checks the header against the size, as Redis does by default, and trusts the members.
    ///
    /// If they are unsorted or repeated the answers are unspecified, but every operation still
    /// stays in bounds and returns.
    #[inline(always)]
    pub fn from_bytes_shallow(bytes: &[u8]) -> Result<&Self, Error> {
        check_header(bytes)?;
        // SAFETY: the width is known, and `bytes` is just what the header promises.
        Ok(unsafe { Self::from_raw_unchecked(NonNull::from(bytes).cast()) })
    }

    /// Checks and borrows the set at the front of `bytes`, as
    /// [`from_bytes_shallow`](Self::from_bytes_shallow) does. Also returns the bytes that follow
    /// it.
    #[inline]
    pub fn from_prefix_shallow(bytes: &[u8]) -> Result<(&Self, &[u8]), Error> {
        let (header, contents) = bytes.split_first_chunk().ok_or(Error::Truncated)?;
        let promised = Header::from_bytes(header).contents_size();
        let size = HEADER + promised.min(contents.len() as u64) as usize;
        let (blob, rest) = bytes.split_at(size);
        Ok((Self::from_bytes_shallow(blob)?, rest))
    }

    /// # Safety
    /// `blob` points to a header and, if its width is known, to the members it promises. Nothing
    /// changes them during `'a`.
    #[cfg(feature = "capi")]
    #[inline]
    pub(crate) unsafe fn from_raw<'a>(blob: NonNull<u8>) -> Result<&'a Self, Error> {
        // SAFETY: the caller vouches for the bytes, and the width is checked first.
        unsafe {
            blob.cast::<Header>().read().width()?;
            Ok(Self::from_raw_unchecked(blob))
        }
    }

    /// # Safety
    /// `blob` points to a whole blob of a known width, which nothing changes during `'a`.
    #[inline]
    pub(crate) unsafe fn from_raw_unchecked<'a>(blob: NonNull<u8>) -> &'a Self {
        // SAFETY: `Self` has alignment 1, and the slice's length becomes that of `contents`.
        unsafe {
            debug_assert!(blob.cast::<Header>().read().width().is_ok());
            let size = blob.cast::<Header>().read().contents_size() as usize;
            &*(ptr::slice_from_raw_parts(blob.as_ptr(), size) as *const Self)
        }
    }

    /// Returns the blob, as Redis holds it in memory and writes it to disk.
    #[inline]
    pub fn as_bytes(&self) -> &[u8] {
        // SAFETY: the header and the contents are adjacent, initialised bytes.
        unsafe { slice::from_raw_parts(ptr::from_ref(self).cast(), HEADER + self.contents.len()) }
    }

    /// Returns the width of the members. It may be wider than they need:
    /// [`remove`](crate::IntSet::remove) never narrows a set, though some calls do, such as
    /// [`remove_set`](crate::IntSet::remove_set).
    #[inline]
    pub fn width(&self) -> Width {
        // SAFETY: every way to make a view has checked that the encoding is one of `Width`'s
        // values. A `match` here would cost the search a branch.
        unsafe { core::mem::transmute::<u32, Width>(u32::from_le_bytes(self.header.encoding)) }
    }

    /// Returns the number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.header.len()
    }

    /// Returns whether there are no members.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Returns the member at `position`, counting from the smallest.
    #[inline]
    pub fn get(&self, position: usize) -> Option<i64> {
        // Read the eight bytes that end with the member, and shift out the rest. That needs no
        // branch on the width. For the first members, the rest is part of the header.
        let width = self.width().bytes();
        (position < self.len()).then(|| {
            // SAFETY: the header is 8 bytes long, so the 8 bytes at this offset end where the
            // member ends, which is inside the blob.
            let word = unsafe {
                self.as_bytes().as_ptr().add((position + 1) * width).cast::<[u8; 8]>().read()
            };
            i64::from_le_bytes(word) >> (64 - 8 * width)
        })
    }

    #[inline]
    pub(crate) fn thin(&self) -> ThinView<'_> {
        ThinView(NonNull::from(self).cast(), PhantomData)
    }

    /// Returns the members. The width must be `W`.
    #[inline]
    pub(crate) fn members<const W: usize>(&self) -> &[Member<W>] {
        assert!(self.width().bytes() == W);
        // SAFETY: the contents are `len` members of this width, and any address will do.
        unsafe { slice::from_raw_parts(self.contents.as_ptr().cast(), self.len()) }
    }
}

/// A borrowed set as a single pointer, like an element of a C array of sets. The library's own
/// lists of sets use this type too, so that the generic algebra is compiled only once in the C
/// library.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct SetRef<'a>(NonNull<u8>, PhantomData<&'a IntSetView>);

impl<'a> From<&'a IntSetView> for SetRef<'a> {
    #[inline(always)]
    fn from(set: &'a IntSetView) -> Self {
        Self(NonNull::from(set).cast(), PhantomData)
    }
}

impl AsRef<IntSetView> for SetRef<'_> {
    #[inline(always)]
    fn as_ref(&self) -> &IntSetView {
        // SAFETY: the pointer came from a view, or came from C and its header has been checked.
        unsafe { IntSetView::from_raw_unchecked(self.0) }
    }
}

/// A borrowed blob as a single pointer. Its width has not necessarily been checked.
#[derive(Clone, Copy)]
pub(crate) struct ThinView<'a>(NonNull<Header>, PhantomData<&'a IntSetView>);

impl<'a> ThinView<'a> {
    /// # Safety
    /// As for [`IntSetView::from_raw`].
    #[cfg(feature = "capi")]
    #[inline(always)]
    pub unsafe fn from_raw(blob: NonNull<u8>) -> Self {
        Self(blob.cast(), PhantomData)
    }

    #[inline(always)]
    pub fn encoding(self) -> u32 {
        // SAFETY: there is a header.
        u32::from_le_bytes(unsafe { self.0.as_ref() }.encoding)
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        // SAFETY: there is a header.
        u32::from_le_bytes(unsafe { self.0.as_ref() }.length) as usize
    }

    /// # Safety
    /// The width is `W`.
    #[inline(always)]
    pub unsafe fn members<const W: usize>(self) -> &'a [Member<W>] {
        debug_assert!(self.encoding() as usize == W);
        // SAFETY: the header is followed by the members it promises.
        unsafe { slice::from_raw_parts(self.0.add(1).cast().as_ptr(), self.len()) }
    }
}
