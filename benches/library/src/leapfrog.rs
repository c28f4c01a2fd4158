//! The loops that a user would write for a query, on the members of 32-bit sets.

use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;

use crate::sides::{Set, header};

unsafe fn members<'a>(set: Set) -> &'a [i32] {
    std::slice::from_raw_parts(set.add(8).cast(), header(set)[1])
}

/// Drops the members that come before `value` by galloping, and returns the next one.
#[inline(always)]
fn seek<const DESCENDING: bool>(rest: &mut &[i32], value: i64) -> Option<i64> {
    let (members, len) = (*rest, rest.len());
    let nth = |n: usize| i64::from(members[if DESCENDING { len - 1 - n } else { n }]);
    let is_before = |n: usize| if DESCENDING { nth(n) > value } else { nth(n) < value };
    let (mut passed, mut end) = (0, 0);
    while end < len && is_before(end) {
        (passed, end) = (end + 1, 2 * end + 1);
    }
    let end = end.min(len);
    passed += match DESCENDING {
        _ if passed == end => 0,
        false => members[passed..end].partition_point(|&m| i64::from(m) < value),
        true => {
            let range = &members[len - end..len - passed];
            range.len() - range.partition_point(|&m| i64::from(m) <= value)
        }
    };
    *rest = if DESCENDING { &members[..len - passed] } else { &members[passed..] };
    (passed < len).then(|| nth(passed))
}

/// Fills `page` from `candidate` on, and returns how many it wrote. It gallops each set in turn to
/// the candidate, and starts again with the first when one overshoots. `rests` is scratch space.
pub unsafe fn leapfrog<const DESCENDING: bool>(
    all: &[Set],
    none: &[Set],
    mut candidate: i64,
    page: &mut [i64],
    rests: &mut Vec<&[i32]>,
) -> usize {
    rests.clear();
    rests.extend(all.iter().chain(none).map(|&set| members(set)));
    let ((all, none), mut written) = (rests.split_at_mut(all.len()), 0);
    'candidates: while written < page.len() {
        for (i, rest) in all.iter_mut().enumerate() {
            let Some(next) = seek::<DESCENDING>(rest, candidate) else { return written };
            if std::mem::replace(&mut candidate, next) != next && i > 0 {
                continue 'candidates;
            }
        }
        if none.iter_mut().all(|rest| seek::<DESCENDING>(rest, candidate) != Some(candidate)) {
            page[written] = candidate;
            written += 1;
        }
        candidate += if DESCENDING { -1 } else { 1 };
    }
    written
}

/// Fills `page` with the largest members up to `max` that are in some set of each group. It merges
/// the first group through a heap, and gallops the other groups' sets to each member.
pub unsafe fn heap_merge(groups: &[Vec<Set>], max: i64, page: &mut [i64]) -> usize {
    let slices = |sets: &Vec<Set>| Vec::from_iter(sets.iter().map(|&set| members(set)));
    let mut groups = Vec::from_iter(groups.iter().map(slices));
    let (first, others) = groups.split_first_mut().unwrap();
    let heads = first.iter_mut().enumerate().flat_map(|(i, r)| Some((seek::<true>(r, max)?, i)));
    let (mut heap, mut written, mut last) = (BinaryHeap::from_iter(heads), 0, None);
    while let Some(mut top) = heap.peek_mut().filter(|_| written < page.len()) {
        let (member, i) = *top;
        match seek::<true>(&mut first[i], member - 1) {
            Some(next) => top.0 = next,
            None => drop(PeekMut::pop(top)),
        }
        let has = |rest: &mut &[i32]| seek::<true>(rest, member) == Some(member);
        if last.replace(member) != Some(member) && others.iter_mut().all(|g| g.iter_mut().any(has))
        {
            page[written] = member;
            written += 1;
        }
    }
    written
}

/// Does the same as [`heap_merge`], with one cursor for each set. It moves each group in turn to the
/// candidate, and takes the group's next member as the new candidate.
pub unsafe fn leapfrog_groups(groups: &[Vec<Set>], mut candidate: i64, page: &mut [i64]) -> usize {
    let mut rests = Vec::from_iter(groups.iter().flatten().map(|&set| members(set)));
    let mut written = 0;
    while written < page.len() {
        let (start, mut rests) = (candidate, &mut rests[..]);
        for group in groups {
            let sets = rests.split_off_mut(..group.len()).unwrap();
            let next = sets.iter_mut().filter_map(|rest| seek::<true>(rest, candidate)).max();
            let Some(next) = next else { return written };
            candidate = next;
        }
        if candidate == start {
            (page[written], written, candidate) = (candidate, written + 1, candidate - 1);
        }
    }
    written
}
