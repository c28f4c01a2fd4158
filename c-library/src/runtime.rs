//! What the standard library would supply, at several times the size of libintset.

use core::alloc::{GlobalAlloc, Layout};

// Without the standard library, nothing else asks the linker for libc.
#[cfg_attr(all(unix, not(target_feature = "crt-static")), link(name = "c"))]
#[cfg_attr(all(target_env = "msvc", not(target_feature = "crt-static")), link(name = "msvcrt"))]
#[cfg_attr(all(target_env = "msvc", target_feature = "crt-static"), link(name = "libcmt"))]
unsafe extern "C" {}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    libintset::report_panic(info)
}

/// The Rust interface uses `alloc`, so rustc demands an allocator. The C exports never call it:
/// all their memory comes from the host's hooks.
struct NoAllocator;

// SAFETY: an allocator may refuse any request, and then it has nothing to free.
unsafe impl GlobalAlloc for NoAllocator {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: NoAllocator = NoAllocator;

// The precompiled `core` names the routine that unwinds its frames. Link-time optimisation removes
// that name, but a packager may turn it off. The alias is hidden and weak, which Rust cannot spell.
#[cfg(all(target_os = "linux", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod personality {
    extern "C" fn never_called() -> ! {
        panic!()
    }

    core::arch::global_asm!(
        ".weak rust_eh_personality",
        ".hidden rust_eh_personality",
        ".set rust_eh_personality, {}",
        sym never_called,
    );
}
