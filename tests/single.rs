//! One value at a time, against `BTreeSet`.

mod common;

use std::path::PathBuf;
use std::{env, fs};

use common::*;
use intset::{Error, IntSet, IntSetView, Width};

#[test]
fn worked_examples() {
    each_backend(|_| {
        let examples: [(&[i64], usize); 6] = [
            (&[10, 5, 12], 2),
            (&[1, 65535, 70000], 4),
            (&[1, 65535, 70000, 4294967295], 8),
            (&[1, 2, 3, 65535], 4),
            (&[1, 2, 3, -50000], 4),
            (&[32768], 4),
        ];
        for (values, width) in examples {
            let mut set = IntSet::new();
            assert!(values.iter().all(|&value| set.insert(value)));
            assert_holds(&set, width, &values.iter().copied().collect());
        }
        let mut set = IntSet::from([1, 2, 3, 65535]);
        assert_eq!(set.as_bytes().len(), 24);
        assert!(set.remove(65535));
        assert_eq!(set.as_bytes(), b"\x04\0\0\0\x03\0\0\0\x01\0\0\0\x02\0\0\0\x03\0\0\0");
        set.compact();
        assert_eq!(set.as_bytes(), b"\x02\0\0\0\x03\0\0\0\x01\0\x02\0\x03\0");
    });
}

#[test]
fn members_are_signed_and_little_endian() {
    let only = |bytes: &[u8]| IntSetView::from_bytes(bytes).unwrap().first();
    assert_eq!(only(b"\x02\0\0\0\x01\0\0\0\xff\xff"), Some(-1));
    assert_eq!(only(b"\x02\0\0\0\x01\0\0\0\x01\0"), Some(1));
    assert_eq!(only(b"\x04\0\0\0\x01\0\0\0\x01\x02\x03\x84"), Some(-0x7bfc_fdff));
    assert_eq!(
        only(b"\x08\0\0\0\x01\0\0\0\x01\x02\x03\x04\x05\x06\x07\x08"),
        Some(0x0807_0605_0403_0201)
    );
}

#[test]
fn random_adds_and_removes() {
    each_backend(|rng| {
        for round in 0..60 {
            let (mut set, mut model, mut width) = (IntSet::new(), Model::new(), 2);
            for step in 0..900 {
                // The values get wider as the round goes on, at a different size each round.
                let value = value(rng, WIDTHS[(step / (1 + 7 * round)).min(2)], 200);
                if rng.u8(..3) > 0 {
                    assert_eq!(set.insert(value), model.insert(value));
                    width = width.max(width_for([value]));
                } else {
                    assert_eq!(set.remove(value), model.remove(&value));
                }
                if step % 16 == 0 || model.len() < 20 {
                    assert_holds(&set, width, &model);
                }
            }
            assert_holds(&set, width, &model);
        }
    });
}

#[test]
fn search_finds_every_member_and_every_gap() {
    each_backend(|rng| {
        for (width, len) in WIDTHS.into_iter().flat_map(|w| lengths().map(move |len| (w, len))) {
            let model = model(rng, width, len);
            let (set, sorted) = (set_of(width, &model), Vec::from_iter(model));
            // The last two wrap to a member if the key is truncated.
            let offsets = [0, -1, 1, 1 << 16, -1 << 32];
            let keys = sorted.iter().flat_map(|m| offsets.map(|offset| m.wrapping_add(offset)));
            for key in keys.chain([0, i64::MIN, i64::MAX]) {
                assert_eq!(set.search(key), sorted.binary_search(&key), "{key} in {len}");
                assert_eq!(set.contains(key), sorted.binary_search(&key).is_ok(), "{key} in {len}");
            }
            assert_eq!(
                (set.first(), set.last()),
                (sorted.first().copied(), sorted.last().copied())
            );
            assert_eq!((set.len(), set.get(len)), (len, None));
        }
    });
}

#[test]
fn widening_and_compacting_keep_the_members() {
    each_backend(|rng| {
        for len in lengths() {
            for (width, wide) in
                [(2, 1 << 15), (2, -1 << 20), (2, i64::MIN), (4, 1 << 31), (4, -1 << 40)]
            {
                let mut model = model(rng, width, len);
                let mut set = set_of(width, &model);
                assert!(set.insert(wide) && model.insert(wide));
                assert_is_new(&set, &model);
                assert!(set.remove(wide) && model.remove(&wide));
                assert_eq!(set.width(), Width::of(wide));
                set.compact();
                assert_is_new(&set, &model);
            }
        }
    });
}

#[test]
fn validation_sees_a_fault_at_every_position() {
    each_backend(|rng| {
        for (width, len) in WIDTHS.into_iter().flat_map(|w| (2..140).map(move |len| (w, len))) {
            let sorted = Vec::from_iter(model(rng, width, len));
            assert!(IntSetView::from_bytes(&blob(width, sorted.clone())).is_ok());
            for at in 1..len {
                let (mut repeated, mut swapped) = (sorted.clone(), sorted.clone());
                repeated[at] = repeated[at - 1];
                swapped.swap(at, at - 1);
                for bad in [blob(width, repeated), blob(width, swapped)] {
                    assert!(IntSetView::from_bytes_shallow(&bad).is_ok());
                    assert_eq!(IntSetView::from_bytes(&bad), Err(Error::Order), "{at} of {len}");
                }
            }
        }
    });
}

#[test]
fn bad_headers_name_their_cause() {
    let claim = |width: u32, length: u32, contents: usize| {
        let bytes = [&width.to_le_bytes()[..], &length.to_le_bytes(), &vec![0; contents]].concat();
        IntSet::from_bytes(&bytes).map(|set| set.len())
    };
    assert_eq!(claim(8, 0, 0), Ok(0));
    assert_eq!(claim(4, 1, 3), Err(Error::Truncated));
    assert_eq!(claim(4, 1, 5), Err(Error::Trailing));
    for width in [0, 1, 3, 16, 0x102, 2 << 24, u32::MAX] {
        assert_eq!(claim(width, 0, 0), Err(Error::Encoding));
    }
    // Each of these sizes is right if the product wraps at 32 bits.
    assert_eq!(claim(8, 1 << 29, 0), Err(Error::Truncated));
    assert_eq!(claim(8, (1 << 29) + 1, 8), Err(Error::Truncated));
    assert_eq!(claim(2, (1 << 31) + 1, 2), Err(Error::Truncated));
    for size in 0..8 {
        assert_eq!(IntSet::from_bytes(&blob(2, [])[..size]), Err(Error::Truncated));
    }
}

/// The first three files are from redis-rdb-tools' tests, and the last is from librdb's.
#[test]
#[cfg_attr(not(has_rdb_files), ignore = "needs a folder of RDB files in INTSET_RDB_DIR")]
fn blobs_from_real_servers() {
    let folder = PathBuf::from(env::var_os("INTSET_RDB_DIR").expect("INTSET_RDB_DIR"));
    let files = [
        ("intset_16.rdb", 23..37, Vec::from_iter(32764..=32766)),
        ("intset_32.rdb", 23..43, Vec::from_iter(2147418108..=2147418110)),
        ("intset_64.rdb", 23..55, Vec::from_iter(9223090557583032316..=9223090557583032318)),
        ("set_is_v11.rdb", 101..133, vec![1, 2, 3, 4, 5, 1234567890]),
    ];
    each_backend(|_| {
        for (name, place, members) in &files {
            let bytes = &fs::read(folder.join(name)).expect(name)[place.clone()];
            assert_eq!(&Vec::from_iter(IntSetView::from_bytes(bytes).unwrap()), members);
            let mut rebuilt = IntSet::new();
            assert!(members.iter().rev().all(|&member| rebuilt.insert(member)));
            assert_eq!(rebuilt.as_bytes(), bytes);
        }
    });
}

/// Every position, at each length on both sides of the sets that are edited in registers.
#[test]
fn short_sets_gain_and_lose_a_member_anywhere() {
    each_backend(|_| {
        for width in WIDTHS {
            let (min, max) = limits(width);
            for len in 0..=256 / width as i64 + 2 {
                let model = Model::from_iter((0..len).map(|i| 2 * i - len));
                let mut set = set_of(width, &model);
                for value in (-len - 1..len).chain([min, max]) {
                    let mut changed = model.clone();
                    let is_member = changed.remove(&value) || !changed.insert(value);
                    assert!(if is_member { !set.insert(value) } else { !set.remove(value) });
                    assert!(if is_member { set.remove(value) } else { set.insert(value) });
                    assert_holds(&set, width, &changed);
                    assert!(if is_member { set.insert(value) } else { set.remove(value) });
                }
                assert_holds(&set, width, &model);
            }
        }
    });
}
