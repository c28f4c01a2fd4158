//! Edits of unsorted sets. A search may miss, but no edit drops, repeats or alters a member that it
//! was not asked about.

mod common;

use common::*;
use fastrand::Rng;
use intset::{IntSet, IntSetView};

fn unchecked(width: usize, members: &[i64]) -> IntSet {
    let bytes = blob(width, members.iter().copied());
    IntSetView::from_bytes_shallow(&bytes).unwrap().try_to_owned().unwrap()
}

/// Members of `width` in one of several kinds of disorder, or in none.
fn members(rng: &mut Rng, width: usize, len: usize) -> Vec<i64> {
    let mut members = Vec::from_iter(model(rng, width, len));
    match rng.u8(..6) {
        _ if len == 0 => {}
        0 => rng.shuffle(&mut members),
        1 => members.reverse(),
        2 => members.swap(rng.usize(..len), rng.usize(..len)),
        3 => members.rotate_left(rng.usize(..len)),
        4 => (0..=len / 20).for_each(|_| {
            let at = rng.usize(..len);
            members[at] = [members[at.saturating_sub(1)], value(rng, width, len)][rng.usize(..2)];
        }),
        _ => {}
    }
    members
}

/// Returns the members that an edit was not `asked` about, sorted, with any repeats.
fn others(set: &IntSet, asked: impl Fn(&i64) -> bool) -> Vec<i64> {
    let mut others = Vec::from_iter(set.iter().filter(|member| !asked(member)));
    others.sort_unstable();
    others
}

/// Runs `edit` on a copy of `set`, and compares the members that it was not `asked` about. `edit`
/// returns by how many members the set grew.
#[track_caller]
fn check(set: &IntSet, asked: impl Fn(&i64) -> bool, edit: impl FnOnce(&mut IntSet) -> isize) {
    let mut edited = set.clone();
    let growth = edit(&mut edited);
    assert_eq!(edited.len() as isize, set.len() as isize + growth);
    assert!(others(&edited, &asked) == others(set, &asked), "{set:?} became {edited:?}");
    // A server does not replicate a command that reports no change.
    assert!(growth != 0 || edited.iter().eq(set.iter()), "{set:?} became {edited:?}");
}

#[test]
fn removing_from_three_unsorted_members_keeps_the_other_two() {
    each_backend(|_| {
        for (gone, rest) in [(1, [3, 2]), (2, [3, 1]), (3, [1, 2])] {
            let mut set = unchecked(2, &[3, 1, 2]);
            let expected = if set.remove(gone) { &rest[..] } else { &[3, 1, 2] };
            assert_eq!(Vec::from(set), expected);
        }
    });
}

#[test]
fn single_edits_keep_the_other_members() {
    each_backend(|rng| {
        for len in (1..140).cycle().take(4000) {
            let width = any_width(rng);
            let members = members(rng, width, len);
            let set = unchecked(width, &members);
            for key in [members[rng.usize(..len)], value(rng, width, len), value(rng, 8, len)] {
                check(&set, |&m| m == key, |set| set.insert(key).into());
                check(&set, |&m| m == key, |set| -isize::from(set.remove(key)));
            }
            check(&set, |_| false, |set| (set.compact(), 0).1);
            let min = value(rng, width, len);
            let range = min..=min.saturating_add(rng.i64(0..len as i64));
            let asked = |member: &i64| range.contains(member);
            check(&set, asked, |set| set.insert_range(range.clone()).unwrap() as isize);
            check(&set, asked, |set| -(set.remove_range(range.clone()) as isize));
        }
    });
}

#[test]
fn bulk_edits_keep_the_other_members() {
    each_backend(|rng| {
        for _ in 0..500 {
            let (width, other_width, len) = (any_width(rng), any_width(rng), any_length(rng));
            let other_len = [2, 9, len / 300, len / 20, len, 3 * len][rng.usize(..6)];
            let (ours, mut values) =
                (members(rng, width, len), members(rng, other_width, other_len));
            if other_width > width && rng.bool() && len > 0 && other_len > 2 {
                // Cut down to the set's width, this value would be one of its members.
                values[other_len / 2] = ours[len / 2].wrapping_add(1 << (8 * width));
            }
            let (set, other) = (unchecked(width, &ours), unchecked(other_width, &values));
            let given = Model::from_iter(other.iter());
            let (asked, values) = (|member: &i64| given.contains(member), Vec::from(other.clone()));

            check(&set, asked, |set| set.insert_many(&values).unwrap() as isize);
            check(&set, asked, |set| -(set.remove_many(&values).unwrap() as isize));
            check(&set, asked, |set| set.insert_set(&other).unwrap() as isize);
            check(&set, asked, |set| -(set.remove_set(&other) as isize));
            check(
                &set,
                |m| !asked(m),
                |set| -(set.retain_set(&set_of(other_width, &given)) as isize),
            );

            let mut toggled = set.clone();
            toggled.toggle_set(&other).unwrap();
            assert!(others(&toggled, asked) == others(&set, asked));

            let (mut popped, mut drawn) = (set.clone(), vec![0; other_len.min(len)]);
            popped.pop(&mut rng.u64(..), &mut drawn).unwrap();
            let drawn = Model::from_iter(drawn);
            let asked = |member: &i64| drawn.contains(member);
            assert!(others(&popped, asked) == others(&set, asked));
        }
    });
}
