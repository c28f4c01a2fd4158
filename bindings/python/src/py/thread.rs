//! Holding the GIL, and letting it go.

use std::marker::PhantomData;

use pyo3_ffi as ffi;

/// Proof that this thread holds the GIL. So is any `Object`. Neither is `Send` or `Sync`.
#[derive(Clone, Copy)]
pub struct Python(PhantomData<*mut ()>);

impl Python {
    /// # Safety
    /// The thread holds the GIL.
    pub(super) unsafe fn assume() -> Self {
        Self(PhantomData)
    }

    /// Runs `work` without the GIL. Being `Send`, it can reach no proof of holding it.
    pub fn detach<T: Send>(self, work: impl FnOnce() -> T + Send) -> T {
        // SAFETY: the GIL is held before and after, and a panic in between aborts.
        unsafe {
            let thread = ffi::PyEval_SaveThread();
            let result = work();
            ffi::PyEval_RestoreThread(thread);
            result
        }
    }

    /// Runs `work` with the collector off, so that no allocation can lead to a finalizer.
    pub fn without_collector<T>(self, work: impl FnOnce() -> T) -> T {
        // SAFETY: the GIL is held.
        unsafe {
            let was_on = ffi::PyGC_Disable() != 0;
            let result = work();
            was_on.then(|| ffi::PyGC_Enable());
            result
        }
    }
}
