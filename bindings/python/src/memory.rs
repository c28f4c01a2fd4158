//! Allocations that fail with an error, where the standard library's would abort.

use std::alloc::{Layout, alloc};
use std::ptr::NonNull;

use intset::{Error, IntSet, IntSetView};

pub fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut values = Vec::new();
    values.try_reserve_exact(capacity).map_err(|_| Error::NoMemory)?;
    Ok(values)
}

pub fn zeros<T: Clone + Default>(len: usize) -> Result<Vec<T>, Error> {
    let mut values = with_capacity(len)?;
    values.resize(len, T::default());
    Ok(values)
}

pub fn push<T>(values: &mut Vec<T>, value: T) -> Result<(), Error> {
    values.try_reserve(1).map_err(|_| Error::NoMemory)?;
    values.push(value);
    Ok(())
}

struct Counted {
    owners: usize,
    set: IntSet,
}

/// The members of a set at one moment: an `Rc<IntSet>` whose allocation may fail.
pub struct Snapshot(NonNull<Counted>);

// SAFETY: a shared reference reaches only the members. The count needs `&mut`, which is not `Send`,
// so it is touched only with the GIL. The block lives while it has an owner.
unsafe impl Sync for Snapshot {}

impl Snapshot {
    /// `take` is called only once there is room.
    pub fn new(take: impl FnOnce() -> IntSet) -> Result<Self, Error> {
        // SAFETY: the layout is not empty, and the new block is for a `Counted`.
        unsafe {
            let block = NonNull::new(alloc(Layout::new::<Counted>())).ok_or(Error::NoMemory)?;
            block.cast().write(Counted { owners: 1, set: take() });
            Ok(Self(block.cast()))
        }
    }

    pub fn share(&mut self) -> Self {
        // SAFETY: see `Sync`.
        unsafe { (*self.0.as_ptr()).owners += 1 };
        Self(self.0)
    }

    pub fn is(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    /// The members, to change. If another owner has them, this one moves to a copy.
    pub fn make_mut(&mut self) -> Result<&mut IntSet, Error> {
        // SAFETY: see `Sync`. The only owner can lend the members.
        unsafe {
            if (*self.0.as_ptr()).owners > 1 {
                let copy = self.try_to_owned()?;
                *self = Self::new(|| copy)?;
            }
            Ok(&mut (*self.0.as_ptr()).set)
        }
    }
}

impl std::ops::Deref for Snapshot {
    type Target = IntSetView;

    fn deref(&self) -> &IntSetView {
        // SAFETY: the members change only through the `&mut` of their only owner.
        unsafe { &(*self.0.as_ptr()).set }
    }
}

impl Drop for Snapshot {
    fn drop(&mut self) {
        // SAFETY: see `Sync`. The block has the allocator and the layout of a `Box`.
        unsafe {
            (*self.0.as_ptr()).owners -= 1;
            if (*self.0.as_ptr()).owners == 0 {
                drop(Box::from_raw(self.0.as_ptr()));
            }
        }
    }
}
