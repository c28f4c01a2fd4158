//! The host's allocator and fatal-error handler. The defaults are libc's.
#![cfg_attr(not(feature = "capi"), allow(dead_code))]

use core::cell::UnsafeCell;
use core::ffi::{CStr, c_char, c_void};
use core::ptr::NonNull;
use core::sync::atomic::{AtomicU8, AtomicU16, Ordering};

use crate::Error;

#[derive(Clone, Copy)]
pub(crate) struct Hooks {
    pub allocate: unsafe extern "C" fn(usize) -> *mut c_void,
    pub reallocate: unsafe extern "C" fn(*mut c_void, usize) -> *mut c_void,
    pub release: unsafe extern "C" fn(*mut c_void),
    pub block_size: Option<unsafe extern "C" fn(usize) -> usize>,
    pub fatal: Option<unsafe extern "C" fn(*const c_char)>,
}

impl Hooks {
    fn addresses(&self) -> [usize; 5] {
        [
            self.allocate as usize,
            self.reallocate as usize,
            self.release as usize,
            self.block_size.map_or(0, |hook| hook as usize),
            self.fatal.map_or(0, |hook| hook as usize),
        ]
    }
}

/// The hooks may be replaced.
const OPEN: u8 = 0;
/// One thread is replacing the hooks.
const WRITING: u8 = 1;
/// The hooks have been used, and never change again.
const SEALED: u8 = 2;

struct Registry {
    state: AtomicU8,
    hooks: UnsafeCell<Hooks>,
}

// SAFETY: `hooks` is written only by the thread that moved `state` to WRITING, and is read only
// once `state` is SEALED, which is final.
unsafe impl Sync for Registry {}

static REGISTRY: Registry = Registry {
    state: AtomicU8::new(OPEN),
    hooks: UnsafeCell::new(Hooks {
        allocate: libc::malloc,
        reallocate: libc::realloc,
        release: libc::free,
        block_size: None,
        fatal: None,
    }),
};

/// Changes the registry's state from OPEN to `next`, waiting while another thread is writing.
/// Returns false if the registry is already sealed.
#[cold]
#[inline(never)]
fn leave_open(next: u8) -> bool {
    loop {
        match REGISTRY.state.compare_exchange(OPEN, next, Ordering::AcqRel, Ordering::Acquire) {
            Ok(_) => return true,
            Err(SEALED) => return false,
            Err(_) => core::hint::spin_loop(),
        }
    }
}

#[inline(always)]
fn sealed() -> &'static Hooks {
    if REGISTRY.state.load(Ordering::Acquire) != SEALED {
        leave_open(SEALED);
    }
    // SAFETY: the registry is sealed, so nothing writes to it.
    unsafe { &*REGISTRY.hooks.get() }
}

/// # Safety
/// The hooks behave as `intset.h` describes, for the rest of the process's life.
pub(crate) unsafe fn install(hooks: Hooks) -> Result<(), Error> {
    if !leave_open(WRITING) {
        let same = sealed().addresses() == hooks.addresses();
        return if same { Ok(()) } else { Err(Error::Busy) };
    }
    // SAFETY: this thread holds the WRITING state.
    unsafe { REGISTRY.hooks.get().write(hooks) };
    REGISTRY.state.store(OPEN, Ordering::Release);
    Ok(())
}

#[inline]
pub(crate) fn allocate(size: usize) -> Result<NonNull<u8>, Error> {
    // SAFETY: `allocate` takes any size, like malloc.
    NonNull::new(unsafe { (sealed().allocate)(size) }.cast()).ok_or(Error::NoMemory)
}

/// Returns whether blocks come straight from `malloc`, and not from a function of the host's.
#[inline]
pub(crate) fn are_malloc() -> bool {
    core::ptr::fn_addr_eq(sealed().allocate, libc::malloc as unsafe extern "C" fn(_) -> _)
}

/// Runs `attempt`, and on Linux restores `errno` afterwards. This is for allocations whose failure
/// the library recovers from, so that a call that succeeds does not leave `ENOMEM` in `errno`.
#[inline(always)]
pub(crate) fn keeping_errno<T>(attempt: impl FnOnce() -> T) -> T {
    #[cfg(target_os = "linux")]
    // SAFETY: this is the thread's own `errno`, which lives as long as the thread.
    unsafe {
        let errno = libc::__errno_location();
        let before = errno.read();
        let result = attempt();
        errno.write(before);
        result
    }
    #[cfg(not(target_os = "linux"))]
    attempt()
}

/// Caches the `block_size` hook's answer for each even size, up to the largest blob within Redis's
/// default limit of 512 members. The index is half the size, and 0 means not cached yet.
static BLOCK_SIZES: [AtomicU16; (8 + 512 * 8) / 2 + 1] = [const { AtomicU16::new(0) }; _];

#[inline(always)]
fn remembered_block_size(hook: unsafe extern "C" fn(usize) -> usize, size: usize) -> usize {
    match BLOCK_SIZES.get(size / 2).map(|memo| memo.load(Ordering::Relaxed)) {
        Some(known @ 1..) => known.into(),
        _ => ask_block_size(hook, size),
    }
}

#[cold]
#[inline(never)]
fn ask_block_size(hook: unsafe extern "C" fn(usize) -> usize, size: usize) -> usize {
    // SAFETY: the hook takes any size.
    let answer = unsafe { hook(size) };
    if let (Some(memo), Ok(answer)) = (BLOCK_SIZES.get(size / 2), u16::try_from(answer)) {
        memo.store(answer, Ordering::Relaxed);
    }
    answer
}

/// Resizes a block from `old` to `new` bytes. Only growth can fail, and then `block` is intact.
///
/// # Safety
/// `block` is live and came from the hooks' allocator, for a request of at least `old` bytes.
#[inline(always)]
pub(crate) unsafe fn resize(
    block: NonNull<u8>,
    old: usize,
    new: usize,
) -> Result<NonNull<u8>, Error> {
    let hooks = sealed();
    // If the block for the smaller size is big enough for the larger size, both sizes get the same
    // block, and there is nothing to do. That takes one `block_size` query instead of two.
    if hooks
        .block_size
        .is_some_and(|hook| remembered_block_size(hook, old.min(new)) >= old.max(new))
    {
        return Ok(block);
    }
    // SAFETY: the caller vouches for the block.
    let moved = unsafe { (hooks.reallocate)(block.as_ptr().cast(), new) };
    NonNull::new(moved.cast()).or((new <= old).then_some(block)).ok_or(Error::NoMemory)
}

/// # Safety
/// `block` is live, came from the hooks' allocator, and is not used again.
#[inline]
pub(crate) unsafe fn release(block: NonNull<u8>) {
    // SAFETY: the caller vouches for the block.
    unsafe { (sealed().release)(block.as_ptr().cast()) }
}

/// As [`release`], for a buffer or a list. They are dropped in so many places that inlining this
/// would cost kilobytes.
///
/// # Safety
/// As for [`release`].
#[inline(never)]
pub(crate) unsafe fn release_buffer(block: NonNull<u8>) {
    // SAFETY: the caller vouches for the block.
    unsafe { release(block) }
}

/// Reports `message` to the host, or to standard error, and aborts.
#[cold]
pub(crate) fn fatal(message: &CStr) -> ! {
    // SAFETY: `message` is a C string, and each write stays within its bytes.
    unsafe {
        match sealed().fatal {
            Some(hook) => hook(message.as_ptr()),
            None => {
                for part in [message, c"\n"] {
                    libc::write(2, part.as_ptr().cast(), part.count_bytes() as _);
                }
            }
        }
        libc::abort()
    }
}
