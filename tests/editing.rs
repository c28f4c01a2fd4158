//! Ranges, ends and tests as ways to change a set, against `BTreeSet`.

mod common;

use std::ops::{Bound, RangeBounds};
use std::panic::{AssertUnwindSafe, catch_unwind};

use common::*;
use fastrand::Rng;
use intset::{Error, IntSet};

fn any_set(rng: &mut Rng) -> (usize, Model, IntSet) {
    let (width, len) = (any_width(rng), rng.usize(..150));
    let model = model(rng, width, len);
    let set = set_of(width, &model);
    (width, model, set)
}

#[test]
fn inserting_a_range_matches_a_loop() {
    each_backend(|rng| {
        for _ in 0..3000 {
            let (width, mut model, mut set) = any_set(rng);
            let from = value(rng, 8, 150).saturating_sub(rng.i64(0..3));
            let to = from.saturating_add([rng.i64(-3..4), rng.i64(0..300)][rng.usize(..2)]);
            let mut bound = |at| if rng.bool() { Bound::Included(at) } else { Bound::Excluded(at) };
            let range = (bound(from), bound(to));
            let values = Vec::from_iter((from..=to).filter(|value| range.contains(value)));
            let added = values.iter().filter(|&&value| model.insert(value)).count();
            assert_eq!(set.insert_range(range), Ok(added), "{range:?}");
            assert_holds(&set, width.max(width_for(values)), &model);
        }
    });
}

#[test]
fn ranges_at_the_ends_of_i64() {
    let mut set = IntSet::new();
    assert_eq!(set.insert_range(..i64::MIN), Ok(0));
    assert_eq!(set.insert_range((Bound::Excluded(i64::MAX), Bound::Unbounded)), Ok(0));
    let mut spent = 5..=5;
    spent.next();
    assert_eq!(set.insert_range(spent), Ok(0));
    assert_holds(&set, 2, &Model::new());
    assert_eq!(set.insert_range(i64::MAX - 1..), Ok(2));
    assert_eq!(set.insert_range(..=i64::MIN), Ok(1));
    assert_holds(&set, 8, &Model::from([i64::MIN, i64::MAX - 1, i64::MAX]));
}

#[test]
fn a_range_that_is_too_long_changes_nothing() {
    let (most, model) = (i64::from(u32::MAX), Model::from([-5, 7]));
    let mut set = set_of(2, &model);
    assert_eq!(set.insert_range(..), Err(Error::Full));
    assert_eq!(set.insert_range(0..), Err(Error::Full));
    assert_eq!(set.insert_range(-5..=most - 5), Err(Error::Full));
    // These would fit but for the members outside them.
    assert_eq!(set.insert_range(0..most), Err(Error::Full));
    assert_eq!(set.insert_range(8..most + 7), Err(Error::Full));
    assert_holds(&set, 2, &model);
}

#[test]
fn popping_and_clearing() {
    let rng = &mut Rng::with_seed(1);
    for _ in 0..200 {
        let (width, mut model, mut set) = any_set(rng);
        for _ in 0..rng.usize(..100) {
            if rng.bool() {
                assert_eq!(set.pop_first(), model.pop_first());
            } else {
                assert_eq!(set.pop_last(), model.pop_last());
            }
            assert_holds(&set, width, &model);
        }
        set.clear();
        assert_eq!((set.pop_first(), set.pop_last()), (None, None));
        assert_holds(&set, width, &Model::new());
    }
}

#[test]
fn retain_asks_about_each_member_once_and_in_order() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..500 {
        let (width, mut model, mut set) = any_set(rng);
        let (divisor, wanted, mut seen) = (rng.i64(1..5), rng.bool(), Vec::new());
        let keep = |member: &i64| (member % divisor == 0) == wanted;
        set.retain(|member| {
            seen.push(*member);
            keep(member)
        });
        assert!(seen.iter().eq(&model));
        model.retain(keep);
        assert_holds(&set, width, &model);
    }
}

#[test]
fn a_panic_in_retain_leaves_a_valid_set() {
    let mut set = IntSet::from_iter(1..=8);
    let keep = |&member: &i64| if member == 6 { panic!("on purpose") } else { member % 2 == 0 };
    assert!(catch_unwind(AssertUnwindSafe(|| set.retain(keep))).is_err());
    assert_holds(&set, 2, &Model::from([2, 4, 6, 7, 8]));
}

#[test]
fn splitting() {
    each_backend(|rng| {
        for _ in 0..1000 {
            let (width, mut model, mut set) = any_set(rng);
            let at = value(rng, 8, 150);
            assert_is_new(&set.split_off(at), &model.split_off(&at));
            assert_holds(&set, width, &model);
        }
    });
}
