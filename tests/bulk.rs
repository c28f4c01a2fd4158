//! Many values at once, and ranges, against `BTreeSet`.

mod common;

use common::*;
use fastrand::Rng;
use intset::IntSet;

/// Values with repeats: shuffled, ascending, descending, or ascending and distinct.
fn values(rng: &mut Rng, width: usize, len: usize, spread: usize) -> Vec<i64> {
    let mut values: Vec<i64> = (0..len).map(|_| value(rng, width, spread)).collect();
    match rng.u8(..6) {
        0 => values.sort(),
        1 => values.sort_by(|a, b| b.cmp(a)),
        2 => values = Vec::from_iter(model(rng, width, len)),
        _ => {}
    }
    values
}

#[test]
fn from_slice_sorts_and_narrows() {
    each_backend(|rng| {
        for len in lengths().chain([20_000]) {
            for (width, spread) in
                WIDTHS.into_iter().flat_map(|w| [0, len, 9 * len].map(|s| (w, s)))
            {
                let values = values(rng, width, len, spread);
                assert_is_new(&IntSet::from_slice(&values).unwrap(), &Model::from_iter(values));
            }
        }
    });
}

#[test]
fn adding_and_removing_many_match_a_loop() {
    each_backend(|rng| {
        for _ in 0..1500 {
            let (width, len) = (any_width(rng), any_length(rng));
            let mut model = model(rng, width, len);
            let mut set = set_of(width, &model);
            let (other_width, count) = (any_width(rng), any_length(rng));

            let more = values(rng, other_width, count, len);
            let added = more.iter().filter(|&&value| model.insert(value)).count();
            assert_eq!(set.insert_many(&more), Ok(added));
            let width = width.max(width_for(more));
            assert_holds(&set, width, &model);

            let (other_width, count) = (any_width(rng), any_length(rng));
            let fewer = values(rng, other_width, count, len);
            let removed = fewer.iter().filter(|&value| model.remove(value)).count();
            assert_eq!(set.remove_many(&fewer), Ok(removed));
            assert_holds(&set, width, &model);

            assert_eq!(set.remove_many(&Vec::from_iter(model.clone())), Ok(model.len()));
            assert_holds(&set, width, &Model::new());
        }
    });
}

#[test]
fn finding_and_getting_many() {
    each_backend(|rng| {
        for (width, len) in WIDTHS.into_iter().flat_map(|w| lengths().map(move |len| (w, len))) {
            let model = model(rng, width, len);
            let set = set_of(width, &model);
            let count = rng.usize(..50);
            let mut keys = values(rng, 8, count, len);
            keys.extend(
                model.iter().flat_map(|&m| [m, m.wrapping_add(1 << 16), m.wrapping_add(1 << 32)]),
            );
            let expected: Vec<bool> = keys.iter().map(|key| model.contains(key)).collect();
            let mut found: Vec<bool> = expected.iter().map(|hit| !hit).collect();
            let hits = set.contains_many(&keys, &mut found);
            assert_eq!(hits, expected.iter().filter(|&&hit| hit).count());
            assert_eq!(found, expected);

            let (from, mut out) = (rng.usize(..len + 3), vec![77; rng.usize(..len + 3)]);
            let expected: Vec<i64> = model.iter().skip(from).take(out.len()).copied().collect();
            assert_eq!(set.get_many(from, &mut out), expected.len());
            assert_eq!(out[..expected.len()], expected);
            assert!(out[expected.len()..].iter().all(|&untouched| untouched == 77));
        }
    });
}

#[test]
fn ranges() {
    each_backend(|rng| {
        for _ in 0..2000 {
            let (width, len) = (any_width(rng), rng.usize(..150));
            let mut model = model(rng, width, len);
            let mut set = set_of(width, &model);
            let (min, max) = (value(rng, 8, len), value(rng, 8, len));
            let those = |keep: &dyn Fn(i64) -> bool| {
                Vec::from_iter(model.iter().copied().filter(|&m| keep(m)))
            };
            assert_eq!(Vec::from_iter(set.range(min..max)), those(&|m| min <= m && m < max));
            assert_eq!(Vec::from_iter(set.range(min..)), those(&|m| min <= m));
            let above = (std::ops::Bound::Excluded(min), std::ops::Bound::Unbounded);
            assert_eq!(Vec::from_iter(set.range(above)), those(&|m| min < m));
            assert_eq!(set.range(..=max).len(), those(&|m| m <= max).len());

            model.retain(|m| !(min..=max).contains(m));
            assert_eq!(set.remove_range(min..=max), len - model.len());
            assert_holds(&set, width, &model);
        }
    });
}

#[test]
fn switching_back_ends_during_a_sort_loses_nothing() {
    let values: Vec<i64> = (0..20_000).map(|i| i * 7919 % 20_000).collect();
    each_backend(|_| {
        let first = intset::Backend::active();
        std::thread::scope(|scope| {
            let sorts = scope
                .spawn(|| (0..100).all(|_| IntSet::from_slice(&values).unwrap().len() == 20_000));
            while !sorts.is_finished() {
                assert!(intset::Backend::supported().all(intset::Backend::activate));
            }
            assert!(sorts.join().unwrap());
        });
        assert!(first.activate());
    });
}

#[test]
fn values_that_never_rise_are_reversed() {
    each_backend(|_| {
        for (len, repeats, step) in [(2, 1, 1), (3, 2, 1), (700, 1, 1 << 40), (5000, 3, 100)] {
            let values = Vec::from_iter((0..len).rev().map(|i| (i / repeats - 9) * step));
            assert_is_new(&IntSet::from_slice(&values).unwrap(), &values.iter().copied().collect());
            // One value out of place must still be sorted.
            let values = [&values[..], &[0]].concat();
            assert_is_new(&IntSet::from_slice(&values).unwrap(), &values.iter().copied().collect());
        }
    });
}
