//! Uniting sets by a tree of two-way merges, in the widest width.
//!
//! Each level moves the members below it, so long sets belong near the root. Uneven sets therefore
//! go in order of length, and each node splits its sets where their members are halved.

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

/// The size of the union, or any size from `enough` up if it is that large.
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
        // The last merge is only counted.
        let (a, b) = (a.members(), b.members());
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        Ok(long.len() as u64 + (short.len() - kernel::count_shared(short, long)) as u64)
    })
}

/// An entry of [`by_length`].
pub(super) struct Ranked {
    /// Capped at 2³¹, which changes only the order among longer ones.
    pub len: u64,
    /// The place in the caller's list.
    pub place: usize,
}

// The library's sort takes only members, so an entry is stored as one that sorts in the right order.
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

/// A [`Ranked`] for each of the `lens` that is not 0, longest first. In that order, a count soonest
/// reaches its limit.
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

/// How many of three or more entries lie mostly in the first half of their members. That is always
/// some of them, and never all.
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

/// Its leaves are numbered from 0, and a node is a range of them.
struct Tree<'a, S> {
    sets: &'a [S],
    /// The leaves, [`by_length`]. Without it they are the sets as given.
    order: Option<&'a [Member<8>]>,
    keep: Keep,
    enough: u64,
}

impl<'a, S: AsRef<IntSetView>> Tree<'a, S> {
    /// Lends `run` the tree of `sets`. Returning a tree or a node would copy it in wider pieces than
    /// it was just written in, which stalls the CPU for a tenth of a small union's time.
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

    /// Merges the leaves' sets into an empty node, or stops with part of them once that part has
    /// `enough` members.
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

    /// As [`unite`](Self::unite), where its size matters more than a call.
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
