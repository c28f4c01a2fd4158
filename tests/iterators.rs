//! Every iterator, against `BTreeSet`.

mod common;

use std::fmt::Debug;
use std::iter::FusedIterator;

use common::*;
use fastrand::Rng;
use intset::{IntSet, IntSetView, IntoIter, Iter};

trait Members: DoubleEndedIterator<Item = i64> + FusedIterator + Clone + Debug {}

impl<I: DoubleEndedIterator<Item = i64> + FusedIterator + Clone + Debug> Members for I {}

/// Eats into both ends at random, and asks every question about what is left.
fn check<'a>(
    rng: &mut Rng,
    name: &str,
    mut ours: impl Members,
    all: impl Iterator<Item = &'a i64>,
) {
    let mut theirs = Vec::from_iter(all.copied()).into_iter();
    let push = |mut seen: Vec<i64>, member| {
        seen.push(member);
        seen
    };
    loop {
        let rest = theirs.as_slice().to_vec();
        let (least, most) = ours.size_hint();
        assert!((least..=most.unwrap()).contains(&rest.len()), "{name}");
        assert_eq!(ours.clone().count(), rest.len(), "{name}");
        assert_eq!(ours.clone().min(), rest.first().copied(), "{name}");
        assert_eq!(ours.clone().max(), rest.last().copied(), "{name}");
        assert_eq!(ours.clone().last(), rest.last().copied(), "{name}");
        assert!(ours.clone().is_sorted());
        assert_eq!(ours.clone().fold(Vec::new(), push), rest, "{name}");
        assert!(ours.clone().rfold(Vec::new(), push).iter().rev().eq(&rest), "{name}");
        assert_eq!(format!("{ours:?}"), format!("{name}({rest:?})"));
        assert_eq!(ours.clone().nth(usize::MAX), None);
        let n = rng.usize(..rest.len() / 2 + 3);
        match rng.u8(..4) {
            0 => assert_eq!(ours.next(), theirs.next(), "{name}"),
            1 => assert_eq!(ours.next_back(), theirs.next_back(), "{name}"),
            2 => assert_eq!(ours.nth(n), theirs.nth(n), "{name}"),
            _ => assert_eq!(ours.nth_back(n), theirs.nth_back(n), "{name}"),
        }
        if rest.is_empty() {
            return;
        }
    }
}

fn any_set(rng: &mut Rng) -> (IntSet, Model) {
    let (width, most) = (any_width(rng), [3, 40, 400][rng.usize(..3)]);
    let len = rng.usize(..most);
    let model = model(rng, width, len);
    (set_of(width, &model), model)
}

#[test]
fn over_one_set() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..300 {
        let ((set, model), from) = (any_set(rng), value(rng, 8, 50));
        check(rng, "Iter", set.iter(), model.iter());
        check(rng, "Iter", set.range(from..), model.range(from..));
        check(rng, "IntoIter", set.into_iter(), model.iter());
    }
    check(rng, "Iter", Iter::default(), [].iter());
    check(rng, "IntoIter", IntoIter::default(), [].iter());
}

#[test]
fn over_two_sets() {
    let rng = &mut Rng::with_seed(5);
    for _ in 0..600 {
        let (a, x) = any_set(rng);
        let (b, y) = if rng.u8(..10) == 0 { (a.clone(), x.clone()) } else { any_set(rng) };
        check(rng, "Union", a.union(&b), x.union(&y));
        check(rng, "Intersection", a.intersection(&b), x.intersection(&y));
        check(rng, "Difference", a.difference(&b), x.difference(&y));
        check(rng, "SymmetricDifference", a.symmetric_difference(&b), x.symmetric_difference(&y));
    }
}

/// A pass would meet the two members that are out of place, and give them as its answer.
#[test]
fn the_ends_answer_without_a_pass() {
    let mut members = Vec::from_iter(0..1000);
    (members[700], members[701]) = (-1, 5000);
    let bytes = blob(2, members);
    let (set, few) = (IntSetView::from_bytes_shallow(&bytes).unwrap(), IntSet::from([3]));
    fn ends(members: impl Members) {
        assert_eq!((members.clone().min(), members.clone().max()), (Some(0), Some(999)));
        assert!(members.is_sorted());
    }
    ends(set.iter());
    ends(IntSet::from(set).into_iter());
    ends(set.union(&few));
    ends(set.intersection(set));
    ends(set.difference(&few));
    ends(set.symmetric_difference(&few));

    // A walk would stop at 5000, which is past the member that it seeks.
    let sought = IntSet::from([990]);
    assert!(set.intersection(&sought).eq([990]));
    assert_eq!(sought.difference(set).next(), None);
    assert_eq!(set.union(&sought).nth(995), Some(995));
}
