//! Ending the process with a message, without allocating.

use core::ffi::CStr;

use crate::hooks;

/// Reports `libintset: <place>: <cause>` through the `fatal` hook.
#[cold]
#[inline(never)]
pub(super) fn fatal(place: &str, cause: &CStr) -> ! {
    report(&[place.as_bytes(), b": ", cause.to_bytes()])
}

/// Reports a panic as a fatal error, with its file and line, and ends the process. The C libraries'
/// panic handler calls this. A panic is always a bug in the library.
pub fn report_panic(info: &core::panic::PanicInfo) -> ! {
    let (file, line) = info.location().map_or(("", 0), |at| (at.file(), at.line()));
    // Format the line number by hand, because `core::fmt` would add several kilobytes of code.
    let (mut digits, mut rest) = ([0; 10], line);
    let digits = &mut digits[..=line.max(1).ilog10() as usize];
    for digit in digits.iter_mut().rev() {
        (*digit, rest) = (b'0' + (rest % 10) as u8, rest / 10);
    }
    // Keep only the end of a long path. That is the most useful part, and the message needs room
    // for the line number.
    let file = &file.as_bytes()[file.len().saturating_sub(200)..];
    report(&[file, b":", digits, b": internal error"])
}

#[inline(never)]
fn report(parts: &[&[u8]]) -> ! {
    let mut message = [0; 256];
    let text = b"libintset: ".iter().chain(parts.iter().copied().flatten());
    // Leave the last byte zero, to terminate the string.
    message[..255].iter_mut().zip(text).for_each(|(slot, byte)| *slot = *byte);
    hooks::fatal(CStr::from_bytes_until_nul(&message).unwrap_or_default())
}
