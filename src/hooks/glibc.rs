//! Helps glibc's `malloc` to reuse large buffers. Nothing here happens under any other allocator.

use core::ffi::{c_int, c_void};
use core::sync::atomic::{AtomicU8, AtomicUsize, Ordering};

use super::{keeping_errno, sealed};

/// A buffer of up to this size needs no special handling: two such buffers fit in the 128 KiB of
/// free heap that glibc always keeps.
const SMALL: usize = 48 << 10;

/// The largest buffer size that glibc is known to serve from its heap, and not with `mmap`.
static TAUGHT: AtomicUsize = AtomicUsize::new(SMALL);

/// glibc does not raise its `mmap` threshold for a block of 32 MiB or more, or 512 KiB on a 32-bit
/// CPU. Subtracting 68 KiB leaves room for the block's header, and for rounding up to a page.
const MOST_TAUGHT: usize = if usize::BITS < 64 { 512 << 10 } else { 32 << 20 } - (68 << 10);

/// Prepares glibc for a buffer of `size` bytes.
#[inline]
pub(super) fn before_buffer(size: usize) {
    if size > TAUGHT.load(Ordering::Relaxed) {
        teach_glibc(size);
    }
}

/// Raises glibc's `mmap` threshold above `size`, by allocating one block and freeing it untouched.
///
/// glibc gets each large block from `mmap`, and the page faults cost several times as much as
/// filling the pages. When such a block is freed, glibc raises the threshold, and serves later
/// blocks of that size from its heap. But a result buffer is shrunk before it is freed, so on its
/// own it never raises the threshold to the size that was requested.
#[cold]
#[inline(never)]
fn teach_glibc(size: usize) {
    if size > MOST_TAUGHT || !is_the_allocator() {
        return;
    }
    // Cover a quarter more, so that a growing set does not repeat this on every call.
    let covered = size + size / 4;
    TAUGHT.store(covered, Ordering::Relaxed);
    // A call may hold several buffers at once, so the block is twice as large. Without `black_box`
    // the compiler would drop a block that nothing uses.
    // SAFETY: malloc takes any size, and free takes what it returns, even null.
    keeping_errno(|| unsafe {
        libc::free(core::hint::black_box(libc::malloc(MOST_TAUGHT.min(2 * covered))))
    })
}

/// Returns whether to leave a buffer at `old` bytes, although only `new` bytes are needed.
///
/// glibc puts a freed chunk of up to about 1 KiB in a cache, where it is not merged with adjacent
/// free chunks. If shrinking a large block cut such a chunk from its end, glibc could not later
/// reuse that block for a buffer of the old size, or give it back to the system.
#[inline]
pub(super) fn would_be_pinned(old: usize, new: usize) -> bool {
    old > SMALL && old - new < 2048 && is_the_allocator()
}

/// Returns whether glibc is the allocator: the hooks are `malloc`, `realloc` and `free`, and no
/// other library has replaced those.
#[inline(never)]
fn is_the_allocator() -> bool {
    const UNKNOWN: u8 = 2;
    static ANSWER: AtomicU8 = AtomicU8::new(UNKNOWN);
    if ANSWER.load(Ordering::Relaxed) == UNKNOWN {
        let hooks = sealed().addresses();
        let libcs = [libc::malloc as *const (), libc::realloc as _, libc::free as _];
        let answer = hooks[..3] == libcs.map(<*const ()>::addr) && malloc_is_in_glibc();
        ANSWER.store(answer.into(), Ordering::Relaxed);
    }
    ANSWER.load(Ordering::Relaxed) == 1
}

fn malloc_is_in_glibc() -> bool {
    let owner = match load_offset(libc::malloc as _) {
        // If a program that is not position-independent takes the address of `malloc`, as Debian's
        // Python does, then everyone gets the address of a stub in that program. So look at `calloc`
        // instead: few programs take its address, and every allocator must replace it too.
        Some(0) => load_offset(libc::calloc as _),
        owner => owner,
    };
    owner == load_offset(libc::gnu_get_libc_version as _)
}

/// Returns the load offset of the program or shared library that contains `function`. The offset
/// identifies that file.
fn load_offset(function: *const ()) -> Option<usize> {
    struct Search {
        address: usize,
        offset: Option<usize>,
    }

    unsafe extern "C" fn visit(
        file: *mut libc::dl_phdr_info,
        _: usize,
        data: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader passes a valid description of a file, and `data` is our `Search`.
        let (file, search) = unsafe { (&*file, &mut *data.cast::<Search>()) };
        let offset = file.dlpi_addr as usize;
        for i in 0..file.dlpi_phnum.into() {
            // SAFETY: the file has that many segments.
            let segment = unsafe { &*file.dlpi_phdr.add(i) };
            let start = offset.wrapping_add(segment.p_vaddr as usize);
            let is_inside = search.address.wrapping_sub(start) < segment.p_memsz as usize;
            if segment.p_type == libc::PT_LOAD && is_inside {
                search.offset = Some(offset);
            }
        }
        search.offset.is_some().into()
    }

    let mut search = Search { address: function.addr(), offset: None };
    // SAFETY: `visit` expects a `Search`, and uses it only during this call.
    unsafe { libc::dl_iterate_phdr(Some(visit), (&raw mut search).cast()) };
    search.offset
}
