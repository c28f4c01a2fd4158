//! Converts values to and from the text that a server's clients send and receive.
//!
//! | file | its job |
//! |---|---|
//! | `decimal` | Reads decimals, and refuses those that a server keeps as strings |
//! | `digits` | Turns digits into a number, eight at a time |
//! | `resp/` | Writes values as the bulk strings of RESP, the servers' protocol |

pub(crate) mod decimal;
pub(super) mod digits;
pub(crate) mod resp;
