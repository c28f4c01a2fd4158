//! The memory layout, and the types that own or borrow it.
//!
//! ```text
//! | encoding: u32 | length: u32 | length members of `encoding` bytes |
//! ```
//!
//! Every field is little-endian, and a blob may be at any address. Memory safety depends only on
//! the header, and never on the members being sorted.

mod buffer;
mod large;
mod list;
mod part;
mod slot;
mod view;

use core::ops::Range;
use core::ptr::NonNull;
use core::slice;

pub(crate) use buffer::{Buffer, KIB, SLACK, Stack};
pub(crate) use list::List;
pub(crate) use part::Part;
pub(crate) use slot::Slot;
pub use view::IntSetView;
pub(crate) use view::{SetRef, ThinView};

use crate::member::{Member, Width};
use crate::{Error, hooks};

const HEADER: usize = size_of::<Header>();

#[derive(Clone, Copy)]
#[repr(C)]
struct Header {
    encoding: [u8; 4],
    length: [u8; 4],
}

impl Header {
    #[inline(always)]
    fn from_bytes(&[a, b, c, d, ref length @ ..]: &[u8; HEADER]) -> Self {
        Self { encoding: [a, b, c, d], length: *length }
    }

    /// Returns a header as one `u64`, so that it can be written with one store. A load of the
    /// header that follows then does not stall.
    #[inline]
    fn word(width: usize, len: usize) -> Result<u64, Error> {
        let length = u32::try_from(len).map_err(|_| Error::Full)?;
        Ok((width as u64 | u64::from(length) << 32).to_le())
    }

    #[inline]
    fn width(self) -> Result<Width, Error> {
        match u32::from_le_bytes(self.encoding) {
            2 => Ok(Width::I16),
            4 => Ok(Width::I32),
            8 => Ok(Width::I64),
            _ => Err(Error::Encoding),
        }
    }

    #[inline]
    fn len(self) -> usize {
        u32::from_le_bytes(self.length) as usize
    }

    /// Checks that the header describes exactly `contents_size` bytes of members, and returns the
    /// width.
    #[inline(always)]
    fn check(self, contents_size: usize) -> Result<Width, Error> {
        let width = self.width()?;
        match (contents_size as u64).cmp(&self.contents_size()) {
            core::cmp::Ordering::Less => Err(Error::Truncated),
            core::cmp::Ordering::Greater => Err(Error::Trailing),
            core::cmp::Ordering::Equal => Ok(width),
        }
    }

    /// Returns the number of bytes after the header. The product is computed in 64 bits, so it
    /// cannot overflow on any CPU.
    #[inline]
    fn contents_size(self) -> u64 {
        u64::from(u32::from_le_bytes(self.encoding)) * self.len() as u64
    }
}

/// Checks a blob's header against its size, and returns the width and the bytes of the members.
#[inline(always)]
pub(crate) fn check_header(bytes: &[u8]) -> Result<(Width, &[u8]), Error> {
    let (header, contents) = bytes.split_first_chunk().ok_or(Error::Truncated)?;
    Ok((Header::from_bytes(header).check(contents.len())?, contents))
}

/// Returns the size in bytes of a blob of `len` members, or an error if no allocation can be that
/// large.
#[inline]
fn blob_size(width: usize, len: usize) -> Result<usize, Error> {
    let most = (isize::MAX as usize - HEADER) / width;
    if len <= most { Ok(HEADER + len * width) } else { Err(Error::NoMemory) }
}

/// Casts a slice of `Member<F>` to a slice of `Member<T>`. `F` and `T` must be equal.
#[inline(always)]
pub(crate) fn same_width<const F: usize, const T: usize>(members: &[Member<F>]) -> &[Member<T>] {
    assert!(F == T);
    // SAFETY: `F` equals `T`, so the two types are the same.
    unsafe { slice::from_raw_parts(members.as_ptr().cast(), members.len()) }
}

#[inline(always)]
pub(crate) fn members_of<const W: usize>(bytes: &[u8]) -> &[Member<W>] {
    // SAFETY: any `W` bytes, at any address, are a member.
    unsafe { slice::from_raw_parts(bytes.as_ptr().cast(), bytes.len() / W) }
}

#[inline(always)]
pub(crate) fn bytes_of<const W: usize>(members: &[Member<W>]) -> &[u8] {
    // SAFETY: a member is `W` initialised bytes.
    unsafe { slice::from_raw_parts(members.as_ptr().cast(), size_of_val(members)) }
}

#[inline(always)]
pub(crate) fn bytes_mut<const W: usize>(members: &mut [Member<W>]) -> &mut [u8] {
    // SAFETY: a member is `W` initialised bytes, and any bytes are a member.
    unsafe { slice::from_raw_parts_mut(members.as_mut_ptr().cast(), size_of_val(members)) }
}

/// Owns one block from the hooks: a header with a known width, and the members it promises.
#[repr(transparent)]
pub(crate) struct Blob(NonNull<u8>);

// SAFETY: a blob is plain bytes with one owner, and the hooks may be called from any thread.
unsafe impl Send for Blob {}
// SAFETY: nothing is written through a shared reference.
unsafe impl Sync for Blob {}

impl Blob {
    /// Allocates a blob that holds a copy of `members`.
    #[inline]
    pub fn new<const W: usize>(members: &[Member<W>]) -> Result<Self, Error> {
        let header = Header::word(W, members.len())?;
        let block = hooks::allocate(blob_size(W, members.len())?)?;
        // SAFETY: the block is new, with room for the header and the members.
        unsafe {
            block.cast().write_unaligned(header);
            block.add(HEADER).cast().copy_from_nonoverlapping(
                NonNull::from(members).cast::<Member<W>>(),
                members.len(),
            );
        }
        Ok(Self(block))
    }

    /// Copies the blob at `start`, and checks its header. Each byte is read only once, so the copy
    /// has the header that was checked, even if the source changes meanwhile.
    ///
    /// # Safety
    /// `size` bytes can be read at `start`.
    pub unsafe fn copy_from(start: *const u8, size: usize) -> Result<Self, Error> {
        let contents_size = size.checked_sub(HEADER).ok_or(Error::Truncated)?;
        // SAFETY: `size` covers a header, and `Header` has alignment 1.
        let header = unsafe { start.cast::<Header>().read_volatile() };
        header.check(contents_size)?;
        let block = hooks::allocate(size)?;
        // SAFETY: the block is new, and has the size that the header promises.
        unsafe {
            block.cast().write(header);
            block.add(HEADER).as_ptr().copy_from_nonoverlapping(start.add(HEADER), contents_size);
        }
        Ok(Self(block))
    }

    #[inline]
    pub fn view(&self) -> &IntSetView {
        // SAFETY: the block is a whole blob, and it is borrowed along with `self`.
        unsafe { IntSetView::from_raw_unchecked(self.0) }
    }

    #[inline]
    pub fn contents_mut(&mut self) -> &mut [u8] {
        let size = self.view().as_bytes().len() - HEADER;
        // SAFETY: that many initialised bytes follow the header, and `self` is borrowed mutably.
        unsafe { slice::from_raw_parts_mut(self.0.add(HEADER).as_ptr(), size) }
    }

    /// Returns the members. The width must be `W`.
    #[inline]
    pub fn members_mut<const W: usize>(&mut self) -> &mut [Member<W>] {
        let len = self.view().members::<W>().len();
        // SAFETY: that many members follow the header, and `self` is borrowed mutably.
        unsafe { slice::from_raw_parts_mut(self.0.add(HEADER).cast().as_ptr(), len) }
    }

    /// Resizes the block and writes the header.
    ///
    /// # Safety
    /// `width` is 2, 4 or 8. On success the caller initialises any bytes past the old size.
    #[inline(always)]
    unsafe fn resize(&mut self, width: usize, len: usize) -> Result<(), Error> {
        debug_assert!(matches!(width, 2 | 4 | 8));
        let header = Header::word(width, len)?;
        let old = self.view().as_bytes().len();
        // SAFETY: the block is ours and holds `old` bytes; the new one has room for a header.
        unsafe {
            self.0 = hooks::resize(self.0, old, blob_size(width, len)?)?;
            self.0.cast().write_unaligned(header);
        }
        Ok(())
    }

    /// Grows the blob to `len` members of `width`. The existing bytes are not converted to the new
    /// width, and the added bytes are zero.
    pub fn grow(&mut self, width: Width, len: usize) -> Result<(), Error> {
        let (old, new) = (self.view().as_bytes().len(), blob_size(width.bytes(), len)?);
        assert!(old <= new);
        // SAFETY: the bytes between the old size and the new one are zeroed at once.
        unsafe {
            self.resize(width.bytes(), len)?;
            self.0.add(old).write_bytes(0, new - old);
        }
        Ok(())
    }

    /// Shrinks the blob to `len` members of `width`. The remaining bytes are not converted to the
    /// new width.
    #[inline(always)]
    pub fn shrink(&mut self, width: Width, len: usize) {
        assert!(width <= self.view().width() && len <= self.view().len());
        // SAFETY: the blob does not grow, so there is nothing to initialise.
        let shrunk = unsafe { self.resize(width.bytes(), len) };
        debug_assert!(shrunk.is_ok());
    }

    /// Puts `member` at position `at`. The blob's width must be `W`.
    #[inline(always)]
    pub fn insert<const W: usize>(&mut self, at: usize, member: Member<W>) -> Result<(), Error> {
        let len = self.view().members::<W>().len();
        assert!(at <= len);
        // SAFETY: the block grows by one member; the move and the write initialise it.
        unsafe {
            self.resize(W, len + 1)?;
            let slot = self.0.add(HEADER).cast::<Member<W>>().add(at);
            if at < len {
                slot.copy_to(slot.add(1), len - at);
            }
            slot.write(member);
        }
        Ok(())
    }

    /// Keeps the first `stay` members, and replaces the rest with `members`. The blob's width must
    /// be `W`.
    #[inline(always)]
    pub fn replace_end<const W: usize>(
        &mut self,
        stay: usize,
        members: &[Member<W>],
    ) -> Result<(), Error> {
        assert!(stay <= self.view().members::<W>().len());
        // SAFETY: the copy initialises all that follows the members that stay. `members` cannot
        // borrow from `self`.
        unsafe {
            self.resize(W, stay + members.len())?;
            let end = self.0.add(HEADER).cast::<Member<W>>().add(stay);
            end.as_ptr().copy_from_nonoverlapping(members.as_ptr(), members.len());
        }
        Ok(())
    }

    /// Cuts out the members at `positions`. The blob's width must be `W`.
    #[inline(always)]
    pub fn remove<const W: usize>(&mut self, positions: Range<usize>) {
        let (width, len) = (self.view().width(), self.view().len());
        self.members_mut::<W>().copy_within(positions.end.., positions.start);
        self.shrink(width, len - positions.len());
    }
}

#[cfg(feature = "capi")]
impl Blob {
    /// # Safety
    /// `block` came from the hooks' allocator, holds a whole blob of a known width, and has no
    /// other owner.
    #[inline]
    pub unsafe fn from_raw(block: NonNull<u8>) -> Self {
        Self(block)
    }

    #[inline]
    pub fn into_raw(self) -> NonNull<u8> {
        core::mem::ManuallyDrop::new(self).0
    }
}

impl Drop for Blob {
    #[inline]
    fn drop(&mut self) {
        // SAFETY: the block is ours, and this is its last use.
        unsafe { hooks::release(self.0) }
    }
}
