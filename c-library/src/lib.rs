//! The C libraries: the `libintset` crate's C exports, and the little runtime that they need.
#![no_std]

// Naming the crate is what links its exports.
extern crate libintset;

// Only the standard library can unwind. Even then a panic stops at the C boundary, and aborts.
#[cfg(panic = "unwind")]
extern crate std;

#[cfg(not(panic = "unwind"))]
mod runtime;

// A program keeps its shadow stack only if every object in it has this note. Compiled Rust always
// returns to its caller, so the note is true. It must not claim indirect branch tracking too, as
// stable Rust emits no `endbr64`.
#[cfg(all(target_os = "linux", target_arch = "x86_64", target_pointer_width = "64"))]
core::arch::global_asm!(
    ".pushsection .note.gnu.property, \"a\", @note",
    ".balign 8",
    ".long 4, 16, 5", // The sizes of the name and of the property; NT_GNU_PROPERTY_TYPE_0.
    ".asciz \"GNU\"",
    ".long 0xc0000002, 4, 2", // GNU_PROPERTY_X86_FEATURE_1_AND; its size; SHSTK.
    ".balign 8",
    ".popsection",
);
