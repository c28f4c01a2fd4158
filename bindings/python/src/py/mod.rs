//! The part of Python's stable C API that the module uses, made safe.
//!
//! PyO3's own layer is not used. It keeps one interpreter's objects in statics, attaches to the
//! interpreter while that exits, and aborts when memory runs out. This one does none of those.

/// Methods that are one call to a function which takes objects of any class.
macro_rules! calls {
    ($($(#[$doc:meta])* $name:ident $parameters:tt -> $Result:ty = $call:expr;)+) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name $parameters -> $Result {
            // SAFETY: the objects are live, and `self` proves that the GIL is held.
            unsafe { $call }
        }
    )+};
}

/// An enum of Python's own static objects, which every interpreter shares.
macro_rules! shared_objects {
    ($Enum:ident -> $Pointer:ty { $($Name:ident = $pointer:expr,)+ }) => {
        #[derive(Clone, Copy)]
        pub enum $Enum { $($Name),+ }

        impl $Enum {
            #[allow(unused_unsafe)]
            pub fn as_ptr(self) -> $Pointer {
                // SAFETY: these never change.
                unsafe { match self { $(Self::$Name => $pointer),+ } }
            }
        }
    };
}

mod error;
mod make;
pub mod method;
mod object;
mod thread;

pub use error::{Exception, Failure, Result};
pub use make::IntoObject;
pub use object::{Builtin, Comparison, Iter, Lent, Object, lend, own};
pub use thread::Python;
