//! Order and conversions, against `BTreeSet`, and calls that rely on type inference.

mod common;

use std::collections::BTreeMap;

use common::*;
use fastrand::Rng;
use intset::{Error, IntSet, IntSetView};

#[test]
fn sets_are_ordered_as_sequences() {
    let rng = &mut Rng::with_seed(6);
    for _ in 0..2000 {
        let (width, len) = (any_width(rng), rng.usize(..300));
        let x = model(rng, width, len);
        let mut y = x.clone();
        let at = rng.choice(&x).copied().unwrap_or(0);
        match rng.u8(..4) {
            0 => drop(y.split_off(&at)),
            1 => drop(y.remove(&at)),
            2 => drop(y.insert(value(rng, width, len))),
            _ => {}
        }
        let (a, b) = (set_of(width, &x), set_of(width.max(any_width(rng)), &y));
        assert_eq!((a.cmp(&b), b.cmp(&a)), (x.cmp(&y), y.cmp(&x)));
        assert_eq!(a.partial_cmp(&*b), x.partial_cmp(&y));
        assert_eq!(IntSetView::partial_cmp(&a, &b), x.partial_cmp(&y));
    }
}

#[test]
fn a_view_finds_a_set_in_an_ordered_map() {
    let map = BTreeMap::from([(IntSet::from([1, 9]), 'a'), (IntSet::from([2]), 'b')]);
    assert_eq!(map.get(IntSetView::from_bytes(&blob(8, [2])).unwrap()), Some(&'b'));
}

#[test]
fn conversions() {
    let (values, model) = ([70_000, -1, 3, -1], Model::from([-1, 3, 70_000]));
    let set = IntSet::from(values);
    for made in [
        IntSet::from(&values),
        IntSet::from(&values[..]),
        IntSet::from(values.to_vec()),
        IntSet::from(&model),
        IntSet::from(model.clone()),
        IntSet::from(&*set),
        IntSet::try_from(set.as_bytes()).unwrap(),
    ] {
        assert_is_new(&made, &model);
    }
    assert_eq!([Vec::from(&set), Vec::from(&*set), Vec::from(set.clone())], [[-1, 3, 70_000]; 3]);
    for made in [Model::from(&set), Model::from(&*set), Model::from(set.clone())] {
        assert_eq!(made, model);
    }
    assert_eq!(<&IntSetView>::try_from(set.as_bytes()), Ok(&*set));
    let unsorted = blob(2, [2, 1]);
    assert_eq!(IntSet::try_from(&unsorted[..]), Err(Error::Order));
    assert_eq!(<&IntSetView>::try_from(&unsorted[..]), Err(Error::Order));
}

#[test]
fn a_set_is_extended_by_values_or_by_references() {
    let mut set = IntSet::new();
    set.extend([9, 1, 9]);
    set.extend(&[5, 1]);
    assert_is_new(&set, &Model::from([1, 5, 9]));
}

/// These compile for a `BTreeSet<i64>`. A second `FromIterator` would make them ambiguous.
#[test]
fn the_type_of_the_items_is_inferred() {
    let mut set: IntSet = "3 1".split(' ').map(|word| word.parse().unwrap()).collect();
    assert_eq!(IntSet::from([]), IntSet::from_iter([]));
    assert_eq!("3 1".split(' ').map(str::parse).collect::<Result<IntSet, _>>(), Ok(set.clone()));
    assert_eq!(IntSet::from_iter("3 1".split(' ').filter_map(|word| word.parse().ok())), set);
    assert_eq!([3_u8, 1].iter().map(|&byte| byte.into()).collect::<IntSet>(), set);
    assert_eq!([3_usize, 1].iter().map(|&size| size as _).collect::<IntSet>(), set);
    assert_eq!(std::iter::once(1 << 40).collect::<IntSet>().first(), Some(1 << 40));
    assert!(std::iter::empty().collect::<IntSet>().is_empty());
    set |= &mut IntSet::from([7_u8.into()]);
    assert_eq!(Vec::from_iter(set), [1, 3, 7]);
}
