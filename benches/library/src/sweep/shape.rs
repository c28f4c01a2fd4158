//! Draws the shape of a question from a seed, and makes sets of that shape.

use std::fmt;

use fastrand::Rng;

use crate::data::{WIDTHS, largest, scattered_ids};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Call {
    Inter,
    Diff,
    Union,
    SymDiff,
    InterCard,
    DiffCard,
    UnionCard,
    SymDiffCard,
    IsSubset,
    /// A page of an intersection, or of a difference.
    SelectAll,
    SelectNone,
    /// A page of a query with groups, or its count.
    SelectAny,
    CountAny,
}

use Call::*;

pub const CALLS: [Call; 13] = [
    Inter,
    Diff,
    Union,
    SymDiff,
    InterCard,
    DiffCard,
    UnionCard,
    SymDiffCard,
    IsSubset,
    SelectAll,
    SelectNone,
    SelectAny,
    CountAny,
];

/// How the other sets relate to the first.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Overlap {
    Independent,
    Disjoint,
    /// Each set has a range of its own, and those ranges divide the first set's.
    Ranges,
    /// The others hold all of the first set, or all but its start or its end.
    Supersets,
    LackStart,
    LackEnd,
}

use Overlap::*;

#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Fixed(u64),
    /// The true count, plus this.
    Near(i64),
    Half,
}

impl Limit {
    pub fn for_count(self, count: u64) -> u64 {
        match self {
            Self::Fixed(limit) => limit,
            Self::Near(offset) => count.saturating_add_signed(offset).max(1),
            Self::Half => count / 2 + 1,
        }
    }
}

/// The most members in the sets of one question.
const MOST_MEMBERS: f64 = 400_000.0;

pub struct Shape {
    pub call: Call,
    pub limit: Limit,
    pub descending: bool,
    /// The sets are dealt into this many groups, if the call takes groups.
    pub groups: usize,
    sets: usize,
    /// The length of the first set, and the range of the others' lengths.
    len: f64,
    others: [f64; 2],
    /// The share of the IDs that the longest set has.
    density: f64,
    run: i64,
    overlap: Overlap,
    /// One width for all the sets, or `None` for a mix.
    width: Option<usize>,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn log_uniform(rng: &mut Rng, [low, high]: [f64; 2]) -> f64 {
    low * (high / low).powf(rng.f64())
}

impl Shape {
    pub fn draw(rng: &mut Rng) -> Self {
        let call = pick(rng, &CALLS);
        let most_sets = if call == IsSubset { 2 } else { pick(rng, &[2, 2, 4, 10, 40, 2000]) };
        let sets = log_uniform(rng, [2.0, most_sets as f64 + 0.9]) as usize;
        let longest = log_uniform(rng, [8.0, MOST_MEMBERS / sets as f64]);
        let short = (longest / log_uniform(rng, [2.0, 300.0])).max(2.0);
        let (len, others) = match rng.u8(..5) {
            0 => (short, [longest; 2]),
            1 => (longest * log_uniform(rng, [1.0, sets as f64]) / 2.0, [short; 2]),
            2 => (log_uniform(rng, [short, longest]), [short, longest]),
            _ => (longest, [longest; 2]),
        };
        let (near, far) = ([-1, 0, 1].map(Limit::Near), [1, 1, 10, 50, 1000].map(Limit::Fixed));
        Self {
            call,
            limit: pick(rng, &[&near[..], &far, &[Limit::Half]].concat()),
            descending: rng.bool(),
            groups: pick(rng, &[1, 1, 2, 4]).min(sets),
            sets,
            len,
            others,
            density: pick(rng, &[0.9, 0.4, 0.1, 0.01, 0.001]),
            run: pick(rng, &[1, 1, 1, 30, 1000]).min(1 + len.min(others[0]) as i64 / 4),
            overlap: pick(
                rng,
                &[
                    Independent,
                    Independent,
                    Independent,
                    Disjoint,
                    Ranges,
                    Supersets,
                    LackStart,
                    LackEnd,
                ],
            ),
            width: pick(rng, &[Some(2), Some(4), Some(4), Some(8), None]),
        }
    }

    /// Returns the width and the ascending members of each set.
    pub fn make(&self, rng: &mut Rng) -> Vec<(usize, Vec<i64>)> {
        let ids = (self.len.max(self.others[1]) / self.density) as i64;
        let draw = |rng: &mut Rng, start: i64, end: i64, len: f64| {
            let share = (len / (end - start).max(1) as f64).min(0.95);
            let starts = scattered_ids(rng, start / self.run..end / self.run, share);
            Vec::from_iter(starts.into_iter().flat_map(|n| n * self.run..(n + 1) * self.run))
        };
        let (first, others) = (draw(rng, 0, ids, self.len), self.sets as i64 - 1);
        let mut sets = vec![];
        for n in 0..others {
            let len = log_uniform(rng, self.others);
            let mut set = match self.overlap {
                Ranges => draw(rng, ids * n / others, ids * (n + 1) / others, len),
                Independent | Disjoint => draw(rng, 0, ids, len),
                _ => draw(rng, 0, ids, (len - self.len).max(1.0)),
            };
            if !matches!(self.overlap, Independent | Ranges) {
                set.retain(|id| first.binary_search(id).is_err());
            }
            let part = first.len().div_ceil(20);
            match self.overlap {
                Supersets => set.extend(&first),
                LackStart => set.extend(&first[part..]),
                LackEnd => set.extend(&first[..first.len() - part]),
                _ => {}
            }
            set.sort();
            sets.push(set);
        }
        sets.insert(0, first);
        let needed = WIDTHS.into_iter().find(|&width| ids <= largest(width)).unwrap();
        let with_width = |set| (self.width.unwrap_or_else(|| pick(rng, &WIDTHS)).max(needed), set);
        sets.into_iter().map(with_width).collect()
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { call, limit, sets, len, others: [low, high], density, run, overlap, .. } = self;
        write!(f, "{call:?}")?;
        if matches!(call, SelectAny | CountAny) {
            write!(f, " in {} groups", self.groups)?;
        }
        if !matches!(call, Inter | Diff | Union | SymDiff | IsSubset) {
            write!(f, ", {limit:?}")?;
        }
        let width = self.width.map_or("mixed".into(), |width| format!("{}-bit", 8 * width));
        write!(f, ", {len:.0} and {} of {low:.0} to {high:.0}, {overlap:?}", sets - 1)?;
        write!(f, ", density {density}, runs of {run}, {width}")
    }
}
