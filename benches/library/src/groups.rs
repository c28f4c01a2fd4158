//! Queries with "any of": against uniting each group first, against a merge through a heap, and against a
//! leapfrog.

use std::ptr::null_mut;

use fastrand::Rng;

use crate::data::{Input, scattered_ids};
use crate::leapfrog::{heap_merge, leapfrog_groups};
use crate::race::Race;
use crate::sides::{Group, Query, Select, SelectAny, Set, Sides, count, make};

const IDS: i64 = 1_000_000;

/// Each query takes its groups from this many times as many sets as it needs.
const CHOICE: usize = 4;

/// For each group, the number of its sets and a generator of one. The smallest group comes first.
type Shape = (&'static str, &'static [(usize, fn(&mut Rng) -> Vec<i64>)]);

fn followed(rng: &mut Rng) -> Vec<i64> {
    let share = 0.1 / rng.u32(1..=200) as f64;
    scattered_ids(rng, 0..IDS, share)
}

fn large_tag(rng: &mut Rng) -> Vec<i64> {
    let share = rng.u32(5..=30) as f64 / 100.0;
    scattered_ids(rng, 0..IDS, share)
}

fn day(rng: &mut Rng) -> Vec<i64> {
    let start = rng.i64(0..10 * IDS);
    scattered_ids(rng, start..start + 4000, 0.5)
}

/// About a twentieth of the runs of 1,000 IDs.
fn runs(rng: &mut Rng) -> Vec<i64> {
    let starts = scattered_ids(rng, 0..10 * IDS / 1000, 0.05);
    starts.into_iter().flat_map(|start| start * 1000..(start + 1) * 1000).collect()
}

fn tiny(rng: &mut Rng) -> Vec<i64> {
    scattered_ids(rng, IDS - 40..IDS, 0.2)
}

const SHAPES: [Shape; 6] = [
    ("four groups of three sets of runs", &[(3, runs), (3, runs), (3, runs), (3, runs)]),
    ("two groups of three sets of about 8", &[(3, tiny), (3, tiny)]),
    ("200 sets by a power law", &[(200, followed)]),
    ("two groups of three large tags", &[(3, large_tag), (3, large_tag)]),
    ("300 sets that each cover a short range", &[(300, day)]),
    (
        "a rare tag, and any of three large ones",
        &[(1, |rng| scattered_ids(rng, 0..IDS, 0.001)), (3, large_tag)],
    ),
];

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(16);
    for (shape, groups) in SHAPES {
        let pools = Vec::from_iter(groups.iter().map(|&(len, generate)| {
            Vec::from_iter((0..CHOICE * len).map(|_| Input::new(sides, 4, generate(rng))))
        }));
        let mut pick = |pool: &Vec<Input>| {
            rng.choose_multiple(pool.iter().map(|input| input.set), pool.len() / CHOICE)
        };
        let queries = Vec::from_iter((0..32).map(|_| pools.iter().map(&mut pick).collect()));
        race(sides, rng, shape, &queries);
    }
}

unsafe fn race(sides: &Sides, rng: &mut Rng, shape: &str, queries: &[Vec<Vec<Set>>]) {
    let select_any: SelectAny = sides.ours.beyond(c"intsetSelectAny");
    let select: Select = sides.ours.beyond(c"intsetSelect");
    let (union, inter_card) =
        (sides.ours.beyond(c"intsetUnion"), sides.ours.beyond(c"intsetInterCard"));
    let ours = |groups: &[Vec<Set>], max: i64, n: usize, values: *mut i64| {
        let groups = Vec::from_iter(groups.iter().map(|sets| Group(sets.as_ptr(), sets.len())));
        let (query, mut len) = (Query::new(&[], &[], true), 0);
        let (start, count) = (groups.as_ptr(), groups.len());
        assert!(select_any(&query, start, count, i64::MIN, max, n, values, &mut len) == 0);
        len
    };
    let with_unions = |groups: &[Vec<Set>], job: &mut dyn FnMut(&[Set]) -> usize| {
        let unions = Vec::from_iter(groups.iter().map(|sets| make(union, sets)));
        let result = job(&unions);
        unions.into_iter().for_each(|set| (sides.free)(set));
        result
    };

    for (work, first, len) in [
        ("any of, first page", true, 50),
        ("any of, any page", false, 50),
        ("any of, first member", true, 1),
    ] {
        let mut any_member = |set: Set| {
            let mut member = 0;
            (sides.ours.common.get)(set, rng.u32(..=(sides.ours.common.len)(set)), &mut member);
            member
        };
        let ends =
            queries.iter().map(|groups| if first { i64::MAX } else { any_member(groups[0][0]) });
        let ends = &Vec::from_iter(ends);
        type Read<'a> = &'a dyn Fn(&[Vec<Set>], i64, &mut [i64]) -> usize;
        let pages = |read: Read| {
            let mut page = vec![0; len];
            let checksum = |(groups, &max): (&Vec<_>, &i64)| {
                let len = read(groups, max, &mut page);
                page[..len].iter().sum::<i64>() as u64
            };
            queries.iter().zip(ends).map(checksum).sum()
        };
        let uniting_first = |groups: &[Vec<Set>], max, page: &mut [i64]| {
            with_unions(groups, &mut |unions| {
                let (query, mut written) = (Query::new(unions, &[], true), 0);
                assert!(select(&query, i64::MIN, max, len, page.as_mut_ptr(), &mut written) == 0);
                written
            })
        };
        Race::new(work, shape, 4, 0, queries.len())
            .enter("ours", || pages(&|groups, max, page| ours(groups, max, len, page.as_mut_ptr())))
            .enter("uniting first", || pages(&uniting_first))
            .enter("a heap", || pages(&|groups, max, page| heap_merge(groups, max, page)))
            .enter("a leapfrog", || pages(&|groups, max, page| leapfrog_groups(groups, max, page)))
            .finish(pages(&uniting_first));
    }

    let counts = |len: &dyn Fn(&[Vec<Set>]) -> usize| queries.iter().map(|q| len(q) as u64).sum();
    let uniting_first =
        |groups: &[Vec<Set>]| with_unions(groups, &mut |unions| count(inter_card, unions) as usize);
    Race::new("any of, count", shape, 4, 0, queries.len())
        .enter("ours", || counts(&|groups| ours(groups, i64::MAX, usize::MAX, null_mut())))
        .enter("uniting first", || counts(&uniting_first))
        .finish(counts(&uniting_first));
}
