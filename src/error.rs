//! Why an operation failed.
#![forbid(unsafe_code)]

use core::ffi::CStr;
use core::fmt;

/// Why an operation failed. A failed operation changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Error {
    /// The allocator refused a request.
    NoMemory,
    /// A required argument is missing: a null pointer in C, or an empty list of sets.
    Argument,
    /// The result would have more than `u32::MAX` members.
    Full,
    /// The set has no members.
    Empty,
    /// The blob has fewer bytes than its header promises.
    Truncated,
    /// The blob has more bytes than its header promises.
    Trailing,
    /// The blob's member width is not 2, 4 or 8.
    Encoding,
    /// The blob's members are unsorted or repeated.
    Order,
    /// The allocator is in use, so the hooks can no longer change.
    Busy,
}

impl Error {
    pub(crate) const fn message(self) -> &'static CStr {
        match self {
            Self::NoMemory => c"out of memory",
            Self::Argument => c"a required pointer is NULL, or no sets were given",
            Self::Full => c"the set would have more than 4294967295 members",
            Self::Empty => c"the set is empty",
            Self::Truncated => c"the blob has fewer bytes than its header promises",
            Self::Trailing => c"the blob has more bytes than its header promises",
            Self::Encoding => c"the member width is not 2, 4 or 8",
            Self::Order => c"the members are unsorted or repeated",
            Self::Busy => c"the hooks cannot change after the first allocation",
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message().to_str().map_err(|_| fmt::Error)?)
    }
}

impl core::error::Error for Error {}
