//! Changing a short set by the members of another of the same width. The result is merged on the
//! stack, so a call that changes nothing allocates nothing.
//!
//! The order of the members is checked last, and only if the set would change.

use crate::blob::{Blob, Buffer, Stack};
use crate::kernel::{self, Absent, Keep, shape};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView};

/// The most members that a short result may need room for. An allocation costs a good share of a
/// merge of this many.
pub(super) const SHORT: usize = 512;

/// Up to this many members, a test for a subset is worth its cost to the calls that do add members.
const SEARCHED: usize = 128;

type Merged<const W: usize> = Stack<W, { SHORT * 8 }>;

impl IntSet {
    /// Adds the members of `other`, and returns how many were new. Returns `None`, and changes
    /// nothing, unless both sets are short, of one width and in order.
    #[inline(always)]
    pub(super) fn insert_short(&mut self, other: &IntSetView) -> Result<Option<usize>, Error> {
        if self.len() + other.len() > SHORT || self.width() != other.width() {
            return Ok(None);
        }
        by_width!(self.width(), W => self.insert_short_as::<W>(other.members()))
    }

    #[inline(never)]
    fn insert_short_as<const W: usize>(
        &mut self,
        given: &[Member<W>],
    ) -> Result<Option<usize>, Error> {
        let members = self.members::<W>();
        if given.len() <= members.len() && members.len() <= SEARCHED {
            match kernel::absent(given, members) {
                Absent::None => return Ok(Some(0)),
                Absent::One(value) => return self.try_insert(value).map(|new| Some(new.into())),
                Absent::Unknown => {}
            }
        }
        let mut stack = Merged::<W>::new();
        let mut union = stack.buffer();
        combine(members, given, Keep::UNION, &mut union);
        let added = union.len().abs_diff(members.len());
        if added > 0 {
            if !kernel::both_ascend(members, given) {
                return Ok(None);
            }
            // A new block is quicker than `realloc`, which would copy the old members too.
            self.0 = Blob::new(&union)?;
        }
        Ok(Some(added))
    }

    /// Does what [`filter_in_place`](Self::filter_in_place) does. Returns `None`, and changes
    /// nothing, unless both sets are short, of one width and in order.
    #[inline(always)]
    pub(super) fn filter_short(&mut self, other: &IntSetView, keep: Keep) -> Option<usize> {
        if self.len().max(other.len()) > SHORT || self.width() != other.width() {
            return None;
        }
        by_width!(self.width(), W => self.filter_short_as::<W>(other.members(), keep))
    }

    #[inline(never)]
    fn filter_short_as<const W: usize>(
        &mut self,
        other: &[Member<W>],
        keep: Keep,
    ) -> Option<usize> {
        let (members, mut stack) = (self.members::<W>(), Merged::<W>::new());
        let mut kept = stack.buffer();
        combine(members, other, keep, &mut kept);
        let removed = members.len() - kept.len();
        if removed > 0 {
            if !kernel::both_ascend(members, other) {
                return None;
            }
            self.0.members_mut()[..kept.len()].copy_from_slice(&kept);
            self.0.shrink(self.width(), kept.len());
        }
        Some(removed)
    }
}

#[inline(always)]
fn combine<const W: usize>(a: &[Member<W>], b: &[Member<W>], keep: Keep, out: &mut Buffer<W>) {
    match shape::is_tiny(a, b) {
        true => kernel::combine_tiny(a, b, keep, out),
        false => kernel::combine(a, b, keep, out),
    }
}
