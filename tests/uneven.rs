//! Unions of many sets whose lengths differ widely, against `BTreeSet`.

mod common;

use common::*;
use intset::IntSet;

#[test]
fn the_order_and_the_lengths_of_the_sets_do_not_matter() {
    each_backend(|rng| {
        // The counts lie on both sides of the room on the stack, and of the sort's short parts.
        for count in [3, 4, 9, 20, 64, 65, 700] {
            for longest in [300, 3000] {
                let (mut sets, mut any, mut odd) = (Vec::new(), Model::new(), Model::new());
                for rank in 1..=count {
                    let (width, len) =
                        (any_width(rng), if rng.u8(..8) == 0 { 0 } else { longest / rank });
                    let model = model(rng, width, len);
                    any.extend(&model);
                    odd = &odd ^ &model;
                    sets.push(set_of(width, &model));
                }
                rng.shuffle(&mut sets);
                assert_is_new(&IntSet::union_of(&sets).unwrap(), &any);
                assert_is_new(&IntSet::symmetric_difference_of(&sets).unwrap(), &odd);
                let len = any.len() as u64;
                for limit in [len / 2 + 1, len.max(2) - 1, len + 1] {
                    assert_eq!(IntSet::union_len(&sets, limit), Ok(len.min(limit)));
                }
            }
        }
    });
}

#[test]
fn one_set_among_empty_ones_is_copied() {
    let sets = [IntSet::new(), IntSet::from_iter(0..1000), IntSet::new()];
    assert_eq!(IntSet::union_of(&sets).unwrap(), sets[1]);
    assert_eq!(IntSet::union_len(&sets, 0), Ok(1000));
}

/// These have too many members for one window. Their density changes from stretch to stretch, so
/// that the windows change their width and their method.
#[test]
fn long_sets_are_united_a_window_at_a_time() {
    each_backend(|rng| {
        for (count, len) in [(2, 40_000), (3, 30_000), (7, 12_000), (60, 2000)] {
            let gaps = Vec::from_iter((0..8).map(|_| [1, 3, 40, 5000][rng.usize(..4)]));
            let mut lists = Vec::from_iter((0..count).map(|_| {
                let mut member = rng.i64(-40_000..0);
                Vec::from_iter(
                    (0..len).map(|i| (member += rng.i64(1..=gaps[8 * i / len]), member).1),
                )
            }));
            lists[0].extend([i64::MIN, i64::MAX]);
            let sets = Vec::from_iter(lists.iter().map(|list| IntSet::from_slice(list).unwrap()));
            let mut all = lists.concat();
            all.sort_unstable();
            let runs = all.chunk_by(|a, b| a == b);
            let any = Vec::from_iter(runs.clone().map(|run| run[0]));
            let odd = Vec::from_iter(runs.filter(|run| run.len() % 2 == 1).map(|run| run[0]));
            assert!(IntSet::union_of(&sets).unwrap().iter().eq(any.iter().copied()));
            assert!(IntSet::symmetric_difference_of(&sets).unwrap().iter().eq(odd.iter().copied()));
            let (any, odd) = (any.len() as u64, odd.len() as u64);
            for limit in [100, any - 1, odd - 1, u64::MAX] {
                assert_eq!(IntSet::union_len(&sets, limit), Ok(any.min(limit)));
                assert_eq!(IntSet::symmetric_difference_len(&sets, limit), Ok(odd.min(limit)));
            }
        }
    });
}

/// The result has more bytes than are reserved at first.
#[test]
fn a_huge_union_grows_its_buffer() {
    const LEN: i64 = 1_500_000;
    let sets = [0, 1, 2].map(|n| {
        let mut set = IntSet::new();
        set.insert_range((n << 40)..(n << 40) + LEN).unwrap();
        set
    });
    let union = IntSet::union_of(&sets).unwrap();
    assert_eq!(union.len() as i64, 3 * LEN);
    assert!(sets.iter().all(|set| set.is_subset(&union)));
}
