//! `intsetValidateIntegrity`, `intsetFromBlob` and `intsetView`, against a plain reading of the format.
#![no_main]

use intset::Backend;
use intset::ffi::{self, intsetStatus, intsetStatus::*};

fn verdict(bytes: &[u8]) -> intsetStatus {
    let Some((header, contents)) = bytes.split_at_checked(8) else { return INTSET_ERR_TRUNCATED };
    let signed = |bytes: &[u8]| {
        let top = i128::from(bytes[bytes.len() - 1] as i8);
        bytes.iter().rev().skip(1).fold(top, |value, &byte| value * 256 + i128::from(byte))
    };
    let (width, length) = (signed(&header[..4]), signed(&header[4..]) & 0xffff_ffff);
    match contents.len() as i128 - width * length {
        _ if ![2, 4, 8].contains(&width) => INTSET_ERR_ENCODING,
        ..0 => INTSET_ERR_TRUNCATED,
        1.. => INTSET_ERR_TRAILING,
        0 if contents.chunks(width as usize).map(signed).is_sorted_by(|a, b| a < b) => INTSET_OK,
        0 => INTSET_ERR_ORDER,
    }
}

fn check(bytes: &[u8]) {
    let (expected, start, size) = (verdict(bytes), bytes.as_ptr(), bytes.len());
    for backend in Backend::supported() {
        assert!(backend.activate());
        let mut copy = std::ptr::null_mut();
        // SAFETY: `start` has `size` bytes, and `copy` is read only if it was made.
        unsafe {
            let shallow = size > 8 && matches!(expected, INTSET_OK | INTSET_ERR_ORDER);
            assert_eq!(ffi::intsetValidateIntegrity(start, size, 0) == 1, shallow);
            assert_eq!(
                ffi::intsetValidateIntegrity(start, size, 1) == 1,
                shallow && expected == INTSET_OK
            );
            assert_eq!(ffi::intsetFromBlob(start.cast(), size, &mut copy), expected);
            if expected == INTSET_OK {
                assert_eq!(
                    std::slice::from_raw_parts(copy.cast::<u8>(), ffi::intsetBlobLen(copy)),
                    bytes
                );
            }
            ffi::intsetFree(copy);
            let mut view = std::ptr::null();
            let status = ffi::intsetView(start.cast(), size, 1, &mut view);
            if expected == INTSET_ERR_TRAILING {
                assert_eq!(ffi::intsetView(start.cast(), size, 0, &mut view), INTSET_OK);
                assert_eq!(status, verdict(&bytes[..ffi::intsetBlobLen(view.cast_mut())]));
            } else {
                assert_eq!((status, view == start.cast()), (expected, expected == INTSET_OK));
            }
        }
    }
}

libfuzzer_sys::fuzz_target!(|input: (u8, intset_fuzz::Width, intset_fuzz::Values, &[u8])| {
    let (offset, width, values, raw) = input;
    check(raw);
    // Raw bytes seldom have a sound header, so also try one that has, at any alignment.
    let offset = usize::from(offset % 64);
    let blob = intset_fuzz::blob(width as usize, &values.get());
    check(&[&vec![0; offset], &*blob].concat()[offset..]);
});
