//! An element of an output array that may be uninitialised, such as an array that a C caller passes
//! for results.

use core::mem::MaybeUninit;

/// A `T` that may be uninitialised, so it can be assigned but not read. A function that fills
/// arrays for both Rust and C takes a slice of any type that implements `From<T>`, so it accepts
/// both `[T]` and `[Slot<T>]`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct Slot<T: Copy>(MaybeUninit<T>);

impl<T: Copy> From<T> for Slot<T> {
    #[inline(always)]
    fn from(value: T) -> Self {
        Self(MaybeUninit::new(value))
    }
}

impl From<bool> for Slot<u8> {
    #[inline(always)]
    fn from(flag: bool) -> Self {
        u8::from(flag).into()
    }
}

impl<T: Copy> Slot<T> {
    /// Copies `values` to the start of `slots`.
    #[inline(always)]
    pub fn copy(values: &[T], slots: &mut [Self]) {
        // SAFETY: a slot has the layout of a `T`, and nothing is written through this slice.
        let values = unsafe { core::slice::from_raw_parts(values.as_ptr().cast(), values.len()) };
        slots[..values.len()].copy_from_slice(values);
    }

    /// Assigns `value` to every slot, and returns the slots as a slice that can be read.
    #[cfg(feature = "capi")]
    #[inline(always)]
    pub fn fill(slots: &mut [Self], value: T) -> &mut [T] {
        slots.fill(value.into());
        // SAFETY: a slot has the layout of a `T`, and every slot has just been initialised.
        unsafe { core::slice::from_raw_parts_mut(slots.as_mut_ptr().cast(), slots.len()) }
    }
}
