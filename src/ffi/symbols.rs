//! The library's symbols: two for each function.
//!
//! A server exports its own `intsetNew`, and an ELF loader binds a module's calls to the first
//! definition that it finds, which is the server's. So each function is also exported as `NAME_v1`,
//! which is what a caller of `intset.h` links to. A server that is built on an early libintset
//! exports every plain name, so every function needs a `_v1` name, not only Redis's.
//!
//! Neither symbol calls the other, since the loader could redirect that call too. Instead, both
//! inline the function. The optimiser usually merges the two copies, but not always, and having two
//! callers can stop it from inlining the function's own callees. Where either effect costs more
//! than a jump, the function is `#[inline(never)]`, and both symbols jump to it.
//!
//! Where the header says `uint8_t`, the symbol returns 32 bits. An ABI may leave the upper bits of
//! the register undefined when a function returns a byte, but many FFIs read the whole register. C
//! callers see no difference.

use core::ffi::{c_char, c_int, c_uchar, c_void};

use super::{intset, intsetGroup, intsetHooks, intsetQuery, intsetStatus};

/// Exports each function under both names. The symbols call the Rust function of the same name, or
/// the function at `path` if the signature is followed by `= path`.
macro_rules! export {
    ($($name:ident $parameters:tt $(-> $result:ty)? $(= $body:path)?;)*) => {$(
        export!("", $name $parameters $(-> $result)?, [$($body,)? super::$name,]);
        export!("_v1", $name $parameters $(-> $result)?, [$($body,)? super::$name,]);
    )*};
    (
        $suffix:literal, $name:ident($($parameter:ident: $type:ty),*) $(-> $result:ty)?,
        [$body:path, $($unused:path,)?]
    ) => {
        const _: () = {
            #[unsafe(export_name = concat!(stringify!($name), $suffix))]
            #[allow(unused_unsafe, clippy::useless_conversion, clippy::unit_arg)]
            unsafe extern "C" fn $name($($parameter: $type),*) $(-> $result)? {
                // SAFETY: the contract in `intset.h`.
                unsafe { $body($($parameter),*) }.into()
            }
        };
    };
}

export! {
    intsetNew() -> *mut intset;
    intsetAdd(is: *mut intset, value: i64, success: *mut u8) -> *mut intset;
    intsetRemove(is: *mut intset, value: i64, success: *mut c_int) -> *mut intset;
    intsetFind(is: *mut intset, value: i64) -> u32 = super::redis::find;
    intsetGet(is: *mut intset, pos: u32, value: *mut i64) -> u32 = super::redis::get;
    intsetLen(is: *const intset) -> u32;
    intsetRandom(is: *mut intset) -> i64;
    intsetMin(is: *mut intset) -> i64;
    intsetMax(is: *mut intset) -> i64;
    intsetBlobLen(is: *mut intset) -> usize;
    intsetValidateIntegrity(p: *const c_uchar, size: usize, deep: c_int) -> c_int;
    intsetAllocSize(is: *mut intset) -> usize;
    intsetFree(is: *mut intset);
    intsetDup(is: *mut intset) -> *mut intset;

    intsetSetHooks(hooks: *const intsetHooks, sizeof_hooks: usize) -> intsetStatus;
    intsetStrerror(status: c_int) -> *const c_char;
    intsetVersion() -> *const c_char;
    intsetBackend() -> *const c_char;

    intsetSearch(is: *const intset, value: i64, pos: *mut u32) -> u32;
    intsetCountRange(is: *const intset, min: i64, max: i64) -> u32;
    intsetAddRange(is: *mut *mut intset, min: i64, max: i64, added: *mut usize) -> intsetStatus;
    intsetRemoveRange(
        is: *mut *mut intset, min: i64, max: i64, removed: *mut usize
    ) -> intsetStatus;
    intsetCompact(is: *mut *mut intset) -> intsetStatus;
    intsetFromArray(values: *const i64, n: usize, out: *mut *mut intset) -> intsetStatus;
    intsetAddMany(
        is: *mut *mut intset, values: *const i64, n: usize, added: *mut usize
    ) -> intsetStatus;
    intsetRemoveMany(
        is: *mut *mut intset, values: *const i64, n: usize, removed: *mut usize
    ) -> intsetStatus;
    intsetFindMany(is: *const intset, values: *const i64, n: usize, found: *mut u8) -> usize;
    intsetGetMany(is: *const intset, pos: u32, n: usize, values: *mut i64) -> usize;
    intsetScan(is: *const intset, salt: u32, cursor: *mut u32, n: usize, values: *mut i64) -> usize;
    intsetFromBlob(blob: *const c_void, size: usize, out: *mut *mut intset) -> intsetStatus;
    intsetView(
        bytes: *const c_void, size: usize, deep: c_int, out: *mut *const intset
    ) -> intsetStatus;

    intsetInter(sets: *const *const intset, n: usize, out: *mut *mut intset) -> intsetStatus;
    intsetUnion(sets: *const *const intset, n: usize, out: *mut *mut intset) -> intsetStatus;
    intsetDiff(sets: *const *const intset, n: usize, out: *mut *mut intset) -> intsetStatus;
    intsetSymDiff(sets: *const *const intset, n: usize, out: *mut *mut intset) -> intsetStatus;
    intsetInterCard(
        sets: *const *const intset, n: usize, limit: u64, out: *mut u64
    ) -> intsetStatus;
    intsetUnionCard(
        sets: *const *const intset, n: usize, limit: u64, out: *mut u64
    ) -> intsetStatus;
    intsetDiffCard(sets: *const *const intset, n: usize, limit: u64, out: *mut u64) -> intsetStatus;
    intsetSymDiffCard(
        sets: *const *const intset, n: usize, limit: u64, out: *mut u64
    ) -> intsetStatus;
    intsetEquals(a: *const intset, b: *const intset) -> u32;
    intsetIsSubset(a: *const intset, b: *const intset) -> u32;
    intsetAddSet(is: *mut *mut intset, other: *const intset, added: *mut usize) -> intsetStatus;
    intsetRemoveSet(
        is: *mut *mut intset, other: *const intset, removed: *mut usize
    ) -> intsetStatus;
    intsetRetainSet(
        is: *mut *mut intset, other: *const intset, removed: *mut usize
    ) -> intsetStatus;
    intsetSelect(
        query: *const intsetQuery, min: i64, max: i64, n: usize, values: *mut i64,
        written: *mut usize
    ) -> intsetStatus;
    intsetSelectAny(
        query: *const intsetQuery, groups: *const intsetGroup, n_groups: usize, min: i64, max: i64,
        n: usize, values: *mut i64, written: *mut usize
    ) -> intsetStatus;

    intsetSample(
        is: *const intset, n: usize, seed: *mut u64, values: *mut i64, written: *mut usize
    ) -> intsetStatus;
    intsetChoose(is: *const intset, n: usize, seed: *mut u64, values: *mut i64) -> intsetStatus;
    intsetPop(
        is: *mut *mut intset, n: usize, seed: *mut u64, values: *mut i64, written: *mut usize
    ) -> intsetStatus;

    intsetParseMany(
        texts: *const *const c_char, lengths: *const usize, n: usize, values: *mut i64
    ) -> usize;
    intsetWriteResp(
        values: *const i64, n: usize, text: *mut c_char, size: usize, written: *mut usize
    ) -> intsetStatus;
}
