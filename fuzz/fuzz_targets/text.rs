//! `intsetParseMany` and `intsetWriteResp`, against the standard library's conversions.
#![no_main]

use intset::Backend;
use intset::ffi::{self, intsetStatus};
use intset_fuzz::{Value, Values};

fn check_parse(text: &[u8]) {
    let canonical = str::from_utf8(text).ok().and_then(|text| text.parse::<i64>().ok());
    let expected = canonical.filter(|value| value.to_string().as_bytes() == text);
    // An allocation of just its size, so that a stray read is seen.
    let (text, mut value) = (Box::<[u8]>::from(text), 0);
    for backend in Backend::supported() {
        assert!(backend.activate());
        // SAFETY: each array has one item.
        let read =
            unsafe { ffi::intsetParseMany(&text.as_ptr().cast(), &text.len(), 1, &mut value) };
        assert_eq!((read == 1).then_some(value), expected);
    }
}

fn check_write(values: &[i64]) {
    let strings = values.iter().map(i64::to_string);
    let expected = String::from_iter(strings.map(|text| format!("${}\r\n{text}\r\n", text.len())));
    for backend in Backend::supported() {
        assert!(backend.activate());
        let (mut text, mut size) = (vec![0_u8; 32 * values.len()], 0);
        let (to, room) = (text.as_mut_ptr().cast(), text.len());
        // SAFETY: both arrays have the sizes that are passed.
        let status =
            unsafe { ffi::intsetWriteResp(values.as_ptr(), values.len(), to, room, &mut size) };
        assert_eq!((status, &text[..size]), (intsetStatus::INTSET_OK, expected.as_bytes()));
    }
}

libfuzzer_sys::fuzz_target!(|input: (Value, u8, u8, Values, &[u8])| {
    let (value, place, byte, values, raw) = input;
    check_parse(raw);
    // Raw bytes are seldom a long number, so also try one, and one with a byte changed or added.
    let mut text = value.get().to_string().into_bytes();
    check_parse(&text);
    match text.get_mut(usize::from(place % 24)) {
        Some(old) => *old = byte,
        None => text.push(byte),
    }
    check_parse(&text);
    let mut values = Vec::from_iter(values.get().into_iter().take(300));
    check_write(&values);
    // Small values become stretches that cross a power of ten, and then multiples of it.
    let power = 10_i64.pow(u32::from(place % 19)) * if byte % 2 == 0 { 1 } else { -1 };
    check_write(&Vec::from_iter(values.iter().map(|value| value.wrapping_add(power))));
    check_write(&Vec::from_iter(values.iter().map(|value| value.wrapping_mul(power))));
    values.sort_unstable();
    check_write(&values);
});
