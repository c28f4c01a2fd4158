//! Uniting sets by a balanced tree of two-way merges, in the widest width.

use super::pair;
use crate::blob::Buffer;
use crate::kernel::{self, Keep};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

#[inline(never)]
pub(super) fn make<const W: usize, S: AsRef<IntSetView>>(
    sets: &[S],
    keep: Keep,
) -> Result<IntSet, Error> {
    let (left, right) = sets.split_at(sets.len() / 2);
    let (a, b) = (unite::<W, S>(left, keep, u64::MAX)?, unite::<W, S>(right, keep, u64::MAX)?);
    pair::make_from(a.members(), b.members(), keep)
}

/// The size of the union, or any size from `enough` up if it is that large.
pub(super) fn count<const W: usize, S: AsRef<IntSetView>>(
    sets: &[S],
    enough: u64,
) -> Result<u64, Error> {
    Ok(unite::<W, S>(sets, Keep::UNION, enough)?.members().len() as u64)
}

/// A node of the tree. Unlike a set, it may have more than `u32::MAX` members.
enum Node<'a, const W: usize> {
    Given(&'a [Member<W>]),
    Built(Buffer<'a, W>),
}

impl<const W: usize> Node<'_, W> {
    #[inline]
    fn members(&self) -> &[Member<W>] {
        match self {
            Self::Given(members) => members,
            Self::Built(members) => members,
        }
    }
}

/// Merges `sets`, or stops with part of them once that part has `enough` members.
#[inline(always)]
fn unite<const W: usize, S: AsRef<IntSetView>>(
    sets: &[S],
    keep: Keep,
    enough: u64,
) -> Result<Node<'_, W>, Error> {
    match sets {
        [] => Ok(Node::Given(&[])),
        [set] if set.as_ref().width().bytes() == W => Ok(Node::Given(set.as_ref().members())),
        _ => build(sets, keep, enough),
    }
}

fn build<const W: usize, S: AsRef<IntSetView>>(
    sets: &[S],
    keep: Keep,
    enough: u64,
) -> Result<Node<'_, W>, Error> {
    if let [narrower] = sets {
        let set = narrower.as_ref();
        let mut widened = Buffer::on_heap(set.len())?;
        by_width!(set.width(), F => kernel::append_recoded(set.members::<F>(), &mut widened));
        return Ok(Node::Built(widened));
    }
    let (left, right) = sets.split_at(sets.len() / 2);
    let a = unite::<W, S>(left, keep, enough)?;
    if a.members().len() as u64 >= enough {
        return Ok(a);
    }
    let b = unite::<W, S>(right, keep, enough)?;
    let mut merged = Buffer::on_heap(a.members().len() + b.members().len())?;
    kernel::combine(a.members(), b.members(), keep, &mut merged);
    Ok(Node::Built(merged))
}
