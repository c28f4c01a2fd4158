//! Reading one set: search, `intsetGet` and validation.

use std::hint::black_box;

use fastrand::Rng;

use crate::data::{Input, SMALL, WIDTHS, cells, largest, unsigned};
use crate::race::Race;
use crate::sides::{Common, Set, Sides, bytes};

/// Far more than a branch predictor can learn.
const QUERIES: usize = 1 << 17;

/// Sets of one size and width that the queries pick from.
const SETS: usize = 8;

const UP_TO_A_MILLION: [usize; 8] = [4, 16, 40, 160, 512, 10_000, 100_000, 1_000_000];

/// A set's number and a key.
type Query = (usize, i64);

unsafe fn inputs<'a>(
    sides: &'a Sides,
    rng: &mut Rng,
    width: usize,
    len: usize,
    count: usize,
) -> Vec<Input<'a>> {
    (0..count).map(|_| Input::random(sides, rng, width, len)).collect()
}

fn random_queries(rng: &mut Rng, inputs: &[Input]) -> Vec<Query> {
    let query = |_| {
        let i = rng.usize(..inputs.len());
        (i, inputs[i].key(rng))
    };
    (0..QUERIES).map(query).collect()
}

fn hits<S, K: Copy>(sets: &[S], queries: &[(usize, K)], has: impl Fn(&S, K) -> bool) -> u64 {
    black_box(queries).iter().map(|&(i, key)| u64::from(has(&sets[i], key))).sum()
}

/// `slice::binary_search`, inlined and on its own type, so that it pays for no call or dispatch.
fn enter_binary_search<T: Ord + Copy + TryFrom<i64> + 'static>(
    race: &mut Race,
    inputs: &[Input],
    queries: &[Query],
) {
    let narrow = |value: i64| T::try_from(value).ok().expect("a value of this width");
    let sets: Vec<Vec<T>> =
        inputs.iter().map(|s| s.members.iter().map(|&v| narrow(v)).collect()).collect();
    let queries: Vec<_> = queries.iter().map(|&(i, key)| (i, narrow(key))).collect();
    race.enter("binary_search", move || {
        hits(&sets, &queries, |set, key| set.binary_search(&key).is_ok())
    });
}

unsafe fn race_find(
    sides: &Sides,
    shape: &str,
    len: usize,
    inputs: &[Input],
    queries: &[Query],
    peers: bool,
) {
    let width = inputs[0].width;
    let sets: Vec<Set> = inputs.iter().map(|input| input.set).collect();
    let with = |side: &Common| {
        let (find, sets) = (side.find, &sets);
        move || hits(sets, queries, |&set, key| find(set, key) != 0)
    };
    let mut race = Race::new("find", shape, width, len, queries.len());
    race.enter_ours(sides, |library| with(&library.common)).enter("redis", with(&sides.redis));
    if peers {
        match width {
            2 => enter_binary_search::<i16>(&mut race, inputs, queries),
            4 => enter_binary_search::<i32>(&mut race, inputs, queries),
            _ => enter_binary_search::<i64>(&mut race, inputs, queries),
        }
        let queries: Vec<_> = queries.iter().map(|&(i, key)| (i, unsigned(key, width))).collect();
        if width < 8 {
            let sets: Vec<_> = inputs.iter().map(Input::roaring).collect();
            race.enter("croaring", move || {
                hits(&sets, &queries, |set, key| set.contains(key as u32))
            });
        } else {
            let sets: Vec<_> = inputs.iter().map(Input::roaring64).collect();
            race.enter("croaring", move || hits(&sets, &queries, |set, key| set.contains(key)));
        }
    }
    race.finish(hits(inputs, queries, Input::has));
}

/// The caller branches on each answer, so the CPU cannot overlap one search with the next.
unsafe fn race_branching(sides: &Sides, inputs: &[Input], queries: &[Query]) {
    let sets = &Vec::from_iter(inputs.iter().map(|input| input.set));
    let with = |side: &Common| {
        let find = side.find;
        move || {
            let mut hits = 0;
            for &(i, key) in queries {
                if find(sets[i], key) != 0 {
                    hits = black_box(hits + 1);
                }
            }
            hits
        }
    };
    Race::new(
        "find",
        "lengths mixed, with a branch on the answer",
        inputs[0].width,
        512,
        queries.len(),
    )
    .enter_ours(sides, |library| with(&library.common))
    .enter("redis", with(&sides.redis))
    .finish(hits(inputs, queries, Input::has));
}

pub unsafe fn random_keys(sides: &Sides) {
    let rng = &mut Rng::with_seed(1);
    for (width, len) in cells(&SMALL) {
        let inputs = inputs(sides, rng, width, len, SETS);
        race_find(sides, "random keys", len, &inputs, &random_queries(rng, &inputs), true);
    }
    for width in WIDTHS {
        let mut any_length = |_| {
            let len = rng.usize(1..=512);
            Input::random(sides, rng, width, len)
        };
        let inputs = Vec::from_iter((0..512).map(&mut any_length));
        let queries = random_queries(rng, &inputs);
        race_find(sides, "lengths mixed", 512, &inputs, &queries, true);
        race_branching(sides, &inputs, &queries);
    }
    // With a different size and width in each query, our branches on those mispredict too.
    let mixed: Vec<_> =
        cells(&SMALL).map(|(width, len)| Input::random(sides, rng, width, len)).collect();
    race_find(sides, "sizes and widths mixed", 512, &mixed, &random_queries(rng, &mixed), false);
}

pub unsafe fn best_for_branches(sides: &Sides) {
    let rng = &mut Rng::with_seed(2);
    for (width, len) in cells(&UP_TO_A_MILLION) {
        let inputs = inputs(sides, rng, width, len, 1);
        let race = |shape: &str, queries: Vec<Query>| {
            race_find(sides, shape, len, &inputs, &queries, true)
        };
        let (input, mut queries) = (&inputs[0], random_queries(rng, &inputs));
        if len > 512 {
            race("large sets", queries.clone());
        }
        queries.sort_unstable();
        race("ascending keys", queries);
        race(
            "each member in order",
            input.members.iter().cycle().take(QUERIES).map(|&m| (0, m)).collect(),
        );
        let repeated = |_| std::iter::repeat_n((0, input.key(rng)), QUERIES / 64);
        race("one key repeated", (0..64).flat_map(repeated).collect());
        let outside = [largest(width), !largest(width)];
        race("keys out of range", (0..QUERIES).map(|i| (0, outside[2 * i / QUERIES])).collect());
        race_get(sides, input);
    }
    for (width, len) in cells(&[16, 100, 512, 20_000]) {
        let shape = if len > 512 {
            "large sets, too many for the cache"
        } else {
            "too many sets for the cache"
        };
        // 128 MiB of sets: copies of a few, since only their addresses matter to the cache.
        let kinds = inputs(sides, rng, width, len, 64);
        let count = (128 << 20) / (8 + width * len);
        let sets: Vec<Set> = (0..count).map(|i| sides.copy(bytes(kinds[i % 64].set))).collect();
        let picks = (0..4 * QUERIES).map(|_| rng.usize(..count)).collect::<Vec<_>>();
        let keys: Vec<_> = picks.iter().map(|&i| (i % 64, kinds[i % 64].key(rng))).collect();
        let queries: Vec<_> =
            picks.iter().zip(&keys).map(|(&i, &(_, key))| (sets[i], key)).collect();
        let run = |side: &Common| {
            queries.iter().map(|&(set, key)| u64::from((side.find)(set, key))).sum()
        };
        Race::new("find", shape, width, len, queries.len())
            .enter_ours(sides, |library| || run(&library.common))
            .enter("redis", || run(&sides.redis))
            .finish(hits(&kinds, &keys, Input::has));
        sets.into_iter().for_each(|set| (sides.free)(set));
    }
}

unsafe fn race_get(sides: &Sides, input: &Input) {
    let (len, passes) = (input.members.len(), QUERIES.div_ceil(input.members.len()));
    let run = |side: &Common| {
        let (get, set, mut sum, mut value) = (side.get, input.set, 0_u64, 0);
        for _ in 0..passes {
            for position in 0..len as u32 {
                get(set, position, &mut value);
                sum = sum.wrapping_add(value as u64);
            }
        }
        sum
    };
    let sum = input.members.iter().fold(0_u64, |sum, &member| sum.wrapping_add(member as u64));
    Race::new("get", "in a loop", input.width, len, passes * len)
        .enter_ours(sides, |library| || run(&library.common))
        .enter("redis", || run(&sides.redis))
        .finish(sum.wrapping_mul(passes as u64));
}

pub unsafe fn validation(sides: &Sides) {
    let rng = &mut Rng::with_seed(3);
    let shapes = [("4 members", 4..=4), ("512 members", 512..=512), ("lengths mixed", 1..=512)];
    for (width, (shape, lens)) in
        WIDTHS.into_iter().flat_map(|width| shapes.clone().map(|shape| (width, shape)))
    {
        let mut input = |_| {
            let len = rng.usize(lens.clone());
            Input::random(sides, rng, width, len)
        };
        let inputs = Vec::from_iter((0..256).map(&mut input));
        let blobs = Vec::from_iter((0..1 << 14).map(|_| bytes(inputs[rng.usize(..256)].set)));
        let run = |side: &Common| {
            let is_valid =
                |blob: &&[u8]| (side.validate)(blob.as_ptr() as Set, blob.len(), 1) as u64;
            blobs.iter().map(is_valid).sum()
        };
        Race::new("validate", shape, width, *lens.end(), blobs.len())
            .enter_ours(sides, |library| || run(&library.common))
            .enter("redis", || run(&sides.redis))
            .finish(blobs.len() as u64);
    }
}
