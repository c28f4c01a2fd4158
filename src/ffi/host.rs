//! Status codes, hooks, and facts about the library.

use core::ffi::{CStr, c_char, c_int, c_void};
use core::mem::{MaybeUninit, offset_of};

use crate::hooks::{self, Hooks};
use crate::{Backend, Error};

/// What a function that can fail returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C)]
pub enum intsetStatus {
    /// Success.
    INTSET_OK = 0,
    /// An allocation failed.
    INTSET_ERR_NOMEM = 1,
    /// A required pointer is NULL, a count or a size is impossible, or no sets were given.
    INTSET_ERR_ARG = 2,
    /// The result would have more than UINT32_MAX members.
    INTSET_ERR_FULL = 3,
    /// A random member was requested from a set that has no members.
    INTSET_ERR_EMPTY = 4,
    /// The blob has fewer bytes than its header promises.
    INTSET_ERR_TRUNCATED = 5,
    /// The blob has more bytes than its header promises.
    INTSET_ERR_TRAILING = 6,
    /// The width is not 2, 4 or 8.
    INTSET_ERR_ENCODING = 7,
    /// The members are unsorted or repeated.
    INTSET_ERR_ORDER = 8,
    /// Different hooks were given after the first allocation.
    INTSET_ERR_BUSY = 9,
}

impl From<Result<(), Error>> for intsetStatus {
    #[inline]
    fn from(result: Result<(), Error>) -> Self {
        match result {
            Ok(()) => Self::INTSET_OK,
            Err(Error::NoMemory) => Self::INTSET_ERR_NOMEM,
            Err(Error::Argument) => Self::INTSET_ERR_ARG,
            Err(Error::Full) => Self::INTSET_ERR_FULL,
            Err(Error::Empty) => Self::INTSET_ERR_EMPTY,
            Err(Error::Truncated) => Self::INTSET_ERR_TRUNCATED,
            Err(Error::Trailing) => Self::INTSET_ERR_TRAILING,
            Err(Error::Encoding) => Self::INTSET_ERR_ENCODING,
            Err(Error::Order) => Self::INTSET_ERR_ORDER,
            Err(Error::Busy) => Self::INTSET_ERR_BUSY,
        }
    }
}

/// The host's allocator and error handler. Every allocation goes through them, scratch space
/// included, on whichever thread made the call.
///
/// `allocate`, `reallocate`, `release` and `block_size` must return. They may be called in the
/// middle of a change, so a hook that exits by longjmp or by an exception can leave the set
/// damaged.
#[repr(C)]
pub struct intsetHooks {
    /// Like malloc.
    pub allocate: Option<unsafe extern "C" fn(size: usize) -> *mut c_void>,
    /// Like realloc. A failure to shrink is not an error: the set keeps its block.
    pub reallocate: Option<unsafe extern "C" fn(block: *mut c_void, size: usize) -> *mut c_void>,
    /// Like free.
    pub release: Option<unsafe extern "C" fn(block: *mut c_void)>,
    /// Optional. Returns the size of the block that a request for `size` bytes really gets, like
    /// jemalloc's nallocx. A set grows up to that size with no call of `reallocate`, so the answer
    /// must never be too large. The library caches the answers, so they must not change.
    pub block_size: Option<unsafe extern "C" fn(size: usize) -> usize>,
    /// Optional. Receives the message of a fatal error; abort() follows if it returns.
    pub fatal: Option<unsafe extern "C" fn(message: *const c_char)>,
}

/// Replaces libc's allocator; the struct is copied, and its first three hooks are required. Call
/// this at start-up: once anything has been allocated, different hooks give INTSET_ERR_BUSY.
/// Pass `sizeof *hooks` as `sizeof_hooks`. Fields past that size count as NULL, and fields that this
/// release does not know are ignored.
#[inline(always)]
pub unsafe extern "C" fn intsetSetHooks(
    hooks: *const intsetHooks,
    sizeof_hooks: usize,
) -> intsetStatus {
    let whole_fields = sizeof_hooks.is_multiple_of(align_of::<intsetHooks>());
    if hooks.is_null() || !whole_fields || sizeof_hooks < offset_of!(intsetHooks, block_size) {
        return intsetStatus::INTSET_ERR_ARG;
    }
    let mut known = MaybeUninit::<intsetHooks>::zeroed();
    // SAFETY: the caller has `sizeof_hooks` bytes of whole fields, and a zero field is `None`.
    let known = unsafe {
        let size = sizeof_hooks.min(size_of::<intsetHooks>());
        known.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(hooks.cast(), size);
        known.assume_init()
    };
    let intsetHooks {
        allocate: Some(allocate),
        reallocate: Some(reallocate),
        release: Some(release),
        block_size,
        fatal,
    } = known
    else {
        return intsetStatus::INTSET_ERR_ARG;
    };
    // SAFETY: by the contract, the hooks do what their comments say.
    unsafe { hooks::install(Hooks { allocate, reallocate, release, block_size, fatal }) }.into()
}

/// Returns a static description of a status. Any number is accepted.
#[inline(never)]
pub extern "C" fn intsetStrerror(status: c_int) -> *const c_char {
    let error = Error::ALL.iter().find(|&&error| intsetStatus::from(Err(error)) as c_int == status);
    let otherwise = if status == 0 { c"success" } else { c"unknown status" };
    error.map_or(otherwise, |error| error.message()).as_ptr()
}

/// Returns the library's version as a static string, "major.minor.patch". INTSET_VERSION is the
/// version of the header.
#[inline(always)]
pub extern "C" fn intsetVersion() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Returns the back end in use: "avx512", "avx2", "neon" or "portable". It is the best that the CPU
/// supports, unless the environment variable INTSET_BACKEND names another supported back end.
#[inline(never)]
pub extern "C" fn intsetBackend() -> *const c_char {
    CStr::as_ptr(Backend::active().name())
}
