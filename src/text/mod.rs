//! Members as a server's clients send and receive them: in decimal.
//!
//! Both directions hold eight digits in one `u64`, a digit a byte and the first one lowest, which
//! is the order of the text when the word is little-endian.
#![forbid(unsafe_code)]

mod parse;
mod resp;

pub(crate) use parse::parse;
pub(crate) use resp::{RESP_ROOM, write_resp};

/// The first number with more than eight digits.
const E8: u64 = 100_000_000;

/// Turns eight digits into their characters, and back.
const ASCII: u64 = u64::from_le_bytes([b'0'; 8]);
