//! The operations that the kernels need from a CPU, and a back end for each instruction set.
//!
//! | file | its job |
//! |---|---|
//! | `vector` | The `Vector` trait. `portable`, with one lane, is its simplest implementation |
//! | `avx2`, `avx512`, `neon/`, `portable` | The back ends |
//! | `vp2intersect` | An instruction that `avx512` uses on some CPUs |
//! | `lane_table`, `positions` | Tables and helpers that several back ends share |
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
/// The first call that needs a back end picks the best one that the CPU supports, unless the
/// environment variable `INTSET_BACKEND` names another supported back end.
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

/// The types and operations of one back end.
///
/// Except for the portable back end, these types cannot be named outside this folder, and a kernel
/// gets them only through that back end's `run`. So code that holds a vector is running on a CPU
/// that supports the vector's instructions. The AVX-512 back end also uses AVX2's `Ymm`, which is
/// sound because it requires AVX2 too.
pub(super) trait Cpu {
    const BACKEND: Backend;
    /// Whether the CPU has masked loads that make loading part of a vector as quick as a full load.
    const MASKS_LOADS: bool = false;
    type Vector<const W: usize>: Vector<W>;
    /// A vector with fewer lanes and quicker shuffles, for inputs that are short enough to fit in
    /// it. If the back end has no such vector, this is the same type as `Vector`.
    type ShortVector<const W: usize>: Vector<W>;

    /// Packs 64 bytes, each 0 or 1, into 64 bits. Byte `i` becomes bit `i`.
    #[inline(always)]
    fn marked(bytes: &[u8; 64]) -> u64 {
        let mut bits = 0;
        for (i, &word) in bytes.as_chunks().0.iter().enumerate() {
            // The product gathers the low bits of eight bytes in its top byte.
            bits |= u64::from_le_bytes(word).wrapping_mul(0x0102_0408_1020_4080) >> 56 << (8 * i);
        }
        bits
    }

    /// Parses one or more characters as a decimal number. Returns `None` if any of them is not a
    /// digit, or if there are more than 19.
    #[cfg(feature = "capi")]
    #[inline(always)]
    fn number(digits: &[u8]) -> Option<u64> {
        super::text::digits::number_by_words(digits)
    }
}
