//! `VP2INTERSECT`, which finds the lanes that two vectors share in one instruction.
//!
//! AMD's CPUs run it quickly, from Zen 5 on. Intel's Tiger Lake has it too, but there it is slower
//! than a binary search in each lane. So the AVX-512 back end has two forms, with and without the
//! instruction. In the form with it, `found_in` uses the instruction, and a merge takes double
//! steps (see `pair/stream.rs`) instead of running two streams. A run-time flag picks the form: the
//! branch on the flag is always predicted, and no kernel has to be compiled twice.

use core::arch::asm;
use core::arch::x86_64::{__cpuid_count, __m512i};
use core::ffi::CStr;
use core::sync::atomic::{AtomicBool, Ordering};

use super::Mask;

/// Only ever set on a CPU that has the instruction.
static IN_USE: AtomicBool = AtomicBool::new(false);

#[inline(always)]
pub fn is_in_use() -> bool {
    IN_USE.load(Ordering::Relaxed)
}

/// Decides whether to use the instruction, on a CPU that has AVX-512. By default only AMD's CPUs
/// use it. `setting` is the value of `INTSET_VP2INTERSECT`: 0 turns the instruction off, and 1
/// turns it on for any CPU that has it.
#[allow(unused_unsafe, reason = "older Rust needs the block")]
pub fn choose(setting: Option<&CStr>) {
    // SAFETY: every x86-64 CPU has CPUID, and one with AVX-512 has leaf 7.
    let (maker, features) = unsafe { (__cpuid_count(0, 0), __cpuid_count(7, 0)) };
    let wanted = match setting.map(CStr::to_bytes) {
        Some(b"0") => false,
        Some(b"1") => true,
        _ => {
            [maker.ebx, maker.edx, maker.ecx].map(u32::to_le_bytes).as_flattened()
                == b"AuthenticAMD"
        }
    };
    IN_USE.store(wanted && features.edx >> 8 & 1 == 1, Ordering::Relaxed);
}

/// Returns the mask of the lanes of `a` whose value occurs in `b`. This uses assembly because
/// stable Rust has no intrinsic for the instruction.
///
/// # Safety
/// [`is_in_use`] has returned true, and `W` is 4 or 8.
#[inline]
#[target_feature(enable = "avx512f")]
pub unsafe fn found_in<const W: usize>(a: __m512i, b: __m512i) -> Mask {
    debug_assert!(W == 4 || W == 8);
    let found: u16;
    // SAFETY: the CPU has the instruction, which writes only `k2` and `k3`, the masks for `a` and
    // `b`. The assembly is not marked `pure`, so that the compiler never moves it ahead of the
    // caller's test of `is_in_use`.
    unsafe {
        asm!(
            ".if {width} == 4",
            "vp2intersectd k2, {a}, {b}",
            ".else",
            "vp2intersectq k2, {a}, {b}",
            ".endif",
            width = const W,
            a = in(zmm_reg) a,
            b = in(zmm_reg) b,
            out("k2") found,
            out("k3") _,
            options(nomem, nostack, preserves_flags),
        );
    }
    found.into()
}
