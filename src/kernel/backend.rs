//! Which instruction set the kernels run on. The CPU is examined once.

use core::ffi::CStr;
use core::fmt;
use core::ptr::null_mut;
use core::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

use super::cpu::Cpu;
use super::{Kernel, dispatch};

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

/// The back ends that are compiled for this target, best first.
pub(super) const ALL: &[Backend] = &[
    #[cfg(target_arch = "x86_64")]
    Backend::Avx512,
    #[cfg(target_arch = "x86_64")]
    Backend::Avx2,
    #[cfg(neon)]
    Backend::Neon,
    Backend::Portable,
];

pub(super) const UNCHOSEN: usize = ALL.len();

/// The place in [`ALL`] of a supported back end, or [`UNCHOSEN`].
static CHOSEN: AtomicUsize = AtomicUsize::new(UNCHOSEN);

/// Entries of the chosen back end that `find` has looked up, or null. One that is stored while the
/// choice changes may be the old back end's, which gives the same answers.
pub(super) static SHORTCUTS: [AtomicPtr<()>; 72] = [const { AtomicPtr::new(null_mut()) }; _];

impl Backend {
    /// The back ends that this CPU can run, best first.
    pub fn supported() -> impl Iterator<Item = Self> {
        ALL.iter().copied().filter(|b| b.runs_here())
    }

    /// The back end in use.
    pub fn active() -> Self {
        // Asked through the dispatcher, so that the answer is what really runs.
        struct Identify;
        impl Kernel for Identify {
            type Output = Backend;
            fn run<C: Cpu>(self) -> Backend {
                C::BACKEND
            }
        }
        dispatch(Identify)
    }

    /// Switches the whole process to this back end. False if the CPU cannot run it.
    #[must_use]
    pub fn activate(self) -> bool {
        let supported = self.runs_here();
        if supported {
            CHOSEN.store(self.place(), Ordering::Relaxed);
            SHORTCUTS.iter().for_each(|entry| entry.store(null_mut(), Ordering::Relaxed));
        }
        supported
    }

    pub(crate) const fn name(self) -> &'static CStr {
        match self {
            Self::Avx512 => c"avx512",
            Self::Avx2 => c"avx2",
            Self::Neon => c"neon",
            Self::Portable => c"portable",
        }
    }

    pub(super) fn place(self) -> usize {
        ALL.iter().take_while(|&&other| other != self).count()
    }

    fn runs_here(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => super::cpu::avx512::is_supported(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => super::cpu::avx2::is_supported(),
            Self::Neon => cfg!(neon),
            other => other == Self::Portable,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().to_str().map_err(|_| fmt::Error)?)
    }
}

#[inline(always)]
pub(super) fn chosen() -> usize {
    CHOSEN.load(Ordering::Relaxed)
}

/// Makes the choice. Threads that race here reach the same one, so there is no lock.
#[cold]
#[inline(never)]
pub(super) fn choose() {
    // SAFETY: getenv returns null or a C string, which is read before this function returns.
    let wanted = unsafe {
        let value = libc::getenv(c"INTSET_BACKEND".as_ptr());
        (!value.is_null()).then(|| CStr::from_ptr(value))
    };
    let named = Backend::supported().find(|backend| Some(backend.name()) == wanted);
    let backend = named.or_else(|| Backend::supported().next()).unwrap_or(Backend::Portable);
    // Losing means that another thread has chosen, or has called `activate`.
    let _ =
        CHOSEN.compare_exchange(UNCHOSEN, backend.place(), Ordering::Relaxed, Ordering::Relaxed);
}
