//! The loops, on borrowed members. Each is written once, over the width and over
//! [`cpu::Vector`], and [`dispatch`] runs it on the chosen back end.
//!
//! Members may be unsorted. So no bound here depends on their values, and every loop advances
//! whatever its comparisons say.

mod backend;
mod combine;
mod cpu;
mod hint;
mod network;
mod order;
mod recode;
mod search;
mod search_many;
mod sort;
mod survey;
mod walk;

pub use backend::Backend;
pub(crate) use combine::{Keep, combine, count_shared};
pub(crate) use order::ascends;
pub(crate) use recode::{append_recoded, recode_in_place};
pub(crate) use search::{contains, rank};
pub(crate) use search_many::contains_each;
pub(crate) use sort::sort_into;
pub(crate) use survey::Survey;

use cpu::Cpu;

/// A job that can be compiled for any back end. It takes two arguments because each travels in
/// registers as long as it is at most two words.
trait Kernel<A, B> {
    type Output;

    /// Implementations are `#[inline(always)]`, with all the vector code they call: only inside
    /// a back end's `run` may the compiler use that back end's instructions.
    fn run<C: Cpu>(a: A, b: B) -> Self::Output;
}

/// A kernel compiled for each back end, in the order of [`backend::chosen`].
type Entries<A, B, Output> = [unsafe fn(A, B) -> Output; 5];

const fn entries<K: Kernel<A, B>, A, B>() -> Entries<A, B, K::Output> {
    let mut entries: Entries<A, B, K::Output> = [cpu::portable::run::<K, A, B>; 5];
    entries[0] = first_dispatch::<K, A, B>;
    #[cfg(target_arch = "x86_64")]
    {
        entries[Backend::Avx512 as usize] = cpu::avx512::run::<K, A, B>;
        entries[Backend::Avx2 as usize] = cpu::avx2::run::<K, A, B>;
    }
    #[cfg(neon)]
    {
        entries[Backend::Neon as usize] = cpu::neon::run::<K, A, B>;
    }
    entries
}

/// Runs a kernel on the chosen back end, at the cost of one indirect jump.
#[inline(always)]
fn dispatch<K: Kernel<A, B>, A, B>(_: K, a: A, b: B) -> K::Output {
    jump(const { &entries::<K, A, B>() }, a, b)
}

#[inline(always)]
fn jump<A, B, Output>(entries: &Entries<A, B, Output>, a: A, b: B) -> Output {
    // SAFETY: `chosen` is 0 or the number of a back end that this CPU supports.
    unsafe { entries.get_unchecked(backend::chosen())(a, b) }
}

#[cold]
fn first_dispatch<K: Kernel<A, B>, A, B>(a: A, b: B) -> K::Output {
    backend::choose();
    jump(const { &entries::<K, A, B>() }, a, b)
}
