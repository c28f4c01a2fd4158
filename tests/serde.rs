//! The `serde` feature in a text format and a binary one, against `BTreeSet`.
#![cfg(feature = "serde")]

mod common;

use common::*;
use fastrand::Rng;
use intset::IntSet;

#[test]
fn a_set_is_written_as_a_btree_set_is_and_read_back() {
    let rng = &mut Rng::with_seed(7);
    for (width, len) in WIDTHS.into_iter().flat_map(|w| lengths().map(move |len| (w, len))) {
        let model = model(rng, width, len);
        let set = set_of(width.max(any_width(rng)), &model);
        let text = serde_json::to_string(&set).unwrap();
        assert_eq!(text, serde_json::to_string(&model).unwrap());
        assert_is_new(&serde_json::from_str::<IntSet>(&text).unwrap(), &model);
        let bytes = postcard::to_allocvec(&*set).unwrap();
        assert_eq!(bytes, postcard::to_allocvec(&model).unwrap());
        assert_is_new(&postcard::from_bytes::<IntSet>(&bytes).unwrap(), &model);
    }
}

#[test]
fn disorder_and_repeats_never_reach_the_set() {
    let rng = &mut Rng::with_seed(8);
    for (len, spread) in [(3, 1), (4096, 9000), (4097, 9), (60_000, 40_000)] {
        let values = Vec::from_iter((0..len).map(|_| value(rng, 8, spread)));
        let set: IntSet = postcard::from_bytes(&postcard::to_allocvec(&values).unwrap()).unwrap();
        assert_is_new(&set, &Model::from_iter(values));
    }
}

#[test]
fn anything_but_a_sequence_of_i64_is_an_error() {
    let beyond = ["[9223372036854775808]", "[-9223372036854775809]"];
    for text in ["", "[1,", "[1.5]", "[null]", "[\"1\"]", "[[1]]", "{}"].into_iter().chain(beyond) {
        assert!(serde_json::from_str::<IntSet>(text).is_err(), "{text}");
    }
    let error = serde_json::from_str::<IntSet>("7").unwrap_err().to_string();
    assert!(error.contains("expected a sequence of 64-bit signed integers"), "{error}");
}

/// Reserving room for such a length would fail in another way, or abort.
#[test]
fn a_claimed_length_is_not_believed() {
    for claim in [4, u32::MAX as usize, usize::MAX / 16, usize::MAX] {
        let bytes = postcard::to_allocvec(&(claim, [1_i64, 2, 3])).unwrap();
        let error = postcard::from_bytes::<IntSet>(&bytes).unwrap_err();
        assert_eq!(error, postcard::Error::DeserializeUnexpectedEnd);
    }
}

fn mutate(rng: &mut Rng, mut bytes: Vec<u8>) -> Vec<u8> {
    for _ in 0..rng.usize(1..4) {
        let at = rng.usize(..=bytes.len());
        let byte = [rng.u8(..), *rng.choice(b"\x00\xff0123456789-,.e[] ").unwrap()][rng.usize(..2)];
        match rng.u8(..8) {
            0 => bytes.truncate(at),
            1 => bytes.extend_from_within(at..),
            2 | 3 if at < bytes.len() => drop(bytes.remove(at)),
            4 | 5 if at < bytes.len() => bytes[at] = byte,
            _ => bytes.insert(at, byte),
        }
    }
    bytes
}

#[test]
fn damaged_input_is_judged_as_a_btree_set_judges_it() {
    let (rng, mut refused_and_read) = (&mut Rng::with_seed(9), [[0; 2]; 2]);
    for _ in 0..30_000 {
        let (width, len) = (any_width(rng), rng.usize(..30));
        let model = model(rng, width, len);
        let text = mutate(rng, serde_json::to_vec(&model).unwrap());
        let bytes = mutate(rng, postcard::to_allocvec(&model).unwrap());
        let results: [(Option<IntSet>, Option<Model>); 2] = [
            (serde_json::from_slice(&text).ok(), serde_json::from_slice(&text).ok()),
            (postcard::from_bytes(&bytes).ok(), postcard::from_bytes(&bytes).ok()),
        ];
        for ((ours, theirs), tally) in results.into_iter().zip(&mut refused_and_read) {
            assert_eq!(ours.is_some(), theirs.is_some(), "{text:?} or {bytes:?}");
            tally[usize::from(ours.is_some())] += 1;
            if let Some((set, model)) = ours.zip(theirs) {
                assert_is_new(&set, &model);
            }
        }
    }
    assert!(refused_and_read.as_flattened().iter().all(|&n| n > 1000), "{refused_and_read:?}");
}
