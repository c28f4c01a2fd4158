//! The operators in every form, against `BTreeSet`.

mod common;

use common::*;
use fastrand::Rng;
use intset::{IntSet, IntSetView};

/// Two sets of any widths, often wider than they need be, and often far apart in length.
fn operands(rng: &mut Rng) -> [(IntSet, Model); 2] {
    let len = any_length(rng) * [1, 1, 1, 9][rng.usize(..4)];
    let other_len = [0, 1, len / 600, len / 40, any_length(rng)][rng.usize(..5)];
    let [long, mut other] = [len, other_len].map(|len| {
        let width = any_width(rng);
        model(rng, width, len - len / 2)
    });
    // Taking the ends away is what narrows a set.
    let ends = long.first().into_iter().chain(long.last());
    let shared = rng.choose_multiple(long.iter(), other_len / 2);
    other.extend(ends.chain(shared).filter(|_| other_len > 0 && rng.bool()));
    if let (Some(&middle), true) = (long.iter().nth(long.len() / 3), rng.bool()) {
        other.retain(|&member| member < middle);
    }
    let mut both = [long, other]
        .map(|model| (set_of(width_for(model.iter().copied()).max(any_width(rng)), &model), model));
    rng.shuffle(&mut both);
    both
}

macro_rules! test_operator {
    ($name:ident, $op:tt, $assign:tt) => {
        #[test]
        fn $name() {
            each_backend(|rng| {
                for _ in 0..500 {
                    let [(a, a_model), (mut b, b_model)] = operands(rng);
                    let (view, expected): (&IntSetView, _) = (&a, &a_model $op &b_model);
                    let mut assigned = [a.clone(), a.clone(), a.clone(), a.clone()];
                    assigned[0] $assign &b;
                    assigned[1] $assign &*b;
                    assigned[2] $assign &mut b;
                    assigned[3] $assign b.clone();
                    let made = [
                        &a $op &b,
                        &a $op &mut b,
                        &a $op b.clone(),
                        view $op &*b,
                        view $op &mut b,
                        view $op b.clone(),
                        a.clone() $op &b,
                        a.clone() $op &mut b,
                        a.clone() $op b.clone(),
                    ];
                    assert_is_new(&made[0], &expected);
                    for (form, set) in made.iter().chain(&assigned).enumerate() {
                        assert_eq!(set.as_bytes(), made[0].as_bytes(), "form {form}");
                    }
                }
            });
        }
    };
}

test_operator!(intersection, &, &=);
test_operator!(union, |, |=);
test_operator!(difference, -, -=);
test_operator!(symmetric_difference, ^, ^=);

#[test]
fn appending() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..500 {
        let [(mut a, mut a_model), (mut b, mut b_model)] = operands(rng);
        a.append(&mut b);
        a_model.append(&mut b_model);
        assert_is_new(&a, &a_model);
        assert!(b.is_empty());
    }
}

#[test]
fn the_edits_count_and_keep_their_widths() {
    let rng = &mut Rng::with_seed(4);
    for _ in 0..1000 {
        let [(a, x), (b, y)] = operands(rng);
        let [mut inserted, mut removed, mut retained, mut toggled] = [(); 4].map(|()| a.clone());
        assert_eq!(inserted.insert_set(&b), Ok((&y - &x).len()));
        assert_eq!(removed.remove_set(&b), (&x & &y).len());
        assert_eq!(retained.retain_set(&b), (&x - &y).len());
        assert_eq!(toggled.toggle_set(&b), Ok(()));
        let width = a.width().bytes().max(width_for(y.iter().copied()));
        assert_eq!(inserted.as_bytes(), blob(width, &x | &y));
        for (set, expected) in [(removed, &x - &y), (retained, &x & &y), (toggled, &x ^ &y)] {
            match expected == x {
                true => assert_eq!(set.as_bytes(), a.as_bytes()),
                false => assert_is_new(&set, &expected),
            }
        }
    }
}

/// A rebuilt set has a new address, since it is made while the old one is alive.
#[test]
fn a_long_set_is_not_rebuilt_for_a_short_one() {
    let mut set = IntSet::from_iter(0..10_000);
    let address = set.as_bytes().as_ptr();
    let (present, absent) = (IntSet::from([5]), IntSet::from([-5]));
    let stayed = |set: &IntSet| assert_eq!(set.as_bytes().as_ptr(), address);
    set |= &present;
    stayed(&set);
    set |= IntSet::from_iter(9_500..10_000);
    stayed(&set);
    set -= &absent;
    stayed(&set);
    set ^= IntSet::new();
    stayed(&set);
    set = set | &present | &present;
    stayed(&set);
    set = &present | set;
    stayed(&set);
    set = present | set;
    stayed(&set);
}

#[test]
fn unsorted_operands_stay_in_bounds() {
    each_backend(|rng| {
        for _ in 0..1500 {
            let len = any_length(rng) * [1, 1, 1, 9][rng.usize(..4)];
            let [mut a, b] = [len, len / [20, 300, 900][rng.usize(..3)] + 1].map(|len| {
                let (width, spread) = (any_width(rng), [0, len][rng.usize(..2)]);
                let mut members = Vec::from_iter((0..len).map(|_| value(rng, width, spread)));
                if rng.bool() {
                    members.sort();
                }
                IntSetView::from_bytes_shallow(&blob(width, members)).unwrap().to_owned()
            });
            let mut most = a.len() + b.len();
            assert!(a.union(&b).rev().fold(0, |n, _| n + 1) <= most);
            assert!(a.symmetric_difference(&b).count() <= most);
            assert!(a.difference(&b).nth(most).is_none());
            assert!(IntSet::symmetric_difference_len(&[&a, &b], 0).unwrap() <= most as u64);
            match rng.u8(..6) {
                0 => a &= &b,
                1 => a |= &b,
                2 => a -= &b,
                3 => a ^= &b,
                4 => a = a.split_off(value(rng, 8, len)),
                _ => {
                    let from = value(rng, 4, len);
                    most += a.insert_range(from..from + 3).unwrap();
                }
            }
            assert!(IntSetView::from_bytes_shallow(a.as_bytes()).unwrap().len() <= most);
        }
    });
}
