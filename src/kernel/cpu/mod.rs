//! What the kernels need from a CPU, and a file for each CPU that supplies it.
//!
//! | file | its job |
//! |---|---|
//! | `vector` | The `Vector` trait. Read `portable`, a vector of one lane, beside it |
//! | `avx2`, `avx512`, `neon/`, `portable` | The back ends |
//! | `vp2intersect` | An instruction that `avx512` uses on some CPUs |
//! | `lane_table`, `positions` | What several back ends share |
//! | `backend`, `dispatch` | Choosing a back end once, and running a kernel on it |
//! | `hint` | Prefetches, and hints to the compiler |

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
pub mod backend;
mod dispatch;
pub mod hint;
#[cfg(any(target_arch = "x86_64", neon))]
mod lane_table;
#[cfg(neon)]
pub mod neon;
pub mod portable;
mod positions;
#[cfg(test)]
pub mod tests;
mod vector;
#[cfg(target_arch = "x86_64")]
mod vp2intersect;

pub(super) use dispatch::{Kernel, dispatch, entries};
pub(super) use vector::{Mask, Vector, first_lanes};

/// An instruction set that the kernels are compiled for. All give the same answers.
///
/// The first call that needs one picks the best that the CPU supports, unless the environment
/// variable `INTSET_BACKEND` names another supported one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// x86-64 with AVX-512 F, BW, VL, VBMI and VBMI2.
    Avx512 = 1,
    /// x86-64 with AVX2 and BMI2.
    Avx2,
    /// Little-endian AArch64.
    Neon,
    /// Any CPU.
    Portable,
}

/// A back end. Except for the portable one's, its types cannot be named outside this folder, and
/// reach a kernel only through a back end's `run`. So code that holds a vector is running on a CPU
/// that supports it. AVX-512 also hands out AVX2's `Ymm`, which is sound since it requires AVX2.
pub(super) trait Cpu {
    const BACKEND: Backend;
    /// Whether loading fewer members than a vector holds is as quick as loading a whole one.
    const MASKS_LOADS: bool = false;
    type Vector<const W: usize>: Vector<W>;
    /// A vector with fewer lanes and quicker shuffles, if there is one, for members that fit it.
    type ShortVector<const W: usize>: Vector<W>;

    /// A bit for each of these bytes, which are 0 or 1.
    #[inline(always)]
    fn marked(bytes: &[u8; 64]) -> u64 {
        let mut bits = 0;
        for (i, &word) in bytes.as_chunks().0.iter().enumerate() {
            // The product gathers the low bits of eight bytes in its top byte.
            bits |= u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * i);
        }
        bits
    }

    /// The number that one or more characters spell, if they are digits and at most 19.
    #[cfg(feature = "capi")]
    #[inline(always)]
    fn number(digits: &[u8]) -> Option<u64> {
        super::text::digits::number_by_words(digits)
    }
}
