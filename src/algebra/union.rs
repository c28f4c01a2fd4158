//! Union and symmetric difference: a balanced tree of two-way merges, in the widest width.

use super::sieve::count_difference;
use super::{SMALL_RESULT, cap};
use crate::blob::{Buffer, Stack};
use crate::kernel::{self, Keep};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView, Width};

impl IntSet {
    /// The members that are in any of `sets`, which must not be empty.
    #[inline]
    pub fn union_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        by_width!(widest(sets)?, W => collect::<W, S>(sets, Keep::UNION))
    }

    /// The members that are in an odd number of `sets`, which must not be empty.
    #[inline]
    pub fn symmetric_difference_of<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Self, Error> {
        by_width!(widest(sets)?, W => collect::<W, S>(sets, Keep::SYMMETRIC_DIFFERENCE))
    }

    /// The size of the union. A `limit` above 0 caps the answer and ends the work early.
    pub fn union_len<S: AsRef<IntSetView>>(sets: &[S], limit: u64) -> Result<u64, Error> {
        let (width, limit) = (widest(sets)?, cap(limit));
        if sets.iter().any(|set| set.as_ref().len() as u64 >= limit) {
            return Ok(limit);
        }
        if let [a, b] = sets {
            let (a, b) = (a.as_ref(), b.as_ref());
            let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
            return Ok(long.len() as u64 + count_difference(short, long, limit - long.len() as u64));
        }
        let len = by_width!(width, W => unite::<W, S>(sets, Keep::UNION, limit)?.members().len());
        Ok(limit.min(len as u64))
    }
}

#[inline]
fn widest<S: AsRef<IntSetView>>(sets: &[S]) -> Result<Width, Error> {
    sets.iter().map(|set| set.as_ref().width()).max().ok_or(Error::Argument)
}

#[inline(never)]
fn collect<const W: usize, S: AsRef<IntSetView>>(sets: &[S], keep: Keep) -> Result<IntSet, Error> {
    let (left, right) = sets.split_at(sets.len() / 2);
    let (a, b) = (unite::<W, S>(left, keep, u64::MAX)?, unite::<W, S>(right, keep, u64::MAX)?);
    let (a, b) = (a.members(), b.members());
    let mut stack = Stack::<W, SMALL_RESULT>::new();
    let mut out = stack.buffer_for(a.len() + b.len())?;
    kernel::combine(a, b, keep, &mut out);
    IntSet::from_buffer(out)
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
