//! Many values in one call, against loops over Redis's functions.

use std::ffi::c_int;
use std::ptr::null_mut;
use std::time::Instant;

use fastrand::Rng;

use crate::data::{Input, any_value, blob, cells};
use crate::race::{Race, Run};
use crate::sides::{EditMany, Set, Sides, bytes, header, make};

type FromArray = unsafe extern "C" fn(*const i64, usize, *mut Set) -> c_int;
type EditBySet = unsafe extern "C" fn(*mut Set, Set, *mut usize) -> c_int;
type FindMany = unsafe extern "C" fn(Set, *const i64, usize, *mut u8) -> usize;

const VALUES: usize = 1 << 18;

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(7);
    for len in [16, 512, 1_000_000] {
        for width in [2, 4, 8] {
            let values = (0..VALUES.next_multiple_of(len)).map(|_| any_value(rng, width));
            from_array(sides, &format!("{len} values"), width, len, values.collect());
        }
    }
    for lists in [3, 9, 17, 32, 47] {
        let mut values = Vec::from_iter((0..1_000_000).map(|_| any_value(rng, 4)));
        values.chunks_mut(1_000_000_usize.div_ceil(lists)).for_each(<[_]>::sort_unstable);
        from_array(sides, &format!("{lists} sorted lists"), 4, values.len(), values);
    }
    for width in [4, 8] {
        let mut values = Vec::from_iter((0..1_000_000).map(|_| any_value(rng, width)));
        values.sort_unstable_by(|a, b| b.cmp(a));
        from_array(sides, "a million descending values", width, values.len(), values);
        retain(sides, rng, width);
    }
    for (width, len) in cells(&[512, 1_000_000]) {
        find_many(sides, rng, width, len);
    }
    for (width, len) in cells(&[512]) {
        edit_many(sides, rng, width, len);
    }
}

fn sort_and_dedup(values: &[i64]) -> Vec<i64> {
    let mut copy = values.to_vec();
    copy.sort_unstable();
    copy.dedup();
    copy
}

/// Makes a set of each `len` of the values.
unsafe fn from_array(sides: &Sides, shape: &str, width: usize, len: usize, values: Vec<i64>) {
    let ours = |from_array: FromArray, values: &[i64]| {
        let mut out = null_mut();
        assert!(from_array(values.as_ptr(), values.len(), &mut out) == 0);
        out
    };
    let redis = |values: &[i64]| {
        values
            .iter()
            .fold((sides.redis.new)(), |set, &value| (sides.redis.add)(set, value, null_mut()))
    };
    let mut checksum = 0;
    for values in values.chunks(len) {
        let set = ours(sides.ours.beyond(c"intsetFromArray"), values);
        assert!(bytes(set) == blob(header(set)[0], &sort_and_dedup(values)));
        checksum += sides.consume(set);
    }
    let mut race = Race::new("from array", shape, width, len, values.len());
    race.enter_ours(sides, |library| {
        let (function, values) = (library.beyond(c"intsetFromArray"), &values);
        move || values.chunks(len).map(|values| sides.consume(ours(function, values))).sum()
    });
    race.enter("sort_unstable", || {
        values.chunks(len).map(|values| sort_and_dedup(values).len() as u64).sum()
    });
    if len <= 512 {
        race.enter("redis", || values.chunks(len).map(|values| sides.consume(redis(values))).sum());
    }
    race.finish(checksum);
}

/// Keeps a thousand of a million members, in a copy that is made before the clock starts.
unsafe fn retain(sides: &Sides, rng: &mut Rng, width: usize) {
    let input = Input::random(sides, rng, width, 1_000_000);
    let other = Input::new(sides, width, rng.choose_multiple(input.members.iter().copied(), 1000));
    let timed = |change: Box<dyn Fn(Set) -> Set>| -> Run {
        let input = &input;
        Box::new(move || {
            let (copy, start) = (sides.copy(bytes(input.set)), Instant::now());
            (sides.consume(change(copy)), start.elapsed())
        })
    };
    let (retain_set, inter): (EditBySet, _) =
        (sides.ours.beyond(c"intsetRetainSet"), sides.ours.beyond(c"intsetInter"));
    let (other, free) = (other.set, sides.free);
    let in_place = move |mut set| {
        assert!(retain_set(&mut set, other, null_mut()) == 0);
        set
    };
    Race::new("retain set", "a million by a thousand", width, 1_000_000, 1)
        .enter_timed("ours", timed(Box::new(in_place)))
        .enter_timed(
            "intsetInter",
            timed(Box::new(move |set| (make(inter, &[set, other]), free(set)).0)),
        )
        .finish(1000);
}

unsafe fn find_many(sides: &Sides, rng: &mut Rng, width: usize, len: usize) {
    let input = Input::random(sides, rng, width, len);
    let keys: Vec<i64> = (0..VALUES).map(|_| input.key(rng)).collect();
    Race::new("find many", &format!("{len} members"), width, len, keys.len())
        .enter_ours(sides, |library| {
            let find_many: FindMany = library.beyond(c"intsetFindMany");
            let (set, keys, mut found) = (input.set, &keys, [0; 512]);
            move || {
                let hits = |keys: &[i64]| find_many(set, keys.as_ptr(), 512, found.as_mut_ptr());
                keys.chunks_exact(512).map(hits).sum::<usize>() as u64
            }
        })
        .enter("redis", || {
            keys.iter().map(|&key| u64::from((sides.redis.find)(input.set, key))).sum()
        })
        .finish(keys.iter().filter(|&&key| input.has(key)).count() as u64);
}

/// Adds or removes `len` keys, half of them present, on a new copy of a set each time.
unsafe fn edit_many(sides: &Sides, rng: &mut Rng, width: usize, len: usize) {
    let input = Input::random(sides, rng, width, len);
    let keys: Vec<i64> = (0..VALUES).map(|_| input.key(rng)).collect();
    for (work, name, adding) in
        [("add many", c"intsetAddMany", true), ("remove many", c"intsetRemoveMany", false)]
    {
        let ours = |function: EditMany, keys: &[i64]| {
            let mut set = sides.copy(bytes(input.set));
            assert!(function(&mut set, keys.as_ptr(), keys.len(), null_mut()) == 0);
            set
        };
        let redis = |keys: &[i64]| {
            keys.iter().fold(sides.copy(bytes(input.set)), |set, &key| match adding {
                true => (sides.redis.add)(set, key, null_mut()),
                false => (sides.redis.remove)(set, key, null_mut()),
            })
        };
        let mut checksum = 0;
        for keys in keys.chunks(len) {
            let (mine, theirs) = (ours(sides.ours.beyond(name), keys), redis(keys));
            assert!(bytes(mine) == bytes(theirs));
            checksum += sides.consume(mine).min(sides.consume(theirs));
        }
        Race::new(work, &format!("{len} values"), width, len, keys.len())
            .enter_ours(sides, |library| {
                let (function, keys) = (library.beyond(name), &keys);
                move || keys.chunks(len).map(|keys| sides.consume(ours(function, keys))).sum()
            })
            .enter("redis", || keys.chunks(len).map(|keys| sides.consume(redis(keys))).sum())
            .finish(checksum);
    }
}
