//! `scripts/build.sh` looks for this file's name in the archive's line tables, to learn whether cargo
//! was asked for debug information. A file is named there only if some of its code is kept.

#[used]
static KEPT: fn() -> u32 = marker;

/// Returns an arbitrary number, which keeps the compiler from merging this function with another.
fn marker() -> u32 {
    0x1257_deb6
}
