//! Each way of drawing is uniform. The seeds are fixed, so these tests do not flake.

mod common;

use std::collections::HashMap;

use common::*;
use intset::{Error, IntSet};

/// Pearson's test, five standard deviations wide, on `outcomes` equally likely results.
#[track_caller]
fn assert_uniform(outcomes: usize, mut draw: impl FnMut() -> Vec<i64>) {
    const EXPECTED: f64 = 300.0;
    let mut seen = HashMap::new();
    for _ in 0..outcomes * EXPECTED as usize {
        *seen.entry(draw()).or_insert(0.0) += 1.0;
    }
    assert_eq!(seen.len(), outcomes);
    let chi_squared: f64 = seen.values().map(|n: &f64| (n - EXPECTED).powi(2) / EXPECTED).sum();
    let freedom = outcomes as f64 - 1.0;
    assert!(chi_squared < freedom + 5.0 * (2.0 * freedom).sqrt(), "{chi_squared} for {freedom}");
}

/// Members, draws and the number of ordered outcomes: few of many, half, most and all.
const WITHOUT_REPEATS: [(i64, usize, usize); 6] =
    [(10, 1, 10), (10, 2, 90), (6, 3, 120), (5, 3, 60), (5, 5, 120), (700, 1, 700)];

#[test]
fn choose_is_uniform() {
    let (set, mut seed) = (IntSet::from_iter(0..10), 0);
    for (draws, outcomes) in [(1, 10), (2, 100)] {
        assert_uniform(outcomes, || {
            let mut values = vec![0; draws];
            set.choose(&mut seed, &mut values).unwrap();
            values
        });
    }
}

#[test]
fn sample_is_uniform_over_ordered_draws() {
    for (len, draws, outcomes) in WITHOUT_REPEATS {
        let (set, mut seed) = (IntSet::from_iter(0..len), u64::MAX);
        assert_uniform(outcomes, || {
            let mut values = vec![0; draws];
            assert_eq!(set.sample(&mut seed, &mut values), Ok(draws));
            values
        });
    }
}

#[test]
fn pop_is_uniform_even_from_consecutive_seeds() {
    for (len, draws, outcomes) in WITHOUT_REPEATS {
        let (set, mut seeds) = (IntSet::from_iter(0..len), 0..);
        assert_uniform(outcomes, || {
            let mut values = vec![0; draws];
            assert_eq!(set.clone().pop(&mut seeds.next().unwrap(), &mut values), Ok(draws));
            values
        });
    }
}

#[test]
fn draws_are_distinct_members_and_pop_removes_them() {
    each_backend(|rng| {
        for len in lengths() {
            for wanted in [0, 1, len / 2, len / 2 + 1, len, len + 5] {
                let width = any_width(rng);
                let mut model = model(rng, width, len);
                let mut set = set_of(width, &model);
                let (mut sampled, mut popped) = (vec![0; wanted], vec![0; wanted]);
                let start = rng.u64(..);
                let (mut seed, mut same_seed) = (start, start);
                assert_eq!(set.sample(&mut seed, &mut sampled), Ok(wanted.min(len)));
                assert_eq!(set.pop(&mut same_seed, &mut popped), Ok(wanted.min(len)));
                assert!(sampled == popped && seed == same_seed && seed != start);
                assert!(popped[..wanted.min(len)].iter().all(|value| model.remove(value)));
                assert_holds(&set, width, &model);
            }
        }
    });
}

#[test]
fn an_empty_set_has_nothing_to_choose() {
    let mut seed = 7;
    assert_eq!(IntSet::new().choose(&mut seed, &mut [0]), Err(Error::Empty));
    assert_eq!(seed, 7);
    assert_eq!(IntSet::new().choose(&mut seed, &mut []), Ok(()));
}
