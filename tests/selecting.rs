//! Paged queries, and sets that are stored one after another, against `BTreeSet`.

mod common;

use common::*;
use intset::{Error, IntSet, IntSetView, Query};

#[test]
fn the_pages_make_up_the_result() {
    each_backend(|rng| {
        for _ in 0..300 {
            let (len, required) = (any_length(rng), rng.usize(1..4));
            let shared = model(rng, 2, len / 2);
            let (mut sets, mut result) = (Vec::new(), Model::new());
            for i in 0..required + rng.usize(..3) {
                let (width, len) = (any_width(rng), [3, len, len][rng.usize(..3)]);
                let mut model = model(rng, width, len);
                model.extend(shared.iter().filter(|_| i < required && rng.u8(..8) > 0));
                result = match i {
                    0 => model.clone(),
                    _ if i < required => &result & &model,
                    _ => &result - &model,
                };
                sets.push(set_of(width, &model));
            }
            let (all, none) = sets.split_at(required);
            let query = Query { all, none, descending: rng.bool() };
            let mut range = match rng.bool() {
                true => i64::MIN..=i64::MAX,
                false => value(rng, 8, len)..=value(rng, 8, len),
            };
            let mut expected = Vec::from_iter(result.into_iter().filter(|m| range.contains(m)));
            if query.descending {
                expected.reverse();
            }
            let mut page = vec![0; [1, 3, 50, 700][rng.usize(..4)]];
            for part in expected.chunks(page.len()) {
                assert_eq!(query.select(range.clone(), &mut page), Ok(part.len()));
                assert_eq!(page[..part.len()], *part);
                let last = part[part.len() - 1];
                range = match query.descending {
                    true => last.checked_sub(1).map(|max| *range.start()..=max),
                    false => last.checked_add(1).map(|min| min..=*range.end()),
                }
                .unwrap_or(core::ops::RangeInclusive::new(1, 0));
            }
            assert_eq!(query.select(range, &mut page), Ok(0));
        }
    });
}

#[test]
fn a_query_needs_a_set_and_takes_any_range() {
    let sets = [IntSet::from([i64::MIN, 0, i64::MAX])];
    let (query, mut page) = (Query { all: &sets, none: &[], descending: false }, [7; 3]);
    assert_eq!(Query { all: &[], ..query }.select(.., &mut page), Err(Error::Argument));
    assert_eq!(query.select(..i64::MIN, &mut page), Ok(0));
    assert_eq!(query.select(.., &mut []), Ok(0));
    assert_eq!((query.select(0..i64::MAX, &mut page), page), (Ok(1), [0, 7, 7]));
}

#[test]
fn a_prefix_is_checked_as_a_whole_blob_is() {
    let (first, unsorted) = (blob(4, [1, 2]), blob(2, [2, 1]));
    let file = [&first[..], &unsorted, &[9]].concat();
    let (set, rest) = IntSetView::from_prefix(&file).unwrap();
    assert_eq!((set.as_bytes(), rest.len()), (&first[..], unsorted.len() + 1));
    assert_eq!(IntSetView::from_prefix(rest).unwrap_err(), Error::Order);
    assert_eq!(IntSetView::from_prefix_shallow(rest).unwrap().1, [9]);
    for size in 0..first.len() {
        assert_eq!(IntSetView::from_prefix(&file[..size]).unwrap_err(), Error::Truncated);
    }
}
