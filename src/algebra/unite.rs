//! The one way to unite parts of sets, or to take their symmetric difference. It chooses a method,
//! and runs it in the spare room of the buffer that holds the result.

use super::tree::{self, Tree};
use crate::blob::{Buffer, Part, SLACK};
use crate::kernel::{self, ByteMap, Keep, method};
use crate::member::by_width;
use crate::{Error, Width};

#[derive(Clone, Copy, PartialEq)]
enum Method {
    /// There is at most one part.
    Copy,
    /// Copies all the members together, and sorts them.
    Sort,
    Tree,
    /// Marks the members in a byte map. These are the smallest member and the largest.
    Map(i64, i64),
}

pub(super) struct Union<'p, 'a> {
    parts: &'p mut [Part<'a>],
    keep: Keep,
    method: Method,
    /// The most members that are written as the result, and as scratch space.
    most: usize,
    scratch: usize,
}

impl<'p, 'a> Union<'p, 'a> {
    /// Plans the work, in `width`, which must hold every member. With a `limit`, the result can only
    /// be counted. The parts may be reordered and used up.
    #[inline(never)]
    pub fn new(parts: &'p mut [Part<'a>], keep: Keep, width: Width, limit: Option<u64>) -> Self {
        let (mut count, mut total, mut longest) = (0, 0_u64, 0);
        for place in 0..parts.len() {
            let part = parts[place];
            parts.swap(count, place);
            (count, total) = (count + usize::from(!part.is_empty()), total + part.len() as u64);
            longest = longest.max(if part.width() == width { part.len() } else { 0 });
        }
        let (parts, members) = (&mut parts[..count], usize::try_from(total).unwrap_or(usize::MAX));
        let ends =
            (count >= method::FEWEST_FOR_MAP).then(|| extent(parts)).filter(|[first, last]| {
                let lens = parts.iter().map(|part| part.len() as u64);
                method::uses_byte_map(lens, total, last.abs_diff(*first), limit.is_some())
            });
        let (method, most, scratch) = match ends {
            _ if count < 2 => (Method::Copy, members, 0),
            // Both bounds on the result hold for unsorted parts too: a member makes at most one
            // mark, though perhaps for a later tile, and the tiles never overlap.
            Some([first, last]) => {
                let span = last.abs_diff(first);
                let most =
                    (span.min(members as u64 - 1) as usize).saturating_add(1 + ByteMap::SPARE);
                (Method::Map(first, last), most, ByteMap::scratch_for(span) / width.bytes())
            }
            // Unlike a tree, a sort cannot stop at a limit.
            None if keep == Keep::UNION
                && method::sorts_sets(count, members)
                && limit.is_none_or(|limit| limit > total / 2) =>
            {
                (Method::Sort, members, members)
            }
            // A part that has most of the members is read by the last merge alone.
            None => {
                (Method::Tree, members, members - if longest > members / 2 { longest } else { 0 })
            }
        };
        let most = match method {
            Method::Map(..) | Method::Copy if limit.is_some() => 0,
            _ if limit.is_some() => scratch,
            _ => most,
        };
        Self { parts, keep, method, most, scratch }
    }

    /// Returns whether the scratch space has at most `members` members, or is only a byte map.
    pub fn fits(&self, members: usize) -> bool {
        self.scratch <= members || matches!(self.method, Method::Map(..))
    }

    /// Returns how much spare room the work needs in a buffer of width `W`.
    pub fn room<const W: usize>(&self) -> usize {
        self.most.saturating_add(self.scratch).saturating_add(SLACK / W)
    }

    /// Appends the result to `out`, which grows if it must.
    #[inline(never)]
    pub fn append_to<const W: usize>(&mut self, out: &mut Buffer<W>) -> Result<(), Error> {
        out.reserve(self.room::<W>())?;
        out.append_with(self.most, |out, scratch| match self.method {
            Method::Copy => self.parts.iter().for_each(|&part| tree::append(part, out)),
            Method::Sort => {
                self.parts.iter().for_each(|&part| tree::append(part, scratch));
                kernel::append_sorted(scratch, out);
            }
            Method::Tree => {
                _ = Tree { keep: self.keep, enough: usize::MAX }.merge(self.parts, out, scratch)
            }
            Method::Map(first, last) => {
                let map = ByteMap::new(last.abs_diff(first), self.keep, scratch);
                each_tile(self.parts, map, [first, last], &mut |map| (map.drain(out), true).1);
            }
        });
        Ok(())
    }

    /// Returns the size of the result, up to `limit`. It overwrites `work`, which grows if it must.
    #[inline(never)]
    pub fn count<const W: usize>(
        &mut self,
        limit: u64,
        work: &mut Buffer<W>,
    ) -> Result<u64, Error> {
        work.truncate(0);
        work.reserve(self.room::<W>())?;
        let mut count = 0;
        match self.method {
            Method::Copy => count = self.parts.first().map_or(0, |part| part.len() as u64),
            Method::Sort => count = self.append_to(work).map(|()| work.len() as u64)?,
            Method::Tree => {
                // In a symmetric difference, a later part can remove any member.
                let enough = usize::try_from(limit).ok().filter(|_| self.keep == Keep::UNION);
                let tree = Tree { keep: self.keep, enough: enough.unwrap_or(usize::MAX) };
                let [mut out, mut spare] = work.split(self.most);
                count =
                    tree.count(self.parts, &mut out, &mut spare).continue_value().unwrap_or(limit);
            }
            Method::Map(first, last) => {
                let map = ByteMap::new(last.abs_diff(first), self.keep, work);
                each_tile(self.parts, map, [first, last], &mut |map| {
                    count += map.count() as u64;
                    count < limit
                });
            }
        }
        Ok(count.min(limit))
    }
}

/// Returns the smallest first member of the parts, and the largest last member.
#[inline(never)]
pub(super) fn extent(parts: &[Part]) -> [i64; 2] {
    let ends = parts.iter().filter_map(|part| part.ends());
    ends.fold([i64::MAX, i64::MIN], |[min, max], [first, last]| [min.min(first), max.max(last)])
}

/// For each tile that has members, in ascending order, marks those members in the map and calls
/// `empty`, which must read and clear the map. Stops if `empty` returns false. The tiles never
/// overlap or leave the range from `min` to `max`, even if the parts are unsorted.
#[inline(never)]
fn each_tile(
    parts: &mut [Part],
    mut map: ByteMap,
    [min, max]: [i64; 2],
    empty: &mut dyn FnMut(&mut ByteMap) -> bool,
) {
    let mut next = Some(min);
    while let Some(first) = next.take().filter(|&first| first <= max) {
        let last = map.move_to(first, max);
        for part in parts.iter_mut() {
            if part.get(0).is_some_and(|member| member <= last) {
                let marked = by_width!(part.width(), W => map.mark(part.members::<W>()));
                *part = part.slice(marked..part.len());
            }
            // What is left is past this tile. The smallest such member starts the next tile.
            if let Some(member) = part.get(0) {
                next = Some(member.min(next.unwrap_or(member)));
            }
        }
        if !empty(&mut map) {
            return;
        }
    }
}
