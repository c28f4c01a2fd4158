//! The loops, on borrowed members. Each is written once, over the width and over
//! [`cpu::Vector`], and [`dispatch`] runs it on the chosen back end.
//!
//! Members may be unsorted. So no bound here depends on their values, and every loop advances
//! whatever its comparisons say.

mod backend;
mod byte_map;
mod copy;
mod cpu;
#[cfg(feature = "capi")]
mod decimal;
#[cfg(feature = "capi")]
mod digits;
mod find;
mod hint;
mod keep;
pub(crate) mod method;
mod network;
mod order;
mod pair;
mod recode;
#[cfg(feature = "capi")]
mod resp;
#[cfg(feature = "capi")]
mod scan;
mod search;
mod search_many;
mod sort;
mod survey;

pub(crate) use byte_map::ByteMap;
pub use cpu::Backend;
#[cfg(feature = "capi")]
pub(crate) use decimal::parse_each;
pub(crate) use find::contains;
#[cfg(feature = "capi")]
pub(crate) use find::{choose_search, contains_quickly};
pub(crate) use keep::Keep;
pub(crate) use order::ascends;
pub(crate) use pair::{combine, combine_tiny, count_shared, filter_by_searching};
pub(crate) use recode::{append_recoded, recode_in_place};
#[cfg(feature = "capi")]
pub(crate) use resp::{RESP_ROOM, write_resp};
#[cfg(feature = "capi")]
pub(crate) use scan::scan;
pub(crate) use search::{count_below, rank};
pub(crate) use search_many::contains_each;
pub(crate) use sort::sort_into;
pub(crate) use survey::Survey;

use backend::{ALL, UNCHOSEN};
use cpu::Cpu;

/// A job that can be compiled for any back end. Its fields are its arguments; up to two words of
/// them travel in registers.
trait Kernel {
    type Output;

    /// Implementations are `#[inline(always)]`, with all the vector code they call: only inside
    /// a back end's `run` may the compiler use that back end's instructions.
    fn run<C: Cpu>(self) -> Self::Output;
}

/// A kernel, compiled for one back end. It takes an `A`, so that one table can hold several
/// kernels of the same argument.
type Entry<A, Output> = unsafe fn(A) -> Output;

/// The kernel for each of [`ALL`].
const fn entries<K: Kernel, A: Into<K>>() -> [Entry<A, K::Output>; ALL.len()] {
    let mut entries: [Entry<A, K::Output>; _] = [cpu::portable::run::<K, A>; _];
    let mut place = 0;
    while place < ALL.len() {
        entries[place] = match ALL[place] {
            #[cfg(target_arch = "x86_64")]
            Backend::Avx512 => cpu::avx512::run::<K, A>,
            #[cfg(target_arch = "x86_64")]
            Backend::Avx2 => cpu::avx2::run::<K, A>,
            #[cfg(neon)]
            Backend::Neon => cpu::neon::run::<K, A>,
            _ => cpu::portable::run::<K, A>,
        };
        place += 1;
    }
    entries
}

/// Runs a kernel on the chosen back end, at the cost of one indirect jump.
#[inline(always)]
fn dispatch<K: Kernel>(kernel: K) -> K::Output {
    let table = &const {
        let mut table: [Entry<K, K::Output>; UNCHOSEN + 1] = [first_dispatch::<K>; _];
        table.split_at_mut(UNCHOSEN).0.copy_from_slice(&entries::<K, K>());
        table
    };
    // SAFETY: `chosen` is `UNCHOSEN` or the place of a back end that this CPU supports.
    unsafe { table.get_unchecked(backend::chosen())(kernel) }
}

#[cold]
fn first_dispatch<K: Kernel>(kernel: K) -> K::Output {
    backend::choose();
    dispatch(kernel)
}
