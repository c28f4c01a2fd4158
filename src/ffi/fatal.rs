//! Ending the process with a message, without allocating.

use core::ffi::CStr;

use crate::hooks;

/// Reports `libintset: <place>: <cause>` through the `fatal` hook.
#[cold]
#[inline(never)]
pub(super) fn fatal(place: &str, cause: &CStr) -> ! {
    report(&[place.as_bytes(), b": ", cause.to_bytes()])
}

/// For the C libraries' panic handler. A panic is a bug in the library, and ends the process like
/// any other fatal error, with its file and line as the place.
pub fn report_panic(info: &core::panic::PanicInfo) -> ! {
    let (file, line) = info.location().map_or(("", 0), |at| (at.file(), at.line()));
    // `core::fmt` would add several kilobytes.
    let (mut digits, mut rest) = ([0; 10], line);
    let digits = &mut digits[..=line.max(1).ilog10() as usize];
    for digit in digits.iter_mut().rev() {
        (*digit, rest) = (b'0' + (rest % 10) as u8, rest / 10);
    }
    // The end of a long path says the most, and must leave room for the line.
    let file = &file.as_bytes()[file.len().saturating_sub(200)..];
    report(&[file, b":", digits, b": internal error"])
}

#[inline(never)]
fn report(parts: &[&[u8]]) -> ! {
    let mut message = [0; 256];
    let text = b"libintset: ".iter().chain(parts.iter().copied().flatten());
    // The last byte stays zero.
    message[..255].iter_mut().zip(text).for_each(|(slot, byte)| *slot = *byte);
    hooks::fatal(CStr::from_bytes_until_nul(&message).unwrap_or_default())
}
