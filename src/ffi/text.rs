//! Converting values from and to the text that a server's clients send and receive.

use core::ffi::c_char;

use super::arguments::{array, or_die, produce, slots};
use super::intsetStatus;
use crate::Error;
use crate::kernel::text::decimal::parse_each;
use crate::kernel::text::resp::{RESP_ROOM, write_resp};

/// Reads `n` texts, of `lengths[i]` bytes each, into `values`. Returns how many it read. It
/// stops at the first text that is not a 64-bit integer as printf would write it. For example, it
/// stops at "007", "+1" or "-0".
#[inline(never)]
pub unsafe extern "C" fn intsetParseMany(
    texts: *const *const c_char,
    lengths: *const usize,
    n: usize,
    values: *mut i64,
) -> usize {
    const NAME: &str = "intsetParseMany";
    // SAFETY: the contract in `intset.h`.
    let (texts, lengths, values) = unsafe {
        let texts = or_die(NAME, array(texts, n));
        (texts, or_die(NAME, array(lengths, n)), or_die(NAME, slots(values, n)))
    };
    // SAFETY: the contract in `intset.h`.
    let text =
        |(&text, &len): (&*const c_char, _)| or_die(NAME, unsafe { array(text.cast(), len) });
    parse_each(texts.iter().zip(lengths).map(text), values)
}

/// Writes `n` values as RESP bulk strings, "$2\r\n-7\r\n" for -7, with no array header and no NUL.
/// `*written` becomes their size. `text` has `size` bytes, and any of them may be overwritten.
/// If `size` is less than 32 * n, the call returns INTSET_ERR_ARG.
#[inline(always)]
pub unsafe extern "C" fn intsetWriteResp(
    values: *const i64,
    n: usize,
    text: *mut c_char,
    size: usize,
    written: *mut usize,
) -> intsetStatus {
    // SAFETY: the contract; only the bytes that may be written are borrowed.
    unsafe {
        produce(written, || {
            let room = n.checked_mul(RESP_ROOM).filter(|&room| room <= size);
            Ok(write_resp(
                array(values, n)?,
                slots(text.cast::<u8>(), room.ok_or(Error::Argument)?)?,
            ))
        })
    }
}
