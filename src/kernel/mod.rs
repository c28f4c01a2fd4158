//! The loops, on borrowed members. Each is written once, over the width and over
//! [`cpu::Vector`], and [`dispatch`] runs it on the chosen back end.
//!
//! Members may be unsorted. So no bound here depends on their values, and every loop advances
//! whatever its comparisons say.

mod backend;
mod cpu;
mod filter;
mod merge;
mod network;
mod order;
mod recode;
mod search;
mod sort;
mod walk;

pub use backend::Backend;
pub(crate) use filter::{Keep, count_shared, filter};
pub(crate) use merge::{Shared, merge};
pub(crate) use order::ascends;
pub(crate) use recode::{append_recoded, recode_in_place};
pub(crate) use search::{contains, contains_each, rank};
pub(crate) use sort::{Survey, sort_into};

use cpu::Cpu;

/// A job that can be compiled for any back end. Its input is split between `self` and `argument`
/// because each half travels in registers as long as it is at most two words.
trait Kernel<A> {
    type Output;

    /// Implementations are `#[inline(always)]`, with all the vector code they call: only inside
    /// a back end's `run` may the compiler use that back end's instructions.
    fn run<C: Cpu>(self, argument: A) -> Self::Output;
}

/// On the best back end this costs a load, a predicted branch and a direct jump.
#[inline(always)]
fn dispatch<A, K: Kernel<A>>(kernel: K, argument: A) -> K::Output {
    let chosen = backend::chosen();
    #[cfg(target_arch = "x86_64")]
    if Backend::Avx512.is_chosen(chosen) {
        // SAFETY: only a supported back end is ever chosen.
        return unsafe { cpu::avx512::run(kernel, argument) };
    } else if Backend::Avx2.is_chosen(chosen) {
        // SAFETY: only a supported back end is ever chosen.
        return unsafe { cpu::avx2::run(kernel, argument) };
    }
    #[cfg(neon)]
    if Backend::Neon.is_chosen(chosen) {
        return cpu::neon::run(kernel, argument);
    }
    if Backend::Portable.is_chosen(chosen) {
        return cpu::portable::run(kernel, argument);
    }
    first_dispatch(kernel, argument)
}

#[cold]
#[inline(never)]
fn first_dispatch<A, K: Kernel<A>>(kernel: K, argument: A) -> K::Output {
    backend::choose();
    dispatch(kernel, argument)
}
