//! Usage: fresh LIBRARY WORK FILE CALLS
//!
//! Loads a file of 32-bit sets, and prints the checksum and the nanoseconds of CALLS rounds of
//! WORK. LIBRARY is a libintset.so, or `croaring`. Nothing large is freed before the clock starts.

use std::ffi::{CStr, CString, c_int, c_void};
use std::ptr::null_mut;
use std::time::Instant;
use std::{env, fs, mem};

use croaring::Bitmap;

type Set = *mut c_void;

fn time(calls: usize, mut call: impl FnMut() -> u64) {
    let start = Instant::now();
    let checksum: u64 = (0..calls).map(|_| call()).sum();
    println!("{checksum} {}", start.elapsed().as_nanos());
}

fn croaring(blobs: &[&[u8]], calls: usize) {
    let bitmaps = Vec::from_iter(blobs.iter().map(|blob| {
        let members = blob[8..].as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes));
        let mut bitmap = Bitmap::from_iter(members);
        bitmap.run_optimize();
        bitmap.shrink_to_fit();
        bitmap
    }));
    let all = Vec::from_iter(&bitmaps);
    time(calls, || Bitmap::fast_or(&all).cardinality());
}

#[allow(unsafe_op_in_unsafe_fn)]
unsafe fn libintset(path: &str, work: &str, blobs: &[&[u8]], calls: usize) {
    unsafe fn symbol<F>(library: *mut c_void, name: &CStr) -> F {
        let address = libc::dlsym(library, name.as_ptr());
        assert!(!library.is_null() && !address.is_null(), "{name:?} is missing");
        mem::transmute_copy(&address)
    }
    let library = libc::dlopen(CString::new(path).unwrap().as_ptr(), libc::RTLD_NOW);
    let dup: unsafe extern "C" fn(*const u8) -> Set = symbol(library, c"intsetDup");
    let len: unsafe extern "C" fn(Set) -> u32 = symbol(library, c"intsetLen");
    let free: unsafe extern "C" fn(Set) = symbol(library, c"intsetFree");
    let algebra: unsafe extern "C" fn(*const Set, usize, *mut Set) -> c_int =
        symbol(library, if work == "intersection" { c"intsetInter" } else { c"intsetUnion" });
    let make = |sets: &[Set]| {
        let mut out = null_mut();
        assert!(algebra(sets.as_ptr(), sets.len(), &mut out) == 0);
        out
    };
    let sets = Vec::from_iter(blobs.iter().map(|blob| dup(blob.as_ptr())));
    time(calls, || {
        let step = |so_far, &set: &Set| (make(&[so_far, set]), free(so_far)).0;
        let result = match work {
            "fold" => sets[2..].iter().fold(make(&sets[..2]), step),
            _ => make(&sets),
        };
        (len(result).into(), free(result)).0
    });
}

fn main() {
    let [_, library, work, file, calls] = &Vec::from_iter(env::args())[..] else {
        panic!("usage: fresh LIBRARY WORK FILE CALLS");
    };
    let (bytes, calls) = (fs::read(file).unwrap(), calls.parse().unwrap());
    let (mut rest, mut blobs) = (&bytes[..], vec![]);
    while let Some(&[_, _, _, _, length @ ..]) = rest.first_chunk::<8>() {
        blobs.push(rest.split_off(..8 + 4 * u32::from_le_bytes(length) as usize).unwrap());
    }
    match library.as_str() {
        "croaring" => croaring(&blobs, calls),
        // SAFETY: the path is a build of libintset, and the blobs are whole.
        path => unsafe { libintset(path, work, &blobs, calls) },
    }
}
