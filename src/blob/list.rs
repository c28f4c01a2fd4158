//! A list of plain records, for code that may not use Rust's allocator.

use core::marker::PhantomData;
use core::mem::MaybeUninit;
use core::ops::{Deref, DerefMut};
use core::ptr::NonNull;
use core::slice;

use crate::{Error, hooks};

/// A `Vec`-like array with a fixed capacity, on the stack or allocated through the hooks. Writing
/// past the capacity panics.
pub(crate) struct List<'a, T: Copy> {
    /// The first `len` of these are initialised.
    slots: NonNull<[MaybeUninit<T>]>,
    len: usize,
    /// The block that holds the slots, if the list owns one.
    block: Option<NonNull<u8>>,
    storage: PhantomData<&'a mut [T]>,
}

impl<'a, T: Copy> List<'a, T> {
    /// Returns an empty list in the caller's storage.
    #[inline(always)]
    pub fn within(slots: &'a mut [MaybeUninit<T>]) -> Self {
        Self { slots: slots.into(), len: 0, block: None, storage: PhantomData }
    }

    /// Returns an empty list for `capacity` items. It is on the heap if they do not fit in `slots`.
    #[inline(always)]
    pub fn with_capacity(slots: &'a mut [MaybeUninit<T>], capacity: usize) -> Result<Self, Error> {
        if capacity <= slots.len() { Ok(Self::within(slots)) } else { Self::on_heap(capacity) }
    }

    #[inline(never)]
    fn on_heap(capacity: usize) -> Result<Self, Error> {
        // The hooks may return unaligned blocks, so allocate enough extra bytes to align the start.
        let size = capacity.saturating_mul(size_of::<T>()).saturating_add(align_of::<T>());
        isize::try_from(size).map_err(|_| Error::NoMemory)?;
        let block = hooks::allocate(size)?;
        // SAFETY: the gap is less than the alignment, so it is within the block.
        let start = unsafe { block.add(block.addr().get().wrapping_neg() % align_of::<T>()) };
        let slots = NonNull::slice_from_raw_parts(start.cast(), capacity);
        Ok(Self { slots, len: 0, block: Some(block), storage: PhantomData })
    }

    #[inline(always)]
    fn free_slots(&mut self) -> &mut [MaybeUninit<T>] {
        // SAFETY: the slots are aligned and this list's alone, and may be uninitialised.
        unsafe { &mut self.slots.as_mut()[self.len..] }
    }

    #[inline(always)]
    pub fn push(&mut self, item: T) {
        self.free_slots()[0].write(item);
        self.len += 1;
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<T> {
        self.last().copied().inspect(|_| self.len -= 1)
    }
}

impl<T: Copy> Deref for List<'_, T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the first `len` slots are initialised.
        unsafe { slice::from_raw_parts(self.slots.as_ptr().cast(), self.len) }
    }
}

impl<T: Copy> DerefMut for List<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the first `len` slots are initialised, and `self` is borrowed mutably.
        unsafe { slice::from_raw_parts_mut(self.slots.as_ptr().cast(), self.len) }
    }
}

impl<T: Copy> Drop for List<'_, T> {
    #[inline]
    fn drop(&mut self) {
        if let Some(block) = self.block {
            // SAFETY: the block is ours, and this is its last use.
            unsafe { hooks::release_buffer(block) }
        }
    }
}
