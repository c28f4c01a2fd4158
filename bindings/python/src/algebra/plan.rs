//! An operation on every operand as it was at one moment. It needs nothing more from Python.

use super::operand::Operand;
use super::operation::Operation;
use crate::input::Progression;
use crate::prelude::*;

pub struct Plan {
    pub operation: Operation,
    /// The set itself, then the operands that are ours, then the other sets.
    pub sets: Vec<Snapshot>,
    /// The longest is first.
    pub ranges: Vec<Progression>,
}

impl Plan {
    pub fn of(set: &Set, operation: Operation, others: &[Object]) -> Result<Self> {
        Self::new(set, operation, &mut Operand::all(set, operation, others)?)
    }

    pub fn new(set: &Set, operation: Operation, operands: &mut [Operand]) -> Result<Self> {
        let (mut sets, mut ranges) = (with_capacity(1 + operands.len())?, Vec::new());
        for each in live(set, operands) {
            sets.push(each.snapshot()?);
        }
        // Python code may run from here on.
        for operand in operands {
            let fixed = |values| Snapshot::new(|| values);
            match operand {
                Operand::Live(_) => {}
                Operand::Fixed(values) => sets.push(values.share()),
                Operand::Range(range) => push(&mut ranges, *range)?,
                Operand::Table(table) => sets.push(fixed(table.intersect(&sets[0])?)?),
                Operand::Stream(stream) => sets.push(fixed(stream.intersect(set, &sets[0])?)?),
            }
        }
        ranges.sort_unstable_by_key(|range| std::cmp::Reverse(range.len()));
        Ok(Self { operation, sets, ranges })
    }

    /// Whether none of our sets has been written to since the plan was made of them.
    pub fn is_current(&self, set: &Set, operands: &[Operand]) -> bool {
        live(set, operands).zip(&self.sets).all(|(each, then)| each.still_is(then))
    }

    pub fn base(&self) -> &IntSetView {
        &self.sets[0]
    }

    pub fn views(&self) -> Result<Vec<&IntSetView>, Error> {
        let mut views = with_capacity(self.sets.len())?;
        views.extend(self.sets.iter().map(|set| &**set));
        Ok(views)
    }

    /// The lengths of the set and its operands, added up.
    pub fn total_len(&self) -> u128 {
        let sets = self.sets.iter().map(|set| set.len() as u128);
        sets.chain(self.ranges.iter().map(|range| range.len())).sum()
    }

    /// Whether a change in place is less work than a new set.
    pub fn is_slight(&self) -> bool {
        let (base, others) = (self.base(), &self.sets[1..]);
        let total = || others.iter().map(|other| other.len()).sum::<usize>();
        match (self.operation, &self.ranges[..]) {
            (_, ranges) if !ranges.iter().all(|range| range.is_run()) => false,
            (Operation::Intersection, _) => others.is_empty(),
            (Operation::Union, [run]) => others.is_empty() && run.size() <= base.len().max(LONG),
            (Operation::Union, [_, ..]) => false,
            _ => others.iter().all(|other| base.dwarfs(other)) && total() <= base.len(),
        }
    }

    /// Calls `work`, without the GIL if that is long.
    pub fn run<T: Send>(&self, py: Python, work: fn(&Self) -> Result<T, Error>) -> Result<T> {
        let smallest = self.sets.iter().map(|set| set.len()).min().unwrap_or(0);
        let all = self.total_len().try_into().unwrap_or(usize::MAX);
        let count = self.sets.len() + self.ranges.len();
        let members = self.operation.work(self.base().len(), smallest, all, count);
        Ok(run(py, members, || work(self))?)
    }

    pub fn make(&self) -> Result<IntSet, Error> {
        let (mut result, ranges) = match (self.operation, &self.sets[..], &self.ranges[..]) {
            (Operation::Union, ..) => return unite(&self.views()?, &self.ranges),
            (Operation::Intersection, [set], [rest @ .., range]) => (range.intersect(set)?, rest),
            (operation, _, ranges) => (operation.make(&self.views()?)?, ranges),
        };
        for range in ranges {
            range.filter(&mut result, self.operation == Operation::Intersection);
            result.compact();
        }
        Ok(result)
    }

    pub fn count(&self) -> Result<u128, Error> {
        let Some((range, rest)) = self.ranges.split_first() else {
            return self.operation.count(&self.views()?);
        };
        // The longest range is only counted, so it may have more values than any set could.
        let with_range = |set: &IntSetView| {
            let (len, shared) = (set.len() as u128, range.count_in(set) as u128);
            match self.operation {
                Operation::Intersection => shared,
                Operation::Difference => len - shared,
                Operation::Union => len + range.len() - shared,
                Operation::SymmetricDifference => len + range.len() - 2 * shared,
            }
        };
        match (self.operation, &self.sets[..], rest) {
            (_, [set], []) => Ok(with_range(set)),
            (Operation::Union, ..) => Ok(with_range(&unite(&self.views()?, rest)?)),
            _ => Ok(self.make()?.len() as u128),
        }
    }
}

pub fn unite(sets: &[&IntSetView], ranges: &[Progression]) -> Result<IntSet, Error> {
    let mut union = if sets.is_empty() { IntSet::try_new() } else { IntSet::union_of(sets) }?;
    ranges.iter().try_for_each(|range| range.insert_into(&mut union))?;
    Ok(union)
}

fn live<'a>(set: &'a Set, operands: &[Operand<'a>]) -> impl Iterator<Item = &'a Set> {
    let live = |each: &Operand<'a>| if let Operand::Live(set) = each { Some(*set) } else { None };
    std::iter::once(set).chain(operands.iter().filter_map(live))
}
