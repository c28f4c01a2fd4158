//! A set's members, and how threads share them without a lock.
//!
//! A short call holds the GIL and runs no Python code while it touches the members. Any other
//! call works on a [`Snapshot`], which never changes: a writer that finds one in use makes a copy.
//! Nothing ever waits, so a thread that vanishes at exit or in a fork holds nobody up.

use std::cell::{Cell, UnsafeCell};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::hint::black_box;
use std::mem;
use std::sync::Arc;

use intset::{Error, IntSet, IntSetView};
use pyo3::Python;

use crate::output;

/// Work on this many members lets other threads run. Less is over in about a millisecond at most,
/// and taking the GIL back from a busy thread costs five.
pub const LONG: usize = 1 << 16;

/// Runs `work` on about `members` members, without the GIL if that is long.
#[inline]
pub fn run<T: Send>(py: Python<'_>, members: usize, work: impl FnOnce() -> T + Send) -> T {
    if members < LONG { work() } else { py.detach(work) }
}

#[inline]
fn empty() -> &'static IntSetView {
    IntSetView::from_bytes_shallow(&[2, 0, 0, 0, 0, 0, 0, 0]).expect("an empty blob")
}

/// The members of a set at one moment.
#[derive(Clone)]
pub struct Snapshot(Arc<IntSet>);

impl Snapshot {
    pub fn new(set: IntSet) -> Result<Self, Error> {
        Self::check_room().map(|()| Self(Arc::new(set)))
    }

    /// `Arc::new` aborts if memory has run out, so ask for a block of its size just before.
    fn check_room() -> Result<(), Error> {
        black_box(output::with_capacity::<usize>(3)).map(drop)
    }
}

impl std::ops::Deref for Snapshot {
    type Target = IntSetView;

    #[inline]
    fn deref(&self) -> &IntSetView {
        &self.0
    }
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
    /// Whether an iterator has started since the last `clear`.
    iterated: Cell<bool>,
    /// The version and the digest of the members that were cleared after that.
    cleared: Cell<(u64, u64)>,
}

impl Store {
    #[inline]
    pub fn new(set: Option<IntSet>) -> Self {
        Self {
            held: UnsafeCell::new(set.map_or(Held::Empty, Held::Own)),
            version: Cell::new(0),
            iterated: Cell::new(false),
            cleared: Cell::new((u64::MAX, 0)),
        }
    }

    /// Counts the changes to the members.
    #[inline]
    pub fn version(&self) -> u64 {
        self.version.get()
    }

    /// The version, for a new iterator.
    #[inline]
    pub fn start_iterating(&self) -> u64 {
        self.iterated.set(true);
        self.version()
    }

    /// Whether the members of `version` were cleared, and the very same ones have been put back.
    /// An iterator of `set` goes on after that, and so does ours.
    #[cold]
    pub fn is_refilled(&self, version: u64) -> bool {
        self.cleared.get().0 == version && self.cleared.get().1 == self.digest()
    }

    fn digest(&self) -> u64 {
        self.read(|set| BuildHasherDefault::<DefaultHasher>::new().hash_one(set))
    }

    pub fn clear(&self) {
        if self.iterated.take() {
            self.cleared.set((self.version(), self.digest()));
        }
        self.replace(None);
    }

    #[inline(always)]
    fn view(&self) -> &IntSetView {
        // SAFETY: see `Store`. Only `read` and `read_with` call this, and the view ends with them.
        match unsafe { &*self.held.get() } {
            Held::Own(set) => set,
            Held::Shared(snapshot) => snapshot,
            Held::Empty => empty(),
        }
    }

    #[inline(always)]
    fn with_held<T>(&self, change: impl FnOnce(&mut Held) -> T + Send) -> T {
        // SAFETY: see `Store`.
        change(unsafe { &mut *self.held.get() })
    }

    #[inline(always)]
    pub fn read<T>(&self, read: impl FnOnce(&IntSetView) -> T + Send) -> T {
        read(self.view())
    }

    #[inline(always)]
    pub fn read_with<T>(
        &self,
        other: &Self,
        read: impl FnOnce(&IntSetView, &IntSetView) -> T + Send,
    ) -> T {
        read(self.view(), other.view())
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.read(IntSetView::len)
    }

    #[inline(always)]
    pub fn contains(&self, value: i64) -> bool {
        self.read(|set| set.contains(value))
    }

    pub fn snapshot(&self) -> Result<Snapshot, Error> {
        self.with_held(|held| {
            if let Held::Shared(snapshot) = held {
                return Ok(snapshot.clone());
            }
            Snapshot::check_room()?;
            let snapshot = match mem::replace(held, Held::Empty) {
                Held::Own(set) => Snapshot(Arc::new(set)),
                _ => Snapshot::new(IntSet::try_new()?)?,
            };
            *held = Held::Shared(snapshot.clone());
            Ok(snapshot)
        })
    }

    /// Whether nothing has been written since `snapshot` was taken.
    pub fn still_is(&self, snapshot: &Snapshot) -> bool {
        self.with_held(|held| matches!(held, Held::Shared(now) if Arc::ptr_eq(&now.0, &snapshot.0)))
    }

    /// One pass over the members, without the GIL if they are many.
    #[inline]
    pub fn scan<T: Send>(
        &self,
        py: Python<'_>,
        scan: impl FnOnce(&IntSetView) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        if self.len() < LONG {
            return self.read(scan);
        }
        let snapshot = self.snapshot()?;
        py.detach(|| scan(&snapshot))
    }

    /// Changes the members in place. `edit` may add members or remove them, but not both.
    #[inline(never)]
    pub fn edit<T>(
        &self,
        edit: impl FnOnce(&mut IntSet) -> Result<T, Error> + Send,
    ) -> Result<T, Error> {
        let (result, changed) = self.with_held(|held| {
            let set = match held {
                Held::Own(set) => set,
                _ => take_back(held)?,
            };
            let len = set.len();
            Ok((edit(set), set.len() != len))
        })?;
        if changed {
            self.version.set(self.version() + 1);
        }
        result
    }

    /// A plain search comes first. It is quicker than an edit's, and never makes a copy.
    #[inline(always)]
    pub fn insert(&self, value: i64) -> Result<(), Error> {
        if self.contains(value) { Ok(()) } else { self.edit(|set| set.try_insert(value).map(drop)) }
    }

    /// Whether `value` was a member.
    #[inline(always)]
    pub fn remove(&self, value: i64) -> Result<bool, Error> {
        if self.contains(value) { self.edit(|set| Ok(set.remove(value))) } else { Ok(false) }
    }

    /// Puts other members in the place of these, which counts as a change.
    pub fn replace(&self, set: Option<IntSet>) {
        self.with_held(|held| *held = set.map_or(Held::Empty, Held::Own));
        self.version.set(self.version() + 1);
    }
}

/// Makes the members the store's own, with a copy if a snapshot of them is in use.
#[cold]
fn take_back(held: &mut Held) -> Result<&mut IntSet, Error> {
    match held {
        Held::Empty => *held = Held::Own(IntSet::try_new()?),
        Held::Shared(snapshot) if Arc::strong_count(&snapshot.0) > 1 => {
            *held = Held::Own(snapshot.try_to_owned()?);
        }
        _ => {}
    }
    *held = match mem::replace(held, Held::Empty) {
        Held::Shared(Snapshot(set)) => Held::Own(Arc::into_inner(set).expect("the last owner")),
        own => own,
    };
    let Held::Own(set) = held else { unreachable!() };
    Ok(set)
}
