//! Queries on several sets: in the best order, in other orders, and against a leapfrog.

use fastrand::Rng;

use crate::data::{Input, scattered_ids};
use crate::leapfrog::leapfrog;
use crate::race::Race;
use crate::sides::{Query, Select, Set, Sides};

/// A shape has as many lists of sets as it takes to reach this many members, up to `LISTS`.
const MEMBERS: usize = 1 << 23;
const LISTS: usize = 2000;

/// The fewest pages that a run reads.
const PAGES: usize = 256;

/// The sets in which a member must be, and those in which it must not be. Each come in the order
/// that suits a loop best.
type Sets<T> = [Vec<T>; 2];

type Shape = (&'static str, fn(&mut Rng) -> Sets<Vec<i64>>);

const MILLION: i64 = 1_000_000;

/// A tag for each share of the IDs below `ids`.
fn tags(rng: &mut Rng, ids: i64, shares: &[f64]) -> Vec<Vec<i64>> {
    shares.iter().map(|&share| scattered_ids(rng, 0..ids, share)).collect()
}

/// Three sets, each of which has about a third of the runs of `len` IDs.
fn runs(rng: &mut Rng, len: i64) -> Sets<Vec<i64>> {
    let set = |_| {
        let starts = scattered_ids(rng, 0..3 * MILLION / len, 0.33);
        starts.into_iter().flat_map(|start| start * len..(start + 1) * len).collect()
    };
    [(0..3).map(set).collect(), vec![]]
}

/// `count` tags by a power law, shortest first.
fn power_law(rng: &mut Rng, ids: i64, count: usize) -> Vec<Vec<i64>> {
    let shares = Vec::from_iter((0..count).map(|_| 0.1 / rng.u32(1..=1000) as f64));
    let mut sets = tags(rng, ids, &shares);
    sets.sort_by_key(Vec::len);
    sets
}

const SHAPES: [Shape; 7] = [
    ("1%, 2%, 60%, 70%, 80% and 90%", |rng| {
        [tags(rng, MILLION, &[0.01, 0.02, 0.6, 0.7, 0.8, 0.9]), vec![]]
    }),
    ("10%, the last 15% and 50%", |rng| {
        let mut all = tags(rng, 10 * MILLION, &[0.1, 0.5]);
        all.insert(1, (8_500_000..10 * MILLION).collect());
        [all, vec![]]
    }),
    ("0.1% and 40%", |rng| [tags(rng, MILLION, &[0.001, 0.4]), vec![]]),
    ("three sets of runs of 10,000", |rng| runs(rng, 10_000)),
    ("40 uneven sets that share nothing", |rng| [power_law(rng, 100_000, 40), vec![]]),
    ("10,000 less 300 sets of 2,000", |rng| {
        [tags(rng, MILLION, &[0.01]), tags(rng, MILLION, &[0.002; 300])]
    }),
    ("three sets of about 20", |rng| [tags(rng, 40, &[0.4, 0.5, 0.6]), vec![]]),
];

pub unsafe fn run(sides: &Sides) {
    let rng = &mut Rng::with_seed(15);
    for (shape, generate) in SHAPES {
        let (mut lists, mut members) = (vec![], 0);
        while members < MEMBERS && lists.len() < LISTS {
            let sets = generate(rng);
            members += sets.iter().flatten().map(Vec::len).sum::<usize>();
            let inputs = |sets: Vec<_>| sets.into_iter().map(|m| Input::new(sides, 4, m)).collect();
            lists.push(sets.map(inputs));
        }
        let orders = [Order::Best, Order::Reversed, Order::Shuffled];
        let orders = orders.map(|order| Vec::from_iter(lists.iter().map(|l| order.of(l, rng))));
        let contest = Contest { sides, shape, lists: &lists, orders: &orders };
        for descending in [false, true] {
            contest.pages(rng, descending, true);
            contest.pages(rng, descending, false);
        }
    }
}

#[derive(Clone, Copy)]
enum Order {
    Best,
    Reversed,
    Shuffled,
}

impl Order {
    fn of(self, list: &Sets<Input>, rng: &mut Rng) -> Sets<Set> {
        list.each_ref().map(|inputs| {
            let mut sets = Vec::from_iter(inputs.iter().map(|input| input.set));
            match self {
                Self::Best => {}
                Self::Reversed => sets.reverse(),
                Self::Shuffled => rng.shuffle(&mut sets),
            }
            sets
        })
    }
}

struct Contest<'a> {
    sides: &'a Sides,
    shape: &'a str,
    lists: &'a [Sets<Input<'a>>],
    /// The same lists in each `Order`.
    orders: &'a [Vec<Sets<Set>>; 3],
}

impl Contest<'_> {
    /// Pages of 50: the `first` of each list, or ones that start at random members.
    unsafe fn pages(&self, rng: &mut Rng, descending: bool, first: bool) {
        let pages = &Vec::from_iter((0..PAGES.max(self.lists.len())).map(|i| {
            let list = i % self.lists.len();
            let members = &self.lists[list][0][0].members;
            let start = members.get(rng.usize(..=members.len())).filter(|_| !first);
            match (start, descending) {
                (None, _) => (list, i64::MIN, i64::MAX),
                (Some(&start), false) => (list, start, i64::MAX),
                (Some(&start), true) => (list, i64::MIN, start),
            }
        }));
        let checksum = |page: &[i64]| page.iter().sum::<i64>() as u64;
        let select = |function: Select, order: Order| {
            let (lists, mut page) = (&self.orders[order as usize], [0; 50]);
            move || {
                let mut read = |&(list, min, max): &(usize, i64, i64)| {
                    let ([all, none], mut written) = (&lists[list], 0);
                    let query = Query::new(all, none, descending);
                    assert!(function(&query, min, max, 50, page.as_mut_ptr(), &mut written) == 0);
                    checksum(&page[..written])
                };
                pages.iter().map(&mut read).sum()
            }
        };
        let (mut page, mut rests) = ([0; 50], vec![]);
        let mut by_leapfrog = || {
            let mut read = |&(list, min, max): &(usize, i64, i64)| {
                let [all, none] = &self.orders[Order::Best as usize][list];
                let written = match descending {
                    false => leapfrog::<false>(all, none, min, &mut page, &mut rests),
                    true => leapfrog::<true>(all, none, max, &mut page, &mut rests),
                };
                checksum(&page[..written])
            };
            pages.iter().map(&mut read).sum()
        };
        let (expected, ours) = (by_leapfrog(), self.sides.ours.beyond(c"intsetSelect"));
        let work = if first { "query, first page" } else { "query, any page" };
        Race::new(work, self.shape, 4, descending.into(), pages.len())
            .enter_ours(self.sides, |library| select(library.beyond(c"intsetSelect"), Order::Best))
            .enter("a leapfrog", by_leapfrog)
            .finish(expected);
        // The orders have a race of their own. They all read the same members, so an order that ran
        // after another would find them cached, while one that ran after the leapfrog would not.
        Race::new(&format!("{work}, by order"), self.shape, 4, descending.into(), pages.len())
            .enter("ours", select(ours, Order::Best))
            .enter("reversed", select(ours, Order::Reversed))
            .enter("shuffled", select(ours, Order::Shuffled))
            .finish(expected);
    }
}
