//! The standard traits. Sets compare and hash by their members, not their bytes.

use alloc::borrow::ToOwned;
use core::borrow::Borrow;
use core::cmp::Ordering;
use core::fmt;
use core::hash::{Hash, Hasher};

use super::or_panic;
use crate::blob::bytes_of;
use crate::member::by_width;
use crate::{IntSet, IntSetView};

impl ToOwned for IntSetView {
    type Owned = IntSet;

    fn to_owned(&self) -> IntSet {
        or_panic(self.try_to_owned())
    }
}

impl Borrow<IntSetView> for IntSet {
    fn borrow(&self) -> &IntSetView {
        self
    }
}

impl Clone for IntSet {
    fn clone(&self) -> Self {
        or_panic(self.try_to_owned())
    }
}

impl fmt::Debug for IntSetView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl fmt::Debug for IntSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        IntSetView::fmt(self, f)
    }
}

impl<S: AsRef<IntSetView> + ?Sized> PartialEq<S> for IntSetView {
    fn eq(&self, other: &S) -> bool {
        self.same_members(other.as_ref())
    }
}

impl<S: AsRef<IntSetView> + ?Sized> PartialEq<S> for IntSet {
    fn eq(&self, other: &S) -> bool {
        self.same_members(other.as_ref())
    }
}

impl Eq for IntSetView {}

impl Eq for IntSet {}

impl<S: AsRef<IntSetView> + ?Sized> PartialOrd<S> for IntSetView {
    fn partial_cmp(&self, other: &S) -> Option<Ordering> {
        Some(self.cmp(other.as_ref()))
    }
}

impl<S: AsRef<IntSetView> + ?Sized> PartialOrd<S> for IntSet {
    fn partial_cmp(&self, other: &S) -> Option<Ordering> {
        Some(IntSetView::cmp(self, other.as_ref()))
    }
}

/// Sets are ordered lexicographically by their ascending members, like `BTreeSet`s. To test for
/// inclusion, use [`is_subset`](IntSetView::is_subset).
impl Ord for IntSetView {
    fn cmp(&self, other: &Self) -> Ordering {
        // If the widths are equal, skip the common prefix by comparing blocks of members as bytes.
        const BLOCK: usize = 64;
        let mut alike = 0;
        if self.width() == other.width() {
            alike = by_width!(self.width(), W => {
                let [a, b] = [self, other].map(|set| set.members::<W>().chunks_exact(BLOCK));
                BLOCK * a.zip(b).take_while(|(a, b)| bytes_of(a) == bytes_of(b)).count()
            });
        }
        self.iter().skip(alike).cmp(other.iter().skip(alike))
    }
}

/// Sets are ordered as [`IntSetView`]s are. So `min` and `max` choose between two sets; the
/// smallest and largest members are [`first`](IntSetView::first) and [`last`](IntSetView::last).
impl Ord for IntSet {
    fn cmp(&self, other: &Self) -> Ordering {
        IntSetView::cmp(self, other)
    }
}

impl Hash for IntSetView {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        self.iter().for_each(|member| member.hash(state));
    }
}

impl Hash for IntSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        IntSetView::hash(self, state);
    }
}
