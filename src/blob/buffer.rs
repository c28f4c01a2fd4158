//! Buffers in which results are built. A small buffer is on the stack, and a large buffer is
//! allocated through the hooks.

use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::slice;

use super::{Blob, HEADER, Header, blob_size};
use crate::member::Member;
use crate::{Error, hooks};

/// The number of writable bytes past a buffer's capacity, so that a kernel may always store a whole
/// vector. It is two vectors long, because a merge in two streams needs one for each stream.
pub(crate) const SLACK: usize = 128;

pub(crate) const KIB: usize = 1024;

/// Uninitialised storage for a [`Buffer`]. Its size is given in bytes, not members, because the
/// limit on stack use is in bytes.
#[repr(C)]
pub(crate) struct Stack<const W: usize, const BYTES: usize>(
    MaybeUninit<([u8; BYTES], [u8; SLACK])>,
);

impl<const W: usize, const BYTES: usize> Stack<W, BYTES> {
    pub const CAPACITY: usize = BYTES / W;

    #[inline(always)]
    pub const fn new() -> Self {
        Self(MaybeUninit::uninit())
    }

    /// Returns an empty buffer for `CAPACITY` members.
    #[inline]
    pub fn buffer(&mut self) -> Buffer<'_, W> {
        let start = NonNull::from(&mut self.0).cast();
        Buffer { start, len: 0, capacity: Self::CAPACITY, on_heap: false, storage: PhantomData }
    }

    /// Returns an empty buffer for at least `capacity` members. It is on the heap if they do not
    /// fit in this storage.
    #[inline]
    pub fn buffer_for(&mut self, capacity: usize) -> Result<Buffer<'_, W>, Error> {
        if capacity <= Self::CAPACITY { Ok(self.buffer()) } else { Buffer::on_heap(capacity) }
    }
}

/// A `Vec`-like array of members with a fixed capacity. Writing past the capacity panics.
pub(crate) struct Buffer<'a, const W: usize> {
    /// `len` initialised members, then room up to `capacity`, then `SLACK` bytes.
    start: NonNull<Member<W>>,
    len: usize,
    capacity: usize,
    /// Whether the buffer owns a block, which begins one header before `start`.
    on_heap: bool,
    storage: PhantomData<&'a mut ()>,
}

impl<const W: usize> Buffer<'_, W> {
    pub fn on_heap(capacity: usize) -> Result<Self, Error> {
        let block = hooks::allocate_buffer(blob_size(W, capacity.saturating_add(SLACK / W))?)?;
        // SAFETY: the block is larger than a header.
        let start = unsafe { block.add(HEADER) }.cast();
        Ok(Self { start, len: 0, capacity, on_heap: true, storage: PhantomData })
    }

    /// Returns a buffer on the heap that holds `len` zeros.
    pub fn zeroed(len: usize) -> Result<Self, Error> {
        let mut buffer = Self::on_heap(len)?;
        // SAFETY: there is room for `len` members, and any bytes are a member.
        unsafe {
            buffer.room_for(len).write_bytes(0, len);
            buffer.advance(len);
        }
        Ok(buffer)
    }

    /// Returns how many more members fit.
    #[inline]
    pub fn spare(&self) -> usize {
        self.capacity - self.len
    }

    /// Returns the capacity that both buffers can have after an even [`split`](Self::split).
    #[inline]
    pub fn half(&self) -> usize {
        self.capacity.saturating_sub(SLACK / W) / 2
    }

    /// Empties this buffer, and divides its storage between two new buffers. The first has room for
    /// `first` members, and the second gets the remaining room, which may be none.
    #[inline]
    pub fn split(&mut self, first: usize) -> [Buffer<'_, W>; 2] {
        assert!(first <= self.capacity);
        self.len = 0;
        let cut = (first + SLACK / W).min(self.capacity);
        // SAFETY: `cut` is within the storage. Neither buffer's slack covers the other's members.
        let second = unsafe { self.start.add(cut) };
        [(self.start, first), (second, self.capacity - cut)].map(|(start, capacity)| Buffer {
            start,
            len: 0,
            capacity,
            on_heap: false,
            storage: PhantomData,
        })
    }

    /// Returns a pointer to where the next member goes. `count` members and `SLACK` more bytes may
    /// be written there.
    #[inline]
    pub fn room_for(&mut self, count: usize) -> *mut Member<W> {
        assert!(count <= self.spare());
        // SAFETY: `len` is within the storage.
        unsafe { self.start.add(self.len).as_ptr() }
    }

    /// # Safety
    /// `count` members have been written, within what `room_for` granted.
    #[inline]
    pub unsafe fn advance(&mut self, count: usize) {
        debug_assert!(count <= self.spare());
        self.len += count;
    }

    #[inline]
    pub fn push(&mut self, member: Member<W>) {
        self.append(&[member]);
    }

    #[inline]
    pub fn append(&mut self, members: &[Member<W>]) {
        // SAFETY: `room_for` checks the capacity, and `members` cannot borrow from `self`.
        unsafe {
            self.room_for(members.len()).copy_from_nonoverlapping(members.as_ptr(), members.len());
            self.advance(members.len());
        }
    }

    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    /// Converts the buffer to a blob. A heap buffer that is at least a sixteenth full becomes the
    /// blob without a copy.
    #[inline(always)]
    pub fn into_blob(self) -> Result<Blob, Error> {
        // Copy a nearly empty buffer. A large block that is shrunk to a few bytes may still occupy
        // a whole page and a memory mapping of its own.
        if !self.on_heap || self.len < self.capacity / 16 {
            return Blob::new(&self);
        }
        let header = Header::word(W, self.len)?;
        let this = ManuallyDrop::new(self);
        // SAFETY: the blob takes ownership of the block, which has a blob's layout: room for the
        // header was reserved, and `len` members follow it. Shrinking cannot fail.
        unsafe {
            let block = this.start.cast::<u8>().sub(HEADER);
            block.cast().write_unaligned(header);
            hooks::shrink_buffer(block, HEADER + this.capacity * W + SLACK, HEADER + this.len * W)
                .map(Blob)
        }
    }
}

impl<const W: usize> Deref for Buffer<'_, W> {
    type Target = [Member<W>];

    #[inline]
    fn deref(&self) -> &[Member<W>] {
        // SAFETY: the first `len` members are initialised.
        unsafe { slice::from_raw_parts(self.start.as_ptr(), self.len) }
    }
}

impl<const W: usize> DerefMut for Buffer<'_, W> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Member<W>] {
        // SAFETY: the first `len` members are initialised, and the storage is this buffer's alone.
        unsafe { slice::from_raw_parts_mut(self.start.as_ptr(), self.len) }
    }
}

impl<const W: usize> Drop for Buffer<'_, W> {
    #[inline]
    fn drop(&mut self) {
        if self.on_heap {
            // SAFETY: the block is ours and begins one header before `start`.
            unsafe { hooks::release_buffer(self.start.cast::<u8>().sub(HEADER)) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_slack_of_one_half_does_not_reach_the_other() {
        for first in [0, 1, 100, 200] {
            let mut stack = Stack::<4, KIB>::new();
            let mut whole = stack.buffer();
            let [mut a, mut b] = whole.split(first);
            let members = [Member::wrap(7); 24];
            b.append(&members);
            // SAFETY: `room_for` grants these members and the slack.
            unsafe { a.room_for(first).cast::<u8>().write_bytes(0, 4 * first + SLACK) };
            assert_eq!(*b, members);
        }
    }
}
