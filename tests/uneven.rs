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

/// Each round of a loop would otherwise map its buffer anew. No other test of this file frees a
/// block that is large enough to hide that.
#[test]
#[cfg_attr(
    not(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64")),
    ignore = "counts glibc's page faults, which an emulator would add to"
)]
fn a_loop_of_unions_faults_no_pages_in() {
    let faults = || -> u64 {
        let stat = std::fs::read_to_string("/proc/thread-self/stat").unwrap();
        stat.rsplit(") ").next().unwrap().split(' ').nth(7).unwrap().parse().unwrap()
    };
    let (mut a, mut b) = (IntSet::new(), IntSet::new());
    assert_eq!(
        (a.insert_range(0..200_000), b.insert_range(100_000..300_000)),
        (Ok(200_000), Ok(200_000))
    );
    let unite = |rounds| (0..rounds).for_each(|_| assert_eq!((&a | &b).len(), 300_000));
    unite(3);
    let before = faults();
    unite(20);
    assert!(faults() - before < 200);
}
