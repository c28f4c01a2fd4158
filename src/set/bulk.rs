//! Adding, removing and finding many values in one call. The values may be in any order, and may
//! repeat.

use super::{narrowest, width_of_ends};
use crate::blob::{Blob, Buffer, KIB, Stack};
use crate::kernel::{self, Keep, Survey, both_ascend, method};
use crate::member::{Member, by_width};
use crate::{Error, IntSet, IntSetView, Width, algebra};

/// Stack storage for the sorted copy of the caller's values.
type Given<const W: usize> = Stack<W, { 4 * KIB }>;

/// Stack storage for the part of the set that is merged or filtered in one step.
type Rewritten<const W: usize> = Stack<W, { 5 * KIB }>;

/// If the other set is this many times shorter, an in-place intersection iterates over the other
/// set's members instead of this set's.
const FAR_SHORTER: usize = 16;

impl IntSet {
    /// Returns a set of `values`, in the narrowest width that holds them.
    #[inline]
    pub fn from_slice(values: &[i64]) -> Result<Self, Error> {
        match *values {
            [value] => {
                by_width!(Width::of(value), W => Blob::new(&[Member::<W>::wrap(value)]).map(Self))
            }
            _ => Self::from_several(values),
        }
    }

    #[inline(never)]
    fn from_several(values: &[i64]) -> Result<Self, Error> {
        let survey = Survey::of(values);
        by_width!(survey.width, W => Self::from_buffer(sorted::<W>(values, survey, &mut Stack::new())?))
    }

    /// Adds `values` and returns how many were new. The set is resized once.
    ///
    /// ```
    /// let mut set = intset::IntSet::from([1, 2]);
    /// assert_eq!(set.insert_many(&[9, 2, 9, 5]), Ok(2));
    /// assert_eq!(set.remove_many(&[1, 9, 4]), Ok(2));
    /// assert_eq!(set, intset::IntSet::from([2, 5]));
    /// ```
    #[inline]
    pub fn insert_many(&mut self, values: &[i64]) -> Result<usize, Error> {
        match *values {
            [value] => self.try_insert(value).map(usize::from),
            _ => self.sort_and_insert(values),
        }
    }

    #[inline(never)]
    fn sort_and_insert(&mut self, values: &[i64]) -> Result<usize, Error> {
        let survey = Survey::of(values);
        let width = survey.width.max(self.width());
        by_width!(width, W => self.insert_as::<W>(width, values, survey))
    }

    #[inline(never)]
    fn insert_as<const W: usize>(
        &mut self,
        width: Width,
        values: &[i64],
        survey: Survey,
    ) -> Result<usize, Error> {
        let mut stack = Given::new();
        self.insert_members(width, &sorted::<W>(values, survey, &mut stack)?)
    }

    /// Adds the members of `other`. The set is resized once.
    pub(super) fn insert_in_place(&mut self, other: &IntSetView) -> Result<usize, Error> {
        let width = self.width();
        let width = if other.width() > width { narrowest(other).max(width) } else { width };
        by_width!(width, W => match other.width() == width {
            true => self.insert_members(width, other.members::<W>()),
            false => self.insert_recoded::<W>(width, other),
        })
    }

    #[inline(never)]
    fn insert_recoded<const W: usize>(
        &mut self,
        width: Width,
        other: &IntSetView,
    ) -> Result<usize, Error> {
        let mut stack = Given::<W>::new();
        let mut given = stack.buffer_for(other.len())?;
        by_width!(other.width(), V => kernel::append_recoded(other.members::<V>(), &mut given));
        self.insert_members(width, &given)
    }

    /// Adds the sorted members `given`, and returns how many were new. `W` is `width` in bytes,
    /// which must be at least the set's current width.
    #[inline(always)]
    fn insert_members<const W: usize>(
        &mut self,
        width: Width,
        given: &[Member<W>],
    ) -> Result<usize, Error> {
        if let (Some(first), true) = (given.first(), width == self.width()) {
            let stays = kernel::count_below(self.members::<W>(), first.get());
            if self.len() - stays + given.len() <= Rewritten::<W>::CAPACITY
                && both_ascend(&self.members()[stays..], given)
            {
                return self.insert_at_once(stays, given);
            }
        }
        self.insert_in_pieces(width, given)
    }

    /// Keeps the first `stays` members, and replaces the rest with the union of the rest and
    /// `given`. Returns how many members were added.
    #[inline(never)]
    fn insert_at_once<const W: usize>(
        &mut self,
        stays: usize,
        given: &[Member<W>],
    ) -> Result<usize, Error> {
        let mut stack = Rewritten::new();
        let mut merged = stack.buffer();
        kernel::combine(&self.members()[stays..], given, Keep::UNION, &mut merged);
        let added = (stays + merged.len()).saturating_sub(self.len());
        if added > 0 {
            self.0.replace_end(stays, &merged)?;
        }
        Ok(added)
    }

    #[inline(never)]
    fn insert_in_pieces<const W: usize>(
        &mut self,
        width: Width,
        given: &[Member<W>],
    ) -> Result<usize, Error> {
        let mut stack = Stack::<W, { 2 * KIB }>::new();
        let mut fresh = stack.buffer_for(given.len())?;
        algebra::filter_by(given, (&**self).into(), Keep::DIFFERENCE, &mut fresh);
        if !fresh.is_empty() {
            let len = self.len();
            self.grow(width, len.checked_add(fresh.len()).ok_or(Error::Full)?)?;
            merge_in_place(self.0.members_mut(), len, &fresh);
        }
        Ok(fresh.len())
    }

    /// Removes `values` and returns how many were members. The set is resized once.
    pub fn remove_many(&mut self, values: &[i64]) -> Result<usize, Error> {
        if let [value] = *values {
            return Ok(self.remove(value).into());
        }
        // Sort the values in a width that holds them all, even if the set is narrower, so that no
        // value is truncated.
        let survey = Survey::of(values);
        let width = survey.width.max(self.width());
        by_width!(width, V => self.remove_as::<V>(values, survey))
    }

    #[inline(never)]
    fn remove_as<const V: usize>(
        &mut self,
        values: &[i64],
        survey: Survey,
    ) -> Result<usize, Error> {
        let mut stack = Stack::new();
        let given = sorted::<V>(values, survey, &mut stack)?;
        // This assertion lets the compiler drop the code for a set that is wider than `V`, which
        // keeps the C library smaller.
        assert!(self.width().bytes() <= V);
        Ok(self.filter_members(&given, Keep::DIFFERENCE))
    }

    /// Replaces the set with its intersection with `other`, or its difference, as `keep` says.
    /// Returns how many members were removed. Nothing is allocated, and the width does not change.
    #[inline(never)]
    pub(crate) fn filter_in_place(&mut self, other: &IntSetView, keep: Keep) -> usize {
        if let Some(removed) = self.filter_short(other, keep) {
            return removed;
        }
        let (width, len) = (self.width(), self.len());
        // A search that missed in this set would make an intersection drop a member of both.
        if keep == Keep::INTERSECTION && !self.ascends_outlined() {
            return self.retain_damaged(&|member| other.contains(member));
        }
        if keep == Keep::INTERSECTION && other.len() < len / FAR_SHORTER {
            let kept = by_width!(width, W => move_shared::<W>(self.0.members_mut(), other));
            self.0.shrink(width, kept);
            return len - kept;
        }
        by_width!(other.width(), V => self.filter_members(other.members::<V>(), keep))
    }

    #[inline(always)]
    fn filter_members<const V: usize>(&mut self, other: &[Member<V>], keep: Keep) -> usize {
        let (width, len) = (self.width(), self.len());
        let kept = by_width!(width, W => move_survivors::<W, V>(self.0.members_mut(), other, keep));
        if kept < len {
            self.0.shrink(width, kept);
        }
        len - kept
    }
}

#[inline(never)]
fn sorted<'a, const W: usize>(
    values: &[i64],
    survey: Survey,
    stack: &'a mut Given<W>,
) -> Result<Buffer<'a, W>, Error> {
    let mut members = stack.buffer_for(values.len())?;
    kernel::sort_into(values, survey, &mut members)?;
    Ok(members)
}

/// Merges `fresh` with the first `len` of `members`, which has just enough room for both. The merge
/// runs from the back, so the members below the smallest fresh member are never moved.
#[inline(never)]
fn merge_in_place<const W: usize>(
    members: &mut [Member<W>],
    mut len: usize,
    mut fresh: &[Member<W>],
) {
    let (mut stack, piece) = (Rewritten::<W>::new(), Rewritten::<W>::CAPACITY / 2);
    while let Some(&largest) = fresh.last() {
        // Old members that are above all the remaining fresh members need no merge. Move them up.
        let above = kernel::rank(&members[..len], largest);
        members.copy_within(above..len, above + fresh.len());
        len = above;

        // Take a piece from the top of the old members and a piece from the top of `fresh`. Trim
        // one of the pieces, so that both start at the same value.
        let (mut old_from, mut fresh_from) =
            (len.saturating_sub(piece), fresh.len().saturating_sub(piece));
        if old_from > 0 && members[old_from] > fresh[fresh_from] {
            fresh_from += kernel::rank(&fresh[fresh_from..], members[old_from]);
        } else {
            old_from += kernel::rank(&members[old_from..len], fresh[fresh_from]);
        }
        let (old, new, mut merged) =
            (&members[old_from..len], &fresh[fresh_from..], stack.buffer());
        if both_ascend(old, new) {
            kernel::combine(old, new, Keep::UNION, &mut merged);
        }
        // The set is damaged if a piece is unsorted, or has a member that the search for fresh
        // members missed. Then keep both pieces as they are.
        if merged.len() != old.len() + new.len() {
            merged.truncate(0);
            merged.append(old);
            merged.append(new);
        }
        members[old_from + fresh_from..][..merged.len()].copy_from_slice(&merged);
        (len, fresh) = (old_from, &fresh[..fresh_from]);
    }
}

/// Moves the members that survive to the front, and returns their number. They are the members that
/// are in `other` for an intersection, and those that are not for a difference.
#[inline(never)]
fn move_survivors<const W: usize, const V: usize>(
    members: &mut [Member<W>],
    other: &[Member<V>],
    keep: Keep,
) -> usize {
    let (mut stack, piece) = (Rewritten::<W>::new(), Rewritten::<W>::CAPACITY);
    let whole = other;
    let mut other =
        if V > W { algebra::clip(other, Member::<W>::MIN, Member::<W>::MAX) } else { other };
    let (mut read, mut kept) = (0, 0);
    loop {
        // The members below the next member of `other` are not in `other`. A difference moves them
        // all down, and an intersection drops them all.
        let below = |next: &Member<V>| read + kernel::count_below(&members[read..], next.get());
        let start = other.first().map_or(members.len(), below);
        if keep == Keep::DIFFERENCE {
            if kept < read {
                members.copy_within(read..start, kept);
            }
            kept += start - read;
        }
        if start == members.len() {
            return kept;
        }
        read = members.len().min(start + piece);

        let end =
            members.get(read).map_or(other.len(), |after| kernel::count_below(other, after.get()));
        let within;
        (within, other) = other.split_at(end);
        let (piece, mut survivors) = (&members[start..read], stack.buffer());
        // An intersection has checked the order already. Members of `other` that are out of order
        // may not fit this width, and would match other values once they were narrowed.
        let narrows = V > W && !method::searches_other_width(piece.len(), size_of_val(within));
        let is_exact = !narrows || fits::<V, W>(within);
        if is_exact {
            algebra::filter_mixed(piece, within, keep, &mut survivors);
        }
        // The piece is checked last, when it is in the cache.
        if !is_exact || keep == Keep::DIFFERENCE && !both_ascend(piece, &[]) {
            survivors.truncate(0);
            filter_damaged(piece, keep, &mut survivors, &|value| holds(whole, value));
        }
        members[kept..][..survivors.len()].copy_from_slice(&survivors);
        kept += survivors.len();
    }
}

/// Returns whether all of `members` are sure to fit in `W` bytes.
#[inline(never)]
fn fits<const V: usize, const W: usize>(members: &[Member<V>]) -> bool {
    width_of_ends(members).bytes() <= W && kernel::ascends(members)
}

#[inline(never)]
fn holds<const W: usize>(members: &[Member<W>], value: i64) -> bool {
    members.get(kernel::count_below(members, value)).is_some_and(|member| member.get() == value)
}

/// Filters `piece` one member at a time, which is right in any order.
#[cold]
#[inline(never)]
fn filter_damaged<const W: usize>(
    piece: &[Member<W>],
    keep: Keep,
    out: &mut Buffer<W>,
    is_shared: &dyn Fn(i64) -> bool,
) {
    let stays = |member: &&Member<W>| is_shared(member.get()) == (keep == Keep::INTERSECTION);
    piece.iter().filter(stays).for_each(|&member| out.push(member));
}

/// Does what [`move_survivors`] does for an intersection, but in a time that depends on the length
/// of `other`. `other` must be no longer than `members`.
#[inline(never)]
fn move_shared<const W: usize>(members: &mut [Member<W>], other: &IntSetView) -> usize {
    let mut stack = Rewritten::<W>::new();
    let (mut scratch, mut kept) = (stack.buffer(), 0);
    let mut rest = other.positions(Member::<W>::MIN..=Member::<W>::MAX);
    while !rest.is_empty() {
        let piece = rest.start..rest.end.min(rest.start + scratch.half());
        rest.start = piece.end;
        let [mut given, mut shared] = scratch.split(piece.len());
        by_width!(other.width(), V => kernel::append_recoded(&other.members::<V>()[piece], &mut given));
        let stretch = algebra::clip(&members[kept..], given[0].get(), given[given.len() - 1].get());
        kernel::combine(&given, stretch, Keep::INTERSECTION, &mut shared);
        members[kept..][..shared.len()].copy_from_slice(&shared);
        kept += shared.len();
    }
    kept
}

impl IntSetView {
    /// Sets `found[i]` to whether `values[i]` is a member, and returns the number of hits. The
    /// searches are interleaved, so this is faster than a loop.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn contains_many<F: From<bool>>(&self, values: &[i64], found: &mut [F]) -> usize {
        assert!(values.len() == found.len(), "`values` and `found` differ in length");
        by_width!(self.width(), W => kernel::contains_each(self.members::<W>(), values, found))
    }

    /// Copies members into `values`, starting at `position`, and returns how many it wrote.
    pub fn get_many(&self, position: usize, values: &mut [i64]) -> usize {
        self.copy_to(position, values)
    }

    /// Implements [`get_many`](Self::get_many). It also accepts uninitialised arrays from C.
    pub(crate) fn copy_to(&self, position: usize, values: &mut [impl From<i64>]) -> usize {
        by_width!(self.width(), W => {
            let members = self.members::<W>().get(position..).unwrap_or_default();
            values.iter_mut().zip(members).for_each(|(value, member)| *value = member.get().into());
            values.len().min(members.len())
        })
    }
}
