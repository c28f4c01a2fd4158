//! One side far longer than the other. Both methods place one member of the short side a step.

use super::sink::{Side, Sink};
use crate::kernel::cpu::Vector;
use crate::kernel::hint::{AHEAD, prefetch};
use crate::kernel::search::{count_less, rank};

/// Members of the short side that are looked for in the same stretch of the long one.
const GROUP: usize = 16;

/// Each search covers its group's whole stretch, so none waits for the one before it, and a member
/// costs about log(long / short) steps.
#[inline(always)]
pub(super) fn search<const W: usize>(mut long: Side<W>, short: Side<W>, sink: &mut impl Sink<W>) {
    let (mut keys, both) = (short.members, sink.keep().both);
    while !keys.is_empty() {
        let (group, mut stretch);
        (group, keys) = keys.split_at(keys.len().min(GROUP));
        stretch = long.members;
        if let Some(&next) = keys.first() {
            stretch = &stretch[..rank(stretch, next)];
        }
        // How much of the stretch has been handed over. Unsorted keys do not move it back.
        let mut done = 0;
        for &key in group {
            let at = rank(stretch, key).max(done);
            let shared = stretch.get(at) == Some(&key);
            if long.kept {
                sink.take_slice(&stretch[done..at], at - done);
            }
            sink.take_slice(&[key], (shared & both | !shared & short.kept).into());
            done = at + usize::from(shared);
        }
        long.members = &long.members[done..];
    }
    let rest = long.members.len();
    sink.take_from(&mut long, rest);
}

/// Compares the member with the next few vectors of the long side, and moves on by as many as are
/// smaller, with no branch. Stops near the end of the long side.
#[inline(always)]
pub(super) fn scan<const W: usize, V: Vector<W>>(
    long: &mut Side<W>,
    short: &mut Side<W>,
    sink: &mut impl Sink<W>,
) {
    let (reach, both) = ((4 * V::LANES).max(8), sink.keep().both);
    while let (true, Some(&key)) = (long.members.len() > reach, short.members.first()) {
        for offset in (0..reach * W).step_by(64) {
            prefetch(long.members, AHEAD + offset);
        }
        let smaller = count_less::<W, V>(&long.members[..reach], key);
        let placed = smaller < reach;
        let shared = placed & (long.members[smaller] == key);
        if long.kept {
            sink.take_slice(&long.members[..reach], smaller);
        }
        sink.take_slice(&[key], (shared & both | placed & !shared & short.kept).into());
        long.members = &long.members[smaller + usize::from(shared)..];
        short.members = &short.members[usize::from(placed)..];
    }
}
