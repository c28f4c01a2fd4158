//! Intersection, difference and union of pairs, with the result's allocation and release, and the
//! size of the intersection alone.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

use fastrand::Rng;

use crate::data::{Input, WIDTHS, blob, cells, distinct, largest};
use crate::race::Race;
use crate::sides::{Set, Sides, bytes, count, header, make};

/// Input members in a run: as many different pairs as that takes.
const MEMBERS: usize = 1 << 18;

#[derive(Clone, Copy, PartialEq)]
enum Op {
    Intersection,
    Difference,
    Union,
}

type Pair<'a> = [Input<'a>; 2];
type Merge = unsafe extern "C" fn(*const c_void, usize, *const c_void, usize, Set) -> usize;

unsafe extern "C" {
    safe fn scalar_merge(op: c_int, a_width: usize, b_width: usize) -> Merge;
}

pub unsafe fn headline(sides: &Sides) {
    let rng = &mut Rng::with_seed(5);
    for width in WIDTHS {
        race_all(sides, "half shared", 512, &mut || scattered(sides, rng, width, [512, 512], 256));
        race_all(sides, "1 to 512 members, mixed", 512, &mut || {
            let lens = [rng.usize(1..=512), rng.usize(1..=512)];
            scattered(sides, rng, width, lens, lens[0].min(lens[1]) / 2)
        });
    }
}

/// The short side comes first, so a difference is the short set minus the long one.
pub unsafe fn unequal_lengths(sides: &Sides) {
    let rng = &mut Rng::with_seed(19);
    for short in [60, 250, 1000, 8000] {
        for ratio in [2, 3, 5, 8, 16] {
            for (width, long) in cells(&[short * ratio]) {
                race_all(sides, "1:2 to 1:16", long + ratio, &mut || {
                    scattered(sides, rng, width, [short, long], short / 2)
                });
            }
        }
    }
}

/// The sizes at which the merge is nearly all of the time.
pub unsafe fn merges(sides: &Sides) {
    let rng = &mut Rng::with_seed(11);
    for (width, len) in cells(&[500, 2000, 8000, 32_000]) {
        race_all(sides, "500 to 32,000", len, &mut || {
            scattered(sides, rng, width, [len, len], len / 2)
        });
    }
}

pub unsafe fn tiny(sides: &Sides) {
    let rng = &mut Rng::with_seed(9);
    for (width, len) in cells(&[4, 6, 8, 10, 12]) {
        race_all(sides, "4 to 12 members", len, &mut || {
            scattered(sides, rng, width, [len, len], len / 2)
        });
    }
    for width in WIDTHS {
        race_all(sides, "4 to 12 members, varying", 12, &mut || {
            let lens = [rng.usize(4..=12), rng.usize(4..=12)];
            let shared = rng.usize(..=lens[0].min(lens[1]));
            scattered(sides, rng, width, lens, shared)
        });
    }
}

pub unsafe fn shapes(sides: &Sides) {
    let rng = &mut Rng::with_seed(6);
    for (width, len) in cells(&[4, 16, 100, 10_000, 1_000_000]) {
        race_all(sides, "other sizes", len, &mut || {
            scattered(sides, rng, width, [len, len], len / 2)
        });
    }
    for (width, len) in cells(&[4, 512, 10_000]) {
        for (shape, shared) in
            [("none shared", 0), ("90% shared", len * 9 / 10), ("all shared", len)]
        {
            race_all(sides, shape, len, &mut || scattered(sides, rng, width, [len, len], shared));
        }
    }
    for (width, len) in cells(&[512, 10_000]) {
        for (shape, longest) in [("runs of up to 16", 16), ("runs of up to 256", 256)] {
            race_all(sides, shape, len, &mut || runs(sides, rng, width, len, longest));
        }
    }
    let lopsided = [(1000, 10_000), (500, 9000), (300, 9000), (100, 10_000)];
    for (short, long) in lopsided.into_iter().chain([(1000, 1_000_000), (10, 1_000_000)]) {
        for (width, _) in cells(&[long]) {
            for lens in [[short, long], [long, short]] {
                let shape = if lens[0] == short { "short, long" } else { "long, short" };
                let shape = format!("{shape} 1:{}", long / short);
                race_all(sides, &shape, long, &mut || {
                    scattered(sides, rng, width, lens, short / 2)
                });
            }
        }
    }
    for widths in [[2, 4], [2, 8], [4, 8], [8, 2], [8, 4]] {
        race_all(sides, &format!("mixed with {}-bit", 8 * widths[1]), 512, &mut || {
            // All but one member fit the narrower width, so clipping to its range saves nothing.
            let pair = scattered(sides, rng, widths[0].min(widths[1]), [512, 512], 256);
            [0, 1].map(|i| {
                let mut members = pair[i].members.clone();
                members[511] = largest(widths[i]);
                Input::new(sides, widths[i], members)
            })
        });
    }
}

/// Pairs that differ in length or in width.
pub unsafe fn uneven_pairs(sides: &Sides) {
    let rng = &mut Rng::with_seed(18);
    for (width, long) in cells(&[512, 4000, 20_000, 200_000]) {
        for ratio in [8, 12, 20, 32] {
            race_all(sides, "8:1 to 32:1", long + ratio, &mut || {
                scattered(sides, rng, width, [long, long / ratio], long / ratio / 2)
            });
        }
    }
    for widths in [[2, 4], [4, 2], [2, 8], [8, 2], [4, 8], [8, 4]] {
        // The wide set's IDs reach three times as far as the narrow set's can, or just past them.
        let narrow = largest(widths[0].min(widths[1]));
        for (shape, lens, reach) in [
            ("two widths, 512 each", 512..=512, 3 * narrow),
            ("two widths, 512 each", 512..=512, narrow + 1),
            ("two widths, 1 to 16", 1..=16, 3 * narrow),
        ] {
            let size = lens.end() + widths[1] + usize::from(reach == narrow + 1);
            race_all(sides, shape, size, &mut || {
                widths.map(|width| {
                    let last = if largest(width) == narrow { narrow } else { reach };
                    // Both sets draw from the same evenly spaced IDs, so that they share some.
                    let (step, len) = (narrow / (2 * *lens.end() as i64), rng.usize(lens.clone()));
                    let mut ids = rng.choose_multiple((0..last / step).map(|i| i * step), len - 1);
                    ids.push(last);
                    Input::new(sides, width, ids)
                })
            });
        }
    }
}

unsafe fn scattered<'a>(
    sides: &'a Sides,
    rng: &mut Rng,
    width: usize,
    lens: [usize; 2],
    shared: usize,
) -> Pair<'a> {
    let values = distinct(rng, width, lens[0] + lens[1] - shared);
    [&values[..lens[0]], &values[lens[0] - shared..]]
        .map(|part| Input::new(sides, width, part.to_vec()))
}

/// Runs of consecutive values, each in the first set, the second or both.
unsafe fn runs<'a>(
    sides: &'a Sides,
    rng: &mut Rng,
    width: usize,
    len: usize,
    longest: i64,
) -> Pair<'a> {
    let (mut next, mut members) = (-largest(width), [vec![], vec![]]);
    while members[0].len() + members[1].len() < 2 * len {
        let (run, owners) = (next..next + rng.i64(1..=longest), rng.usize(1..4));
        (0..2).filter(|i| owners >> i & 1 == 1).for_each(|i| members[i].extend(run.clone()));
        next = run.end + rng.i64(0..2);
    }
    members.map(|members| Input::new(sides, width, members))
}

unsafe fn race_all<'a>(
    sides: &Sides,
    shape: &str,
    size: usize,
    make: &mut dyn FnMut() -> Pair<'a>,
) {
    let (mut pairs, mut units) = (vec![], 0);
    while units < MEMBERS {
        let pair = make();
        units += pair[0].members.len() + pair[1].members.len();
        pairs.push(pair);
    }
    for op in [Op::Intersection, Op::Difference, Op::Union] {
        race(sides, op, shape, size, &pairs, units);
    }
    race_count(sides, shape, size, &pairs, units);
}

unsafe fn race_count(sides: &Sides, shape: &str, size: usize, pairs: &[Pair], units: usize) {
    let sets = &Vec::from_iter(pairs.iter().map(|[a, b]| [a.set, b.set]));
    let checksum = pairs.iter().map(|pair| expected(Op::Intersection, pair).len() as u64).sum();
    let mut race = Race::new("count", shape, pairs[0][0].width, size, units);
    race.enter_ours(sides, |library| {
        let function = library.beyond(c"intsetInterCard");
        move || sets.iter().map(|sets| count(function, sets)).sum()
    });
    race.finish(checksum);
}

fn expected(op: Op, [a, b]: &Pair) -> Vec<i64> {
    let mut members = a.members.clone();
    members.retain(|&member| b.has(member) == (op == Op::Intersection));
    if op == Op::Union {
        members.extend(&b.members);
        members.sort();
    }
    members
}

unsafe fn race(sides: &Sides, op: Op, shape: &str, size: usize, pairs: &[Pair], units: usize) {
    let (work, function) = match op {
        Op::Intersection => ("intersection", c"intsetInter"),
        Op::Difference => ("difference", c"intsetDiff"),
        Op::Union => ("union", c"intsetUnion"),
    };
    let sets: Vec<[Set; 2]> = pairs.iter().map(|[a, b]| [a.set, b.set]).collect();
    let mut checksum = 0;
    for (pair, sets) in pairs.iter().zip(&sets) {
        let (result, members) = (make(sides.ours.beyond(function), sets), expected(op, pair));
        assert!(bytes(result) == blob(header(result)[0], &members), "wrong {work}: {shape}");
        checksum += sides.consume(result);
    }

    let widths = [pairs[0][0].width, pairs[0][1].width];
    let merge = scalar_merge(op as c_int, widths[0], widths[1]);
    // The merge is not charged for giving back the room that it did not use. We are.
    let scalar = |&[a, b]: &[Set; 2]| {
        let (a_len, b_len) = (header(a)[1], header(b)[1]);
        let room = [a_len.min(b_len), a_len, a_len + b_len][op as usize];
        let out = (sides.allocate)(8 + room * widths[0].max(widths[1]));
        let len = merge(a.add(8), a_len, b.add(8), b_len, out.add(8));
        (sides.free)(out);
        len as u64
    };

    let mut race = Race::new(work, shape, widths[0], size, units);
    race.enter_ours(sides, |library| {
        let (function, sets) = (library.beyond(function), &sets);
        move || sets.iter().map(|sets| sides.consume(make(function, sets))).sum()
    });
    race.enter("scalar", || sets.iter().map(scalar).sum());
    if size <= 512 {
        race.enter("redis", || {
            sets.iter().map(|&sets| sides.consume(redis_loop(sides, op, sets))).sum()
        });
    }
    if widths[0] == widths[1] {
        enter_peers(&mut race, op, pairs);
    }
    race.finish(checksum);
}

/// The quickest loops that Redis's functions allow. A union starts from a copy of the first set.
unsafe fn redis_loop(sides: &Sides, op: Op, [a, b]: [Set; 2]) -> Set {
    let redis = &sides.redis;
    let (mut out, source) =
        if op == Op::Union { (sides.copy(bytes(a)), b) } else { ((redis.new)(), a) };
    let (mut position, mut value) = (0, 0);
    while (redis.get)(source, position, &mut value) != 0 {
        if op == Op::Union || ((redis.find)(b, value) != 0) == (op == Op::Intersection) {
            out = (redis.add)(out, value, null_mut());
        }
        position += 1;
    }
    out
}

fn enter_peers(race: &mut Race, op: Op, pairs: &[Pair]) {
    let width = pairs[0][0].width;
    if width < 8 {
        let bitmaps: Vec<_> =
            pairs.iter().map(|pair| pair.each_ref().map(Input::roaring)).collect();
        let apply =
            [croaring::Bitmap::and, croaring::Bitmap::andnot, croaring::Bitmap::or][op as usize];
        race.enter("croaring", move || {
            bitmaps.iter().map(|[a, b]| apply(a, b).cardinality()).sum()
        });
    } else if pairs[0].iter().all(|input| input.members.len() <= 20_000) {
        // A million scattered 64-bit values are a million containers, which takes too long.
        let bitmaps: Vec<_> =
            pairs.iter().map(|pair| pair.each_ref().map(Input::roaring64)).collect();
        let apply = [croaring::Bitmap64::and, croaring::Bitmap64::andnot, croaring::Bitmap64::or]
            [op as usize];
        race.enter("croaring", move || {
            bitmaps.iter().map(|[a, b]| apply(a, b).cardinality()).sum()
        });
    }
    #[cfg(feature = "numkong")]
    match (op, width) {
        (Op::Intersection, 4) => {
            enter_numkong(race, pairs, |value| crate::data::unsigned(value, 4) as u32)
        }
        (Op::Intersection, 8) => {
            enter_numkong(race, pairs, |value| crate::data::unsigned(value, 8))
        }
        _ => {}
    }
}

/// NumKong writes into a buffer that it is given, so it is charged for no allocation.
#[cfg(feature = "numkong")]
fn enter_numkong<T: numkong::SparseIntersect + Copy + 'static>(
    race: &mut Race,
    pairs: &[Pair],
    convert: fn(i64) -> T,
) {
    let converted =
        |input: &Input| Vec::from_iter(input.members.iter().map(|&value| convert(value)));
    let arrays: Vec<_> = pairs.iter().map(|pair| pair.each_ref().map(converted)).collect();
    let mut out = vec![convert(0); 64 + arrays.iter().map(|[a, _]| a.len()).max().unwrap_or(0)];
    race.enter("numkong", move || {
        arrays
            .iter()
            .map(|[a, b]| T::sparse_intersect_into(a, b, &mut out).expect("room") as u64)
            .sum()
    });
}
