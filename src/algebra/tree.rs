//! Uniting sets by a tree of two-way merges, in the widest width.
//!
//! A set's members are copied once for each level above it, so long sets belong near the root. If
//! the lengths are uneven, the sets are therefore sorted by length, and each node splits its sets
//! so that both sides have about half of the members.

use core::ops::Range;

use super::pair;
use crate::blob::{Buffer, Stack};
use crate::kernel::{self, Keep, method};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

#[inline(never)]
pub(super) fn make<const W: usize, S: AsRef<IntSetView>>(
    sets: &[S],
    keep: Keep,
) -> Result<IntSet, Error> {
    Tree::with(sets, keep, u64::MAX, |tree| {
        let [left, right] = tree.halves(tree.all());
        let (mut a, mut b) = (Node::<W>::EMPTY, Node::<W>::EMPTY);
        tree.unite(left, &mut a)?;
        tree.unite(right, &mut b)?;
        pair::make_from(a.members(), b.members(), keep)
    })
}

/// Returns the size of the union. It may stop early, and return `enough`, if the union is at least
/// that large.
pub(super) fn count<const W: usize, S: AsRef<IntSetView>>(
    sets: &[S],
    enough: u64,
) -> Result<u64, Error> {
    Tree::with(sets, Keep::UNION, enough, |tree| {
        let (mut a, mut b) = (Node::<W>::EMPTY, Node::<W>::EMPTY);
        for (leaves, node) in tree.halves(tree.all()).into_iter().zip([&mut a, &mut b]) {
            tree.unite_outlined(leaves, node)?;
            if node.members().len() as u64 >= enough {
                return Ok(enough);
            }
        }
        // Count the members of the last merge without writing them.
        let (a, b) = (a.members(), b.members());
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        Ok(long.len() as u64 + (short.len() - kernel::count_shared(short, long)) as u64)
    })
}

/// An entry of [`by_length`].
pub(super) struct Ranked {
    /// The length, capped at 2³¹. The cap affects only the order among longer entries.
    pub len: u64,
    /// The index in the caller's list.
    pub place: usize,
}

// The library's sort takes only members. So an entry is packed into a `Member<8>`, with the negated
// length in the high half, so that the longest sorts first.
impl From<Ranked> for Member<8> {
    #[inline(always)]
    fn from(Ranked { len, place }: Ranked) -> Self {
        Self::wrap(place as i64 + (-(len as i64) << 32))
    }
}

impl From<Member<8>> for Ranked {
    #[inline(always)]
    fn from(entry: Member<8>) -> Self {
        Self { len: (entry.get() >> 32).unsigned_abs(), place: entry.get() as u32 as usize }
    }
}

/// Returns a [`Ranked`] for each of the `lens` that is not 0, longest first. In that order, a count
/// reaches its limit soonest.
#[inline(never)]
pub(super) fn by_length<'a>(
    lens: impl ExactSizeIterator<Item = u64>,
    stack: &'a mut Stack<8, 512>,
) -> Result<Buffer<'a, 8>, Error> {
    u32::try_from(lens.len()).map_err(|_| Error::NoMemory)?;
    let mut order = stack.buffer_for(lens.len())?;
    for (place, len) in lens.enumerate().filter(|&(_, len)| len > 0) {
        order.push(Ranked { len: len.min(1 << 31), place }.into());
    }
    kernel::sort_in_place(&mut order)?;
    Ok(order)
}

/// Returns where to split three or more entries, so that both sides have about half of the members.
/// An entry goes left if most of its members are in the first half. Neither side is ever empty.
fn first_half(order: &[Member<8>]) -> usize {
    let lens = order.iter().map(|&entry| Ranked::from(entry).len);
    let (members, mut so_far) = (lens.clone().sum::<u64>(), 0);
    let is_in_first_half = |len: &u64| {
        so_far += len;
        2 * so_far - len < members
    };
    lens.take_while(is_in_first_half).count()
}

/// A node of the tree. Unlike a set, it may have more than `u32::MAX` members.
enum Node<'a, const W: usize> {
    Given(&'a [Member<W>]),
    Built(Buffer<'a, W>),
}

impl<const W: usize> Node<'_, W> {
    const EMPTY: Self = Self::Given(&[]);

    #[inline]
    fn members(&self) -> &[Member<W>] {
        match self {
            Self::Given(members) => members,
            Self::Built(members) => members,
        }
    }
}

/// A merge tree. Its leaves are the sets, numbered from 0, and each node covers a range of leaves.
struct Tree<'a, S> {
    sets: &'a [S],
    /// The order of the leaves, from [`by_length`]. If it is `None`, they are in the order of
    /// `sets`.
    order: Option<&'a [Member<8>]>,
    keep: Keep,
    enough: u64,
}

impl<'a, S: AsRef<IntSetView>> Tree<'a, S> {
    /// Builds the tree of `sets`, and calls `run` with it.
    ///
    /// Trees and nodes are passed by reference, and never returned. Returning one would copy it
    /// with loads that are wider than the stores that had just written it. That stalls the CPU for
    /// a tenth of a small union's time.
    #[inline(always)]
    fn with<T>(
        sets: &[S],
        keep: Keep,
        enough: u64,
        run: impl FnOnce(&Tree<S>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let lens = sets.iter().map(|set| set.as_ref().len() as u64);
        let (mut stack, mut order) = (Stack::new(), None);
        let sorted;
        if u32::try_from(sets.len()).is_ok() && method::is_uneven(lens.clone()) {
            sorted = by_length(lens, &mut stack)?;
            order = Some(&*sorted);
        }
        run(&Tree { sets, order, keep, enough })
    }

    fn all(&self) -> Range<usize> {
        0..self.order.map_or(self.sets.len(), <[_]>::len)
    }

    fn set(&self, leaf: usize) -> &'a IntSetView {
        let place = self.order.map_or(leaf, |order| Ranked::from(order[leaf]).place);
        self.sets[place].as_ref()
    }

    #[inline(always)]
    fn halves(&self, leaves: Range<usize>) -> [Range<usize>; 2] {
        let left = match self.order {
            Some(order) if leaves.len() > 2 => first_half(&order[leaves.clone()]),
            _ => leaves.len() / 2,
        };
        [leaves.start..leaves.start + left, leaves.start + left..leaves.end]
    }

    /// Merges the sets at `leaves` into `node`, which must be empty. It may stop early, with only
    /// some of the sets merged, once the partial result has `enough` members.
    #[inline(always)]
    fn unite<const W: usize>(
        &self,
        leaves: Range<usize>,
        node: &mut Node<'a, W>,
    ) -> Result<(), Error> {
        match leaves.len() {
            0 => {}
            1 => match self.set(leaves.start) {
                set if set.width().bytes() == W => *node = Node::Given(set.members()),
                narrower => *node = Node::Built(widen(narrower)?),
            },
            _ => self.build(leaves, node)?,
        }
        Ok(())
    }

    /// Calls [`unite`](Self::unite) without inlining it, for callers where code size matters more
    /// than the cost of a call.
    #[inline(never)]
    fn unite_outlined<const W: usize>(
        &self,
        leaves: Range<usize>,
        node: &mut Node<'a, W>,
    ) -> Result<(), Error> {
        self.unite(leaves, node)
    }

    fn build<const W: usize>(
        &self,
        leaves: Range<usize>,
        node: &mut Node<'a, W>,
    ) -> Result<(), Error> {
        let [left, right] = self.halves(leaves);
        let (mut a, mut b) = (Node::EMPTY, Node::EMPTY);
        self.unite(left, &mut a)?;
        if a.members().len() as u64 >= self.enough {
            *node = a;
            return Ok(());
        }
        self.unite(right, &mut b)?;
        let mut merged = Buffer::on_heap(a.members().len() + b.members().len())?;
        kernel::combine(a.members(), b.members(), self.keep, &mut merged);
        *node = Node::Built(merged);
        Ok(())
    }
}

#[inline(never)]
fn widen<const W: usize>(set: &IntSetView) -> Result<Buffer<'static, W>, Error> {
    let mut widened = Buffer::on_heap(set.len())?;
    by_width!(set.width(), F => kernel::append_recoded(set.members::<F>(), &mut widened));
    Ok(widened)
}
