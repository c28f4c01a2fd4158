//! Several sets at once, against `BTreeSet`.

mod common;

use std::collections::BTreeMap;
use std::hash::{BuildHasher, RandomState};

use common::*;
use fastrand::Rng;
use intset::{Error, IntSet, IntSetView};

type Count = fn(&[IntSet], u64) -> Result<u64, Error>;

fn check(rng: &mut Rng, inputs: &[(usize, Model)]) {
    let sets: Vec<IntSet> = inputs.iter().map(|(width, model)| set_of(*width, model)).collect();
    let mut tally = BTreeMap::new();
    for &member in inputs.iter().flat_map(|(_, model)| model) {
        *tally.entry(member).or_insert(0) += 1;
    }
    let those = |keep: &dyn Fn(i64, usize) -> bool| -> Model {
        tally.iter().filter(|&(&m, &times)| keep(m, times)).map(|(&m, _)| m).collect()
    };
    let all = those(&|_, times| times == sets.len());
    let any = those(&|_, _| true);
    let first_only = those(&|member, times| times == 1 && inputs[0].1.contains(&member));
    assert_is_new(&IntSet::intersection_of(&sets).unwrap(), &all);
    assert_is_new(&IntSet::union_of(&sets).unwrap(), &any);
    assert_is_new(&IntSet::difference_of(&sets).unwrap(), &first_only);
    assert_is_new(
        &IntSet::symmetric_difference_of(&sets).unwrap(),
        &those(&|_, times| times % 2 == 1),
    );

    let counts: [(Count, &Model); 3] = [
        (IntSet::intersection_len, &all),
        (IntSet::union_len, &any),
        (IntSet::difference_len, &first_only),
    ];
    for (count, model) in counts {
        let len = model.len() as u64;
        assert_eq!(count(&sets, 0), Ok(len));
        for limit in [1, len.max(1), len + 1, rng.u64(1..=len + 1), u64::MAX] {
            assert_eq!(count(&sets, limit), Ok(len.min(limit)));
        }
    }
    if let ([a, b], [(_, model_a), (_, model_b)]) = (&sets[..], inputs) {
        assert_eq!(a == b, model_a == model_b);
        assert_eq!(a.is_subset(b), model_a.is_subset(model_b));
        assert_eq!(a.is_superset(b), model_a.is_superset(model_b));
        assert_eq!(a.is_disjoint(b), model_a.is_disjoint(model_b));
    }
}

fn input(rng: &mut Rng, len: usize) -> (usize, Model) {
    let width = any_width(rng);
    // Some sets are wider than their members need, as they are after removals.
    let needed = if rng.u8(..5) == 0 { 2 } else { width };
    (width, model(rng, needed, len))
}

#[test]
fn pairs_around_each_vector_boundary() {
    let lengths = [0, 1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 97];
    each_backend(|rng| {
        for width in WIDTHS {
            for (a, b) in lengths.into_iter().flat_map(|a| lengths.map(|b| (a, b))) {
                let inputs = [(width, model(rng, width, a)), (width, model(rng, width, b))];
                check(rng, &inputs);
            }
        }
    });
}

#[test]
fn pairs_of_any_widths_and_lengths() {
    each_backend(|rng| {
        for _ in 0..900 {
            let inputs = [any_length(rng), any_length(rng)].map(|len| input(rng, len));
            check(rng, &inputs);
        }
    });
}

#[test]
fn a_set_and_nearly_the_same_set() {
    each_backend(|rng| {
        for len in lengths() {
            let (width, whole) = input(rng, len);
            for dropped in [0, 1, 5] {
                let mut part = whole.clone();
                part.retain(|_| rng.usize(..len) >= dropped);
                let part = (width_for(part.clone()).max(any_width(rng)), part);
                check(rng, &[(width, whole.clone()), part.clone()]);
                check(rng, &[part, (width, whole.clone())]);
            }
        }
    });
}

#[test]
fn lopsided_pairs() {
    each_backend(|rng| {
        for len in [1, 7, 8, 9, 63, 64, 65, 129, 600] {
            for width in WIDTHS {
                let long = (width, model(rng, width, 21_000));
                let short_width = any_width(rng);
                let short = (0..len).map(|_| value(rng, short_width, 21_000)).collect();
                let mut inputs = [long, (short_width, short)];
                check(rng, &inputs);
                inputs.reverse();
                check(rng, &inputs);
            }
        }
    });
}

#[test]
fn one_set_or_many() {
    each_backend(|rng| {
        for count in [1, 3, 4, 5, 8, 9, 10, 33] {
            for longest in [3, 40, 700, 1500] {
                let shared = model(rng, 2, longest / 3);
                let mut inputs: Vec<_> = (0..count)
                    .map(|_| {
                        let len = rng.usize(..longest);
                        input(rng, len)
                    })
                    .collect();
                check(rng, &inputs);
                inputs.iter_mut().for_each(|(_, model)| model.extend(&shared));
                check(rng, &inputs);
                inputs[0] = input(rng, 4000);
                check(rng, &inputs);
            }
        }
    });
}

/// About `len` members from `start` up, in runs of up to `run` with gaps of up to `gap`.
fn clusters(rng: &mut Rng, start: i64, len: usize, run: usize, gap: i64) -> (usize, Model) {
    let (mut model, mut next) = (Model::new(), Some(start));
    while let Some(first) = next.filter(|_| model.len() < len) {
        model.extend((first..=i64::MAX).take(rng.usize(1..=run.min(len))));
        next = model.last().unwrap().checked_add(rng.i64(1..=gap));
    }
    let width = width_for(model.iter().copied());
    (if rng.u8(..5) == 0 { width.max(any_width(rng)) } else { width }, model)
}

/// Starts from which clusters cross zero or the edge of a width, or end at the largest value.
const STARTS: [i64; 6] = [-32_768, -900, 30_000, (1 << 31) - 5000, i64::MIN, i64::MAX - 20_000];

#[test]
fn tiny_pairs() {
    each_backend(|rng| {
        for width in WIDTHS {
            for (a, b) in (1..=17).flat_map(|a| (1..=17).map(move |b| (a, b))) {
                // The largest value is also what pads a vector.
                let last = limits(width).1;
                let mut some = |len| rng.choose_multiple(last - 23..=last, len).into_iter();
                let inputs = [(width, some(a).collect()), (width, some(b).collect())];
                check(rng, &inputs);
            }
        }
    });
}

#[test]
fn clustered_pairs_of_any_overlap() {
    each_backend(|rng| {
        for _ in 0..500 {
            let (start, offset) = (STARTS[rng.usize(..6)], [0, 50, 3000, 19_000][rng.usize(..4)]);
            let mut inputs = [start, start + offset].map(|start| {
                let len = [3, 20, 70, 300, 1500, 9000][rng.usize(..6)];
                let (run, gap) = ([1, 4, 100, 6000][rng.usize(..4)], [2, 9, 400][rng.usize(..3)]);
                clusters(rng, start, len, run, gap)
            });
            rng.shuffle(&mut inputs);
            check(rng, &inputs);
        }
    });
}

#[test]
fn many_dense_sets() {
    each_backend(|rng| {
        for start in STARTS {
            // Few and nearly full; full runs; scattered; and spread over several windows.
            for (count, len, run, gap) in
                [(4, 900, 9, 2), (7, 700, 700, 1), (300, 30, 1, 200), (16, 2500, 60, 9000)]
            {
                let inputs = Vec::from_iter((0..count).map(|_| {
                    let (start, len) = (start + rng.i64(0..200), len * rng.usize(..8).min(1));
                    clusters(rng, start, len, run, gap)
                }));
                check(rng, &inputs);
            }
        }
    });
}

#[test]
fn one_set_given_twice() {
    each_backend(|rng| {
        for len in lengths() {
            let (width, model) = input(rng, len);
            let set = set_of(width, &model);
            assert_is_new(&(&set & &set), &model);
            assert_is_new(&(&set | &set), &model);
            assert_is_new(&(&set - &set), &Model::new());
            assert_is_new(&(&set ^ &set), &Model::new());
        }
    });
}

#[test]
fn no_sets_is_an_error() {
    let none: &[IntSet] = &[];
    for make in [
        IntSet::intersection_of,
        IntSet::union_of,
        IntSet::difference_of,
        IntSet::symmetric_difference_of,
    ] {
        assert_eq!(make(none), Err(Error::Argument));
    }
    for count in [IntSet::intersection_len, IntSet::union_len, IntSet::difference_len] {
        assert_eq!(count(none, 0), Err(Error::Argument));
    }
}

#[test]
fn standard_traits() {
    let mut set: IntSet = [3, 1, 2].into_iter().collect();
    set.extend([5, 4]);
    set.extend(&[6]);
    let bytes = blob(8, [2, 4, 9]);
    let view = IntSetView::from_bytes(&bytes).unwrap();
    assert_eq!(format!("{:?}", view & &set), "{2, 4}");
    set -= view;
    set |= &IntSet::from([7]);
    set ^= &IntSet::from([7, 8]);
    set &= &IntSet::from_iter(2..100);
    assert_eq!(Vec::from_iter(set.iter().rev()), [8, 6, 5, 3]);
    assert_eq!((set.iter().nth(2), set.iter().sum::<i64>()), (Some(6), 22));
    assert_eq!(Vec::from_iter(set.clone().into_iter().rev()), [8, 6, 5, 3]);

    let (narrow, hasher) = (IntSet::from([2, 4, 9]), RandomState::new());
    assert_eq!(view.to_owned().as_bytes(), bytes);
    assert!(narrow == *view && set != *view);
    assert_eq!(hasher.hash_one(&narrow), hasher.hash_one(view));
}

#[test]
fn one_set_given_more_than_once() {
    let (a, b) = (IntSet::from_iter(0..900), IntSet::from_iter(500..70_000));
    for sets in [&[&a, &a][..], &[&a, &b, &a], &[&b, &a, &a, &b]] {
        assert_is_new(&IntSet::difference_of(sets).unwrap(), &Model::new());
        assert_eq!(IntSet::difference_len(sets, 0), Ok(0));
        assert_eq!(IntSet::difference_len(sets, 1), Ok(0));
    }
    assert_is_new(&IntSet::difference_of(&[&a, &b, &b]).unwrap(), &(0..500).collect());
    assert_is_new(&IntSet::intersection_of(&[&a, &b, &a]).unwrap(), &(500..900).collect());
}
