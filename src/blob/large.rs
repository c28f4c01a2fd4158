//! Sizes the blocks of large buffers, so that a loop of calls reuses its memory.
//!
//! A `malloc` may map each large block afresh, and the page faults then cost several times as much
//! as the algebra. glibc's stops doing so for a size once the program has freed a block of that size.
//! But a result's buffer is shrunk before it is freed, so it would never count. Therefore, if a
//! buffer is the largest so far, its result is copied out and the buffer is freed whole. The process
//! then keeps what it would keep if it had merged into a scratch buffer of its own.
//!
//! None of this applies to a host's own allocator, which is asked for exact sizes.
#![forbid(unsafe_code)]

use core::sync::atomic::{AtomicUsize, Ordering};

use super::KIB;
use crate::hooks;

/// Smaller buffers need no care: two of them fit in the 128 KiB of free heap that glibc keeps.
const SMALLEST: usize = 48 * KIB;

/// glibc always maps a block of 32 MiB, so nothing helps there. Subtracting 68 KiB leaves room for
/// the block's header, and for rounding up to a page.
const LARGEST: usize = (32 * KIB - 68) * KIB;

/// The size of the largest buffer that has been freed whole for this purpose.
static RECORD: AtomicUsize = AtomicUsize::new(0);

/// The size of the largest buffer that has been needed, and how many times in a row that size has
/// risen by an eighth or less.
static NEEDED: AtomicUsize = AtomicUsize::new(0);
static SMALL_RISES: AtomicUsize = AtomicUsize::new(0);

/// After this many small rises in a row, some set is growing a little in every call.
const STEADY_GROWTH: usize = 6;

#[inline(always)]
fn applies_to(size: usize) -> bool {
    (SMALLEST..=LARGEST).contains(&size) && hooks::are_malloc()
}

/// Rounds the size of a large block up, by less than a sixteenth. A result that rounds to the size of
/// its buffer keeps the whole block.
///
/// So a set that grows a little in every call asks for one size many times in a row, and each buffer
/// fits where an earlier result was. It also means that shrinking never cuts off a small piece, which
/// glibc would cache, and which would keep the block from merging with its neighbours.
#[inline(never)]
pub(super) fn rounded(size: usize) -> usize {
    if applies_to(size) {
        size.next_multiple_of(1 << (size.ilog2() - 4)).min(LARGEST)
    } else {
        size
    }
}

/// Returns how many spare bytes to give a new buffer of `size` bytes. That is none, unless a steadily
/// growing set is about to set a record. Its buffer is then doubled, as a program's own scratch buffer
/// would be, so that the sizes which follow set none.
#[inline(never)]
pub(super) fn headroom(size: usize) -> usize {
    if !applies_to(size) || size <= NEEDED.load(Ordering::Relaxed) {
        return 0;
    }
    // A race between threads can only move a record to another call.
    let is_small = size - size / 8 <= NEEDED.fetch_max(size, Ordering::Relaxed);
    let rises = if is_small { SMALL_RISES.load(Ordering::Relaxed) + 1 } else { 0 };
    SMALL_RISES.store(rises, Ordering::Relaxed);
    // Only a mapped block counts for glibc. The extra eighth keeps this one from fitting in the free
    // heap, which is at most twice the record.
    let doubles = rises >= STEADY_GROWTH && size + size / 16 > RECORD.load(Ordering::Relaxed);
    if doubles { (size + size / 8).min(LARGEST - size) } else { 0 }
}

/// Returns whether a buffer of `size` bytes is the largest so far, and records it if so.
#[inline(never)]
pub(super) fn sets_record(size: usize) -> bool {
    applies_to(size)
        && size > RECORD.load(Ordering::Relaxed)
        && size > RECORD.fetch_max(size, Ordering::Relaxed)
}
