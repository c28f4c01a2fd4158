//! A set's members, and how threads share them without a lock.
//!
//! A short call holds the GIL and runs no Python code while it touches the members. Any other
//! call works on a [`Snapshot`], which never changes: a writer that finds one in use makes a copy.
//! Nothing ever waits, so a thread that vanishes at exit or in a fork holds nobody up.

use std::cell::{Cell, UnsafeCell};
use std::{mem, ptr};

use intset::{Error, IntSet, IntSetView};

use crate::memory::Snapshot;
use crate::py::Python;

pub type View<'a> = &'a IntSetView;
type Result<T> = std::result::Result<T, Error>;

/// Work on this many members lets other threads run. Less is over in about a millisecond at most,
/// and taking the GIL back from a busy thread costs five.
pub const LONG: usize = 1 << 16;

/// Runs `work` on about `members` members, without the GIL if that is long.
pub fn run<T: Send>(py: Python, members: usize, work: impl FnOnce() -> T + Send) -> T {
    if members < LONG { work() } else { py.detach(work) }
}

/// Most sets never need a snapshot, and so never pay for its allocation.
enum Held {
    Empty,
    Own(IntSet),
    Shared(Snapshot),
}

/// The closures that see the members are `Send`, which keeps Python's objects and every store out
/// of them. So none can run Python code or come back here, and no two borrows overlap.
pub struct Store {
    held: UnsafeCell<Held>,
    version: Cell<u64>,
}

impl Store {
    pub fn new(set: Option<IntSet>) -> Self {
        Self { held: UnsafeCell::new(set.map_or(Held::Empty, Held::Own)), version: Cell::new(0) }
    }

    /// Counts the changes to the members.
    pub fn version(&self) -> u64 {
        self.version.get()
    }

    fn count_change(&self) {
        self.version.set(self.version() + 1);
    }

    /// Frees the members. That counts as a change only if there were any.
    pub fn clear(&self) {
        if self.len() > 0 {
            self.count_change();
        }
        self.with_held(|held| *held = Held::Empty);
    }

    pub fn compact(&self) -> Result<()> {
        let edit = |set: &mut IntSet| {
            set.compact();
            Ok(false)
        };
        self.edit(edit).map(drop)
    }

    #[inline(always)]
    fn view(&self) -> &IntSetView {
        // SAFETY: see `Store`. Each caller's view ends with the closure that it is for.
        match unsafe { &*self.held.get() } {
            Held::Own(set) => set,
            Held::Shared(snapshot) => snapshot,
            Held::Empty => IntSetView::from_bytes_shallow(b"\x02\0\0\0\0\0\0\0").expect("a blob"),
        }
    }

    fn with_held<T>(&self, change: impl FnOnce(&mut Held) -> T + Send) -> T {
        // SAFETY: see `Store`.
        change(unsafe { &mut *self.held.get() })
    }

    pub fn read<T>(&self, read: impl FnOnce(&IntSetView) -> T + Send) -> T {
        read(self.view())
    }

    pub fn read_with<T>(&self, other: &Self, read: impl FnOnce(View, View) -> T + Send) -> T {
        read(self.view(), other.view())
    }

    pub fn len(&self) -> usize {
        self.read(IntSetView::len)
    }

    pub fn contains(&self, value: i64) -> bool {
        self.read(|set| set.contains(value))
    }

    pub fn snapshot(&self) -> Result<Snapshot> {
        let take = |held: &mut Held| match mem::replace(held, Held::Empty) {
            Held::Own(set) => set,
            _ => unreachable!(),
        };
        self.with_held(|held| {
            loop {
                *held = match held {
                    Held::Shared(snapshot) => return Ok(snapshot.share()),
                    Held::Empty => Held::Own(IntSet::try_new()?),
                    Held::Own(_) => Held::Shared(Snapshot::new(|| take(held))?),
                };
            }
        })
    }

    /// Whether nothing has been written since `snapshot` was taken.
    pub fn still_is(&self, snapshot: &Snapshot) -> bool {
        self.with_held(|held| matches!(held, Held::Shared(now) if now.is(snapshot)))
    }

    /// One pass over the members, without the GIL if they are many.
    pub fn scan<T: Send>(&self, py: Python, f: impl FnOnce(View) -> Result<T> + Send) -> Result<T> {
        if self.len() < LONG {
            return self.read(f);
        }
        let snapshot = self.snapshot()?;
        py.detach(|| f(&snapshot))
    }

    /// Changes the members in place, after a copy if a snapshot of them is in use. `edit` tells
    /// whether they changed, and they must not have if it fails.
    #[inline(never)]
    pub fn edit(&self, edit: impl FnOnce(&mut IntSet) -> Result<bool> + Send) -> Result<bool> {
        let changed = self.with_held(|held| {
            loop {
                match held {
                    Held::Own(set) => return edit(set),
                    Held::Shared(snapshot) => return edit(snapshot.make_mut()?),
                    Held::Empty => *held = Held::Own(IntSet::try_new()?),
                }
            }
        })?;
        Ok(changed.then(|| self.count_change()).is_some())
    }

    /// As `edit`, with the members of a store that is not this one.
    pub fn edit_with(
        &self,
        other: &Self,
        edit: impl FnOnce(&mut IntSet, View) -> Result<bool> + Send,
    ) -> Result<bool> {
        assert!(!ptr::eq(self, other));
        let other = other.view();
        self.edit(|set| edit(set, other))
    }

    /// A plain search comes first. It is quicker than an edit's, and never makes a copy.
    #[inline(always)]
    pub fn insert(&self, value: i64) -> Result<()> {
        if self.contains(value) { Ok(()) } else { self.edit(|set| set.try_insert(value)).map(drop) }
    }

    /// Whether `value` was a member.
    #[inline(always)]
    pub fn remove(&self, value: i64) -> Result<bool> {
        if self.contains(value) { self.edit(|set| Ok(set.remove(value))) } else { Ok(false) }
    }

    /// Puts other members in the place of these, which counts as a change.
    pub fn replace(&self, set: Option<IntSet>) {
        self.with_held(|held| *held = set.map_or(Held::Empty, Held::Own));
        self.count_change();
    }
}
