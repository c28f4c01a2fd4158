//! The size of a symmetric difference, against `BTreeSet`.

mod common;

use common::*;
use intset::{Error, IntSet};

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
