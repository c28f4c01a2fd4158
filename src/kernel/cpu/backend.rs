//! Chooses the instruction set that the kernels run on. The CPU is examined once.

use core::ffi::CStr;
use core::fmt;
use core::ptr::{NonNull, null_mut};
use core::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

use super::{Backend, Cpu, Kernel, dispatch};
use crate::Width;

/// The back ends that are compiled for this target, best first.
pub(in crate::kernel) const ALL: &[Backend] = &[
    #[cfg(target_arch = "x86_64")]
    Backend::Avx512,
    #[cfg(target_arch = "x86_64")]
    Backend::Avx2,
    #[cfg(neon)]
    Backend::Neon,
    Backend::Portable,
];

pub(in crate::kernel) const UNCHOSEN: usize = ALL.len();

/// The index in [`ALL`] of the chosen back end, which the CPU supports, or [`UNCHOSEN`].
static CHOSEN: AtomicUsize = AtomicUsize::new(UNCHOSEN);

/// The number of length classes for which `find` has specialized code: up to 4 members, up to 8,
/// and so on to 512.
pub(in crate::kernel) const CLASSES: usize = 8;

/// A cache of function pointers for `find`. Each entry is the chosen back end's search for one
/// width and length class, or null until it is first needed. An entry that is stored while another
/// thread changes the back end may point to the old back end's search, which gives the same
/// answers.
///
/// There is a row of `CLASSES` entries for each encoding from 0 to 8. Six of the rows stay null,
/// but this lets the header's `encoding` field index the table without a check that it is a valid
/// width.
static SHORTCUTS: [AtomicPtr<()>; (Width::I64.bytes() + 1) * CLASSES] =
    [const { AtomicPtr::new(null_mut()) }; _];

#[inline(always)]
pub(in crate::kernel) fn shortcut(place: usize) -> Option<NonNull<()>> {
    NonNull::new(SHORTCUTS.get(place)?.load(Ordering::Relaxed))
}

/// # Safety
/// `entry` is `find`'s search for the width and length class that `place` stands for, compiled for
/// a back end that this CPU supports.
pub(in crate::kernel) unsafe fn set_shortcut(place: usize, entry: *mut ()) {
    SHORTCUTS[place].store(entry, Ordering::Relaxed);
}

impl Backend {
    /// Returns the back ends that this CPU can run, best first.
    pub fn supported() -> impl Iterator<Item = Self> {
        ALL.iter().copied().filter(|b| b.runs_here())
    }

    /// Returns the back end in use.
    pub fn active() -> Self {
        // Go through the dispatcher, so that the answer is the back end that really runs.
        struct Identify;
        impl Kernel for Identify {
            type Output = Backend;
            fn run<C: Cpu>(self) -> Backend {
                C::BACKEND
            }
        }
        dispatch(Identify)
    }

    /// Switches the whole process to this back end. Returns false if the CPU cannot run it.
    #[must_use]
    pub fn activate(self) -> bool {
        let supported = self.runs_here();
        if supported {
            self.prepare();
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

    pub(in crate::kernel) fn place(self) -> usize {
        ALL.iter().take_while(|&&other| other != self).count()
    }

    /// Does the set-up that this back end needs before it is chosen. The CPU must support it.
    fn prepare(self) {
        #[cfg(target_arch = "x86_64")]
        if self == Self::Avx512 {
            with_setting(c"INTSET_VP2INTERSECT", super::vp2intersect::choose);
        }
    }

    pub(super) fn runs_here(self) -> bool {
        match self {
            // Miri interprets neither assembly nor every vector instruction.
            _ if cfg!(miri) => self == Self::Portable,
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => super::avx512::is_supported(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => super::avx2::is_supported(),
            #[cfg(not(target_arch = "x86_64"))]
            Self::Avx512 | Self::Avx2 => false,
            Self::Neon => cfg!(neon),
            Self::Portable => true,
        }
    }
}

impl fmt::Display for Backend {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().to_str().map_err(|_| fmt::Error)?)
    }
}

#[inline(always)]
pub(in crate::kernel) fn chosen() -> usize {
    CHOSEN.load(Ordering::Relaxed)
}

/// Chooses the back end. Threads that race here all make the same choice, so no lock is needed.
#[cold]
#[inline(never)]
pub(in crate::kernel) fn choose() {
    let named = with_setting(c"INTSET_BACKEND", |wanted| {
        Backend::supported().find(|backend| Some(backend.name()) == wanted)
    });
    let backend = named.or_else(|| Backend::supported().next()).unwrap_or(Backend::Portable);
    backend.prepare();
    // If the exchange fails, another thread has already chosen, or has called `activate`.
    let _ =
        CHOSEN.compare_exchange(UNCHOSEN, backend.place(), Ordering::Relaxed, Ordering::Relaxed);
}

/// Calls `read` with the value of an environment variable.
fn with_setting<T>(name: &CStr, read: impl FnOnce(Option<&CStr>) -> T) -> T {
    // SAFETY: getenv returns null or a C string, which is read before this function returns.
    read(unsafe {
        let value = libc::getenv(name.as_ptr());
        (!value.is_null()).then(|| CStr::from_ptr(value))
    })
}
