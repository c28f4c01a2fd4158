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
/// any other fatal error.
pub fn report_panic(info: &core::panic::PanicInfo) -> ! {
    let (file, mut line) = info.location().map_or(("?", 0), |at| (at.file(), at.line()));
    // Spelling the number by hand keeps core's formatting code out of the library.
    let mut cause = *b"internal error on line 0000\0";
    for digit in cause.iter_mut().rev().skip(1).take(4) {
        (*digit, line) = (b'0' + (line % 10) as u8, line / 10);
    }
    fatal(file, CStr::from_bytes_until_nul(&cause).unwrap_or_default())
}
