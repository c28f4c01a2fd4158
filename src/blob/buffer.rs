//! Buffers in which results are built. A small buffer is on the stack, and a large buffer is
//! allocated through the hooks.

use core::marker::PhantomData;
use core::mem::{ManuallyDrop, MaybeUninit};
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::slice;

use super::{Blob, HEADER, Header, blob_size, large};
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
    #[inline(never)]
    pub fn on_heap(capacity: usize) -> Result<Self, Error> {
        if let spare @ 1.. = large::headroom(Self::block_size(capacity)?) / W
            && let Ok(roomy) = hooks::keeping_errno(|| Self::allocate(capacity + spare))
        {
            return Ok(roomy);
        }
        Self::allocate(capacity)
    }

    #[inline(never)]
    fn allocate(capacity: usize) -> Result<Self, Error> {
        let block = hooks::allocate(Self::block_size(capacity)?)?;
        // SAFETY: the block is larger than a header.
        let start = unsafe { block.add(HEADER) }.cast();
        Ok(Self { start, len: 0, capacity, on_heap: true, storage: PhantomData })
    }

    #[inline(never)]
    fn block_size(capacity: usize) -> Result<usize, Error> {
        blob_size(W, capacity.saturating_add(SLACK / W)).map(large::rounded)
    }

    /// Makes room for `count` more members, on the heap if they do not fit where the buffer is.
    #[inline]
    pub fn reserve(&mut self, count: usize) -> Result<(), Error> {
        if count <= self.spare() { Ok(()) } else { self.grow(self.len.saturating_add(count)) }
    }

    #[inline(never)]
    fn grow(&mut self, needed: usize) -> Result<(), Error> {
        if !self.on_heap {
            let mut larger = Buffer::on_heap(needed)?;
            larger.append(self);
            *self = larger;
            return Ok(());
        }
        let capacity = needed.max(self.capacity.saturating_add(self.capacity / 2));
        let (old, new) = (Self::block_size(self.capacity)?, Self::block_size(capacity)?);
        // SAFETY: the block is ours, begins one header before `start`, and has at least `old` bytes.
        unsafe {
            let block = hooks::resize(self.start.cast::<u8>().sub(HEADER), old, new)?;
            (self.start, self.capacity) = (block.add(HEADER).cast(), capacity);
        }
        Ok(())
    }

    /// Appends `count` zeros.
    pub fn append_zeros(&mut self, count: usize) {
        // SAFETY: `room_for` checks the capacity, and any bytes are a member.
        unsafe {
            self.room_for(count).write_bytes(0, count);
            self.advance(count);
        }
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
        self.len = 0;
        self.split_spare(first)
    }

    /// Empties this buffer, and divides its storage among `N` new buffers. The first takes over the
    /// members. Each has room for just that many, except the last, which gets the remaining room.
    #[inline(never)]
    pub fn split_like<const N: usize>(&mut self) -> [Buffer<'_, W>; N] {
        let len = core::mem::take(&mut self.len);
        let stride = len + SLACK / W;
        assert!(N > 1 && stride <= self.capacity / (N - 1));
        core::array::from_fn(|n| Buffer {
            // SAFETY: the offset is within the storage, and no buffer's slack covers the next one.
            start: unsafe { self.start.add(n * stride) },
            len: if n == 0 { len } else { 0 },
            capacity: if n < N - 1 { len } else { self.capacity - n * stride },
            on_heap: false,
            storage: PhantomData,
        })
    }

    #[inline]
    fn split_spare(&mut self, first: usize) -> [Buffer<'_, W>; 2] {
        assert!(first <= self.spare());
        let cut = (self.len + first + SLACK / W).min(self.capacity);
        // SAFETY: both offsets are within the storage. Neither buffer's slack covers the other's
        // members.
        let (end, second) = unsafe { (self.start.add(self.len), self.start.add(cut)) };
        [(end, first), (second, self.capacity - cut)].map(|(start, capacity)| Buffer {
            start,
            len: 0,
            capacity,
            on_heap: false,
            storage: PhantomData,
        })
    }

    /// Divides the spare room between two empty buffers, as [`split`](Self::split) does, and calls
    /// `fill` with them. What it leaves in the first is appended to this buffer, with no copy. The
    /// second is its scratch space.
    #[inline(always)]
    pub fn append_with(&mut self, most: usize, fill: impl FnOnce(&mut Buffer<W>, &mut Buffer<W>)) {
        let [mut added, mut scratch] = self.split_spare(most);
        let end = added.start;
        fill(&mut added, &mut scratch);
        // The first buffer must not have moved to the heap.
        assert!(added.start == end);
        let count = added.len;
        drop([added, scratch]);
        self.len += count;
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

    /// Converts the buffer to a blob. A buffer on the heap usually becomes the blob without a copy.
    #[inline(always)]
    pub fn into_blob(self) -> Result<Blob, Error> {
        if self.on_heap { self.block_into_blob() } else { Blob::new(&self) }
    }

    #[inline(never)]
    fn block_into_blob(self) -> Result<Blob, Error> {
        let (old, new) = (Self::block_size(self.capacity)?, HEADER + self.len * W);
        let is_full = large::rounded(new) == old;
        // A large block that is shrunk to a few bytes may still occupy a whole page and a memory
        // mapping of its own. So copy the members out of a nearly empty buffer too.
        if !is_full
            && (self.len < self.capacity / 16 || large::sets_record(old))
            && let Ok(copy) = hooks::keeping_errno(|| Blob::new(&self))
        {
            return Ok(copy);
        }
        let header = Header::word(W, self.len)?;
        let this = ManuallyDrop::new(self);
        // SAFETY: the blob takes ownership of the block, which has a blob's layout: room for the
        // header was reserved, and `len` members follow it. Shrinking cannot fail.
        unsafe {
            let block = this.start.cast::<u8>().sub(HEADER);
            block.cast().write_unaligned(header);
            if is_full { Ok(block) } else { hooks::resize(block, old, new) }.map(Blob)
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
