//! The sizes of symmetric differences, and the calls on tiny pairs, against `BTreeSet`.

mod common;

use common::*;
use intset::{Error, IntSet, Query};

#[test]
fn any_number_of_sets_under_any_limit() {
    each_backend(|rng| {
        for count in [1, 2, 2, 2, 3, 4, 9, 33].repeat(25) {
            let len = any_length(rng) / count;
            let (shared, mut odd, mut sets) = (model(rng, 2, len), Model::new(), Vec::new());
            for _ in 0..count {
                let (width, len) = (any_width(rng), [0, 3, len][rng.usize(..3)]);
                let mut model = model(rng, width, len);
                if rng.bool() {
                    model.extend(&shared);
                }
                odd = &odd ^ &model;
                sets.push(set_of(width, &model));
            }
            let len = odd.len() as u64;
            assert_eq!(IntSet::symmetric_difference_len(&sets, 0), Ok(len));
            for limit in [1, 2, len / 2 + 1, len.max(2) - 1, len.max(1), len + 1, u64::MAX] {
                assert_eq!(IntSet::symmetric_difference_len(&sets, limit), Ok(len.min(limit)));
            }
        }
    });
}

#[test]
fn no_sets_is_an_error_that_says_so() {
    assert_eq!(IntSet::symmetric_difference_len::<IntSet>(&[], 0), Err(Error::Argument));
    assert_eq!(IntSet::union_of::<IntSet>(&[]).unwrap_err().to_string(), "no sets were given");
}

/// Tiny sets have kernels of their own, which pad them. The values at each width's limits show a
/// padding that is taken for a member, or a wide member that is cut to a narrow one.
#[test]
fn tiny_pairs_of_any_lengths_and_widths() {
    each_backend(|rng| {
        let mut tiny = |width: usize, len: usize| {
            let edges = WIDTHS.map(limits).into_iter().flat_map(|(min, max)| [min, max]);
            let mut values = Vec::from_iter((-9..12).chain(edges).chain([1 << 16, 1 << 32]));
            values.retain(|&value| width_for([value]) <= width);
            Model::from_iter(rng.choose_multiple(values, len))
        };
        for widths in WIDTHS.into_iter().flat_map(|a| WIDTHS.map(|b| [a, b])) {
            for lens in (0..=17).flat_map(|a| (0..=17).map(move |b| [a, b])) {
                let [a, b] = [0, 1].map(|i| tiny(widths[i], lens[i]));
                let sets = [set_of(widths[0], &a), set_of(widths[1], &b)];
                assert_eq!(IntSet::intersection_len(&sets, 0), Ok((&a & &b).len() as u64));
                assert_eq!(IntSet::difference_len(&sets, 0), Ok((&a - &b).len() as u64));
                assert_is_new(&IntSet::intersection_of(&sets).unwrap(), &(&a & &b));
                assert_is_new(&IntSet::difference_of(&sets).unwrap(), &(&a - &b));
                assert_is_new(&IntSet::union_of(&sets).unwrap(), &(&a | &b));
                for (required, result) in [(2, &a & &b), (1, &a - &b)] {
                    let ((all, none), mut page) = (sets.split_at(required), [0; 5]);
                    let written = Query { all, none, descending: true }.select(..9, &mut page);
                    let expected = Vec::from_iter(result.range(..9).rev().take(5).copied());
                    assert_eq!(page[..written.unwrap()], expected);
                }
            }
        }
    });
}

/// A count with a limit probes single members, cuts pieces or counts the whole pair, depending on
/// the lengths. The members that count come early, late or not at all.
#[test]
fn pairs_of_any_widths_under_any_limit() {
    each_backend(|rng| {
        for _ in 0..300 {
            let (widths, len) = ([any_width(rng), any_width(rng)], any_length(rng));
            let a = model(rng, widths[0], len);
            let (start, flips) = (rng.usize(..=len), [0, 1, 3, len][rng.usize(..4)]);
            let (mostly, extra) = (rng.bool(), [0, len, 9 * len][rng.usize(..3)].min(9000));
            let mut b = model(rng, widths[1], extra);
            b.retain(|member| !a.contains(member));
            let is_shared = |&(i, _): &(usize, &i64)| mostly != (start..start + flips).contains(&i);
            b.extend(a.iter().enumerate().filter(is_shared).map(|(_, member)| member));
            let sets = [set_of(widths[0], &a), set_of(widths[1].max(width_for(b.clone())), &b)];
            let (shared, own) =
                (a.intersection(&b).count() as u64, a.difference(&b).count() as u64);
            assert_eq!(sets[0].is_subset(&sets[1]), own == 0);
            for limit in [1, 2, 5, shared, shared + 1, own, own + 1].into_iter().filter(|&n| n > 0)
            {
                assert_eq!(IntSet::intersection_len(&sets, limit), Ok(shared.min(limit)));
                assert_eq!(IntSet::difference_len(&sets, limit), Ok(own.min(limit)));
            }
        }
    });
}
