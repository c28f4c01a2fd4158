//! Uniting parts of sets by a tree of two-way merges, in two regions of one block.
//!
//! A node writes its result to one region, and its children write theirs to the other. So the levels
//! alternate between the regions, and each region needs room for the node's members at most.
//!
//! A member is copied once for each level above it, so long parts belong near the root. Each node
//! therefore splits its parts so that both sides have about half of the members.

use core::ops::{ControlFlow, Range};

use crate::blob::{Buffer, Part};
use crate::kernel::{self, Keep};
use crate::member::{Member, by_width};

/// Appends the members of `part` to `out`, whose width must hold them.
#[inline(never)]
pub(super) fn append<const W: usize>(part: Part, out: &mut Buffer<W>) {
    by_width!(part.width(), F => kernel::append_recoded(part.members::<F>(), out));
}

/// Splits two or more parts, none of which is empty, into two sides of about equal weight. A part
/// that has half of the members is a side by itself.
#[inline(never)]
fn halves<'p, 'a>(parts: &'p mut [Part<'a>]) -> [&'p mut [Part<'a>]; 2] {
    let (mut members, mut longest) = (0, (0, 0));
    for (place, part) in parts.iter().enumerate() {
        members += part.len();
        longest = if part.len() > longest.0 { (part.len(), place) } else { longest };
    }
    // Among parts of similar lengths keep the caller's order, in which neighbours often overlap.
    if longest.0 > members / 4 {
        parts.swap(0, longest.1);
    }
    // A part goes left if most of its members are in the first half.
    let (mut left, mut before) = (1, parts[0].len());
    while left + 1 < parts.len() && before + parts[left].len() / 2 < members / 2 {
        (left, before) = (left + 1, before + parts[left].len());
    }
    parts.split_at_mut(left).into()
}

/// The members of a node: those of a part, or those at some indices of a region.
enum Node<'a, const W: usize> {
    Given(&'a [Member<W>]),
    Built(Range<usize>),
}

impl<const W: usize> Node<'_, W> {
    #[inline(always)]
    fn members<'r>(&'r self, region: &'r [Member<W>]) -> &'r [Member<W>] {
        match self {
            Self::Given(members) => members,
            Self::Built(indices) => &region[indices.clone()],
        }
    }
}

pub(super) struct Tree {
    pub keep: Keep,
    /// The work breaks off once any node has this many members.
    pub enough: usize,
}

impl Tree {
    /// Appends the result for two or more `parts` to `out`. `spare` is left as it was.
    #[inline(never)]
    pub fn merge<const W: usize>(
        &self,
        parts: &mut [Part],
        out: &mut Buffer<W>,
        spare: &mut Buffer<W>,
    ) -> ControlFlow<()> {
        let ([left, right], len) = (halves(parts), spare.len());
        let (a, b) = (self.node(left, spare, out)?, self.node(right, spare, out)?);
        kernel::combine(a.members(spare), b.members(spare), self.keep, out);
        spare.truncate(len);
        ControlFlow::Continue(())
    }

    /// Returns the size of the result for two or more `parts`. The last merge is only counted.
    #[inline(always)]
    pub fn count<const W: usize>(
        &self,
        parts: &mut [Part],
        out: &mut Buffer<W>,
        spare: &mut Buffer<W>,
    ) -> ControlFlow<(), u64> {
        let [left, right] = halves(parts);
        let (a, b) = (self.node(left, spare, out)?, self.node(right, spare, out)?);
        let (a, b) = (a.members(spare), b.members(spare));
        let shared = kernel::count_shared(a, b).min(b.len()) as u64;
        let dropped = if self.keep == Keep::UNION { shared } else { 2 * shared };
        ControlFlow::Continue(a.len() as u64 + b.len() as u64 - dropped)
    }

    /// Returns the node for `parts`, and appends its members to `region` if it must build them.
    #[inline(never)]
    fn node<'a, const W: usize>(
        &self,
        parts: &mut [Part<'a>],
        region: &mut Buffer<W>,
        spare: &mut Buffer<W>,
    ) -> ControlFlow<(), Node<'a, W>> {
        let start = region.len();
        match *parts {
            [only] if only.width().bytes() == W => {
                return ControlFlow::Continue(Node::Given(only.members()));
            }
            [narrower] => append(narrower, region),
            _ => self.merge(parts, region, spare)?,
        }
        match region.len() - start < self.enough {
            true => ControlFlow::Continue(Node::Built(start..region.len())),
            false => ControlFlow::Break(()),
        }
    }
}
