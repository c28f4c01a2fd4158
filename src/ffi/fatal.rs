//! Ending the process with a message, without allocating.

use core::ffi::CStr;

use crate::hooks;

/// Reports `libintset: <place>: <cause>` through the `fatal` hook.
#[cold]
#[inline(never)]
pub(super) fn fatal(place: &str, cause: &CStr) -> ! {
    let mut message = [0; 256];
    let text = [b"libintset: ", place.as_bytes(), b": ", cause.to_bytes()].into_iter().flatten();
    // The last byte stays zero.
    message[..255].iter_mut().zip(text).for_each(|(slot, byte)| *slot = *byte);
    hooks::fatal(CStr::from_bytes_until_nul(&message).unwrap_or(cause))
}

/// For the C libraries' panic handler. A panic is a bug in the library, and ends the process like
/// any other fatal error. The stack trace says where: naming the line would keep 7 KB of locations.
pub fn report_panic(_: &core::panic::PanicInfo) -> ! {
    hooks::fatal(c"libintset: internal error")
}
