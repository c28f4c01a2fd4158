//! The union of many sets whose lengths differ widely, or that are short and lie far apart.

use fastrand::Rng;

use crate::data::{Input, blob};
use crate::race::Race;
use crate::sides::{Algebra, Set, Sides, bytes, header, make};

/// Input members in a run: as many different lists of sets as that takes.
const MEMBERS: usize = 1 << 19;

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(12);
    for count in [20, 40, 60] {
        for longest in [10_000, 300_000] {
            let shape = "20 to 60 sets, by a power law";
            race(sides, rng, shape, count, 1 << 30, &mut |rng| tag_len(rng, longest));
        }
    }
    for count in [3, 5, 8] {
        race(sides, rng, "3 to 8 sets of 1 to 20", count, 1 << 30, &mut |rng| rng.usize(1..=20));
    }
    race(sides, rng, "10,000 sets of 100, in 100 million", 10_000, 100_000_000, &mut |_| 100);
    race(sides, rng, "4,000 sets of 70, in 30 million", 4000, 30_000_000, &mut |_| 70);
    // The members are drawn with repeats, so 391,000 draws leave 98,000 of 100,000 values.
    for (shape, draws, range) in [
        ("98,000 in 100,000, and three sets of 3,000", 391_000, 100_000),
        ("50,000 in 100,000, and three sets of 3,000", 69_000, 100_000),
        ("100,000 in 100 million, and three sets of 3,000", 100_000, 100_000_000),
    ] {
        let mut lens = [3000, draws, 3000, 3000].into_iter().cycle();
        race(sides, rng, shape, 4, range, &mut |_| lens.next().unwrap());
    }
    let shape = "20,000 sets by a power law, in 800,000";
    race(sides, rng, shape, 20_000, 800_000, &mut |rng| 1 + 40_000 / rng.usize(1..=20_000));
    // On both sides of the choice between the byte map and the tree.
    for (count, len) in [(8, 30_000), (100, 3000), (1000, 300), (10_000, 30)] {
        for range in [1 << 20, 1 << 21, 1 << 22, 1 << 23, 1 << 24, 1 << 25, 1 << 26] {
            race(sides, rng, "8 to 10,000 sets, dense to sparse", count, range, &mut |_| len);
        }
    }
    for range in [1 << 18, 1 << 20, 1 << 22, 1 << 23, 1 << 24] {
        let shape = "60 sets by a power law, dense to sparse";
        race(sides, rng, shape, 60, range, &mut |rng| tag_len(rng, 1_000_000));
    }
}

/// The length of any of a thousand tags, of which the k-th has 1/k of the longest one's members.
fn tag_len(rng: &mut Rng, longest: usize) -> usize {
    longest / rng.usize(1..=1000)
}

unsafe fn race(
    sides: &Sides,
    rng: &mut Rng,
    shape: &str,
    count: usize,
    range: i64,
    len: &mut dyn FnMut(&mut Rng) -> usize,
) {
    let distinct = |mut values: Vec<i64>| {
        values.sort_unstable();
        values.dedup();
        values
    };
    let (mut inputs, mut units) = (vec![], 0);
    while units < MEMBERS || inputs.len() % count != 0 {
        let members = distinct((0..len(rng)).map(|_| rng.i64(0..range)).collect());
        units += members.len();
        inputs.push(Input::new(sides, 4, members));
    }
    let mut checksum = 0;
    let lists = &Vec::from_iter(inputs.chunks(count).map(|inputs| {
        let sets = Vec::from_iter(inputs.iter().map(|input| input.set));
        let result = make(sides.ours.beyond(c"intsetUnion"), &sets);
        let expected = distinct(inputs.iter().flat_map(|input| input.members.clone()).collect());
        assert!(bytes(result) == blob(header(result)[0], &expected), "wrong union: {shape}");
        checksum += sides.consume(result);
        sets
    }));

    let union: Algebra = sides.ours.beyond(c"intsetUnion");
    // One far member rules the byte map out.
    let far = Input::new(sides, 4, vec![i32::MAX.into()]);
    let with_far = Vec::from_iter(lists.iter().map(|sets| [&sets[..], &[far.set]].concat()));
    let smallest_first = |sets: &Vec<Set>| {
        let mut sets = sets.clone();
        sets.sort_by_key(|&set| header(set)[1]);
        let step = |so_far, &set: &Set| (make(union, &[so_far, set]), sides.consume(so_far)).0;
        sides.consume(sets[2..].iter().fold(make(union, &sets[..2]), step))
    };
    let mut race = Race::new("union of many", shape, 4, units + range as usize, units);
    race.enter_ours(sides, |library| {
        let union = library.beyond(c"intsetUnion");
        move || lists.iter().map(|sets| sides.consume(make(union, sets))).sum()
    });
    if range < 1 << 30 {
        race.enter("our tree", || {
            with_far.iter().map(|sets| sides.consume(make(union, sets)) - 1).sum()
        });
    } else {
        race.enter("a loop of pairs", || lists.iter().map(smallest_first).sum());
    }
    race.finish(checksum);

    let mut race = Race::new("count of many", shape, 4, units + range as usize, units);
    race.enter_ours(sides, |library| {
        let function = library.beyond(c"intsetUnionCard");
        move || lists.iter().map(|sets| crate::sides::count(function, sets)).sum()
    });
    if range < 1 << 30 {
        let function = sides.ours.beyond(c"intsetUnionCard");
        let with_far = &with_far;
        race.enter("our tree", move || {
            with_far.iter().map(|sets| crate::sides::count(function, sets) - 1).sum()
        });
    }
    race.finish(checksum);
}
