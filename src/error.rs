//! Why an operation failed.
#![forbid(unsafe_code)]

use core::ffi::CStr;
use core::fmt;

/// Generates the enum, its messages and the list of its variants from one table, so that they
/// cannot disagree.
macro_rules! errors {
    ($($(#[$doc:meta])+ $name:ident => $message:literal,)+) => {
        /// Why an operation failed. A failed operation changes nothing.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Error {
            $($(#[$doc])+ $name,)+
        }

        impl Error {
            /// Every variant. Only the C interface iterates over them.
            #[cfg(feature = "capi")]
            pub(crate) const ALL: &[Self] = &[$(Self::$name),+];

            const fn text(self) -> &'static CStr {
                match self {
                    $(Self::$name => $message,)+
                }
            }
        }
    };
}

errors! {
    /// The allocator refused a request.
    NoMemory => c"out of memory",
    /// The list of sets is empty.
    Argument => c"no sets were given",
    /// The result would have more than `u32::MAX` members.
    Full => c"the set would have more than 4294967295 members",
    /// The set has no members.
    Empty => c"the set is empty",
    /// The blob has fewer bytes than its header promises.
    Truncated => c"the blob has fewer bytes than its header promises",
    /// The blob has more bytes than its header promises.
    Trailing => c"the blob has more bytes than its header promises",
    /// The blob's member width is not 2, 4 or 8.
    Encoding => c"the member width is not 2, 4 or 8",
    /// The blob's members are unsorted or repeated.
    Order => c"the members are unsorted or repeated",
    /// The allocator is in use, so the hooks can no longer change. Only the C interface has hooks.
    Busy => c"the hooks cannot change after the first allocation",
}

#[cfg(feature = "capi")]
impl Error {
    /// Returns the message for a C caller. It differs for `Argument`, because only C can pass a bad
    /// pointer or count.
    pub(crate) const fn message(self) -> &'static CStr {
        match self {
            Self::Argument => c"a required pointer is NULL, a count or a size is impossible, or no sets were given",
            _ => self.text(),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text().to_str().map_err(|_| fmt::Error)?)
    }
}

impl core::error::Error for Error {}
